//! The symbolic numbers at the leaves of abstract values.
//!
//! A [`Num`] is infinity or a linear combination of [`Atom`]s, and may be negative. Atoms are natural: each
//! reads a negative operand as 0. All three kinds of node are hash-consed, so equal means identical.

mod arithmetic;
mod binder;
mod blind;
mod function;
mod guard;
mod prove;
mod rewrite;
mod sample;
mod tidy;
mod trend;

pub use binder::Assumption;
pub use function::{Cause, Function, FunctionId, Role, Suspect};
pub use sample::Sampler;

use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::recurrence::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Num(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Guard(u32);

/// An inexact variable is an upper bound, and everything is monotone in it. An exact one is the very
/// value, is never infinite, and may be used in any way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Var {
    Parameter {
        index: u32,
        exact: bool,
    },
    /// Of an assumption that is still open.
    Bound {
        id: u32,
        exact: bool,
    },
    /// Of a range inside an atom. It is numbered by its nesting, so that equal ranges are one atom.
    Index {
        level: u32,
        is_second: bool,
        exact: bool,
    },
}

/// The terms are sorted, and no coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub constant: i128,
    pub terms: Vec<(Atom, i128)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AtomKind {
    Var(Var),
    Max(Vec<Num>),
    Min(Vec<Num>),
    If(Guard, Num, Num),
    Product(Num, Num),
    Quotient(Num, Num),
    Remainder(Num, Num),
    Call(FunctionId, Vec<Num>, Place),
    /// The largest body over `left + right = total`. The body is monotone in both.
    Split {
        left: Var,
        right: Var,
        total: Num,
        body: Num,
    },
    /// The largest body over `low <= index <= high`.
    Range {
        index: Var,
        low: Num,
        high: Num,
        body: Num,
    },
}

/// `All` of nothing is true, and `Any` of nothing is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum GuardKind {
    NonNegative(Num),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

/// What is known of a node without looking inside it.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The free variables, sorted.
    pub vars: Vec<Var>,
    pub has_call: bool,
    /// Above the level of every index that it binds, and 0 if it binds none.
    pub levels: u32,
    /// Its node count as a tree, which may be far above its size as a graph.
    pub size: u32,
}

pub struct Algebra {
    nums: Table<Option<Linear>>,
    atoms: Table<AtomKind>,
    guards: Table<GuardKind>,
    functions: RefCell<Vec<Function>>,
    bound_vars: Cell<u32>,
    /// The shares of a tuple's total. Each field is at most the total, and the total at most their sum.
    field_shares: RefCell<FxHashSet<Num>>,
    pub prover: prove::Prover,
    /// A coefficient has left `i128`, so a result may be `inf` where it should be a big integer.
    pub overflowed: Cell<bool>,
}

impl Num {
    pub const INFINITE: Num = Num(0);
    pub const ZERO: Num = Num(1);
    pub const ONE: Num = Num(2);
}

impl Guard {
    pub const TRUE: Guard = Guard(0);
    pub const FALSE: Guard = Guard(1);
}

impl Var {
    pub fn is_exact(self) -> bool {
        matches!(
            self,
            Var::Parameter { exact: true, .. }
                | Var::Bound { exact: true, .. }
                | Var::Index { exact: true, .. }
        )
    }

    pub fn parameter_index(self) -> Option<usize> {
        if let Var::Parameter { index, .. } = self { Some(index as usize) } else { None }
    }
}

impl Algebra {
    pub fn new() -> Algebra {
        let algebra = Algebra {
            nums: Table::new(),
            atoms: Table::new(),
            guards: Table::new(),
            functions: RefCell::default(),
            bound_vars: Cell::new(0),
            field_shares: RefCell::default(),
            prover: prove::Prover::default(),
            overflowed: Cell::new(false),
        };
        algebra.nums.intern(None, |_| Summary::default());
        algebra.constant(0);
        algebra.constant(1);
        algebra.intern_guard(GuardKind::All(vec![]));
        algebra.intern_guard(GuardKind::Any(vec![]));
        algebra
    }

    /// `None` for infinity.
    pub fn linear(&self, num: Num) -> Option<Linear> {
        self.nums.node(num.0).as_ref().clone()
    }

    pub fn kind(&self, atom: Atom) -> Rc<AtomKind> {
        self.atoms.node(atom.0)
    }

    pub fn guard_kind(&self, guard: Guard) -> Rc<GuardKind> {
        self.guards.node(guard.0)
    }

    pub fn summary(&self, num: Num) -> Rc<Summary> {
        self.nums.summary(num.0)
    }

    pub fn atom_summary(&self, atom: Atom) -> Rc<Summary> {
        self.atoms.summary(atom.0)
    }

