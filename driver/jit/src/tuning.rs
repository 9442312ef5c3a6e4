//! The thresholds at which the JIT changes its method. None of them changes a value.
//!
//! Under test they are tiny, so that tables small enough for the interpreter cross every one of them.

const fn threshold(real: usize, under_test: usize) -> usize {
    if cfg!(test) { under_test } else { real }
}

pub const BATCH_ROWS: usize = threshold(1024, 7);

/// A sweep of this many cells is begun without first trying the memo.
pub const NEAR_CELLS: usize = threshold(64, 4);
/// The same, once the memo has shown the group to be dense.
pub const NEAR_DENSE_CELLS: usize = threshold(1 << 16, 32);
/// The least and the most calls that the memo may make before the group counts as dense.
pub const MIN_TRIAL_CALLS: usize = threshold(256, 8);
pub const MAX_TRIAL_CALLS: usize = threshold(1 << 19, 1 << 10);
/// How deep the memo nests on the machine's stack before it uses its own, and its code before it calls back.
pub const MEMO_DEPTH: usize = threshold(1 << 15, 12);
pub const CODE_DEPTH: usize = threshold(64, 3);
/// For how many points a memo is given room at a time.
pub const GRANTED_POINTS: usize = threshold(64, 3);

/// A path of no more steps than this is never worth remembering.
pub const SHORT_PATH: usize = threshold(64, 6);
/// A loop of no more turns than this is run again in about the time that it takes to look for a bookmark.
pub const BOOKMARK_TURNS: usize = threshold(1024, 6);
/// The most turns that a loop takes before the runtime looks at it.
pub const LOOP_TURNS: usize = threshold(1 << 16, 11);
/// From this length on, the loops of different rows run on different threads.
pub const SHARED_TURNS: usize = threshold(256, 3);

/// A reduction of this many terms is handed to the runtime. It is also the least share of one thread.
pub const LONG_TERMS: usize = threshold(1024, 9);
/// The most terms that are shared among the threads at once.
pub const ROUND_TERMS: usize = threshold(1 << 24, 40);

/// The steps that one row in pieces is taken to cost.
pub const PIECE_STEPS: usize = threshold(1024, 3);
/// The most pieces that a row or a range may take, for each remainder of its stride.
pub const MAX_PIECES: usize = threshold(48, 12);

/// The most cells that compiled code fills in one go.
pub const RUN_CELLS: usize = threshold(4096, 9);
/// So many cells are worth filling on several threads, if each has a strip of so many cells of each row.
pub const WAVE_CELLS: usize = threshold(1 << 20, 24);
pub const STRIP_CELLS: usize = threshold(1024, 3);
/// A table is given two words for each cell once so many of its points have needed them.
pub const WIDE_POINTS: usize = threshold(32, 2);
/// A large table grows by this many cells at a time.
pub const GROWTH_CELLS: usize = threshold(1 << 15, 16);
/// How many rows a sweep may run ahead of the one that is asked for.
pub const LOOKAHEAD_ROWS: usize = threshold(512, 3);
/// Where rows may be dear, it has filled this many for each one that it runs ahead.
pub const ROWS_PER_ROW_AHEAD: usize = threshold(256, 16);
/// A window does not roll before it holds this much.
pub const WINDOW_BYTES: usize = threshold(1 << 19, 128);
/// How much is kept of a group's tables for other values of its fixed parameters.
pub const SHELF_BYTES: usize = threshold(64 << 20, 1024);

/// How many terms a convex sequence keeps at each end, and the length at which it drops the rest.
pub const SEQUENCE_ENDS: usize = threshold(2048, 4);
pub const SEQUENCE_TERMS: usize = threshold(1 << 16, 16);
/// From this total on, splits are reduced a block of totals at a time.
pub const BLOCK_TOTAL: usize = threshold(1024, 12);
/// How many terms make a thread worth starting.
pub const THREAD_TERMS: usize = threshold(1 << 19, 100);
/// The part of each sequence that a kernel works on at a time, so that both stay in the first-level cache.
pub const TILE_BYTES: usize = threshold(12 << 10, 80);

#[cfg(test)]
thread_local! {
    pub static REACHED: std::cell::RefCell<std::collections::BTreeSet<&'static str>> = Default::default();
}

/// Under test, notes that a method has been used, so that a property cannot pass without having tried it.
#[inline(always)]
pub fn reach(_method: &'static str, _is_reached: bool) {
    #[cfg(test)]
    REACHED.with_borrow_mut(|reached| reached.extend(_is_reached.then_some(_method)));
}
