//! Conditions and ranges: the parts of the grammar that compare.

use super::expression::{Parse, Reader};
use super::lex::{EQUAL, Kind};
use crate::Diagnostic;
use crate::recurrence::{Binary, Comparison, Condition, Expr, Local, Range, Reduction};

type ParseCondition<'a> = Result<&'a Condition<'a>, Diagnostic>;

impl<'a> Reader<'_, 'a> {
    pub fn condition(&mut self) -> ParseCondition<'a> {
        self.nested(|this| {
            let mut any = this.conjunction()?;
            while this.at.eat(Kind::Or) {
                this.deepen()?;
                any = this.cx.alloc(Condition::Or(any, this.conjunction()?));
            }
            Ok(any)
        })
    }

    /// `(range: body)` or `over range of body`, after `max`, `min` or `sum`.
    pub fn reduction(&mut self, reduction: Reduction) -> Parse<'a> {
        let open = self.at;
        self.at.advance();
        let (range, nonzero) = self.range()?;
        if !self.at.eat(Kind::Of) {
            self.at.expect(Kind::Colon, "`:` after the range")?;
        }
        let body = self.expression_with(range.locals())?;
        if open.kind() == Kind::Open {
            self.at.close(open)?;
        }
        let cx = self.cx;
        let reduced = cx.alloc(Expr::Reduce(reduction, cx.alloc(range), body));
        Ok(nonzero.map_or(reduced, |limit| {
            let is_empty = cx.alloc(Condition::Compare(Comparison::Equal, limit, &Expr::Natural(0)));
            cx.alloc(Expr::If(is_empty, cx.alloc(Expr::number(cx, &reduction.identity())), reduced))
        }))
    }

    fn conjunction(&mut self) -> ParseCondition<'a> {
        let mut all = self.test()?;
        while self.at.eat(Kind::And) {
            self.deepen()?;
            all = self.cx.alloc(Condition::And(all, self.test()?));
        }
        Ok(all)
    }

    fn test(&mut self) -> ParseCondition<'a> {
        if self.at.eat(Kind::Not) {
            return Ok(self.nested(Self::test)?.negated(self.cx));
        }
        // Brackets around a number are followed by more arithmetic or by its comparison.
        let open = self.at;
        let ends_test = matches!(
            open.skipped().kind(),
            Kind::And | Kind::Or | Kind::Then | Kind::Else | Kind::Close | Kind::End
        );
        if ends_test && self.at.eat(Kind::Open) {
            let inner = self.condition()?;
            return self.at.close(open).map(|()| inner);
        }
        let cx = self.cx;
        let mut left = self.expression()?;
        if self.at.eat(Kind::Is) || self.is_at_parity() {
            let remainder = cx.alloc(Expr::Natural(u64::from(self.at.text() == "odd")));
            if !self.at.eat_word("even") && !self.at.eat_word("odd") {
                return Err(self.at.expected("`even` or `odd`"));
            }
            let parity = cx.alloc(Expr::Binary(Binary::Modulo, left, &Expr::Natural(2)));
            return Ok(cx.alloc(Condition::Compare(Comparison::Equal, parity, remainder)));
        }
        let mut chain = None;
        while let Kind::Compare(comparison) = self.at.kind() {
            self.at.advance();
            self.deepen()?;
            let right = self.expression()?;
            let link = cx.alloc(Condition::Compare(comparison, left, right));
            chain = Some(chain.map_or(link, |earlier| cx.alloc(Condition::And(earlier, link))));
            left = right;
        }
        chain.ok_or_else(|| self.at.expected("a comparison such as `<=`"))
    }

    /// With the range comes a limit at whose 0 it must count as empty, since subtraction stops there.
    fn range(&mut self) -> Result<(Range<'a>, Option<&'a Expr<'a>>), Diagnostic> {
        let cx = self.cx;
        let header = self.at.level().take_while(|kind| !matches!(kind, Kind::Colon | Kind::Of));
        let mut low: &'a Expr<'a> = &Expr::Natural(0);
        let mut is_low_positive = false;
        let has_low = header.filter(|kind| matches!(kind, Kind::Compare(_))).count() > 1;
        if has_low {
            low = self.expression()?;
            is_low_positive = self.is_strict()?;
            if is_low_positive {
                low = cx.alloc(match *low {
                    Expr::Natural(n) if n < u64::MAX => Expr::Natural(n + 1),
                    _ => Expr::Binary(Binary::Add, low, &Expr::Natural(1)),
                });
            }
        }
        let index = self.index()?;
        if !has_low && self.at.eat(Kind::Plus) {
            let right = self.index()?;
            self.at.expect(EQUAL, "`=`, as in `i + j = n`")?;
            return Ok((Range::Split { left: index, right, total: self.expression()? }, None));
        }
        if !has_low && (self.at.eat(EQUAL) || self.at.eat(Kind::In)) {
            let low = self.expression()?;
            self.at.expect(Kind::To, "`..`, as in `i = 1..n`")?;
            return Ok((Range::Between { index, low, high: self.expression()? }, None));
        }
        let is_strict = self.is_strict()?;
        let limit = self.expression()?;
        Ok(match low {
            _ if !is_strict => (Range::Between { index, low, high: limit }, None),
            Expr::Natural(0) => (Range::Below { index, limit }, None),
            _ => {
                let high = cx.alloc(Expr::Binary(Binary::Subtract, limit, &Expr::Natural(1)));
                let may_be_zero = !is_low_positive && !matches!(low, Expr::Natural(_));
                (Range::Between { index, low, high }, may_be_zero.then_some(limit))
            }
        })
    }

    fn index(&mut self) -> Result<Local, Diagnostic> {
        let name = self.at.name("the variable of a range, as in `i < n` or `i + j = n`")?;
        Ok(self.declare(&name))
    }

    fn is_strict(&mut self) -> Result<bool, Diagnostic> {
        if self.at.eat(Kind::Compare(Comparison::Less)) {
            return Ok(true);
        }
        self.at.expect(Kind::Compare(Comparison::LessEqual), "`<` or `<=`").map(|()| false)
    }
}