    pub fn guard_summary(&self, guard: Guard) -> Rc<Summary> {
        self.guards.summary(guard.0)
    }

    pub fn atoms(&self, num: Num) -> Vec<Atom> {
        self.nums.node(num.0).iter().flat_map(|linear| &linear.terms).map(|(atom, _)| *atom).collect()
    }

    pub fn fresh_var(&self, exact: bool) -> Var {
        Var::Bound { id: self.bound_vars.replace(self.bound_vars.get() + 1), exact }
    }

    pub fn var(&self, var: Var) -> Num {
        self.intern_atom(AtomKind::Var(var))
    }

    pub fn of_atom(&self, atom: Atom) -> Num {
        self.intern_linear(Linear { constant: 0, terms: vec![(atom, 1)] })
    }

    /// The numbers directly inside an atom, those of its guard included.
    pub fn operands(&self, kind: &AtomKind) -> Vec<Num> {
        match kind {
            AtomKind::Var(_) => vec![],
            AtomKind::Max(operands) | AtomKind::Min(operands) | AtomKind::Call(_, operands, _) => {
                operands.clone()
            }
            AtomKind::If(guard, then, otherwise) => {
                [self.comparisons(*guard), vec![*then, *otherwise]].concat()
            }
            AtomKind::Product(a, b) | AtomKind::Quotient(a, b) | AtomKind::Remainder(a, b) => vec![*a, *b],
            AtomKind::Split { total, body, .. } => vec![*total, *body],
            AtomKind::Range { low, high, body, .. } => vec![*low, *high, *body],
        }
    }

    fn intern_linear(&self, linear: Linear) -> Num {
        Num(self.nums.intern(Some(linear), |linear| {
            Summary::of(
                linear.iter().flat_map(|linear| &linear.terms).map(|(atom, _)| self.atom_summary(*atom)),
            )
        }))
    }

    fn intern_atom(&self, kind: AtomKind) -> Num {
        self.of_atom(Atom(self.atoms.intern(kind, |kind| {
            let mut summary =
                Summary::of(self.operands(kind).into_iter().map(|operand| self.summary(operand)));
            let bound = match *kind {
                AtomKind::Split { left, right, .. } => vec![left, right],
                AtomKind::Range { index, .. } => vec![index],
                _ => vec![],
            };
            summary.vars.retain(|var| !bound.contains(var));
            if let Some(Var::Index { level, .. }) = bound.last() {
                summary.levels = level + 1;
            }
            summary.has_call |= matches!(kind, AtomKind::Call(..));
            if let AtomKind::Var(var) = kind {
                summary.vars.push(*var);
            }
            summary
        })))
    }

    fn intern_guard(&self, kind: GuardKind) -> Guard {
        Guard(self.guards.intern(kind, |kind| match kind {
            GuardKind::NonNegative(num) => Summary::of([self.summary(*num)]),
            GuardKind::All(parts) | GuardKind::Any(parts) => {
                Summary::of(parts.iter().map(|p| self.guard_summary(*p)))
            }
        }))
    }
}

impl Summary {
    fn of(parts: impl IntoIterator<Item = Rc<Summary>>) -> Summary {
        let mut whole = Summary { size: 1, ..Summary::default() };
        for part in parts {
            whole.vars.extend(&part.vars);
            whole.has_call |= part.has_call;
            whole.levels = whole.levels.max(part.levels);
            whole.size = whole.size.saturating_add(part.size);
        }
        whole.vars.sort();
        whole.vars.dedup();
        whole
    }

    pub fn has_binder(&self) -> bool {
        self.levels > 0
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.vars.contains(&var)
    }
}

struct Table<T> {
    nodes: RefCell<Vec<(Rc<T>, Rc<Summary>)>>,
    ids: RefCell<FxHashMap<Rc<T>, u32>>,
}

impl<T: Eq + Hash> Table<T> {
    fn new() -> Table<T> {
        Table { nodes: RefCell::default(), ids: RefCell::default() }
    }

    fn intern(&self, node: T, summarise: impl FnOnce(&T) -> Summary) -> u32 {
        if let Some(id) = self.ids.borrow().get(&node) {
            return *id;
        }
        let summary = Rc::new(summarise(&node));
        let node = Rc::new(node);
        let id = self.nodes.borrow().len() as u32;
        self.nodes.borrow_mut().push((node.clone(), summary));
        self.ids.borrow_mut().insert(node, id);
        id
    }

    fn node(&self, id: u32) -> Rc<T> {
        self.nodes.borrow()[id as usize].0.clone()
    }

    fn summary(&self, id: u32) -> Rc<Summary> {
        self.nodes.borrow()[id as usize].1.clone()
    }
}
