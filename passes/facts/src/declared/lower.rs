//! From annotations to the logic. A measure is made anew for each datatype that it is applied to.

use toll_ir::measure::Depth;
use toll_ir::pattern::Literal;
use toll_ir::syntax::{self, Expr, ExprKind, Fact, FactKind, Rule};
use toll_ir::types::{DatatypeId, Type};
use toll_ir::{Diagnostic, Span, grow_stack};

use super::pattern::{Scope, is_exhaustive};
use crate::guess::Theory;
use crate::logic::{Formula, MeasureId, Pattern, Term};
use crate::sorts::Sorts;

/// In nodes, of a term that is written out twice.
const LARGEST_DOUBLED: usize = 100;
/// Larger constants could overflow in the checker, which would then prove nothing.
const LARGEST_CONSTANT: i64 = 1 << 30;

pub type Lowered<T> = Result<T, Diagnostic>;

pub struct Lowering<'l, 'a> {
    pub sorts: &'l Sorts<'l, 'a>,
    pub facts: &'l [&'a Fact<'a>],
    pub theory: Theory,
    /// Each definition, by the place of its name, at each sort.
    measures: Vec<((Span, DatatypeId), MeasureId)>,
    /// Those whose equations are being read.
    open: Vec<MeasureId>,
}

impl<'l, 'a> Lowering<'l, 'a> {
    pub fn new(sorts: &'l Sorts<'l, 'a>, facts: &'l [&'a Fact<'a>]) -> Self {
        Lowering { sorts, facts, theory: Theory::default(), measures: vec![], open: vec![] }
    }

    pub fn sort(&self, datatype: DatatypeId) -> DatatypeId {
        self.sorts.of(datatype).unwrap_or(datatype)
    }

    /// The formula, or if `is_negated` its opposite.
    pub fn formula(&mut self, expr: &Expr<'a>, scope: &Scope<'a>, is_negated: bool) -> Lowered<Formula> {
        let junction = |is_all: bool, parts| {
            if is_all != is_negated { Formula::All(parts) } else { Formula::Any(parts) }
        };
        let less = |a: Term, b: Term| Formula::AtMost(a.plus(1), b);
        let (name, operands) = self.application(expr);
        grow_stack(|| {
            Ok(match (expr.kind, name.as_str(), operands) {
                (ExprKind::Andalso(a, b) | ExprKind::Orelse(a, b), ..) => {
                    let parts =
                        vec![self.formula(a, scope, is_negated)?, self.formula(b, scope, is_negated)?];
                    junction(matches!(expr.kind, ExprKind::Andalso(..)), parts)
                }
                (ExprKind::If(test, yes, no), ..) => {
                    let mut case = |is_no: bool, branch| {
                        Ok(Formula::Any(vec![
                            self.formula(test, scope, !is_no)?,
                            self.formula(branch, scope, is_negated)?,
                        ]))
                    };
                    Formula::All([case(false, yes), case(true, no)].into_iter().collect::<Lowered<_>>()?)
                }
                (_, "true" | "false", []) => junction(name == "true", vec![]),
                (_, "not", [inner]) => self.formula(inner, scope, !is_negated)?,
                (_, "=" | "<>" | "<" | "<=" | ">" | ">=", [a, b]) => {
                    let (a, b) = (self.term(a, scope)?, self.term(b, scope)?);
                    match (name.as_str(), is_negated) {
                        ("=", false) | ("<>", true) => Formula::Equal(a, b),
                        ("=" | "<>", _) => Formula::Any(vec![less(a.clone(), b.clone()), less(b, a)]),
                        ("<", false) | (">=", true) => less(a, b),
                        (">", false) | ("<=", true) => less(b, a),
                        ("<=", false) | (">", true) => Formula::AtMost(a, b),
                        _ => Formula::AtMost(b, a),
                    }
                }
                _ => {
                    return Err(fault(
                        "this is not a formula",
                        expr.span,
                        "compare integers, and join that with `andalso`, `orelse` and `not`",
                    ));
                }
            })
        })
    }

