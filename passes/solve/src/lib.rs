//! Proved closed forms and big-O bounds for recurrences.

mod solution;

pub use solution::{Recurrence, Solution, Status};
use toll_ir::recurrence::{FunctionId, Program};
use toll_ir::{Context, Diagnostic, Span};

/// Solves functions on demand, and remembers their callees.
pub struct Solver<'a> {
    program: Program<'a>,
}

/// The outcome of an `expect` annotation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    NotProved {
        reason: String,
        /// Sizes, one for each parameter, at which the table is above the claim.
        excess: Option<Excess>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excess {
    pub sizes: Vec<u64>,
    /// The most that the claim allows there.
    pub allowed: u64,
}

impl<'a> Solver<'a> {
    pub fn new(_context: &'a Context, program: Program<'a>) -> Solver<'a> {
        Solver { program }
    }

    /// Symbolic functions count as their stand-in bodies.
    pub fn solve(&mut self, _function: FunctionId) -> Solution {
        let reason = Some("no method applies".to_owned());
        Solution {
            status: Status::Unsolved,
            reason,
            bound: None,
            exact: false,
            from: 0,
            big_o: None,
            class: None,
        }
    }

    /// The solution in terms of the costs of function arguments, such as `f.cost(s)`, if it depends on any.
    pub fn solve_symbolically(&mut self, _function: FunctionId) -> Option<Solution> {
        None
    }

    /// The argument for the solution, callees first, as lines of text.
    pub fn explain(&mut self, _function: FunctionId) -> String {
        String::new()
    }

    /// The function's own recurrence, with the exact closed forms of its helpers substituted.
    pub fn recurrence(&mut self, function: FunctionId) -> Recurrence<'a> {
        Recurrence { program: self.program, functions: vec![function] }
    }

    /// Decides `claim`, which is `O(n log n)` or `cost <= 2*n + 3` and stands at `span`.
    pub fn check(&mut self, _function: FunctionId, _claim: &str, _span: Span) -> Result<Verdict, Diagnostic> {
        Ok(Verdict::NotProved { reason: "no method applies".to_owned(), excess: None })
    }
}

/// An equal program in which what `roots` call has its proved exact closed form as its body, where there
/// is one. Function ids are kept.
pub fn replace_closed_forms<'a>(
    _context: &'a Context,
    program: Program<'a>,
    _roots: &[FunctionId],
) -> Program<'a> {
    program
}
