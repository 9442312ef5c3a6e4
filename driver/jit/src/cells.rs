//! A sequence of numbers at one machine word each.
//!
//! A word below 2^63 is the number itself, which is all that compiled code computes with. Any other word
//! stands for infinity, for no value, or for a larger number that is kept to the side.

use toll_ir::Number;

/// The least word that is not a number as it stands.
pub const SPECIAL: u64 = 1 << 63;
pub const INFINITE: u64 = u64::MAX;

#[derive(Clone, Default)]
pub struct Cells {
    pub words: Vec<u64>,
    wide: Vec<Number>,
}

impl Cells {
    pub fn get(&self, index: usize) -> Number {
        match self.words[index] {
            word @ ..SPECIAL => Number::Small(word),
            INFINITE => Number::Infinite,
            word => self.wide[(word - SPECIAL) as usize].clone(),
        }
    }

    pub fn push(&mut self, number: Number) {
        let word = match number {
            Number::Small(word @ ..SPECIAL) => word,
            Number::Infinite => INFINITE,
            _ => {
                self.wide.push(number);
                SPECIAL + self.wide.len() as u64 - 1
            }
        };
        self.words.push(word);
    }
}
