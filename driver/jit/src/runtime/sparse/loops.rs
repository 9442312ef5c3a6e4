//! Runs a recursion as a [loop](Path), in the quickest code that its numbers allow at each turn.

use std::ptr::null;

use toll_ir::grow_stack;
use toll_ir::recurrence::{Binary, FunctionId};

use crate::compile::{Entry, Frame, Kind, Unit};
use crate::interpreter::chain::rise_allowed;
use crate::options::Method;
use crate::plan::Path;
use crate::runtime::exact::{Evaluated, Exact, Halt};
use crate::runtime::{Runtime, Step, Stop, Values, Words, fault_at, gather};
use crate::tuning::{LOOP_TURNS, SHARED_TURNS, reach};
use crate::value::{Cells, Value};

/// The arguments, then the sum and the best so far.
pub type Variables = smallvec::SmallVec<[Value; 6]>;
type Pairs = smallvec::SmallVec<[[u64; 2]; 6]>;

/// So many turns count as one call of the memo.
pub const TURNS_PER_CALL: u64 = 32;
/// A loop needs no memory, so it may count up to a goal for longer than the interpreter does: some seconds.
const MAX_EXTRA_RISE: u64 = 1 << 31;
/// With more turns than this, a row is left to the calling thread, which can report its progress.
const MAX_SEALED_TURNS: u64 = 1 << 22;

/// Tells a loop that will not end, as the interpreter tells a [chain](crate::interpreter::chain).
struct Watch {
    anchor: Variables,
    /// The turns so far, those at which the anchor was set, and those that rose.
    turns: u64,
    anchored_at: u64,
    rise: u64,
}

