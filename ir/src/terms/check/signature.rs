//! Well-formed types, datatypes (Figure 1) and measures.

use super::{find_cycle, ill_formed};
use crate::measure::{MeasureExpr, Quantity, Sizing, Step};
use crate::terms::Result;
use crate::types::{DatatypeId, Signature, Type};
use crate::{Context, Span, grow_stack};

pub fn check<'a>(cx: &'a Context, signature: Signature<'a>) -> Result<()> {
    check_builtins(cx, signature)?;
    let mut instantiated_at = vec![];
    for (id, datatype) in (0..).zip(signature.datatypes) {
        let fields = datatype.constructors.iter().filter_map(|constructor| constructor.argument);
        for ty in fields.chain(datatype.arguments.iter().copied()) {
            check_type(signature, ty, false, datatype.span)?;
        }
        for argument in datatype.arguments {
            argument.mentions(&mut |other| {
                instantiated_at.push((id, other.0));
                false
            });
        }
        let Sizing::Equations(measures) = datatype.sizing else { continue };
        for measure in measures {
            let fault =
                |cause| ill_formed(measure.span, format!("the measure `{}` {cause}", cx.text(measure.name)));
            if measure.equations.len() != datatype.constructors.len() {
                return Err(fault("needs one equation for each constructor".to_owned()));
            }
            for (equation, constructor) in measure.equations.iter().zip(datatype.constructors) {
                if !fits(*equation, constructor.argument.unwrap_or(Type::UNIT)) {
                    return Err(fault(format!(
                        "measures what `{}` does not hold",
                        cx.text(constructor.name)
                    )));
                }
            }
        }
    }
    find_cycle(instantiated_at).map_or(Ok(()), |index| {
        let datatype = signature.datatypes[index];
        Err(ill_formed(
            datatype.span,
            format!("the datatype `{}` is its own type argument", cx.text(datatype.name)),
        ))
    })
}

pub fn check_type(signature: Signature<'_>, ty: Type<'_>, is_complexity: bool, span: Span) -> Result<()> {
    let check = |ty: &Type<'_>| grow_stack(|| check_type(signature, *ty, is_complexity, span));
    match ty {
        Type::Cost if !is_complexity => Err(ill_formed(span, "`cost` is not a type of the source language")),
        Type::Susp(_) if is_complexity => {
            Err(ill_formed(span, "`susp` is not a type of the complexity language"))
        }
        Type::Data(id) if id.0 as usize >= signature.datatypes.len() => {
            Err(ill_formed(span, format!("there is no datatype {}", id.0)))
        }
        Type::Tuple(fields, labels) if !labels.0.is_empty() && labels.0.len() != fields.len() => {
            Err(ill_formed(span, "a record type needs one label for each field"))
        }
        Type::Tuple(fields, _) => fields.iter().try_for_each(check),
        Type::Arrow(parameter, result) => check(parameter).and_then(|()| check(result)),
        Type::Ref(inner) | Type::Array(inner) | Type::Vector(inner) | Type::Susp(inner) => check(inner),
        _ => Ok(()),
    }
}

/// The type of what one step of a measure's path reaches.
pub fn step_into(ty: Type<'_>, step: Step) -> Option<Type<'_>> {
    match (ty, step) {
        (Type::Tuple(fields, _), Step::Field(index)) => fields.get(index as usize).copied(),
        (Type::Arrow(_, result) | Type::Susp(result), Step::Result) => Some(*result),
        _ => None,
    }
}

fn check_builtins<'a>(cx: &'a Context, signature: Signature<'a>) -> Result<()> {
    for (index, builtin) in Signature::builtin(cx).iter().enumerate() {
        let found = signature.datatypes.get(index);
        let is_intact = found.is_some_and(|found| {
            let extra = found.constructors.len().checked_sub(builtin.constructors.len());
            let mut pairs = found.constructors.iter().zip(builtin.constructors);
            extra.is_some_and(|extra| extra == 0 || index == DatatypeId::EXN.0 as usize)
                && found.name == builtin.name
                && pairs.all(|(found, builtin)| found.name == builtin.name && found.argument.is_none())
        });
        if !is_intact {
            let message = format!("the built-in datatype `{}` is missing or changed", cx.text(builtin.name));
            return Err(ill_formed(found.map_or(Span::NONE, |found| found.span), message));
        }
    }
    Ok(())
}

fn fits(equation: MeasureExpr<'_>, argument: Type<'_>) -> bool {
    grow_stack(|| match equation {
        MeasureExpr::Constant(_) => true,
        MeasureExpr::Sum(parts) | MeasureExpr::Max(parts) => parts.iter().all(|part| fits(*part, argument)),
        MeasureExpr::Scale(_, part) => fits(*part, argument),
        MeasureExpr::Of(path, quantity) => {
            match (path.iter().try_fold(argument, |ty, step| step_into(ty, *step)), quantity) {
                (Some(Type::Data(reached)), Quantity::Measure(measured, _)) => reached == measured,
                (Some(Type::String | Type::Vector(_) | Type::Array(_)), Quantity::Length) => true,
                (Some(Type::Arrow(..) | Type::Susp(_)), Quantity::Cost) => true,
                _ => false,
            }
        }
    })
}
