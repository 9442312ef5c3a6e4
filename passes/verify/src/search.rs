//! Looks for the worst run of a size: among all inputs while they are few, else among skewed and random
//! ones, and then by small edits to the worst so far.

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;
use toll_ir::{Diagnostic, Number};

use crate::choices::{Choices, Style, Tape};
use crate::trial::{Bench, Input};
use crate::{Options, Row, Violation, Witness};

/// A row may take the steps of this many runs that do not end, or of one once runs have been cut off.
const RUNS_OF_STEPS: u64 = 3;
/// Making and measuring an input counts as this many steps for each choice.
const STEPS_PER_CHOICE: u64 = 8;

pub struct Search<'b, 'f, 'a> {
    bench: Bench<'b, 'f, 'a>,
    options: Options,
    rng: Rng,
    /// The least size known to have too many inputs to run them all.
    too_many_from: u64,
    /// The worst run of the row before, which a larger row covers too.
    earlier: Option<(u64, Witness)>,
    has_run_out: bool,
}

/// The state of the search at one size.
struct Progress<'a> {
    row: Row,
    seen: FxHashSet<u64>,
    steps_left: u64,
    worst: Option<(Number, Input<'a>)>,
    violation: Option<(Tape, Violation)>,
}

impl<'b, 'f, 'a> Search<'b, 'f, 'a> {
    pub fn new(bench: Bench<'b, 'f, 'a>, options: Options) -> Self {
        Search {
            bench,
            options,
            rng: Rng::with_seed(options.seed),
            too_many_from: u64::MAX,
            earlier: None,
            has_run_out: false,
        }
    }

    pub fn row(&mut self, size: u64) -> Result<(Row, Option<Violation>), Diagnostic> {
        let bound = self.bench.cost_bound(size)?;
        let runs_of_steps = if self.has_run_out || bound == Number::Infinite { 1 } else { RUNS_OF_STEPS };
        let mut progress = Progress {
            row: Row { size, bound, worst: None, runs: 0, unfinished: 0, is_exhaustive: false },
            seen: FxHashSet::default(),
            steps_left: self.options.steps.saturating_mul(runs_of_steps),
            worst: None,
            violation: None,
        };
        if let Some(inputs) = self.every_input(size) {
            // The largest come last, and matter most if the steps run out.
            for input in inputs.into_iter().rev() {
                self.try_input(&mut progress, input)?;
            }
            progress.row.is_exhaustive = !progress.is_over();
        }
        let mut skewed = Style::skewed();
        for attempt in 0..self.options.runs {
            if progress.is_over() || progress.row.runs >= self.options.runs {
                break;
            }
            let style = skewed.next().filter(|_| 2 * attempt < self.options.runs);
            let choices = match (style, &progress.worst) {
                (None, Some((_, worst))) if attempt % 3 > 0 => {
                    Choices::replay(self.edited(worst.choices.tape()), size)
                }
                _ => Choices::fresh(
                    style.unwrap_or_else(|| Style::random(&mut self.rng)),
                    self.rng.fork(),
                    size,
                ),
            };
            self.try_input(&mut progress, self.bench.input(choices, size))?;
        }

        self.has_run_out |= progress.steps_left == 0 && progress.row.unfinished > 0;
        let found = progress.worst.map(|(cost, input)| Witness { cost, input: self.bench.show(&input) });
        let earlier = self.earlier.take().filter(|(smaller, _)| *smaller <= size).map(|(_, witness)| witness);
        let worst = earlier.into_iter().chain(found).max_by_key(|witness| witness.cost.clone());
        self.earlier = worst.clone().map(|witness| (size, witness));
        let violation =
            progress.violation.map(|(tape, violation)| self.shrink(tape, violation, size)).transpose()?;
        Ok((Row { worst, ..progress.row }, violation))
    }

