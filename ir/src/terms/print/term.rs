//! Expressions, with the annotations that reading them back needs and no others.

use super::pattern::literal;
use super::{Doc, Printer};
use crate::grow_stack;
use crate::pattern::{Arm, Literal, Pattern, Var};
use crate::terms::form::{Form, Node};
use crate::terms::names::spell;
use crate::terms::read::{Associativity, OPERATORS};
use crate::types::{ConstructorId, Type};

/// Levels say how tightly a place binds. Those of the operators lie between these.
const LOOSE: u8 = 0;
/// An arm that is not the last: a `case` at its end would take the arms that follow.
const INNER_ARM: u8 = 1;
pub const CONS: u8 = 5;
pub const APPLICATION: u8 = 8;
pub const ATOM: u8 = 9;

impl<'a, 'd, E: Node<'a>> Printer<'a, 'd, '_, E> {
    pub(super) fn term(&mut self, term: E, level: u8) -> Doc<'d> {
        grow_stack(|| match term.form() {
            Form::Var(var) => match self.scope.variables.get(&var).and_then(|names| names.last()) {
                Some(name) => self.text(name),
                None => self.text(spell(&self.scope.cx.text(var.name), 1)),
            },
            Form::Global(id) => self.text(&self.scope.globals[id.0 as usize]),
            Form::Literal(value @ (Literal::Int(_) | Literal::BigInt(_))) if E::IS_COMPLEXITY => {
                self.text(format!("#{}", literal(value)))
            }
            Form::Literal(value) => self.text(literal(value)),
            Form::Cost(cost) => self.text(cost.to_string()),
            Form::Tuple(fields) => self.tuple(fields, |printer, field| printer.term(*field, LOOSE)),
            Form::Construct(id, _) if self.scope.ambiguous.contains(&id) => {
                self.typed(Type::Data(id.datatype), |p| p.construct(term, LOOSE))
            }
            Form::Construct(..) => self.construct(term, level),
            Form::Apply(..) => self.enclosed(level > APPLICATION, |printer| printer.application(term)),
            Form::Delay(operand) => self.prefix("delay", operand, level),
            Form::Force(operand) => self.prefix("force", operand, level),
            Form::Tick(operand) => self.prefix("tick", operand, level),
            Form::Raise(operand, ty) => self.typed(*ty, |printer| printer.prefix("raise", operand, LOOSE)),
            Form::Project(..) => self.projections(term),
            Form::Ticks(weight, count) => {
                self.text(format!("%ticks({weight}, ")) + self.term(count, LOOSE) + self.text(")")
            }
            Form::Map(functor, var, ty, body, argument) => self.enclosed(level > APPLICATION, |p| {
                let head = p.text(format!("map[{}]", p.scope.names.functor(*functor)));
                p.hang(head, |p| {
                    p.enclosed(true, |p| p.lambda(var, *ty, body, LOOSE)) + p.line() + p.term(argument, ATOM)
                })
            }),
            Form::Primitive(operation, operands, result) if operator(term).is_none() => {
                let open = format!("%{}(", operation.name());
                let call =
                    |p: &mut Self| p.bracketed(&open, operands, ")", |p, operand| p.term(*operand, LOOSE));
                if operands.is_empty() { self.typed(*result, call) } else { call(self) }
            }
            Form::Primitive(..) | Form::Add(..) | Form::Max(..) | Form::Charge(..) => {
                self.operators(term, level)
            }
            form => {
                let takes_arms =
                    matches!(form, Form::Rec(..) | Form::Case(..)) && conditional(&form).is_none();
                let is_enclosed = level > INNER_ARM || (level == INNER_ARM && takes_arms);
                self.enclosed(is_enclosed, |printer| {
                    printer.open_form(term, if is_enclosed { LOOSE } else { level })
                })
            }
        })
    }

    pub(super) fn binder(&mut self, var: Var) -> Doc<'d> {
        let name = self.scope.enter(var);
        self.text(name)
    }

    /// The forms that reach as far to the right as they can, where `last` is the level of their last part.
    fn open_form(&mut self, term: E, last: u8) -> Doc<'d> {
        let form = term.form();
        if let Some([test, yes, no]) = conditional(&form) {
            let head = self.text("if ") + self.nested(3, |p| p.term(test, LOOSE)) + self.text(" then");
            let yes = self.hang(head, |printer| printer.term(yes, LOOSE)) + self.line();
            return match conditional(&no.form()) {
                Some(_) => yes + self.text("else ") + self.term(no, last),
                None => yes + self.hang(self.text("else"), |printer| printer.term(no, last)),
            };
        }
        match form {
            Form::Lambda(var, ty, body) => self.lambda(var, *ty, body, last),
            Form::Case(scrutinee, arms, charged) => {
                let keyword = match charged
                    .filter(|charged| *charged != arms.iter().any(|arm| arm.pattern.inspects()))
                {
                    Some(true) => "case{charged} ",
                    Some(false) => "case{free} ",
                    None => "case ",
                };
                let head =
                    self.text(keyword) + self.nested(5, |printer| printer.term(scrutinee, INNER_ARM + 1));
                head + self.arms(arms, |printer, _, pattern| printer.pattern(pattern, LOOSE))
            }
            Form::Rec(datatype, scrutinee, result, branches) => {
                let head =
                    self.text("rec ") + self.nested(4, |printer| printer.term(scrutinee, INNER_ARM + 1));
                head + self.text(" : ")
                    + self.ty(*result)
                    + self.arms(branches, |printer, index, pattern| {
                        let id = datatype.constructor(index);
                        let has_argument = printer.scope.program.signature.constructor(id).argument.is_some();
                        let is_silent =
                            !has_argument && matches!(pattern, Pattern::Wildcard | Pattern::Tuple([]));
                        printer.constructor_pattern(id, (!is_silent).then_some(pattern), LOOSE)
                    })
            }
            Form::Handle(body, exception, handler) => {
                let body = self.hang(self.text("try"), |printer| printer.term(body, LOOSE));
                let head = self.text("handle ") + self.binder(exception) + self.text(" =>");
                let handler = self.hang(head, |printer| printer.term(handler, last));
                self.scope.leave(exception);
                body + self.line() + handler
            }
            _ => self.bindings(term, last),
        }
    }

    fn lambda(&mut self, var: Var, ty: Type<'a>, body: E, last: u8) -> Doc<'d> {
        let head = self.text("fn ") + self.binder(var) + self.text(" : ") + self.ty(ty) + self.text(" =>");
        let doc = self.hang(head, |printer| printer.term(body, last));
        self.scope.leave(var);
        doc
    }

    /// A chain of `let`, `bind` and `fix`, one to a line and not indented.
    fn bindings(&mut self, mut term: E, last: u8) -> Doc<'d> {
        let (mut doc, mut bound) = (self.text(""), vec![]);
        loop {
            let (keyword, variables, value, body) = match term.form() {
                Form::Let(var, value, body) => ("let ", vec![var], value, body),
                Form::Bind(var, value, body) => ("bind ", vec![var], value, body),
                Form::Split(fields, value, body) => ("let split ", fields.to_vec(), value, body),
                Form::Fix(functions, body) => {
                    bound.extend(functions.iter().map(|function| function.0));
                    (doc, term) = (doc + self.fix(&functions), body);
                    continue;
                }
                _ => break,
            };
            let value = self.nested(2, |printer| printer.line() + printer.term(value, LOOSE));
            let names = match term.form() {
                Form::Split(..) => self.tuple(&variables, |printer, var| printer.binder(*var)),
                _ => self.binder(variables[0]),
            };
            bound.extend(variables);
            doc = doc
                + (self.text(keyword) + names + self.text(" =") + value + self.line() + self.text("in"))
                    .group()
                + self.line();
            term = body;
        }
        doc += self.term(term, last);
        bound.into_iter().for_each(|var| self.scope.leave(var));
        doc
    }

    fn fix(&mut self, functions: &[(Var, Type<'a>, E)]) -> Doc<'d> {
        let names: Vec<_> = functions.iter().map(|function| self.binder(function.0)).collect();
        let mut doc = self.text("");
        for (index, (name, &(_, ty, lambda))) in names.into_iter().zip(functions).enumerate() {
            let head = self.text(if index == 0 { "fix " } else { "and " })
                + name
                + self.text(" : ")
                + self.ty(ty)
                + self.text(" =");
            doc = doc + self.hang(head, |printer| printer.term(lambda, LOOSE)) + self.line();
        }
        (doc + self.text("in")).group() + self.line()
    }

    fn arms(
        &mut self,
        arms: &[Arm<'a, E>],
        mut pattern: impl FnMut(&mut Self, usize, &Pattern<'a>) -> Doc<'d>,
    ) -> Doc<'d> {
        let mut doc = self.text(" of");
        for (index, arm) in arms.iter().enumerate() {
            let bar = if index == 0 { self.text("| ").flat_alt(self.text("")) } else { self.text("| ") };
            let level = if index + 1 < arms.len() { INNER_ARM } else { LOOSE };
            doc = doc
                + self.line()
                + bar
                + self.nested(2, |printer| {
                    let head = pattern(printer, index, &arm.pattern) + printer.text(" =>");
                    printer.hang(head, |printer| printer.term(arm.body, level))
                });
            arm.pattern.each_variable(&mut |var| self.scope.leave(var));
        }
        doc
    }

    fn typed(&mut self, ty: Type<'a>, inside: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        self.enclosed(true, |printer| inside(printer) + printer.text(" : ") + printer.ty(ty))
    }

    fn prefix(&mut self, word: &str, operand: E, level: u8) -> Doc<'d> {
        self.enclosed(level > APPLICATION, |p| p.hang(p.text(word), |p| p.term(operand, ATOM)))
    }

    fn application(&mut self, mut term: E) -> Doc<'d> {
        let mut arguments = vec![];
        while let Form::Apply(function, argument) = term.form() {
            arguments.push(argument);
            term = function;
        }
        let head = self.term(term, APPLICATION);
        head + self.nested(2, |p| {
            arguments.iter().rev().fold(p.text(""), |doc, argument| doc + p.line() + p.term(*argument, ATOM))
        })
    }

    fn projections(&mut self, mut term: E) -> Doc<'d> {
        let mut suffixes = vec![];
        while let Form::Project(index, tuple) = term.form() {
            let is_complexity = self.scope.checker.complexity_projections.contains(&term.address());
            suffixes.push(if is_complexity {
                [".c", ".p"][index as usize].to_owned()
            } else {
                format!(".{index}")
            });
            term = tuple;
        }
        self.term(term, ATOM) + self.text(suffixes.into_iter().rev().collect::<String>())
    }

    /// Operators of one level, flattened into a chain.
    fn operators(&mut self, term: E, level: u8) -> Doc<'d> {
        let Some((_, own, side, ..)) = operator(term) else { return self.term(term, level) };
        let is_left = side == Associativity::Left;
        let (mut links, mut end) = (vec![], term);
        while let Some((symbol, _, _, left, right)) = operator(end).filter(|operator| operator.1 == own) {
            links.push((symbol, if is_left { right } else { left }));
            end = if is_left { left } else { right };
        }
        self.enclosed(level > own, |p| {
            if is_left {
                let first = p.term(end, own);
                links.iter().rev().fold(first, |doc, (symbol, right)| {
                    doc + (p.line() + p.text(format!("{symbol} ")) + p.nested(2, |p| p.term(*right, own + 1)))
                        .group()
                })
            } else {
                let costs = links.iter().fold(p.text(""), |doc, (symbol, left)| {
                    doc + p.term(*left, APPLICATION) + p.text(format!(" {symbol}")) + p.line()
                });
                costs + p.term(end, if level > own { LOOSE } else { level })
            }
        })
    }

    fn construct(&mut self, term: E, level: u8) -> Doc<'d> {
        let (mut heads, mut tail) = (vec![], term);
        while let Form::Construct(id, Some(pair)) = tail.form()
            && let Form::Tuple(&[head, rest]) = pair.form()
            && self.is_named(id, "::")
            && matches!(term.form(), Form::Construct(first, _) if first == id)
        {
            heads.push(head);
            tail = rest;
        }
        let is_own = |id: ConstructorId| matches!(term.form(), Form::Construct(first, _) if first.datatype == id.datatype);
        match tail.form() {
            Form::Construct(id, None) if self.is_named(id, "nil") && is_own(id) => {
                self.bracketed("[", &heads, "]", |p, head| p.term(*head, LOOSE))
            }
            Form::Construct(id, None) if heads.is_empty() => self.text(self.scope.names.constructor(id)),
            Form::Construct(id, Some(argument)) if heads.is_empty() => {
                self.prefix(&self.scope.names.constructor(id), argument, level)
            }
            _ => self.enclosed(level > CONS, |p| {
                heads
                    .iter()
                    .fold(p.text(""), |doc, head| doc + p.term(*head, CONS + 1) + p.text(" ::") + p.line())
                    + p.term(tail, CONS)
            }),
        }
    }
}

fn operator<'a, E: Node<'a>>(term: E) -> Option<(&'static str, u8, Associativity, E, E)> {
    let named = |symbol: &str| OPERATORS.iter().find(|operator| operator.0 == symbol);
    let (row, left, right) = match term.form() {
        Form::Add(left, right) => (named("+"), left, right),
        Form::Max(left, right) => (named("\\/"), left, right),
        Form::Charge(left, right) => (named("+c"), left, right),
        Form::Primitive(operation, &[left, right], _) => {
            (OPERATORS.iter().find(|row| row.3 == Some(operation)), left, right)
        }
        _ => return None,
    };
    row.map(|row| (row.0, row.1, row.2, left, right))
}

fn conditional<'a, E: Copy>(form: &Form<'a, E>) -> Option<[E; 3]> {
    let Form::Case(test, [yes, no], None | Some(true)) = form else { return None };
    let is = |arm: &Arm<'a, E>, id| arm.pattern == Pattern::Construct(id, None);
    (is(yes, ConstructorId::TRUE) && is(no, ConstructorId::FALSE)).then_some([*test, yes.body, no.body])
}
