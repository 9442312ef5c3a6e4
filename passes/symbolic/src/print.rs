//! Formulas and conditions as text, in ordinary real arithmetic: `3*n^2/2 + ceil(n/2) - 1`.

use std::cmp::Reverse;

use dashu::base::{Abs, UnsignedAbs};
use dashu::integer::UBig;

use crate::term::{Atom, Guard, Instance, Monomial, Rational, Term, Var};

/// What to call variables and functions.
pub struct Names<'n> {
    pub variables: &'n [String],
    pub function: &'n dyn Fn(Instance) -> String,
    /// Every variable is at least this, which may spare a logarithm its guard against 0.
    pub least: u64,
}

impl Names<'_> {
    pub fn variable(&self, index: usize) -> String {
        let var = Var(index);
        let index = match (var.position(), var.level()) {
            (Some(position), _) => position,
            (None, Some(_)) => self.variables.len() + var.number(),
            (None, None) => return format!("x{}", var.number()),
        };
        self.variables.get(index).cloned().unwrap_or_else(|| {
            let free =
                ["i", "j", "k", "l"].into_iter().filter(|name| !self.variables.iter().any(|v| v == name));
            let position = index - self.variables.len();
            free.clone().nth(position).map_or_else(|| format!("i{position}"), str::to_owned)
        })
    }

    pub fn formula(&self, term: &Term) -> String {
        if term.is_infinite() {
            return "inf".to_owned();
        }
        let term = term.with_ceilings();
        let mut text = String::new();
        for term in term.in_reading_order() {
            text += match (text.is_empty(), term.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &self.term(term);
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    pub fn guard(&self, guard: &Guard) -> String {
        let joined =
            |parts: &[Guard], word| parts.iter().map(|part| self.guard(part)).collect::<Vec<_>>().join(word);
        match guard {
            Guard::True => "true".to_owned(),
            Guard::False => "false".to_owned(),
            Guard::Natural(term) => self.region(std::slice::from_ref(term)),
            Guard::All(parts) => joined(parts, " and "),
            Guard::Any(parts) => format!("({})", joined(parts, " or ")),
        }
    }

    /// Such as `n >= 2 and m = 0`.
    pub fn region(&self, guard: &[Term]) -> String {
        let mut parts = vec![];
        for (position, condition) in guard.iter().enumerate() {
            let opposite = -condition;
            if guard[..position].contains(&opposite) {
                continue;
            }
            let (left, right) = condition.sides();
            let is_equation = guard.contains(&opposite) || left.is_zero();
            let (left, right, relation) = match left.as_constant() {
                Some(_) => (right, left, "<="),
                None => (left, right, ">="),
            };
            let relation = if is_equation { "=" } else { relation };
            parts.push(format!("{} {relation} {}", self.formula(&left), self.formula(&right)));
        }
        parts.join(" and ")
    }

    fn term(&self, term: &Monomial) -> String {
        let (numerator, denominator) = term.coefficient.value().abs().into_parts();
        let mut factors = vec![];
        for run in term.factors.chunk_by(|a, b| a == b) {
            factors.push(match (&run[0], run.len()) {
                (atom, 1) => self.atom(atom),
                (Atom::Power(base, exponent), times) => {
                    format!("{}^{}", UBig::from(*base).pow(times), self.operand(exponent))
                }
                (atom, times) => format!("{}^{times}", self.atom(atom)),
            });
        }
        if factors.is_empty() || !numerator.is_one() {
            factors.insert(0, numerator.to_string());
        }
        if denominator.is_one() { factors.join("*") } else { format!("{}/{denominator}", factors.join("*")) }
    }

    fn atom(&self, atom: &Atom) -> String {
        let list =
            |terms: &[Term]| terms.iter().map(|term| self.formula(term)).collect::<Vec<_>>().join(", ");
        match atom {
            Atom::Variable(index) => self.variable(*index),
            Atom::Ratio(a, b) => format!("floor({}/{})", self.operand(a), self.operand(b)),
            Atom::Remainder(a, b) => format!("({} mod {})", self.operand(a), self.operand(b)),
            Atom::Max(operands) if operands.len() == 1 => format!("max(0, {})", list(operands)),
            Atom::Max(operands) => format!("max({})", list(operands)),
            Atom::Min(operands) => format!("min({})", list(operands)),
            Atom::If(guard, yes, no) => {
                format!("(if {} then {} else {})", self.guard(guard), self.formula(yes), self.formula(no))
            }
            Atom::Split { left, right, total, body } => {
                let [left, right] = [left, right].map(|var| self.variable(var.0));
                format!("max({left} + {right} = {}: {})", self.formula(total), self.formula(body))
            }
            Atom::Range { index, low, high, body } => {
                let [low, high, body] = [low, high, body].map(|term| self.formula(term));
                format!("max({low} <= {} <= {high}: {body})", self.variable(index.0))
            }
            Atom::Quotient(dividend, divisor) => match dividend.as_ceiling(divisor) {
                Some(dividend) => format!("ceil({}/{divisor})", self.operand(&dividend)),
                None => format!("floor({}/{divisor})", self.operand(dividend)),
            },
            Atom::Bits(operand) if operand.is_natural_from(self.least) => {
                format!("ceil(log2({}))", self.formula(&operand.plus(1)))
            }
            Atom::Bits(operand) => format!("ceil(log2(max(1, {})))", self.formula(&operand.plus(1))),
            Atom::Sqrt(operand) => format!("floor(sqrt({}))", self.formula(operand)),
            Atom::Power(base, exponent) => format!("{base}^{}", self.operand(exponent)),
            Atom::Call(callee, arguments, _) => {
                let text = |(k, a)| if callee.is_infinite(k) { "inf".to_owned() } else { self.formula(a) };
                let arguments: Vec<String> = arguments.iter().enumerate().map(text).collect();
                format!("{}({})", (self.function)(*callee), arguments.join(", "))
            }
            Atom::Count(index, _) => format!("(the sum over {} of 1)", self.variable(*index)),
        }
    }

    fn operand(&self, term: &Term) -> String {
        match term.with_ceilings().monomials() {
            [Monomial { factors, coefficient }]
                if coefficient.is_one() && factors.len() == 1 && !matches!(factors[0], Atom::Power(..)) =>
            {
                self.formula(term)
            }
            _ => format!("({})", self.formula(term)),
        }
    }
}

impl Term {
    /// Calls first, then what grows fastest; but it starts with a positive term if it has one.
    pub fn in_reading_order(&self) -> Vec<&Monomial> {
        let weight = |atom: &Atom| match atom {
            Atom::Call(..) => 1 << 24,
            Atom::Power(_, exponent) if exponent.contains(|inner| matches!(inner, Atom::Bits(_))) => 64,
            Atom::Power(base, _) => (1 << 16) + base.min(&1000),
            Atom::Bits(_) => 1,
            Atom::Sqrt(_) => 32,
            _ => 64,
        };
        let mut terms: Vec<&Monomial> = self.monomials().iter().collect();
        terms.sort_by_key(|term| Reverse(term.factors.iter().map(weight).sum::<u64>()));
        let first = terms.iter().position(|term| !term.is_negative()).map_or(0, |position| position + 1);
        terms[..first].rotate_right(first.min(1));
        terms
    }

    /// For reading only: `n - floor(n/2)` as `ceil(n/2)`, which is not a normal form.
    pub fn with_ceilings(&self) -> Term {
        self.monomials().iter().fold(self.clone(), |term, monomial| match monomial.atom() {
            Some(Atom::Quotient(dividend, divisor))
                if monomial.is_negative() && *divisor == UBig::from(2u8) =>
            {
                let ceiling = Term::from(Atom::Quotient(dividend.plus(1), divisor.clone()));
                let zero = &(dividend - &ceiling) - &monomial.unit();
                let rewritten = &term + &zero.scale(&monomial.coefficient.value());
                let negatives =
                    |term: &Term| term.monomials().iter().filter(|part| part.is_negative()).count();
                if negatives(&rewritten) < negatives(&term) { rewritten } else { term }
            }
            _ => term,
        })
    }

    /// The `x` for which `floor(self / divisor)` is `ceil(x / divisor)`, if it has no constant.
    pub fn as_ceiling(&self, divisor: &UBig) -> Option<Term> {
        let offset = self.offset();
        (offset.numerator().unsigned_abs() + UBig::ONE == *divisor && offset > Rational::ZERO)
            .then(|| self.filter(|term| !term.factors.is_empty()))
    }
}
