//! Conditions as a linear system, in which each product of atoms is one more natural number.

use crate::algebra::{Atom, Guard, Poly};

/// Elimination takes time cubic in this.
const MAX_COLUMNS: usize = 80;

/// `false` only if no naturals meet `facts` and `extra` together.
pub fn is_feasible(facts: &[Poly], extra: &[Poly]) -> bool {
    let mut system = System::default();
    facts.iter().chain(extra).for_each(|fact| system.add(fact));
    let mut next = 0;
    while let Some(factors) = system.columns.get(next).cloned() {
        next += 1;
        let mut at_least_zero = vec![0; next + 1];
        at_least_zero[next] = 1;
        system.rows.push(at_least_zero);
        axioms(&factors).iter().for_each(|axiom| system.add(axiom));
    }
    toll_linear::is_feasible(&system.rows)
}

/// `guard` and `condition`, unless they cannot both hold.
pub fn assume(guard: &[Poly], condition: &Poly) -> Option<Guard> {
    split(guard, condition).0
}

pub fn assume_all(guard: &[Poly], conditions: impl IntoIterator<Item = Poly>) -> Option<Guard> {
    let mut both = guard.to_vec();
    for condition in conditions {
        if is_plainly_false(&condition) {
            return None;
        }
        if !is_plainly_true(&both, &condition) {
            both.push(condition.cleared());
        }
    }
    (both.len() == guard.len() || is_feasible(&both, &[])).then_some(both)
}

/// The parts of `guard` in which `condition` holds and fails. A part that is certainly empty is `None`.
pub fn split(guard: &[Poly], condition: &Poly) -> (Option<Guard>, Option<Guard>) {
    let is_possible = |condition: &Poly, opposite: &Poly| {
        !is_plainly_true(guard, opposite) && is_feasible(guard, std::slice::from_ref(condition))
    };
    if is_plainly_true(guard, condition) {
        return (Some(guard.to_vec()), None);
    }
    let (yes, no) = (condition.cleared(), condition.negated_condition());
    if !is_possible(&yes, &no) {
        (None, Some(guard.to_vec()))
    } else if !is_possible(&no, &yes) {
        (Some(guard.to_vec()), None)
    } else {
        (Some([guard, &[yes]].concat()), Some([guard, &[no]].concat()))
    }
}

/// The same guard without the conditions that follow from the others.
pub fn minimal(guard: &[Poly]) -> Guard {
    let mut kept = guard.to_vec();
    for position in (0..kept.len()).rev() {
        let condition = kept.remove(position);
        if is_feasible(&kept, &[condition.negated_condition()]) {
            kept.insert(position, condition);
        }
    }
    kept
}

fn is_plainly_true(guard: &[Poly], condition: &Poly) -> bool {
    condition.is_plainly_natural() || guard.contains(condition)
}

fn is_plainly_false(condition: &Poly) -> bool {
    let terms = condition.terms();
    terms.first().is_some_and(|first| first.factors.is_empty()) && terms.iter().all(|term| term.is_negative())
}

#[derive(Default)]
struct System {
    columns: Vec<Vec<Atom>>,
    rows: Vec<Vec<i64>>,
}

impl System {
    /// Leaves out a fact with too many terms or too large a coefficient, which is safe.
    fn add(&mut self, fact: &Poly) {
        if self.columns.len() + fact.terms().len() > MAX_COLUMNS {
            return;
        }
        let mut row = Vec::with_capacity(self.columns.len() + fact.terms().len() + 1);
        for term in fact.cleared().terms() {
            let Ok(coefficient) = i64::try_from(term.coefficient.numerator()) else { return };
            let column = if term.factors.is_empty() { 0 } else { self.column(&term.factors) };
            row.resize(row.len().max(column + 1), 0);
            row[column] = coefficient;
        }
        self.rows.push(row);
    }

    fn column(&mut self, factors: &[Atom]) -> usize {
        1 + self.columns.iter().position(|known| known == factors).unwrap_or_else(|| {
            self.columns.push(factors.to_vec());
            self.columns.len() - 1
        })
    }
}

fn axioms(factors: &[Atom]) -> Vec<Poly> {
    let product = || Poly::term(factors.to_vec(), 1.into());
    match factors {
        [Atom::Quotient(dividend, divisor)] => {
            let remainder = dividend - &product().scale(&divisor.clone().into());
            vec![&Poly::constant(divisor - 1u8) - &remainder, remainder]
        }
        [Atom::Power(..)] => vec![product().plus(-1)],
        [Atom::Sqrt(operand)] if operand.is_plainly_natural() && operand.is_integral() => {
            vec![operand - &product().pow(2), (&product().plus(1).pow(2) - operand).plus(-1)]
        }
        [Atom::Bits(operand)] if operand.is_plainly_natural() && operand.is_integral() => {
            vec![operand - &product(), &product() - &Poly::constant(operand.offset()).bits()]
        }
        // (x - k)(x - k - 1) is never negative.
        [left, right] if left == right => {
            let root = Poly::from(left.clone());
            (0..2).map(|k| &root.plus(-k) * &root.plus(-k - 1)).collect()
        }
        _ => vec![],
    }
}
