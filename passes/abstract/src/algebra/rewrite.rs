//! Traversals that visit each shared node once.

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::grow_stack;

use super::{Algebra, Atom, AtomKind, Guard, Num, Summary, Var};

impl Algebra {
    /// Visits atoms from the outside in. The visitor answers with the operands to go on into.
    pub fn each_atom(&self, num: Num, visit: &mut dyn FnMut(Atom, &AtomKind) -> Vec<Num>) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![num];
        while let Some(num) = pending.pop() {
            for atom in self.atoms(num).into_iter().filter(|atom| seen.insert(*atom)) {
                pending.extend(visit(atom, &self.kind(atom)));
            }
        }
    }

    /// Replaces all the variables at once.
    pub fn substitute(&self, num: Num, bindings: &[(Var, Num)]) -> Num {
        let is_affected = |summary: &Summary| bindings.iter().any(|(var, _)| summary.mentions(*var));
        self.rewrite(num, &is_affected, &|kind| match kind {
            AtomKind::Var(var) => bindings.iter().find(|(bound, _)| bound == var).map(|(_, value)| *value),
            _ => None,
        })
    }

    pub fn substitute_guard(&self, guard: Guard, bindings: &[(Var, Num)]) -> Guard {
        self.map_comparisons(guard, &mut |num| self.non_negative(self.substitute(num, bindings)))
    }

    /// Builds every call again, or what `replace` gives for it, innermost first.
    pub fn rewrite_calls(&self, num: Num, replace: &dyn Fn(&AtomKind) -> Option<Num>) -> Num {
        self.rewrite(num, &|summary| summary.has_call, replace)
    }

    pub(super) fn build(&self, kind: &AtomKind) -> Num {
        match *kind {
            AtomKind::Var(var) => self.var(var),
            AtomKind::Max(ref operands) => self.max(operands.iter().copied()),
            AtomKind::Min(ref operands) => self.min(operands.iter().copied()),
            AtomKind::If(guard, then, otherwise) => self.choose(guard, then, otherwise),
            AtomKind::Product(a, b) => self.product(a, b),
            AtomKind::Quotient(a, b) => self.quotient(a, b),
            AtomKind::Remainder(a, b) => self.remainder(a, b),
            AtomKind::Call(id, ref arguments, place) => self.call(id, arguments, place.0),
            AtomKind::Split { left, right, total, body } => self.split(left, right, total, body),
            AtomKind::Range { index, low, high, body } => self.range(index, low, high, body),
        }
    }

    pub(super) fn map_operands(&self, kind: &AtomKind, map: &mut dyn FnMut(Num) -> Num) -> AtomKind {
        let mut mapped = kind.clone();
        let operands: Vec<&mut Num> = match &mut mapped {
            AtomKind::Var(_) => vec![],
            AtomKind::Max(operands) | AtomKind::Min(operands) | AtomKind::Call(_, operands, _) => {
                operands.iter_mut().collect()
            }
            AtomKind::If(guard, then, otherwise) => {
                *guard = self.map_comparisons(*guard, &mut |num| self.non_negative(map(num)));
                vec![then, otherwise]
            }
            AtomKind::Product(a, b) | AtomKind::Quotient(a, b) | AtomKind::Remainder(a, b) => vec![a, b],
            AtomKind::Split { total, body, .. } => vec![total, body],
            AtomKind::Range { low, high, body, .. } => vec![low, high, body],
        };
        operands.into_iter().for_each(|operand| *operand = map(*operand));
        mapped
    }

    pub(super) fn map_atoms(&self, num: Num, map: &mut dyn FnMut(Atom) -> Num) -> Num {
        let Some(linear) = self.linear(num) else { return num };
        self.combine(linear.constant, linear.terms.into_iter().map(|(atom, factor)| (map(atom), factor)))
    }

    pub(super) fn rewrite(
        &self,
        num: Num,
        is_affected: &dyn Fn(&Summary) -> bool,
        replace: &dyn Fn(&AtomKind) -> Option<Num>,
    ) -> Num {
        Rewrite { algebra: self, is_affected, replace, done: FxHashMap::default() }.num(num)
    }
}

struct Rewrite<'r> {
    algebra: &'r Algebra,
    is_affected: &'r dyn Fn(&Summary) -> bool,
    replace: &'r dyn Fn(&AtomKind) -> Option<Num>,
    done: FxHashMap<Atom, Num>,
}

impl Rewrite<'_> {
    fn num(&mut self, num: Num) -> Num {
        let algebra = self.algebra;
        if (self.is_affected)(&algebra.summary(num)) {
            algebra.map_atoms(num, &mut |atom| self.atom(atom))
        } else {
            num
        }
    }

    fn atom(&mut self, atom: Atom) -> Num {
        let algebra = self.algebra;
        if !(self.is_affected)(&algebra.atom_summary(atom)) {
            return algebra.of_atom(atom);
        }
        if let Some(done) = self.done.get(&atom) {
            return *done;
        }
        let kind = grow_stack(|| algebra.map_operands(&algebra.kind(atom), &mut |operand| self.num(operand)));
        let result = (self.replace)(&kind).unwrap_or_else(|| algebra.build(&kind));
        self.done.insert(atom, result);
        result
    }
}
