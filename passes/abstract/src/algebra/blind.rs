//! Upper bounds that do not look at exact variables, for where those cannot be followed.

use super::{Algebra, AtomKind, Guard, Num};

const LARGEST_BLINDED: u32 = 480;

impl Algebra {
    /// A bound on the number that takes both branches of a test of exact variables.
    pub fn blinded(&self, num: Num) -> Num {
        let is_exact = |num: Num| self.summary(num).vars.iter().any(|var| var.is_exact());
        if !is_exact(num) {
            return num;
        }
        if self.summary(num).size > LARGEST_BLINDED {
            return Num::INFINITE;
        }
        let possible = |guard: Guard| {
            self.map_comparisons(guard, &mut |num| {
                if is_exact(num) { Guard::TRUE } else { self.non_negative(num) }
            })
        };
        let linear = self.linear(num).unwrap_or_default();
        let terms = linear.terms.into_iter().map(|(atom, factor)| {
            let bound = match *self.kind(atom) {
                _ if factor < 0 => self.of_atom(atom),
                AtomKind::If(guard, then, otherwise) => self.max(
                    [(guard, then), (self.not(guard), otherwise)]
                        .map(|(guard, value)| self.when(possible(guard), self.blinded(value))),
                ),
                AtomKind::Max(ref operands) => self.max(operands.iter().map(|num| self.blinded(*num))),
                AtomKind::Min(ref operands) => self.min(operands.iter().map(|num| self.blinded(*num))),
                AtomKind::Range { index, low, high, body } => {
                    self.range(index, low, high, self.blinded(body))
                }
                AtomKind::Call(id, ref arguments, _) => {
                    // A call passes 0 for a parameter that has died since the ceiling was found.
                    let live = self.live_parameters(id);
                    let is_passed =
                        |form: &Num| self.summary(*form).vars.iter().all(|var| live.contains(var));
                    let ceiling = self.function(id).ceiling.filter(is_passed);
                    ceiling.map_or(self.of_atom(atom), |ceiling| self.instantiate(id, ceiling, arguments))
                }
                _ => self.of_atom(atom),
            };
            (bound, factor)
        });
        self.combine(linear.constant, terms)
    }
}
