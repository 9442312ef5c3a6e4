//! Picks from a loaded program what a command is about, under the user's choice of costs and sizes.

use toll_elaborate::{Checked, Root, Value};
use toll_ir::cost::CostModel;
use toll_ir::diagnostic::nearest_name;
use toll_ir::measure::NamedMeasure;
use toll_ir::program::{GlobalId, Program, flatten_arguments};
use toll_ir::sizes::with_named_measure;
use toll_ir::types::Signature;
use toll_ir::{Context, Diagnostic, complexity, core, recurrence};

use super::unit::Start;
use super::{Front, Loaded, Pass, Session, Unit};
use crate::failure::{Failure, Result};

#[derive(Clone, Copy)]
pub enum Selection<'s> {
    /// Every function that is free of errors.
    All,
    Named(&'s str),
    /// An expression, which becomes the one export.
    Expression(&'s str),
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// `None` leaves the choice to the file, which for source is the paper's model.
    pub costs: Option<CostModel>,
    pub span: bool,
    pub measures: Vec<(String, NamedMeasure)>,
    /// Arguments, by name or position, and the functions that stand in for them.
    pub supplied: Vec<(String, String)>,
}

impl<'s> Selection<'s> {
    pub fn of(name: Option<&'s str>) -> Selection<'s> {
        name.map_or(Selection::All, Selection::Named)
    }
}

impl Settings {
    pub fn costs_or(&self, default: CostModel) -> CostModel {
        let costs = self.costs.unwrap_or(default);
        CostModel { span: costs.span || self.span, ..costs }
    }
}

impl<'a> Loaded<'a> {
    pub fn select(&mut self, selection: Selection, settings: &Settings) -> Result<Unit<'a>> {
        let (session, cx) = (self.session, &self.session.cx);
        if matches!(selection, Selection::All) && !settings.supplied.is_empty() {
            return Err(Failure::not_applicable("--with needs one function", "put its NAME after the files"));
        }
        let costs = settings.costs_or(CostModel::PAPER);
        let start = match &mut self.front {
            Front::Sml { checked, fixities, .. } => {
                let roots = match selection {
                    Selection::All => all_roots(session, checked),
                    Selection::Named(name) => {
                        vec![
                            checked
                                .root(name, &settings.supplied)
                                .map_err(|fault| misnamed(session, fault))?,
                        ]
                    }
                    Selection::Expression(text) => {
                        let file = session.add_text("<expression>", text);
                        vec![checked.expression(toll_parse::parse_expression(cx, file, text, fixities)?)?]
                    }
                };
                let program = session.run(Pass::Elaborate, || instantiate(session, checked, &roots))??;
                sized(cx, checked, program, settings)?
            }
            Front::Core(whole) => {
                let whole = match selection {
                    Selection::Expression(text) => {
                        core::add_expression(cx, whole, session.add_text("<expression>", text), text)?
                    }
                    _ => *whole,
                };
                Start::Core(narrow(cx, whole, selection, settings)?, costs)
            }
            Front::Complexity(whole) => {
                if settings.costs_or(whole.costs) != whole.costs {
                    return Err(Failure::not_applicable(
                        format!("this file's terms already hold the costs `{}`", whole.costs),
                        "leave out --cost and --span, or start from the source or a .core dump",
                    ));
                }
                let whole = match selection {
                    Selection::Expression(text) => {
                        complexity::add_expression(cx, whole, session.add_text("<expression>", text), text)?
                    }
                    _ => *whole,
                };
                Start::Complexity(complexity::Program {
                    top: narrow(cx, whole.top, selection, settings)?,
                    ..whole
                })
            }
            Front::Recurrences(parsed) => select_recurrences(session, parsed, selection, settings)?,
        };
        Ok(Unit::new(session, start))
    }

    /// One value of a Standard ML program, even if a later one has taken its name.
    pub fn select_value(&mut self, value: &Value<'a>, settings: &Settings) -> Result<Unit<'a>> {
        let Front::Sml { checked, .. } = &mut self.front else {
            return self.select(Selection::Named(&value.name), settings);
        };
        let roots = [checked.root_of(value, &settings.supplied)?];
        let program = self.session.run(Pass::Elaborate, || checked.instantiate(&roots, false))??;
        Ok(Unit::new(self.session, sized(&self.session.cx, checked, program, settings)?))
    }

    /// Every datatype, and as few functions as may be.
    pub fn select_datatypes(&mut self, settings: &Settings) -> Result<Unit<'a>> {
        let Front::Sml { checked, .. } = &mut self.front else {
            return self.select(Selection::All, settings);
        };
        let program = self.session.run(Pass::Elaborate, || checked.instantiate(&[], true))??;
        Ok(Unit::new(self.session, sized(&self.session.cx, checked, program, settings)?))
    }
}

/// An instantiated program under the user's costs and measures.
fn sized<'a>(
    cx: &'a Context,
    checked: &mut Checked<'a>,
    mut program: core::Program<'a>,
    settings: &Settings,
) -> Result<Start<'a>> {
    for (datatype, measure) in &settings.measures {
        match with_named_measure(cx, program.signature, datatype, *measure) {
            Some(signature) => program.signature = signature,
            // It is no mistake to measure a datatype that these functions do not use.
            None if datatype == "list" => {}
            None => _ = measured(cx, checked.instantiate(&[], true)?.signature, datatype, *measure)?,
        }
    }
    Ok(Start::Core(program, settings.costs_or(CostModel::PAPER)))
}

