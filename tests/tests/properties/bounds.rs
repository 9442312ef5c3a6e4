//! What the solver proves of extracted recurrences is true of their tables.

use toll_ir::{Context, Number};
use toll_jit::Interpreter;
use toll_optimize::Purpose;
use toll_solve::{Solution, Solver, Status};

use crate::forms::Stages;
use crate::verdict::{Failure, Tally};
use crate::{growth, tables};

pub const CLASS: &str = "table is in its proved class";

/// `n^log2(3) * log n` is within `O(n^1.585)`, since the power is rounded up, but only from sizes far beyond any table.
const ROUNDED_POWER: &str = "its class has a rounded power, and it is within that times a logarithm";

pub fn proved_bounds_are_above_table<'a>(
    cx: &'a Context,
    stages: &Stages<'a>,
    tally: &mut Tally,
) -> Result<(), Failure> {
    const PROPERTY: &str = "table <= proved bound";
    let program = stages.abstraction.program;
    let program = toll_optimize::optimize(cx, program, &[], Purpose::Reading).0;
    let mut solver = Solver::new(cx, program);
    for id in program.entries.iter().flat_map(tables::columns) {
        let solution = solver.solve(id);
        if solution.status != Status::Proved {
            continue;
        }
        let function = program.function(id);
        let (name, arity) = (cx.text(function.name), function.arity as usize);
        let mut interpreter = Interpreter::new(cx, program, &tables::options());
        let mut table = |point: &[u64]| {
            let point: Vec<Number> = point.iter().map(|size| Number::from(*size)).collect();
            // A finite number that is too large for a float says nothing.
            let real = interpreter.call(id, &point).ok()?.to_big().map(|value| value.to_f64().value());
            real.map_or(Some(f64::INFINITY), |real| real.is_finite().then_some(real))
        };
        let mut is_within =
            |class: &dyn Fn(&[u64]) -> f64| growth::is_within(class, arity, solution.from, &mut table);
        let logarithm = |point: &[u64]| (point.iter().sum::<u64>().max(2) as f64).log2();
        match is_within(&|point| solution.growth_at(point)) {
            Some(false)
                if has_rounded_power(&solution)
                    && is_within(&|point| solution.growth_at(point) * logarithm(point)) == Some(true) =>
            {
                tally.excuse(CLASS, ROUNDED_POWER)
            }
            Some(holds) => tally.require(CLASS, holds, || format!("{name} is not {:?}", solution.class()))?,
            None => tally.count(CLASS, 0, 1),
        }
        let Some(bound) = &solution.bound else { continue };
        for point in tables::rows(arity, &[0, 1, 2, 7, 25].map(|size| size + solution.from)).points() {
            let Some(value) = tally.within_limits(PROPERTY, interpreter.call(id, &point))? else { break };
            let sizes: Option<Vec<u64>> = point.iter().map(Number::to_u64).collect();
            let Some(limit) = sizes.and_then(|sizes| bound.at(&sizes)) else {
                tally.count(PROPERTY, 0, 1);
                continue;
            };
            tally.require(PROPERTY, if bound.exact { value == limit } else { value <= limit }, || {
                format!("{name} is {value} at {point:?}, but {:?} is {limit}", solution.formula())
            })?;
        }
    }
    Ok(())
}

fn has_rounded_power(solution: &Solution) -> bool {
    let orders = solution.growths.iter().flat_map(|growth| growth.orders());
    orders.flat_map(|order| order.rates.values()).any(|rate| rate.degree % (toll_symbolic::UNIT / 2) != 0)
}
