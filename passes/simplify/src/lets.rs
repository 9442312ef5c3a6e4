//! What becomes of a `let`: it is dropped, inlined, split into the two halves of a pair, or kept.

use toll_ir::complexity::{Kind, Term};
use toll_ir::pattern::{Literal, Var};

use crate::Round;

#[derive(Clone, Copy)]
pub enum Replacement<'a> {
    Whole(&'a Term<'a>),
    /// For its first two projections, which are its only uses.
    Halves([&'a Term<'a>; 2]),
}

impl<'a> Round<'a> {
    /// Rewrites a term that keeps its `let`s to itself.
    pub(crate) fn block(&mut self, term: &'a Term<'a>) -> &'a Term<'a> {
        let outer = self.lets.len();
        let body = self.rewrite(term);
        let lets = self.lets.split_off(outer);
        lets.into_iter()
            .rev()
            .fold(body, |body, (var, bound)| self.term(Kind::Let { var, bound, body }, term.span))
    }

    pub(crate) fn define(&mut self, var: Var, bound: &'a Term<'a>) {
        let uses = self.uses.of(var);
        if uses.total() == 0 {
            return self.fire("dead let", bound.span);
        }
        if uses.whole > 0 {
            let bound = self.block(bound);
            let replacement = self.share(var, bound, uses.total());
            self.replacements.insert(var, Replacement::Whole(replacement));
            return;
        }
        let bound = self.rewrite(bound);

        let replacement = match bound.kind {
            Kind::Tuple([a, b]) if !would_copy(uses.projected, [a, b]) => {
                self.fire("projections of a pair", bound.span);
                Replacement::Halves([a, b])
            }
            Kind::Charge(cost, rest) if uses.projected[0] <= 1 => {
                let rest = self.share(var, rest, uses.total());
                let [rest_cost, potential] =
                    [0, 1].map(|index| self.term(Kind::Project(index, rest), rest.span));
                self.fire("projections of a charge", bound.span);
                Replacement::Halves([self.term(Kind::Add(cost, rest_cost), bound.span), potential])
            }
            _ => Replacement::Whole(self.share(var, bound, uses.total())),
        };
        self.replacements.insert(var, replacement);
    }

    /// What to put at each of the `times` uses of `var`: its definition, or the variable after a `let`.
    fn share(&mut self, var: Var, bound: &'a Term<'a>, times: u32) -> &'a Term<'a> {
        // The names of functions and of their arguments are worth more to a reader than a line saved.
        let is_landmark = match bound.kind {
            Kind::Project(_, &Term { kind: Kind::Var(tuple), .. }) => self.uses.is_parameter(tuple),
            kind => matches!(kind, Kind::Lambda { .. }),
        };
        if is_atom(bound) || (times == 1 && !is_landmark) {
            self.fire("inline let", bound.span);
            return bound;
        }
        self.lets.push((var, bound));
        self.term(Kind::Var(var), bound.span)
    }
}

/// Whether replacing the projections of a pair by its halves would copy work.
fn would_copy(uses: [u32; 2], halves: [&Term<'_>; 2]) -> bool {
    uses.into_iter().zip(halves).any(|(times, half)| times > 1 && !is_atom(half))
}

fn is_atom(term: &Term<'_>) -> bool {
    match term.kind {
        Kind::Literal(literal) => !matches!(literal, Literal::String(_) | Literal::BigInt(_)),
        kind => matches!(
            kind,
            Kind::Var(_) | Kind::Global(_) | Kind::Cost(_) | Kind::Construct(_, None) | Kind::Tuple([])
        ),
    }
}
