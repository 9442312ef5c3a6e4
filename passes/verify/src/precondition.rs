//! Preconditions and real runs: keeps inputs to one, and guesses one from the small inputs on which runs do not end.
//!
//! `fun bits k = if k = 1 then 1 else 1 + bits (k div 2)` is stopped at 0 and ends on every other small input. Of the
//! candidates `k >= 1`, `k >= 2` and so on, the first rules out that run and no other, so it is the guess. Nothing
//! rests on a guess until a bound has been proved under it.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use toll_eval::{Value, View};
use toll_ir::assumption::{Assumption, Claim};
use toll_ir::program::{Program, flatten_arguments};
use toll_ir::requirement::{Operand, Part, Requirement, Vocabulary};
use toll_ir::{Context, Number};
use toll_runtime::Scalar;

use crate::choices::{Choices, Style};
use crate::trial::{Bench, Input};
use crate::{Options, Subject};

/// A run on a small input that takes this many steps is taken not to end.
const STEPS: u64 = 4_000;
/// The one that is reported is run for longer.
const STEPS_TO_CONFIRM: u64 = 100_000;
/// Some inputs are counted through at the smaller size, and others are drawn at both.
const SIZES: [u64; 2] = [2, 7];
const INPUTS_OF_A_SIZE: usize = 50;
const MOST_STOPPED: usize = 32;
const MOST_CONDITIONS: usize = 3;

/// A small input on which a run had to be stopped.
pub struct Endless {
    /// As Standard ML.
    pub call: String,
    pub steps: u64,
    /// Conditions that rule out such inputs, as far as simple ones do. The first rules out this one.
    pub precondition: Vec<Requirement>,
}

/// What each operand stands for in one input, and whether its run ended.
struct Sample {
    numbers: Vec<(Operand, Vec<i128>)>,
    ends: bool,
}

/// `None` if every small run ends, or the function cannot be run.
pub fn find_endless<'a>(cx: &'a Context, subject: &Subject<'a>) -> Option<Endless> {
    let operands = Vocabulary::of(cx, &subject.program, &subject.program.exports[subject.export]).operands;
    let (mut unbounded, mut also) = (|_: &[Number]| Ok(vec![]), |_: &[Number]| Ok(vec![]));
    let mut bench =
        Bench::new(cx, subject, &Options { steps: STEPS, ..Options::default() }, &mut unbounded).ok()?;
    let (mut samples, mut simplest) = (vec![], None);
    let simplicity =
        |input: &Input<'a>| (input.choices.tape().len(), input.choices.tape().iter().sum::<u64>());
    for input in small_inputs(&bench) {
        let Some(trial) = bench.run(&input, SIZES[1]).ok()? else { continue };
        samples.push(Sample::of(&mut bench, &operands, &input, trial.cost.is_some()));
        simplest = simplest.into_iter().chain(trial.cost.is_none().then_some(input)).min_by_key(simplicity);
        if samples.iter().filter(|sample| !sample.ends).count() == MOST_STOPPED {
            break;
        }
    }
    let (input, options) = (simplest?, Options { steps: STEPS_TO_CONFIRM, ..Options::default() });
    let mut patient = Bench::new(cx, subject, &options, &mut also).ok()?;
    patient
        .run(&input, SIZES[1])
        .ok()?
        .filter(|trial| trial.cost.is_none() && trial.steps >= STEPS_TO_CONFIRM)?;
    let (mut precondition, shown) =
        (guess(&operands, samples), Sample::of(&mut bench, &operands, &input, false));
    precondition.sort_by_key(|condition| shown.meets(condition));
    if precondition.first().is_some_and(|first| shown.meets(first)) {
        precondition.clear();
    }
    Some(Endless { call: bench.show(&input), steps: STEPS_TO_CONFIRM, precondition })
}

fn small_inputs<'a>(bench: &Bench<'_, '_, 'a>) -> Vec<Input<'a>> {
    let small = SIZES[0];
    let first = bench.input(Choices::replay(vec![], small), small);
    let next = |last: &Input<'a>| Some(bench.input(Choices::replay(last.choices.successor()?, small), small));
    let mut rng = Rng::with_seed(0);
    let drawn = (0..2 * INPUTS_OF_A_SIZE).map(|count| {
        let (style, size) = (Style { is_full: false, ..Style::random(&mut rng) }, SIZES[count % 2]);
        bench.input(Choices::fresh(style, rng.fork(), size), size)
    });
    // They take turns, so that both kinds are among the first few.
    let mut counted = std::iter::successors(Some(first), next).take(INPUTS_OF_A_SIZE);
    let (all, mut seen) =
        (drawn.flat_map(|drawn| counted.next().into_iter().chain([drawn])), FxHashSet::default());
    let mut inputs: Vec<Input<'a>> = all.collect();
    inputs.retain(|input| seen.insert(input.choices.tape()));
    inputs
}

