//! Lets a loop with a [counter](Counter) go on from where an earlier call of it was about to stop.
//!
//! ```text
//! T(0, m) = 1      T(n, m) = log2(m + 1) + T(n - 1, m + 1)
//!
//! T(100, 0)  ->  T(1, 99)    with a sum of 474
//! T(101, 0)  ->  T(2, 99)    with a sum of 474
//! ```
//!
//! The two paths have no point in common, so a memo is no help. But their starts differ only in the counter, so they
//! take the same turns until the smaller counter is down to its floor. A *bookmark* holds the variables there. It
//! serves any call with that start whose counter is at or above the floor after the same turns.
//!
//! With the sizes tied, `T(101, 101)` starts where `T(100, 100)` is after one turn. If the turns only add, then
//! the bookmark *slides*: less what that one turn added, it is a bookmark for the new start.

use toll_ir::recurrence::Binary;

use super::loops::Variables;
use crate::plan::{Counter, Path};
use crate::runtime::{Runtime, Step};
use crate::tuning::{BOOKMARK_TURNS, reach};
use crate::value::Value;

/// The one that was placed last comes last.
#[derive(Default)]
pub struct Bookmarks(Vec<Bookmark>);

struct Bookmark {
    /// The variables before the first turn, with 0 for the counter.
    start: Variables,
    /// How much the turns took from the counter, and the variables after them.
    spent: u64,
    variables: Variables,
}

/// A call that is on its way to the place for its bookmark.
pub struct Approach {
    counter: Counter,
    start: Variables,
    /// The counter as it was given.
    count: u64,
    /// A bookmark has spared it most of the way.
    pub is_spared: bool,
}

/// One cost may run a loop from several starts, or to several ends, as in `T(n, 0) + T(n / 2, 0) + T(n, 1)`.
const MAX_BOOKMARKS: usize = 8;

impl Runtime<'_> {
    /// Moves the variables of a new call on to a bookmark, if one serves it. `None` if the loop has no counter, or
    /// if that is no word or too small for a bookmark to pay.
    pub(super) fn resume(
        &mut self,
        group: usize,
        path: &Path,
        variables: &mut Variables,
    ) -> Step<Option<Approach>> {
        let approach = self.plan.groups[group].counter.and_then(|counter| Approach::of(counter, variables));
        let Some(mut approach) = approach else { return Ok(None) };
        let found = match self.groups[group].sharing.bookmarks.take(&approach) {
            None => self.slide(group, path, &approach)?,
            found => found,
        };
        if let Some(bookmark) = found {
            reach("resumed loop", true);
            (*variables, approach.is_spared) = (bookmark.variables, bookmark.spent >= approach.room() / 2);
            variables[approach.counter.parameter] = Value::Small(approach.count - bookmark.spent);
        }
        Ok(Some(approach))
    }

    /// A bookmark for the call, made from one whose first turn leads to the call's start.
    fn slide(&mut self, group: usize, path: &Path, approach: &Approach) -> Step<Option<Bookmark>> {
        let (function, Counter { parameter, floor, .. }) =
            (self.plan.groups[group].members[0], approach.counter);
        let (sum, best) = (approach.start.len() - 2, approach.start.len() - 1);
        for at in (0..self.groups[group].sharing.bookmarks.0.len()).rev() {
            let old = &self.groups[group].sharing.bookmarks.0[at];
            // A turn cannot be taken back out of a maximum.
            if old.spent == 0 || old.variables[best] != Value::ZERO {
                continue;
            }
            let mut second = old.start.clone();
            second[parameter] = Value::Small(floor + old.spent);
            self.take_turns(function, path, &mut second, 1, false)?;
            let spent = approach.counted(&second) - floor;
            second[parameter] = Value::ZERO;
            let gain = std::mem::replace(&mut second[sum], Value::ZERO);
            if second == approach.start && spent <= approach.room() && gain != Value::Infinite {
                reach("slid bookmark", true);
                // The old one stays, as another call may yet have its start.
                let mut variables = self.groups[group].sharing.bookmarks.0[at].variables.clone();
                variables[sum] =
                    variables[sum].clone().binary(Binary::Subtract, gain).expect("a difference has no fault");
                return Ok(Some(Bookmark { start: second, spent, variables }));
            }
        }
        Ok(None)
    }
}

impl Bookmarks {
    /// Removes the farthest that serves the call.
    fn take(&mut self, approach: &Approach) -> Option<Bookmark> {
        let serves = |&at: &usize| self.0[at].spent <= approach.room() && self.0[at].start == approach.start;
        let farthest = (0..self.0.len()).filter(serves).max_by_key(|&at| self.0[at].spent)?;
        Some(self.0.remove(farthest))
    }

    /// The call must have taken no more turns than [`Approach::turns_left`] allowed.
    pub fn place(&mut self, approach: Approach, variables: &Variables) {
        if self.0.len() == MAX_BOOKMARKS {
            self.0.remove(0);
        }
        let spent = approach.count - approach.counted(variables);
        self.0.push(Bookmark { start: approach.start, spent, variables: variables.clone() });
    }
}

impl Approach {
    fn of(counter: Counter, variables: &Variables) -> Option<Approach> {
        let count = variables[counter.parameter].plain()?;
        (count.saturating_sub(counter.floor) > BOOKMARK_TURNS as u64).then(|| {
            let mut start = variables.clone();
            start[counter.parameter] = Value::ZERO;
            Approach { counter, start, count, is_spared: false }
        })
    }

    /// The most that a bookmark may have taken from the counter.
    fn room(&self) -> u64 {
        self.count - self.counter.floor
    }

    /// How many more turns are sure to leave the counter at or above its floor.
    pub fn turns_left(&self, variables: &Variables) -> u64 {
        (self.counted(variables) - self.counter.floor) / self.counter.step
    }

    fn counted(&self, variables: &Variables) -> u64 {
        variables[self.counter.parameter].plain().expect("a counter only falls")
    }
}
