//! Which functions are the operations of one structure, and so share a potential.
//!
//! An amortised bound says something only beside those of the other operations, under the same potential. So they are
//! looked for in the whole structure, or the whole top level, whichever functions were selected.

use std::collections::HashSet;
use std::rc::Rc;

use toll_elaborate::{Checked, Value};
use toll_ir::core::Kind;
use toll_ir::cost::CostModel;
use toll_ir::program::Export;
use toll_ir::types::{DatatypeId, Type};
use toll_ir::{Context, Diagnostic, Span, core};
use toll_sizes::potential::{Potential, State, Stock};
use toll_sizes::{Access, Sizes, with_named_measure};

use super::unit::{Latitude, Start};
use super::{Session, Settings, Unit, requires};

pub struct Operations<'a> {
    pub program: core::Program<'a>,
    pub costs: CostModel,
    pub groups: Vec<Group>,
    sizes: Sizes<'a>,
    /// For each export, the structures around it, each followed by a dot.
    prefixes: Vec<String>,
    /// For each export that is an operation of an abstract type, where it takes that.
    abstract_arguments: Vec<Option<Vec<Vec<u32>>>>,
}

/// Some exports of [`Operations::program`], by their numbers.
pub enum Group {
    Declared(Potential, Vec<usize>),
    /// They take and return the same state.
    Inferred(State, Vec<usize>),
}

impl<'a> Unit<'a> {
    pub(super) fn with_operations(mut self, checked: &mut Checked<'a>, settings: &Settings) -> Unit<'a> {
        let (session, cx) = (self.session, &self.session.cx);
        let (Start::Core(selected, costs), true) = (&self.start, settings.supplied.is_empty()) else {
            return self;
        };
        let (sizes, declared) = (Sizes::new(cx, selected.signature), declared(checked));
        let has_peers = |export: &&Export| {
            let is_declared = declared.iter().any(|(_, own)| *own == prefix(&cx.text(export.name)));
            is_declared || !stands_alone(export, sizes.state_of(selected.global(export.global).ty).as_ref())
        };
        let mut prefixes: Vec<String> = selected
            .exports
            .iter()
            .filter(has_peers)
            .map(|export| prefix(&cx.text(export.name)).into())
            .collect();
        prefixes.dedup();
        let is_selected =
            |value: &Value| selected.exports.iter().any(|export| cx.text(export.name) == value.name);
        let is_whole = checked
            .functions()
            .all(|value| !prefixes.iter().any(|own| own == prefix(&value.name)) || is_selected(value));
        let program = match is_whole {
            true => Some(*selected),
            false => functions_of(checked, &|value| {
                prefixes.iter().any(|own| own == prefix(&value.name)) || is_selected(value)
            })
            .map(|program| measured(session, program, settings)),
        };
        self.operations =
            program.map(|program| Rc::new(Operations::new(cx, checked, (program, *costs), &declared)));
        self
    }
}

impl<'a> Operations<'a> {
    fn new(
        cx: &'a Context,
        checked: &mut Checked<'a>,
        (program, costs): (core::Program<'a>, CostModel),
        declared: &[(Potential, &str)],
    ) -> Self {
        let prefixes = program.exports.iter().map(|export| prefix(&cx.text(export.name)).into()).collect();
        let sizes = Sizes::new(cx, program.signature);
        let abstract_arguments = |export: &Export<'a>| {
            sizes.state_of(program.global(export.global).ty)?;
            let (name, place) = (cx.text(export.name), program.global(export.global).span);
            let namesakes = || checked.functions().filter(|value| value.name == name);
            let value = namesakes().find(|value| value.span == place).or(namesakes().last())?.clone();
            checked.abstract_arguments(&value)
        };
        let abstract_arguments = program.exports.iter().map(abstract_arguments).collect();
        let mut operations =
            Operations { program, costs, groups: vec![], sizes, prefixes, abstract_arguments };
        for (potential, prefix) in declared {
            let members = operations.returning(potential, prefix).collect();
            operations.groups.push(Group::Declared(potential.clone(), members));
        }
        for (number, export) in program.exports.iter().enumerate() {
            let state = operations.sizes.state_of(operations.type_of(number));
            let is_alone = stands_alone(export, state.as_ref());
            let Some(state) = state else { continue };
            let is_peer = |other: usize| {
                operations.prefixes[other] == operations.prefixes[number]
                    && !stands_alone(&program.exports[other], Some(&state))
            };
            let peers = operations.groups.iter_mut().find_map(|group| match group {
                Group::Inferred(own, members) if !is_alone && *own == state && is_peer(members[0]) => {
                    Some(members)
                }
                _ => None,
            });
            match peers {
                Some(members) => members.push(number),
                None => operations.groups.push(Group::Inferred(state, vec![number])),
            }
        }
        operations
    }

