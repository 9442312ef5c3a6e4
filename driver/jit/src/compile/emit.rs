//! Emits expressions, and works out the bounds of each value on the way.
//!
//! The bounds decide conditions and remove checks: past the base cases, `n = 0` is false and `n - 1` cannot
//! stop at 0.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;
use toll_ir::grow_stack;
use toll_ir::recurrence::{Binary, Comparison, Condition, Expr, FunctionId, Range, Reduction};

use super::calls::Position;
use super::{Frame, signature};
use crate::cells::SPECIAL;
use crate::plan::Plan;

pub const LARGEST: u64 = SPECIAL - 1;
/// Loops report to the runtime once they have taken this many steps.
const UNREPORTED_STEPS: u64 = 1 << 16;

pub struct Emitter<'e, 'f> {
    pub builder: &'e mut FunctionBuilder<'f>,
    pub plan: &'e Plan<'e>,
    pub frame: Value,
    pub give_up: Block,
    /// Where the run is, if this is one.
    pub position: Option<Position>,
    pub locals: Vec<Word>,
}

/// A value that lies in `low..=high`.
#[derive(Clone, Copy)]
pub struct Word {
    pub value: Value,
    pub low: u64,
    pub high: u64,
    /// It is exactly this value less this constant.
    pub offset: (Value, u64),
}

impl Word {
    pub fn within(value: Value, low: u64, high: u64) -> Word {
        Word { value, low, high, offset: (value, 0) }
    }

    pub fn any(value: Value) -> Word {
        Word::within(value, 0, LARGEST)
    }

    pub fn constant(self) -> Option<u64> {
        (self.low == self.high).then_some(self.low)
    }
}

impl Emitter<'_, '_> {
    pub fn body(&mut self, function: FunctionId, mut locals: Vec<Word>) -> Word {
        let function = self.plan.program.function(function);
        locals.resize(function.locals.len(), self.constant(0));
        let outer = std::mem::replace(&mut self.locals, locals);
        let result = self.expr(function.body);
        self.locals = outer;
        result
    }

    pub fn constant(&mut self, n: u64) -> Word {
        Word::within(self.builder.ins().iconst(I64, n as i64), n, n)
    }

