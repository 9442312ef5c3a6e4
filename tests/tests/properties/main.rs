//! The bounding theorem and its neighbours, as properties of generated programs.
//!
//! `TOLL_PROGRAMS` says how many programs to try, and `TOLL_SEED` the seed of the first. With `--nocapture` the
//! test prints how often each property was decided.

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

use source::Source;
use verdict::{Failure, Tally};

const DEFAULT_PROGRAMS: u64 = 200;
/// Later failures of the same kind are listed by their seed alone.
const MOST_SHRUNK: usize = 3;

#[test]
fn generated_programs_have_every_property() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect(name));
    let (first, count) = (setting("TOLL_SEED", 0), setting("TOLL_PROGRAMS", DEFAULT_PROGRAMS));
    let mut tally = Tally::default();
    let mut failures = vec![];
    for seed in (first..).take(count as usize) {
        let program = generator::program(seed);
        let Err(failure) = examine(&program, &mut tally) else { continue };
        failures.push(failure.kind());
        println!("TOLL_SEED={seed} breaks \"{}\"", failure.property);
        if failures.iter().filter(|kind| **kind == failure.kind()).count() <= MOST_SHRUNK {
            let (small, Failure { detail, .. }) = shrink::shrink(program, failure);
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
    if count >= DEFAULT_PROGRAMS {
        assert_eq!(
            tally.mostly_undecided(),
            Vec::<&str>::new(),
            "properties that budgets or infinities hide"
        );
    }
}

fn examine(program: &Generated, tally: &mut Tally) -> Result<(), Failure> {
    let all = || {
        let cx = &Context::default();
        let source = Source::read(cx, program)?;
        runs::exact_cost_is_operational(cx, &source, tally)?;
        let stages = forms::Stages::of(cx, &source.functions, source.costs)?;
        let dumped = stages.through_dumps(cx, &source, tally)?;
        for export in 0..source.functions.exports.len() {
            runs::runs_are_within_table(cx, &source, &stages, export, tally)?;
            tables::agree(cx, &stages, dumped, export, tally)?;
        }
        bounds::proved_bounds_are_above_table(cx, stages.abstraction.program, tally)
    };
    catch_unwind(AssertUnwindSafe(all)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Failure { property: "nothing panics", detail: message.unwrap_or_default().to_owned() })
    })
}