impl Runtime<'_> {
    /// `None` if the loop rises, or meets an infinite argument that may make it endless.
    pub(super) fn repeat(
        &mut self,
        group: usize,
        path: &Path,
        arguments: Values,
        trial: u64,
    ) -> Step<Option<Value>> {
        let (planned, arity) = (&self.plan.groups[group], arguments.len());
        let (function, most) = (planned.members[0], trial.saturating_mul(TURNS_PER_CALL));
        let mut variables: Variables = arguments.iter().cloned().chain([Value::ZERO, Value::ZERO]).collect();
        let mut watch = Watch { anchor: Variables::new(), turns: 0, anchored_at: 0, rise: 0 };
        let is_sure_to_end = planned.countdown.is_some_and(|at| arguments[at] != Value::Infinite);
        let mut approach = self.resume(group, path, &mut variables)?;
        let sharing = &mut self.groups[group].sharing;
        sharing.is_spared = approach.as_ref().is_some_and(|approach| approach.is_spared);
        sharing.serial_calls += 1;
        self.groups[group].memo.calls += 1;
        loop {
            if !is_sure_to_end && variables[..arity].contains(&Value::Infinite) {
                return Ok(None);
            }
            self.work_on(function, Method::Loop);
            if let Some(arrived) = approach.take_if(|approach| approach.turns_left(&variables) == 0) {
                self.groups[group].sharing.bookmarks.place(arrived, &variables);
            }
            let to_bookmark = approach.as_ref().map_or(u64::MAX, |approach| approach.turns_left(&variables));
            let allowed = (most - watch.turns).clamp(1, LOOP_TURNS as u64).min(to_bookmark);
            let (turns, has_ended) =
                self.take_turns(function, path, &mut variables, allowed, is_sure_to_end)?;
            self.groups[group].memo.calls += (watch.turns % TURNS_PER_CALL + turns) / TURNS_PER_CALL;
            watch.turns += turns;
            self.meter.spend(turns).map_err(|cause| fault_at(cause, function, &arguments))?;
            if has_ended {
                return Ok(variables.pop());
            }
            if !is_sure_to_end && watch.runs_away(&variables[..arity], turns, planned.largest_literal) {
                return Ok(None);
            }
            if watch.turns >= most {
                return Err(Stop::Dense);
            }
        }
    }

    /// Appends the next rows, up to `rows`, from loops on all threads, if they are long enough for that to pay.
    pub(in crate::runtime) fn repeat_rows(
        &mut self,
        group: usize,
        parameters: &[Cells],
        rows: usize,
        out: &mut Cells,
    ) -> Step<()> {
        let (planned, sharing, first) =
            (&self.plan.groups[group], &self.groups[group].sharing, out.words.len());
        if planned.path.is_none()
            || !sharing.is_forgetting()
            || sharing.alone < SHARED_TURNS as u64
            || sharing.stays_serial
            // Threads place no bookmarks, so it takes two calls to see whether one would serve the next row.
            || (planned.counter.is_some() && sharing.serial_calls < 2)
        {
            return Ok(());
        }
        // No more is done in one go than has been done before, as it may be better to remember from now on.
        let count = (rows - first).min((sharing.forgetful_steps.min(1 << 26) / sharing.alone) as usize);
        let function = planned.members[0];
        let codes = [true, false]
            .map(|takes_small| self.native.compiled(Unit::narrow(function, Kind::Loop { takes_small })));
        let (parts, seal) = (self.crew.muster(self.meter.threads().min(count)), self.seal());
        if parts == 1 || codes[0].is_none() {
            return Ok(());
        }
        let mut arguments = Words::from_elem(0, parameters.len());
        let points = (first..first + count)
            .map_while(|row| gather(parameters, row, &mut arguments).then(|| arguments.clone()));
        let points: Vec<Words> = points.collect();
        let shares = self.crew.map(parts, |part| {
            let ended = points
                .iter()
                .skip(part)
                .step_by(parts)
                .map_while(|point| run_sealed(codes, seal.frame(), point));
            ended.collect::<Vec<_>>()
        });
        let (mut alone, mut steps) = (0, 0);
        for &(value, taken) in (0..).map_while(|row| shares[row % parts].get(row / parts)) {
            out.words.push(value);
            (alone, steps) = (taken, steps + taken);
        }
        reach("loops on threads", out.words.len() > first);
        let state = &mut self.groups[group];
        state.memo.calls += steps / TURNS_PER_CALL;
        state.sharing.stays_serial = out.words.len() < first + points.len();
        state.sharing.serial_calls = 0;
        state.sharing.forgot(alone, steps);
        self.meter.spend(steps).map_err(|cause| crate::runtime::fault(cause, function, &arguments))
    }

    /// Takes at least one turn and at most `allowed`. Tells how many, and whether the loop has ended.
    pub(super) fn take_turns(
        &mut self,
        function: FunctionId,
        path: &Path,
        variables: &mut Variables,
        allowed: u64,
        admits_infinity: bool,
    ) -> Step<(u64, bool)> {
        let (arity, is_plain) =
            (variables.len() - 2, variables.iter().all(|variable| variable.plain().is_some()));
        let tiers = [(true, false, is_plain), (false, false, is_plain), (false, true, admits_infinity)];
        if let Some(mut pairs) = variables.iter().map(Value::pair).collect::<Option<Pairs>>() {
            for (takes_small, is_wide, _) in tiers.into_iter().filter(|&(_, _, fits)| fits) {
                let Some(entry) = self.entry(Unit { function, kind: Kind::Loop { takes_small }, is_wide }, 1)
                else {
                    break;
                };
                let mut frame = self.frame();
                // SAFETY: as in `run_point`; there is a pair for each variable.
                let left = unsafe { entry(&raw mut frame, allowed, null(), pairs.as_mut_ptr().cast()) };
                variables
                    .iter_mut()
                    .zip(&pairs)
                    .for_each(|(variable, &pair)| *variable = Value::of_pair(pair));
                let settled = self.settle(
                    frame.steps,
                    function,
                    &pairs[..arity].iter().map(|pair| pair[0]).collect::<Words>(),
                );
                settled.map_err(|stop| self.attribute(stop, function, &variables[..arity]))?;
                reach(if is_wide { "wide loop" } else { "narrow loop" }, left < allowed);
                if left < allowed {
                    return Ok((allowed - left, frame.lower == 1));
                }
            }
        }
        reach("exact loop", true);
        let piled = [arity, arity + 1].map(|at| std::mem::replace(&mut variables[at], Value::ZERO));
        match Exact::new(self, function, variables[..arity].into()).turn(path, piled).map_err(|halt| *halt) {
            Ok((next, has_ended)) => {
                *variables = next;
                Ok((1, has_ended))
            }
            Err(Halt::Fault(cause)) => Err(fault_at(cause, function, &variables[..arity])),
            Err(Halt::Stop(stop)) => Err(self.attribute(stop, function, &variables[..arity])),
            Err(Halt::Restart) => unreachable!("a turn never starts again"),
        }
    }
}

