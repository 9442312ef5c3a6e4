//! Drops the parameters that no value depends on, such as an accumulator that is only passed along.

use rustc_hash::FxHashSet;
use toll_ir::recurrence::{Expr, Function, FunctionId, Local, Program};
use toll_ir::{Context, grow_stack};

use crate::Node;

/// A dropped parameter stays among the locals, unused, until the body is next copied.
pub fn drop_unread<'a>(
    context: &'a Context,
    program: Program<'a>,
    pinned: &FxHashSet<FunctionId>,
) -> Vec<Function<'a>> {
    let read = read_parameters(program, pinned);
    if read.iter().flatten().all(|&is_read| is_read) {
        return program.functions.to_vec();
    }
    let narrow = |(function, own): (&Function<'a>, &Vec<bool>)| {
        let (kept, dropped): (Vec<usize>, Vec<usize>) = (0..own.len()).partition(|&at| own[at]);
        for &at in &dropped {
            tracing::debug!(
                "dropped parameter {} of {}",
                context.text(function.locals[at]),
                context.text(function.name)
            );
        }
        let order = kept.iter().chain(&dropped).copied().chain(own.len()..function.locals.len());
        let body = without_unread(context, function.body, &kept, own.len(), &read);
        Function {
            arity: kept.len() as u32,
            locals: context.collect(order.map(|at| function.locals[at])),
            body,
            ..*function
        }
    };
    program.functions.iter().zip(&read).map(narrow).collect()
}

/// The least solution of: a parameter is read if it occurs outside the arguments that are not read.
fn read_parameters(program: Program, pinned: &FxHashSet<FunctionId>) -> Vec<Vec<bool>> {
    let at_first = |(id, function): (FunctionId, &Function)| {
        vec![function.symbolic || pinned.contains(&id); function.arity as usize]
    };
    let mut read: Vec<Vec<bool>> = program.ids().zip(program.functions).map(at_first).collect();
    for group in program.groups() {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in &group.functions {
                let mut pending = vec![program.function(*id).body];
                while let Some(expr) = pending.pop() {
                    match *expr {
                        Expr::Local(local)
                            if let Some(is_read) = read[id.0 as usize].get_mut(local.0 as usize) =>
                        {
                            changed |= !std::mem::replace(is_read, true) && group.is_recursive;
                        }
                        Expr::Call(callee, arguments, _) => {
                            pending.extend(only_read(arguments, &read[callee.0 as usize]))
                        }
                        _ => expr.for_each_child(|child| pending.push(child)),
                    }
                }
            }
        }
    }
    read
}

fn without_unread<'a>(
    context: &'a Context,
    expr: Node<'a>,
    kept: &[usize],
    arity: usize,
    read: &[Vec<bool>],
) -> Node<'a> {
    let inner = |child| grow_stack(|| without_unread(context, child, kept, arity, read));
    match *expr {
        Expr::Local(Local(local)) if (local as usize) < arity => {
            context.alloc(Expr::Local(Local(kept.partition_point(|&at| at < local as usize) as u32)))
        }
        Expr::Call(callee, arguments, place) => {
            let arguments = only_read(arguments, &read[callee.0 as usize]).map(inner);
            context.alloc(Expr::Call(callee, context.collect(arguments), place))
        }
        _ => expr.map_children(context, inner),
    }
}

fn only_read<'a>(arguments: &'a [Node<'a>], read: &[bool]) -> impl Iterator<Item = Node<'a>> {
    arguments.iter().zip(read).filter_map(|(&argument, &is_read)| is_read.then_some(argument))
}
