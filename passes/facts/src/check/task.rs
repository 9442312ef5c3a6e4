//! What there is to check: an entry into the program, or one case of a contract. Each comes down to obligations of one
//! kind, that some values are covered by a [`Row`](super::Row).

use std::rc::Rc;

use toll_ir::types::Type;

use super::path::{End, Origin, Path, Reached, Value};
use super::shape::Shape;
use super::{Facts, RowId, Setting, Site, Undecided};
use crate::code::FunctionId;
use crate::logic::{Formula, PredicateId, Step};

/// A call of an export, from outside.
#[derive(Clone)]
pub struct Entry<'a> {
    pub export: usize,
    /// What is assumed of some arguments, each by its curried parameter and the fields that lead into that.
    pub inputs: Vec<(Vec<u32>, Input)>,
    pub output: Output<'a>,
}

#[derive(Clone, PartialEq)]
pub enum Input {
    /// A row of [`Site::Boundary`] covers it.
    Boundary,
    Holding(Vec<PredicateId>),
}

#[derive(Clone, Copy)]
pub enum Output<'a> {
    Ignored,
    /// A row of [`Site::Boundary`] must cover each value of this type in the result.
    Boundary(Type<'a>),
    /// A row of [`Site::Outcome`] must cover the arguments and the result.
    Outcome,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Task {
    /// By its index.
    Entry(usize),
    /// The body of a function, under a row of [`Site::Requires`].
    Body(RowId),
}

/// Meets an obligation, or fails to.
pub type Cover<'c, 'a> = dyn FnMut(&Path<'_, 'a>, Site, &Shape<'a>, &Value<'a>) -> Result<(), Undecided> + 'c;

/// What the paths of a task have done.
#[derive(Default)]
pub struct Trace {
    pub read: Vec<Site>,
    /// The cases of contracts that they call.
    pub calls: Vec<RowId>,
    /// For each recursive call, the arguments of the caller that it gets a proper part of.
    pub descents: Vec<Vec<Vec<u32>>>,
}

pub struct Run<'r, 'p, 'a> {
    pub path: &'r mut Path<'p, 'a>,
    pub depth: usize,
    facts: &'r Facts<'a>,
    cover: &'r mut Cover<'r, 'a>,
    trace: &'r mut Trace,
    /// The function whose body is the task, with its arguments.
    caller: Option<(FunctionId, Value<'a>)>,
}

/// Follows every path of a task, assuming `facts` of the calls on the way.
pub fn explore<'a>(
    setting: &Setting<'_, 'a>,
    (entries, facts): (&[Entry<'a>], &Facts<'a>),
    task: Task,
    cover: &mut Cover<'_, 'a>,
) -> Result<Trace, Undecided> {
    let mut trace = Trace::default();
    Path::new(setting).each_case(&mut |path| {
        let mut run = Run::new(path, facts, cover, &mut trace);
        match task {
            Task::Entry(index) => run.entry(&entries[index]),
            Task::Body(row) => run.body(row),
        }
    })?;
    Ok(trace)
}

impl<'r, 'p, 'a> Run<'r, 'p, 'a> {
    pub fn new(
        path: &'r mut Path<'p, 'a>,
        facts: &'r Facts<'a>,
        cover: &'r mut Cover<'r, 'a>,
        trace: &'r mut Trace,
    ) -> Self {
        Run { path, depth: 0, facts, cover, trace, caller: None }
    }

    /// Meets the function's precondition, and goes on with any result that its contract allows.
    pub fn call(&mut self, function: FunctionId, parts: Rc<[Value<'a>]>) -> Reached<Value<'a>> {
        let (code, subject) = (self.path.setting.code, Value::Tuple(parts.clone()));
        let shape = self.oblige(Site::Requires(function), &subject, &subject)?;
        if let Some((_, arguments)) =
            self.caller.as_ref().filter(|(own, _)| code.recurse_together(*own, function))
        {
            let parent = |node: &usize| self.path.nodes[*node].parent;
            let passed = subject.nodes().into_iter();
            let above: Vec<usize> =
                passed.flat_map(|(_, node)| std::iter::successors(parent(&node), parent)).collect();
            let descended = arguments.nodes().into_iter().filter(|(_, node)| above.contains(node));
            note(&mut self.trace.descents, descended.map(|(position, _)| position).collect());
        }
        note(&mut self.trace.read, Site::Requires(function));
        let case = self.facts.find(Site::Requires(function), &shape).ok_or(End::Unreachable)?;
        note(&mut self.trace.calls, case);
        let row = self.choose_row(Site::Ensures(case))?;
        let result = self.path.build(&self.facts.rows[row].shape)?;
        self.assume_row(row, &Value::pair(subject, result.clone())).map(|()| result)
    }

    fn body(&mut self, case: RowId) -> Reached<()> {
        let row = &self.facts.rows[case];
        let subject = self.path.build(&row.shape)?;
        let (Site::Requires(function), Value::Tuple(parts)) = (row.site, &subject) else {
            return Err(End::Undecided);
        };
        self.assume_row(case, &subject)?;
        let captured = self.path.setting.code.function(function).captured.len();
        self.caller = Some((function, Value::Tuple(parts[captured..].into())));
        let result = self.enter(function, parts)?;
        self.oblige(Site::Ensures(case), &result, &Value::pair(subject.clone(), result.clone())).map(drop)
    }

    fn entry(&mut self, entry: &Entry<'a>) -> Reached<()> {
        let program = self.path.setting.code.program;
        let export = &program.exports[entry.export];
        let (parameters, result_type) = program.global(export.global).ty.uncurry();
        let mut supplied = export.arguments.iter().map(|argument| argument.supplied);
        let arguments: Rc<[Value]> =
            parameters.iter().map(|ty| self.argument(*ty, &mut supplied)).collect::<Reached<_>>()?;
        let subject = Value::Tuple(arguments.clone());
        for (position, input) in &entry.inputs {
            let place: Vec<Step> = position.iter().map(|index| Step::Field(*index)).collect();
            let value = self.path.at(&subject, &place).ok_or(End::Undecided)?;
            match input {
                Input::Holding(predicates) => predicates
                    .iter()
                    .try_for_each(|own| self.path.assume(&Formula::Holds(*own, vec![]), &value))?,
                Input::Boundary => {
                    let row = self.choose_row(Site::Boundary)?;
                    self.path.fit(&self.facts.rows[row].shape, &value)?;
                    self.assume_row(row, &value)?;
                }
            }
        }
        let function = self.global(export.global)?;
        let result = arguments
            .iter()
            .try_fold(function, |function, argument| self.apply(&function, argument.clone()))?;
        match entry.output {
            Output::Ignored => Ok(()),
            Output::Boundary(sealed) => self.release(&result, result_type, sealed),
            Output::Outcome => {
                let outcome = Value::pair(subject, result);
                self.oblige(Site::Outcome(entry.export), &outcome, &outcome).map(drop)
            }
        }
    }

    /// `supplied` has an item for each of the flattened arguments.
    fn argument(
        &mut self,
        ty: Type<'a>,
        supplied: &mut dyn Iterator<Item = Option<toll_ir::program::GlobalId>>,
    ) -> Reached<Value<'a>> {
        if let Type::Tuple(fields @ [_, ..], _) = ty {
            return Ok(Value::Tuple(
                fields.iter().map(|field| self.argument(*field, supplied)).collect::<Reached<_>>()?,
            ));
        }
        match supplied.next().flatten() {
            Some(global) => self.global(global),
            None => Ok(self.path.unknown(ty, Origin::Outside)),
        }
    }

    /// Hands a value to the outside, which may pass what it finds of the sealed type to any operation.
    fn release(&mut self, value: &Value<'a>, ty: Type<'a>, sealed: Type<'a>) -> Reached<()> {
        let sorts = self.path.setting.sorts;
        let has_sealed = |ty| sorts.has_part(ty, |part| sorts.are_alike(part, sealed));
        match (value, ty) {
            // No row speaks of what a closure or a reference holds, though the whole may look like the sealed type.
            _ if sorts.has_part(ty, |part| !sorts.is_held_in(part) && has_sealed(part)) => {
                Err(End::Undecided)
            }
            _ if sorts.are_alike(ty, sealed) => self.oblige(Site::Boundary, value, value).map(drop),
            _ if !has_sealed(ty) => Ok(()),
            (Value::Tuple(fields), Type::Tuple(types, _)) => {
                fields.iter().zip(types).try_for_each(|(field, ty)| self.release(field, *ty, sealed))
            }
            (Value::Data(node), Type::Data(datatype)) if !self.path.is_recursive(*node) => {
                let (index, argument) = self.path.open(*node)?;
                let ty = sorts.signature.constructor(datatype.constructor(index as usize)).argument;
                self.release(&argument, ty.unwrap_or(Type::UNIT), sealed)
            }
            _ => Err(End::Undecided),
        }
    }

    /// The row at `site` with the shape of `shaped` has to hold of `subject`.
    fn oblige(&mut self, site: Site, shaped: &Value<'a>, subject: &Value<'a>) -> Reached<Shape<'a>> {
        let shape = self.path.shape_of(shaped)?;
        self.path.prune()?;
        if !self.path.is_retracing() {
            (self.cover)(self.path, site, &shape, subject)?;
        }
        Ok(shape)
    }

    fn choose_row(&mut self, site: Site) -> Reached<RowId> {
        note(&mut self.trace.read, site);
        let rows: Vec<RowId> = self.facts.at(site).collect();
        Ok(rows[self.path.choose(rows.len())?])
    }

    fn assume_row(&mut self, row: RowId, subject: &Value<'a>) -> Reached<()> {
        self.facts.rows[row].facts.iter().try_for_each(|fact| self.path.assume(fact, subject))?;
        self.path.prune()
    }
}

fn note<T: PartialEq>(noted: &mut Vec<T>, item: T) {
    if !noted.contains(&item) {
        noted.push(item);
    }
}
