//! Shows that some guards cannot all hold, in linear integer arithmetic.
//!
//! To prove `n/2 < n` from `n >= 1`, refute `n >= 1` and `n/2 - n >= 0`. The atom `n/2` becomes an unknown `q`.
//! It has a positive coefficient, so only what keeps it small can matter: `n - 2*q >= 0`. Those three rows have
//! no solution. A definition by cases, such as that `max(a, b)` is at most `a` or at most `b`, makes the search
//! branch, and every branch must be refuted.
//!
//! Every row is true of the real values, so leaving one out, or running out of steps, only loses a proof.

use toll_ir::recurrence::FunctionId;

use super::elimination::is_feasible;
use crate::budget::Budget;
use crate::term::{Atom, Factors, Guard, Term, Var};

/// Elimination takes time cubic in these.
const MOST_COLUMNS: usize = 80;
const MOST_ROWS: usize = 160;
const CELLS_PER_STEP: usize = 150;

/// Like a guard, but left as it is written: simplifying would undo the definitions that it states.
#[derive(Clone)]
pub enum Statement {
    /// The term is at least 0.
    Row(Term),
    Guard(Guard),
    All(Vec<Statement>),
    Any(Vec<Statement>),
}

/// What only the owner of a call or a binder can say of it.
pub trait Definitions {
    /// What keeps the atom small. `this` is the atom as a term.
    fn upper_bounds(&self, atom: &Atom, this: &Term) -> Statement;

    /// The upper bounds on a function that those use, after its parameters.
    fn lemmas(&self, function: FunctionId) -> (Vec<Var>, Vec<Term>);
}

/// Without definitions, calls are just natural numbers, and no case is split.
pub fn refutes(
    statements: impl IntoIterator<Item = Statement>,
    definitions: Option<&dyn Definitions>,
    budget: &Budget,
) -> bool {
    let mut branch = Branch { definitions, rows: vec![], columns: vec![], defined: vec![], cases: vec![] };
    statements.into_iter().for_each(|statement| branch.add(&statement));
    branch.refute(0, budget)
}

impl Statement {
    pub const NOTHING: Statement = Statement::All(vec![]);

    /// The unknowns are finite, so a comparison with infinity says nothing.
    pub fn at_least(large: &Term, small: &Term) -> Statement {
        if small.is_infinite() { Statement::NOTHING } else { Statement::Row(large - small) }
    }

    fn by_cases(guard: &Guard, then: Statement, otherwise: Statement) -> Statement {
        let case = |guard, statement| Statement::All(vec![Statement::Guard(guard), statement]);
        Statement::Any(vec![case(guard.clone(), then), case(guard.not(), otherwise)])
    }
}

struct Branch<'d> {
    definitions: Option<&'d dyn Definitions>,
    rows: Vec<Vec<i64>>,
    columns: Vec<Factors>,
    /// The columns whose upper (`true`) or lower bounds are in.
    defined: Vec<(usize, bool)>,
    cases: Vec<Vec<Statement>>,
}

