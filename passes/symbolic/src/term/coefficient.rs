//! The rational number before a product of atoms. Nearly all are small integers, which are kept as machine words.

use std::cmp::Ordering;
use std::rc::Rc;

use dashu::base::Sign;

use super::Rational;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coefficient(Form);

/// Each number has just one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Word(i64),
    Other(Rc<Rational>),
}

impl Coefficient {
    pub const ONE: Coefficient = Coefficient(Form::Word(1));
    pub const NEG_ONE: Coefficient = Coefficient(Form::Word(-1));

    pub fn value(&self) -> Rational {
        match &self.0 {
            Form::Word(word) => (*word).into(),
            Form::Other(value) => Rational::clone(value),
        }
    }

    /// `None` for a fraction, and for an integer that is too large.
    pub fn as_word(&self) -> Option<i64> {
        if let Form::Word(word) = self.0 { Some(word) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.as_word() == Some(0)
    }

    pub fn is_one(&self) -> bool {
        self.as_word() == Some(1)
    }

    pub fn is_int(&self) -> bool {
        !matches!(&self.0, Form::Other(value) if !value.is_int())
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Word(word) => *word < 0,
            Form::Other(value) => value.sign() == Sign::Negative,
        }
    }

    pub(super) fn plus(&self, other: &Coefficient) -> Coefficient {
        self.with_words(other, i64::checked_add).unwrap_or_else(|| (self.value() + other.value()).into())
    }

    pub(super) fn times(&self, other: &Coefficient) -> Coefficient {
        self.with_words(other, i64::checked_mul).unwrap_or_else(|| (self.value() * other.value()).into())
    }

    fn with_words(
        &self,
        other: &Coefficient,
        operate: impl Fn(i64, i64) -> Option<i64>,
    ) -> Option<Coefficient> {
        Some(Coefficient(Form::Word(operate(self.as_word()?, other.as_word()?)?)))
    }
}

impl From<Rational> for Coefficient {
    fn from(value: Rational) -> Coefficient {
        let word = value.is_int().then(|| value.numerator().try_into().ok()).flatten();
        Coefficient(word.map_or_else(|| Form::Other(value.into()), Form::Word))
    }
}

impl Ord for Coefficient {
    fn cmp(&self, other: &Coefficient) -> Ordering {
        let words = self.as_word().zip(other.as_word());
        words.map_or_else(|| self.value().cmp(&other.value()), |(a, b)| a.cmp(&b))
    }
}

impl PartialOrd for Coefficient {
    fn partial_cmp(&self, other: &Coefficient) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_other_numbers_agree_with_rationals() {
        let whole = [0, 1, -1, 7, i64::MAX, i64::MIN, i64::MAX / 2 + 1].map(Rational::from);
        let numbers: Vec<Rational> =
            whole.iter().flat_map(|n| [n.clone(), n / Rational::from(2), n * Rational::from(2)]).collect();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let [x, y] = [a, b].map(|number| Coefficient::from(number.clone()));
            assert_eq!((x.plus(&y), x.times(&y)), ((a + b).into(), (a * b).into()));
            assert_eq!((x.cmp(&y), x == y, x.value()), (a.cmp(b), a == b, a.clone()));
            assert_eq!((x.is_int(), x.is_negative()), (a.is_int(), *a < Rational::ZERO));
        }
    }
}
