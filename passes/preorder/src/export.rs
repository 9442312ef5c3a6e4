//! From shared terms back to the complexity IR, for printing.

use rustc_hash::FxHashMap;
use toll_ir::complexity::{self, Arm, Kind, Recursive};
use toll_ir::pattern::{Pattern, Var};
use toll_ir::types::Type;
use toll_ir::{Span, grow_stack};

use crate::term::{Op, Term, Terms};

/// The term, with variables in the place of the proper subterms that `named` has.
pub fn export<'a>(terms: &Terms<'a>, named: &FxHashMap<Term, Var>, term: Term) -> &'a complexity::Term<'a> {
    let kind = Exporter { terms, named, bound: vec![] }.kind(term);
    terms.cx.alloc(complexity::Term { kind, span: Span::NONE })
}

struct Exporter<'a, 't> {
    terms: &'t Terms<'a>,
    named: &'t FxHashMap<Term, Var>,
    bound: Vec<Var>,
}

impl<'a> Exporter<'a, '_> {
    fn term(&mut self, term: Term) -> &'a complexity::Term<'a> {
        let kind =
            self.named.get(&term).map_or_else(|| grow_stack(|| self.kind(term)), |var| Kind::Var(*var));
        self.terms.cx.alloc(complexity::Term { kind, span: Span::NONE })
    }

    fn kind(&mut self, term: Term) -> Kind<'a> {
        let (terms, cx) = (self.terms, self.terms.cx);
        let (mut parts, mut arms, mut variables) = (vec![], vec![], vec![]);
        for &child in terms.children(term).iter() {
            if let Op::Arm(_) = terms.op(child) {
                variables = terms.names(child).iter().map(|name| cx.fresh(*name)).collect();
                arms.push(self.arm(child, &variables));
            } else {
                parts.push(self.term(child));
            }
        }
        let result = cx.alloc(terms.ty(term));
        let bound_types = || terms.binders(terms.child(terms.child(term, 0), 0));
        match terms.op(term) {
            Op::Free(var) => Kind::Var(var),
            Op::Bound(index) => Kind::Var(self.bound[self.bound.len() - 1 - index as usize]),
            Op::Global(id) => Kind::Global(id),
            Op::Literal(literal) => Kind::Literal(literal),
            Op::Cost(cost) => Kind::Cost(cost),
            Op::Add => Kind::Add(parts[0], parts[1]),
            Op::Max => Kind::Max(parts[0], parts[1]),
            Op::Ticks(weight) => Kind::Ticks { weight, count: parts[0] },
            Op::Charge => Kind::Charge(parts[0], parts[1]),
            Op::Tuple => Kind::Tuple(cx.slice(&parts)),
            Op::Project(index) => Kind::Project(index, parts[0]),
            Op::Lambda => {
                Kind::Lambda { parameter: variables[0], ty: cx.alloc(bound_types()[0]), body: arms[0].body }
            }
            Op::Apply => Kind::Apply(parts[0], parts[1]),
            Op::Construct(id) => Kind::Construct(id, parts.pop()),
            Op::Let => Kind::Let { var: variables[0], bound: parts[0], body: arms[0].body },
            Op::Bind => Kind::Bind { var: variables[0], first: parts[0], rest: arms[0].body },
            Op::Handle => Kind::Handle { body: parts[0], exception: variables[0], handler: arms[0].body },
            Op::Case => Kind::Case { scrutinee: parts[0], arms: cx.slice(&arms) },
            Op::Primitive(operation) => Kind::Primitive { operation, operands: cx.slice(&parts), result },
            Op::Raise => Kind::Raise { exception: parts[0], result },
            Op::Rec if let Type::Data(datatype) = terms.ty(terms.child(term, 0)) => {
                Kind::Rec { datatype, scrutinee: parts[0], result, branches: cx.slice(&arms) }
            }
            Op::Fix if let Kind::Tuple([lambdas @ .., body]) = arms[0].body.kind => {
                let functions = variables.into_iter().zip(bound_types()).zip(lambdas);
                Kind::Fix {
                    functions: cx.collect(functions.map(|((name, ty), lambda)| Recursive {
                        name,
                        ty,
                        lambda,
                    })),
                    body,
                }
            }
            op => unreachable!("the kernel accepts only well-typed terms, and this {op:?} is none"),
        }
    }

    fn arm(&mut self, arm: Term, variables: &[Var]) -> Arm<'a> {
        let pattern = self.pattern(self.terms.child(arm, 0), &mut variables.iter().copied());
        self.bound.extend(variables);
        let body = self.term(self.terms.child(arm, 1));
        self.bound.truncate(self.bound.len() - variables.len());
        Arm { pattern, body }
    }

    fn pattern(&self, pattern: Term, variables: &mut impl Iterator<Item = Var>) -> Pattern<'a> {
        let (cx, op) = (self.terms.cx, self.terms.op(pattern));
        let var = if matches!(op, Op::Binder | Op::As) { variables.next() } else { None };
        let inside = cx.collect(
            self.terms.children(pattern).iter().map(|inner| grow_stack(|| self.pattern(*inner, variables))),
        );
        match (op, var) {
            (_, Some(var)) => inside.first().map_or(Pattern::Var(var), |inner| Pattern::As(var, inner)),
            (Op::Literal(literal), _) => Pattern::Literal(literal),
            (Op::Tuple, _) => Pattern::Tuple(inside),
            (Op::Construct(id), _) => Pattern::Construct(id, inside.first()),
            _ => Pattern::Wildcard,
        }
    }
}