fn all_roots(session: &Session, checked: &mut Checked) -> Vec<Root> {
    let functions: Vec<_> = checked.functions().filter(|function| !function.broken).cloned().collect();
    let roots = functions.iter().map(|function| checked.root_of(function, &[]));
    roots.filter_map(|root| root.inspect_err(|fault| session.report(fault)).ok()).collect()
}

/// A root that is beyond a limit is reported and left out, so that it does not hide the others.
fn instantiate<'a>(
    session: &Session,
    checked: &mut Checked<'a>,
    roots: &[Root],
) -> Result<core::Program<'a>, Diagnostic> {
    checked.instantiate(roots, false).or_else(|fault| {
        if roots.len() == 1 {
            return Err(fault);
        }
        let mut fits = |root: &&Root| {
            checked
                .instantiate(std::slice::from_ref(root), false)
                .inspect_err(|fault| session.report(fault))
                .is_ok()
        };
        let rest: Vec<Root> = roots.iter().filter(&mut fits).cloned().collect();
        checked.instantiate(&rest, false)
    })
}

/// A name may be missing because its declaration has a fault, and then the call is not to blame.
fn misnamed(session: &Session, fault: Diagnostic) -> Failure {
    if session.has_faults() { Failure::Fault(fault) } else { Failure::WrongCall(fault) }
}

/// A program that was read as IR, with only the selected exports.
fn narrow<'a, E: Copy>(
    cx: &'a Context,
    mut program: Program<'a, E>,
    selection: Selection,
    settings: &Settings,
) -> Result<Program<'a, E>> {
    for (datatype, measure) in &settings.measures {
        program.signature = measured(cx, program.signature, datatype, *measure)?;
    }
    let names = || program.exports.iter().map(|export| cx.text(export.name)).collect::<Vec<_>>();
    let mut export = match selection {
        Selection::All => return Ok(program),
        Selection::Expression(_) => {
            return Ok(Program { exports: &program.exports[program.exports.len() - 1..], ..program });
        }
        Selection::Named(name) => program.exports[position(name, &names())?],
    };
    let types = flatten_arguments(program.global(export.global).ty);
    let mut arguments = export.arguments.to_vec();
    for (argument, name) in &settings.supplied {
        let is_meant = |index: &usize| {
            argument.parse() == Ok(index + 1)
                || arguments[*index].name.is_some_and(|n| cx.text(n) == *argument)
        };
        let index = (0..arguments.len()).find(is_meant);
        let mut globals = program.globals.iter();
        let global =
            globals.rposition(|g| cx.text(g.name) == *name && index.is_some_and(|i| g.ty == types[i]));
        let Some((index, global)) = index.zip(global) else {
            let cause = format!("this file has no `{name}` of the type of an argument `{argument}`");
            return Err(Failure::not_applicable(cause, "give --with when the dump is made from the source"));
        };
        arguments[index].supplied = Some(GlobalId(global as u32));
    }
    export.arguments = cx.slice(&arguments);
    Ok(Program { exports: cx.slice(&[export]), ..program })
}

