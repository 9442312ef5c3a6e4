//! The plain engine: a memo with its own stack. It defines the values that the JIT must give.
//!
//! A call of a point that is still open closes a cycle, and reads that point's value so far, at first 0.
//! The open points are kept as in Tarjan's algorithm, and the first point of each cycle evaluates them again
//! until no value rises. Then `F(x) <= x`, so `x` is not below the least fixed point. A value that keeps
//! rising is set to infinity, and is given one chance to come down, which finds `T = min(T + 1, 1000)`.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use toll_ir::recurrence::{FunctionId, Program};
use toll_ir::{Context, Diagnostic, Number, Span};

use crate::chain::{Chains, Verdict};
use crate::fault::{Cause, Outcome};
use crate::machine::{Event, Machine};
use crate::meter::{Meter, heap_bytes};
use crate::points::Points;
use crate::{Divergence, Options};

/// Gives single values, and remembers them from call to call.
pub struct Interpreter<'a> {
    context: &'a Context,
    program: Program<'a>,
    meter: Rc<Meter<'a>>,
    machine: Machine<'a>,
    memos: FxHashMap<FunctionId, Memo>,
    chains: Chains<'a>,
    frames: Vec<Frame>,
    open: Vec<Open>,
    memo_bytes: usize,
    counted_bytes: usize,
    pub(crate) divergence: Option<Divergence>,
}

/// Answers the calls that it knows to be independent of the open points.
pub(crate) type Oracle<'o> = &'o mut dyn FnMut(FunctionId, &[Number]) -> Option<Outcome<Number>>;

struct Memo {
    points: Points<Number>,
    entries: Vec<Entry>,
}

struct Entry {
    value: Number,
    state: State,
    rises: u8,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// To be evaluated; the value is where iteration starts.
    Stale,
    /// At this position among the open points.
    Open(u32),
    Final,
}

#[derive(Clone, Copy)]
struct Open {
    function: FunctionId,
    point: usize,
    /// The last call that read it while it was open.
    reader: Span,
}

#[derive(Clone, Copy)]
struct Frame {
    position: u32,
    /// The least position of an open point that this evaluation has read.
    oldest_read: u32,
    changed: bool,
    widened: bool,
    /// In this round values may fall.
    narrowing: bool,
    has_narrowed: bool,
}

const MAX_RISES: u8 = 100;

