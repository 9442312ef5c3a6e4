//! One function that can be tabulated or solved, whether it came from source or was written as a recurrence.

use toll_abstract::{Outcome, Report};
use toll_ir::program::Export;
use toll_ir::recurrence::{Entry, FunctionId, Program, Size};
use toll_ir::{Context, Diagnostic, assumption};

use super::Parameter;
use super::assumption::{Assumption, AssumptionKind, of_recurrences};

pub struct Subject<'u> {
    pub name: String,
    /// `None` for a plain recurrence.
    pub declared_type: Option<String>,
    pub parameters: Vec<Parameter>,
    /// The measures of its result.
    pub results: Vec<String>,
    pub method: Method,
    /// What its bounds take for granted.
    pub assumes: Vec<Assumption>,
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

impl<'u> Subject<'u> {
    /// A function of the source, which is the export at `index`.
    pub(super) fn of_export(
        cx: &Context,
        program: Program,
        (index, export): (usize, &Export),
        report: &'u Report,
        assumed: &[assumption::Assumption],
    ) -> Subject<'u> {
        let subject = Subject {
            name: cx.text(export.name),
            declared_type: Some(export.declared_type.into()),
            parameters: report.sizes.iter().map(|size| parameter(cx, &size.size)).collect(),
            results: report.results.iter().map(|leaf| leaf.name.clone()).collect(),
            method: match &report.outcome {
                Outcome::Recurrences(entry) => Method::Recurrences(columns(&program.entries[*entry])),
                Outcome::Closures(reason) => Method::Closures(reason.clone()),
                Outcome::Unsupported(reason) => Method::Unsupported(reason.clone()),
            },
            assumes: vec![],
            export: Some((index, report)),
        };
        subject.assuming(cx, assumed)
    }

    /// A function of the source, as a dump of recurrences describes it.
    pub(super) fn of_entry(cx: &Context, program: Program, entry: &Entry) -> Subject<'u> {
        let subject = Subject {
            name: cx.text(entry.name),
            declared_type: Some(entry.declared_type.into()),
            parameters: entry.sizes.iter().map(|size| parameter(cx, size)).collect(),
            results: entry.results.iter().map(|result| cx.text(result.measure)).collect(),
            method: Method::Recurrences(columns(entry)),
            assumes: vec![],
            export: None,
        };
        subject.assuming(cx, &of_recurrences(cx, program, &columns(entry), entry.assumes))
    }

    /// A recurrence that no entry describes.
    pub(super) fn plain(cx: &Context, program: Program, id: FunctionId) -> Subject<'u> {
        let function = program.function(id);
        let names = function.locals[..function.arity as usize].iter().map(|name| cx.text(*name));
        let subject = Subject {
            name: cx.text(function.name),
            declared_type: None,
            parameters: names.zip(1..).map(|(name, position)| Parameter::plain(name, position)).collect(),
            results: vec![],
            method: Method::Recurrences(vec![id]),
            assumes: vec![],
            export: None,
        };
        subject.assuming(cx, &of_recurrences(cx, program, &[id], &[]))
    }

    fn assuming(self, cx: &Context, assumed: &[assumption::Assumption]) -> Subject<'u> {
        let integers = self.parameters.iter().zip(self.legend()).filter(|(size, _)| size.is_integer);
        let natural = integers.map(|(_, text)| Assumption { kind: AssumptionKind::Argument, text });
        let worded = |assumed| Assumption::worded(cx, assumed, &self.parameters, self.export.is_some());
        let others = assumed.iter().copied().map(worded);
        Subject { assumes: natural.chain(others).collect(), ..self }
    }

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
        let is_alone = self.declared_type.as_deref().is_some_and(has_one_argument)
            // An abbreviation may stand for a tuple.
            && self.parameters.iter().all(|parameter| parameter.argument == 1);
        self.parameters.iter().filter_map(|parameter| parameter.meaning(&self.parameters, is_alone)).collect()
    }

    /// The text of each assumption.
    pub fn assumptions(&self) -> Vec<String> {
        self.assumes.iter().map(Assumption::to_string).collect()
    }

    /// The assumptions that the legend does not state.
    pub fn remarks(&self) -> Vec<String> {
        let legend = self.legend();
        self.assumptions().into_iter().filter(|text| !legend.contains(text)).collect()
    }

    /// The input that shows it to need the precondition that was inferred for it.
    pub fn why_restricted(&self) -> Option<String> {
        let report = self.export?.1;
        report.endless_input.as_ref().filter(|_| !report.inferred.is_empty()).map(ToString::to_string)
    }

    /// Whether size abstraction found no reason why it ends, so that the solver is not to blame.
    pub fn may_not_end(&self) -> bool {
        self.export.is_some_and(|(_, report)| !report.is_finite)
    }

    /// The calls that may be why a bound is infinite.
    pub fn suspects(&self) -> &[Diagnostic] {
        self.export.map_or(&[], |(_, report)| &report.suspects)
    }
}

pub(super) fn columns(entry: &Entry) -> Vec<FunctionId> {
    [entry.cost].into_iter().chain(entry.results.iter().map(|result| result.function)).collect()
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
