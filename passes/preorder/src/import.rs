//! From checked terms of the complexity IR to shared terms.

use rustc_hash::FxHashMap;
use toll_ir::complexity::{self, Kind};
use toll_ir::grow_stack;
use toll_ir::pattern::{Pattern, Var};
use toll_ir::program::GlobalId;
use toll_ir::types::Type;

use crate::term::{Op, Term, Terms};

impl<'a> Terms<'a> {
    pub fn import(&mut self, variables: &[(Var, Type<'a>)], term: &'a complexity::Term<'a>) -> Term {
        let scope = variables.iter().map(|&(var, ty)| (var, (None, ty))).collect();
        Importer { terms: self, scope, depth: 0 }.term(term)
    }

    /// The complexity that defines a global, unless it is abstract.
    pub fn body(&mut self, id: GlobalId) -> Option<Term> {
        if !self.bodies.contains_key(&id) {
            let body = self.import(&[], self.program.top.global(id).body?);
            self.bodies.insert(id, body);
        }
        Some(self.bodies[&id])
    }
}

struct Importer<'a, 't> {
    terms: &'t mut Terms<'a>,
    /// For a bound variable, the number of binders outside its own.
    scope: FxHashMap<Var, (Option<u32>, Type<'a>)>,
    depth: u32,
}

impl<'a> Importer<'a, '_> {
    fn term(&mut self, term: &'a complexity::Term<'a>) -> Term {
        grow_stack(|| {
            let (op, children, ty) = self.parts(term);
            let last = || self.terms.ty(children[children.len() - 1]);
            match op {
                Op::Tuple => self.terms.tuple(&children),
                Op::Apply => self.terms.apply(children[0], children[1]),
                Op::Project(index) => self.terms.project(index as usize, children[0]),
                _ => self.terms.make(op, &children, ty.unwrap_or_else(last)),
            }
        })
    }

    /// The type is left out where the children give it.
    fn parts(&mut self, term: &'a complexity::Term<'a>) -> (Op<'a>, Vec<Term>, Option<Type<'a>>) {
        let cx = self.terms.cx;
        let (op, ty) = match term.kind {
            Kind::Var(var) => {
                let (level, ty) = self.scope[&var];
                (level.map_or(Op::Free(var), |level| Op::Bound(self.depth - 1 - level)), Some(ty))
            }
            Kind::Global(id) => (Op::Global(id), Some(self.terms.program.top.global(id).ty.potential(cx))),
            Kind::Literal(literal) => (Op::Literal(literal), Some(literal.ty())),
            Kind::Cost(cost) => (Op::Cost(cost), Some(Type::Cost)),
            Kind::Ticks { weight, .. } => (Op::Ticks(weight), Some(Type::Cost)),
            Kind::Add(..) => (Op::Add, None),
            Kind::Max(..) => (Op::Max, None),
            Kind::Charge(..) => (Op::Charge, None),
            Kind::Tuple(_) => (Op::Tuple, None),
            Kind::Project(index, _) => (Op::Project(index), None),
            Kind::Apply(..) => (Op::Apply, None),
            Kind::Construct(id, _) => (Op::Construct(id), Some(Type::Data(id.datatype))),
            Kind::Primitive { operation, result, .. } => (Op::Primitive(operation), Some(*result)),
            Kind::Raise { result, .. } => (Op::Raise, Some(*result)),
            Kind::Lambda { parameter, ty, body } => {
                let arm = self.arm(Pattern::Var(parameter), *ty, |importer| importer.term(body));
                return (Op::Lambda, vec![arm], Some(Type::arrow(cx, *ty, self.terms.ty(arm))));
            }
            Kind::Let { var, bound, body } => return self.binding(Op::Let, bound, var, body, |ty| ty),
            Kind::Handle { body, exception, handler } => {
                return self.binding(Op::Handle, body, exception, handler, |_| Type::EXN);
            }
            Kind::Bind { var, first, rest } => {
                let potential = |ty| if let Type::Tuple(&[_, potential], _) = ty { potential } else { ty };
                return self.binding(Op::Bind, first, var, rest, potential);
            }
            Kind::Case { scrutinee, arms } => {
                let mut children = vec![self.term(scrutinee)];
                let ty = self.terms.ty(children[0]);
                children.extend(
                    arms.iter().map(|arm| self.arm(arm.pattern, ty, |importer| importer.term(arm.body))),
                );
                return (Op::Case, children, None);
            }
            Kind::Rec { datatype, scrutinee, result, branches } => {
                let mut children = vec![self.term(scrutinee)];
                for (index, branch) in branches.iter().enumerate() {
                    let ty = self
                        .terms
                        .functor(datatype.constructor(index))
                        .apply(cx, Type::tuple(cx, &[Type::Data(datatype), *result]));
                    children.push(self.arm(branch.pattern, ty, |importer| importer.term(branch.body)));
                }
                return (Op::Rec, children, None);
            }
            Kind::Fix { functions, body } => {
                let pattern =
                    Pattern::Tuple(cx.collect(functions.iter().map(|function| Pattern::Var(function.name))));
                let types: Vec<_> = functions.iter().map(|function| function.ty).collect();
                let arm = self.arm(pattern, Type::tuple(cx, &types), |importer| {
                    let parts = functions.iter().map(|function| function.lambda).chain([body]);
                    let parts: Vec<_> = parts.map(|part| importer.term(part)).collect();
                    importer.terms.tuple(&parts)
                });
                let body = self.terms.child(self.terms.child(arm, 1), functions.len());
                return (Op::Fix, vec![arm], Some(self.terms.ty(body)));
            }
        };
        let mut children = vec![];
        term.each_child(&mut |child| children.push(self.term(child)));
        (op, children, ty)
    }

    fn binding(
        &mut self,
        op: Op<'a>,
        first: &'a complexity::Term<'a>,
        var: Var,
        body: &'a complexity::Term<'a>,
        var_type: impl FnOnce(Type<'a>) -> Type<'a>,
    ) -> (Op<'a>, Vec<Term>, Option<Type<'a>>) {
        let first = self.term(first);
        let arm = self.arm(Pattern::Var(var), var_type(self.terms.ty(first)), |importer| importer.term(body));
        (op, vec![first, arm], None)
    }

    fn arm(&mut self, pattern: Pattern<'a>, ty: Type<'a>, body: impl FnOnce(&mut Self) -> Term) -> Term {
        let shared = self.pattern(pattern, ty);
        let mut variables = vec![];
        pattern.each_variable(&mut |var| variables.push(var));
        for (var, ty) in variables.iter().zip(self.terms.binders(shared)) {
            self.scope.insert(*var, (Some(self.depth), ty));
            self.depth += 1;
        }
        let body = body(self);
        self.depth -= variables.len() as u32;
        self.terms.arm(self.terms.cx.collect(variables.iter().map(|var| var.name)), shared, body)
    }

    fn pattern(&mut self, pattern: Pattern<'a>, ty: Type<'a>) -> Term {
        let (op, inside): (_, Vec<(Pattern<'a>, Type<'a>)>) = match (pattern, ty) {
            (Pattern::Var(_), _) => (Op::Binder, vec![]),
            (Pattern::As(_, inner), _) => (Op::As, vec![(*inner, ty)]),
            (Pattern::Literal(literal), _) => (Op::Literal(literal), vec![]),
            (Pattern::Tuple(fields @ [_, ..]), Type::Tuple(types, _)) => {
                (Op::Tuple, fields.iter().copied().zip(types.iter().copied()).collect())
            }
            (Pattern::Construct(id, argument), _) => {
                let ty = self
                    .terms
                    .program
                    .top
                    .signature
                    .constructor(id)
                    .argument
                    .map(|ty| ty.potential(self.terms.cx));
                (Op::Construct(id), Vec::from_iter(argument.copied().zip(ty)))
            }
            (Pattern::Wildcard | Pattern::Tuple(_), _) => (Op::Wildcard, vec![]),
        };
        let children: Vec<_> =
            inside.into_iter().map(|(pattern, ty)| grow_stack(|| self.pattern(pattern, ty))).collect();
        self.terms.make(op, &children, ty)
    }
}
