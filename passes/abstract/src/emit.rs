//! Writes the functions that the entries need in the recurrence IR, in the order and form a person would use.

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::recurrence::{self, Binary, Comparison, Condition, Expr, Local, Range, Reduction};
use toll_ir::{Context, Span, Symbol, grow_stack};

use crate::algebra::{Algebra, Atom, AtomKind, FunctionId, Guard, GuardKind, Linear, Num, Role, Var};

/// A body that is larger than this as a tree has its shared parts made into functions.
const LARGEST_BODY: u32 = 600;
const SMALLEST_SHARED: u32 = 30;

pub struct Emitter<'a, 'e> {
    cx: &'a Context,
    algebra: &'e Algebra,
    ids: FxHashMap<FunctionId, recurrence::FunctionId>,
    /// By their new ids, each with the variables that stay parameters.
    queue: Vec<(FunctionId, Vec<Var>)>,
    shared: FxHashMap<Atom, FunctionId>,
    names: FxHashSet<String>,
}

/// The usual letters for sizes: `n`, `m`, and so on.
pub fn size_name(index: usize) -> String {
    letter(&["n", "m", "p", "q", "r", "s"], index)
}

fn letter(letters: &[&str], index: usize) -> String {
    letters.get(index).map_or_else(|| format!("{}{}", letters[0], index + 1), |letter| (*letter).into())
}

impl<'a, 'e> Emitter<'a, 'e> {
    pub fn new(cx: &'a Context, algebra: &'e Algebra) -> Self {
        Emitter {
            cx,
            algebra,
            ids: FxHashMap::default(),
            queue: vec![],
            shared: FxHashMap::default(),
            names: FxHashSet::default(),
        }
    }

    /// Asks for a function with these parameters, which must include all that it reads.
    pub fn request(&mut self, id: FunctionId, parameters: Vec<Var>) -> recurrence::FunctionId {
        *self.ids.entry(id).or_insert_with(|| {
            self.queue.push((id, parameters));
            recurrence::FunctionId(self.queue.len() as u32 - 1)
        })
    }

    pub fn finish(mut self) -> &'a [recurrence::Function<'a>] {
        let mut functions = vec![];
        while let Some((id, parameters)) = self.queue.get(functions.len()).cloned() {
            self.algebra.prover.renew_budget();
            let name = self.name(id);
            let body = self.algebra.body(id);
            let locals = (0..parameters.len()).map(|index| self.cx.intern(&size_name(index))).collect();
            let (arity, shared) = (parameters.len() as u32, self.shared_atoms(body));
            let scope = parameters.into_iter().zip((0..).map(Local)).collect();
            let mut writer = Body {
                emitter: &mut self,
                owner: id,
                arity: arity as usize,
                scope,
                facts: vec![],
                locals,
                shared,
            };
            let body = writer.num(body);
            let locals = writer.locals;
            let symbolic = self.algebra.function(id).role == Role::Symbolic;
            functions.push(recurrence::Function {
                name,
                arity,
                locals: self.cx.slice(&locals),
                body,
                symbolic,
                span: Span::NONE,
            });
        }
        self.cx.slice(&functions)
    }

    fn name(&mut self, id: FunctionId) -> Symbol {
        let function = self.algebra.function(id);
        let [owner, quantity] = [&function.owner, &function.quantity].map(|name| identifier(name));
        let numbered = (2..).map(|copy| format!("{owner}.{quantity}{copy}"));
        let name = [format!("{owner}.{quantity}")]
            .into_iter()
            .chain(numbered)
            .find(|name| self.names.insert(name.clone()));
        self.cx.intern(&name.unwrap_or_default())
    }

    fn shared_atoms(&self, body: Num) -> FxHashSet<Atom> {
        let algebra = self.algebra;
        let (mut seen, mut shared) = (FxHashSet::default(), FxHashSet::default());
        if algebra.summary(body).size > LARGEST_BODY {
            algebra.each_atom(body, &mut |_, kind| {
                let operands = algebra.operands(kind);
                let inner = operands.iter().flat_map(|operand| algebra.atoms(*operand));
                shared.extend(inner.filter(|atom| {
                    !seen.insert(*atom) && algebra.atom_summary(*atom).size >= SMALLEST_SHARED
                }));
                operands
            });
        }
        shared
    }
}

