//! Values and costs of runs. The exact model must agree on each, before and after simplification.

use std::cell::RefCell;

use toll_eval::{Limits, Machine, Value};
use toll_ir::cost::CostModel;
use toll_ir::source::FileId;
use toll_ir::types::Type;
use toll_ir::{Context, Diagnostic, core};
use toll_models::{DEFAULT_STEPS, Model};

use crate::{complexities, elaborate, fixture};

const UPTO: &str = "fun upto (i, n) = if i > n then [] else i :: upto (i + 1, n)";

fn operational<'a>(
    cx: &'a Context,
    program: &core::Program<'a>,
    costs: &str,
    limits: Limits,
) -> Result<(String, String), Diagnostic> {
    let global = program.exports.last().unwrap().global;
    let mut machine = Machine::new(cx, program, costs.parse().unwrap(), limits);
    let run = machine.run(global)?;
    let shown = match &run.outcome {
        Ok(value) => machine.show(value, program.global(global).ty, None),
        Err(exception) => format!("raise {}", machine.show(exception, Type::EXN, None)),
    };
    Ok((shown, run.cost.to_string()))
}

#[track_caller]
fn check_program<'a>(cx: &'a Context, program: &core::Program<'a>, costs: &str, value: &str, cost: u128) {
    let expected = (value.to_owned(), cost.to_string());
    assert_eq!(operational(cx, program, costs, Limits::default()).unwrap(), expected, "the run");
    for translation in complexities(cx, program, costs) {
        let global = program.exports.last().unwrap().global;
        let exact = toll_models::evaluate(cx, &translation, global, Model::Exact, DEFAULT_STEPS).unwrap();
        assert_eq!((exact.potential, exact.cost.to_string()), expected, "the exact model");
    }
}

#[track_caller]
fn check(source: &str, expression: &str, costs: &str, value: &str, cost: u128) {
    let cx = Context::default();
    check_program(&cx, &elaborate(&cx, source, expression), costs, value, cost);
}

fn run(source: &str, expression: &str, limits: Limits) -> Result<String, &'static str> {
    let cx = Context::default();
    let program = elaborate(&cx, source, expression);
    operational(&cx, &program, "paper", limits).map(|(value, _)| value).map_err(|fault| fault.code)
}

#[test]
fn membership_costs_seven_a_node() {
    let tree = "Node (1, Node (2, Emp, Emp), Emp)";
    check(&fixture("tree_mem"), &format!("mem ({tree}, 3)"), "paper", "false", 7 * 2 + 2);
    check(&fixture("tree_mem"), &format!("mem ({tree}, 1)"), "paper", "true", 1 + 1 + 3 + 1);
}

#[test]
fn each_event_has_its_own_weight() {
    let weights = "apply=1,rec=10,match=100,compare=1000,prim=10000,alloc=100000,tick=1000000";
    let source = "fun f x = (tick 7; tick ~1; if x < 2 then rec [x + 1] of [] => 0 | y :: _ => y else 0)";
    check(source, "f 1", weights, "2", 7_111_111);
    check("", "tick 100000000000000000000", "tick=3", "()", 300_000_000_000_000_000_000);
}

#[test]
fn a_suspension_costs_each_time_that_it_is_forced() {
    check(&fixture("recursors"), "twice [1, 2, 3]", "paper", "8", 5 * 8 - 3);
    let source = "fun spin n : int = spin n  fun pick (0, s) = s";
    check(source, "let val s = pick (0, delay (spin 0)) in 1 end", "calls", "1", 1);
    check(source, "(delay (spin 0), SOME (delay 1))", "calls", "(susp, SOME susp)", 0);
}

#[test]
fn a_recursor_reaches_through_functions() {
    // `full` takes 4 (a call, three steps). `leftmost` takes a call, three steps and two calls of `child`.
    check(&fixture("wide_tree"), "leftmost (full (Succ (Succ Zero)))", "paper", "Succ (Succ Zero)", 4 + 6);
    check(&fixture("recursors"), "reverse [1, 2, 3]", "paper", "[3, 2, 1]", 2 * 3 + 3);
}

#[test]
fn map_and_split_are_free() {
    let text = "val it : int =
        let split (a, f, c) = map[_ * (int -> _) * int] (fn x : int => (x, x)) (1, fn y : int => y, 3) in
        let split (d, e) = f c in e
        export it";
    let cx = Context::default();
    check_program(&cx, &core::parse(&cx, FileId(0), text).unwrap(), "paper", "3", 1);
}

#[test]
fn an_exception_skips_the_cost_of_what_follows() {
    let source = "exception E of int  fun f n = if n = 0 then raise E 7 else n";
    check(source, "(f 1, f 0, f 2)", "calls", "raise E 7", 2);
    check(source, "f (f 0) handle E n => f n", "calls", "7", 2);
    check(source, "f 0 handle Div => 1", "calls", "raise E 7", 1);
    check(source, "1 div 0 + 2", "paper", "raise Div", 3);
    check(source, "(fn 1 => 2) 3", "paper", "raise Match", 2);
    check(source, "force (delay (f 0)) + f 1", "calls", "raise E 7", 1);
    check(source, "(fn g => g 0 + g 1) f", "calls", "raise E 7", 2);
}

