//! Evaluates a closed form in 128 bits, for the rows at which 63 overflow, if only on the way.

use toll_ir::recurrence::{Binary, Condition, Expr, FunctionId, Unary};

use crate::plan::{Plan, Role};

type Locals = smallvec::SmallVec<[u128; 8]>;

/// The nesting that is safe without growing the stack.
const MAX_DEPTH: u32 = 100;

/// `None` if it needs more bits, a stored value or a reduction, or if it faults.
pub fn evaluate(plan: &Plan, function: FunctionId, arguments: &[u64]) -> Option<u128> {
    call(plan, function, arguments.iter().map(|&word| word.into()).collect(), MAX_DEPTH)
}

fn call(plan: &Plan, function: FunctionId, mut locals: Locals, depth: u32) -> Option<u128> {
    let function = plan.program.function(function);
    locals.resize(function.locals.len(), 0);
    Evaluator { plan, locals: &mut locals }.operand(function.body, depth)
}

struct Evaluator<'e> {
    plan: &'e Plan<'e>,
    locals: &'e mut [u128],
}

impl Evaluator<'_> {
    #[inline(always)]
    fn operand(&mut self, expr: &Expr, depth: u32) -> Option<u128> {
        match *expr {
            Expr::Natural(n) => Some(n.into()),
            Expr::Local(local) => Some(self.locals[local.0 as usize]),
            _ => self.compound(expr, depth.checked_sub(1)?),
        }
    }

    fn compound(&mut self, expr: &Expr, depth: u32) -> Option<u128> {
        match *expr {
            Expr::Binary(operator, left, right) => {
                binary(operator, self.operand(left, depth)?, self.operand(right, depth)?)
            }
            Expr::Unary(Unary::FloorLog2, x) => Some(self.operand(x, depth)?.max(1).ilog2().into()),
            Expr::Unary(Unary::CeilLog2, x) => {
                Some(self.operand(x, depth)?.checked_next_power_of_two()?.ilog2().into())
            }
            Expr::If(condition, yes, no) => {
                let arm = if self.holds(condition, depth)? { yes } else { no };
                self.operand(arm, depth)
            }
            Expr::Let(local, value, body) => {
                self.locals[local.0 as usize] = self.operand(value, depth)?;
                self.operand(body, depth)
            }
            Expr::Call(callee, arguments, _) if matches!(self.plan.role(callee), Role::Direct) => {
                let arguments: Option<Locals> =
                    arguments.iter().map(|argument| self.operand(argument, depth)).collect();
                call(self.plan, callee, arguments?, depth)
            }
            _ => None,
        }
    }

    fn holds(&mut self, condition: &Condition, depth: u32) -> Option<bool> {
        let depth = depth.checked_sub(1)?;
        Some(match *condition {
            Condition::Compare(comparison, left, Expr::Infinity) => {
                self.operand(left, depth).map(|_| comparison.holds(&0, &1))?
            }
            Condition::Compare(comparison, left, right) => {
                comparison.holds(&self.operand(left, depth)?, &self.operand(right, depth)?)
            }
            Condition::And(left, right) => self.holds(left, depth)? && self.holds(right, depth)?,
            Condition::Or(left, right) => self.holds(left, depth)? || self.holds(right, depth)?,
        })
    }
}

fn binary(operator: Binary, a: u128, b: u128) -> Option<u128> {
    match operator {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => Some(a.saturating_sub(b)),
        Binary::Multiply => a.checked_mul(b),
        Binary::FloorDivide => a.checked_div(b),
        Binary::CeilDivide => (b > 0).then(|| a.div_ceil(b)),
        Binary::Modulo => a.checked_rem(b),
        Binary::Power => a.checked_pow(b.try_into().ok()?),
        Binary::Max => Some(a.max(b)),
        Binary::Min => Some(a.min(b)),
    }
}
