//! What is known of a term without looking inside it again.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::{Atom, Guard, Term, Var};

#[derive(Clone, Debug)]
pub struct Summary {
    /// The free variables, sorted.
    pub vars: SmallVec<[Var; 4]>,
    pub has_call: bool,
    /// Above the level of every index that it binds, and 0 if it binds none.
    pub levels: u32,
    /// Its node count as a tree, which may be far above its size in memory.
    pub size: u32,
}

impl Summary {
    fn of_constant() -> Summary {
        Summary { vars: SmallVec::new(), has_call: false, levels: 0, size: 1 }
    }

    pub fn has_binder(&self) -> bool {
        self.levels > 0
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.vars.contains(&var)
    }

    fn add(&mut self, part: &Summary) {
        if self.vars.is_empty() {
            self.vars.extend_from_slice(&part.vars);
        } else {
            for var in &part.vars {
                if let Err(position) = self.vars.binary_search(var) {
                    self.vars.insert(position, *var);
                }
            }
        }
        self.has_call |= part.has_call;
        self.levels = self.levels.max(part.levels);
        self.size = self.size.saturating_add(part.size);
    }

    /// Of a node with these parts.
    fn around<'s>(parts: impl Iterator<Item = &'s Summary>) -> Summary {
        let mut whole = Summary::of_constant();
        parts.for_each(|part| whole.add(part));
        whole
    }

    pub(super) fn of_atoms(atoms: &[Atom]) -> Summary {
        let mut whole = atoms[0].summary();
        atoms[1..].iter().for_each(|atom| whole.add(&atom.summary()));
        whole
    }

    fn of<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Summary {
        Summary::around(terms.into_iter().map(Term::summary))
    }
}

impl Term {
    pub fn summary(&self) -> &Summary {
        static OF_ZERO: LazyLock<Summary> = LazyLock::new(Summary::of_constant);
        let Some(node) = &self.0 else { return &OF_ZERO };
        let products = node.monomials.iter().filter_map(|monomial| monomial.factors.summary());
        node.summary.get_or_init(|| Summary::around(products))
    }

    pub fn mentions(&self, variable: usize) -> bool {
        self.summary().mentions(Var(variable))
    }
}

impl Atom {
    pub fn summary(&self) -> Summary {
        let mut summary = Summary::of(self.operands().iter().copied());
        let bound = match *self {
            Atom::Split { left, right, .. } => [left, right],
            Atom::Range { index, .. } => [index; 2],
            _ => {
                summary.vars.extend(self.as_var());
                summary.has_call |= matches!(self, Atom::Call(..));
                return summary;
            }
        };
        summary.vars.retain(|var| !bound.contains(var));
        summary.levels = bound[0].level().map_or(summary.levels, |level| level + 1);
        summary
    }
}

impl Guard {
    pub fn summary(&self) -> Summary {
        Summary::of(self.comparisons())
    }

    pub fn mentions_any(&self, vars: &[Var]) -> bool {
        match self {
            Guard::True | Guard::False => false,
            Guard::Natural(term) => term.summary().vars.iter().any(|var| vars.contains(var)),
            Guard::All(parts) | Guard::Any(parts) => parts.iter().any(|part| part.mentions_any(vars)),
        }
    }
}
