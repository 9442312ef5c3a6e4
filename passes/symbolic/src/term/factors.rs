//! A product of atoms. Sums are rebuilt all the time while their products stay, so those are shared.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHasher;
use smallvec::SmallVec;
use toll_ir::grow_stack;

use super::{Atom, Summary};

/// Sorted, with a power as repeats. The default has none, and so is 1.
#[derive(Clone, Default)]
pub struct Factors(Option<Rc<Product>>);

struct Product {
    atoms: SmallVec<[Atom; 1]>,
    summary: OnceCell<Summary>,
    hash: OnceCell<u64>,
}

impl Factors {
    fn sorted(atoms: SmallVec<[Atom; 1]>) -> Factors {
        Factors(Some(Rc::new(Product { atoms, summary: OnceCell::new(), hash: OnceCell::new() })))
    }

    /// The product without the factor at this position.
    pub fn without(&self, position: usize) -> Factors {
        self[..position].iter().chain(&self[position + 1..]).cloned().collect()
    }

    /// Its size is that of its atoms together. `None` if there are none.
    pub(super) fn summary(&self) -> Option<&Summary> {
        let product = self.0.as_ref()?;
        Some(product.summary.get_or_init(|| product.deeply(|| Summary::of_atoms(self))))
    }
}

impl Product {
    /// Terms can nest more deeply than one stack segment allows.
    fn deeply<R>(&self, walk: impl FnOnce() -> R) -> R {
        if self.is_nested() { grow_stack(walk) } else { walk() }
    }

    fn is_nested(&self) -> bool {
        self.atoms.iter().any(|atom| atom.as_var().is_none())
    }
}

impl From<Atom> for Factors {
    fn from(atom: Atom) -> Factors {
        Factors::sorted([atom].into())
    }
}

impl FromIterator<Atom> for Factors {
    fn from_iter<I: IntoIterator<Item = Atom>>(atoms: I) -> Factors {
        let mut atoms = SmallVec::from_iter(atoms);
        atoms.sort();
        if atoms.is_empty() { Factors::default() } else { Factors::sorted(atoms) }
    }
}

impl Deref for Factors {
    type Target = [Atom];

    fn deref(&self) -> &[Atom] {
        self.0.as_ref().map_or(&[], |product| &product.atoms)
    }
}

impl<'f> IntoIterator for &'f Factors {
    type Item = &'f Atom;
    type IntoIter = std::slice::Iter<'f, Atom>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Ord for Factors {
    fn cmp(&self, other: &Factors) -> Ordering {
        match (&self[..], &other[..]) {
            ([Atom::Variable(a)], [Atom::Variable(b)]) => a.cmp(b),
            (a, b) if std::ptr::eq(a, b) => Ordering::Equal,
            (a, b) => a.cmp(b),
        }
    }
}

impl PartialOrd for Factors {
    fn partial_cmp(&self, other: &Factors) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Factors {
    fn eq(&self, other: &Factors) -> bool {
        std::ptr::eq(&self[..], &other[..]) || self[..] == other[..]
    }
}

impl Eq for Factors {}

impl Hash for Factors {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let of_product = |product: &Product| {
            let mut hasher = FxHasher::default();
            product.deeply(|| product.atoms.hash(&mut hasher));
            hasher.finish()
        };
        state.write_u64(
            self.0.as_ref().map_or(0, |product| *product.hash.get_or_init(|| of_product(product))),
        );
    }
}

impl std::fmt::Debug for Factors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self[..].fmt(f)
    }
}

impl Drop for Product {
    fn drop(&mut self) {
        if self.is_nested() {
            grow_stack(|| self.atoms.clear());
        }
    }
}