#[test]
fn span_takes_the_longest_component() {
    let source = "exception E  fun t n = (tick n; n)  fun bad n : int = (tick n; raise E)";
    check(source, "(t 2, t 5 + t 4, t (t 3))", "ticks,span", "(2, 9, 3)", 6);
    check(source, "(t 1; (t 5, bad 3, t 9))", "ticks,span", "raise E", 6);
    check(source, "(t 2 + bad 3) handle E => t 4", "tick=1,prim=100,span", "4", 7);
    check(source, "t 2 div t 3", "tick=1,prim=100,span", "0", 103);
}

#[test]
fn a_global_is_computed_when_needed_and_free() {
    let source = format!("{UPTO}  val xs = upto (1, 3)  val broken = 1 div 0");
    check(&source, "(xs, xs)", "paper", "([1, 2, 3], [1, 2, 3])", 0);
    assert_eq!(run(&source, "broken handle Div => 0", Limits::default()), Err("E0303"));
}

#[test]
fn values_print_as_in_standard_ml() {
    let value = r#"{a = SOME (SOME ~1), b = [("x\n", #"y")], c = (1.5, 0wxFF, ())}"#;
    check("", value, "paper", value, 0);
    let cycle = "datatype t = N | R of t ref";
    let shown = run(cycle, "let val r = ref N in r := R r; (r, fn x => x + 1) end", Limits::default());
    assert_eq!(shown.as_deref(), Ok("(ref (R ...), fn)"));
}

#[test]
fn state_runs_and_the_exact_model_refuses_it() {
    let cx = Context::default();
    let expression = r#"let val a = Array.array (2, 0) val r = ref 1
        in Array.update (a, !r, 5); r := 2; print "hi"; (Array.vector a, Array.sub (a, !r) handle Subscript => 9) end"#;
    let program = elaborate(&cx, "", expression);
    let global = program.exports[0].global;
    let printed = RefCell::new(vec![]);
    let mut machine = Machine::new(&cx, &program, CostModel::PAPER, Limits::default());
    machine.set_output(Box::new(|text| printed.borrow_mut().extend_from_slice(text)));
    let value = machine.run(global).unwrap().outcome.ok().unwrap();
    assert_eq!(machine.show(&value, program.global(global).ty, None), "(fromList[0, 5], 9)");
    assert_eq!(machine.show(&value, program.global(global).ty, Some(5)), "(from...");
    assert_eq!(*printed.borrow(), b"hi");
    let [translation, _] = complexities(&cx, &program, "paper");
    assert_eq!(
        toll_models::evaluate(&cx, &translation, global, Model::Exact, 1000).unwrap_err().code,
        "E0305"
    );
}

#[test]
fn a_caller_supplies_arguments() {
    let cx = Context::default();
    let program = elaborate(&cx, "", "fn f => fn x => f (f x) + 1");
    let mut machine = Machine::new(&cx, &program, CostModel::PAPER, Limits::default());
    let function = machine.global(program.exports[0].global).unwrap();
    for (argument, result) in
        [(Value::native(Value::clone), "6"), (Value::constant_function(Value::int(1)), "2")]
    {
        let run = machine.apply(&function, &[argument, Value::int(5)]).unwrap();
        assert_eq!(run.cost, 7.into());
        assert_eq!(machine.show(&run.outcome.ok().unwrap(), Type::Int, None), result);
    }
}

#[test]
fn a_run_stops_at_its_limits() {
    let limits = Limits { steps: 100_000, depth: 1000 };
    assert_eq!(run("fun spin n : int = spin n", "spin 0", limits), Err("E0301"));
    assert_eq!(run(UPTO, "upto (1, 5000)", limits), Err("E0302"));
    assert_eq!(run("fun grow s : int = grow (s ^ s)", "grow \"a\"", limits), Err("E0301"));
}

#[test]
fn long_chains_overflow_no_stack() {
    let source = format!(
        "{UPTO}  datatype t = Z | L of t * int
         fun left (0, t) = t | left (n, t) = left (n - 1, L (t, n))
         fun chain (0, k) = k | chain (n, k) = chain (n - 1, fn x => k x + 1)"
    );
    let n = 30_000;
    let list = format!("{:?}", (1..=n).collect::<Vec<_>>());
    check(&source, &format!("upto (1, {n})"), "calls", &list, n + 1);
    check(&source, &format!("case left ({n}, Z) of Z => 0 | L (_, n) => n"), "calls", "1", n + 1);
    check(&source, &format!("chain ({n}, fn x => x) 0"), "calls", &n.to_string(), 2 * n + 2);
}

#[test]
fn each_call_makes_its_own_local_exception() {
    let make = "fun make () = let exception E in (E, fn E => 1 | _ => 0) end";
    let both = "let val (e, own) = make () val (_, other) = make () in (own e, other e) end";
    check(make, both, "calls", "(1, 0)", 4);
}