/// A dotted name whose parts all start with a letter, whatever symbols the source used.
fn identifier(name: &str) -> String {
    let part = |part: &str| match part {
        "@" => "append".into(),
        _ if part.starts_with(|c: char| c.is_ascii_digit()) => format!("field{part}"),
        _ if part.starts_with(|c: char| c.is_ascii_alphabetic()) => {
            part.replace(|c: char| !c.is_ascii_alphanumeric() && c != '\'', "_")
        }
        _ => "operator".into(),
    };
    name.split('.').map(part).collect::<Vec<String>>().join(".")
}

struct Body<'b, 'a, 'e> {
    emitter: &'b mut Emitter<'a, 'e>,
    owner: FunctionId,
    arity: usize,
    scope: Vec<(Var, Local)>,
    /// What the branches around the current expression have shown.
    facts: Vec<Guard>,
    locals: Vec<Symbol>,
    shared: FxHashSet<Atom>,
}

impl<'a> Body<'_, 'a, '_> {
    /// Subtraction stops at 0, so this is the number clipped.
    fn num(&mut self, num: Num) -> &'a Expr<'a> {
        let Some(linear) = self.emitter.algebra.linear(num) else { return self.node(Expr::Infinity) };
        if let Some(inside) = self.constant_inside(&linear) {
            return inside;
        }
        match (self.side(&linear, 1), self.side(&linear, -1)) {
            (None, _) => self.natural(0),
            (Some(added), None) => added,
            (Some(added), Some(taken)) => self.binary(Binary::Subtract, added, taken),
        }
    }

    /// The paper writes `max(i + j = n: 6 + T(i) + T(j))`, with the 6 inside, and clauses with whole costs.
    fn constant_inside(&mut self, linear: &Linear) -> Option<&'a Expr<'a>> {
        let algebra = self.emitter.algebra;
        let [(atom, 1)] = linear.terms[..] else { return None };
        let more = |num: Num| algebra.is_evidently_natural(num).then(|| algebra.offset(num, linear.constant));
        let inside = match *algebra.kind(atom) {
            _ if linear.constant <= 0 || self.shared.contains(&atom) => return None,
            AtomKind::Split { left, right, total, body } => {
                AtomKind::Split { left, right, total, body: more(body)? }
            }
            AtomKind::If(guard, then, otherwise) => AtomKind::If(guard, more(then)?, more(otherwise)?),
            _ => return None,
        };
        Some(grow_stack(|| self.atom(&inside)))
    }

    /// The sum of the terms of one sign. The constant leads a cost, `2 + T(n)`, and follows a size, `n + 2`.
    fn side(&mut self, linear: &Linear, sign: i128) -> Option<&'a Expr<'a>> {
        let algebra = self.emitter.algebra;
        let mut terms: Vec<(Atom, i128)> =
            linear.terms.iter().copied().filter(|(_, factor)| factor.signum() == sign).collect();
        terms.sort_by_key(|(atom, _)| self.position(algebra.of_atom(*atom)));
        let has_call = terms.iter().any(|(atom, _)| algebra.atom_summary(*atom).has_call);
        let mut parts: Vec<&'a Expr<'a>> =
            terms.into_iter().map(|(atom, factor)| self.term(atom, factor.unsigned_abs())).collect();
        if linear.constant.signum() == sign {
            parts
                .insert(if has_call { 0 } else { parts.len() }, self.natural(linear.constant.unsigned_abs()));
        }
        parts.into_iter().reduce(|sum, part| self.binary(Binary::Add, sum, part))
    }

    fn term(&mut self, atom: Atom, factor: u128) -> &'a Expr<'a> {
        let kind = self.emitter.algebra.kind(atom);
        let atom =
            if self.shared.contains(&atom) { self.outlined(atom) } else { grow_stack(|| self.atom(&kind)) };
        if factor == 1 { atom } else { self.binary(Binary::Multiply, self.natural(factor), atom) }
    }

    /// A call, and not a `let`, since the atom may be evaluated only under the guards around it.
    fn outlined(&mut self, atom: Atom) -> &'a Expr<'a> {
        let algebra = self.emitter.algebra;
        let vars = algebra.atom_summary(atom).vars.clone();
        let owner = algebra.function(self.owner).owner.clone();
        let id = *self
            .emitter
            .shared
            .entry(atom)
            .or_insert_with(|| algebra.declare(&owner, "part", Role::Size, &vars));
        algebra.function_mut(id).body = algebra.of_atom(atom);
        self.atom(&AtomKind::Call(
            id,
            vars.iter().map(|var| algebra.var(*var)).collect(),
            recurrence::Place(Span::NONE),
        ))
    }

