//! A cost's recurrences under the names that a person would give them.
//!
//! The recursion at the heart of the cost is `T`. If the function only starts that recursion, as `mem` does
//! its recursor, its own cost is `cost(n) = 1 + T(n)`.

use std::collections::BTreeMap;

use toll_ir::Context;
use toll_ir::recurrence::{Expr, Function, FunctionId, Local, Printer, Program};
use toll_solve::Recurrence;

pub struct Equations<'a> {
    cx: &'a Context,
    recurrence: Recurrence<'a>,
    names: Vec<(FunctionId, String)>,
}

impl<'a> Equations<'a> {
    /// Recurrences that are not `extracted` keep the names that they were written with.
    pub(super) fn new(cx: &'a Context, mut recurrence: Recurrence<'a>, extracted: bool) -> Equations<'a> {
        let (program, cost) = (recurrence.program, recurrence.functions[0]);
        let is_recursive = |id: &FunctionId| program.reachable(program.function(*id).callees()).contains(id);
        let mut started: Vec<FunctionId> =
            program.function(cost).callees().into_iter().filter(is_recursive).collect();
        // Size abstraction names the cost of a recursion `f.T`, `f.T2` and so on.
        let stem = |id: &FunctionId| {
            let name = cx.text(program.function(*id).name);
            Some(name.trim_end_matches(char::is_numeric).to_owned()).filter(|stem| stem.ends_with(".T"))
        };
        started.retain(|id| stem(id).is_some());
        let names = match started[..] {
            _ if !extracted => vec![],
            [heart] if !is_recursive(&cost) && only_calls(program, cost, heart) => {
                recurrence.functions.retain(|id| ![cost, heart].contains(id));
                recurrence.functions.insert(0, heart);
                vec![(heart, "T")]
            }
            [heart] if !is_recursive(&cost) => vec![(cost, "cost"), (heart, "T")],
            _ => vec![(cost, "T")],
        };
        let mut names: Vec<_> = names.into_iter().map(|(id, name)| (id, name.to_owned())).collect();
        // The numbers count copies in the whole file, and say nothing where only one is shown.
        let mut copies = BTreeMap::<String, Vec<FunctionId>>::new();
        for id in
            recurrence.functions.iter().filter(|id| extracted && names.iter().all(|(named, _)| named != *id))
        {
            stem(id).into_iter().for_each(|stem| copies.entry(stem).or_default().push(*id));
        }
        names.extend(copies.into_iter().filter(|(_, ids)| ids.len() == 1).map(|(stem, ids)| (ids[0], stem)));
        Equations { cx, recurrence, names }
    }

    pub fn text(&self, width: usize) -> String {
        self.print(|printer, functions| printer.width(width).functions(functions))
    }

    pub fn latex(&self) -> String {
        self.print(|printer, functions| printer.latex(functions))
    }

    pub(super) fn cost_name(&self) -> String {
        let own = || self.cx.text(self.recurrence.program.function(self.recurrence.functions[0]).name);
        self.names.first().map_or_else(own, |(_, name)| name.clone())
    }

    fn print(&self, print: impl FnOnce(Printer, &[FunctionId]) -> String) -> String {
        let printer = Printer::new(self.cx, &self.recurrence.program);
        print(
            self.names.iter().fold(printer, |printer, (id, name)| printer.named(*id, name)),
            &self.recurrence.functions,
        )
    }
}

/// Whether `caller` just hands its parameters to `callee`, which has the same names for them.
fn only_calls(program: Program, caller: FunctionId, callee: FunctionId) -> bool {
    let [from, to] = [caller, callee].map(|id| program.function(id));
    let Expr::Call(_, arguments, _) = from.body else { return false };
    let parameters = (0..from.arity).map(|index| Expr::Local(Local(index)));
    arguments.iter().map(|argument| **argument).eq(parameters)
        && from.locals[..from.arity as usize] == to.locals[..to.arity as usize]
}

/// Two functions that each take an `f` have `f.cost` and `f.cost2`. The number goes unless a root needs both.
pub(super) fn with_plain_argument_names<'a>(
    cx: &'a Context,
    program: Program<'a>,
    roots: &[FunctionId],
) -> Program<'a> {
    let stem = |function: &Function| {
        let name = function.symbolic.then(|| cx.text(function.name))?;
        let stem = name.trim_end_matches(char::is_numeric);
        (stem.ends_with(".cost") || stem.ends_with(".size")).then(|| cx.intern(stem))
    };
    if program.functions.iter().all(|function| stem(function).is_none_or(|stem| stem == function.name)) {
        return program;
    }
    let mut ambiguous = vec![];
    for root in roots {
        let stems: Vec<_> =
            program.reachable(vec![*root]).into_iter().filter_map(|id| stem(program.function(id))).collect();
        ambiguous
            .extend((0..stems.len()).filter(|at| stems[..*at].contains(&stems[*at])).map(|at| stems[at]));
    }
    let functions = program.functions.iter().map(|function| {
        let name = stem(function).filter(|stem| !ambiguous.contains(stem)).unwrap_or(function.name);
        Function { name, ..*function }
    });
    Program { functions: cx.collect(functions), ..program }
}