impl<'a> Interpreter<'a> {
    /// The limits of `options` hold for all calls together.
    pub fn new(context: &'a Context, program: Program<'a>, options: &Options<'a>) -> Interpreter<'a> {
        Interpreter::metered(context, program, Rc::new(Meter::new(options)))
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[Number]) -> Result<Number, Diagnostic> {
        self.value(function, arguments, &mut |_, _| None)
            .map_err(|fault| fault.diagnostic(self.context, self.program))
    }

    pub(crate) fn metered(
        context: &'a Context,
        program: Program<'a>,
        meter: Rc<Meter<'a>>,
    ) -> Interpreter<'a> {
        Interpreter {
            context,
            program,
            meter,
            machine: Machine::new(program),
            memos: FxHashMap::default(),
            chains: Chains::new(program),
            frames: vec![],
            open: vec![],
            memo_bytes: 0,
            counted_bytes: 0,
            divergence: None,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.counted_bytes
    }

    pub(crate) fn value(
        &mut self,
        function: FunctionId,
        arguments: &[Number],
        oracle: Oracle,
    ) -> Outcome<Number> {
        assert_eq!(
            arguments.len(),
            self.program.function(function).arity as usize,
            "one argument a parameter"
        );
        let outcome = self.run(function, arguments, oracle);
        if outcome.is_err() {
            while let Some(open) = self.open.pop() {
                *self.entry(open) = Entry { value: Number::ZERO, state: State::Stale, rises: 0 };
            }
            self.frames.clear();
            self.machine = Machine::new(self.program);
            self.chains = Chains::new(self.program);
        }
        outcome
    }

    fn run(&mut self, function: FunctionId, arguments: &[Number], oracle: Oracle) -> Outcome<Number> {
        if let Some(value) = self.begin(function, arguments, Span::NONE)? {
            return Ok(value);
        }
        let mut arguments = vec![];
        loop {
            let event = match self.machine.run(&self.meter) {
                Ok(event) => event,
                Err(cause) => self.recover(cause)?,
            };
            let (callee, value) = match event {
                Event::Loop(_) => continue,
                Event::Return(value) => (self.current().function, self.finish(value)),
                Event::Call(callee, span) => {
                    self.machine.arguments(callee).clone_into(&mut arguments);
                    match oracle(callee, &arguments) {
                        Some(outcome) => (callee, Some(outcome?)),
                        None => (callee, self.begin(callee, &arguments, span)?),
                    }
                }
            };
            match value {
                Some(value) if self.frames.is_empty() => return Ok(value),
                Some(value) => self.machine.answer(callee, value),
                None => {}
            }
        }
    }

    /// The value of a call if it is at hand; otherwise its evaluation is begun.
    fn begin(&mut self, function: FunctionId, arguments: &[Number], span: Span) -> Outcome<Option<Number>> {
        let memo = (self.memos.entry(function))
            .or_insert_with(|| Memo { points: Points::new(arguments.len()), entries: vec![] });
        let point = memo.points.find(arguments).unwrap_or_else(|| {
            self.memo_bytes += memo.points.bytes_each()
                + size_of::<Entry>()
                + arguments.iter().map(heap_bytes).sum::<usize>();
            memo.entries.push(Entry { value: Number::ZERO, state: State::Stale, rises: 0 });
            memo.points.add(arguments)
        });
        let entry = &mut memo.entries[point];
        if let (State::Open(position), Some(reader)) = (entry.state, self.frames.last_mut()) {
            reader.oldest_read = reader.oldest_read.min(position);
            self.open[position as usize].reader = span;
        }
        if entry.state != State::Stale {
            return Ok(Some(entry.value.clone()));
        }
        match self.chains.enter(function, point, &memo.points) {
            Verdict::Continue => {}
            Verdict::Runaway => return Err(Cause::Runaway(span).at(function, arguments)),
            Verdict::Endless => {
                let arguments = memo.points.get(self.chains.first(function)).to_vec();
                self.divergence.get_or_insert(Divergence { callee: function, arguments, span });
                return Ok(Some(Number::Infinite));
            }
        }
        let position = self.open.len() as u32;
        entry.state = State::Open(position);
        self.open.push(Open { function, point, reader: span });
        let narrowing = self.frames.last().is_some_and(|caller| caller.narrowing);
        self.frames.push(Frame { narrowing, ..Frame::at(position) });
        self.machine.enter(function, arguments.iter().cloned());
        let stacks = self.machine.bytes() + self.frames.len() * (size_of::<Frame>() + 2 * size_of::<Open>());
        let counted = self.meter.resize(&mut self.counted_bytes, self.memo_bytes + stacks);
        counted.map(|()| None).map_err(|cause| cause.at(function, arguments))
    }

    /// Takes the value of the newest frame's body. Gives what its caller gets, unless it has to run again.
    fn finish(&mut self, value: Number) -> Option<Number> {
        let open = self.current();
        let mut frame = self.frames.pop()?;
        let entry = self.entry(open);
        if frame.oldest_read > frame.position {
            entry.value = value;
        } else if frame.narrowing {
            (entry.value, frame.changed) = (value, true);
        } else if value > entry.value {
            frame.changed = true;
            frame.widened |= entry.raise(value);
        }
        let value = entry.value.clone();
        if frame.oldest_read < frame.position {
            let caller = self.frames.last_mut()?;
            caller.oldest_read = caller.oldest_read.min(frame.oldest_read);
            caller.changed |= frame.changed;
            caller.widened |= frame.widened;
        } else if frame.changed || (frame.widened && !frame.has_narrowed) {
            self.close(frame.position + 1, State::Stale);
            let (narrowing, widened) = (!frame.changed, frame.widened);
            let has_narrowed = frame.has_narrowed || narrowing;
            self.frames.push(Frame { narrowing, has_narrowed, widened, ..Frame::at(frame.position) });
            self.machine.enter(open.function, self.arguments(open));
            return None;
        } else {
            if frame.widened && value == Number::Infinite && self.divergence.is_none() {
                let arguments = self.arguments(open);
                self.divergence = Some(Divergence { callee: open.function, arguments, span: open.reader });
            }
            self.close(frame.position, State::Final);
        }
        self.chains.leave(open.function);
        Some(value)
    }

    /// A number that outgrows the limit on digits while a cycle is iterated is on its way to infinity.
    fn recover(&mut self, cause: Cause) -> Outcome<Event> {
        let open = self.current();
        let rising = self.entry(open).rises > 0;
        match self.frames.last_mut() {
            Some(frame) if cause == Cause::TooManyDigits && rising && frame.oldest_read <= frame.position => {
                frame.widened = true;
                self.machine.leave();
                Ok(Event::Return(Number::Infinite))
            }
            _ => Err(cause.at(open.function, &self.arguments(open))),
        }
    }

    /// Gives `state` to the open points from `position` on.
    fn close(&mut self, position: u32, state: State) {
        while self.open.len() > position as usize
            && let Some(open) = self.open.pop()
        {
            let entry = self.entry(open);
            entry.state = state;
            self.memo_bytes += if state == State::Final { heap_bytes(&entry.value) } else { 0 };
        }
    }

    fn current(&self) -> Open {
        self.open[self.frames[self.frames.len() - 1].position as usize]
    }

    fn entry(&mut self, open: Open) -> &mut Entry {
        &mut self.memos.get_mut(&open.function).expect("an open point has a memo").entries[open.point]
    }

    fn arguments(&self, open: Open) -> Vec<Number> {
        self.memos[&open.function].points.get(open.point).to_vec()
    }
}

impl Drop for Interpreter<'_> {
    fn drop(&mut self) {
        self.meter.release(&mut self.counted_bytes);
    }
}

impl Frame {
    fn at(position: u32) -> Frame {
        Frame {
            position,
            oldest_read: u32::MAX,
            changed: false,
            widened: false,
            narrowing: false,
            has_narrowed: false,
        }
    }
}

impl Entry {
    /// Returns whether the value was given up as infinite. One that is large and still doubles is given up
    /// early, because it may be the length of a loop in the next round.
    fn raise(&mut self, value: Number) -> bool {
        self.rises = self.rises.saturating_add(1);
        let explodes = self.rises > 3 && value > Number::Small(1 << 16) && value >= &self.value + &self.value;
        let widen = value != Number::Infinite && (explodes || self.rises > MAX_RISES);
        self.value = if widen { Number::Infinite } else { value };
        widen
    }
}
