//! Solutions in terms of what a function argument costs.
//!
//! That cost is monotone, so every call of it is at most the call on the largest arguments that it ever gets,
//! such as `f.cost(s)`. This becomes one more parameter, and the recurrence is solved as any other.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::recurrence::{Binary, Expr, Function, FunctionId, Local, Program, Range};
use toll_ir::{Context, Symbol, grow_stack};

use crate::strategy::{Goal, Strategy};
use crate::subprogram::{dependants, extract};
use crate::{Solution, Status};

/// A number is at most the largest of these.
type Limit = BTreeSet<Cap>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cap {
    /// Of the root.
    Parameter(usize),
    Constant(u64),
    Infinite,
}

impl Strategy<'_> {
    pub fn symbolic_solution(&self, root: FunctionId) -> Option<Solution> {
        let (context, program) = (self.context, self.knowledge.program);
        let reached = program.reachable([root]);
        let is_cost = |function: &Function| function.symbolic && *function.body == Expr::Natural(0);
        let costs: Vec<FunctionId> =
            reached.iter().copied().filter(|id| is_cost(program.function(*id))).collect();
        if costs.is_empty() {
            return None;
        }
        let sizes = self.parameter_names(root);
        let limits = argument_limits(program, root);
        let name = |id: &FunctionId| {
            let arguments: Vec<String> = limits[id].iter().map(|limit| limit_text(limit, &sizes)).collect();
            let name = context.text(program.function(*id).name);
            context.intern(&if arguments.is_empty() {
                name
            } else {
                format!("{name}({})", arguments.join(", "))
            })
        };
        let names: Vec<Symbol> = costs.iter().map(name).collect();
        let lifting =
            Lifting { context, costs: &costs, users: dependants(program, &reached, is_cost), names };
        let lifted = extract(context, root, |id| {
            let mut function = *program.function(id);
            if id == root {
                let sizes = sizes.iter().map(|size| context.intern(size));
                function.locals =
                    context.collect(sizes.chain(function.locals[function.arity as usize..].iter().copied()));
            }
            if lifting.users.contains(&id) { lifting.function(&function) } else { function }
        });
        let solution = Strategy::new(context, lifted, Goal::AnyBound).solution(FunctionId(0));
        (solution.status == Status::Proved).then_some(Solution { exact: false, ..solution })
    }
}

/// Gives each function that uses the costs a parameter for each of them.
struct Lifting<'l, 'a> {
    context: &'a Context,
    costs: &'l [FunctionId],
    users: FxHashSet<FunctionId>,
    names: Vec<Symbol>,
}

impl<'a> Lifting<'_, 'a> {
    fn function(&self, old: &Function<'a>) -> Function<'a> {
        let (parameters, bound) = old.locals.split_at(old.arity as usize);
        let locals = self.context.slice(&[parameters, &self.names, bound].concat());
        Function {
            arity: old.arity + self.costs.len() as u32,
            locals,
            body: self.expr(old.body, old.arity),
            ..*old
        }
    }

    fn expr(&self, expr: &'a Expr<'a>, arity: u32) -> &'a Expr<'a> {
        let context = self.context;
        let moved =
            |local: Local| if local.0 < arity { local } else { Local(local.0 + self.costs.len() as u32) };
        let parameter = |k: usize| context.alloc(Expr::Local(Local(arity + k as u32)));
        context.alloc(match *grow_stack(|| expr.map_children(context, |child| self.expr(child, arity))) {
            Expr::Local(local) => Expr::Local(moved(local)),
            Expr::Let(local, value, body) => Expr::Let(moved(local), value, body),
            Expr::Reduce(reduction, range, body) => {
                let range = match *range {
                    Range::Below { index, limit } => Range::Below { index: moved(index), limit },
                    Range::Between { index, low, high } => Range::Between { index: moved(index), low, high },
                    Range::Split { left, right, total } => {
                        Range::Split { left: moved(left), right: moved(right), total }
                    }
                };
                Expr::Reduce(reduction, context.alloc(range), body)
            }
            Expr::Call(callee, arguments, place) if self.users.contains(&callee) => {
                match self.costs.iter().position(|cost| *cost == callee) {
                    Some(k) => *parameter(k),
                    None => Expr::Call(
                        callee,
                        context
                            .collect(arguments.iter().copied().chain((0..self.costs.len()).map(parameter))),
                        place,
                    ),
                }
            }
            other => other,
        })
    }
}

