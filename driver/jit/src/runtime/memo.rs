//! A sparse memo, for groups that reach few of the points below the one that is asked for.
//!
//! It recurses on the machine's stack to a fixed depth. The point that it has then reached goes on a stack of
//! its own, and is evaluated first. A cycle or a runaway shows as a rise on that stack.

use toll_ir::Number;

use super::group::Activity;
use super::{Runtime, Step, Stop, fault};
use crate::cells::Cells;
use crate::chain::anchor;
use crate::plan::Role;
use crate::points::Points;
use crate::tuning::MEMO_DEPTH;

pub struct Memo {
    /// For each member, its points and their values.
    tables: Vec<(Points<u64>, Cells)>,
    /// The calls since the last sweep, and their number at which the trial ends.
    pub calls: u64,
    last_call: u64,
    depth: usize,
    bytes: usize,
    counted: usize,
}

impl Memo {
    pub fn new(arities: impl Iterator<Item = usize>) -> Memo {
        let tables = arities.map(|arity| (Points::new(arity), Cells::default())).collect();
        Memo { tables, calls: 0, last_call: 0, depth: 0, bytes: 0, counted: 0 }
    }
}

impl Runtime<'_> {
    /// Enters a group through its memo. `None` if the calls rise, which is for the interpreter to judge.
    pub(super) fn memoise(
        &mut self,
        group: usize,
        slot: usize,
        arguments: &[u64],
        trial: u64,
    ) -> Step<Option<Number>> {
        if self.is_large(self.groups[group].memo.bytes) {
            let memo = &mut self.groups[group].memo;
            self.meter.release(&mut memo.counted);
            let arities = self.plan.groups[group]
                .members
                .iter()
                .map(|&id| self.plan.program.function(id).arity as usize);
            *memo = Memo { calls: memo.calls, ..Memo::new(arities) };
        }
        let state = &mut self.groups[group];
        state.memo.last_call = state.memo.calls.saturating_add(trial);
        state.activity = Activity::Memoising;
        let mut pending: Vec<(usize, Box<[u64]>)> = vec![];
        let outcome = loop {
            let (slot, arguments) =
                pending.last().map_or((slot, arguments), |(slot, arguments)| (*slot, arguments));
            match self.recall(group, slot, arguments) {
                Ok(value) if pending.is_empty() => break Ok(Some(value)),
                Ok(_) => drop(pending.pop()),
                Err(Stop::Deep(function, deep))
                    if let Role::Member { slot, .. } = *self.plan.role(function) =>
                {
                    let rises = |(other, earlier): &(usize, Box<[u64]>)| {
                        *other == slot && deep.iter().zip(earlier).all(|(now, before)| now >= before)
                    };
                    if anchor(pending.len()).is_some_and(|anchor| rises(&pending[anchor])) {
                        break Ok(None);
                    }
                    // Every point on the way down is going to be stored.
                    let bytes_each = self.groups[group].memo.tables[slot].0.bytes_each() + size_of::<u64>();
                    if let Err(cause) = self.meter.expect_bytes(pending.len() * MEMO_DEPTH * bytes_each) {
                        break Err(fault(cause, function, &deep));
                    }
                    pending.push((slot, deep));
                }
                Err(stop) => break Err(stop),
            }
        };
        self.groups[group].activity = Activity::Idle;
        outcome
    }

    pub(super) fn recall(&mut self, group: usize, slot: usize, arguments: &[u64]) -> Step<Number> {
        let (function, memo) = (self.plan.groups[group].members[slot], &mut self.groups[group].memo);
        memo.calls += 1;
        let (points, values) = &memo.tables[slot];
        if let Some(point) = points.find(arguments) {
            return Ok(values.get(point));
        }
        if memo.calls > memo.last_call {
            return Err(Stop::Dense);
        }
        if memo.depth == MEMO_DEPTH {
            return Err(Stop::Deep(function, arguments.into()));
        }
        memo.depth += 1;
        let outcome = self.evaluate(function, arguments);
        let memo = &mut self.groups[group].memo;
        memo.depth -= 1;
        let (value, (points, values)) = (outcome?, &mut memo.tables[slot]);
        let before = values.bytes();
        points.add(arguments);
        values.push(value.clone());
        memo.bytes += points.bytes_each() + values.bytes() - before;
        self.meter
            .resize(&mut memo.counted, memo.bytes)
            .map_err(|cause| fault(cause, function, arguments))?;
        Ok(value)
    }
}
