//! A generated program, brought into the core IR.

use toll_ir::cost::CostModel;
use toll_ir::source::FileId;
use toll_ir::{Context, Diagnostic, core};
use toll_parse::Fixities;
use toll_sizes::potential::Potential;
use toll_tests::generator::Generated;
use toll_verify::COSTLIEST_EQUALITY;

use crate::verdict::Failure;

pub const ACCEPTED: &str = "a generated program is accepted";

pub const FILE: FileId = FileId(0);

pub struct Source<'a> {
    pub functions: core::Program<'a>,
    /// Exports the closed expressions.
    pub expressions: core::Program<'a>,
    /// For each function that is polymorphic, a program of it with `int list` for its type variables.
    pub at_lists: Vec<Option<core::Program<'a>>>,
    /// Exports [`COSTLIEST_EQUALITY`].
    pub equality: core::Program<'a>,
    pub costs: CostModel,
    pub has_handler: bool,
    /// What the functions' costs are amortised by.
    pub potential: Option<Potential>,
}

impl<'a> Source<'a> {
    pub fn read(cx: &'a Context, program: &Generated) -> Result<Source<'a>, Failure> {
        Source::elaborate(cx, program).map_err(Failure::of(ACCEPTED))
    }

    fn elaborate(cx: &'a Context, program: &Generated) -> Result<Source<'a>, Diagnostic> {
        let parsed = toll_parse::parse_text(cx, FILE, &program.text);
        let parse_basis = Box::new(|_: &str, text| toll_parse::parse_text(cx, FileId(1), text).declarations);
        let mut checked = toll_elaborate::check(cx, parsed.declarations, parse_basis);
        if let Some(error) = parsed.diagnostics.iter().chain(checked.diagnostics()).find(|d| d.is_error()) {
            return Err(error.clone());
        }
        let functions =
            program.functions.iter().map(|name| checked.root(name, &[])).collect::<Result<Vec<_>, _>>()?;
        let at_lists = program.functions.iter().map(|name| {
            checked.root_at_lists(name, &[])?.map(|root| checked.instantiate(&[root], false)).transpose()
        });
        let at_lists = at_lists.collect::<Result<Vec<_>, _>>()?;
        let mut root_of = |text: &str| {
            checked.expression(toll_parse::parse_expression(cx, FileId(2), text, &Fixities::default())?)
        };
        let expressions =
            program.expressions.iter().map(|text| root_of(text)).collect::<Result<Vec<_>, _>>()?;
        let equality = root_of(COSTLIEST_EQUALITY)?;
        let costs: CostModel = program.cost.parse().expect("the generator names a cost model");
        Ok(Source {
            functions: checked.instantiate(&functions, false)?,
            expressions: checked.instantiate(&expressions, false)?,
            at_lists,
            equality: checked.instantiate(&[equality], false)?,
            costs: CostModel { span: program.span, ..costs },
            potential: checked
                .declared_potentials()
                .first()
                .and_then(|declared| Potential::read(declared.text).ok()),
            has_handler: program.text.contains(" handle "),
        })
    }
}