    fn term(&mut self, expr: &Expr<'a>, scope: &Scope<'a>) -> Lowered<Term> {
        let (name, operands) = self.application(expr);
        let cx = self.sorts.sizes.cx;
        let variable = |expr: &Expr| {
            let ExprKind::Name(path) = expr.kind else { return None };
            scope.variables.iter().rfind(|own| path.structures.is_empty() && own.0 == path.name)
        };
        let remedy = "use integer fields, measures of fields, `+`, `-`, `max`, `min`, `abs` and a constant times a term";
        let unusable = |cause: &str| Err(fault(cause, expr.span, remedy));
        let mut all = || {
            operands
                .iter()
                .map(|operand| grow_stack(|| self.term(operand, scope)))
                .collect::<Lowered<Vec<Term>>>()
        };
        Ok(match (expr.kind, name.trim_start_matches("Int."), operands) {
            (ExprKind::Literal(Literal::Int(constant @ ..=LARGEST_CONSTANT)), ..)
                if constant >= -LARGEST_CONSTANT =>
            {
                Term::Constant(constant)
            }
            (ExprKind::Name(path), ..) => match variable(expr) {
                Some((_, place, Type::Int)) => Term::Integer(place.clone()),
                Some(_) => return unusable(&format!("`{name}` is not an integer")),
                None => return unusable(&format!("`{}` is not a variable of the pattern", path.text(cx))),
            },
            (_, "+", [_, _]) => Term::Sum([1, 1].into_iter().zip(all()?).collect()),
            (_, "-", [_, _]) => Term::Sum([1, -1].into_iter().zip(all()?).collect()),
            (_, "~", [_]) => all()?.remove(0).times(-1),
            // Each `abs` doubles its operand.
            (_, "abs", [_]) => match all()?.remove(0) {
                operand if operand.size() > LARGEST_DOUBLED => {
                    return unusable("this `abs` has too large an operand");
                }
                operand => Term::Max(vec![operand.clone().times(-1), operand]),
            },
            (_, "pow2", [_]) => all()?.remove(0).power(),
            (_, "max", [_, _, ..]) => Term::Max(all()?),
            (_, "min", [_, _, ..]) => Term::Min(all()?),
            (_, "*", [_, _]) => match &all()?[..] {
                [Term::Constant(factor), other] | [other, Term::Constant(factor)] => {
                    other.clone().times(*factor)
                }
                _ => return unusable("one side of a product must be a constant"),
            },
            (_, _, [operand]) if let Some((_, place, Type::Data(datatype))) = variable(operand) => {
                let measure = self.measure(&name, *datatype, expr.span)?;
                if place.is_empty() && self.open.contains(&measure) {
                    return Err(fault(
                        "this measure is defined by itself",
                        expr.span,
                        "apply it to a field of the constructor",
                    ));
                }
                measure.of(place)
            }
            _ => return unusable("a fact cannot use this expression"),
        })
    }

    /// The nearest definition before the use counts, or else the first after it, or else a standard measure.
    fn measure(&mut self, name: &str, datatype: DatatypeId, used: Span) -> Lowered<MeasureId> {
        let (sorts, sort, symbol) = (self.sorts, self.sort(datatype), self.sorts.sizes.cx.intern(name));
        let definitions = self
            .facts
            .iter()
            .flat_map(|fact| if let FactKind::Measures(all) = fact.kind { all } else { &[] });
        let fits = |rules: &[Rule<'a>]| {
            self.pattern(&rules[0].pattern, (Type::Data(datatype), vec![]), &mut Scope::default()).is_ok()
        };
        let named: Vec<_> = definitions.filter(|(own, rules)| own.symbol == symbol && fits(rules)).collect();
        let Some((own, rules)) = named.iter().rfind(|(own, _)| own.span <= used).or(named.first()) else {
            let Theory { logic, rulers, .. } = &mut self.theory;
            let is_size = sorts.sizes.measures(datatype).first().is_some_and(|size| size.name == symbol);
            let depths = [Depth::Height, Depth::LeftSpine, Depth::RightSpine, Depth::Length];
            return match depths.into_iter().find(|depth| depth.name() == name) {
                Some(depth) if sorts.sizes.is_recursive(datatype) => {
                    Ok(rulers.depth(logic, sorts, sort, depth))
                }
                _ if is_size && name == "nodes" => Ok(rulers.size(logic, sorts, sort)),
                _ => {
                    let cause = format!(
                        "`{name}` is not a measure of `{}`",
                        sorts.sizes.cx.text(sorts.signature.datatype(datatype).name)
                    );
                    Err(fault(&cause, used, "define it with `measure`, or use `nodes`, `height` or `length`"))
                }
            };
        };
        if let Some((_, known)) = self.measures.iter().find(|(key, _)| *key == (own.span, sort)) {
            return Ok(*known);
        }
        let id = self.theory.logic.define(name, sort, |_| vec![]);
        self.measures.push(((own.span, sort), id));
        self.open.push(id);
        let equations = rules.iter().map(|Rule { pattern, body }| {
            let mut scope = Scope::default();
            self.pattern(pattern, (Type::Data(datatype), vec![]), &mut scope)?;
            self.term(body, &scope).map(|term| (scope.tests, term))
        });
        let equations = equations.collect::<Lowered<Vec<_>>>();
        self.open.pop();
        self.theory.logic.measures[id.0].equations = equations?;
        let patterns: Vec<&Pattern> =
            self.theory.logic.measures[id.0].equations.iter().map(|equation| &equation.0).collect();
        match is_exhaustive(sorts, Type::Data(datatype), patterns) {
            true => Ok(id),
            false => Err(fault(
                &format!("the measure `{name}` lacks an equation for some value"),
                own.span,
                "add one, perhaps for `_`",
            )),
        }
    }

    /// The name that an expression is or applies, and its operands.
    fn application<'e>(&self, expr: &'e Expr<'a>) -> (String, &'e [Expr<'a>]) {
        let text = |path: syntax::Path| path.text(self.sorts.sizes.cx);
        match expr.kind {
            ExprKind::Name(path) => (text(path), &[]),
            ExprKind::Apply(
                Expr { kind: ExprKind::Name(path), .. },
                Expr { kind: ExprKind::Tuple(operands), .. },
            ) => (text(*path), operands),
            ExprKind::Apply(Expr { kind: ExprKind::Name(path), .. }, operand) => {
                (text(*path), std::slice::from_ref(operand))
            }
            _ => (String::new(), &[]),
        }
    }
}

pub fn fault(cause: &str, span: Span, remedy: &str) -> Diagnostic {
    Diagnostic::error(super::ILL_FORMED, cause).at(span).help(remedy)
}