    fn every_input(&mut self, size: u64) -> Option<Vec<Input<'a>>> {
        let mut inputs: Vec<Input<'a>> = vec![];
        let mut next = Some(vec![]);
        while let Some(tape) = next {
            if size >= self.too_many_from
                || inputs.len() >= self.options.runs
                || inputs.last().is_some_and(|i| i.is_cut_short)
            {
                self.too_many_from = self.too_many_from.min(size);
                return None;
            }
            let input = self.bench.input(Choices::replay(tape, size), size);
            next = input.choices.successor();
            inputs.push(input);
        }
        Some(inputs)
    }

    fn try_input(&mut self, progress: &mut Progress<'a>, input: Input<'a>) -> Result<(), Diagnostic> {
        let tape = input.choices.tape();
        if progress.is_over() || !progress.seen.insert(FxBuildHasher.hash_one(&tape)) {
            return Ok(());
        }
        progress.steps_left = progress.steps_left.saturating_sub(tape.len() as u64 * STEPS_PER_CHOICE);
        let Some(trial) = self.bench.run(&input, progress.row.size)? else { return Ok(()) };
        progress.row.runs += 1;
        progress.steps_left = progress.steps_left.saturating_sub(trial.steps);
        progress.violation = trial.violation.map(|violation| (tape.clone(), violation));
        let Some(cost) = trial.cost else {
            progress.row.unfinished += 1;
            return Ok(());
        };
        // A tie goes to the newcomer, so that edits can cross a plateau; once the bound is reached, to the simpler.
        let wins_tie =
            |worst: &Input<'a>| cost < progress.row.bound || is_simpler(&tape, &worst.choices.tape());
        if progress
            .worst
            .as_ref()
            .is_none_or(|(most, worst)| cost > *most || (cost == *most && wins_tie(worst)))
        {
            progress.worst = Some((cost, input));
        }
        Ok(())
    }

    fn edited(&mut self, mut tape: Tape) -> Tape {
        if tape.is_empty() {
            return tape;
        }
        let (here, there) = (self.rng.usize(..tape.len()), self.rng.usize(..tape.len()));
        match self.rng.u8(..4) {
            0 => tape.swap(here, there),
            1 => tape[here] = tape[there] + self.rng.u64(..3),
            2 => tape[here] = tape[here].saturating_sub(self.rng.u64(1..3)),
            _ => tape[here] = self.rng.u64(..=tape.iter().copied().max().unwrap_or(0).saturating_add(2)),
        }
        tape
    }

    /// Deletes and lowers choices for as long as some bound stays broken.
    fn shrink(
        &mut self,
        mut tape: Tape,
        mut violation: Violation,
        size: u64,
    ) -> Result<Violation, Diagnostic> {
        let mut steps_left = self.options.steps.saturating_mul(RUNS_OF_STEPS);
        let mut is_smaller = true;
        while std::mem::take(&mut is_smaller) {
            for index in (0..tape.len()).rev() {
                for candidate in simpler(&tape, index) {
                    let input = self.bench.input(Choices::replay(candidate, size), size);
                    let made = input.choices.tape();
                    let trial = if is_simpler(&made, &tape) { self.bench.run(&input, size)? } else { None };
                    let steps = trial.as_ref().map_or(0, |trial| trial.steps)
                        + (1 + made.len() as u64) * STEPS_PER_CHOICE;
                    steps_left = steps_left.saturating_sub(steps);
                    if let Some(smaller) = trial.and_then(|trial| trial.violation) {
                        (tape, violation, is_smaller) = (made, smaller, true);
                        break;
                    }
                }
                if steps_left == 0 {
                    return Ok(violation);
                }
            }
        }
        Ok(violation)
    }
}

impl Progress<'_> {
    fn is_over(&self) -> bool {
        self.steps_left == 0 || self.violation.is_some()
    }
}

fn is_simpler(tape: &[u64], other: &[u64]) -> bool {
    (tape.len(), tape) < (other.len(), other)
}

/// Tapes that are simpler at `index`, the boldest first.
fn simpler(tape: &[u64], index: usize) -> Vec<Tape> {
    let Some(&choice) = tape.get(index) else { return vec![] };
    let without = |count: usize| Some([&tape[..index], tape.get(index + count..)?].concat());
    let lowered =
        |lower: u64| (lower < choice).then(|| [&tape[..index], &[lower], &tape[index + 1..]].concat());
    let deletions = [4, 3, 2, 1].into_iter().filter_map(without);
    deletions
        .chain(
            [0, choice / 2, choice.saturating_sub(2), choice.saturating_sub(1)]
                .into_iter()
                .filter_map(lowered),
        )
        .collect()
}