/// Takes the best condition while there is one. The best rules out most stopped runs less those that ended.
fn guess(operands: &[Operand], mut samples: Vec<Sample>) -> Vec<Requirement> {
    let floors = (1..SIZES[1] as i64)
        .flat_map(|floor| operands.iter().map(move |x| Requirement::above(*x, None, floor)));
    let single = || operands.iter().filter(|operand| operand.part != Part::Element);
    let pairs = single().flat_map(|a| single().filter(move |b| a != *b).map(move |b| (*a, *b)));
    let orders =
        pairs.flat_map(|(large, small)| [0, 1, -1].map(|gap| Requirement::above(large, Some(small), gap)));
    let (candidates, mut chosen): (Vec<Requirement>, _) = (floors.chain(orders).collect(), vec![]);
    while chosen.len() < MOST_CONDITIONS {
        let scored = candidates.iter().rev().filter_map(|candidate| {
            let ruled_out = |ends: bool| {
                samples.iter().filter(|one| one.ends == ends && !one.meets(candidate)).count() as i64
            };
            // A condition that mostly rules out runs which end would only hide them.
            let (stopped, ended) = (ruled_out(false), ruled_out(true));
            (stopped > 0 && ended <= 3 * stopped).then_some((3 * stopped - 2 * ended, candidate))
        });
        let Some((_, best)) = scored.max_by_key(|(score, _)| *score) else { break };
        samples.retain(|sample| sample.meets(best));
        if !samples.iter().any(|sample| sample.ends) {
            break;
        }
        chosen.push(best.clone());
    }
    chosen
}

impl<'a> Subject<'a> {
    /// The same function, to be run only on inputs that also meet these.
    pub fn requiring(self, cx: &'a Context, more: &[Requirement]) -> Subject<'a> {
        let mut exports = self.program.exports.to_vec();
        let export = &mut exports[self.export];
        let vocabulary = Vocabulary::of(cx, &self.program, export);
        let stated = |one: &[Requirement]| Assumption {
            claim: Claim::Precondition,
            subject: cx.intern(&vocabulary.text(one)),
        };
        export.assumes = cx.collect(export.assumes.iter().copied().chain(more.chunks(1).map(stated)));
        Subject { program: Program { exports: cx.slice(&exports), ..self.program }, ..self }
    }
}

impl Sample {
    fn of<'a>(bench: &mut Bench<'_, '_, 'a>, operands: &[Operand], input: &Input<'a>, ends: bool) -> Sample {
        Sample {
            numbers: operands.iter().map(|operand| (*operand, bench.numbers(input, *operand))).collect(),
            ends,
        }
    }

    fn meets(&self, requirement: &Requirement) -> bool {
        requirement.holds(|wanted| {
            self.numbers.iter().filter(|(x, _)| *x == wanted).flat_map(|(_, all)| all.clone()).collect()
        })
    }
}

impl<'a> Bench<'_, '_, 'a> {
    pub(crate) fn meets_preconditions(&mut self, input: &Input<'a>) -> bool {
        self.requirements
            .clone()
            .iter()
            .all(|requirement| requirement.holds(|operand| self.numbers(input, operand)))
    }

    fn numbers(&mut self, input: &Input<'a>, Operand { argument, part }: Operand) -> Vec<i128> {
        let Some((value, _)) = input.arguments.as_ref().and_then(|all| all.get(argument)) else {
            return vec![];
        };
        match part {
            Part::Value => integer(value).into_iter().collect(),
            Part::Element => std::iter::successors(head_and_tail(value), |[_, tail]| head_and_tail(tail))
                .filter_map(|[head, _]| integer(head))
                .collect(),
            Part::Size => {
                let ty = flatten_arguments(self.ty)[argument];
                let first = self.sizes.leaves(ty).into_iter().find(|leaf| leaf.path.is_empty());
                first
                    .and_then(|leaf| self.ruler().for_inputs().measure(value, ty, &leaf).to_u64())
                    .map(i128::from)
                    .into_iter()
                    .collect()
            }
        }
    }
}

fn integer(value: &Value<'_>) -> Option<i128> {
    if let View::Scalar(Scalar::Int(number)) = value.view() { Some((*number).into()) } else { None }
}

fn head_and_tail<'v, 'a>(list: &'v Value<'a>) -> Option<&'v [Value<'a>; 2]> {
    let View::Construct(_, Some(argument)) = list.view() else { return None };
    if let View::Tuple(fields) = argument.view() { fields.try_into().ok() } else { None }
}
