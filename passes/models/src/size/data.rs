//! The two directions between a datatype and its unfolding D: `size`, and all z with size(z) <= n.

use std::rc::Rc;

use toll_ir::Number;
use toll_ir::measure::{Quantity, Step};
use toll_ir::types::{ConstructorId, DatatypeId, Type};

use super::domain::{BOTTOM, Element, TOP};
use super::interval::Interval;
use super::terms::{Evaluator, Outcome, Reading};

/// A number in a constructor's argument that some equation mentions, with a value for it.
type Assignment = Vec<((Vec<Step>, Quantity), Number)>;

impl<'a> Evaluator<'a> {
    /// size(C argument)
    pub fn size_of(&mut self, constructor: ConstructorId, argument: Element) -> Outcome {
        let datatype = constructor.datatype;
        if self.tells_constructors_apart(datatype) {
            return Ok(self.domain.interval(Interval::exactly(constructor.index.into())));
        }
        let ty = self.argument_type(constructor);
        let mut assignment = self.mentioned(constructor);
        for ((path, quantity), value) in &mut assignment {
            let (mut part, mut ty) = (argument, ty);
            for step in path {
                (part, ty) = self.step(part, ty, *step)?;
            }
            *value = self.quantity(part, ty, *quantity)?;
        }
        let measures: Vec<Number> = self.measures(constructor, &assignment).collect();
        let mut kept = BOTTOM;
        if self.sizes.keeps_fields(datatype) {
            let own = self.keep(datatype, argument, ty, &mut kept)?;
            let slots: Vec<_> =
                self.slots(datatype).map(|slot| if slot == constructor { own } else { BOTTOM }).collect();
            let slots = self.domain.tuple(&slots);
            kept = self.domain.join(kept, slots);
        }
        Ok(self.size(measures, kept))
    }

    /// Every `argument` with size(C argument) <= `size`. A number that `size` leaves unbounded is infinite,
    /// and a kept field is as large as `size` allows: by monotonicity, smaller ones add nothing to a join.
    pub fn arguments_within(&mut self, constructor: ConstructorId, size: Element) -> Outcome<Rc<[Element]>> {
        if self.tells_constructors_apart(constructor.datatype) {
            let is_possible =
                self.domain.to_interval(size).is_some_and(|all| all.contains(constructor.index.into()));
            return Ok(is_possible.then_some(BOTTOM).into_iter().collect());
        }
        if let Some(known) = self.unfoldings.get(&(constructor, size)) {
            return Ok(known.clone());
        }
        let mut arguments = vec![];
        self.enumerate(constructor, size, &mut self.mentioned(constructor), 0, &mut arguments)?;
        if self.reading == Reading::Primrec {
            arguments = arguments.pop().into_iter().collect();
        }
        Ok(self.unfoldings.entry((constructor, size)).or_insert(arguments.into()).clone())
    }

    pub fn size(&mut self, measures: Vec<Number>, kept: Element) -> Element {
        let fields: Vec<_> =
            measures.into_iter().map(|measure| self.domain.number(measure)).chain([kept]).collect();
        self.domain.tuple(&fields)
    }

    /// The constructors whose fields a size of this datatype keeps, in order.
    pub fn slots(&self, datatype: DatatypeId) -> impl Iterator<Item = ConstructorId> + use<'_, 'a> {
        self.sizes.family(datatype).iter().flat_map(|member| self.sizes.signature.constructors(*member))
    }

    /// The largest argument, without its recursive positions, of `constructor` in a value of `datatype`.
    pub fn kept_argument(&self, datatype: DatatypeId, size: Element, constructor: ConstructorId) -> Element {
        let slot = self.slots(datatype).position(|slot| slot == constructor);
        slot.map_or(TOP, |slot| self.domain.field(self.kept(datatype, size), slot))
    }

