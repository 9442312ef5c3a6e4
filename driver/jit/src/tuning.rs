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
/// How deep the memo nests on the machine's stack before it uses its own.
pub const MEMO_DEPTH: usize = threshold(400, 5);

/// A memo of this many points is emptied if its points are never met again.
pub const IDLE_POINTS: usize = threshold(1 << 15, 20);

/// The most cells that compiled code fills in one go.
pub const RUN_CELLS: usize = threshold(4096, 9);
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
pub const THREAD_TERMS: usize = threshold(1 << 22, 100);
/// The part of each sequence that a kernel works on at a time, so that both stay in the first-level cache.
pub const TILE_BYTES: usize = threshold(12 << 10, 80);
