//! Evaluates terms at small arguments, to guess formulas. A guess is used only once it is proved.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use toll_ir::grow_stack;
use toll_ir::recurrence::FunctionId;

use super::{Algebra, Role};
use crate::budget::Budget;
use crate::term::{Atom, Guard, Term, Var};

const MOST_STEPS: usize = 50_000;
/// At small sizes, a longer chain of calls is a recursion that runs away, and would only use up the steps.
const DEEPEST: usize = 400;
/// Stands for infinity: far above any sample, and far below overflow.
const HUGE: i128 = 1 << 60;

type Point = [(Var, i128)];
type Arguments = SmallVec<[i128; 4]>;

pub struct Sampler<'s> {
    /// It has the functions, and pays for the work.
    algebra: Option<&'s Algebra>,
    /// `None` while a call is being evaluated, and if it has no value.
    known: FxHashMap<(FunctionId, Arguments), Option<i128>>,
    /// The variables of every open call and range, the innermost last.
    scope: Vec<(Var, i128)>,
    depth: usize,
    budget: Budget,
}

impl<'s> Sampler<'s> {
    pub fn new(algebra: &'s Algebra) -> Sampler<'s> {
        Sampler { algebra: Some(algebra), ..Sampler::of_formulas() }
    }

    /// One for terms without calls.
    pub(crate) fn of_formulas() -> Sampler<'s> {
        Sampler {
            algebra: None,
            known: FxHashMap::default(),
            scope: vec![],
            depth: 0,
            budget: Budget::new(MOST_STEPS),
        }
    }

    /// `None` if the term is infinite there, calls an unknown function, or is too hard to evaluate.
    pub fn at(&mut self, term: &Term, point: &Point) -> Option<i128> {
        self.with(point.iter().copied(), term).filter(|value| *value < HUGE / 1024)
    }

    fn with(&mut self, bindings: impl IntoIterator<Item = (Var, i128)>, term: &Term) -> Option<i128> {
        let outer = self.scope.len();
        self.scope.extend(bindings);
        let value = self.natural(term);
        self.scope.truncate(outer);
        value
    }

    fn natural(&mut self, term: &Term) -> Option<i128> {
        Some(self.signed(term)?.clamp(0, HUGE))
    }

    fn signed(&mut self, term: &Term) -> Option<i128> {
        let mut sum = if term.is_infinite() { HUGE } else { 0 };
        for monomial in term.monomials() {
            let mut product = 1;
            for atom in &monomial.factors {
                product = (product * self.atom(atom)?).min(HUGE);
            }
            sum = sum.checked_add(product.checked_mul(monomial.coefficient.as_word()?.into())?)?;
        }
        Some(sum)
    }

    fn atom(&mut self, atom: &Atom) -> Option<i128> {
        // Evaluating an atom is far less work than building one.
        let is_paid =
            |left: usize| !left.is_multiple_of(8) || self.algebra.is_none_or(|algebra| algebra.spend(1));
        (self.budget.spend(1) && is_paid(self.budget.left())).then_some(())?;
        match atom {
            Atom::Variable(number) => {
                self.scope.iter().rfind(|(var, _)| var.0 == *number).map(|(_, value)| *value)
            }
            _ => grow_stack(|| self.compound(atom)),
        }
    }

    fn compound(&mut self, atom: &Atom) -> Option<i128> {
        match atom {
            Atom::Max(operands) => {
                operands.iter().try_fold(0, |most, term| Some(self.natural(term)?.max(most)))
            }
            Atom::Min(operands) => {
                operands.iter().try_fold(HUGE, |least, term| Some(self.natural(term)?.min(least)))
            }
            Atom::Quotient(dividend, divisor) => {
                Some(self.natural(dividend)? / i128::try_from(divisor).ok()?)
            }
            Atom::Ratio(a, b) => self.natural(a)?.checked_div(self.natural(b)?),
            Atom::Remainder(a, b) => self.natural(a)?.checked_rem(self.natural(b)?),
            Atom::Call(callee, arguments, _) => {
                let values =
                    arguments.iter().map(|argument| self.natural(argument)).collect::<Option<_>>()?;
                self.call(callee.function, values)
            }
            Atom::If(guard, then, otherwise) => {
                let taken = if self.holds(guard)? { then } else { otherwise };
                self.natural(taken)
            }
            Atom::Split { left, right, total, body } => {
                let total = self.at(total, &[])?;
                (0..=total).try_fold(0, |most, i| {
                    Some(self.with([(*left, i), (*right, total - i)], body)?.max(most))
                })
            }
            Atom::Range { index, low, high, body } => {
                let mut range = self.at(low, &[])?..=self.at(high, &[])?;
                range.try_fold(0, |most, k| Some(self.with([(*index, k)], body)?.max(most)))
            }
            _ => None,
        }
    }

    fn holds(&mut self, guard: &Guard) -> Option<bool> {
        match guard {
            Guard::True | Guard::False => Some(*guard == Guard::True),
            Guard::Natural(term) => Some(self.signed(term)? >= 0),
            Guard::All(parts) => parts.iter().try_fold(true, |all, part| Some(all && self.holds(part)?)),
            Guard::Any(parts) => parts.iter().try_fold(false, |any, part| Some(any || self.holds(part)?)),
        }
    }

    fn call(&mut self, id: FunctionId, arguments: Arguments) -> Option<i128> {
        let (key, function) = ((id, arguments), self.algebra?.function(id));
        if function.role == Role::Symbolic || self.depth == DEEPEST {
            return None;
        }
        match self.known.entry(key.clone()) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(open) => open.insert(None),
        };
        self.depth += 1;
        let value = self.with(function.parameters.iter().copied().zip(key.1.iter().copied()), &function.body);
        self.depth -= 1;
        self.known.insert(key, value);
        value
    }
}
