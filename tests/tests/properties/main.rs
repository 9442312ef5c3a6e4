//! The bounding theorem and its neighbours, as properties of generated programs.
//!
//! `TOLL_PROGRAMS` says how many programs each test tries, and `TOLL_SEED` the seed of the first. With
//! `--nocapture` a test prints how often each of its properties was decided.

mod bounds;
mod forms;
mod growth;
mod refined;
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
use verdict::{Cap, Failure, Tally};

type Property = for<'a> fn(&'a Context, &Source<'a>, &mut Tally) -> Result<(), Failure>;

/// Later failures of the same kind are listed by their seed alone.
const MOST_SHRUNK: usize = 3;

#[test]
fn exact_cost_is_operational() {
    let caps = [Cap { property: "exact = operational", undecided: 3.0, excused: 15.0 }];
    hold(runs::exact_cost_is_operational, generator::program, 300, &caps);
}

#[test]
fn tables_lie_between_runs_and_the_model() {
    let cap = |property, undecided| Cap { property, undecided, excused: 0.0 };
    let caps = [
        cap(runs::HAS_TABLE, 3.0),
        cap(runs::TABLE, 10.0),
        cap(runs::COSTLY, 10.0),
        cap(runs::AT_LISTS, 10.0),
        Cap { property: bounds::CLASS, undecided: 3.0, excused: 0.1 },
        Cap { property: tables::MODEL, undecided: 2.0, excused: 0.5 },
    ];
    hold(of_tables, generator::program, 200, &caps);
}

#[test]
fn refined_tables_are_above_runs() {
    let cap = |property| Cap { property, undecided: 10.0, excused: 0.0 };
    let caps = [runs::HAS_TABLE, runs::TABLE, runs::COSTLY, runs::AT_LISTS, bounds::CLASS, refined::SAME_RUN]
        .map(cap);
    hold(refined::runs_are_within_refined_tables, generator::program, 40, &caps);
}

/// Many near misses do not end, or depend on state, and those rightly have no bound.
#[test]
fn idioms_and_near_misses_are_within_their_tables() {
    let cap = |(property, undecided)| Cap { property, undecided, excused: 0.0 };
    let caps = [
        (runs::HAS_TABLE, 15.0),
        (runs::TABLE, 25.0),
        (runs::COSTLY, 25.0),
        (runs::AT_LISTS, 25.0),
        (bounds::CLASS, 25.0),
        (refined::SAME_RUN, 25.0),
    ];
    hold(refined::runs_are_within_refined_tables, toll_tests::idioms::program, 100, &caps.map(cap));
}

/// Generated programs that once broke a property.
#[test]
fn kept_programs_hold() {
    for (text, functions, cost, span) in [
        (include_str!("cases/endless_model.sml"), "f9 f10 f48 f68", "paper", true),
        (include_str!("cases/low_forest.sml"), "tips", "calls", false),
        (include_str!("cases/largest_piece.sml"), "pieces", "tick=1,apply=1", false),
        (include_str!("cases/near_misses.sml"), "negative both mutual leaves", "paper", false),
        (
            include_str!("cases/closed_size.sml"),
            "f6 f7 f24 f54",
            "apply=2,rec=3,match=1,prim=1,alloc=5",
            false,
        ),
    ] {
        let functions = functions.split(' ').map(String::from).collect();
        let program =
            Generated { text: text.into(), functions, expressions: vec![], cost: cost.into(), span };
        if let Err(Failure { property, detail }) = examine(of_tables, &program, &mut Tally::default()) {
            panic!("{text}\nbreaks \"{property}\": {detail}");
        }
    }
}

/// Abstraction takes most of the time, so all that is said of tables is tried on one.
fn of_tables<'a>(cx: &'a Context, source: &Source<'a>, tally: &mut Tally) -> Result<(), Failure> {
    let stages = Stages::of(cx, source)?;
    runs::runs_are_within_table(cx, source, &stages, tally)?;
    bounds::proved_bounds_are_above_table(cx, &stages, tally)?;
    tables::agree(cx, source, &stages, tally)
}

/// A property without a cap of its own has the usual one.
fn hold(property: Property, generate: fn(u64) -> Generated, default_count: u64, caps: &[Cap]) {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect(name));
    let (first, count) = (setting("TOLL_SEED", 0), setting("TOLL_PROGRAMS", default_count));
    let mut tally = Tally::default();
    let mut failures = vec![];
    for seed in (first..).take(count as usize) {
        let program = generate(seed);
        let Err(failure) = examine(property, &program, &mut tally) else { continue };
        failures.push(failure.kind());
        println!("TOLL_SEED={seed} breaks \"{}\"", failure.property);
        if failures.iter().filter(|kind| **kind == failure.kind()).count() <= MOST_SHRUNK {
            // Most edits give a program that is not accepted, for some other reason.
            let (small, Failure { detail, .. }) = match failure.property {
                source::ACCEPTED => (program, failure),
                _ => shrink::shrink(property, program, failure),
            };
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
        assert_eq!(tally.beyond(caps), [""; 0], "properties that budgets, infinities or excuses hide");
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
