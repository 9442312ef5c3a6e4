//! One function that can be tabulated or solved, whether it came from source or was written as a recurrence.

use toll_abstract::{Outcome, Report};
use toll_ir::recurrence::{Entry, FunctionId, Size};
use toll_ir::{Context, Diagnostic};

use super::Unit;
use super::unit::Start;
use crate::failure::{Failure, Result};
use crate::table::Parameter;

pub struct Subject<'u> {
    pub name: String,
    /// `None` for a plain recurrence.
    pub declared_type: Option<String>,
    pub parameters: Vec<Parameter>,
    /// The measures of its result.
    pub results: Vec<String>,
    pub method: Method,
    /// Its place among the exports and what size abstraction says of it, unless it was read as recurrences.
    pub export: Option<(usize, &'u Report)>,
}

pub enum Method {
    /// The cost and then each size of the result, or the one plain recurrence.
    Recurrences(Vec<FunctionId>),
    /// It has no first-order recurrences, for this reason, but it has a table.
    Closures(Diagnostic),
    Unsupported(Diagnostic),
}

impl Unit<'_> {
    pub fn subjects(&self) -> Result<Vec<Subject<'_>>> {
        let (cx, program) = (&self.session.cx, self.recurrences()?);
        if let Start::Recurrences(_, plain) = &self.start {
            let plain = plain.iter().map(|&id| {
                let function = program.function(id);
                let names = function.locals[..function.arity as usize].iter().map(|name| cx.text(*name));
                Subject {
                    name: cx.text(function.name),
                    declared_type: None,
                    parameters: names
                        .zip(1..)
                        .map(|(name, position)| Parameter::plain(name, position))
                        .collect(),
                    results: vec![],
                    method: Method::Recurrences(vec![id]),
                    export: None,
                }
            });
            return Ok(program.entries.iter().map(|entry| of_entry(cx, entry)).chain(plain).collect());
        }
        let exports = self.simplified()?.top.exports.iter().zip(&self.abstraction()?.reports).enumerate();
        let subjects = exports.map(|(index, (export, report))| Subject {
            name: cx.text(export.name),
            declared_type: Some(export.declared_type.into()),
            parameters: report.sizes.iter().map(|size| parameter(cx, &size.size)).collect(),
            results: report.results.iter().map(|leaf| leaf.name.clone()).collect(),
            method: match &report.outcome {
                Outcome::Recurrences(entry) => Method::Recurrences(columns(&program.entries[*entry])),
                Outcome::Closures(reason) => Method::Closures(reason.clone()),
                Outcome::Unsupported(reason) => Method::Unsupported(reason.clone()),
            },
            export: Some((index, report)),
        });
        Ok(subjects.collect())
    }

    /// Of a unit that was selected by name.
    pub fn subject(&self) -> Result<Subject<'_>> {
        self.subjects()?.pop().ok_or(Failure::Reported)
    }
}

impl Subject<'_> {
    /// Its cost and then each size of its result, if it has recurrences.
    pub fn functions(&self) -> &[FunctionId] {
        if let Method::Recurrences(functions) = &self.method { functions } else { &[] }
    }

    /// The heads of a table's columns.
    pub fn column_names(&self) -> Vec<String> {
        let value = if self.declared_type.is_some() { "cost" } else { "value" };
        let sizes = self.parameters.iter().map(|parameter| parameter.name.clone());
        sizes
            .chain([value.into()])
            .chain(self.results.iter().map(|measure| format!("result.{measure}")))
            .collect()
    }

    /// What each size stands for: `n = length of xs`.
    pub fn legend(&self) -> Vec<String> {
        let is_alone = self.declared_type.as_deref().is_some_and(has_one_argument);
        self.parameters.iter().filter_map(|parameter| parameter.meaning(&self.parameters, is_alone)).collect()
    }

    /// What the numbers take for granted, of integers and of function arguments.
    pub fn assumptions(&self) -> Vec<String> {
        let integers = self.parameters.iter().zip(self.legend()).filter(|(size, _)| size.is_integer);
        integers.map(|(_, meaning)| meaning).chain(self.free_functions()).collect()
    }

    /// A note for each function argument that nothing was supplied for.
    pub fn free_functions(&self) -> Vec<String> {
        let free = self.export.iter().flat_map(|(_, report)| &report.free_functions);
        let note = |name: &String| {
            // Only a whole argument can be supplied, and not a part of one or of a functor's parameter.
            let remedy = if name.contains('.') { "" } else { ", unless --with supplies it" };
            format!("for numbers, `{name}` costs nothing and returns anything{remedy}")
        };
        free.map(note).collect()
    }

    /// The calls that may be why a bound is infinite.
    pub fn suspects(&self) -> &[Diagnostic] {
        self.export.map_or(&[], |(_, report)| &report.suspects)
    }
}

pub(super) fn columns(entry: &Entry) -> Vec<FunctionId> {
    [entry.cost].into_iter().chain(entry.results.iter().map(|result| result.function)).collect()
}

fn of_entry(cx: &Context, entry: &Entry) -> Subject<'static> {
    Subject {
        name: cx.text(entry.name),
        declared_type: Some(entry.declared_type.into()),
        parameters: entry.sizes.iter().map(|size| parameter(cx, size)).collect(),
        results: entry.results.iter().map(|result| cx.text(result.measure)).collect(),
        method: Method::Recurrences(columns(entry)),
        export: None,
    }
}

fn parameter(cx: &Context, size: &Size) -> Parameter {
    Parameter {
        name: cx.text(size.name),
        argument: size.argument,
        argument_name: size.argument_name.map(|name| cx.text(name)),
        measure: Some(cx.text(size.measure)),
        is_integer: size.is_integer,
    }
}

/// Judged by the text of the type, which is all that a file of recurrences keeps of it.
fn has_one_argument(ty: &str) -> bool {
    ty.split_once("->")
        .is_some_and(|(parameter, rest)| !parameter.contains(['*', '{']) && !rest.contains("->"))
}