impl Branch<'_> {
    /// The cases before `next` have been split already.
    fn refute(&mut self, next: usize, budget: &Budget) -> bool {
        if !budget.spend(4 + self.rows.len() / 4) {
            return false;
        }
        let (is_feasible, work) = is_feasible(&self.rows);
        budget.spend(work / CELLS_PER_STEP);
        !is_feasible
            || self.cases.get(next).cloned().is_some_and(|cases| {
                let lengths = (self.rows.len(), self.columns.len(), self.defined.len(), self.cases.len());
                cases.iter().all(|case| {
                    self.add(case);
                    let is_refuted = self.refute(next + 1, budget);
                    self.rows.truncate(lengths.0);
                    self.columns.truncate(lengths.1);
                    self.defined.truncate(lengths.2);
                    self.cases.truncate(lengths.3);
                    is_refuted
                })
            })
    }

    fn add(&mut self, statement: &Statement) {
        match statement {
            Statement::Row(term) => self.add_row(term),
            Statement::Guard(guard) => self.add_guard(guard),
            Statement::All(parts) => parts.iter().for_each(|part| self.add(part)),
            Statement::Any(cases) => self.cases.extend(self.definitions.map(|_| cases.clone())),
        }
    }

    fn add_guard(&mut self, guard: &Guard) {
        match guard {
            Guard::True => {}
            Guard::False => self.rows.push(vec![-1]),
            Guard::Natural(term) => self.add_row(term),
            Guard::All(parts) => parts.iter().for_each(|part| self.add_guard(part)),
            Guard::Any(parts) => self.cases.push(parts.iter().cloned().map(Statement::Guard).collect()),
        }
    }

    fn add_row(&mut self, term: &Term) {
        let is_full =
            self.rows.len() >= MOST_ROWS || self.columns.len() + term.varying().len() > MOST_COLUMNS;
        if is_full || term.is_plainly_natural() {
            return;
        }
        let (term, known) = (term.cleared(), self.defined.len());
        let mut row = Vec::with_capacity(self.columns.len() + term.monomials().len() + 1);
        for monomial in term.monomials() {
            let Some(coefficient) = monomial.coefficient.as_word() else {
                return self.defined.truncate(known);
            };
            let column = if monomial.factors.is_empty() { 0 } else { self.column(&monomial.factors) };
            row.resize(row.len().max(column + 1), 0);
            row[column] = coefficient;
            let is_variable = monomial.atom().is_some_and(|atom| atom.as_var().is_some());
            if column > 0 && !is_variable && !self.defined.contains(&(column, coefficient > 0)) {
                self.defined.push((column, coefficient > 0));
            }
        }
        self.rows.push(row);
        for position in known..self.defined.len() {
            let (column, is_upper) = self.defined[position];
            let factors = self.columns[column - 1].clone();
            let this = Term::from(factors.clone());
            self.add(&match &factors[..] {
                [atom] if is_upper => self.upper_bounds(atom, &this),
                [atom] => lower_bounds(atom, &this),
                _ => self.product_bounds(&factors, &this, is_upper),
            });
        }
    }

    fn column(&mut self, factors: &Factors) -> usize {
        1 + self.columns.iter().position(|known| known == factors).unwrap_or_else(|| {
            self.columns.push(factors.clone());
            let mut is_natural = vec![0; self.columns.len() + 1];
            is_natural[self.columns.len()] = 1;
            self.rows.push(is_natural);
            self.columns.len() - 1
        })
    }

    fn upper_bounds(&self, atom: &Atom, this: &Term) -> Statement {
        let at_most = |bound: &Term| Statement::at_least(&bound.clip(), this);
        match atom {
            Atom::Quotient(dividend, divisor) => {
                Statement::at_least(&dividend.clip(), &this.times(divisor.clone()))
            }
            Atom::Bits(operand) if is_whole(operand) => at_most(operand),
            Atom::Sqrt(operand) if is_whole(operand) => root_bounds(operand, this),
            Atom::Ratio(dividend, divisor) => {
                let halved = Statement::at_least(&dividend.clip(), &this.times(2));
                Statement::by_cases(&Guard::natural(&divisor.minus(2)), halved, at_most(dividend))
            }
            Atom::Remainder(dividend, divisor) => {
                let left = left_over(dividend, divisor).unwrap_or_else(|| dividend.clip());
                Statement::All(vec![at_most(&divisor.minus(1)), Statement::at_least(&left, this)])
            }
            Atom::Max(operands) => {
                let zero = (!operands.iter().any(Term::is_plainly_natural)).then_some(&Term::ZERO);
                Statement::Any(
                    operands.iter().chain(zero).map(|term| Statement::at_least(term, this)).collect(),
                )
            }
            Atom::Min(operands) => Statement::All(operands.iter().map(at_most).collect()),
            Atom::If(guard, then, otherwise) => Statement::by_cases(guard, at_most(then), at_most(otherwise)),
            _ => self.definitions.map_or(Statement::NOTHING, |known| known.upper_bounds(atom, this)),
        }
    }

    fn product_bounds(&self, factors: &Factors, this: &Term, is_upper: bool) -> Statement {
        let mut bounds = vec![];
        // (x - k)(x - k - 1) is never negative.
        if let [left, right] = &factors[..]
            && left == right
        {
            let root = Term::from(left.clone());
            bounds.extend((0..2).map(|k| Statement::Row(&root.minus(k) * &root.minus(k + 1))));
        }
        // Unless one factor is 0, the product is at least that of the others.
        for position in (0..factors.len()).filter(|_| !is_upper && self.definitions.is_some()) {
            let is_zero = Statement::Row(-&Term::from(factors[position].clone()));
            bounds.push(Statement::Any(vec![
                is_zero,
                Statement::Row(this - &factors.without(position).into()),
            ]));
        }
        Statement::All(bounds)
    }
}

/// What keeps an atom large.
fn lower_bounds(atom: &Atom, this: &Term) -> Statement {
    let at_least = |bound: &Term| Statement::at_least(this, bound);
    match atom {
        Atom::Quotient(dividend, divisor) => {
            Statement::at_least(&this.times(divisor.clone()).plus(divisor - 1u8), dividend)
        }
        Atom::Bits(operand) if is_whole(operand) => at_least(&Term::constant(operand.offset()).bits()),
        Atom::Sqrt(operand) if is_whole(operand) => root_bounds(operand, this),
        Atom::Power(..) => at_least(&Term::one()),
        Atom::Remainder(dividend, divisor) => at_least(&left_over(dividend, divisor).unwrap_or_default()),
        Atom::Max(operands) => Statement::All(operands.iter().map(at_least).collect()),
        Atom::Min(operands) => Statement::Any(operands.iter().map(at_least).collect()),
        Atom::If(guard, then, otherwise) => Statement::by_cases(guard, at_least(then), at_least(otherwise)),
        _ => Statement::NOTHING,
    }
}

/// Both sides, since each also bounds the square.
fn root_bounds(operand: &Term, root: &Term) -> Statement {
    let below = Statement::at_least(operand, &root.pow(2));
    Statement::All(vec![below, Statement::at_least(&root.plus(1).pow(2), &operand.plus(1))])
}

/// A remainder by a constant, in terms of the quotient.
fn left_over(dividend: &Term, divisor: &Term) -> Option<Term> {
    let factor = divisor.as_constant().filter(|_| !dividend.is_infinite())?;
    Some(&dividend.clip() - &dividend.divided_by(divisor).scale(&factor))
}

/// Whether its form shows it to be a natural number.
pub(super) fn is_whole(term: &Term) -> bool {
    term.is_plainly_natural() && term.is_integral()
}
