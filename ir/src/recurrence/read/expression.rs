//! Arithmetic, by precedence: sums, products (written or implied, as in `2T(n/2)` and `n log n`), powers, atoms.

use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::lex::{EQUAL, Kind};
use super::table::Table;
use super::{LIMIT, MAX_DEPTH, NAME, SYNTAX};
use crate::recurrence::{Binary, Expr, Local, Place, Reduction, Unary};
use crate::{Context, Diagnostic, Span, Symbol, grow_stack};

pub type Parse<'a> = Result<&'a Expr<'a>, Diagnostic>;

/// The reader of one function's clauses.
pub struct Reader<'r, 'a> {
    pub cx: &'a Context,
    pub at: Cursor<'r>,
    pub locals: Vec<Symbol>,
    /// What each variable in scope stands for, innermost last.
    pub scope: Vec<(String, &'a Expr<'a>)>,
    table: &'r mut Table,
    depth: usize,
    /// What the text rounded down in so many words, so that `ceil` around it changes nothing.
    floors: FxHashSet<*const Expr<'a>>,
}

#[derive(Clone, Copy)]
pub enum Builtin {
    Reduce(Reduction),
    Unary(Unary),
    Floor,
    Ceil,
}

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        Some(match name {
            "max" => Builtin::Reduce(Reduction::Max),
            "min" => Builtin::Reduce(Reduction::Min),
            "sum" | "Σ" => Builtin::Reduce(Reduction::Sum),
            "log2" | "log_2" | "log" | "lg" => Builtin::Unary(Unary::FloorLog2),
            "sqrt" => Builtin::Unary(Unary::FloorSqrt),
            "floor" => Builtin::Floor,
            "ceil" | "ceiling" => Builtin::Ceil,
            _ => return None,
        })
    }
}

impl<'r, 'a> Reader<'r, 'a> {
    pub fn new(cx: &'a Context, table: &'r mut Table, at: Cursor<'r>, locals: Vec<Symbol>) -> Self {
        Reader { cx, at, locals, scope: vec![], table, depth: 0, floors: FxHashSet::default() }
    }

