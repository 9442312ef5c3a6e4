//! Reachability in a graph that is given by a function.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// The nodes of `start`, and all that they lead to.
pub fn closure<N: Copy + Eq + Hash, I: IntoIterator<Item = N>>(
    start: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> I,
) -> FxHashSet<N> {
    let (mut seen, mut waiting) = (FxHashSet::default(), Vec::from_iter(start));
    while let Some(node) = waiting.pop() {
        if seen.insert(node) {
            waiting.extend(successors(node));
        }
    }
    seen
}