/// For each function that the root reaches, a limit on each argument that it gets.
fn argument_limits(program: Program, root: FunctionId) -> FxHashMap<FunctionId, Vec<Limit>> {
    let parameters =
        (0..program.function(root).arity as usize).map(|k| Limit::from([Cap::Parameter(k)])).collect();
    let mut flow = Flow { limits: FxHashMap::from_iter([(root, parameters)]), pending: vec![root] };
    while let Some(id) = flow.pending.pop() {
        let mut locals = flow.limits[&id].clone();
        locals.resize(program.function(id).locals.len(), Limit::new());
        flow.limit(program.function(id).body, &mut locals);
    }
    flow.limits
}

struct Flow {
    limits: FxHashMap<FunctionId, Vec<Limit>>,
    pending: Vec<FunctionId>,
}

impl Flow {
    fn limit(&mut self, expr: &Expr, locals: &mut [Limit]) -> Limit {
        let unknown = Limit::from([Cap::Infinite]);
        grow_stack(|| match *expr {
            Expr::Natural(0) => Limit::new(),
            Expr::Natural(number) => Limit::from([Cap::Constant(number)]),
            Expr::Local(local) => locals[local.0 as usize].clone(),
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.limit(left, locals), self.limit(right, locals));
                match operator {
                    Binary::Max => &left | &right,
                    Binary::Min if left.contains(&Cap::Infinite) => right,
                    Binary::Min
                    | Binary::Subtract
                    | Binary::FloorDivide
                    | Binary::CeilDivide
                    | Binary::Modulo => left,
                    _ => unknown,
                }
            }
            Expr::If(condition, yes, no) => {
                condition.for_each_operand(&mut |operand| drop(self.limit(operand, locals)));
                &self.limit(yes, locals) | &self.limit(no, locals)
            }
            Expr::Let(local, value, body) => {
                locals[local.0 as usize] = self.limit(value, locals);
                self.limit(body, locals)
            }
            Expr::Reduce(_, range, body) => {
                let highest =
                    range.limits().map(|limit| self.limit(limit, locals)).fold(Limit::new(), |_, last| last);
                range.locals().for_each(|local| locals[local.0 as usize] = highest.clone());
                self.limit(body, locals);
                unknown
            }
            Expr::Call(callee, arguments, _) => {
                let mut limits: Vec<Limit> =
                    arguments.iter().map(|argument| self.limit(argument, locals)).collect();
                let known = self.limits.get(&callee);
                limits
                    .iter_mut()
                    .zip(known.into_iter().flatten())
                    .for_each(|(limit, known)| limit.extend(known));
                if known != Some(&limits) {
                    self.limits.insert(callee, limits);
                    self.pending.push(callee);
                }
                unknown
            }
            _ => {
                expr.for_each_child(|child| drop(self.limit(child, locals)));
                unknown
            }
        })
    }
}

fn limit_text(limit: &Limit, sizes: &[String]) -> String {
    let text = |cap: &Cap| match cap {
        Cap::Parameter(k) => sizes[*k].clone(),
        Cap::Constant(number) => number.to_string(),
        Cap::Infinite => "inf".to_owned(),
    };
    match limit.last() {
        None => "0".to_owned(),
        Some(last) if *last == Cap::Infinite || limit.len() == 1 => text(last),
        Some(_) => format!("max({})", limit.iter().map(text).collect::<Vec<_>>().join(", ")),
    }
}
