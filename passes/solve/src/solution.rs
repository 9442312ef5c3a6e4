//! What the solver says about one function.

use toll_ir::recurrence::{FunctionId, Place, Program};

#[derive(Clone, Debug)]
pub struct Solution {
    pub status: Status,
    /// Why it is not proved; `None` exactly when it is.
    pub reason: Option<String>,
    /// A formula in real arithmetic over the names of the parameters; `None` where there is only a big-O.
    pub bound: Option<String>,
    /// The bound equals the function.
    pub exact: bool,
    /// The bound holds where every size is at least this.
    pub from: u64,
    /// As an upper bound, it holds below `from` too.
    pub is_total: bool,
    /// As a formula: `n*log2(n)`.
    pub big_o: Option<String>,
    /// As people write it: `O(n log n)`.
    pub class: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Proved,
    /// The bound fits the rows that the reason names, and has no proof.
    Observed,
    Unsolved,
    /// The function is infinite, because of this call if there is a place.
    Unbounded(Option<Place>),
}

/// The equations to show for a function.
#[derive(Clone, Debug)]
pub struct Recurrence<'a> {
    /// The function and what it calls, simplified, under new ids.
    pub program: Program<'a>,
    /// The function itself, then all that it still calls, directly or not, but for symbolic functions.
    pub functions: Vec<FunctionId>,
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

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::Observed => "observed",
            Status::Unsolved => "unsolved",
            Status::Unbounded(_) => "unbounded",
        }
    }
}
