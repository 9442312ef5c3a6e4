//! The recurrence IR from outside: its arithmetic, its text and its checker.

mod arithmetic;
mod checker;
mod random;
mod reading;
mod writing;

use toll_ir::recurrence::{self, Condition, Expr, FunctionId, Printer, Program, Range};
use toll_ir::source::FileId;
use toll_ir::{Context, Number};

fn read<'a>(cx: &'a Context, text: &str) -> Program<'a> {
    let parsed = recurrence::parse(cx, FileId(0), text);
    let errors: Vec<_> = parsed.diagnostics(None).into_iter().filter(|d| d.is_error()).collect();
    assert_eq!(errors, [], "in\n{text}");
    parsed.program
}

/// The functions of `text`, as the printer writes them.
fn reprinted(text: &str) -> String {
    let cx = Context::default();
    let program = read(&cx, text);
    Printer::new(&cx, &program).functions(&program.ids().collect::<Vec<_>>())
}

/// Plain recursion, for small arguments; `None` at a fault.
fn call(program: &Program<'_>, id: FunctionId, mut locals: Vec<Number>) -> Option<Number> {
    let function = program.function(id);
    locals.resize(function.locals.len(), Number::ZERO);
    evaluate(program, function.body, &mut locals)
}

fn evaluate(program: &Program<'_>, expr: &Expr<'_>, locals: &mut [Number]) -> Option<Number> {
    let mut value = |expr| evaluate(program, expr, locals);
    match *expr {
        Expr::Local(local) => Some(locals[local.0 as usize].clone()),
        Expr::Unary(operator, operand) => Some(operator.apply(&value(operand)?)),
        Expr::Binary(operator, left, right) => operator.apply(&value(left)?, &value(right)?).ok(),
        Expr::If(test, yes, no) => {
            evaluate(program, if holds(program, test, locals)? { yes } else { no }, locals)
        }
        Expr::Let(local, bound, body) => {
            locals[local.0 as usize] = value(bound)?;
            evaluate(program, body, locals)
        }
        Expr::Call(callee, arguments, _) => {
            call(program, callee, arguments.iter().map(|argument| value(argument)).collect::<Option<_>>()?)
        }
        Expr::Reduce(reduction, range, body) => {
            let mut limit = |expr| value(expr)?.to_u64().filter(|n| *n < 50);
            let (start, end) = match *range {
                Range::Below { limit: end, .. } => (0, limit(end)?),
                Range::Between { low, high, .. } => (limit(low)?, limit(high)? + 1),
                Range::Split { total, .. } => (0, limit(total)? + 1),
            };
            (start..end).try_fold(reduction.identity(), |total, index| {
                for (local, value) in range.locals().zip([index, end - 1 - index]) {
                    locals[local.0 as usize] = value.into();
                }
                reduction.operator().apply(&total, &evaluate(program, body, locals)?).ok()
            })
        }
        _ => expr.as_number(),
    }
}

fn holds(program: &Program<'_>, test: &Condition<'_>, locals: &mut [Number]) -> Option<bool> {
    Some(match *test {
        Condition::Compare(comparison, left, right) => {
            comparison.holds(&evaluate(program, left, locals)?, &evaluate(program, right, locals)?)
        }
        Condition::And(left, right) => holds(program, left, locals)? && holds(program, right, locals)?,
        Condition::Or(left, right) => holds(program, left, locals)? || holds(program, right, locals)?,
    })
}
