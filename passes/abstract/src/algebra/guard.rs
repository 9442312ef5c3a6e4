//! Constructors for guards: the conditions on sizes under which a piece of code can be reached.

use super::arithmetic::drop_dominated;
use super::{Algebra, AtomKind, Guard, GuardKind, Linear, Num};

/// A comparison of a larger `max`, `min` or `if` with a constant is left whole.
const LARGEST_UNFOLDED: u32 = 60;

impl Algebra {
    pub fn at_least(&self, large: Num, small: Num) -> Guard {
        self.non_negative(self.subtract(large, small))
    }

    pub fn equal(&self, a: Num, b: Num) -> Guard {
        self.all([self.at_least(a, b), self.at_least(b, a)])
    }

    pub fn non_negative(&self, num: Num) -> Guard {
        let Some(Linear { constant, terms }) = self.linear(num) else { return Guard::TRUE };
        if self.is_evidently_natural(num) {
            return Guard::TRUE;
        }
        if constant < 0 && terms.iter().all(|(_, factor)| *factor < 0) {
            return Guard::FALSE;
        }
        let [(atom, factor)] = terms[..] else { return self.intern_guard(GuardKind::NonNegative(num)) };
        let constant = constant.div_euclid(factor.abs());
        if factor < 0 {
            let exceeds = self.non_negative(self.offset(self.of_atom(atom), -constant - 1));
            return self.not(exceeds);
        }
        // From here on it says that the atom reaches a positive threshold, so clipping does not matter.
        let reaches = |operand: &Num| self.non_negative(self.offset(*operand, constant));
        match &*self.kind(atom) {
            _ if self.atom_summary(atom).size > LARGEST_UNFOLDED => {}
            AtomKind::Max(operands) => return self.any(operands.iter().map(reaches)),
            AtomKind::Min(operands) => return self.all(operands.iter().map(reaches)),
            AtomKind::If(guard, then, Num::ZERO) => return self.all([*guard, reaches(then)]),
            AtomKind::Quotient(dividend, divisor) if self.as_constant(*divisor).is_some() => {
                return self.at_least(*dividend, self.scale(*divisor, -constant));
            }
            _ => {}
        }
        self.intern_guard(GuardKind::NonNegative(self.offset(self.of_atom(atom), constant)))
    }

    pub fn not(&self, guard: Guard) -> Guard {
        match &*self.guard_kind(guard) {
            GuardKind::NonNegative(num) => {
                self.intern_guard(GuardKind::NonNegative(self.combine(-1, [(*num, -1)])))
            }
            GuardKind::All(parts) => self.any(parts.iter().map(|part| self.not(*part))),
            GuardKind::Any(parts) => self.all(parts.iter().map(|part| self.not(*part))),
        }
    }

    pub fn all(&self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        let mut parts: Vec<Guard> = guards.into_iter().flat_map(|guard| self.conjuncts(guard)).collect();
        if parts.contains(&Guard::FALSE) {
            return Guard::FALSE;
        }
        parts.sort();
        parts.dedup();
        drop_dominated(&mut parts, |weak, strong| self.evidently_implies(strong, weak));
        if let [only] = parts[..] { only } else { self.intern_guard(GuardKind::All(parts)) }
    }

    pub fn any(&self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        let mut parts = vec![];
        for guard in guards {
            match &*self.guard_kind(guard) {
                _ if guard == Guard::TRUE => return guard,
                GuardKind::Any(inner) => parts.extend(inner),
                _ => parts.push(guard),
            }
        }
        parts.sort();
        parts.dedup();
        drop_dominated(&mut parts, |strong, weak| self.evidently_implies(strong, weak));
        if let [only] = parts[..] { only } else { self.intern_guard(GuardKind::Any(parts)) }
    }

    pub fn conjuncts(&self, guard: Guard) -> Vec<Guard> {
        if let GuardKind::All(parts) = &*self.guard_kind(guard) { parts.clone() } else { vec![guard] }
    }

    /// The numbers that a guard compares with 0.
    pub fn comparisons(&self, guard: Guard) -> Vec<Num> {
        match &*self.guard_kind(guard) {
            GuardKind::NonNegative(num) => vec![*num],
            GuardKind::All(parts) | GuardKind::Any(parts) => {
                parts.iter().flat_map(|p| self.comparisons(*p)).collect()
            }
        }
    }

    /// The same guard, with each comparison replaced.
    pub fn map_comparisons(&self, guard: Guard, replace: &mut dyn FnMut(Num) -> Guard) -> Guard {
        match &*self.guard_kind(guard) {
            GuardKind::NonNegative(num) => replace(*num),
            GuardKind::All(parts) => self.all(parts.iter().map(|part| self.map_comparisons(*part, replace))),
            GuardKind::Any(parts) => self.any(parts.iter().map(|part| self.map_comparisons(*part, replace))),
        }
    }

    fn evidently_implies(&self, strong: Guard, weak: Guard) -> bool {
        match (&*self.guard_kind(strong), &*self.guard_kind(weak)) {
            (GuardKind::NonNegative(small), GuardKind::NonNegative(large)) => {
                self.is_evidently_natural(self.subtract(*large, *small))
            }
            (_, GuardKind::All(parts)) => parts.iter().all(|part| self.evidently_implies(strong, *part)),
            (GuardKind::Any(parts), _) => parts.iter().all(|part| self.evidently_implies(*part, weak)),
            (GuardKind::All(parts), _) => parts.iter().any(|part| self.evidently_implies(*part, weak)),
            (_, GuardKind::Any(parts)) => parts.iter().any(|part| self.evidently_implies(strong, *part)),
        }
    }
}
