//! Seeded properties: printing keeps the meaning and is stable, and no text makes the parser panic.

use fastrand::Rng;
use toll_ir::recurrence::Binary::*;
use toll_ir::recurrence::{
    self, Comparison, Condition, Expr, Function, FunctionId, Local, Program, Range, Reduction, Unary, print,
};
use toll_ir::source::FileId;
use toll_ir::{Context, Span};

use crate::{call, read};

const NAMES: [&str; 6] = ["n", "n", "n2", "max", "if", "a b"];

struct Maker<'a> {
    cx: &'a Context,
    rng: Rng,
}

impl<'a> Maker<'a> {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    /// The locals below `scope` are bound.
    fn expression(&mut self, depth: u32, scope: u32) -> &'a Expr<'a> {
        let (below, fresh) = (depth.saturating_sub(1), Local(scope));
        self.cx.alloc(match if depth == 0 { self.rng.u8(..2) } else { self.rng.u8(..14) } {
            0 => Expr::Natural(self.rng.u64(..4)),
            1 => Expr::Local(Local(self.rng.u32(..scope))),
            2 => self.pick(&[Expr::Infinity, Expr::Undefined, Expr::Natural(2)]),
            3 => {
                let operator =
                    self.pick(&[Unary::FloorLog2, Unary::CeilLog2, Unary::FloorSqrt, Unary::CeilSqrt]);
                Expr::Unary(operator, self.expression(below, scope))
            }
            4 => Expr::Let(fresh, self.expression(below, scope), self.expression(below, scope + 1)),
            5 => {
                let (low, high) = (self.expression(0, scope), self.expression(below, scope));
                let range = self.pick(&[
                    Range::Below { index: fresh, limit: high },
                    Range::Between { index: fresh, low: high, high: low },
                    Range::Split { left: Local(scope + 1), right: fresh, total: high },
                ]);
                let reduction = self.pick(&[Reduction::Max, Reduction::Min, Reduction::Sum]);
                Expr::Reduce(reduction, self.cx.alloc(range), self.expression(below, scope + 1))
            }
            6..10 => Expr::If(
                self.condition(below, scope),
                self.expression(below, scope),
                self.expression(below, scope),
            ),
            _ => {
                let operator =
                    self.pick(&[Add, Subtract, Multiply, FloorDivide, CeilDivide, Modulo, Power, Max, Min]);
                let right = self.expression(if operator == Power { 0 } else { below }, scope);
                Expr::Binary(operator, self.expression(below, scope), right)
            }
        })
    }

    fn condition(&mut self, depth: u32, scope: u32) -> &'a Condition<'a> {
        use Comparison::*;
        let comparison = self.pick(&[Equal, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual]);
        self.cx.alloc(match self.rng.u8(..8) {
            0 => Condition::And(self.condition(0, scope), self.condition(0, scope)),
            1 => Condition::Or(self.condition(0, scope), self.condition(0, scope)),
            2 => Condition::Compare(comparison, self.expression(depth, scope), self.expression(depth, scope)),
            _ => Condition::Compare(comparison, self.expression(0, scope), self.expression(0, scope)),
        })
    }
}

#[test]
fn printing_keeps_the_meaning_and_is_stable() {
    for seed in 0..5000 {
        let cx = Context::default();
        let mut maker = Maker { cx: &cx, rng: Rng::with_seed(seed) };
        let locals = cx.collect((0..12).map(|_| cx.intern(maker.pick(&NAMES))));
        let body = maker.expression(4, 2);
        let function =
            Function { name: cx.intern("T"), arity: 2, locals, body, symbolic: false, span: Span::NONE };
        let program = Program { functions: cx.slice(&[function]), entries: &[] };
        let width = maker.pick(&[10, 40, 100]);
        let text = print(&cx, &program, width);
        let again = read(&cx, &text);
        assert_eq!(print(&cx, &again, width), text, "seed {seed}");
        for point in 0..16u64 {
            let value = |program| call(program, FunctionId(0), vec![(point / 4).into(), (point % 4).into()]);
            assert_eq!(value(&again), value(&program), "seed {seed}, point {point}:\n{text}");
        }
    }
}

#[test]
fn mutated_files_are_read_or_refused_at_a_place() {
    let original = "entry f : `int`\n  size n = length of argument 1 (xs)\n  cost T\n  result r = T\n\
        T(n) = 2T(⌈n/2⌉) + n log n if n > 1 and (n < 9 or n is odd)\n = 1e3 otherwise\n\
        P(0, m + 1) = let k = m² in max(i + j = k: T(i) mod 3) + sum over 1 <= i < m of f.cost(i)\n\
        f : int -> int\n  n = its value\n\n  S = if 1 < 2 then inf else ceil(sqrt 7)\n";
    let characters: Vec<char> = original.chars().collect();
    let mut accepted = 0;
    for seed in 0..4000 {
        let mut rng = Rng::with_seed(seed);
        let mut text = characters.clone();
        for _ in 0..rng.u8(1..4) {
            let (at, from) = (rng.usize(..text.len() - 8), rng.usize(..characters.len() - 8));
            text.splice(at..at + rng.usize(..8), characters[from..from + rng.usize(..8)].iter().copied());
        }
        let text: String = text.into_iter().collect();
        let cx = Context::default();
        let parsed = recurrence::parse(&cx, FileId(0), &text);
        let diagnostics = parsed.diagnostics(None);
        for diagnostic in &diagnostics {
            assert!(
                text.get(diagnostic.labels[0].0.range()).is_some() && diagnostic.help.is_some(),
                "seed {seed}"
            );
        }
        if !diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
            let dump = print(&cx, &parsed.program, 60);
            assert_eq!(print(&cx, &read(&cx, &dump), 60), dump, "seed {seed}");
            accepted += 1;
        }
    }
    assert!(accepted > 100, "only {accepted} mutants were accepted");
}
