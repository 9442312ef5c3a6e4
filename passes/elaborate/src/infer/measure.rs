//! Checking `size` and `measure` annotations against the datatypes that they are about.

use toll_ir::diagnostic::nearest_name;
use toll_ir::measure::{NamedMeasure, Step};
use toll_ir::syntax::{self, Name, Path, TermKind};
use toll_ir::{Span, grow_stack};

use super::{Checker, Outcome};
use crate::code;
use crate::sizing::{Amount, Measure, Sizing};
use crate::tree::{Constructor, Pattern};
use crate::types::{Node, Ty, TyconId};

/// A variable of an equation's pattern, with its type in the datatype's declaration.
struct Field {
    name: toll_ir::Symbol,
    path: Vec<Step>,
    ty: Ty,
}

/// The patterns of a measure's equations, each with the index of its constructor, or none for `_`.
type Cases<'a> = Vec<(Option<usize>, Pattern<'a>)>;

impl<'a> Checker<'a> {
    pub(super) fn size_annotation(&mut self, ty: Path<'a>, measure: Name) -> Outcome<()> {
        let function = self.find_type(None, ty)?.function;
        let Some(datatype) = self.datatype_of(function.body) else {
            let cause = format!("`{}` is not a datatype", ty.text(self.cx));
            return self.fail(code::BAD_ANNOTATION, ty.span, cause, "only a datatype's size can be chosen");
        };
        let name = self.cx.text(measure.symbol);
        let Some(named) = NamedMeasure::from_name(&name) else {
            let near = nearest_name(&name, NamedMeasure::ALL.map(NamedMeasure::name));
            let remedy = near.map_or_else(
                || "use `nodes`, `height` or `constructors`, or give equations with `measure`".to_owned(),
                |near| format!("did you mean `{near}`?"),
            );
            return self.fail(
                code::BAD_ANNOTATION,
                measure.span,
                format!("there is no size `{name}`"),
                remedy,
            );
        };
        if self.definitions.sizings.contains_key(&datatype) {
            return self.sized_twice(datatype, ty.span);
        }
        self.definitions.sizings.insert(datatype, Sizing::Named(named));
        Ok(())
    }