    fn atom(&mut self, kind: &AtomKind) -> &'a Expr<'a> {
        let (cx, algebra) = (self.emitter.cx, self.emitter.algebra);
        match *kind {
            AtomKind::Var(var) => {
                let local = self.scope.iter().rev().find(|(bound, _)| *bound == var);
                self.node(local.map_or(Expr::Infinity, |(_, local)| Expr::Local(*local)))
            }
            AtomKind::Max(ref operands) => self.fold(Binary::Max, operands),
            AtomKind::Min(ref operands) => self.fold(Binary::Min, operands),
            AtomKind::Product(a, b) => self.fold(Binary::Multiply, &[a, b]),
            AtomKind::Remainder(a, b) => self.fold(Binary::Modulo, &[a, self.positive(b)]),
            AtomKind::Quotient(dividend, divisor) => {
                let constant = algebra.linear(dividend).map(|linear| linear.constant);
                match constant.filter(|constant| algebra.as_constant(divisor) == Some(constant + 1)) {
                    Some(up) => self.fold(Binary::CeilDivide, &[algebra.offset(dividend, -up), divisor]),
                    None => self.fold(Binary::FloorDivide, &[dividend, self.positive(divisor)]),
                }
            }
            AtomKind::If(guard, then, otherwise) => {
                // Base cases come first. With two sizes in a comparison, negation would be wrong at `inf`.
                let is_threshold =
                    |num: &Num| algebra.linear(*num).is_some_and(|l| matches!(l.terms[..], [(_, 1..)]));
                let (guard, first, second) = match algebra.comparisons(guard).iter().all(is_threshold) {
                    true => (algebra.not(guard), otherwise, then),
                    false => (guard, then, otherwise),
                };
                let condition = self.condition(guard);
                let expr =
                    Expr::If(condition, self.given(guard, first), self.given(algebra.not(guard), second));
                self.node(expr)
            }
            AtomKind::Call(id, ref arguments, place) => {
                let declared = algebra.function(id).parameters.clone();
                let argument = |var: &Var| {
                    declared
                        .iter()
                        .zip(arguments)
                        .find(|(own, _)| *own == var)
                        .map_or(Num::ZERO, |(_, num)| *num)
                };
                // The first call decides the order, so that it reads `T(n, m, 0)` and not `T(0, m, n)`.
                let mut parameters = algebra.live_parameters(id);
                if algebra.function(id).role != Role::Symbolic {
                    parameters.sort_by_key(|var| self.position(argument(var)));
                }
                let callee = self.emitter.request(id, parameters);
                let parameters = self.emitter.queue[callee.0 as usize].1.clone();
                let arguments = cx.collect(parameters.iter().map(|var| self.num(argument(var))));
                self.node(Expr::Call(callee, arguments, place))
            }
            AtomKind::Split { left, right, total, body } => {
                let total = self.num(total);
                let (locals, body) = self.under(&[left, right], body);
                self.node(Expr::Reduce(
                    Reduction::Max,
                    cx.alloc(Range::Split { left: locals[0], right: locals[1], total }),
                    body,
                ))
            }
            AtomKind::Range { index, low, high, body } => {
                let (low, high) = (self.num(low), self.num(high));
                let (locals, body) = self.under(&[index], body);
                self.node(Expr::Reduce(
                    Reduction::Max,
                    cx.alloc(Range::Between { index: locals[0], low, high }),
                    body,
                ))
            }
        }
    }

    fn given(&mut self, fact: Guard, num: Num) -> &'a Expr<'a> {
        self.facts.push(fact);
        let expr = self.num(num);
        self.facts.pop();
        expr
    }

    /// A join may have taken a division out of the branch that kept its divisor from 0.
    fn positive(&self, divisor: Num) -> Num {
        let algebra = self.emitter.algebra;
        if algebra.is_at_most(&self.facts, Num::ONE, divisor) {
            divisor
        } else {
            algebra.max([divisor, Num::ONE])
        }
    }

    /// Where the first variable of a number stands in the scope. A constant comes after all.
    fn position(&self, num: Num) -> usize {
        let summary = self.emitter.algebra.summary(num);
        self.scope.iter().position(|(var, _)| summary.mentions(*var)).unwrap_or(self.scope.len())
    }

