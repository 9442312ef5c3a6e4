//! Simplifies a term under the guards that surround each part of it, keeping its value.
//!
//! `max(1, if n >= 1 then 6 + T(n - 1) else 0)` becomes `if n >= 1 then 6 + T(n - 1) else 1`, the clauses that a
//! person would write.

use dashu::integer::UBig;
use toll_ir::grow_stack;

use super::rewrite::map_atoms;
use super::{Algebra, Premise};
use crate::term::{Atom, Coefficient, Guard, Term, drop_dominated};

/// The walk is over a tree, so it leaves larger terms alone.
const LARGEST_TIDIED: u32 = 4000;
const MOST_COMPARED: usize = 12;
const MOST_THRESHOLDS: usize = 5;

impl Algebra {
    pub fn tidy(&self, facts: &[Guard], term: &Term) -> Term {
        if term.is_affine() || term.summary().size > LARGEST_TIDIED || self.is_spent() {
            return term.clone();
        }
        with_larger_half(grow_stack(|| map_atoms(term, &mut |atom| self.tidy_atom(facts, atom))))
    }

    /// Tidies, and brings the tests of a parameter against a constant to the outside.
    pub fn clauses(&self, term: &Term) -> Term {
        let tidied = self.tidy(&[], term);
        let (thresholds, size) = (thresholds(&tidied), tidied.summary().size);
        if thresholds.len() > MOST_THRESHOLDS || size > LARGEST_TIDIED / 8 || self.is_spent() {
            return tidied;
        }
        let by_cases = self.by_thresholds(&[], &tidied, &thresholds);
        if by_cases.summary().size <= 2 * size { by_cases } else { tidied }
    }

    /// The guard without the comparisons that the facts settle.
    pub fn decide(&self, facts: &[Guard], guard: &Guard) -> Guard {
        let decided =
            guard.map_comparisons(&mut |term| self.settle(facts, Guard::natural(&self.tidy(facts, term))));
        if decided.comparisons().len() > 1 { self.settle(facts, decided) } else { decided }
    }

    fn settle(&self, facts: &[Guard], guard: Guard) -> Guard {
        if self.proves(facts, &guard) {
            Guard::True
        } else if self.refutes(facts, &guard) {
            Guard::False
        } else {
            guard
        }
    }

    /// `None` for a variable, which stays.
    fn tidy_atom(&self, facts: &[Guard], atom: &Atom) -> Option<Term> {
        self.spend(1);
        let under = |fact: Guard, term: &Term| self.tidy(&[facts, &[fact]].concat(), term);
        let tidied = match *atom {
            Atom::Variable(_) => return None,
            Atom::If(ref guard, ref then, ref otherwise) => match self.decide(facts, guard) {
                Guard::True => self.tidy(facts, then).clip(),
                Guard::False => self.tidy(facts, otherwise).clip(),
                guard => {
                    self.branch(facts, &guard, &under(guard.clone(), then), &under(guard.not(), otherwise))
                }
            },
            Atom::Split { left, right, ref total, ref body } => {
                let total = self.tidy(facts, &total.clip());
                let fact = Premise::Split { left, right, total: total.clone() }.fact();
                let split = self.split(left, right, &total, &under(fact, body));
                // Without its range it holds a copy of the total, which the facts may simplify.
                if split.summary().has_binder() { split } else { self.tidy(facts, &split) }
            }
            Atom::Range { index, ref low, ref high, ref body } => {
                let high = self.tidy(facts, &high.clip());
                let fact = Premise::Range { index, low: low.clone(), high: high.clone() }.fact();
                self.range(index, low, &high, &under(fact, body))
            }
            _ => self.build(&atom.map_operands(&mut |operand| self.tidy(facts, operand))),
        };
        Some(map_atoms(&tidied, &mut |atom| self.without_needless_operands(facts, atom)))
    }

    fn without_needless_operands(&self, facts: &[Guard], atom: &Atom) -> Option<Term> {
        let (Atom::Max(operands) | Atom::Min(operands)) = atom else { return None };
        let mut operands = (operands.len() <= MOST_COMPARED).then(|| operands.to_vec())?;
        let at_most = |small: &Term, large: &Term| self.is_at_most(facts, small, &large.clip());
        let pruned = if matches!(atom, Atom::Max(_)) {
            drop_dominated(&mut operands, at_most);
            Term::max(operands)
        } else {
            drop_dominated(&mut operands, |large, small| at_most(small, large));
            Term::min(operands)
        };
        let bare = pruned.unclip();
        Some(if bare != pruned && self.is_at_most(facts, &Term::ZERO, &bare) { bare } else { pruned })
    }

    /// Chooses between two terms, unless the first is right on both sides of the guard.
    fn branch(&self, facts: &[Guard], guard: &Guard, then: &Term, otherwise: &Term) -> Term {
        let [a, b] = [then, otherwise].map(Term::clip);
        let is_plain = |term: &Term| !term.is_infinite() && !term.summary().has_call;
        if is_plain(&a)
            && is_plain(&b)
            && self.proves(&[facts, &[guard.not()]].concat(), &Guard::equal(&a, &b))
        {
            return a;
        }
        Term::choose(guard, then, otherwise)
    }

    fn by_thresholds(&self, facts: &[Guard], term: &Term, candidates: &[Guard]) -> Term {
        let remaining = thresholds(term);
        let Some(guard) = candidates.iter().find(|guard| remaining.contains(guard)) else {
            return term.clone();
        };
        let later: Vec<Guard> = candidates.iter().filter(|other| *other != guard).cloned().collect();
        let [then, otherwise] = [guard.clone(), guard.not()].map(|fact| {
            let facts = [facts, &[fact]].concat();
            self.by_thresholds(&facts, &self.tidy(&facts, term), &later)
        });
        self.branch(facts, guard, &then, &otherwise)
    }
}

/// Writes `n - n/2` as `(n + 1)/2`, which is visibly monotone.
fn with_larger_half(term: Term) -> Term {
    let halved = term.varying().iter().find_map(|monomial| match monomial.atom()? {
        Atom::Quotient(whole, divisor)
            if monomial.coefficient == Coefficient::NEG_ONE && *divisor == UBig::from(2u8) =>
        {
            let sum = &(&(&term + &monomial.unit()) - whole) + &whole.plus(1).divided_by(&Term::constant(2));
            (whole.is_plainly_natural() && sum.plain_floor().is_some()).then_some(sum)
        }
        _ => None,
    });
    halved.unwrap_or(term)
}

/// The guards `parameter >= constant` that a term tests, by parameter and then from the lowest up.
fn thresholds(term: &Term) -> Vec<Guard> {
    let mut found = vec![];
    term.each_atom(&mut |atom| match atom {
        Atom::If(guard, then, otherwise) => {
            found.extend(guard.comparisons().into_iter().filter_map(|condition| {
                let [only] = condition.varying() else { return None };
                let rising =
                    if only.is_negative() { condition.negated_condition() } else { condition.clone() };
                Some((only.atom()?.as_var()?.position()?, -rising.offset(), Guard::natural(&rising)))
            }));
            [then, otherwise].into_iter().collect()
        }
        Atom::Call(..) => Default::default(),
        _ => atom.operands(),
    });
    found.sort();
    found.dedup();
    found.into_iter().map(|(.., guard)| guard).collect()
}
