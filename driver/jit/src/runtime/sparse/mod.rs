//! Evaluates only the points that a call reaches, and finds out whether they are worth remembering.
//!
//! A function that calls itself once follows one path from each row. Whether the paths of different rows meet
//! cannot be told from its equations:
//!
//! | recurrence, with `n = m` at each row | paths | best |
//! |---|---|---|
//! | `T(n, m) = T(n - 1, m - 1) + 1` | each joins the last at once | remember: one new point a row |
//! | `T(n, m) = T(n - 1, m + 1) + n * m mod 7` | never meet | forget: a loop, with no memory at all |
//!
//! So it starts by forgetting, and now and then tries remembering, for as long as that is the cheaper. Each
//! failed try puts off the next one four times as long. Paths that never meet may still start alike, which a
//! loop makes use of through its [`bookmarks`].

mod bookmarks;
mod loops;
mod memo;
mod store;

use super::{Runtime, Step, Stop, Words};
use crate::tuning::SHORT_PATH;
use crate::value::Value;
use bookmarks::Bookmarks;
pub use memo::{Memo, Point};

#[derive(Default)]
pub struct Sharing {
    /// The steps of the last call that remembered nothing, and of all such calls.
    alone: u64,
    forgetful_steps: u64,
    next_try: u64,
    /// While it remembers: how much more that has lately cost than forgetting would have.
    debt: Option<u64>,
    /// Its loops have needed the runtime, so threads cannot run them.
    stays_serial: bool,
    /// The loops that have run since threads last ran any.
    serial_calls: u64,
    /// Code that gives up evaluates its point again, and comes back with the same question.
    last: Option<(Words, Value)>,
    bookmarks: Bookmarks,
    /// A bookmark has spared the present call most of its turns, which neither a memo nor threads would do.
    is_spared: bool,
}

/// What it costs to remember a point, in turns of a loop, and in plain recursive calls.
const TURNS_PER_POINT: u64 = 16;
const CALLS_PER_POINT: u64 = 6;

impl Sharing {
    pub fn is_forgetting(&self) -> bool {
        self.debt.is_none()
    }

    fn forgot(&mut self, alone: u64, steps: u64) {
        let alone = if std::mem::take(&mut self.is_spared) { 0 } else { alone };
        (self.alone, self.forgetful_steps) = (alone, self.forgetful_steps.saturating_add(steps));
        if alone > SHORT_PATH as u64 && self.forgetful_steps > self.next_try.max(2 * alone) {
            self.debt = Some(0);
        }
    }

    /// The first path that is remembered is new all the way, so the debt of one such is allowed.
    fn remembered(&mut self, steps: u64, points: u64, price: u64) {
        let debt = (self.debt.unwrap_or(0) + steps + points * price).saturating_sub(self.alone);
        self.debt = Some(debt).filter(|&debt| debt <= (price + 1) * (self.alone + self.alone / 2));
        if self.debt.is_none() {
            self.next_try = self.forgetful_steps.max(debt).saturating_mul(4);
        }
    }
}

impl Runtime<'_> {
    /// `None` if the calls rise, which is for the interpreter to judge. It stops after about `trial` calls.
    pub(super) fn loop_or_memoise(
        &mut self,
        group: usize,
        slot: usize,
        arguments: &[u64],
        trial: u64,
    ) -> Step<Option<Value>> {
        let (planned, state, before) =
            (&self.plan.groups[group], &mut self.groups[group], self.meter.steps());
        if !planned.calls_once {
            return self.memoise(group, slot, arguments, trial);
        }
        if let Some((_, value)) = state.sharing.last.as_ref().filter(|(last, _)| last[..] == *arguments) {
            return Ok(Some(value.clone()));
        }
        let is_forgetting = state.sharing.is_forgetting();
        if is_forgetting && let Some(path) = &planned.path {
            // Whatever is wrong on the way, the memo finds it again, and in the order that the interpreter would.
            let value = match self.repeat(group, path, super::values(arguments), trial) {
                Err(Stop::Fault(fault)) if !fault.cause.is_limit() => {
                    return self.memoise(group, slot, arguments, trial);
                }
                outcome => outcome?,
            };
            let (steps, sharing) = (self.meter.steps() - before, &mut self.groups[group].sharing);
            sharing.forgot(steps, steps);
            sharing.last = value.clone().map(|value| (arguments.into(), value));
            return Ok(value);
        }
        if is_forgetting && state.memo.len(&self.views) > SHORT_PATH {
            state.memo.clear(&self.views);
        }
        let known = state.memo.added(&self.views);
        state.memo.is_sparing = is_forgetting;
        let outcome = self.memoise(group, slot, arguments, trial);
        self.groups[group].memo.is_sparing = false;
        let (state, steps) = (&mut self.groups[group], self.meter.steps() - before);
        let price = if planned.path.is_some() { TURNS_PER_POINT } else { CALLS_PER_POINT };
        match is_forgetting {
            true => state.sharing.forgot(steps, steps),
            false => state.sharing.remembered(steps, state.memo.added(&self.views) - known, price),
        }
        outcome
    }

    /// A loop that needs no more than that; see [`Runtime::call_with_big`].
    pub(super) fn repeat_with_big(&mut self, group: usize, arguments: &[Value]) -> Step<Option<Value>> {
        let (Some(path), before) = (&self.plan.groups[group].path, self.meter.steps()) else {
            return Ok(None);
        };
        match self.repeat(group, path, arguments.into(), u64::MAX) {
            Ok(Some(value)) => {
                let steps = self.meter.steps() - before;
                self.groups[group].sharing.forgot(steps, steps);
                Ok(Some(value))
            }
            Err(Stop::Fault(fault)) if !fault.cause.is_limit() => Ok(None),
            outcome => outcome,
        }
    }
}
