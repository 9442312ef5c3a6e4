//! Writes one body as an expression of the recurrence IR, whose subtraction stops at 0.

use dashu::base::UnsignedAbs;
use dashu::integer::UBig;
use rustc_hash::FxHashSet;
use toll_ir::recurrence::{
    Binary, Comparison, Condition, Expr, FunctionId, Local, Place, Range, Reduction, Unary,
};
use toll_ir::{Symbol, grow_stack};
use toll_symbolic::{Atom, Guard, Instance, Monomial, Rational, Role, Term, Var};

use super::Emitter;
use crate::equations::letter;

/// A body that is larger than this as a tree has its shared parts made into functions.
const LARGEST_BODY: u32 = 600;
const SMALLEST_SHARED: u32 = 30;

/// The names of the function's locals, and its body.
pub fn write<'a>(
    emitter: &mut Emitter<'a, '_>,
    id: FunctionId,
    parameters: &[Var],
) -> (&'a [Symbol], &'a Expr<'a>) {
    let (cx, term) = (emitter.cx, emitter.algebra.body(id));
    let locals = emitter.algebra.parameter_names(id, parameters).iter().map(|name| cx.intern(name)).collect();
    let scope = parameters.iter().copied().zip((0..).map(Local)).collect();
    let shared = shared_atoms(&term);
    let mut body = Body { emitter, owner: id, arity: parameters.len(), scope, facts: vec![], locals, shared };
    let expr = body.term(&term);
    (cx.slice(&body.locals), expr)
}

fn shared_atoms(body: &Term) -> FxHashSet<Atom> {
    let (mut seen, mut shared) = (FxHashSet::default(), FxHashSet::default());
    if body.summary().size > LARGEST_BODY {
        body.each_atom(&mut |atom| {
            let inner = atom.operands().into_iter().flat_map(Term::atoms);
            shared.extend(
                inner.filter(|atom| !seen.insert(*atom) && atom.summary().size >= SMALLEST_SHARED).cloned(),
            );
            atom.operands()
        });
    }
    shared
}

