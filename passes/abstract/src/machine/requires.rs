//! Checks each call against the precondition that its callee declares.
//!
//! A callee is never evaluated under that precondition, but on what the caller really passes. So a call that may
//! break it earns a warning, and never a bound that is too low.

use std::rc::Rc;

use toll_ir::complexity::Program;
use toll_ir::program::GlobalId;
use toll_ir::requirement::{Operand, Part, Requirement, Vocabulary};
use toll_ir::types::Type;
use toll_ir::{Context, Span};
use toll_symbolic::Term;

use super::Machine;
use crate::loss::{Loss, Reason};
use crate::value::{Bounds, Value};

pub struct Preconditions<'a>(Rc<[Declared<'a>]>);

struct Declared<'a> {
    /// Of its function. All the instances of a polymorphic one share that.
    place: Span,
    /// The type by which it counts arguments. Another instance may have a tuple in the place of one.
    ty: Type<'a>,
    requirement: Requirement,
    text: String,
}

impl<'a> Preconditions<'a> {
    pub fn of(cx: &Context, program: &Program<'a>) -> Preconditions<'a> {
        let mut all = vec![];
        for export in program.top.exports.iter().filter(|export| !export.assumes.is_empty()) {
            let (global, vocabulary) =
                (program.top.global(export.global), Vocabulary::of(cx, &program.top, export));
            let with_text = |requirement: Requirement| {
                let text = vocabulary.text(std::slice::from_ref(&requirement));
                Declared { place: global.span, ty: global.ty, requirement, text }
            };
            all.extend(vocabulary.declared(cx, export).into_iter().map(with_text));
        }
        Preconditions(all.into())
    }
}

impl<'a> Machine<'a> {
    /// Notes a loss for each precondition that the call at `span` may break. A function's own calls are its affair.
    pub fn check_preconditions(&mut self, callee: GlobalId, arguments: &[Value<'a>], span: Span) {
        let (global, all) = (self.program.top.global(callee), self.preconditions.0.clone());
        let is_own = || span == global.span || global.body.is_some_and(|body| body.span.contains(span));
        for Declared { ty, requirement, text, .. } in
            all.iter().filter(|one| one.place == global.span && !is_own())
        {
            let mut flattened = vec![];
            ty.uncurry()
                .0
                .into_iter()
                .zip(arguments)
                .for_each(|(ty, value)| flatten(ty, value, &mut flattened));
            if self.may_break(requirement, &flattened) == Some(true) {
                self.activation.losses.add(&Loss { reason: Reason::Unmet, span, formula: text.clone() });
            }
        }
    }

    /// `None` if the call has no value for an operand.
    fn may_break(&mut self, requirement: &Requirement, arguments: &[Value<'a>]) -> Option<bool> {
        let [mut large, mut small]: [Option<Bounds>; 2] = [None, None];
        for &(factor, operand) in &requirement.terms {
            let (mut number, side) =
                (self.operand(operand, arguments)?, if factor > 0 { &mut large } else { &mut small });
            if factor.abs() > 1 {
                let factor = self.exactly(factor.abs().into());
                number = self.multiply(&factor, &number);
            }
            *side = Some(side.as_ref().map_or(number.clone(), |sum| self.add(sum, &number)));
        }
        let [large, small] = [large, small].map(|side| side.unwrap_or_else(|| self.exactly(0)));
        let broken = self.exceeds(&small, &large, i128::from(requirement.constant) + 1);
        Some(!self.algebra.refutes(self.facts(), &broken.guard))
    }

    fn operand(&mut self, Operand { argument, part }: Operand, arguments: &[Value<'a>]) -> Option<Bounds> {
        match (part, arguments.get(argument)?) {
            (Part::Size, value) => Some(
                value
                    .size()
                    .map(|size| self.narrowed(size))
                    .unwrap_or_else(|| self.at_most(Term::infinite())),
            ),
            (Part::Element, list @ Value::Data(data)) => {
                let element = list.inside(self.sizes.as_list(data.datatype)?.1).field(0);
                let element = self.refresh(&element);
                self.integer(&element)
            }
            (_, value) => self.integer(value),
        }
    }
}

/// As [`toll_ir::program::flatten_arguments`] does with their types.
fn flatten<'a>(ty: Type<'a>, value: &Value<'a>, into: &mut Vec<Value<'a>>) {
    match ty {
        Type::Tuple(fields @ [_, ..], _) => {
            (0..).zip(fields).for_each(|(i, ty)| flatten(*ty, &value.field(i), into))
        }
        _ => into.push(value.clone()),
    }
}
