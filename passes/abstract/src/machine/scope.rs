//! What is assumed on the way to a piece of code: guards, splits of a size, and narrowed bounds.

use std::rc::Rc;

use super::Machine;
use super::selection::Selected;
use crate::algebra::{Algebra, Assumption, Guard, Num, Var};
use crate::value::{Bounds, Closure, Condition, Identity, Narrowing, Transform, Value};

#[derive(Default)]
pub struct Path {
    assumptions: Vec<Assumption>,
    /// One for each assumption.
    facts: Vec<Guard>,
    narrowings: Vec<Narrowing>,
    pub selected: Vec<Selected>,
    /// With constant sizes, the splits made in the innermost scope, each with its total.
    choices: Vec<(i128, i128)>,
    choices_made: usize,
}

impl Path {
    pub fn splits(&self) -> usize {
        self.assumptions.iter().filter(|assumption| matches!(assumption, Assumption::Split { .. })).count()
    }
}

/// A value at the end of a scope, with what the scope assumed.
#[derive(Clone)]
pub struct Exit<'a> {
    pub scope: Rc<[Assumption]>,
    pub narrowings: Rc<[Narrowing]>,
    pub value: Value<'a>,
}

impl<'a> Exit<'a> {
    pub fn plain(value: Value<'a>) -> Exit<'a> {
        Exit { scope: Rc::new([]), narrowings: Rc::new([]), value }
    }

    pub fn with(&self, value: Value<'a>) -> Exit<'a> {
        Exit { value, ..self.clone() }
    }

    pub fn under(&self, guard: Guard, value: Value<'a>) -> Exit<'a> {
        if guard == Guard::TRUE {
            return self.with(value);
        }
        Exit { scope: [&self.scope[..], &[Assumption::Fact(guard)]].concat().into(), ..self.with(value) }
    }

    pub fn binds(&self, vars: &[Var]) -> bool {
        self.scope.iter().flat_map(|assumption| assumption.variables()).any(|var| vars.contains(&var))
    }
}

impl<'a> Machine<'a> {
    pub fn facts(&self) -> &[Guard] {
        &self.activation.path.facts
    }

    /// Runs code in a scope of its own: once, or with constant sizes once for each way to make its splits.
    pub fn explore(&mut self, run: &mut dyn FnMut(&mut Self) -> Value<'a>) -> Vec<Exit<'a>> {
        let path = &mut self.activation.path;
        let outer = (std::mem::take(&mut path.choices), path.choices_made);
        let (assumed, narrowed, selected) =
            (path.assumptions.len(), path.narrowings.len(), path.selected.len());
        let mut exits = vec![];
        loop {
            self.activation.path.choices_made = 0;
            let value = run(self);
            let value = self.resolve(&value);
            let path = &mut self.activation.path;
            path.facts.truncate(assumed);
            path.selected.truncate(selected);
            let (scope, narrowings) =
                (path.assumptions.drain(assumed..).collect(), path.narrowings.drain(narrowed..).collect());
            exits.push(Exit { scope, narrowings, value });
            while path.choices.pop_if(|(choice, total)| choice == total).is_some() {}
            match path.choices.last_mut() {
                Some((choice, _)) if self.stopped.is_none() => *choice += 1,
                _ => break,
            }
        }
        (self.activation.path.choices, self.activation.path.choices_made) = outer;
        exits
    }

    /// A value that bounds every run of the code at once, as the result of a function must.
    pub fn summarise(&mut self, run: &mut dyn FnMut(&mut Self) -> Value<'a>) -> Value<'a> {
        let exits = self.explore(run);
        self.join_apart(exits)
    }

    /// The value of code that runs only where the guard holds.
    pub fn only_if(&mut self, guard: Guard, run: &mut dyn FnMut(&mut Self) -> Value<'a>) -> Value<'a> {
        if guard == Guard::TRUE {
            return run(self);
        }
        let exits = self.explore(&mut |machine| match machine.assume(&Condition::of(guard)) {
            true => run(machine),
            false => Value::Bottom,
        });
        self.join(exits)
    }

    /// `false` if the condition cannot hold here.
    pub fn assume(&mut self, condition: &Condition) -> bool {
        let guard = self.algebra.decide(self.facts(), condition.guard);
        if guard != Guard::TRUE && guard != Guard::FALSE {
            self.push(Assumption::Fact(guard));
        }
        self.activation.path.narrowings.extend(&condition.narrowings);
        guard != Guard::FALSE
    }

    /// Shares out a natural total in every way, until the current scope ends.
    pub fn share(&mut self, mut total: Num, count: usize) -> Vec<Num> {
        let algebra = self.algebra;
        let mut shares = vec![];
        for _ in 1..count {
            let (share, rest) = match algebra.as_constant(total) {
                _ if total == Num::INFINITE || total == Num::ZERO => (total, total),
                Some(whole) if self.concrete.is_some() => {
                    let share = self.choose_up_to(whole.max(0));
                    (algebra.constant(share), algebra.constant(whole.max(0) - share))
                }
                _ => {
                    let (left, right) = (algebra.fresh_var(false), algebra.fresh_var(false));
                    self.push(Assumption::Split { left, right, total });
                    (algebra.var(left), algebra.var(right))
                }
            };
            shares.push(share);
            total = rest;
        }
        shares.push(total);
        shares
    }

    /// The value itself of a number that is natural here, or each value that it may have.
    pub fn pin(&mut self, bounds: Bounds) -> Bounds {
        let floor = bounds.floor.max(Some(0));
        if bounds.exact {
            return Bounds { floor, ..bounds };
        }
        let index = self.algebra.fresh_var(true);
        self.push(Assumption::Range {
            index,
            low: self.algebra.constant(floor.unwrap_or(0)),
            high: bounds.high,
        });
        Bounds { floor, high: self.algebra.var(index), exact: true, ..bounds }
    }

    /// Assumes again, with new variables, what a closure was made under. `None` if that cannot hold here.
    pub fn reopen(&mut self, closure: &Closure<'a>) -> Option<Closure<'a>> {
        let algebra = self.algebra;
        let bound = closure.scope.iter().flat_map(|assumption| assumption.variables());
        let renamed: Vec<(Var, Var)> = bound.map(|var| (var, algebra.fresh_var(var.is_exact()))).collect();
        let new = |var: Var| renamed.iter().find(|(old, _)| *old == var).map_or(var, |(_, new)| *new);
        let bindings = renamed.iter().map(|(old, new)| (*old, algebra.var(*new))).collect();
        let closure = if renamed.is_empty() {
            closure.clone()
        } else {
            closure.transform(&mut Rename { algebra, bindings })
        };
        for assumption in closure.scope.iter() {
            match *assumption {
                Assumption::Fact(guard) => self.assume(&Condition::of(guard)).then_some(())?,
                Assumption::Split { left, right, total } => {
                    self.push(Assumption::Split { left: new(left), right: new(right), total })
                }
                Assumption::Range { index, low, high } => {
                    self.push(Assumption::Range { index: new(index), low, high })
                }
            }
        }
        Some(closure)
    }

    /// The bounds with all that the tests on this path have shown.
    pub fn narrowed(&self, mut bounds: Bounds) -> Bounds {
        let algebra = self.algebra;
        for narrowing in self.activation.path.narrowings.iter().filter(|n| n.identity == bounds.identity) {
            bounds.floor = bounds.floor.max(narrowing.floor);
            if !bounds.exact {
                bounds.high = self.lesser(bounds.high, narrowing.high);
                bounds.exact = bounds.floor.is_some() && bounds.floor == algebra.as_constant(bounds.high);
            }
        }
        if bounds.exact && algebra.as_constant(bounds.high).is_none() {
            let higher = [2, 1, 0].into_iter().take_while(|floor| Some(*floor) > bounds.floor);
            let mut proved = higher
                .filter(|floor| algebra.is_at_most(self.facts(), algebra.constant(*floor), bounds.high));
            bounds.floor = proved.next().or(bounds.floor);
        }
        bounds
    }

    /// At least the smaller of two numbers that may be negative.
    pub fn lesser(&self, a: Num, b: Num) -> Num {
        let algebra = self.algebra;
        let is_least = |a, b| algebra.is_at_most(self.facts(), a, b);
        [(a, b), (b, a)]
            .into_iter()
            .find(|(a, b)| is_least(*a, *b))
            .map_or_else(|| algebra.min([a, b]), |(least, _)| least)
    }

    /// Writes the narrowings into a value that is about to outlive them.
    pub fn resolve(&self, value: &Value<'a>) -> Value<'a> {
        let is_needed = !self.activation.path.narrowings.is_empty()
            || (self.activation.is_exact && self.concrete.is_none());
        if is_needed { value.transform(&mut Resolve(self)) } else { value.clone() }
    }

    /// One of the many values that `value` stands for, unrelated to any other.
    pub fn refresh(&mut self, value: &Value<'a>) -> Value<'a> {
        value.transform(&mut Refresh(&mut self.identities))
    }

    /// Like [`Machine::refresh`], but a boolean still tells of the values that it was computed from.
    pub fn refresh_values(&mut self, value: &Value<'a>) -> Value<'a> {
        let resolved = self.resolve(value);
        let is_test =
            matches!(value, Value::Choice(all) if all.iter().all(|a| matches!(a.argument, Value::Top)));
        if is_test { resolved } else { self.refresh(&resolved) }
    }

    fn push(&mut self, assumption: Assumption) {
        self.activation.path.assumptions.push(assumption);
        self.activation.path.facts.push(self.algebra.fact(assumption));
    }

    fn choose_up_to(&mut self, total: i128) -> i128 {
        let path = &mut self.activation.path;
        if path.choices_made == path.choices.len() {
            path.choices.push((0, total));
        }
        path.choices_made += 1;
        path.choices[path.choices_made - 1].0
    }
}

struct Resolve<'m, 'a>(&'m Machine<'a>);

impl Transform for Resolve<'_, '_> {
    const IS_DEEP: bool = false;

    fn bounds(&mut self, bounds: Bounds) -> Bounds {
        self.0.narrowed(bounds)
    }
}

/// Gives every number a new identity, from the machine's counter.
struct Refresh<'m>(&'m mut u64);

impl Transform for Refresh<'_> {
    const IS_DEEP: bool = true;

    fn bounds(&mut self, bounds: Bounds) -> Bounds {
        *self.0 += 1;
        Bounds { identity: Identity(*self.0), ..bounds }
    }

    fn narrowing(&mut self, _: Narrowing) -> Option<Narrowing> {
        None
    }
}

struct Rename<'m> {
    algebra: &'m Algebra,
    bindings: Vec<(Var, Num)>,
}

impl Transform for Rename<'_> {
    const IS_DEEP: bool = true;

    fn bounds(&mut self, bounds: Bounds) -> Bounds {
        Bounds { high: self.num(bounds.high), ..bounds }
    }

    fn num(&mut self, num: Num) -> Num {
        self.algebra.substitute(num, &self.bindings)
    }

    fn guard(&mut self, guard: Guard) -> Guard {
        self.algebra.substitute_guard(guard, &self.bindings)
    }
}
