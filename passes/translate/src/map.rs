//! The macro `map` of the complexity language (section 3.1), at the functor ⟨⟨φ⟩⟩.
//!
//! The paper substitutes the body at each recursive position. Here it is a function, named once.

use toll_ir::complexity::{Kind, Term};
use toll_ir::types::Functor;

use crate::sequence::Sequence;
use crate::{Complexity, Translator};

impl<'a> Translator<'a> {
    /// `lambda` is a variable for the translation of `fn x => body`.
    pub fn map(
        &self,
        steps: &mut Sequence<'a>,
        functor: Functor<'a>,
        lambda: &'a Term<'a>,
        argument: &'a Term<'a>,
    ) -> &'a Term<'a> {
        match functor {
            Functor::Hole => steps.term(Kind::Project(1, steps.term(Kind::Apply(lambda, argument)))),
            Functor::Constant(_) => argument,
            Functor::Tuple(fields) => {
                let tuple = steps.share("p", argument);
                let fields = self.cx.collect((0..).zip(fields).map(|(index, field)| {
                    let component = steps.term(Kind::Project(index, tuple));
                    self.map(steps, *field, lambda, component)
                }));
                steps.term(Kind::Tuple(fields))
            }
            Functor::Arrow(domain, result) => {
                let mut body = Sequence::new(self.cx, argument.span);
                let parameter = body.fresh("y");
                let term = body.term(Kind::Apply(argument, body.term(Kind::Var(parameter))));
                let child = body.run(Complexity { term, may_raise: self.raising.unknown_call() });
                let mapped = self.map(&mut body, *result, lambda, child);
                let ty = self.cx.alloc(domain.potential(self.cx));
                steps.term(Kind::Lambda { parameter, ty, body: body.give_term(mapped, false).term })
            }
        }
    }
}
