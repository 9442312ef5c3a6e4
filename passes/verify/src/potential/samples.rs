//! Runs of one operation on families of arguments, in which some lists grow and all else stays as it is.

use toll_eval::{Limits, Machine, Value};
use toll_ir::Context;
use toll_ir::core::Program;
use toll_ir::cost::CostModel;
use toll_ir::types::Type;
use toll_sizes::Sizes;

use crate::choices::{Choices, Tape};
use crate::generate::{Depths, Generator};

/// The lengths of a growing list. They are evenly spaced, so a linear cost rises twice by the same.
const LENGTHS: [usize; 3] = [4, 8, 12];
/// Any further lists of the arguments all grow.
const MOST_VARIED: usize = 3;
const MOST_STEPS: u64 = 5000;

pub struct Sample<'a> {
    /// The curried arguments, as a tuple.
    pub given: Value<'a>,
    /// Unit if the run raises.
    pub returned: Value<'a>,
    pub cost: i64,
}

/// How the arguments of one family are made.
#[derive(Clone, Copy)]
pub struct Family {
    /// In base 3, a digit for each list: it is growing, empty or has one element.
    lists: usize,
    /// An integer outside a list is 0, or else the growing length.
    has_large_integers: bool,
    element: i64,
    /// Otherwise a choice, such as a boolean, has its first constructor.
    has_last_constructors: bool,
}

pub struct Sampler<'s, 'a> {
    pub sizes: &'s Sizes<'a>,
    program: &'s Program<'a>,
    depths: Depths,
    machine: Machine<'a>,
}

impl<'s, 'a> Sampler<'s, 'a> {
    pub fn new(cx: &'a Context, sizes: &'s Sizes<'a>, program: &'s Program<'a>, costs: CostModel) -> Self {
        let machine = Machine::new(cx, program, costs, Limits { steps: MOST_STEPS, ..Limits::default() });
        Sampler { sizes, program, depths: Depths::new(program.signature), machine }
    }

    pub fn type_of(&self, export: usize) -> Type<'a> {
        self.program.global(self.program.exports[export].global).ty
    }

    pub fn families(&self, export: usize) -> impl Iterator<Item = Family> + use<> {
        let lists: usize = self.type_of(export).uncurry().0.into_iter().map(|ty| self.lists_in(ty)).sum();
        let styles =
            [(false, 0), (false, 1), (true, 1)].into_iter().flat_map(|style| [(style, true), (style, false)]);
        styles.flat_map(move |((has_large_integers, element), has_last_constructors)| {
            let family = move |lists| Family { lists, has_large_integers, element, has_last_constructors };
            (0..3_usize.pow(lists.min(MOST_VARIED) as u32)).map(family)
        })
    }

    /// `None` if there are no such arguments, or a run is long.
    pub fn run(&mut self, export: usize, family: Family) -> Option<[Sample<'a>; 3]> {
        let function = self.machine.global(self.program.exports[export].global).ok()?;
        let parameters = self.type_of(export).uncurry().0;
        let mut sample = |length| {
            let mut family = family;
            let arguments: Vec<Value> = parameters
                .iter()
                .map(|ty| self.value(*ty, &mut family, Some(length)))
                .collect::<Option<_>>()?;
            let run = self.machine.apply(&function, &arguments).ok()?;
            let (returned, cost) = (run.outcome.unwrap_or_default(), run.cost.to_u64()?.try_into().ok()?);
            Some(Sample { given: Value::tuple(arguments), returned, cost })
        };
        Some([sample(LENGTHS[0])?, sample(LENGTHS[1])?, sample(LENGTHS[2])?])
    }

    fn lists_in(&self, ty: Type<'a>) -> usize {
        match ty {
            Type::Tuple(fields, _) => fields.iter().map(|field| self.lists_in(*field)).sum(),
            Type::Data(id) if let Some((_, inner)) = self.sizes.wrapped(id) => self.lists_in(inner),
            Type::Data(id) => usize::from(self.sizes.as_list_or_forest(id).is_some()),
            _ => 0,
        }
    }

    /// There is no `length` inside a list.
    fn value(&self, ty: Type<'a>, family: &mut Family, length: Option<usize>) -> Option<Value<'a>> {
        let signature = self.sizes.signature;
        Some(match ty {
            Type::Int => Value::int(
                length.map_or(family.element, |length| length as i64 * i64::from(family.has_large_integers)),
            ),
            Type::Tuple(fields, _) => {
                Value::tuple(fields.iter().map(|ty| self.value(*ty, family, length)).collect::<Option<_>>()?)
            }
            Type::Arrow(_, result) => Value::constant_function(self.value(*result, family, None)?),
            Type::Data(id)
                if let (Some((nil, cons, element)), Some(length)) =
                    (self.sizes.as_list_or_forest(id), length) =>
            {
                let length = [length, 0, 1][family.lists % 3];
                family.lists /= 3;
                let element = self.value(element, family, None)?;
                let add = |tail, _| Value::construct(cons, Some(Value::tuple(vec![element.clone(), tail])));
                (0..length).fold(Value::construct(nil, None), add)
            }
            Type::Data(id) if self.sizes.is_choice(id) && ty != Type::EXN => {
                let mut all = signature.constructors(id);
                let constructor = if family.has_last_constructors { all.last() } else { all.next() }?;
                let argument = signature.constructor(constructor).argument;
                Value::construct(
                    constructor,
                    argument.map(|ty| self.value(ty, family, length).ok_or(())).transpose().ok()?,
                )
            }
            _ => Generator::new(self.sizes, &self.depths, Choices::replay(Tape::default(), 0))
                .value(ty, &[])?,
        })
    }
}