    fn under(&mut self, vars: &[Var], body: Num) -> (Vec<Local>, &'a Expr<'a>) {
        let outer = self.scope.len();
        for var in vars {
            let name = letter(&["i", "j", "k", "l", "a", "b", "c", "d"], self.scope.len() - self.arity);
            self.scope.push((*var, Local(self.locals.len() as u32)));
            self.locals.push(self.emitter.cx.intern(&name));
        }
        let body = self.num(body);
        (self.scope.drain(outer..).map(|(_, local)| local).collect(), body)
    }

    fn condition(&mut self, guard: Guard) -> &'a Condition<'a> {
        let (cx, algebra) = (self.emitter.cx, self.emitter.algebra);
        let (parts, is_all) = match &*algebra.guard_kind(guard) {
            GuardKind::NonNegative(num) => return self.comparison(*num, None),
            GuardKind::All(parts) => (parts.clone(), true),
            GuardKind::Any(parts) => (parts.clone(), false),
        };
        // `x >= 0 and -x >= 0` is `x = 0`, and `x >= 1 or -x >= 1` is `x <> 0`.
        let (gap, relation) = if is_all { (0, Comparison::Equal) } else { (1, Comparison::NotEqual) };
        let mut pending = parts;
        // A comparison of sizes goes before one with a call, which it may be guarding.
        pending.sort_by_key(|part| {
            (
                algebra.guard_summary(*part).has_call,
                algebra.comparisons(*part).into_iter().map(|num| self.position(num)).min(),
            )
        });
        let mut conditions = vec![];
        while !pending.is_empty() {
            let part = pending.remove(0);
            let difference = if let GuardKind::NonNegative(num) = *algebra.guard_kind(part) {
                Some(algebra.offset(num, gap))
            } else {
                None
            };
            let mirror =
                difference.map(|difference| algebra.non_negative(algebra.combine(-gap, [(difference, -1)])));
            match difference.zip(pending.iter().position(|other| Some(*other) == mirror)) {
                Some((difference, position)) => {
                    pending.remove(position);
                    conditions.push(self.comparison(difference, Some(relation)));
                }
                None => conditions.push(self.condition(part)),
            }
        }
        let join = |a, b| cx.alloc(if is_all { Condition::And(a, b) } else { Condition::Or(a, b) });
        conditions.into_iter().reduce(join).unwrap_or_else(|| self.comparison(Num::ZERO, Some(relation)))
    }

    /// Compares a number with 0, by `>=` unless another relation is given.
    fn comparison(&mut self, num: Num, relation: Option<Comparison>) -> &'a Condition<'a> {
        let linear = self.emitter.algebra.linear(num).unwrap_or_default();
        let is_strict = relation.is_none() && linear.constant == -1 && linear.terms.len() > 1;
        let linear = Linear { constant: if is_strict { 0 } else { linear.constant }, ..linear };
        let [large, small] = [1, -1].map(|sign| self.side(&linear, sign).unwrap_or(self.natural(0)));
        let is_flipped = linear.terms.iter().all(|(_, factor)| *factor < 0);
        let (left, right) = if is_flipped { (small, large) } else { (large, small) };
        let relation = relation.unwrap_or(match (is_flipped, is_strict) {
            (true, _) if linear.constant == 0 => Comparison::Equal,
            (true, _) => Comparison::LessEqual,
            (false, true) => Comparison::Greater,
            (false, false) => Comparison::GreaterEqual,
        });
        self.emitter.cx.alloc(Condition::Compare(relation, left, right))
    }

    fn fold(&mut self, operator: Binary, operands: &[Num]) -> &'a Expr<'a> {
        let operands: Vec<&'a Expr<'a>> = operands.iter().map(|operand| self.num(*operand)).collect();
        operands.into_iter().reduce(|a, b| self.binary(operator, a, b)).unwrap_or(self.natural(0))
    }

    fn binary(&self, operator: Binary, a: &'a Expr<'a>, b: &'a Expr<'a>) -> &'a Expr<'a> {
        self.node(Expr::Binary(operator, a, b))
    }

    fn natural(&self, value: u128) -> &'a Expr<'a> {
        self.node(
            u64::try_from(value)
                .map_or_else(|_| Expr::Big(self.emitter.cx.str(&value.to_string())), Expr::Natural),
        )
    }

    fn node(&self, expr: Expr<'a>) -> &'a Expr<'a> {
        self.emitter.cx.alloc(expr)
    }
}
