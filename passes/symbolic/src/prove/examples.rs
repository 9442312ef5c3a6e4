//! A few small points that meet some facts, at which most false goals are seen to fail before any proof is tried.
//!
//! Nine goals in ten that the simplifier asks about are false, and a search for a proof is dearest when it fails. Is
//! `T(i) <= T(j)` where `i + j = n - 1`? Each variable gets a small arbitrary value, and then `i` and `j` are moved until
//! the fact holds. A call gets an arbitrary value too, the same for the same arguments, since that is all that the
//! prover knows of it. At about half of the points the goal is false, so it has no proof.
//!
//! Nothing is ever proved here. A wrong value could only lose a proof.

use std::array::from_fn;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use toll_ir::grow_stack;

use super::refute::Definitions;
use crate::term::{Atom, Guard, Monomial, Term, Var};

/// At each point, the arbitrary values are below this. Base cases need small ones, and thresholds larger ones.
const SPREADS: [u64; POINTS] = [2, 2, 3, 3, 4, 4, 4, 6, 6, 8, 8, 8, 12, 12, 20, 40];
const POINTS: usize = 16;
/// Stands for infinity, which the prover takes for any number.
const HUGE: i64 = 1 << 20;
/// A term whose atoms or monomials go beyond this is not evaluated, which keeps every sum from overflowing.
const LARGEST: i64 = 1 << 46;
/// For one question.
const MOST_VISITS: usize = 3000;
/// A smaller term is quicker to evaluate than to look up.
const SMALLEST_REMEMBERED: u32 = 6;

/// One for each point.
type Values = [i64; POINTS];
/// A bit for each point.
type Points = u16;

#[derive(Default)]
pub struct Examples {
    /// Those that have been moved or are bound, the latest last. Any other has its arbitrary values.
    variables: Vec<(Var, Values)>,
    /// The points at which all the facts hold.
    valid: Points,
    known: FxHashMap<Term, Values>,
    /// The atoms evaluated since this was last taken.
    pub visits: usize,
}

type Known<'d> = Option<&'d dyn Definitions>;

impl Examples {
    /// The facts are in the order in which they were learnt.
    pub fn new(facts: &[Guard], definitions: Known) -> Examples {
        let mut examples = Examples::default();
        let mut earlier: Vec<Var> = vec![];
        for fact in facts {
            for conjunct in fact.conjuncts() {
                if let Guard::Natural(term) = conjunct {
                    examples.satisfy(term, &earlier, definitions);
                }
            }
            fact.comparisons().iter().for_each(|term| earlier.extend_from_slice(&term.summary().vars));
        }
        examples.valid = examples.all_hold(facts, definitions).unwrap_or(0);
        examples
    }

    /// Whether the claim holds together with the facts at some point.
    pub fn meet(&mut self, claim: &Guard, definitions: Known) -> bool {
        self.valid != 0 && self.holds(claim, definitions).is_some_and(|points| points & self.valid != 0)
    }

    /// Whether the first term is above the second at some point that meets the facts.
    pub fn exceed(&mut self, first: &Term, second: &Term, definitions: Known) -> bool {
        let mut above = || {
            (self.valid != 0).then_some(())?;
            let (first, second) = (self.signed(first, definitions)?, self.signed(second, definitions)?);
            Some(points(|k| first[k] > second[k]) & self.valid)
        };
        above().is_some_and(|points| points != 0)
    }

    /// Moves the variables of a term until it is natural, first those that no earlier fact has.
    fn satisfy(&mut self, term: &Term, earlier: &[Var], definitions: Known) -> Option<()> {
        let mut value = self.signed(term, definitions)?;
        let slope = |monomial: &Monomial| Some((monomial.atom()?.as_var()?, whole(monomial)?));
        let mut movable: SmallVec<[(Var, i64); 4]> = term.varying().iter().rev().filter_map(slope).collect();
        movable.sort_by_key(|(var, _)| earlier.contains(var));
        for (var, slope) in movable {
            if value.iter().all(|value| *value >= 0) {
                break;
            }
            let old = self.variable(var);
            let steps = |k: usize| (slope.abs() - 1 - value[k].min(0)) / slope.abs();
            let new: Values = from_fn(|k| (old[k] + slope.signum() * steps(k)).max(0));
            value = from_fn(|k| value[k] + slope * (new[k] - old[k]));
            self.variables.push((var, new));
            self.known.clear();
        }
        Some(())
    }

