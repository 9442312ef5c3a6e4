//! Selection from a `.core` or `.cplx` file, whose exports are all there already.

use toll_ir::cost::CostModel;
use toll_ir::program::{Export, GlobalId, Program, flatten_arguments};
use toll_ir::types::Type;
use toll_ir::{Context, complexity, core};

use super::{Selection, Settings, measured, position};
use crate::failure::{Failure, Result};
use crate::pipeline::Session;
use crate::pipeline::unit::Start;

pub fn core<'a>(
    session: &'a Session,
    program: &core::Program<'a>,
    selection: Selection,
    settings: &Settings,
) -> Result<Start<'a>> {
    let cx = &session.cx;
    let whole = match selection {
        Selection::Expression(text) => {
            core::add_expression(cx, program, session.add_text("<expression>", text), text)?
        }
        _ => *program,
    };
    Ok(Start::Core(narrow(cx, whole, selection, settings)?, settings.costs_or(CostModel::PAPER)))
}

pub fn complexity<'a>(
    session: &'a Session,
    program: &complexity::Program<'a>,
    selection: Selection,
    settings: &Settings,
) -> Result<Start<'a>> {
    let cx = &session.cx;
    let asked = settings.costs_or(program.costs);
    if asked.weights != program.costs.weights || (asked.span && !program.costs.span) {
        return Err(Failure::not_applicable(
            format!("this file's terms already hold the costs `{}`", program.costs),
            "leave out --cost and --span, or start from the source or a .core dump",
        ));
    }
    let whole = match selection {
        Selection::Expression(text) => {
            complexity::add_expression(cx, program, session.add_text("<expression>", text), text)?
        }
        _ => *program,
    };
    Ok(Start::Complexity(complexity::Program { top: narrow(cx, whole.top, selection, settings)?, ..whole }))
}

/// The program with only the selected exports, under the user's measures.
fn narrow<'a, E: Copy>(
    cx: &'a Context,
    mut program: Program<'a, E>,
    selection: Selection,
    settings: &Settings,
) -> Result<Program<'a, E>> {
    for (datatype, measure) in &settings.measures {
        program.signature = measured(cx, program.signature, datatype, *measure)?;
    }
    let all = program.exports;
    let is_function = |export: &&Export| matches!(program.global(export.global).ty, Type::Arrow(..));
    let exports = match selection {
        Selection::Whole => all,
        Selection::All => cx.collect(all.iter().filter(is_function).copied()),
        Selection::Expression(_) => &all[all.len() - 1..],
        Selection::Named(name) => {
            let names: Vec<String> = all.iter().map(|export| cx.text(export.name)).collect();
            cx.slice(&[supply(cx, &program, all[position(name, &names)?], &settings.supplied)?])
        }
    };
    Ok(Program { exports, ..program })
}

/// The code is monomorphic by now, so a supplied function must be there at just the argument's type.
fn supply<'a, E>(
    cx: &'a Context,
    program: &Program<'a, E>,
    export: Export<'a>,
    supplied: &[(String, String)],
) -> Result<Export<'a>> {
    let types = flatten_arguments(program.global(export.global).ty);
    let mut arguments = export.arguments.to_vec();
    for (argument, name) in supplied {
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
    Ok(Export { arguments: cx.slice(&arguments), ..export })
}
