//! Proves guards from facts, by refuting their negation in linear integer arithmetic.
//!
//! Each atom is an unknown. What its definition says about it is added only in the direction that could
//! matter, and a definition by cases makes the search branch. Running out of steps means "not proved".

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::{Algebra, Assumption, Atom, AtomKind, FunctionId, Guard, GuardKind, Num};

const MOST_STEPS: u32 = 120;
const MOST_ROWS: usize = 80;
/// For all the proofs about one export. Past it, recurrences are left untidy and bounds may be looser.
const MOST_STEPS_IN_ALL: u32 = 40_000;

#[derive(Default)]
pub struct Prover {
    /// Whether a claim is refuted, by the claim and the facts that bear on it.
    answers: RefCell<FxHashMap<(Guard, Vec<Guard>), bool>>,
    steps_taken: Cell<u32>,
}

impl Prover {
    pub fn renew_budget(&self) {
        self.steps_taken.set(0);
    }
}

impl Algebra {
    pub fn proves(&self, facts: &[Guard], goal: Guard) -> bool {
        goal == Guard::TRUE || facts.contains(&goal) || self.refutes(facts, self.not(goal))
    }

    pub fn is_at_most(&self, facts: &[Guard], small: Num, large: Num) -> bool {
        if small == Num::INFINITE || large == Num::INFINITE {
            return large == Num::INFINITE;
        }
        self.proves(facts, self.at_least(large, small))
    }

    pub fn refutes(&self, facts: &[Guard], claim: Guard) -> bool {
        if claim == Guard::FALSE || claim == Guard::TRUE {
            return claim == Guard::FALSE;
        }
        let related = self.related(facts, claim);
        if let GuardKind::NonNegative(num) = *self.guard_kind(claim)
            && related.is_empty()
            && self.atoms(num).iter().all(|atom| matches!(*self.kind(*atom), AtomKind::Var(_)))
        {
            return false;
        }
        let (key, Prover { answers, steps_taken }) = ((claim, related), &self.prover);
        if let Some(answer) = answers.borrow().get(&key) {
            return *answer;
        }
        if steps_taken.get() > MOST_STEPS_IN_ALL {
            return false;
        }
        let (mut branch, mut steps) = (Branch::default(), MOST_STEPS);
        [claim].iter().chain(&key.1).for_each(|guard| branch.add(self, &Formula::Guard(*guard)));
        let answer = branch.refute(self, &mut steps);
        steps_taken.set(steps_taken.get() + MOST_STEPS - steps);
        answers.borrow_mut().insert(key, answer);
        answer
    }

    /// Lets proofs use these upper bounds on a function, and no others.
    pub fn set_lemmas(&self, id: FunctionId, lemmas: Vec<Num>) {
        if std::mem::replace(&mut self.function_mut(id).lemmas, lemmas.clone()) != lemmas {
            self.prover.answers.borrow_mut().clear();
        }
    }

    /// The facts that share a variable with the claim, directly or through each other, newest first.
    fn related(&self, facts: &[Guard], claim: Guard) -> Vec<Guard> {
        let mut vars = self.guard_summary(claim).vars.clone();
        let mut rest: Vec<Guard> =
            facts.iter().rev().take(MOST_ROWS).flat_map(|f| self.conjuncts(*f)).collect();
        let mut related = vec![];
        let touches =
            |fact: &Guard, vars: &[_]| self.guard_summary(*fact).vars.iter().any(|var| vars.contains(var));
        while let Some(index) = rest.iter().position(|fact| touches(fact, &vars)) {
            let fact = rest.remove(index);
            vars.extend(&self.guard_summary(fact).vars);
            related.push(fact);
        }
        related
    }

    /// What keeps an atom small.
    fn upper_bounds(&self, atom: Atom) -> Formula {
        let this = self.of_atom(atom);
        let at_most = |bound: Num| self.row(self.clip(bound), this);
        match &*self.kind(atom) {
            AtomKind::Var(_) | AtomKind::Product(..) => Formula::All(vec![]),
            AtomKind::Max(operands) => {
                let zero =
                    (!operands.iter().any(|num| self.is_evidently_natural(*num))).then_some(&Num::ZERO);
                Formula::Any(operands.iter().chain(zero).map(|operand| self.row(*operand, this)).collect())
            }
            AtomKind::Min(operands) => {
                Formula::All(operands.iter().map(|operand| at_most(*operand)).collect())
            }
            &AtomKind::If(guard, then, otherwise) => self.by_cases(guard, at_most(then), at_most(otherwise)),
            &AtomKind::Quotient(dividend, divisor) => {
                let times = |factor: i128| self.row(self.clip(dividend), self.scale(this, factor));
                match self.as_constant(divisor) {
                    Some(divisor) => times(divisor),
                    None => self.by_cases(self.at_least(divisor, self.constant(2)), times(2), times(1)),
                }
            }
            &AtomKind::Remainder(dividend, divisor) => Formula::All(vec![
                at_most(self.offset(divisor, -1)),
                self.row(self.left_over(dividend, divisor).unwrap_or(self.clip(dividend)), this),
            ]),
            AtomKind::Call(id, arguments, _) => {
                let lemmas = self.function(*id).lemmas.clone();
                Formula::All(
                    lemmas.iter().map(|lemma| at_most(self.instantiate(*id, *lemma, arguments))).collect(),
                )
            }
            &AtomKind::Split { left, right, total, body } => {
                let (split, body) = self.any_split(left, right, total, body);
                Formula::All(vec![Formula::Guard(split), at_most(body)])
            }
            &AtomKind::Range { index, low, high, body } => {
                let k = self.fresh_var(true);
                let within =
                    Formula::Guard(self.fact(Assumption::Range { index: k, low, high: self.clip(high) }));
                let reached =
                    Formula::All(vec![within, at_most(self.substitute(body, &[(index, self.var(k))]))]);
                Formula::Any(vec![reached, at_most(Num::ZERO)])
            }
        }
    }