fn select_recurrences<'a>(
    session: &'a Session,
    parsed: &recurrence::Parsed<'a>,
    selection: Selection,
    settings: &Settings,
) -> Result<Start<'a>> {
    let (cx, mut program) = (&session.cx, parsed.program);
    if settings.costs.is_some()
        || settings.span
        || !settings.measures.is_empty()
        || !settings.supplied.is_empty()
    {
        let cause = "--cost, --span, --measure and --with have no effect on a file of recurrences";
        session.report(
            &Diagnostic::warning("W0801", cause).help("give them when the recurrences are made from source"),
        );
    }
    let is_sound =
        |roots: &[recurrence::FunctionId]| !parsed.diagnostics(Some(roots)).iter().any(Diagnostic::is_error);
    let name = match selection {
        Selection::All => {
            parsed.diagnostics(None).iter().for_each(|diagnostic| session.report(diagnostic));
            let has_faults = session.has_faults();
            let is_shown = |id: &_| !program.function(*id).symbolic && (!has_faults || is_sound(&[*id]));
            let plain =
                if program.entries.is_empty() { program.ids().filter(is_shown).collect() } else { vec![] };
            let entries = program
                .entries
                .iter()
                .filter(|entry| !has_faults || is_sound(&super::subject::columns(entry)));
            program.entries = cx.collect(entries.copied());
            return Ok(Start::Recurrences(program, plain));
        }
        Selection::Named(name) => name,
        Selection::Expression(_) => {
            let remedy = "use `toll table FILE NAME --size N` for the value of a recurrence";
            return Err(Failure::not_applicable("a file of recurrences has no expressions to run", remedy));
        }
    };
    let functions = program.functions.iter().map(|function| function.name);
    let names: Vec<String> =
        functions.chain(program.entries.iter().map(|e| e.name)).map(|n| cx.text(n)).collect();
    let found = position(name, &names).inspect_err(|_| {
        parsed
            .diagnostics(None)
            .iter()
            .filter(|fault| fault.is_error())
            .for_each(|fault| session.report(fault));
    })?;
    let (entries, plain) = match found.checked_sub(program.functions.len()) {
        Some(entry) => (&program.entries[entry..=entry], vec![]),
        None => (&[][..], vec![recurrence::FunctionId(found as u32)]),
    };
    let roots: Vec<_> = entries.iter().flat_map(super::subject::columns).chain(plain.clone()).collect();
    parsed.diagnostics(Some(&roots)).iter().for_each(|diagnostic| session.report(diagnostic));
    match is_sound(&roots) {
        true => Ok(Start::Recurrences(recurrence::Program { entries, ..program }, plain)),
        false => Err(Failure::Reported),
    }
}

/// Of the last definition of a name.
fn position(name: &str, names: &[String]) -> Result<usize> {
    names.iter().rposition(|known| known == name).ok_or_else(|| {
        let fault = Diagnostic::error("E0804", format!("the file defines no `{name}`"));
        Failure::WrongCall(fault.help(suggestion(name, names)))
    })
}

fn measured<'a>(
    cx: &'a Context,
    signature: Signature<'a>,
    name: &str,
    measure: NamedMeasure,
) -> Result<Signature<'a>> {
    with_named_measure(cx, signature, name, measure).ok_or_else(|| {
        let declared = &signature.datatypes[Signature::builtin(cx).len()..];
        let names: Vec<String> = declared.iter().map(|datatype| cx.text(datatype.name)).collect();
        let fault =
            Diagnostic::error("E0806", format!("--measure names `{name}`, which is not a datatype here"));
        Failure::WrongCall(fault.help(suggestion(name, &names)))
    })
}

fn suggestion(name: &str, names: &[String]) -> String {
    const MOST_LISTED: usize = 12;
    let mut names = names.to_vec();
    names.sort();
    names.dedup();
    match nearest_name(name, &names) {
        Some(near) => format!("did you mean `{near}`?"),
        None if names.is_empty() => "it defines none; check that this is the right file".into(),
        None if names.len() > MOST_LISTED => format!("it defines {}, ...", names[..MOST_LISTED].join(", ")),
        None => format!("it defines {}", names.join(", ")),
    }
}
