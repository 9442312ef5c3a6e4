//! Logarithms from balance, be it inferred, declared or assumed, and amortised bounds.
//! Each test runs the binary, and holds its bounds against the
//! textbook's classes and against real runs.

mod amortised;
mod assumed;
mod declared;
#[path = "../support/file.rs"]
mod file;
mod inferred;
mod mutants;
mod near_misses;

use file::{File, assert_has};
use serde_json::Value;

const AVL: &str = include_str!("programs/avl.sml");
const BRAUN: &str = include_str!("programs/braun.sml");
const HEAPS: &str = include_str!("programs/heaps.sml");
const SEARCH: &str = include_str!("programs/search.sml");
const SEQUENCES: &str = include_str!("programs/sequences.sml");

/// A leftist heap with public constructors, for a test to wrap, extend or annotate.
const LEFTIST: &str = "
datatype heap = E | N of int * heap * int * heap
val empty = E
fun rank E = 0 | rank (N (k, _, _, _)) = k
fun node (a, x, b) = if rank a >= rank b then N (rank b + 1, a, x, b) else N (rank a + 1, b, x, a)
fun meld (E, h) = h
  | meld (g, E) = g
  | meld (g as N (_, a, x, b), h as N (_, c, y, d)) =
      if x <= y then node (a, x, meld (b, h)) else node (c, y, meld (g, d))
fun insert (x, h) = meld (N (1, E, x, E), h)
";

impl File {
    fn functions(&self, arguments: &[&str]) -> Vec<Value> {
        let all: Value =
            serde_json::from_str(&self.run("analyze", &[arguments, &["--format", "json"]].concat())).unwrap();
        all["functions"].as_array().unwrap().clone()
    }

    #[track_caller]
    fn assert_classes(&self, options: &[&str], expected: &[(&str, &str)]) {
        let functions = self.functions(options);
        let class = |name: &str| {
            functions.iter().rfind(|own| own["name"] == name).and_then(|own| own["big_o"].as_str())
        };
        assert_eq!(
            Vec::from_iter(expected.iter().map(|(name, _)| (*name, class(name).unwrap_or("none")))),
            expected
        );
    }

    /// With every size at `size`. `inf` is `u64::MAX`. `None` if the file has an error.
    fn bound(&self, name: &str, size: u64) -> Option<u64> {
        let ran = self.try_run("table", &[name, "--size", &size.to_string(), "--format", "csv"]);
        let table = String::from_utf8(ran.stdout).unwrap();
        let (head, row) = table.trim().split_once('\n').filter(|_| ran.status.success())?;
        let (_, cell) = head.split(',').zip(row.split(',')).find(|(column, _)| *column == "cost")?;
        Some(cell.parse().unwrap_or(u64::MAX))
    }

    /// Of a real run, if it ends.
    fn cost(&self, expression: &str) -> Option<u64> {
        let ran = self.try_run("eval", &[expression, "--format", "json", "--max-steps", "1e6"]);
        serde_json::from_slice::<Value>(&ran.stdout).ok()?["cost"].as_u64()
    }
}
