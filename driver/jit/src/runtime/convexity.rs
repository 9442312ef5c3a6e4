//! A sequence that is checked, term by term as it grows, for being convex and concave.

use std::cmp::Ordering;

use toll_ir::Number;

use crate::cells::Cells;
use crate::tuning::SEQUENCE_ENDS;

#[derive(Default)]
pub struct Sequence {
    /// The terms, less `forgotten` of them after the first [`SEQUENCE_ENDS`].
    pub cells: Cells,
    pub forgotten: usize,
    /// The least indices from which the terms are convex, and concave.
    pub convex_from: usize,
    pub concave_from: usize,
    pub largest: Option<Number>,
}

impl Sequence {
    pub fn len(&self) -> usize {
        self.cells.words.len() + self.forgotten
    }

    /// The term must not be a forgotten one.
    pub fn get(&self, index: usize) -> Number {
        self.cells.get(if index < SEQUENCE_ENDS { index } else { index - self.forgotten })
    }

    pub fn push(&mut self, term: Number) {
        let index = self.len();
        if term == Number::Infinite {
            (self.convex_from, self.concave_from) = (index + 1, index + 1);
        } else if index >= 2 {
            let middle = self.get(index - 1);
            match (&self.get(index - 2) + &term).cmp(&(&middle + &middle)) {
                Ordering::Less => self.convex_from = self.convex_from.max(index - 1),
                Ordering::Greater => self.concave_from = self.concave_from.max(index - 1),
                Ordering::Equal => {}
            }
        }
        if self.largest.as_ref().is_none_or(|largest| *largest < term) {
            self.largest = Some(term.clone());
        }
        self.cells.push(term);
    }

    /// Keeps [`SEQUENCE_ENDS`] terms at each end.
    pub fn forget_middle(&mut self) {
        let middle = SEQUENCE_ENDS..self.cells.words.len() - SEQUENCE_ENDS;
        self.forgotten += middle.len();
        self.cells.remove(middle);
    }
}