    /// The number here of an export of the unit.
    pub fn find(&self, name: toll_ir::Symbol, place: Span) -> Option<usize> {
        let is_it = |export: &Export| export.name == name && self.program.global(export.global).span == place;
        self.program.exports.iter().position(is_it)
    }

    /// The exports for which a potential is shown, if these are the ones that it was guessed from. One whose type is
    /// more general than the state, as that of `fun put (x, (front, back)) = (front, x :: back)` is, joins them.
    pub fn sharing(&self, potential: &Potential, state: &State, members: &[usize]) -> Vec<usize> {
        if stands_alone(&self.program.exports[members[0]], Some(state)) {
            return members.to_vec();
        }
        let is_operation = |number: &usize| {
            let own = self.sizes.state_of(self.type_of(*number));
            own.is_some() && !stands_alone(&self.program.exports[*number], own.as_ref())
        };
        self.returning(potential, &self.prefixes[members[0]]).filter(is_operation).collect()
    }

    /// Whether all the potential that an export draws on comes from operations, and all that it hands on is paid for.
    /// If not, its amortised bound would not add up along a sequence.
    pub fn keeps_account(&self, potential: &Potential, export: usize) -> bool {
        let ty = self.type_of(export);
        let given = self.sizes.ledger(potential, ty).given;
        let is_below = |stock: &Stock, place: &Vec<u32>| {
            stock.path.starts_with(&Vec::from_iter(place.iter().copied().map(Access::Field)))
        };
        let is_earned = match &self.abstract_arguments[export] {
            Some(places) => {
                let mut stocks = given.iter().flat_map(|amount| &amount.stocks);
                stocks.all(|stock| places.iter().any(|place| is_below(stock, place)))
            }
            // Nothing tells which of two plain lists is the structure.
            None => !potential.pattern.is_bare() || given.len() <= potential.terms.len(),
        };
        is_earned && !self.sizes.lets_potential_out(potential, ty, &self.sent_by(export))
    }

    /// The types of what the code that an export reaches may store, raise, or pass to a functor's parameter.
    fn sent_by(&self, export: usize) -> Vec<Type<'a>> {
        let (program, root) = (&self.program, self.program.exports[export].global);
        let (mut sent, mut seen) = (vec![], HashSet::from([root]));
        let mut pending = Vec::from_iter(program.global(root).body);
        while let Some(expr) = pending.pop() {
            match expr.kind {
                Kind::Global(id) if seen.insert(id) => match program.global(id).body {
                    Some(body) => pending.push(body),
                    None => sent.extend(program.global(id).ty.uncurry().0),
                },
                Kind::Construct(id, _) if id.datatype == DatatypeId::EXN => {
                    sent.extend(program.signature.constructor(id).argument)
                }
                Kind::Primitive { result: ty @ (Type::Ref(_) | Type::Array(_)), .. } => sent.push(*ty),
                _ => {}
            }
            pending.extend(expr.children());
        }
        sent
    }

