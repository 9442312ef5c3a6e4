//! Guards: conditions on sizes, such as those under which a piece of code can be reached.

use std::rc::Rc;

use dashu::base::Abs;
use smallvec::SmallVec;

use super::{Atom, Monomial, Term, drop_dominated};

/// A comparison of a larger `max`, `min` or `if` with a constant is left whole.
const LARGEST_UNFOLDED: u32 = 60;

/// Make them through the constructors, which simplify. `All` and `Any` have two or more parts, sorted.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Guard {
    True,
    False,
    /// The term is at least 0.
    Natural(Term),
    All(Rc<[Guard]>),
    Any(Rc<[Guard]>),
}

impl Guard {
    pub fn at_least(large: &Term, small: &Term) -> Guard {
        Guard::natural(&(large - small))
    }

    pub fn equal(a: &Term, b: &Term) -> Guard {
        Guard::at_least(a, b).and(&Guard::at_least(b, a))
    }

    pub fn natural(term: &Term) -> Guard {
        if term.is_plainly_natural() {
            return Guard::True;
        }
        if term.is_plainly_negative() {
            return Guard::False;
        }
        let [only] = term.varying() else { return Guard::Natural(term.cleared()) };
        let (unit, constant) = (only.unit(), (term.offset() / only.coefficient.value().abs()).floor());
        if only.is_negative() {
            return Guard::natural(&unit.plus(-constant - 1)).not();
        }
        // From here on it says that the atom reaches a positive threshold, so clipping does not matter.
        let reaches = |operand: &Term| Guard::natural(&operand.plus(constant.clone()));
        match only.atom().filter(|atom| atom.summary().size <= LARGEST_UNFOLDED) {
            Some(Atom::Max(operands)) => Guard::any(operands.iter().map(reaches)),
            Some(Atom::Min(operands)) => Guard::all(operands.iter().map(reaches)),
            Some(Atom::If(guard, then, otherwise)) if otherwise.is_zero() => guard.and(&reaches(then)),
            Some(Atom::Quotient(dividend, divisor)) => Guard::natural(&dividend.plus(&constant * divisor)),
            _ => Guard::Natural(unit.plus(constant)),
        }
    }

    pub fn not(&self) -> Guard {
        match self {
            Guard::True => Guard::False,
            Guard::False => Guard::True,
            Guard::Natural(term) => Guard::Natural(term.negated_condition()),
            Guard::All(parts) => Guard::any(parts.iter().map(Guard::not)),
            Guard::Any(parts) => Guard::all(parts.iter().map(Guard::not)),
        }
    }

    pub fn and(&self, other: &Guard) -> Guard {
        Guard::all([self.clone(), other.clone()])
    }

    pub fn or(&self, other: &Guard) -> Guard {
        Guard::any([self.clone(), other.clone()])
    }

    pub fn all(guards: impl IntoIterator<Item = Guard>) -> Guard {
        let mut parts = vec![];
        guards.into_iter().for_each(|guard| parts.extend_from_slice(guard.conjuncts()));
        if parts.contains(&Guard::False) {
            return Guard::False;
        }
        joined(parts, |weak, strong| strong.evidently_implies(weak), Guard::All).unwrap_or(Guard::True)
    }

    pub fn any(guards: impl IntoIterator<Item = Guard>) -> Guard {
        let mut parts = vec![];
        for guard in guards {
            match guard {
                Guard::True => return guard,
                Guard::False => {}
                Guard::Any(inner) => parts.extend_from_slice(&inner),
                _ => parts.push(guard),
            }
        }
        joined(parts, Guard::evidently_implies, Guard::Any).unwrap_or(Guard::False)
    }

    pub fn conjuncts(&self) -> &[Guard] {
        match self {
            Guard::True => &[],
            Guard::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The terms that it compares with 0.
    pub fn comparisons(&self) -> SmallVec<[&Term; 4]> {
        match self {
            Guard::True | Guard::False => SmallVec::new(),
            Guard::Natural(term) => [term].into_iter().collect(),
            Guard::All(parts) | Guard::Any(parts) => parts.iter().flat_map(Guard::comparisons).collect(),
        }
    }

    /// The same guard, with each comparison replaced.
    pub fn map_comparisons(&self, replace: &mut dyn FnMut(&Term) -> Guard) -> Guard {
        match self {
            Guard::True | Guard::False => self.clone(),
            Guard::Natural(term) => replace(term),
            Guard::All(parts) => Guard::all(parts.iter().map(|part| part.map_comparisons(replace))),
            Guard::Any(parts) => Guard::any(parts.iter().map(|part| part.map_comparisons(replace))),
        }
    }

    /// A weaker guard, which takes each comparison that `is_unknown` to hold.
    pub fn without(&self, is_unknown: impl Fn(&Term) -> bool) -> Guard {
        self.map_comparisons(&mut |term| if is_unknown(term) { Guard::True } else { Guard::natural(term) })
    }

    fn evidently_implies(&self, weak: &Guard) -> bool {
        match (self, weak) {
            (Guard::Natural(small), Guard::Natural(large)) => small.is_plainly_at_most(large),
            (_, Guard::All(parts)) => parts.iter().all(|part| self.evidently_implies(part)),
            (Guard::Any(parts), _) => parts.iter().all(|part| part.evidently_implies(weak)),
            (Guard::All(parts), _) => parts.iter().any(|part| part.evidently_implies(weak)),
            (_, Guard::Any(parts)) => parts.iter().any(|part| self.evidently_implies(part)),
            _ => false,
        }
    }
}

impl Term {
    /// Whether it has a constant, and no coefficient but negative ones.
    pub fn is_plainly_negative(&self) -> bool {
        self.varying().len() < self.monomials().len() && self.monomials().iter().all(Monomial::is_negative)
    }
}

/// `None` if there are no parts.
fn joined(
    mut parts: Vec<Guard>,
    is_needless_beside: impl Fn(&Guard, &Guard) -> bool,
    join: fn(Rc<[Guard]>) -> Guard,
) -> Option<Guard> {
    parts.sort();
    parts.dedup();
    drop_dominated(&mut parts, is_needless_beside);
    if parts.len() > 1 { Some(join(parts.into())) } else { parts.pop() }
}
