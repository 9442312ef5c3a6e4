//! The traversal: subterms first, then the rewrite for each form.

use toll_ir::complexity::{Arm, Kind, Recursive, Term};
use toll_ir::pattern::{Literal, Pattern};
use toll_ir::primitive::{Answer, Primitive, Scalar};
use toll_ir::types::DatatypeId;
use toll_ir::{Span, grow_stack};

use crate::Round;
use crate::lets::Replacement;

impl<'a> Round<'a> {
    /// The `let`s that the term starts with go to the enclosing block.
    pub(crate) fn rewrite(&mut self, term: &'a Term<'a>) -> &'a Term<'a> {
        grow_stack(|| self.rule(term))
    }

    fn rule(&mut self, term: &'a Term<'a>) -> &'a Term<'a> {
        let span = term.span;
        let kind = match term.kind {
            Kind::Var(var) if let Some(Replacement::Whole(replacement)) = self.replacements.get(&var) => {
                return if let Kind::Var(_) = replacement.kind {
                    self.term(replacement.kind, span)
                } else {
                    replacement
                };
            }
            Kind::Var(_) | Kind::Global(_) | Kind::Literal(_) | Kind::Cost(_) | Kind::Construct(_, None) => {
                return term;
            }
            Kind::Let { var, bound, body } => {
                self.define(var, bound);
                return self.rewrite(body);
            }
            Kind::Add(..) => return self.sum(term),
            Kind::Max(first, second) => {
                let (first, second) = (self.block(first), self.block(second));
                return self.longer(first, second, span);
            }
            Kind::Charge(cost, rest) => {
                let (cost, rest) = (self.block(cost), self.rewrite(rest));
                return self.charge(cost, rest, span);
            }
            Kind::Ticks { weight, count } => {
                let count = self.block(count);
                match integer(count).and_then(|count| (&count.natural() * &weight.into()).to_u64()) {
                    Some(cost) => self.folded(Kind::Cost(cost), span),
                    None => Kind::Ticks { weight, count },
                }
            }
            Kind::Tuple(fields) => Kind::Tuple(self.blocks(fields)),
            Kind::Project(index, tuple) => return self.project(index, tuple, span),
            Kind::Lambda { parameter, ty, body } => Kind::Lambda { parameter, ty, body: self.block(body) },
            Kind::Apply(function, argument) => Kind::Apply(self.block(function), self.block(argument)),
            Kind::Construct(constructor, Some(argument)) => {
                Kind::Construct(constructor, Some(self.block(argument)))
            }
            Kind::Rec { datatype, scrutinee, result, branches } => {
                let (scrutinee, branches) = (self.block(scrutinee), self.arms(branches));
                let form = |branches| Kind::Rec { datatype, scrutinee, result, branches };
                // In a recursive datatype, the branches' charges are part of the recursive results too.
                if datatype == DatatypeId::BOOL {
                    return self.hoist_common(branches, span, form);
                }
                form(branches)
            }
            Kind::Fix { functions, body } => {
                let functions = self
                    .cx
                    .collect(functions.iter().map(|f| Recursive { lambda: self.block(f.lambda), ..*f }));
                Kind::Fix { functions, body: self.block(body) }
            }
            Kind::Case { scrutinee, arms: &[Arm { pattern: Pattern::Var(var), body }] } => {
                self.fire("case of one variable", span);
                Kind::Let { var, bound: self.block(scrutinee), body: self.block(body) }
            }
            Kind::Case { arms: &[Arm { pattern: Pattern::Wildcard, body }], .. } => {
                self.fire("case of one wildcard", span);
                return self.rewrite(body);
            }
            Kind::Case { scrutinee, arms } => {
                let (scrutinee, arms) = (self.block(scrutinee), self.arms(arms));
                if self.is_plainly_exhaustive(arms) {
                    return self.hoist_common(arms, span, |arms| Kind::Case { scrutinee, arms });
                }
                Kind::Case { scrutinee, arms }
            }
            Kind::Primitive { operation, operands, result } => {
                let operands = self.blocks(operands);
                match constant(operation, operands) {
                    Some(n) => self.folded(Kind::Literal(Literal::Int(n)), span),
                    None => Kind::Primitive { operation, operands, result },
                }
            }
            Kind::Raise { exception, result } => Kind::Raise { exception: self.block(exception), result },
            Kind::Bind { var, first, rest } => {
                let (first, rest) = (self.rewrite(first), self.block(rest));
                return self.hoist_first(first, span, |first| Kind::Bind { var, first, rest });
            }
            Kind::Handle { body, exception, handler } => {
                let (body, handler) = (self.block(body), self.block(handler));
                return self.hoist_first(body, span, |body| Kind::Handle { body, exception, handler });
            }
        };
        self.term(kind, span)
    }

    fn project(&mut self, index: u32, tuple: &'a Term<'a>, span: Span) -> &'a Term<'a> {
        if let Kind::Var(var) = tuple.kind
            && let Some(Replacement::Halves(halves)) = self.replacements.get(&var)
        {
            return halves[index as usize];
        }
        let tuple = self.rewrite(tuple);
        let (rewrite, result) = match tuple.kind {
            Kind::Tuple(fields) => ("projection of a tuple", fields[index as usize]),
            Kind::Charge(cost, rest) => {
                let half = self.term(Kind::Project(index, rest), span);
                (
                    "projection of a charge",
                    if index == 0 { self.term(Kind::Add(cost, half), span) } else { half },
                )
            }
            _ => return self.term(Kind::Project(index, tuple), span),
        };
        self.fire(rewrite, span);
        result
    }

    fn blocks(&mut self, terms: &[&'a Term<'a>]) -> &'a [&'a Term<'a>] {
        self.cx.collect(terms.iter().map(|term| self.block(term)))
    }

    fn arms(&mut self, arms: &[Arm<'a>]) -> &'a [Arm<'a>] {
        self.cx.collect(arms.iter().map(|arm| Arm { body: self.block(arm.body), ..*arm }))
    }

    fn folded(&mut self, constant: Kind<'a>, span: Span) -> Kind<'a> {
        self.fire("fold constants", span);
        constant
    }
}

fn integer(term: &Term<'_>) -> Option<Scalar> {
    if let Kind::Literal(Literal::Int(n)) = term.kind { Some(Scalar::Int(n)) } else { None }
}

/// The result of integer arithmetic on literals.
fn constant(operation: Primitive, operands: &[&Term<'_>]) -> Option<i64> {
    let operands: Vec<Scalar> = operands.iter().map(|operand| integer(operand)).collect::<Option<_>>()?;
    match operation.compute(&operands)? {
        Answer::Scalar(Scalar::Int(n)) => Some(n),
        _ => None,
    }
}