    fn all_hold(&mut self, guards: &[Guard], definitions: Known) -> Option<Points> {
        guards.iter().try_fold(Points::MAX, |all, guard| Some(all & self.holds(guard, definitions)?))
    }

    fn holds(&mut self, guard: &Guard, definitions: Known) -> Option<Points> {
        match guard {
            Guard::True => Some(Points::MAX),
            Guard::False => Some(0),
            Guard::Natural(term) => self.signed(term, definitions).map(|value| points(|k| value[k] >= 0)),
            Guard::All(parts) => self.all_hold(parts, definitions),
            Guard::Any(parts) => {
                parts.iter().try_fold(0, |any, part| Some(any | self.holds(part, definitions)?))
            }
        }
    }

    /// `None` if the term has a fraction, or is too large.
    fn signed(&mut self, term: &Term, definitions: Known) -> Option<Values> {
        let is_remembered = term.summary().size >= SMALLEST_REMEMBERED;
        if let Some(known) = is_remembered.then(|| self.known.get(term)).flatten() {
            return Some(*known);
        }
        let mut sum = [if term.is_infinite() { HUGE } else { 0 }; POINTS];
        for monomial in term.monomials() {
            let mut product = [whole(monomial)?; POINTS];
            for atom in &monomial.factors {
                let factor = match atom {
                    Atom::Variable(number) => self.variable(Var(*number)),
                    _ => grow_stack(|| self.compound(atom, definitions))?,
                };
                product = from_fn(|k| product[k].saturating_mul(factor[k]));
            }
            product.iter().all(|value| (-LARGEST..=LARGEST).contains(value)).then_some(())?;
            sum = from_fn(|k| sum[k] + product[k]);
        }
        self.known.extend(is_remembered.then(|| (term.clone(), sum)));
        Some(sum)
    }

    fn natural(&mut self, term: &Term, definitions: Known) -> Option<Values> {
        Some(self.signed(term, definitions)?.map(|value| value.max(0)))
    }

    fn variable(&self, var: Var) -> Values {
        let set = self.variables.iter().rfind(|(own, _)| *own == var);
        set.map_or_else(|| from_fn(|k| arbitrary(seed(var.0 as u64, k), SPREADS[k])), |(_, values)| *values)
    }

    fn compound(&mut self, atom: &Atom, definitions: Known) -> Option<Values> {
        self.visits += 1;
        (self.visits <= MOST_VISITS).then_some(())?;
        let mut natural = |term: &Term| self.natural(term, definitions);
        let mut fold = |operands: &[&Term], combine: fn(i64, i64) -> i64| {
            let first = natural(operands.first()?)?;
            operands[1..]
                .iter()
                .try_fold(first, |all, next| natural(next).map(|next| from_fn(|k| combine(all[k], next[k]))))
        };
        Some(match atom {
            Atom::Variable(_) | Atom::Count(..) => return None,
            Atom::Max(_) => fold(&atom.operands(), i64::max)?,
            Atom::Min(_) => fold(&atom.operands(), i64::min)?,
            Atom::Ratio(a, b) => fold(&[a, b], |a, b| a / b.max(1))?,
            Atom::Remainder(a, b) => fold(&[a, b], |a, b| a % b.max(1))?,
            Atom::Quotient(x, divisor) => {
                let divisor = i64::try_from(divisor).ok()?;
                natural(x)?.map(|x| x / divisor)
            }
            Atom::Bits(x) => natural(x)?.map(|x| x.checked_ilog2().map_or(0, |log| i64::from(log) + 1)),
            Atom::Sqrt(x) => natural(x)?.map(i64::isqrt),
            Atom::Power(base, x) => {
                let base = i64::try_from(*base).ok()?;
                natural(x)?.map(|x| base.saturating_pow(x.min(64) as u32))
            }
            Atom::If(guard, then, otherwise) => {
                let (then, otherwise) = (natural(then)?, natural(otherwise)?);
                let holds = self.holds(guard, definitions)?;
                from_fn(|k| if holds >> k & 1 == 1 { then[k] } else { otherwise[k] })
            }
            Atom::Call(callee, arguments, _) => {
                let arguments: SmallVec<[Values; 4]> =
                    arguments.iter().map(natural).collect::<Option<_>>()?;
                let name = u64::from(callee.function.0) << 32 ^ callee.infinite;
                let hash = |k| arguments.iter().fold(seed(!name, k), |hash, x| mix(hash ^ x[k] as u64));
                let mut value = from_fn(|k| arbitrary(hash(k), 2 * SPREADS[k]));
                let (parameters, lemmas) =
                    definitions.map(|all| all.lemmas(callee.function)).unwrap_or_default();
                for lemma in &lemmas {
                    let most =
                        self.with(parameters.iter().copied().zip(arguments.clone()), lemma, definitions)?;
                    value = from_fn(|k| most[k].min(value[k]));
                }
                value
            }
            // The prover knows of a maximum only that it is at most its body at some index, so any index will do.
            Atom::Split { left, right, total, body } => {
                let total = natural(total)?;
                let part: Values = from_fn(|k| arbitrary(seed(left.0 as u64, k), total[k] as u64 + 1));
                self.with([(*left, part), (*right, from_fn(|k| total[k] - part[k]))], body, definitions)?
            }
            Atom::Range { index, low, high, body } => {
                let (low, high) = (natural(low)?, natural(high)?);
                let count = |k: usize| (high[k] + 1 - low[k]).max(0) as u64;
                let chosen = from_fn(|k| low[k] + arbitrary(seed(index.0 as u64, k), count(k)));
                let value = self.with([(*index, chosen)], body, definitions)?;
                from_fn(|k| if count(k) > 0 { value[k] } else { 0 })
            }
        })
    }

