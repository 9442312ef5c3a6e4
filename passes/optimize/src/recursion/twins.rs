//! Makes one parameter of several that a call gives the same argument, if the recursion keeps them equal.
//!
//! ```text
//! cost(n) = zip(n, n)      zip(n, m) = ... zip(n - 1, m - 1)      becomes      zip.same(n) = ... zip.same(n - 1)
//! ```

use rustc_hash::FxHashMap;
use toll_ir::recurrence::{Expr, FunctionId, Local, Program};
use toll_ir::{Context, grow_stack};

use crate::Node;
use crate::draft::{Draft, MAX_NODES, contains};

/// For each parameter, the first that it is equal to.
type Twins = Vec<usize>;

struct Merger<'a> {
    draft: Draft<'a>,
    /// The recursions that may be copied, with their copies so far.
    copies: FxHashMap<FunctionId, FxHashMap<Twins, FunctionId>>,
}

pub fn merge_twins<'a>(context: &'a Context, program: Program<'a>) -> Program<'a> {
    let copies = super::shortenable(context, program).map(|id| (id, FxHashMap::default())).collect();
    let (mut merger, mut next) = (Merger { draft: Draft::of(context, program), copies }, 0);
    // A copy may in turn give equal arguments to what it calls.
    while let Some(caller) = merger.draft.functions.get(next).map(|function| function.body) {
        let id = FunctionId(next as u32);
        if contains(
            caller,
            |expr| matches!(*expr, Expr::Call(callee, ..) if callee != id && merger.copies.contains_key(&callee)),
        ) {
            let body = merger.rewrite(id, caller);
            merger.draft.define(id, body);
        }
        next += 1;
    }
    merger.draft.finish(program)
}

impl<'a> Merger<'a> {
    fn rewrite(&mut self, caller: FunctionId, expr: Node<'a>) -> Node<'a> {
        let expr = grow_stack(|| expr.map_children(self.draft.context, |child| self.rewrite(caller, child)));
        let Expr::Call(callee, arguments, place) = *expr else { return expr };
        if callee == caller || !self.copies.contains_key(&callee) {
            return expr;
        }
        let mut twins = parted(&vec![0; arguments.len()], arguments);
        while twins.iter().enumerate().any(|(at, &first)| first != at) {
            let (context, mut kept) = (self.draft.context, twins.clone());
            let body = (0..).zip(&twins).fold(self.draft.function(callee).body, |body, (at, &first)| {
                body.substitute(context, Local(at), self.draft.local(Local(first as u32)))
            });
            body.walk(|part| match *part {
                Expr::Call(other, arguments, _) if other == callee => kept = parted(&kept, arguments),
                _ => {}
            });
            if kept == twins {
                let copy = self.copy(callee, &twins, body);
                return self.draft.call_at(copy, firsts(&twins, arguments), place.0);
            }
            twins = kept;
        }
        expr
    }

    fn copy(&mut self, function: FunctionId, twins: &Twins, body: Node<'a>) -> FunctionId {
        let draft = &mut self.draft;
        *self.copies.entry(function).or_default().entry(twins.clone()).or_insert_with(|| {
            let copy = draft.add(function, "same");
            let call = |arguments: Vec<_>, span| draft.call_at(copy, firsts(twins, &arguments), span);
            draft.define(copy, draft.map_calls(body, function, &call));
            copy
        })
    }
}

/// Parts the twins that a call gives different arguments.
fn parted(twins: &[usize], arguments: &[Node]) -> Twins {
    let is_small = |at: usize| arguments[at].node_count() <= MAX_NODES;
    let is_twin = |at: usize, other: usize| {
        twins[other] == twins[at] && is_small(at) && arguments[other] == arguments[at]
    };
    (0..twins.len()).map(|at| (0..at).find(|&other| is_twin(at, other)).unwrap_or(at)).collect()
}

/// The others are no longer read.
fn firsts<'a>(twins: &[usize], arguments: &[Node<'a>]) -> Vec<Node<'a>> {
    twins
        .iter()
        .enumerate()
        .map(|(at, &first)| if first == at { arguments[at] } else { &Expr::Natural(0) })
        .collect()
}
