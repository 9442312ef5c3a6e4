//! The invariants of the recurrence IR, on which the engines and the solver rely:
//!
//! - function names are distinct, and a function has a name for each of its locals;
//! - a local is used only in its scope, and is not bound again there;
//! - a call names a function of the program and gives it as many arguments as it takes;
//! - a big literal is a number above `u64::MAX`;
//! - the functions of an entry take its sizes, whose names are distinct.

use rustc_hash::FxHashSet;

use super::{Entry, Expr, Function, FunctionId, Local, Program};
use crate::{Context, Diagnostic, Number, Span, grow_stack};

/// Gives the first invariant that the program breaks.
pub fn check(cx: &Context, program: &Program<'_>) -> Result<(), Diagnostic> {
    let fault = |name, span, cause: String| {
        Diagnostic::error("E0505", format!("`{}` is ill-formed: {cause}", cx.text(name)))
            .at(span)
            .help("undo the edit to this dump; if toll made it so, report a bug")
    };
    let mut names = FxHashSet::default();
    for function in program.functions {
        let checked = if names.insert(function.name) {
            check_function(program, function)
        } else {
            Err("another function has its name".to_owned())
        };
        checked.map_err(|cause| fault(function.name, function.span, cause))?;
    }
    program.entries.iter().try_for_each(|entry| {
        let span = program.functions.get(entry.cost.0 as usize).map_or(Span::NONE, |cost| cost.span);
        check_entry(program, entry).map_err(|cause| fault(entry.name, span, cause))
    })
}

fn check_function(program: &Program<'_>, function: &Function<'_>) -> Result<(), String> {
    let arity = function.arity as usize;
    if function.locals.len() < arity {
        return Err("a parameter has no name".to_owned());
    }
    let in_scope = (0..function.locals.len()).map(|index| index < arity).collect();
    Checker { program, in_scope }.expression(function.body)
}

fn check_entry(program: &Program<'_>, entry: &Entry<'_>) -> Result<(), String> {
    let mut names = FxHashSet::default();
    if !entry.sizes.iter().all(|size| names.insert(size.name)) {
        return Err("two of its sizes have one name".to_owned());
    }
    let mut functions = entry.results.iter().map(|result| result.function).chain([entry.cost]);
    functions.try_for_each(|id| check_call(program, id, entry.sizes.len()))
}

fn check_call(program: &Program<'_>, callee: FunctionId, count: usize) -> Result<(), String> {
    match program.functions.get(callee.0 as usize) {
        None => Err(format!("there is no function {}", callee.0)),
        Some(function) if function.arity as usize == count => Ok(()),
        Some(function) => Err(format!("it gives {count} arguments to a function of {}", function.arity)),
    }
}

struct Checker<'p, 'a> {
    program: &'p Program<'a>,
    in_scope: Vec<bool>,
}

impl Checker<'_, '_> {
    fn expression(&mut self, expr: &Expr<'_>) -> Result<(), String> {
        grow_stack(|| match *expr {
            Expr::Local(local) if self.in_scope.get(local.0 as usize) != Some(&true) => {
                Err(format!("local {} is used outside its scope", local.0))
            }
            Expr::Big(digits) if !matches!(expr.as_number(), Some(Number::Big(_))) => {
                Err(format!("`{digits}` is not a number above 64 bits"))
            }
            Expr::Let(local, value, body) => self.expression(value).and_then(|()| self.under(&[local], body)),
            Expr::Reduce(_, range, body) => {
                range.limits().try_for_each(|limit| self.expression(limit))?;
                self.under(&range.locals().collect::<Vec<_>>(), body)
            }
            _ => {
                let mut checked = match *expr {
                    Expr::Call(callee, arguments, _) => check_call(self.program, callee, arguments.len()),
                    _ => Ok(()),
                };
                expr.for_each_child(|child| {
                    if checked.is_ok() {
                        checked = self.expression(child);
                    }
                });
                checked
            }
        })
    }

    fn under(&mut self, locals: &[Local], body: &Expr<'_>) -> Result<(), String> {
        for local in locals {
            match self.in_scope.get_mut(local.0 as usize) {
                None => return Err(format!("local {} has no name", local.0)),
                Some(true) => return Err(format!("local {} is bound inside its own scope", local.0)),
                Some(slot) => *slot = true,
            }
        }
        self.expression(body)?;
        locals.iter().for_each(|local| self.in_scope[local.0 as usize] = false);
        Ok(())
    }
}
