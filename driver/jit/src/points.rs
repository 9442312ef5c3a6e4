//! Numbers the distinct argument tuples of one function, in the order in which they come.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub struct Points<T> {
    arity: usize,
    arguments: Vec<T>,
    index: HashTable<usize>,
}

impl<T: Clone + Eq + Hash> Points<T> {
    pub fn new(arity: usize) -> Points<T> {
        Points { arity, arguments: vec![], index: HashTable::new() }
    }

    pub fn get(&self, point: usize) -> &[T] {
        &self.arguments[point * self.arity..][..self.arity]
    }

    #[inline]
    pub fn find(&self, arguments: &[T]) -> Option<usize> {
        self.index
            .find(FxBuildHasher.hash_one(arguments), |&point| self.get(point).iter().eq(arguments))
            .copied()
    }

    /// The tuple must be new.
    pub fn add(&mut self, arguments: &[T]) -> usize {
        let point = self.index.len();
        self.arguments.extend_from_slice(arguments);
        let hash =
            |&point: &usize| FxBuildHasher.hash_one(&self.arguments[point * self.arity..][..self.arity]);
        self.index.insert_unique(hash(&point), point, hash);
        point
    }

    /// What one more tuple takes, with its share of the index.
    pub fn bytes_each(&self) -> usize {
        self.arity * size_of::<T>() + 2 * size_of::<usize>()
    }
}
