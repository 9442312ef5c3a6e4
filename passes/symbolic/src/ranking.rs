//! Shows that a recursion ends, by finding numbers that fall from each call to the next.
//!
//! A *norm* of a function is a term over its parameters, such as `n` or `hi - lo`. For
//!
//! ```text
//! A(n, m) = ... A(n - 1, 1) ... A(n, m - 1) ...
//! ```
//!
//! no call raises the norm `n`, and the first lowers it. A norm that is bounded below cannot fall for ever, so an
//! endless chain of calls would in the end use only the second. That one lowers `m`, so there is no such chain.
//! The *ranking* is `n`, then `m`. Where functions call each other, each level has one norm for each function.
//!
//! The caller says which norms to try and how a call changes them, so the search needs no prover of its own.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::term::Term;

/// How far below 0 a norm may be where it falls. A counter may pass its limit, or start far below a constant.
const FLOORS: [i64; 4] = [0, 1, 2, 1 << 40];
/// For each level, in choices of a norm.
const STEPS: usize = 2000;

/// How a norm of the callee compares with one of its caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    MayRise,
    /// It does not rise.
    Level,
    /// It falls by at least 1, from a value of at least minus this.
    Falls(i64),
}

impl Change {
    /// `is_natural` says whether a term is at least 0 where the call stands.
    pub fn between(before: &Term, after: &Term, is_natural: impl Fn(&Term) -> bool) -> Change {
        let drop = before - after;
        if !is_natural(&drop) {
            return Change::MayRise;
        }
        let floor = || FLOORS.into_iter().find(|floor| is_natural(&before.plus(*floor)));
        is_natural(&drop.minus(1)).then(floor).flatten().map_or(Change::Level, Change::Falls)
    }
}

/// A call, by the numbers of its caller and its callee.
pub type Call = (usize, usize);

/// The levels, most significant first, each with the number of a norm for each function. No call at all raises the
/// first. An error lists the calls that may repeat for ever.
pub type Ranking = Result<Vec<Vec<usize>>, Vec<usize>>;

/// The calls of some functions, with how they change the norms that are worth trying.
pub struct Search<'s> {
    calls: Vec<Call>,
    /// How many norms each function has.
    norms: Vec<usize>,
    compare: &'s dyn Fn(usize, usize, usize) -> Change,
    known: FxHashMap<[usize; 3], Change>,
}

/// A norm for each function, and the calls that leave it level.
struct Level {
    norms: Vec<usize>,
    level: Vec<usize>,
}

impl<'s> Search<'s> {
    /// `compare` takes the numbers of a call, of a norm of its caller, and of a norm of its callee.
    pub fn new(
        calls: Vec<Call>,
        norms: Vec<usize>,
        compare: &'s dyn Fn(usize, usize, usize) -> Change,
    ) -> Self {
        Search { calls, norms, compare, known: FxHashMap::default() }
    }

    pub fn ranking(&mut self) -> Ranking {
        let mut remaining: Vec<usize> = (0..self.calls.len()).collect();
        let mut levels = vec![];
        while !on_cycles(&self.calls, &remaining).is_empty() {
            let mut best = Level { norms: vec![], level: remaining.clone() };
            self.choose(
                &remaining,
                &mut Level { norms: vec![], level: vec![] },
                &mut best,
                &Budget::new(STEPS),
            );
            remaining = on_cycles(&self.calls, &best.level);
            if best.norms.is_empty() {
                return Err(remaining);
            }
            levels.push(best.norms);
        }
        Ok(levels)
    }

    pub fn change(&mut self, call: usize, from: usize, to: usize) -> Change {
        *self.known.entry([call, from, to]).or_insert_with(|| (self.compare)(call, from, to))
    }

    /// Extends `chosen` to the other functions in every way that may leave fewer calls level than `best` does.
    fn choose(&mut self, calls: &[usize], chosen: &mut Level, best: &mut Level, budget: &Budget) {
        let function = chosen.norms.len();
        if function == self.norms.len() {
            *best = Level { norms: chosen.norms.clone(), level: chosen.level.clone() };
            return;
        }
        let ends = |call: &usize| self.calls[*call];
        let is_free = calls.iter().map(ends).all(|(caller, callee)| caller != function && callee != function);
        let decided: Vec<usize> =
            calls.iter().copied().filter(|call| ends(call).0.max(ends(call).1) == function).collect();
        for norm in 0..if is_free { 1 } else { self.norms[function] } {
            let level_before = chosen.level.len();
            chosen.norms.push(norm);
            let holds = decided.iter().all(|&call| {
                let (caller, callee) = self.calls[call];
                let is_hopeful = chosen.level.len() < best.level.len();
                let change =
                    is_hopeful.then(|| self.change(call, chosen.norms[caller], chosen.norms[callee]));
                chosen.level.extend((change == Some(Change::Level)).then_some(call));
                change.is_some_and(|change| change != Change::MayRise)
            });
            if holds && chosen.level.len() < best.level.len() && budget.spend(1) {
                self.choose(calls, chosen, best, budget);
            }
            chosen.norms.pop();
            chosen.level.truncate(level_before);
        }
    }
}

/// Those of the calls `among` that can be part of a cycle of such calls.
pub fn on_cycles(calls: &[Call], among: &[usize]) -> Vec<usize> {
    let leads_back = |call: &usize| {
        let (caller, callee) = calls[*call];
        let (mut reached, mut next) = (vec![callee], 0);
        while let Some(&from) = reached.get(next).filter(|from| **from != caller) {
            for (_, to) in among.iter().map(|call| calls[*call]).filter(|(source, _)| *source == from) {
                reached.extend((!reached.contains(&to)).then_some(to));
            }
            next += 1;
        }
        next < reached.len()
    };
    among.iter().copied().filter(leads_back).collect()
}