    pub fn argument_type(&self, constructor: ConstructorId) -> Type<'a> {
        self.sizes.signature.constructor(constructor).argument.unwrap_or(Type::UNIT)
    }

    pub fn step(&mut self, whole: Element, ty: Type<'a>, step: Step) -> Outcome<(Element, Type<'a>)> {
        Ok(match (step, ty) {
            (Step::Field(index), Type::Tuple(fields, _)) => {
                (self.domain.field(whole, index as usize), fields[index as usize])
            }
            (Step::Result, Type::Arrow(_, result) | Type::Susp(result)) => {
                (self.worst_use(whole, ty).map(|complexity| self.domain.field(complexity, 1))?, *result)
            }
            _ => (TOP, ty),
        })
    }

    pub fn quantity(&mut self, of: Element, ty: Type<'a>, quantity: Quantity) -> Outcome<Number> {
        let number = match quantity {
            Quantity::Measure(datatype, index) if index as usize >= self.sizes.measures(datatype).len() => {
                BOTTOM
            }
            Quantity::Measure(_, index) => self.domain.field(of, index as usize),
            Quantity::Length => self.domain.field(of, 0),
            Quantity::Cost => self.worst_use(of, ty).map(|complexity| self.domain.field(complexity, 0))?,
            Quantity::Integer => return Ok(self.domain.to_interval(of).map_or(Number::ZERO, Interval::size)),
        };
        Ok(self.domain.to_number(number))
    }

    /// The constant function, or the suspension, that has this cost and result.
    pub fn computed(&mut self, ty: Type<'a>, cost: Element, result: Element) -> Element {
        let complexity = self.domain.tuple(&[cost, result]);
        if let Type::Arrow(..) = ty { self.domain.function(complexity, &[]) } else { complexity }
    }

    pub fn tells_constructors_apart(&self, datatype: DatatypeId) -> bool {
        self.reading == Reading::Refined
            && matches!(datatype, DatatypeId::BOOL | DatatypeId::ORDER)
            && self.sizes.measures(datatype).is_empty()
    }

    /// The complexity of a suspension, or the supremum of a function, which is its value at the top.
    fn worst_use(&mut self, value: Element, ty: Type<'a>) -> Outcome {
        if let Type::Arrow(..) = ty { self.apply(value, TOP) } else { Ok(value) }
    }

    fn kept(&self, datatype: DatatypeId, size: Element) -> Element {
        if self.sizes.keeps_fields(datatype) {
            self.domain.field(size, self.sizes.measures(datatype).len())
        } else {
            TOP
        }
    }

    /// A field without its recursive positions. What those keep is joined into `below`.
    fn keep(&mut self, datatype: DatatypeId, field: Element, ty: Type<'a>, below: &mut Element) -> Outcome {
        Ok(match ty {
            _ if !self.sizes.leads_back(datatype, ty) => field,
            Type::Tuple(types, _) => {
                let parts = types
                    .iter()
                    .enumerate()
                    .map(|(index, ty)| self.keep(datatype, self.domain.field(field, index), *ty, below));
                let parts = parts.collect::<Outcome<Vec<_>>>()?;
                self.domain.tuple(&parts)
            }
            Type::Arrow(_, result) | Type::Susp(result) => {
                let complexity = self.worst_use(field, ty)?;
                let result = self.keep(datatype, self.domain.field(complexity, 1), *result, below)?;
                self.computed(ty, self.domain.field(complexity, 0), result)
            }
            Type::Data(member) => {
                *below = self.domain.join(*below, self.kept(member, field));
                BOTTOM
            }
            _ => {
                *below = TOP;
                TOP
            }
        })
    }

    /// Tries each value for each number from the one at `index` on. They are 0 before and after.
    fn enumerate(
        &mut self,
        constructor: ConstructorId,
        size: Element,
        assignment: &mut Assignment,
        index: usize,
        found: &mut Vec<Element>,
    ) -> Outcome<()> {
        self.spend()?;
        if !self.fits(constructor, size, assignment) {
            return Ok(());
        }
        if index == assignment.len() {
            let datatype = constructor.datatype;
            let unfolding = Unfolding { datatype, kept: self.kept(datatype, size), assignment };
            let own = self.kept_argument(datatype, size, constructor);
            found.push(self.build(&unfolding, self.argument_type(constructor), own, &mut vec![])?);
            return Ok(());
        }
        assignment[index].1 = Number::Infinite;
        if self.fits(constructor, size, assignment) {
            self.enumerate(constructor, size, assignment, index + 1, found)?;
        } else {
            let (path, quantity) = &assignment[index].0;
            let skips = self.reading == Reading::Refined && !path.contains(&Step::Result);
            let least = if skips { self.sizes.least(*quantity).to_u64() } else { None };
            for value in least.unwrap_or(0).. {
                assignment[index].1 = Number::Small(value);
                if !self.fits(constructor, size, assignment) {
                    break;
                }
                self.enumerate(constructor, size, assignment, index + 1, found)?;
            }
        }
        assignment[index].1 = Number::ZERO;
        Ok(())
    }

    /// The part of a z at `path`, where `own` is what the size keeps of it.
    fn build(&mut self, z: &Unfolding<'_>, ty: Type<'a>, own: Element, path: &mut Vec<Step>) -> Outcome {
        let (keeps, leads_back) =
            (self.sizes.keeps_fields(z.datatype), self.sizes.leads_back(z.datatype, ty));
        let assigned =
            |path: &[Step], quantity| lookup(z.assignment, path, quantity).unwrap_or(Number::Infinite);
        let mut inside = |this: &mut Self, step| {
            let (own, ty) = this.step(own, ty, step)?;
            path.push(step);
            this.build(z, ty, own, path).inspect(|_| path.truncate(path.len() - 1))
        };
        Ok(match ty {
            _ if keeps && !leads_back => own,
            Type::Tuple(types, _) => {
                let fields = (0..types.len() as u32)
                    .map(|index| inside(self, Step::Field(index)))
                    .collect::<Outcome<Vec<_>>>()?;
                self.domain.tuple(&fields)
            }
            Type::Arrow(..) | Type::Susp(_) => {
                let result = inside(self, Step::Result)?;
                let cost = self.quantity(own, ty, Quantity::Cost)?.min(assigned(path, Quantity::Cost));
                let cost = self.domain.number(cost);
                self.computed(ty, cost, result)
            }
            Type::Data(field) => {
                let indices = 0..self.sizes.measures(field).len() as u32;
                self.size(
                    indices.map(|index| assigned(path, Quantity::Measure(field, index))).collect(),
                    z.kept,
                )
            }
            Type::String | Type::Vector(_) | Type::Array(_) => {
                self.size(vec![assigned(path, Quantity::Length)], TOP)
            }
            _ => TOP,
        })
    }

    fn fits(&self, constructor: ConstructorId, size: Element, assignment: &Assignment) -> bool {
        let mut measures = self.measures(constructor, assignment).enumerate();
        measures.all(|(index, measure)| measure <= self.domain.to_number(self.domain.field(size, index)))
    }

    fn measures(&self, constructor: ConstructorId, assignment: &Assignment) -> impl Iterator<Item = Number> {
        self.sizes.measures(constructor.datatype).iter().map(move |measure| {
            let equation = measure.equations[constructor.index as usize];
            equation
                .evaluate(&mut |path, quantity| lookup(assignment, path, quantity).unwrap_or(Number::ZERO))
        })
    }

    /// The numbers that the constructor's equations mention, each at 0.
    fn mentioned(&self, constructor: ConstructorId) -> Assignment {
        let mut assignment = vec![];
        for measure in self.sizes.measures(constructor.datatype) {
            measure.equations[constructor.index as usize].evaluate(&mut |path, quantity| {
                if lookup(&assignment, path, quantity).is_none() {
                    assignment.push(((path.to_vec(), quantity), Number::ZERO));
                }
                Number::ZERO
            });
        }
        assignment
    }
}

/// What one z is made from.
struct Unfolding<'z> {
    datatype: DatatypeId,
    kept: Element,
    assignment: &'z Assignment,
}

fn lookup(assignment: &Assignment, path: &[Step], quantity: Quantity) -> Option<Number> {
    assignment.iter().find(|((at, of), _)| at == path && *of == quantity).map(|(_, value)| value.clone())
}