    pub fn load(&mut self, address: Value, offset: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), address, offset as i32)
    }

    pub fn compare(&mut self, comparison: IntCC, left: Value, right: u64) -> Value {
        let right = self.constant(right).value;
        self.builder.ins().icmp(comparison, left, right)
    }

    pub fn leave_if(&mut self, condition: Value, target: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, target, &[], next, &[]);
        self.builder.switch_to_block(next);
    }

    /// Gives up unless the word is a number as it stands.
    pub fn checked(&mut self, value: Value) -> Word {
        let special = self.compare(IntCC::SignedLessThan, value, 0);
        self.leave_if(special, self.give_up);
        Word::any(value)
    }

    /// Gives up at once; what is emitted next is never reached.
    pub fn abandon(&mut self) -> Word {
        self.builder.ins().jump(self.give_up, &[]);
        let unreached = self.builder.create_block();
        self.builder.switch_to_block(unreached);
        self.constant(0)
    }

    /// Calls the function whose address is at `field` of the frame.
    pub fn helper(&mut self, field: usize, arguments: &[Value]) -> Word {
        let signature = signature(self.builder.func.signature.call_conv, arguments.len());
        let (signature, address) = (self.builder.import_signature(signature), self.load(self.frame, field));
        let call = self.builder.ins().call_indirect(signature, address, arguments);
        let result = self.builder.inst_results(call)[0];
        self.checked(result)
    }

    pub fn block_with_word(&mut self) -> (Block, Value) {
        let block = self.builder.create_block();
        (block, self.builder.append_block_param(block, I64))
    }

    fn expr(&mut self, expr: &Expr) -> Word {
        grow_stack(|| match *expr {
            Expr::Natural(n @ ..SPECIAL) => self.constant(n),
            Expr::Natural(_) | Expr::Big(_) | Expr::Infinity | Expr::Undefined => self.abandon(),
            Expr::Local(local) => self.locals[local.0 as usize],
            Expr::Unary(operator, operand) => {
                let operand = self.expr(operand);
                self.unary(operator, operand)
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.binary(operator, left, right)
            }
            Expr::If(condition, yes, no) => self.conditional(condition, [yes, no]),
            Expr::Let(local, value, body) => {
                self.locals[local.0 as usize] = self.expr(value);
                self.expr(body)
            }
            Expr::Call(callee, arguments, _) => {
                let arguments = arguments.iter().map(|argument| self.expr(argument)).collect();
                self.call(callee, arguments)
            }
            Expr::Reduce(reduction, range, body) => self.reduce(reduction, range, body),
        })
    }

    fn conditional(&mut self, condition: &Condition, arms: [&Expr; 2]) -> Word {
        let blocks = [self.builder.create_block(), self.builder.create_block()];
        let possible = self.branch(condition, blocks);
        let join = (possible == [true, true]).then(|| self.block_with_word());
        let (mut low, mut high) = (LARGEST, 0);
        for arm in (0..2).filter(|&arm| possible[arm]) {
            self.builder.switch_to_block(blocks[arm]);
            let outer = self.locals.clone();
            self.assume(condition, arm == 0);
            let word = self.expr(arms[arm]);
            self.locals = outer;
            let Some((block, _)) = join else { return word };
            self.builder.ins().jump(block, &[word.value.into()]);
            (low, high) = (low.min(word.low), high.max(word.high));
        }
        let (block, value) = join.expect("a condition has some outcome");
        self.builder.switch_to_block(block);
        Word::within(value, low, high)
    }

    /// Goes to the first target if the condition holds, else to the second. Tells which it may go to.
    fn branch(&mut self, condition: &Condition, targets: [Block; 2]) -> [bool; 2] {
        let (left, right, open) = match *condition {
            Condition::Compare(comparison, left, right) => {
                let [left, right] = [left, right].map(|side| match side {
                    Expr::Infinity => self.constant(u64::MAX),
                    _ => self.expr(side),
                });
                return self.branch_on(comparison, left, right, targets);
            }
            Condition::And(left, right) => (left, right, 0),
            Condition::Or(left, right) => (left, right, 1),
        };
        let mut first_targets = targets;
        first_targets[open] = self.builder.create_block();
        let mut possible = grow_stack(|| self.branch(left, first_targets));
        if possible[open] {
            self.builder.switch_to_block(first_targets[open]);
            let settled = possible[1 - open];
            possible = grow_stack(|| self.branch(right, targets));
            possible[1 - open] |= settled;
        }
        possible
    }

    fn branch_on(
        &mut self,
        comparison: Comparison,
        left: Word,
        right: Word,
        targets: [Block; 2],
    ) -> [bool; 2] {
        let (less, greater) = (left.low < right.high, left.high > right.low);
        let equal = left.low <= right.high && right.low <= left.high;
        let (code, possible) = match comparison {
            Comparison::Equal => (IntCC::Equal, [equal, less || greater]),
            Comparison::NotEqual => (IntCC::NotEqual, [less || greater, equal]),
            Comparison::Less => (IntCC::UnsignedLessThan, [less, equal || greater]),
            Comparison::LessEqual => (IntCC::UnsignedLessThanOrEqual, [less || equal, greater]),
            Comparison::Greater => (IntCC::UnsignedGreaterThan, [greater, less || equal]),
            Comparison::GreaterEqual => (IntCC::UnsignedGreaterThanOrEqual, [greater || equal, less]),
        };
        if possible == [true, true] {
            let holds = self.builder.ins().icmp(code, left.value, right.value);
            self.builder.ins().brif(holds, targets[0], &[], targets[1], &[]);
        } else {
            self.builder.ins().jump(targets[usize::from(possible[1])], &[]);
        }
        possible
    }

    /// Narrows the bounds of a local that a condition compares with a constant.
    fn assume(&mut self, condition: &Condition, holds: bool) {
        use Comparison::*;
        let Condition::Compare(comparison, &Expr::Local(local), &Expr::Natural(n @ ..SPECIAL)) = *condition
        else {
            return;
        };
        let word = &mut self.locals[local.0 as usize];
        match (comparison, holds) {
            (Equal, true) | (NotEqual, false) => (word.low, word.high) = (n, n),
            (Equal, false) | (NotEqual, true) => word.low += u64::from(word.low == n),
            (Less, true) | (GreaterEqual, false) => word.high = word.high.min(n.saturating_sub(1)),
            (Less, false) | (GreaterEqual, true) => word.low = word.low.max(n),
            (LessEqual, true) | (Greater, false) => word.high = word.high.min(n),
            (LessEqual, false) | (Greater, true) => word.low = word.low.max(n + 1),
        }
    }

    fn reduce(&mut self, reduction: Reduction, range: &Range, body: &Expr) -> Word {
        let (zero, one) = (self.constant(0), self.constant(1));
        let (index, first, end) = match *range {
            Range::Below { index, limit } => (index, zero, self.expr(limit)),
            Range::Between { index, low, high } => (index, self.expr(low), self.expr(high)),
            Range::Split { left, total, .. } => (left, zero, self.expr(total)),
        };
        let limit =
            if matches!(range, Range::Below { .. }) { end } else { self.binary(Binary::Add, end, one) };
        let terms = self.binary(Binary::Subtract, limit, first);
        self.spend(terms.value);

        let ((turn, at), (done, result)) = (self.block_with_word(), self.block_with_word());
        let so_far = self.builder.append_block_param(turn, I64);
        let neutral = self.constant(if reduction == Reduction::Min { u64::MAX } else { 0 }).value;
        self.builder.ins().brif(
            terms.value,
            turn,
            &[first.value.into(), neutral.into()],
            done,
            &[neutral.into()],
        );

        self.builder.switch_to_block(turn);
        self.locals[index.0 as usize] =
            Word::within(at, first.low, limit.high.saturating_sub(1).max(first.low));
        if let Range::Split { right, .. } = *range {
            self.locals[right.0 as usize] = Word::within(self.builder.ins().isub(end.value, at), 0, end.high);
        }
        let term = self.expr(body);
        let sum_bound = term.high.checked_mul(terms.high).filter(|&bound| bound < SPECIAL);
        let (total, high) = match (reduction, sum_bound) {
            (Reduction::Max, _) => (self.builder.ins().umax(so_far, term.value), term.high),
            (Reduction::Min, _) => (self.builder.ins().umin(so_far, term.value), term.high),
            (Reduction::Sum, Some(bound)) => (self.builder.ins().iadd(so_far, term.value), bound),
            (Reduction::Sum, None) => (self.binary(Binary::Add, Word::any(so_far), term).value, LARGEST),
        };
        let next = self.builder.ins().iadd(at, one.value);
        let more = self.builder.ins().icmp(IntCC::UnsignedLessThan, next, limit.value);
        self.builder.ins().brif(more, turn, &[next.into(), total.into()], done, &[total.into()]);

        self.builder.switch_to_block(done);
        if reduction == Reduction::Min {
            self.checked(result);
        }
        Word::within(result, 0, high)
    }

    fn spend(&mut self, steps: Value) {
        let before = self.load(self.frame, offset_of!(Frame, steps));
        let steps = self.builder.ins().iadd(before, steps);
        self.builder.ins().store(MemFlagsData::trusted(), steps, self.frame, offset_of!(Frame, steps) as i32);
        let (few, next) =
            (self.compare(IntCC::UnsignedLessThan, steps, UNREPORTED_STEPS), self.builder.create_block());
        self.leave_if(few, next);
        self.helper(offset_of!(Frame, spend), &[self.frame]);
        self.builder.ins().jump(next, &[]);
        self.builder.switch_to_block(next);
    }
}
