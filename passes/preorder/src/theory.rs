//! What a derivation may use beside Figure 7: declared size axioms and congruence contexts (section 5), or
//! the equalities of 6.4.

use rustc_hash::FxHashMap;
use toll_ir::complexity::Claim;
use toll_ir::types::{DatatypeId, Type};
use toll_ir::{Diagnostic, grow_stack};

use crate::BAD_CLAIM;
use crate::term::{Op, Term, Terms};

/// Every free variable of an axiom or a context stands for any term of its type.
#[derive(Default)]
pub struct Theory {
    /// The left and right sides.
    pub axioms: Vec<(Term, Term)>,
    /// A term, and the variable that is its hole.
    pub contexts: Vec<(Term, Term)>,
    pub is_exact: bool,
}

pub type Assignment = FxHashMap<Term, Term>;

impl Theory {
    pub fn declare<'a>(&mut self, terms: &mut Terms<'a>, claim: Claim<'a>) -> Result<(), Diagnostic> {
        match claim {
            Claim::Below(axiom) => {
                self.axioms.push((
                    terms.import(axiom.variables, axiom.left),
                    terms.import(axiom.variables, axiom.right),
                ));
            }
            Claim::Context { variables, hole, term } => {
                let context = terms.import(variables, term);
                let holes =
                    terms.subterms(&[context]).into_iter().filter(|part| terms.op(*part) == Op::Free(hole));
                self.contexts.extend(holes.map(|hole| (context, hole)));
            }
            Claim::Named(name, _) if terms.cx.text(name) == "lists" => {
                (0..terms.program.top.signature.datatypes.len() as u32)
                    .for_each(|id| self.declare_list(terms, DatatypeId(id)));
            }
            Claim::Named(name, span) => {
                let fault = Diagnostic::error(
                    BAD_CLAIM,
                    format!("there are no axioms called `{}`", terms.cx.text(name)),
                );
                return Err(fault.at(span).help("write `lists`, an inequality, or a context with a `?`"));
            }
        }
        Ok(())
    }

    /// `E <= Cons (_, E)`, `Cons (E1, E) <= Cons (E2, E)` and `Cons (x, ?)`, if the datatype is a list's.
    fn declare_list(&mut self, terms: &mut Terms<'_>, id: DatatypeId) {
        let (cx, list) = (terms.cx, Type::Data(id));
        let arguments: Vec<_> =
            terms.program.top.signature.datatype(id).constructors.iter().map(|c| c.argument).collect();
        let ([None, Some(Type::Tuple(&[element, tail], _))] | [Some(Type::Tuple(&[element, tail], _)), None]) =
            arguments[..]
        else {
            return;
        };
        if tail != list || element.mentions(&mut |other| other == id) {
            return;
        }
        let rest = terms.fresh(cx.intern("xs"), list);
        let [first, second] = ["x", "y"].map(|name| {
            let head = terms.fresh(cx.intern(name), element.potential(cx));
            let pair = terms.tuple(&[head, rest]);
            terms.make(Op::Construct(id.constructor(usize::from(arguments[0].is_none()))), &[pair], list)
        });
        self.axioms.extend([(rest, first), (first, second)]);
        self.contexts.push((first, rest));
    }
}

/// Extends `assignment` so that it takes `scheme` to `term`. If it cannot, it is left with what did fit.
pub fn fit(terms: &Terms<'_>, scheme: Term, term: Term, assignment: &mut Assignment) -> bool {
    if let Op::Free(_) = terms.op(scheme) {
        return terms.is_term(term)
            && terms.ty(scheme) == terms.ty(term)
            && *assignment.entry(scheme).or_insert(term) == term;
    }
    let (schemes, parts) = (terms.children(scheme), terms.children(term));
    terms.is_alike(scheme, term)
        && schemes.iter().zip(parts.iter()).all(|(s, t)| grow_stack(|| fit(terms, *s, *t, assignment)))
}