    pub(super) fn measure_annotation(&mut self, measures: &'a [syntax::Measure<'a>]) -> Outcome<()> {
        let heads = self.each(measures, Self::measure_cases)?;
        let before: Vec<_> =
            heads.iter().map(|head| (head.0, self.definitions.sizings.get(&head.0).cloned())).collect();
        let outcome = self.define_measures(measures, &heads);
        for (datatype, sizing) in before.into_iter().filter(|_| outcome.is_err()) {
            self.definitions.sizings.remove(&datatype);
            self.definitions.sizings.extend(sizing.map(|sizing| (datatype, sizing)));
        }
        outcome
    }

    /// All the measures are declared before any equation is read, as they may refer to each other.
    fn define_measures(
        &mut self,
        measures: &[syntax::Measure<'a>],
        heads: &[(TyconId, Cases<'a>)],
    ) -> Outcome<()> {
        let mut places = vec![];
        for (measure, &(datatype, _)) in measures.iter().zip(heads) {
            match self.definitions.sizings.entry(datatype).or_insert(Sizing::Equations(vec![])) {
                Sizing::Equations(all) if all.iter().all(|other| other.name != measure.name.symbol) => {
                    places.push(all.len());
                    all.push(Measure { name: measure.name.symbol, equations: &[], span: measure.span });
                }
                _ => return self.sized_twice(datatype, measure.name.span),
            }
        }
        for ((measure, (datatype, cases)), place) in measures.iter().zip(heads).zip(places) {
            let equations = self.equations(measure, *datatype, cases)?;
            if let Some(Sizing::Equations(all)) = self.definitions.sizings.get_mut(datatype) {
                all[place].equations = self.cx.slice(&equations);
            }
        }
        Ok(())
    }

    fn measure_cases(&mut self, measure: &syntax::Measure<'a>) -> Outcome<(TyconId, Cases<'a>)> {
        let ty = self.types.fresh();
        let mut cases: Cases<'a> = vec![];
        for equation in measure.equations {
            let mut bound = vec![];
            let case = match self.pattern(&equation.pattern, ty, &mut bound)? {
                Pattern::Construct(Constructor::Data(_, index), _, argument) => {
                    (Some(index), argument.copied().unwrap_or(Pattern::Wildcard))
                }
                Pattern::Wildcard => (None, Pattern::Wildcard),
                _ => return self.bad_equation(equation.pattern.span),
            };
            self.check_distinct_bindings(&bound)?;
            if cases.iter().any(|earlier| earlier.0.is_none() || earlier.0 == case.0) {
                let cause = "an earlier equation already covers this one";
                return self.fail(
                    code::BAD_ANNOTATION,
                    equation.pattern.span,
                    cause,
                    "give each constructor one equation",
                );
            }
            cases.push(case);
        }
        let Some(datatype) = self.datatype_of(ty) else { return self.bad_equation(measure.span) };
        Ok((datatype, cases))
    }

    fn equations(
        &mut self,
        measure: &syntax::Measure<'a>,
        datatype: TyconId,
        cases: &Cases<'a>,
    ) -> Outcome<Vec<Amount<'a>>> {
        let mut equations = vec![];
        for (index, &(constructor, argument)) in self.types.tycon(datatype).constructors.iter().enumerate() {
            let Some(at) = cases.iter().position(|case| case.0.is_none_or(|covered| covered == index)) else {
                let (name, constructor) = (self.cx.text(measure.name.symbol), self.cx.text(constructor));
                let cause = format!("the measure `{name}` has no equation for `{constructor}`");
                return self.fail(
                    code::BAD_ANNOTATION,
                    measure.name.span,
                    cause,
                    "give each constructor one equation",
                );
            };
            let (equation, mut fields) = (&measure.equations[at], vec![]);
            if self
                .collect_fields(&cases[at].1, argument.unwrap_or(Ty::UNIT), &mut vec![], &mut fields)
                .is_none()
            {
                return self.bad_equation(equation.pattern.span);
            }
            equations.push(self.amount(&equation.body, &fields)?);
        }
        Ok(equations)
    }

    /// `None` if the pattern inspects anything.
    fn collect_fields(
        &mut self,
        pattern: &Pattern<'a>,
        ty: Ty,
        path: &mut Vec<Step>,
        found: &mut Vec<Field>,
    ) -> Option<()> {
        match (pattern, self.types.seeing_hidden(|types| types.node(ty))) {
            (Pattern::Wildcard, _) => Some(()),
            (Pattern::As(binding, inner), _) => {
                found.push(Field { name: self.definitions.binding(*binding).name, path: path.clone(), ty });
                grow_stack(|| self.collect_fields(inner, ty, path, found))
            }
            (Pattern::Record(fields, _), Node::Record(all)) => {
                fields.iter().try_for_each(|(label, inner)| {
                    let index = all.iter().position(|field| field.0 == *label)?;
                    path.push(Step::Field(index as u32));
                    grow_stack(|| self.collect_fields(inner, all[index].1, path, found))?;
                    path.pop().map(drop)
                })
            }
            _ => None,
        }
    }

    fn amount(&mut self, term: &syntax::Term<'a>, fields: &[Field]) -> Outcome<Amount<'a>> {
        let cx = self.cx;
        let mut all = |terms| grow_stack(|| self.each(terms, |checker, inner| checker.amount(inner, fields)));
        Ok(match term.kind {
            TermKind::Constant(constant) => Amount::Constant(constant),
            TermKind::Sum(terms) => Amount::Sum(cx.slice(&all(terms)?)),
            TermKind::Max(terms) => Amount::Max(cx.slice(&all(terms)?)),
            TermKind::Scale(factor, inner) => {
                Amount::Scale(factor, cx.alloc(all(std::slice::from_ref(inner))?[0]))
            }
            TermKind::Of { measure, field, applications } => {
                let Some(found) = fields.iter().find(|other| other.name == field.symbol) else {
                    let cause =
                        format!("`{}` is not a variable of this equation's pattern", cx.text(field.symbol));
                    return self.fail(code::BAD_ANNOTATION, field.span, cause, "name the field on the left");
                };
                self.quantity(measure, found, applications, term.span)?
            }
        })
    }

    fn quantity(
        &mut self,
        measure: Name,
        field: &Field,
        applications: u32,
        span: Span,
    ) -> Outcome<Amount<'a>> {
        let (mut path, mut ty, name) = (field.path.clone(), field.ty, self.cx.text(measure.symbol));
        for _ in 0..applications {
            let (Node::Arrow(_, result) | Node::Construct(TyconId::SUSP, &[result])) =
                self.types.seeing_hidden(|types| types.node(ty))
            else {
                let cause =
                    format!("this applies a value of type `{}`, which is not a function", self.show(ty));
                return self.fail(code::BAD_ANNOTATION, span, cause, "remove a `_`");
            };
            path.push(Step::Result);
            ty = result;
        }
        if let Some(index) = self.measure_index(ty, measure) {
            return Ok(Amount::Measure(self.cx.slice(&path), ty, index));
        }
        let node = self.types.seeing_hidden(|types| types.node(ty));
        match (name.as_str(), node) {
            ("cost", _) if applications > 0 => {
                return Ok(Amount::Cost(self.cx.slice(&path[..path.len() - 1])));
            }
            ("size", Node::Variable(_) | Node::Construct(..))
            | ("length", Node::Construct(TyconId::STRING | TyconId::VECTOR | TyconId::ARRAY, _))
                if !matches!(node, Node::Construct(TyconId::SUSP, _)) =>
            {
                return Ok(Amount::Measure(self.cx.slice(&path), ty, 0));
            }
            _ => {}
        }
        let remedy = match node {
            Node::Arrow(..) | Node::Construct(TyconId::SUSP, _) => {
                "measure its results, as in `m (f _)` or `cost (f _)`"
            }
            Node::Record(_) => "take the tuple apart in the pattern, and measure its components",
            _ => "define that measure first, or write `size` for the first measure of the field's type",
        };
        let cause = format!("`{name}` is not a measure of `{}`", self.show(ty));
        self.fail(code::BAD_ANNOTATION, measure.span, cause, remedy)
    }

    fn measure_index(&mut self, ty: Ty, measure: Name) -> Option<u32> {
        let datatype = self.datatype_of(ty)?;
        let named = NamedMeasure::from_name(&self.cx.text(measure.symbol));
        match self.definitions.sizings.get(&datatype) {
            Some(Sizing::Equations(all)) => {
                all.iter().position(|m| m.name == measure.symbol).map(|at| at as u32)
            }
            Some(Sizing::Named(chosen)) => (named == Some(*chosen)).then_some(0),
            None => (named == Some(NamedMeasure::Nodes)).then_some(0),
        }
    }

    fn datatype_of(&mut self, ty: Ty) -> Option<TyconId> {
        let Node::Construct(tycon, _) = self.types.seeing_hidden(|types| types.node(ty)) else { return None };
        (!self.types.tycon(tycon).constructors.is_empty()).then_some(tycon)
    }

    fn bad_equation<T>(&mut self, span: Span) -> Outcome<T> {
        let cause = "an equation must be about one constructor of a datatype, with only variables under it";
        self.fail(code::BAD_ANNOTATION, span, cause, "write it as in `m (Node (l, _, r)) = 1 + m l + m r`")
    }

    fn sized_twice<T>(&mut self, datatype: TyconId, span: Span) -> Outcome<T> {
        let cause = format!(
            "this conflicts with an earlier size of `{}`",
            self.cx.text(self.types.tycon(datatype).name)
        );
        self.fail(code::BAD_ANNOTATION, span, cause, "keep one `size`, or measures with different names")
    }
}
