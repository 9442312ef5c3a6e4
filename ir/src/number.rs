//! ℕ∞: the exact natural numbers with infinity, in which costs and sizes live.

use std::fmt;
use std::ops::{Add, Mul};

use dashu::integer::UBig;

/// The derived order is the numeric one, because `Big` holds only values above `u64::MAX`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Number {
    Small(u64),
    Big(UBig),
    Infinite,
}

impl Number {
    pub const ZERO: Number = Number::Small(0);

    pub fn to_u64(&self) -> Option<u64> {
        if let Number::Small(n) = self { Some(*n) } else { None }
    }

    /// `None` for infinity.
    pub fn to_big(&self) -> Option<UBig> {
        match self {
            Number::Small(n) => Some(UBig::from(*n)),
            Number::Big(n) => Some(n.clone()),
            Number::Infinite => None,
        }
    }

    /// Subtraction that stops at 0. `inf - inf` is `inf`, the only answer that is safe in an upper bound.
    pub fn monus(&self, other: &Number) -> Number {
        match (self, other) {
            (Number::Small(a), Number::Small(b)) => Number::Small(a.saturating_sub(*b)),
            (Number::Infinite, _) => Number::Infinite,
            _ if self <= other => Number::ZERO,
            _ => self.combine(other, |a, b| a - b),
        }
    }

    fn combine(&self, other: &Number, finite: impl FnOnce(UBig, UBig) -> UBig) -> Number {
        self.to_big().zip(other.to_big()).map_or(Number::Infinite, |(a, b)| finite(a, b).into())
    }
}

impl From<u64> for Number {
    fn from(n: u64) -> Number {
        Number::Small(n)
    }
}

impl From<UBig> for Number {
    fn from(n: UBig) -> Number {
        u64::try_from(&n).map_or(Number::Big(n), Number::Small)
    }
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: &Number) -> Number {
        match self.to_u64().zip(other.to_u64()).and_then(|(a, b)| a.checked_add(b)) {
            Some(sum) => Number::Small(sum),
            None => self.combine(other, |a, b| a + b),
        }
    }
}

/// `0 * inf` is 0: doing something no times is free.
impl Mul for &Number {
    type Output = Number;

    fn mul(self, other: &Number) -> Number {
        match self.to_u64().zip(other.to_u64()).and_then(|(a, b)| a.checked_mul(b)) {
            Some(product) => Number::Small(product),
            None if *self == Number::ZERO || *other == Number::ZERO => Number::ZERO,
            None => self.combine(other, |a, b| a * b),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Small(n) => n.fmt(f),
            Number::Big(n) => n.fmt(f),
            Number::Infinite => f.pad("inf"),
        }
    }
}
