//! Which parameters of a function matter, as least fixed points over its calls.

use tracing::debug;

use crate::algebra::{Algebra, AtomKind, Function, FunctionId, Num, Var};

/// Finds the parameters that are read, other than to pass them on to a parameter that is not.
pub fn remove_dead_parameters(algebra: &Algebra, functions: &[FunctionId]) {
    let before: Vec<Vec<bool>> = functions.iter().map(|id| algebra.function(*id).live.clone()).collect();
    functions.iter().for_each(|id| algebra.function_mut(*id).live.fill(false));
    let read = |kind: &AtomKind, found: &[Var]| match kind {
        AtomKind::Split { left, right, body, .. } if !found.contains(left) && !found.contains(right) => {
            vec![*body]
        }
        AtomKind::Call(id, arguments, _) => select(arguments, &algebra.function(*id).live),
        _ => algebra.operands(kind),
    };
    propagate(algebra, functions, |function| &mut function.live, &read);
    for (&id, before) in functions.iter().zip(before) {
        let body = algebra.rewrite_calls(algebra.body(id), &|_| None);
        let mut function = algebra.function_mut(id);
        function.body = body;
        for index in (0..before.len()).filter(|index| before[*index] && !function.live[*index]) {
            debug!(function = %format_args!("{}.{}", function.owner, function.quantity), index, "parameter dropped");
        }
    }
}

/// Adds to `steering` the parameters that flow into the value, or into a parameter that steers a recursion.
/// A parameter that only picks a branch does not steer.
pub fn mark_feeding_parameters(algebra: &Algebra, functions: &[FunctionId]) {
    let feeds = |kind: &AtomKind, found: &[Var]| match *kind {
        AtomKind::Call(id, ref arguments, _) => select(arguments, &algebra.function(id).steering),
        AtomKind::If(_, then, otherwise) => vec![then, otherwise],
        AtomKind::Range { index, body, .. } if !found.contains(&index) => vec![body],
        _ => algebra.operands(kind),
    };
    propagate(algebra, functions, |function| &mut function.steering, &feeds);
}

/// The variables met on a walk that `enter` guides, given those met so far.
pub fn variables_reached(
    algebra: &Algebra,
    num: Num,
    enter: &dyn Fn(&AtomKind, &[Var]) -> Vec<Num>,
) -> Vec<Var> {
    let mut found = vec![];
    loop {
        let known = found.len();
        algebra.each_atom(num, &mut |_, kind| {
            if let AtomKind::Var(var) = kind
                && !found.contains(var)
            {
                found.push(*var);
            }
            enter(kind, &found)
        });
        if found.len() == known || !algebra.summary(num).has_binder() {
            return found;
        }
    }
}

fn propagate(
    algebra: &Algebra,
    functions: &[FunctionId],
    flags: fn(&mut Function) -> &mut Vec<bool>,
    enter: &dyn Fn(&AtomKind, &[Var]) -> Vec<Num>,
) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in functions {
            for index in
                variables_reached(algebra, algebra.body(id), enter).iter().filter_map(|v| v.parameter_index())
            {
                changed |= !std::mem::replace(&mut flags(&mut algebra.function_mut(id))[index], true);
            }
        }
    }
}

fn select(arguments: &[Num], wanted: &[bool]) -> Vec<Num> {
    arguments.iter().zip(wanted).filter(|(_, wanted)| **wanted).map(|(argument, _)| *argument).collect()
}