/// Where a call in the term ends in the source, which puts calls in the order of a run.
fn first_call(term: &Term) -> Option<u32> {
    match term.atoms().find(|atom| atom.summary().has_call)? {
        Atom::Call(_, _, origin) => Some(origin.0.end),
        other => other.operands().into_iter().find_map(|operand| grow_stack(|| first_call(operand))),
    }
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
    /// The term, clipped.
    fn term(&mut self, term: &Term) -> &'a Expr<'a> {
        if term.is_infinite() {
            return &Expr::Infinity;
        }
        if let Some(inside) = self.constant_inside(term) {
            return grow_stack(|| self.atom(&inside));
        }
        match term.sides() {
            (added, taken) if added.is_zero() || taken.is_zero() => self.sum(&added),
            (added, taken) => {
                let difference = Expr::Binary(Binary::Subtract, self.sum(&added), self.sum(&taken));
                self.node(difference)
            }
        }
    }

    /// The paper writes `max(i + j = n: 6 + T(i) + T(j))`, with the 6 inside, and clauses with whole costs.
    fn constant_inside(&self, term: &Term) -> Option<Atom> {
        let atom = term
            .as_shifted_atom()
            .filter(|atom| term.offset() > Rational::ZERO && !self.shared.contains(atom))?;
        let more = |inner: &Term| inner.is_plainly_natural().then(|| inner + &Term::constant(term.offset()));
        match *atom {
            Atom::Split { left, right, ref total, ref body } => {
                Some(Atom::Split { left, right, total: total.clone(), body: more(body)? })
            }
            Atom::If(ref guard, ref then, ref otherwise) => {
                Some(Atom::If(guard.clone(), more(then)?, more(otherwise)?))
            }
            _ => None,
        }
    }

    /// Of a plainly natural term. The constant leads a cost, `2 + T(n)`, and follows a size, `n + 2`.
    fn sum(&mut self, term: &Term) -> &'a Expr<'a> {
        let mut monomials: Vec<&Monomial> = term.monomials().iter().collect();
        let leads = |monomial: &Monomial| monomial.factors.is_empty() && term.summary().has_call;
        monomials.sort_by_cached_key(|monomial| {
            (!leads(monomial), monomial.factors.is_empty(), self.reading_order(&monomial.unit()))
        });
        let parts: Vec<&'a Expr<'a>> =
            monomials.into_iter().map(|monomial| self.monomial(monomial)).collect();
        self.fold(Binary::Add, parts).unwrap_or(&Expr::Natural(0))
    }

    fn monomial(&mut self, Monomial { factors, coefficient }: &Monomial) -> &'a Expr<'a> {
        let mut parts = Vec::from_iter(
            (!coefficient.is_one()).then(|| self.natural(coefficient.value().numerator().unsigned_abs())),
        );
        for atom in factors {
            let outlined = self.shared.contains(atom).then(|| self.outlined(atom));
            parts.push(grow_stack(|| self.atom(outlined.as_ref().unwrap_or(atom))));
        }
        self.fold(Binary::Multiply, parts).unwrap_or(&Expr::Natural(1))
    }

    /// A call, and not a `let`, since the atom may be evaluated only under the guards around it.
    fn outlined(&mut self, atom: &Atom) -> Atom {
        let (algebra, vars) = (self.emitter.algebra, atom.summary().vars);
        let owner = algebra.function(self.owner).owner.clone();
        let id = *self
            .emitter
            .outlined
            .entry(atom.clone())
            .or_insert_with(|| algebra.declare(&owner, "part", Role::Size, &vars));
        algebra.define(id, atom.clone().into());
        Atom::call(Instance::finite(id), vars.iter().map(|var| var.term()))
    }

    fn atom(&mut self, atom: &Atom) -> &'a Expr<'a> {
        let cx = self.emitter.cx;
        match atom {
            Atom::Variable(number) => {
                let local = self.scope.iter().rev().find(|(var, _)| var.0 == *number);
                self.node(local.map_or(Expr::Infinity, |(_, local)| Expr::Local(*local)))
            }
            Atom::Max(operands) | Atom::Min(operands) => {
                let mut operands = operands.to_vec();
                operands
                    .sort_by_cached_key(|operand| (operand.summary().has_call, self.reading_order(operand)));
                self.apply(if matches!(atom, Atom::Max(_)) { Binary::Max } else { Binary::Min }, &operands)
            }
            Atom::Remainder(a, b) => self.apply(Binary::Modulo, &[a.clone(), self.positive(b)]),
            Atom::Ratio(a, b) => self.apply(Binary::FloorDivide, &[a.clone(), self.positive(b)]),
            Atom::If(guard, then, otherwise) => {
                // Base cases come first. With two sizes in a comparison, negation would be wrong at `inf`.
                let is_threshold = |term: &&Term| matches!(term.varying(), [only] if !only.is_negative());
                let (guard, first, second) = match guard.comparisons().iter().all(is_threshold) {
                    true => (guard.not(), otherwise, then),
                    false => (guard.clone(), then, otherwise),
                };
                let expr = Expr::If(
                    self.condition(&guard),
                    self.given(guard.clone(), first),
                    self.given(guard.not(), second),
                );
                self.node(expr)
            }
            Atom::Call(callee, arguments, origin) => self.call(callee.function, arguments, Place(origin.0)),
            Atom::Split { left, right, total, body } => {
                let total = self.term(total);
                let ([left, right], body) = self.under([*left, *right], body);
                self.node(Expr::Reduce(Reduction::Max, cx.alloc(Range::Split { left, right, total }), body))
            }
            Atom::Range { index, low, high, body } => {
                let (low, high) = (self.term(low), self.term(high));
                let ([index], body) = self.under([*index], body);
                self.node(Expr::Reduce(Reduction::Max, cx.alloc(Range::Between { index, low, high }), body))
            }
            Atom::Bits(operand) if operand.minus(1).is_plainly_natural() => {
                let logarithm = Expr::Unary(Unary::FloorLog2, self.term(operand));
                self.node(Expr::Binary(Binary::Add, self.node(logarithm), &Expr::Natural(1)))
            }
            // The one atom left that is not arithmetic is a count, and the evaluator makes none.
            _ => atom.arithmetic(cx, |operand| self.term(operand)).unwrap_or(&Expr::Infinity),
        }
    }

    fn call(&mut self, id: FunctionId, arguments: &[Term], place: Place) -> &'a Expr<'a> {
        let (cx, algebra) = (self.emitter.cx, self.emitter.algebra);
        let declared = algebra.function(id).parameters.clone();
        let argument = |var: &Var| {
            declared.iter().position(|own| own == var).map_or(Term::ZERO, |k| arguments[k].clone())
        };
        // The first call decides the order, so that it reads `T(n, m, 0)` and not `T(0, m, n)`.
        let mut parameters = algebra.live_parameters(id);
        if algebra.function(id).role != Role::Symbolic && !algebra.are_named(id, &parameters) {
            parameters.sort_by_key(|var| self.position(&argument(var)));
        }
        let callee = self.emitter.request(id, parameters);
        let parameters = self.emitter.queue[callee.0 as usize].1.clone();
        let arguments = cx.collect(parameters.iter().map(|var| self.term(&argument(var))));
        self.node(Expr::Call(callee, arguments, place))
    }

    fn given(&mut self, fact: Guard, term: &Term) -> &'a Expr<'a> {
        self.facts.push(fact);
        let expr = self.term(term);
        self.facts.pop();
        expr
    }

    /// A join may have taken a division out of the branch that kept its divisor from 0.
    fn positive(&self, divisor: &Term) -> Term {
        let is_positive = self.emitter.algebra.is_at_most(&self.facts, &Term::one(), divisor);
        if is_positive { divisor.clone() } else { Term::max([divisor.clone(), Term::one()]) }
    }

    /// Parts are written by their variables, with ranges last, and calls as they stand in the source.
    fn reading_order(&self, term: &Term) -> (usize, bool, Option<u32>) {
        (self.position(term), term.summary().has_binder(), first_call(term))
    }

    /// Where the first variable of a term stands in the scope. A constant comes after all.
    fn position(&self, term: &Term) -> usize {
        self.scope.iter().position(|(var, _)| term.summary().mentions(*var)).unwrap_or(self.scope.len())
    }

    fn under<const N: usize>(&mut self, vars: [Var; N], body: &Term) -> ([Local; N], &'a Expr<'a>) {
        let locals = vars.map(|var| {
            let name = letter(&["i", "j", "k", "l", "a", "b", "c", "d"], self.scope.len() - self.arity);
            let local = Local(self.locals.len() as u32);
            self.scope.push((var, local));
            self.locals.push(self.emitter.cx.intern(&name));
            local
        });
        let body = self.term(body);
        self.scope.truncate(self.scope.len() - N);
        (locals, body)
    }

    fn condition(&mut self, guard: &Guard) -> &'a Condition<'a> {
        let cx = self.emitter.cx;
        let (mut pending, is_all) = match guard {
            Guard::Natural(term) => return self.comparison(term, None),
            Guard::Any(parts) => (parts.to_vec(), false),
            _ => (guard.conjuncts().to_vec(), true),
        };
        // `x >= 0 and -x >= 0` is `x = 0`, and `x >= 1 or -x >= 1` is `x <> 0`.
        let (gap, relation) = if is_all { (0, Comparison::Equal) } else { (1, Comparison::NotEqual) };
        // A comparison of sizes goes before one with a call, which it may be guarding.
        pending.sort_by_key(|part| {
            (part.summary().has_call, part.comparisons().into_iter().map(|term| self.position(term)).min())
        });
        let mut conditions = vec![];
        while !pending.is_empty() {
            let part = pending.remove(0);
            let difference = if let Guard::Natural(term) = &part { Some(term.plus(gap)) } else { None };
            let mirror = difference.as_ref().map(|difference| Guard::natural(&(-difference).minus(gap)));
            conditions.push(
                match difference.zip(pending.iter().position(|other| Some(other) == mirror.as_ref())) {
                    Some((difference, position)) => {
                        pending.remove(position);
                        self.comparison(&difference, Some(relation))
                    }
                    None => self.condition(&part),
                },
            );
        }
        let join = |a, b| cx.alloc(if is_all { Condition::And(a, b) } else { Condition::Or(a, b) });
        conditions.into_iter().reduce(join).unwrap_or_else(|| self.comparison(&Term::ZERO, Some(relation)))
    }

    /// Compares a term with 0, by `>=` unless another relation is given.
    fn comparison(&mut self, term: &Term, relation: Option<Comparison>) -> &'a Condition<'a> {
        let is_strict = relation.is_none() && term.offset() == Rational::NEG_ONE && term.varying().len() > 1;
        let (large, small) = term.plus(is_strict).sides();
        let (is_flipped, is_at_zero) = (large.is_constant(), large.is_zero());
        let (large, small) = (self.sum(&large), self.sum(&small));
        let (left, right) = if is_flipped { (small, large) } else { (large, small) };
        let relation = relation.unwrap_or(match (is_flipped, is_strict) {
            (true, _) if is_at_zero => Comparison::Equal,
            (true, _) => Comparison::LessEqual,
            (false, true) => Comparison::Greater,
            (false, false) => Comparison::GreaterEqual,
        });
        self.emitter.cx.alloc(Condition::Compare(relation, left, right))
    }

    fn apply(&mut self, operator: Binary, operands: &[Term]) -> &'a Expr<'a> {
        let operands = operands.iter().map(|operand| self.term(operand)).collect();
        self.fold(operator, operands).unwrap_or(&Expr::Natural(0))
    }

    fn fold(&self, operator: Binary, operands: Vec<&'a Expr<'a>>) -> Option<&'a Expr<'a>> {
        operands.into_iter().reduce(|a, b| self.node(Expr::Binary(operator, a, b)))
    }

    fn natural(&self, value: UBig) -> &'a Expr<'a> {
        self.node(Expr::number(self.emitter.cx, &value.into()))
    }

    fn node(&self, expr: Expr<'a>) -> &'a Expr<'a> {
        self.emitter.cx.alloc(expr)
    }
}
