//! What each operator means on ℕ∞. Every engine takes its answers from here.

use dashu::base::{BitTest, SquareRoot};
use dashu::integer::UBig;

use super::{Binary, Comparison, Expr, Reduction, Unary};
use crate::{Context, Number};

/// The most decimal digits that a number may have.
pub const MAX_DIGITS: usize = 1_000_000;

const MAX_BITS: usize = MAX_DIGITS / 1000 * 3322;

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    DivisionByZero,
    /// The result has more than [`MAX_DIGITS`] digits.
    TooManyDigits,
}

impl Unary {
    pub fn apply(self, operand: &Number) -> Number {
        let Some(n) = operand.to_big() else { return Number::Infinite };
        match self {
            _ if n.is_zero() => Number::ZERO,
            Unary::FloorLog2 => Number::Small(n.bit_len() as u64 - 1),
            Unary::CeilLog2 => Number::Small((n - UBig::ONE).bit_len() as u64),
            Unary::FloorSqrt => n.sqrt().into(),
            Unary::CeilSqrt => ((n - UBig::ONE).sqrt() + UBig::ONE).into(),
        }
    }
}

impl Binary {
    pub fn apply(self, left: &Number, right: &Number) -> Result<Number, Fault> {
        let result = match self {
            Binary::Add => left + right,
            Binary::Subtract => left.monus(right),
            Binary::Multiply => left * right,
            Binary::FloorDivide | Binary::CeilDivide | Binary::Modulo => self.divide(left, right)?,
            Binary::Power => power(left, right)?,
            Binary::Max => left.max(right).clone(),
            Binary::Min => left.min(right).clone(),
        };
        match &result {
            Number::Big(n) if n.bit_len() > MAX_BITS => Err(Fault::TooManyDigits),
            _ => Ok(result),
        }
    }

    fn divide(self, left: &Number, right: &Number) -> Result<Number, Fault> {
        let one = Number::Small(1);
        Ok(match (self, left, right) {
            (_, _, Number::Small(0)) => return Err(Fault::DivisionByZero),
            (Binary::FloorDivide, Number::Small(a), Number::Small(b)) => Number::Small(a / b),
            (Binary::CeilDivide, Number::Small(a), Number::Small(b)) => Number::Small(a.div_ceil(*b)),
            (Binary::Modulo, Number::Small(a), Number::Small(b)) => Number::Small(a % b),
            _ => match (self, left.to_big(), right.to_big()) {
                (Binary::Modulo, None, _) => right.monus(&one),
                (_, None, _) => Number::Infinite,
                (Binary::Modulo, _, None) => left.clone(),
                (Binary::CeilDivide, _, None) => left.clone().min(one),
                (_, _, None) => Number::ZERO,
                (Binary::Modulo, Some(a), Some(b)) => (a % b).into(),
                (Binary::CeilDivide, Some(a), Some(b)) => ((a + &b - UBig::ONE) / b).into(),
                (_, Some(a), Some(b)) => (a / b).into(),
            },
        })
    }
}

impl Comparison {
    pub fn holds<T: Ord + ?Sized>(self, left: &T, right: &T) -> bool {
        let order = left.cmp(right);
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterEqual => order.is_ge(),
        }
    }

    /// The comparison that holds when this one does not.
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterEqual,
            Comparison::LessEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessEqual,
            Comparison::GreaterEqual => Comparison::Less,
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn flipped(self) -> Comparison {
        match self {
            Comparison::Equal | Comparison::NotEqual => self,
            Comparison::Less => Comparison::Greater,
            Comparison::LessEqual => Comparison::GreaterEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterEqual => Comparison::LessEqual,
        }
    }
}

impl Reduction {
    /// Its value over an empty range.
    pub fn identity(self) -> Number {
        if self == Reduction::Min { Number::Infinite } else { Number::ZERO }
    }

    pub fn operator(self) -> Binary {
        match self {
            Reduction::Max => Binary::Max,
            Reduction::Min => Binary::Min,
            Reduction::Sum => Binary::Add,
        }
    }
}

impl<'a> Expr<'a> {
    pub fn number(cx: &'a Context, value: &Number) -> Expr<'a> {
        match value {
            Number::Small(n) => Expr::Natural(*n),
            Number::Big(n) => Expr::Big(cx.str(&n.to_string())),
            Number::Infinite => Expr::Infinity,
        }
    }

    /// The value of a literal.
    pub fn as_number(&self) -> Option<Number> {
        match self {
            Expr::Natural(n) => Some(Number::Small(*n)),
            Expr::Big(digits) => digits.parse::<UBig>().ok().map(Number::from),
            Expr::Infinity => Some(Number::Infinite),
            _ => None,
        }
    }
}

/// `0 ^ 0` and `inf ^ 0` are 1.
fn power(base: &Number, exponent: &Number) -> Result<Number, Fault> {
    match (base, exponent) {
        (_, Number::Small(0)) => return Ok(Number::Small(1)),
        (Number::Small(0 | 1), _) => return Ok(base.clone()),
        _ => {}
    }
    let (Some(base), Some(exponent)) = (base.to_big(), exponent.to_big()) else {
        return Ok(Number::Infinite);
    };
    let exponent = usize::try_from(&exponent).map_err(|_| Fault::TooManyDigits)?;
    if (base.bit_len() - 1).saturating_mul(exponent) > MAX_BITS {
        return Err(Fault::TooManyDigits);
    }
    Ok(base.pow(exponent).into())
}
