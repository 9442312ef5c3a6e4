//! Expressions, from the loosest form to the tightest.

use toll_ir::Span;
use toll_ir::syntax::{Expr, ExprKind, Name, Path, Rule};

use crate::declaration::Level;
use crate::fault::Result;
use crate::parser::Parser;

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> Result<Expr<'a>> {
        self.nested(|parser| {
            let start = parser.span();
            let conjunction = |parser: &mut Self| parser.logical("andalso", ExprKind::Andalso, Self::operand);
            let body = parser.logical("orelse", ExprKind::Orelse, conjunction)?;
            if !parser.eat("handle") {
                return Ok(body);
            }
            let kind = ExprKind::Handle(parser.context.alloc(body), parser.rules()?);
            Ok(Expr { kind, span: parser.since(start) })
        })
    }

    pub fn at_expression(&self) -> bool {
        self.at_atom() || self.at_open_ended()
    }

    fn child(&mut self) -> Result<&'a Expr<'a>> {
        Ok(self.context.alloc(self.expression()?))
    }

    /// A child, and the keyword after it that belongs to the one at `opener`.
    fn child_before(&mut self, keyword: &str, opener: Span) -> Result<&'a Expr<'a>> {
        let child = self.child()?;
        self.close(keyword, opener)?;
        Ok(child)
    }

    /// Groups to the right, so that an operand that decides the result skips all the others at once.
    fn logical(
        &mut self,
        keyword: &str,
        join: fn(&'a Expr<'a>, &'a Expr<'a>) -> ExprKind<'a>,
        operand: fn(&mut Self) -> Result<Expr<'a>>,
    ) -> Result<Expr<'a>> {
        let (mut earlier, mut last) = (vec![], operand(self)?);
        while self.eat(keyword) {
            earlier.push(last);
            last = operand(self)?;
        }
        Ok(earlier.into_iter().rfold(last, |right, left| Expr {
            kind: join(self.context.alloc(left), self.context.alloc(right)),
            span: left.span.to(right.span),
        }))
    }

    fn operand(&mut self) -> Result<Expr<'a>> {
        if self.at_open_ended() {
            return self.open_ended();
        }
        let mut expression = self.infix_chain(Self::infix, Self::application, Self::infix_application)?;
        while let Some(ty) = self.type_after(":")? {
            let kind = ExprKind::Typed(self.context.alloc(expression), ty);
            expression = Expr { kind, span: self.since(expression.span) };
        }
        Ok(expression)
    }

    fn at_open_ended(&self) -> bool {
        matches!(self.text(), "if" | "case" | "rec" | "fn" | "raise" | "while")
    }

    /// The forms that extend as far to the right as they can.
    fn open_ended(&mut self) -> Result<Expr<'a>> {
        let (keyword, start) = (self.text(), self.span());
        self.advance();
        let kind = match keyword {
            "if" => ExprKind::If(
                self.child_before("then", start)?,
                self.child_before("else", start)?,
                self.child()?,
            ),
            "case" => ExprKind::Case(self.child_before("of", start)?, self.rules()?),
            "rec" => ExprKind::Rec(self.child_before("of", start)?, self.rules()?),
            "while" => ExprKind::While(self.child_before("do", start)?, self.child()?),
            "fn" => ExprKind::Fn(self.rules()?),
            _ => ExprKind::Raise(self.child()?),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn rules(&mut self) -> Result<&'a [Rule<'a>]> {
        let mut rules = vec![];
        while rules.is_empty() || self.eat("|") {
            let looks_like_clause = !rules.is_empty() && self.function == Some(self.text());
            let left = |parser: &mut Self| {
                let pattern = parser.pattern()?;
                parser.expect("=>").map(|()| pattern).map_err(|mut fault| {
                    if looks_like_clause {
                        let help = "this clause is read as a rule of the `case`, `fn` or `handle` before it: \
                                    put parentheses around that expression";
                        fault.help = Some(help.into());
                    }
                    fault
                })
            };
            let (patterns, body) = self.expand_alternatives(left, |parser, _| parser.expression())?;
            rules.extend(patterns.into_iter().map(|pattern| Rule { pattern, body }));
        }
        Ok(self.context.slice(&rules))
    }

    fn infix_application(&self, left: Expr<'a>, operator: Name, right: Expr<'a>) -> Expr<'a> {
        let span = left.span.to(right.span);
        let function = Expr { kind: ExprKind::Name(operator.into()), span: operator.span };
        let pair = Expr { kind: ExprKind::Tuple(self.context.slice(&[left, right])), span };
        Expr { kind: ExprKind::Apply(self.context.alloc(function), self.context.alloc(pair)), span }
    }

    fn application(&mut self) -> Result<Expr<'a>> {
        let mut function = self.atom()?;
        while self.at_atom() {
            let kind = ExprKind::Apply(self.context.alloc(function), self.context.alloc(self.atom()?));
            function = Expr { kind, span: self.since(function.span) };
        }
        Ok(function)
    }

    fn at_atom(&self) -> bool {
        self.at_literal()
            || self.at_nonfix_identifier()
            || matches!(self.text(), "op" | "(" | "[" | "{" | "#" | "let")
    }

    fn atom(&mut self) -> Result<Expr<'a>> {
        let start = self.span();
        let kind = match self.text() {
            "[" => ExprKind::List(self.bracketed("]", Self::expression)?),
            "{" => ExprKind::Record(self.record("=", Self::expression)?),
            _ if self.at_literal() => ExprKind::Literal(self.literal()?),
            _ if self.at_nonfix_identifier() => ExprKind::Name(self.path("a name")?),
            _ if self.eat("(") => self.parenthesised(start)?,
            "#" if self.peek(1) == "[" => self.vector()?,
            _ if self.eat("#") => ExprKind::Selector(self.label()?),
            _ if self.eat("op") => ExprKind::Name(if self.text() == "=" {
                self.take_name().into()
            } else {
                self.path("a name")?
            }),
            _ if self.eat("let") => self.scoped(|parser| {
                let declarations = parser.declarations(Level::Let)?;
                parser.close("in", start)?;
                let first = parser.expression()?;
                let body = parser.sequence(first)?;
                parser.close("end", start)?;
                Ok(ExprKind::Let(declarations, parser.context.alloc(body)))
            })?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    /// SML/NJ's `#[a, b]` is `Vector.fromList [a, b]`.
    fn vector(&mut self) -> Result<ExprKind<'a>> {
        let (context, span) = (self.context, self.span());
        self.advance();
        let structures = context.slice(&[context.intern("Vector")]);
        let kind = ExprKind::Name(Path { structures, name: context.intern("fromList"), span });
        Ok(ExprKind::Apply(context.alloc(Expr { kind, span }), context.alloc(self.atom()?)))
    }

    fn parenthesised(&mut self, opener: Span) -> Result<ExprKind<'a>> {
        if self.eat(")") {
            return Ok(ExprKind::Tuple(&[]));
        }
        let kind = match self.separated(",", Self::expression)? {
            [only] => self.sequence(*only)?.kind,
            fields => ExprKind::Tuple(fields),
        };
        self.close(")", opener)?;
        Ok(kind)
    }

    /// What follows `first` after semicolons. A semicolon may also end the sequence.
    fn sequence(&mut self, first: Expr<'a>) -> Result<Expr<'a>> {
        let mut steps = vec![first];
        while self.eat(";") && !matches!(self.text(), ")" | "end") {
            steps.push(self.expression()?);
        }
        Ok(match steps[..] {
            [only] => only,
            _ => Expr { kind: ExprKind::Sequence(self.context.slice(&steps)), span: self.since(first.span) },
        })
    }
}
