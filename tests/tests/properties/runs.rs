//! Real runs: the exact model gives their cost, and the table is never below them.

use toll_abstract::{Outcome, Report};
use toll_eval::{Limits, Machine};
use toll_ir::sizes::Leaf;
use toll_ir::{Context, Number};
use toll_jit::Interpreter;
use toll_models::Model;

use crate::forms::Stages;
use crate::source::Source;
use crate::tables;
use crate::verdict::{Failure, Tally};

const STEPS: u64 = 20_000;
const SIZES: [u64; 5] = [0, 1, 2, 3, 5];
const RUNS_AT_A_SIZE: usize = 24;

pub fn exact_cost_is_operational<'a>(
    cx: &'a Context,
    source: &Source<'a>,
    tally: &mut Tally,
) -> Result<(), Failure> {
    const PROPERTY: &str = "exact = operational";
    let program = &source.expressions;
    let mut machine = Machine::new(cx, program, source.costs, Limits { steps: STEPS, ..Limits::default() });
    let translated = toll_translate::translate(cx, program, source.costs);
    let simplified = toll_simplify::simplify(cx, &translated);
    for (index, export) in program.exports.iter().enumerate() {
        let Some(run) = tally.within_limits(PROPERTY, machine.run(export.global))? else { continue };
        for (name, terms) in [("translation", &translated), ("simplified translation", &simplified)] {
            let exact =
                toll_models::evaluate(cx, terms, terms.top.exports[index].global, Model::Exact, 100 * STEPS);
            if let Some(exact) = tally.within_limits(PROPERTY, exact)? {
                let detail = || format!("the run costs {}, its {name} {}", run.cost, exact.cost);
                tally.require(PROPERTY, exact.cost == run.cost, detail)?;
            }
        }
    }
    Ok(())
}

pub fn runs_are_within_table<'a>(
    cx: &'a Context,
    source: &Source<'a>,
    stages: &Stages<'a>,
    tally: &mut Tally,
) -> Result<(), Failure> {
    (0..source.functions.exports.len()).try_for_each(|export| verify(cx, source, stages, export, tally))
}

fn verify<'a>(
    cx: &'a Context,
    source: &Source<'a>,
    stages: &Stages<'a>,
    export: usize,
    tally: &mut Tally,
) -> Result<(), Failure> {
    const PROPERTY: &str = "operational <= table";
    let (program, report) = (stages.abstraction.program, &stages.abstraction.reports[export]);
    let mut interpreter = Interpreter::new(cx, program, &tables::options());
    let mut bound = |sizes: &[Number]| match report.outcome {
        Outcome::Recurrences(entry) => tables::columns(&program.entries[entry])
            .into_iter()
            .map(|id| interpreter.call(id, sizes))
            .collect(),
        Outcome::Closures(_) => toll_abstract::rows_with_closures(
            cx,
            &stages.simplified,
            export,
            report,
            &[sizes.to_vec()],
            10 * STEPS,
        )
        .map(|rows| rows.concat()),
        Outcome::Unsupported(ref reason) => Err(reason.clone()),
    };
    let subject = toll_verify::Subject {
        program: source.functions,
        export,
        costs: source.costs,
        sizes: leaves(report),
        results: report.results.clone(),
    };
    let options = toll_verify::Options { runs: RUNS_AT_A_SIZE, steps: STEPS, seed: 0 };
    let verified = toll_verify::verify(cx, &subject, &options, SIZES, &mut bound);
    let Some(verification) = tally.within_limits(PROPERTY, verified)? else { return Ok(()) };
    for row in &verification.rows {
        let runs = row.runs as u64;
        if row.bound == Number::Infinite {
            tally.count(PROPERTY, 0, runs)
        } else {
            tally.count(PROPERTY, runs, 0)
        }
    }
    verification
        .violation
        .map_or(Ok(()), |violation| Err(Failure { property: PROPERTY, detail: format!("{violation:?}") }))
}

pub fn leaves(report: &Report) -> Vec<(usize, Leaf)> {
    report.sizes.iter().map(|size| (size.size.argument as usize - 1, size.leaf.clone())).collect()
}
