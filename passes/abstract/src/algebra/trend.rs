//! Which way a number moves when one variable grows, so that a maximum over a range is at one of its ends.

use rustc_hash::FxHashMap;
use toll_ir::grow_stack;

use super::{Algebra, Atom, AtomKind, FunctionId, Guard, Num, Var};

/// The ways in which it may move. Neither means that it is constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trend {
    pub may_rise: bool,
    pub may_fall: bool,
}

impl Trend {
    pub const RISES: Trend = Trend { may_rise: true, may_fall: false };
    pub const UNKNOWN: Trend = Trend { may_rise: true, may_fall: true };
    const FALLS: Trend = Trend { may_rise: false, may_fall: true };

    fn or(self, other: Trend) -> Trend {
        Trend { may_rise: self.may_rise || other.may_rise, may_fall: self.may_fall || other.may_fall }
    }

    /// The trend of a function with this trend, applied to an argument with that one.
    fn after(self, inner: Trend) -> Trend {
        Trend {
            may_rise: (self.may_rise && inner.may_rise) || (self.may_fall && inner.may_fall),
            may_fall: (self.may_rise && inner.may_fall) || (self.may_fall && inner.may_rise),
        }
    }
}

impl Algebra {
    pub fn trend(&self, num: Num, var: Var) -> Trend {
        Search { algebra: self, var, known: FxHashMap::default() }.num(num)
    }

    /// Finds the trends of a recursion in its exact parameters, by induction on its unfoldings.
    pub fn find_trends(&self, group: &[FunctionId]) {
        let exact = |id: &FunctionId| {
            let parameters = self.function(*id).parameters.clone().into_iter().enumerate();
            parameters
                .filter(|(_, var)| var.is_exact())
                .map(|(index, var)| (*id, index, var))
                .collect::<Vec<_>>()
        };
        let slots: Vec<(FunctionId, usize, Var)> = group.iter().flat_map(exact).collect();
        slots.iter().for_each(|(id, index, _)| self.function_mut(*id).trends[*index] = Trend::default());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(id, index, var) in &slots {
                let known = self.function(id).trends[index];
                let found = known.or(self.trend(self.body(id), var));
                changed |= found != known;
                self.function_mut(id).trends[index] = found;
            }
        }
    }
}

struct Search<'s> {
    algebra: &'s Algebra,
    var: Var,
    known: FxHashMap<Atom, Trend>,
}

impl Search<'_> {
    fn num(&mut self, num: Num) -> Trend {
        let terms = self.algebra.linear(num).unwrap_or_default().terms.into_iter();
        terms.fold(Trend::default(), |trend, (atom, factor)| {
            trend.or(if factor > 0 { Trend::RISES } else { Trend::FALLS }.after(self.atom(atom)))
        })
    }

    fn atom(&mut self, atom: Atom) -> Trend {
        let algebra = self.algebra;
        if !algebra.atom_summary(atom).mentions(self.var) {
            return Trend::default();
        }
        if let Some(known) = self.known.get(&atom) {
            return *known;
        }
        let kind = algebra.kind(atom);
        let operands = algebra.operands(&kind);
        let ways: Vec<Trend> = match *kind {
            AtomKind::Var(_) => return Trend::RISES,
            AtomKind::If(guard, then, otherwise) => {
                let tests = vec![self.as_guard_comes_to_hold(guard, then, otherwise); operands.len() - 2];
                [tests, vec![Trend::RISES; 2]].concat()
            }
            AtomKind::Call(id, ..) => algebra.function(id).trends.clone(),
            AtomKind::Quotient(..) => vec![Trend::RISES, Trend::FALLS],
            AtomKind::Remainder(..) => vec![Trend::UNKNOWN; 2],
            AtomKind::Range { .. } => vec![Trend::FALLS, Trend::RISES, Trend::RISES],
            AtomKind::Max(_) | AtomKind::Min(_) | AtomKind::Product(..) | AtomKind::Split { .. } => {
                vec![Trend::RISES; operands.len()]
            }
        };
        let parts =
            ways.into_iter().zip(operands).map(|(way, operand)| way.after(grow_stack(|| self.num(operand))));
        let trend = parts.fold(Trend::default(), Trend::or);
        self.known.insert(atom, trend);
        trend
    }

    fn as_guard_comes_to_hold(&self, guard: Guard, then: Num, otherwise: Num) -> Trend {
        let algebra = self.algebra;
        if algebra.is_at_most(&[guard], otherwise, algebra.clip(then)) {
            Trend::RISES
        } else if algebra.is_at_most(&[algebra.not(guard)], then, algebra.clip(otherwise)) {
            Trend::FALLS
        } else {
            Trend::UNKNOWN
        }
    }
}
