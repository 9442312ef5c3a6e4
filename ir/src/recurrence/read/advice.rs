//! What is legal but seldom meant: recursion with no way out, and a fraction that is rounded before its use.

use super::cursor::Cursor;
use super::expression::Builtin;
use super::lex::Kind;
use super::{NO_BASE_CASE, ROUNDED};
use crate::recurrence::{Binary, Expr, FunctionId, Group, Program, Range};
use crate::{Context, Diagnostic, grow_stack};

/// A warning for each group of functions all of whose paths call back into the group.
pub fn missing_base_cases(cx: &Context, program: &Program<'_>) -> Vec<(FunctionId, Diagnostic)> {
    let is_endless = |group: &Group| {
        group.is_recursive
            && group.functions.iter().all(|id| always_recurs(program.function(*id).body, group))
    };
    let warn = |group: Group| {
        let function = program.function(group.functions[0]);
        let name = cx.text(function.name);
        let zeros = vec!["0"; function.arity as usize].join(", ");
        let warning = Diagnostic::warning(NO_BASE_CASE, format!("`{name}` has no base case"))
            .label(function.span, "every clause leads back here, so the recursion never stops")
            .help(format!("add a clause that does not recur, such as `{name}({zeros}) = 1`"));
        (group.functions[0], warning)
    };
    program.groups().into_iter().filter(is_endless).map(warn).collect()
}

/// A warning for the first fraction of literals in a statement, as in `n^(1/2)` and `(3/2)^n`.
pub fn rounded_fraction(mut at: Cursor<'_>) -> Option<Diagnostic> {
    while at.kind() != Kind::End {
        let is_rounding = matches!(Builtin::named(at.text()), Some(Builtin::Floor | Builtin::Ceil));
        let starts_term = matches!(at.kind(), Kind::Open | Kind::Plus | Kind::Minus | Kind::Compare(_))
            && !matches!(at.text(), "⌊" | "⌈");
        at.advance();
        if is_rounding {
            at.advance();
        } else if starts_term && let Some(warning) = fraction(at) {
            return Some(warning);
        }
    }
    None
}

fn fraction(mut at: Cursor<'_>) -> Option<Diagnostic> {
    let start = at.span();
    let above: u64 = at.text().parse().ok()?;
    at.advance();
    at.eat(Kind::Slash).then_some(())?;
    let below: u64 = at.text().parse().ok()?;
    at.advance();
    (above.checked_rem(below)? > 0 && !matches!(at.kind(), Kind::Power | Kind::Superscript)).then(|| {
        Diagnostic::warning(ROUNDED, format!("`{above}/{below}` rounds down to {}", above / below))
            .at(at.since(start))
            .help("divide last, as in `2 * n / 3` and `3^n / 2^n`, and write `sqrt(n)` for `n^(1/2)`")
    })
}

fn always_recurs(expr: &Expr<'_>, group: &Group) -> bool {
    grow_stack(|| match *expr {
        Expr::Call(callee, ..) if group.functions.binary_search(&callee).is_ok() => true,
        Expr::If(_, yes, Expr::Undefined) => always_recurs(yes, group),
        Expr::If(_, left, right) | Expr::Binary(Binary::Min, left, right) => {
            always_recurs(left, group) && always_recurs(right, group)
        }
        // These ranges can be empty.
        Expr::Reduce(_, Range::Below { .. } | Range::Between { .. }, _) => false,
        _ => {
            let mut recurs = false;
            expr.for_each_child(|child| recurs = recurs || always_recurs(child, group));
            recurs
        }
    })
}