    /// What keeps an atom large.
    fn lower_bounds(&self, atom: Atom) -> Formula {
        let this = self.of_atom(atom);
        let at_least = |bound: &Num| self.row(this, *bound);
        match &*self.kind(atom) {
            AtomKind::Max(operands) => Formula::All(operands.iter().map(at_least).collect()),
            AtomKind::Min(operands) => Formula::Any(operands.iter().map(at_least).collect()),
            AtomKind::If(guard, then, otherwise) => {
                self.by_cases(*guard, at_least(then), at_least(otherwise))
            }
            AtomKind::Product(a, b) => Formula::All(
                [(a, b), (b, a)]
                    .map(|(a, b)| Formula::Any(vec![self.row(Num::ZERO, *b), at_least(a)]))
                    .into(),
            ),
            AtomKind::Quotient(dividend, divisor) => match self.as_constant(*divisor) {
                Some(divisor) => self.row(self.combine(divisor - 1, [(this, divisor)]), *dividend),
                None => Formula::All(vec![]),
            },
            AtomKind::Remainder(dividend, divisor) => {
                at_least(&self.left_over(*dividend, *divisor).unwrap_or(Num::ZERO))
            }
            AtomKind::Var(_) | AtomKind::Call(..) | AtomKind::Split { .. } | AtomKind::Range { .. } => {
                Formula::All(vec![])
            }
        }
    }

    /// A remainder by a constant, in terms of the quotient.
    fn left_over(&self, dividend: Num, divisor: Num) -> Option<Num> {
        let factor = self.as_constant(divisor)?;
        Some(self.combine(0, [(self.clip(dividend), 1), (self.quotient(dividend, divisor), -factor)]))
    }

    fn by_cases(&self, guard: Guard, then: Formula, otherwise: Formula) -> Formula {
        let case = |guard, formula| Formula::All(vec![Formula::Guard(guard), formula]);
        Formula::Any(vec![case(guard, then), case(self.not(guard), otherwise)])
    }

    /// The unknowns are finite, so a comparison with infinity says nothing.
    fn row(&self, large: Num, small: Num) -> Formula {
        Formula::Row(if small == Num::INFINITE { Num::ZERO } else { self.subtract(large, small) })
    }
}

#[derive(Clone)]
enum Formula {
    /// This number is not negative.
    Row(Num),
    Guard(Guard),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

#[derive(Clone, Default)]
struct Branch {
    rows: Vec<Vec<i64>>,
    columns: Vec<Atom>,
    /// The atoms whose upper (`true`) or lower bounds are in.
    defined: Vec<(Atom, bool)>,
    cases: std::collections::VecDeque<Vec<Formula>>,
}

impl Branch {
    fn add(&mut self, algebra: &Algebra, formula: &Formula) {
        match formula {
            Formula::Row(num) => self.add_row(algebra, *num),
            Formula::All(parts) => parts.iter().for_each(|part| self.add(algebra, part)),
            Formula::Any(cases) => self.cases.push_back(cases.clone()),
            Formula::Guard(guard) => match &*algebra.guard_kind(*guard) {
                GuardKind::NonNegative(num) => self.add_row(algebra, *num),
                GuardKind::All(parts) => {
                    parts.iter().for_each(|part| self.add(algebra, &Formula::Guard(*part)))
                }
                GuardKind::Any(parts) => {
                    self.cases.push_back(parts.iter().map(|part| Formula::Guard(*part)).collect())
                }
            },
        }
    }

    /// A row that is left out only weakens the proof.
    fn add_row(&mut self, algebra: &Algebra, num: Num) {
        let is_useful = !algebra.is_evidently_natural(num) && self.rows.len() < MOST_ROWS;
        let Some(linear) = algebra.linear(num).filter(|_| is_useful) else { return };
        let mut row = vec![linear.constant];
        for &(atom, factor) in &linear.terms {
            let column = 1 + self.column(atom);
            row.resize(row.len().max(column + 1), 0);
            row[column] = factor;
        }
        self.rows
            .extend(row.into_iter().map(|entry| i64::try_from(entry).ok()).collect::<Option<Vec<i64>>>());
        for (atom, factor) in linear.terms {
            if !self.defined.contains(&(atom, factor > 0)) {
                self.defined.push((atom, factor > 0));
                self.add(
                    algebra,
                    &if factor > 0 { algebra.upper_bounds(atom) } else { algebra.lower_bounds(atom) },
                );
            }
        }
    }

    fn column(&mut self, atom: Atom) -> usize {
        self.columns.iter().position(|known| *known == atom).unwrap_or_else(|| {
            self.columns.push(atom);
            let mut is_natural = vec![0; self.columns.len() + 1];
            is_natural[self.columns.len()] = 1;
            self.rows.push(is_natural);
            self.columns.len() - 1
        })
    }

    fn refute(mut self, algebra: &Algebra, steps: &mut u32) -> bool {
        if *steps == 0 {
            return false;
        }
        *steps -= 1;
        !toll_linear::is_feasible(&self.rows)
            || self.cases.pop_front().is_some_and(|cases| {
                cases.iter().all(|case| {
                    let mut branch = self.clone();
                    branch.add(algebra, case);
                    branch.refute(algebra, steps)
                })
            })
    }
}
