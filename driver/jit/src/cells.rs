//! A sequence of numbers at one machine word each.
//!
//! A word below 2^63 is the number itself, which is all that compiled code computes with. Any other word
//! stands for infinity, for no value, or for a larger number that is kept to the side.

use std::ops::Range;

use toll_ir::Number;

use crate::meter::heap_bytes;

/// The least word that is not a number as it stands.
pub const SPECIAL: u64 = 1 << 63;
/// A cell that a sweep could not fill.
pub const HOLE: u64 = u64::MAX - 1;
const INFINITE: u64 = u64::MAX;

#[derive(Clone, Default)]
pub struct Cells {
    pub words: Vec<u64>,
    wide: Vec<Number>,
    wide_bytes: usize,
}

/// The word that compiled code computes with, if there is one.
#[inline]
pub fn plain(number: &Number) -> Option<u64> {
    number.to_u64().filter(|&word| word < SPECIAL)
}

impl Cells {
    /// The cell must not be a hole.
    #[inline]
    pub fn get(&self, index: usize) -> Number {
        match self.words[index] {
            word @ ..SPECIAL => Number::Small(word),
            INFINITE => Number::Infinite,
            word => self.wide[(word - SPECIAL) as usize].clone(),
        }
    }

    #[inline]
    pub fn push(&mut self, number: Number) {
        let word = self.encode(number);
        self.words.push(word);
    }

    /// The word for `number`, which the caller puts into `words`.
    #[inline]
    pub fn encode(&mut self, number: Number) -> u64 {
        match number {
            Number::Small(word @ ..SPECIAL) => word,
            Number::Infinite => INFINITE,
            _ => {
                self.wide_bytes += size_of::<Number>() + heap_bytes(&number);
                self.wide.push(number);
                SPECIAL + self.wide.len() as u64 - 1
            }
        }
    }

    pub fn remove(&mut self, indices: Range<usize>) {
        self.words.drain(indices);
        if self.wide.is_empty() {
            return;
        }
        let mut wide = std::mem::take(&mut self.wide);
        self.wide_bytes = 0;
        for index in 0..self.words.len() {
            if let word @ SPECIAL..HOLE = self.words[index] {
                self.words[index] =
                    self.encode(std::mem::replace(&mut wide[(word - SPECIAL) as usize], Number::ZERO));
            }
        }
    }

    pub fn clear(&mut self) {
        self.remove(0..self.words.len());
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.wide_bytes
    }
}