    pub fn expression(&mut self) -> Parse<'a> {
        self.nested(|this| {
            let mut sum = this.product()?;
            loop {
                let operator = match this.at.kind() {
                    Kind::Plus => Binary::Add,
                    Kind::Minus => Binary::Subtract,
                    _ => return Ok(sum),
                };
                this.at.advance();
                this.deepen()?;
                sum = this.cx.alloc(Expr::Binary(operator, sum, this.product()?));
            }
        })
    }

    pub fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let depth = self.depth;
        self.deepen()?;
        let result = grow_stack(|| read(self));
        self.depth = depth;
        result
    }

    /// Counts one level of the tree: a bracket, or one more operator or clause in a chain.
    pub fn deepen(&mut self) -> Result<(), Diagnostic> {
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            return Ok(());
        }
        Err(Diagnostic::error(LIMIT, format!("this function nests more than {MAX_DEPTH} levels deep"))
            .at(self.at.span())
            .help("move a part of it into a function of its own"))
    }

    pub fn declare(&mut self, name: &str) -> Local {
        self.locals.push(self.cx.intern(name));
        Local(self.locals.len() as u32 - 1)
    }

    pub fn expression_with(&mut self, bound: impl IntoIterator<Item = Local>) -> Parse<'a> {
        let outer = self.scope.len();
        for local in bound {
            self.scope.push((self.cx.text(self.locals[local.0 as usize]), self.cx.alloc(Expr::Local(local))));
        }
        let body = self.expression();
        self.scope.truncate(outer);
        body
    }

    fn product(&mut self) -> Parse<'a> {
        let mut product = self.power()?;
        loop {
            let kind = self.at.kind();
            let operator = match kind {
                Kind::Times => Binary::Multiply,
                Kind::Slash | Kind::Div => Binary::FloorDivide,
                Kind::Mod => Binary::Modulo,
                Kind::Name if self.is_at_parity() => return Ok(product),
                Kind::Name | Kind::Quoted | Kind::Open | Kind::Root => Binary::Multiply,
                _ => return Ok(product),
            };
            if matches!(kind, Kind::Times | Kind::Slash | Kind::Div | Kind::Mod) {
                self.at.advance();
            }
            self.deepen()?;
            product = self.cx.alloc(Expr::Binary(operator, product, self.power()?));
            if kind == Kind::Div {
                self.floors.insert(product);
            }
        }
    }

    pub fn is_at_parity(&self) -> bool {
        matches!(self.at.text(), "even" | "odd") && self.at.next().kind() != Kind::Open
    }

    fn power(&mut self) -> Parse<'a> {
        let base = self.atom()?;
        self.raised(base)
    }

    fn raised(&mut self, base: &'a Expr<'a>) -> Parse<'a> {
        let exponent = self.exponent(Self::power)?;
        Ok(exponent.map_or(base, |exponent| self.cx.alloc(Expr::Binary(Binary::Power, base, exponent))))
    }

    fn exponent(&mut self, read: fn(&mut Self) -> Parse<'a>) -> Result<Option<&'a Expr<'a>>, Diagnostic> {
        let raised = if self.at.text() == "²" { 2 } else { 3 };
        if self.at.eat(Kind::Superscript) {
            return Ok(Some(self.cx.alloc(Expr::Natural(raised))));
        }
        self.at.eat(Kind::Power).then(|| self.nested(read)).transpose()
    }

    fn atom(&mut self) -> Parse<'a> {
        let expr = match self.at.kind() {
            Kind::Name | Kind::Quoted => return self.named(),
            Kind::Open => return self.bracketed(),
            Kind::Number | Kind::Infinity => Expr::number(self.cx, &self.at.number()?),
            _ if self.at.eat(Kind::Undefined) => Expr::Undefined,
            _ if self.at.eat(Kind::Root) => Expr::Unary(Unary::FloorSqrt, self.operand()?),
            _ if self.at.eat(Kind::If) => {
                let condition = self.condition()?;
                self.at.expect(Kind::Then, "`then`")?;
                let yes = self.expression()?;
                self.at.expect(Kind::Else, "`else`")?;
                Expr::If(condition, yes, self.expression()?)
            }
            _ if self.at.eat(Kind::Let) => {
                let name = self.at.name("a variable")?;
                self.at.expect(EQUAL, "`=`")?;
                let value = self.expression()?;
                self.at.expect(Kind::In, "`in`")?;
                let local = self.declare(&name);
                Expr::Let(local, value, self.expression_with([local])?)
            }
            _ => return Err(self.at.expected("an expression")),
        };
        Ok(self.cx.alloc(expr))
    }

    fn bracketed(&mut self) -> Parse<'a> {
        let open = self.at;
        self.at.advance();
        let inner = self.expression()?;
        self.at.close(open)?;
        match open.text() {
            "⌊" => Ok(self.floor(inner)),
            "⌈" => self.ceiling(inner, self.at.since(open.span())),
            _ => Ok(inner),
        }
    }

    /// What `log` and its like apply to: `log(n)^2` squares the logarithm, `log n^2` and `log 2n` do not.
    fn operand(&mut self) -> Parse<'a> {
        if self.at.kind() == Kind::Open {
            return self.bracketed();
        }
        let is_factor = self.at.kind() == Kind::Number && self.at.next().kind() == Kind::Name;
        let first = self.nested(Self::power)?;
        if !is_factor {
            return Ok(first);
        }
        Ok(self.cx.alloc(Expr::Binary(Binary::Multiply, first, self.nested(Self::power)?)))
    }

    fn named(&mut self) -> Parse<'a> {
        let (start, spelling) = (self.at.span(), self.at.text());
        let name = self.at.name("a name")?;
        let is_applied = matches!(self.at.text(), "(" | "[");
        let variable = self.scope.iter().rev().find(|(bound, _)| *bound == name).map(|(_, value)| *value);
        let is_range = self.at.kind() == Kind::Over
            || (self.at.kind() == Kind::Open && self.at.next().level().any(|kind| kind == Kind::Colon));
        let builtin = Builtin::named(spelling).filter(|_| is_range || !self.table.shadows(spelling));
        match (variable, builtin) {
            (Some(value), _) if !is_applied => Ok(value),
            (_, Some(Builtin::Reduce(reduction))) if is_range => self.reduction(reduction),
            (_, Some(builtin)) => self.builtin(builtin, start),
            (Some(value), _) if self.table.find(&name).is_none() => Ok(value),
            _ => {
                let arguments = if is_applied { self.arguments()? } else { vec![] };
                let variables = self.scope.iter().map(|(name, _)| name.as_str());
                let callee = self.table.resolve(&name, arguments.len(), start, variables)?;
                let place = Place(self.at.since(start));
                Ok(self.cx.alloc(Expr::Call(callee, self.cx.slice(&arguments), place)))
            }
        }
    }

    fn builtin(&mut self, builtin: Builtin, start: Span) -> Parse<'a> {
        match builtin {
            Builtin::Floor => self.operand().map(|operand| self.floor(operand)),
            Builtin::Ceil => self.operand().and_then(|operand| self.ceiling(operand, self.at.since(start))),
            Builtin::Unary(operator) => {
                let exponent =
                    self.exponent(|this| Ok(this.cx.alloc(Expr::number(this.cx, &this.at.number()?))))?;
                let applied = self.cx.alloc(Expr::Unary(operator, self.operand()?));
                Ok(exponent
                    .map_or(applied, |power| self.cx.alloc(Expr::Binary(Binary::Power, applied, power))))
            }
            Builtin::Reduce(reduction) => {
                let join = |left, right| self.cx.alloc(Expr::Binary(reduction.operator(), left, right));
                self.arguments()?.into_iter().reduce(join).ok_or_else(|| {
                    Diagnostic::error(NAME, "this needs at least one argument")
                        .at(self.at.since(start))
                        .help("write `max(a, b)`, or a range: `max(i < n: T(i))`")
                })
            }
        }
    }

    fn arguments(&mut self) -> Result<Vec<&'a Expr<'a>>, Diagnostic> {
        let open = self.at;
        self.at.expect(Kind::Open, "`(`")?;
        self.nested(|this| {
            let mut arguments = vec![];
            while this.at.kind() != Kind::Close && (arguments.is_empty() || this.at.eat(Kind::Comma)) {
                this.deepen()?;
                arguments.push(this.expression()?);
            }
            this.at.close(open).map(|()| arguments)
        })
    }

    fn floor(&mut self, operand: &'a Expr<'a>) -> &'a Expr<'a> {
        self.floors.insert(operand);
        operand
    }

    /// Turns the one rounding step that decides the value of `operand` upwards.
    fn ceiling(&self, operand: &'a Expr<'a>, span: Span) -> Parse<'a> {
        let ceiling = |inner| grow_stack(|| self.ceiling(inner, span));
        Ok(self.cx.alloc(match *operand {
            _ if self.floors.contains(&std::ptr::from_ref(operand)) => return Ok(operand),
            Expr::Binary(Binary::FloorDivide, left, right) => Expr::Binary(Binary::CeilDivide, left, right),
            Expr::Unary(Unary::FloorLog2, inner) => Expr::Unary(Unary::CeilLog2, inner),
            Expr::Unary(Unary::FloorSqrt, inner) => Expr::Unary(Unary::CeilSqrt, inner),
            _ if self.is_whole(operand) => return Ok(operand),
            Expr::Binary(operator @ (Binary::Add | Binary::Subtract), left, right)
                if self.is_whole(right) =>
            {
                Expr::Binary(operator, ceiling(left)?, right)
            }
            Expr::Binary(Binary::Add, left, right) if self.is_whole(left) => {
                Expr::Binary(Binary::Add, left, ceiling(right)?)
            }
            // Taking away less leaves more.
            Expr::Binary(Binary::Subtract, left, right) if self.is_whole(left) && is_rounded_down(right) => {
                return Ok(operand);
            }
            _ => {
                return Err(Diagnostic::error(SYNTAX, "`ceil` rounds up one division, logarithm or root")
                    .at(span)
                    .help("put the division last, as in `ceil(3 * n / 2)`, or round each part by itself"));
            }
        }))
    }

    fn is_whole(&self, expr: &'a Expr<'a>) -> bool {
        match *expr {
            _ if self.floors.contains(&std::ptr::from_ref(expr)) => true,
            _ if is_rounded_down(expr) => false,
            Expr::Binary(Binary::CeilDivide, ..) => true,
            Expr::Binary(_, left, right) | Expr::If(_, left, right) => {
                grow_stack(|| self.is_whole(left) && self.is_whole(right))
            }
            _ => true,
        }
    }
}

fn is_rounded_down(expr: &Expr<'_>) -> bool {
    matches!(
        expr,
        Expr::Binary(Binary::FloorDivide, ..) | Expr::Unary(Unary::FloorLog2 | Unary::FloorSqrt, _)
    )
}