    fn with(
        &mut self,
        bindings: impl IntoIterator<Item = (Var, Values)>,
        term: &Term,
        definitions: Known,
    ) -> Option<Values> {
        let (outer, known) = (self.variables.len(), std::mem::take(&mut self.known));
        self.variables.extend(bindings);
        let value = self.natural(term, definitions);
        self.variables.truncate(outer);
        self.known = known;
        value
    }
}

fn whole(monomial: &Monomial) -> Option<i64> {
    monomial.coefficient.as_word().filter(|number| (-LARGEST..=LARGEST).contains(number))
}

fn points(holds: impl Fn(usize) -> bool) -> Points {
    (0..POINTS).fold(0, |points, k| points | Points::from(holds(k)) << k)
}

fn seed(name: u64, point: usize) -> u64 {
    mix(mix(name) ^ point as u64)
}

fn mix(bits: u64) -> u64 {
    let product = u128::from(bits ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// A number below the limit, or 0.
fn arbitrary(hash: u64, limit: u64) -> i64 {
    ((u128::from(mix(hash)) * u128::from(limit)) >> 64) as i64
}

#[cfg(test)]
mod tests {
    use toll_ir::recurrence::FunctionId;

    use super::*;
    use crate::term::Instance;

    #[test]
    fn points_meet_nested_splits_and_tell_false_goals_from_true_ones() {
        let [n, i, j, k, l] = [0, 1, 2, 3, 4].map(Term::variable);
        let facts = [
            Guard::natural(&n.minus(30)),
            Guard::equal(&(&i + &j), &n.minus(1)),
            Guard::equal(&(&k + &l), &j.divided_by(&Term::constant(2))),
        ];
        let mut examples = Examples::new(&facts, None);
        assert_eq!(examples.valid, Points::MAX);
        let call = |size: &Term| Term::from(Atom::call(Instance::finite(FunctionId(0)), [size.clone()]));
        let whole = &i + &j;
        for (small, large) in [(&whole, &n), (&k.times(2), &j), (&call(&whole), &call(&n.minus(1)))] {
            assert!(!examples.exceed(small, large, None), "{small:?} <= {large:?}");
        }
        for (small, large) in [(&n, &whole), (&k, &l), (&call(&j), &call(&n))] {
            assert!(examples.exceed(small, large, None), "{small:?} <= {large:?}");
        }
    }

    #[test]
    fn nothing_is_seen_where_the_facts_contradict_or_the_numbers_overflow() {
        let n = Term::variable(0);
        let never = [Guard::natural(&n.minus(3)), Guard::natural(&n.minus(2)).not()];
        assert!(!Examples::new(&never, None).meet(&Guard::True, None));
        assert!(!Examples::new(&[], None).exceed(&n.pow(40), &n.pow(41).plus(1), None));
    }
}
