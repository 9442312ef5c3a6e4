//! The bounding theorem and its neighbours, as properties of generated programs.
//!
//! `TOLL_PROGRAMS` says how many programs each test tries, and `TOLL_SEED` the seed of the first. With
//! `--nocapture` a test prints how often each of its properties was decided.

mod bounds;
mod forms;
mod formula;
mod runs;
mod shrink;
mod source;
mod tables;
mod verdict;

use std::panic::{AssertUnwindSafe, catch_unwind};

use toll_ir::Context;
use toll_tests::generator::{self, Generated};

use forms::Stages;
use source::Source;
use verdict::{Failure, Tally};

type Property = for<'a> fn(&'a Context, &Source<'a>, &mut Tally) -> Result<(), Failure>;

/// Later failures of the same kind are listed by their seed alone.
const MOST_SHRUNK: usize = 3;

#[test]
fn exact_cost_is_operational() {
    hold(runs::exact_cost_is_operational, 300);
}

/// Abstraction takes most of the time, so all that is said of tables is tried on one.
#[test]
fn tables_lie_between_runs_and_the_model() {
    let property: Property = |cx, source, tally| {
        let stages = Stages::of(cx, source)?;
        runs::runs_are_within_table(cx, source, &stages, tally)?;
        bounds::proved_bounds_are_above_table(cx, &stages, tally)?;
        tables::agree(cx, source, &stages, tally)
    };
    hold(property, 200);
}

fn hold(property: Property, default_count: u64) {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect(name));
    let (first, count) = (setting("TOLL_SEED", 0), setting("TOLL_PROGRAMS", default_count));
    let mut tally = Tally::default();
    let mut failures = vec![];
    for seed in (first..).take(count as usize) {
        let program = generator::program(seed);
        let Err(failure) = examine(property, &program, &mut tally) else { continue };
        failures.push(failure.kind());
        println!("TOLL_SEED={seed} breaks \"{}\"", failure.property);
        if failures.iter().filter(|kind| **kind == failure.kind()).count() <= MOST_SHRUNK {
            let (small, Failure { detail, .. }) = shrink::shrink(property, program, failure);
            let span = if small.span { " --span" } else { "" };
            println!(
                "--cost {}{span}\n{}\n{:?}\n{detail}\n",
                small.cost,
                small.text.trim(),
                small.expressions
            );
        }
    }
    println!("{count} programs from seed {first}\n{tally}");
    assert_eq!(failures.len(), 0, "programs that break a property");
    if count >= default_count {
        assert_eq!(
            tally.mostly_undecided(),
            Vec::<&str>::new(),
            "properties that budgets or infinities hide"
        );
    }
}

fn examine(property: Property, program: &Generated, tally: &mut Tally) -> Result<(), Failure> {
    let examine = || {
        let cx = &Context::default();
        property(cx, &Source::read(cx, program)?, tally)
    };
    catch_unwind(AssertUnwindSafe(examine)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Failure { property: "nothing panics", detail: message.unwrap_or_default().to_owned() })
    })
}
