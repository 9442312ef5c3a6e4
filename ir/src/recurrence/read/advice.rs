//! Finds recursion with no way out. It is legal, since it has a least fixed point, but seldom meant.

use super::NO_BASE_CASE;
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