    /// Whether the potential of a group could be shown for this export.
    pub fn may_concern(&self, group: &Group, export: usize) -> bool {
        match group {
            Group::Inferred(state, members)
                if !stands_alone(&self.program.exports[members[0]], Some(state)) =>
            {
                self.prefixes[members[0]] == self.prefixes[export]
            }
            Group::Declared(_, members) | Group::Inferred(_, members) => members.contains(&export),
        }
    }

    /// A unit of one export, whose cost is amortised.
    pub fn unit(
        &self,
        session: &'a Session,
        export: usize,
        potential: &Potential,
        latitude: Latitude,
    ) -> Unit<'a> {
        let program = core::Program { exports: &self.program.exports[export..=export], ..self.program };
        let mut unit = Unit::new(session, Start::Core(program, self.costs)).with_latitude(latitude);
        unit.potential = Some(potential.clone());
        unit
    }

    /// The exports of one structure whose results hold the potential.
    fn returning<'s>(
        &'s self,
        potential: &'s Potential,
        prefix: &'s str,
    ) -> impl Iterator<Item = usize> + 's {
        (0..self.program.exports.len()).filter(move |number| {
            let ty = self.type_of(*number);
            self.prefixes[*number] == prefix
                && matches!(ty, Type::Arrow(..))
                && !self.sizes.ledger(potential, ty).returned.is_empty()
        })
    }

    fn type_of(&self, export: usize) -> Type<'a> {
        self.program.global(self.program.exports[export].global).ty
    }
}

/// The faults of a program's `potential` annotations.
pub(super) fn check_declared<'a>(cx: &'a Context, checked: &mut Checked<'a>) -> Vec<Diagnostic> {
    let all = checked.declared_potentials().to_vec();
    let fault = |declared: &toll_elaborate::DeclaredPotential<'a>| {
        let cause = Potential::read(declared.text).map(|potential| {
            let program = functions_of(checked, &|value| prefix(&value.name) == declared.prefix)?;
            let operations = Operations::new(cx, checked, (program, CostModel::PAPER), &[]);
            let is_idle = operations.returning(&potential, declared.prefix).next().is_none();
            is_idle.then(|| {
                "no function beside it returns a value that fits, with a list at each name that it uses"
                    .into()
            })
        });
        let fault = Diagnostic::error("E0951", "this potential is ill-formed")
            .label(declared.span, cause.unwrap_or_else(Some)?);
        Some(fault.help("write it as `(front, back) => 4 * length back` or `bits => 2 * count true bits`"))
    };
    all.iter().filter_map(fault).collect()
}

fn declared<'a>(checked: &Checked<'a>) -> Vec<(Potential, &'a str)> {
    let all = checked.declared_potentials().iter();
    all.filter_map(|declared| Some((Potential::read(declared.text).ok()?, declared.prefix))).collect()
}

/// A function of lists as such belongs to no structure: most functions of a file are like that.
fn stands_alone(export: &Export, state: Option<&State>) -> bool {
    state.is_none_or(|state| {
        state.is_bare()
            && export.declared_type.rsplit("->").next().is_some_and(|result| result.contains(" list"))
    })
}

/// `None` if they are beyond a limit.
fn functions_of<'a>(
    checked: &mut Checked<'a>,
    is_wanted: &dyn Fn(&Value) -> bool,
) -> Option<core::Program<'a>> {
    let values: Vec<Value> =
        checked.functions().filter(|value| !value.broken && is_wanted(value)).cloned().collect();
    let roots: Vec<_> = values.iter().filter_map(|value| checked.root_of(value, &[]).ok()).collect();
    checked.instantiate(&roots, false).ok()
}

fn measured<'a>(
    session: &'a Session,
    mut program: core::Program<'a>,
    settings: &Settings,
) -> core::Program<'a> {
    for (datatype, measure) in &settings.measures {
        program.signature = with_named_measure(&session.cx, program.signature, datatype, *measure)
            .unwrap_or(program.signature);
    }
    requires::readable(session, program)
}

fn prefix(name: &str) -> &str {
    &name[..name.rfind('.').map_or(0, |dot| dot + 1)]
}
