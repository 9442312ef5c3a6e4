//! The sets of types over which operators and word literals range.

use super::{Ty, TyconId};

/// Each holds those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Overloading {
    Word,
    Integral,
    Number,
    Ordered,
}

impl Overloading {
    pub fn contains(self, tycon: TyconId) -> bool {
        self >= match tycon {
            TyconId::WORD | TyconId::WORD8 | TyconId::WORD32 => Overloading::Word,
            TyconId::INT => Overloading::Integral,
            TyconId::REAL => Overloading::Number,
            TyconId::CHAR | TyconId::STRING => Overloading::Ordered,
            _ => return false,
        }
    }

    /// What it is if nothing decides.
    pub fn default_type(self) -> Ty {
        if self == Overloading::Word { TyconId::WORD.ty() } else { Ty::INT }
    }
}

impl TyconId {
    /// The largest value of a word type that is narrower than `word`.
    pub fn mask(self) -> Option<u64> {
        match self {
            TyconId::WORD8 => Some(u8::MAX.into()),
            TyconId::WORD32 => Some(u32::MAX.into()),
            _ => None,
        }
    }
}
