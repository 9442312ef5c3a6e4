//! Evaluates functions at small arguments, to guess closed forms and to choose between two analyses.
//! Nothing's soundness rests on it.

use rustc_hash::FxHashMap;
use toll_ir::grow_stack;

use super::{Algebra, AtomKind, FunctionId, Guard, GuardKind, Num, Role, Var};

const MOST_STEPS: u32 = 50_000;
/// Stands for infinity: far above any sample, and far below overflow.
const HUGE: i128 = 1 << 60;

pub struct Sampler<'s> {
    algebra: &'s Algebra,
    /// `None` while a call is being evaluated, and if it has no value.
    known: FxHashMap<(FunctionId, Vec<i128>), Option<i128>>,
    steps: u32,
    /// Whether a symbolic function may be replaced by its stand-in.
    uses_stand_ins: bool,
}

impl<'s> Sampler<'s> {
    pub fn new(algebra: &'s Algebra, uses_stand_ins: bool) -> Sampler<'s> {
        Sampler { algebra, known: FxHashMap::default(), steps: MOST_STEPS, uses_stand_ins }
    }

    /// `None` if the number is infinite there, or too hard to evaluate.
    pub fn at(&mut self, num: Num, point: &[(Var, i128)]) -> Option<i128> {
        self.natural(num, point).filter(|value| *value < HUGE / 1024)
    }

    fn natural(&mut self, num: Num, point: &[(Var, i128)]) -> Option<i128> {
        Some(self.signed(num, point)?.clamp(0, HUGE))
    }

    fn signed(&mut self, num: Num, point: &[(Var, i128)]) -> Option<i128> {
        let Some(linear) = self.algebra.linear(num) else { return Some(HUGE) };
        linear.terms.iter().try_fold(linear.constant, |sum, (atom, factor)| {
            let value = grow_stack(|| self.atom(&self.algebra.kind(*atom), point))?;
            sum.checked_add(value.min(HUGE).checked_mul(*factor)?)
        })
    }

    fn atom(&mut self, kind: &AtomKind, point: &[(Var, i128)]) -> Option<i128> {
        self.steps = self.steps.checked_sub(1)?;
        let mut each =
            |nums: &[Num]| nums.iter().map(|num| self.natural(*num, point)).collect::<Option<Vec<_>>>();
        match *kind {
            AtomKind::Var(var) => point.iter().find(|(bound, _)| *bound == var).map(|(_, value)| *value),
            AtomKind::Max(ref operands) => each(operands)?.into_iter().max(),
            AtomKind::Min(ref operands) => each(operands)?.into_iter().min(),
            AtomKind::Product(a, b) => Some(each(&[a, b])?.into_iter().product()),
            AtomKind::Quotient(a, b) => each(&[a, b]).and_then(|both| both[0].checked_div(both[1])),
            AtomKind::Remainder(a, b) => each(&[a, b]).and_then(|both| both[0].checked_rem(both[1])),
            AtomKind::Call(id, ref arguments, _) => each(arguments).and_then(|values| self.call(id, values)),
            AtomKind::If(guard, then, otherwise) => {
                let taken = if self.holds(guard, point)? { then } else { otherwise };
                self.natural(taken, point)
            }
            AtomKind::Split { left, right, total, body } => {
                let total = self.at(total, point)?;
                self.largest(body, point, (0..=total).map(|i| vec![(left, i), (right, total - i)]))
            }
            AtomKind::Range { index, low, high, body } => {
                let range = self.at(low, point)?..=self.at(high, point)?;
                self.largest(body, point, range.map(|k| vec![(index, k)]))
            }
        }
    }

    fn largest(
        &mut self,
        body: Num,
        point: &[(Var, i128)],
        mut choices: impl Iterator<Item = Vec<(Var, i128)>>,
    ) -> Option<i128> {
        choices.try_fold(0, |best, choice| Some(self.natural(body, &[&choice, point].concat())?.max(best)))
    }

    fn holds(&mut self, guard: Guard, point: &[(Var, i128)]) -> Option<bool> {
        match &*self.algebra.guard_kind(guard) {
            GuardKind::NonNegative(num) => Some(self.signed(*num, point)? >= 0),
            GuardKind::All(parts) => {
                parts.iter().try_fold(true, |all, part| Some(all && self.holds(*part, point)?))
            }
            GuardKind::Any(parts) => {
                parts.iter().try_fold(false, |any, part| Some(any || self.holds(*part, point)?))
            }
        }
    }

    fn call(&mut self, id: FunctionId, arguments: Vec<i128>) -> Option<i128> {
        let key = (id, arguments);
        if let Some(known) = self.known.get(&key) {
            return *known;
        }
        let function = self.algebra.function(id);
        if function.role == Role::Symbolic && !self.uses_stand_ins {
            return None;
        }
        let point: Vec<(Var, i128)> =
            function.parameters.iter().copied().zip(key.1.iter().copied()).collect();
        self.known.insert(key.clone(), None);
        let value = self.natural(function.body, &point);
        self.known.insert(key, value);
        value
    }
}