impl Exact<'_, '_> {
    /// The variables after one turn, or only the result if that ends the loop, and whether it does.
    fn turn(&mut self, path: &Path, [mut sum, mut best]: [Value; 2]) -> Evaluated<(Variables, bool)> {
        let rest = match *path {
            Path::End(expr) => {
                let value = self.expr(expr)?;
                return Ok((smallvec::smallvec![best.max(self.apply(Binary::Add, sum, value)?)], true));
            }
            Path::Next(arguments) => {
                let arguments = arguments.iter().map(|argument| self.expr(argument));
                return Ok((arguments.chain([Ok(sum), Ok(best)]).collect::<Result<_, _>>()?, false));
            }
            Path::Add(expr, ref rest) => {
                let value = self.expr(expr)?;
                sum = self.apply(Binary::Add, sum, value)?;
                rest
            }
            Path::Max(expr, ref rest) => {
                let value = self.expr(expr)?;
                best = best.max(self.apply(Binary::Add, sum.clone(), value)?);
                rest
            }
            Path::Let(local, value, ref rest) => {
                self.locals[local.0 as usize] = self.expr(value)?;
                rest
            }
            Path::If(condition, ref arms) => &arms[usize::from(!self.holds(condition)?)],
        };
        grow_stack(|| self.turn(rest, [sum, best]))
    }
}

impl Watch {
    /// Looks at the arguments after `turns` more turns.
    fn runs_away(&mut self, arguments: &[Value], turns: u64, literal: u64) -> bool {
        let pairs = || arguments.iter().zip(&self.anchor);
        if !self.anchor.is_empty() && pairs().all(|(now, before)| now >= before) {
            self.rise += turns * (1 + arguments.iter().map(Value::heap_bytes).sum::<usize>() as u64 / 8);
            let steady = pairs().filter(|(now, before)| now == before).filter_map(|(now, _)| now.plain());
            let goal = steady.fold(literal, u64::max);
            let is_cycle = pairs().all(|(now, before)| now == before);
            if is_cycle || self.rise > rise_allowed(goal) + goal.saturating_mul(2).min(MAX_EXTRA_RISE) {
                return true;
            }
        }
        if self.turns >= 2 * self.anchored_at {
            (self.anchor, self.anchored_at) = (arguments.into(), self.turns);
        }
        arguments.is_empty()
    }
}

/// The value and the steps of a whole loop in narrow code.
fn run_sealed(codes: [Option<Entry>; 2], mut frame: Frame, point: &[u64]) -> Option<(u64, u64)> {
    let mut pairs: Pairs = point.iter().chain(&[0, 0]).map(|&word| [word, 0]).collect();
    let mut left = MAX_SEALED_TURNS;
    for entry in codes {
        // SAFETY: as in `take_turns`; no table changes until all rows are done.
        left = unsafe { entry?(&raw mut frame, left, null(), pairs.as_mut_ptr().cast()) };
        if frame.lower == 1 {
            return Some((pairs[point.len() + 1][0], MAX_SEALED_TURNS - left + frame.steps_taken()));
        }
    }
    None
}
