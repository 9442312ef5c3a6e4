//! A term is infinity, or a polynomial with rational coefficients over atoms.
//!
//! In `2*n*max(m - 1, 3) - T(n) + 1` the atoms are `n`, `max(m - 1, 3)` and `T(n)`. Every atom is a natural
//! number, though a term may be negative. So a term with no negative coefficient is *plainly natural*, and
//! most proofs come down to that.
//!
//! Terms are kept in one normal form and share their parts, so a clone is cheap. Written out as a tree, a term
//! can be exponentially larger than it is in memory. Each part therefore remembers its [`Summary`] and its
//! hash, and a walk that may meet a large term must visit each shared part once.

mod arithmetic;
mod atom;
mod coefficient;
mod extremes;
mod factors;
mod guard;
mod rounding;
mod sum;
mod summary;
mod traverse;
mod variable;

pub use atom::{Atom, Instance, Origin};
pub use coefficient::Coefficient;
pub use extremes::drop_dominated;
pub use factors::Factors;
pub use guard::Guard;
pub use summary::Summary;
pub use variable::Var;

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use dashu::integer::UBig;
use smallvec::{SmallVec, smallvec};
use toll_ir::{Number, grow_stack};

pub type Rational = dashu::rational::RBig;

/// Most terms are short enough to need no memory beside their node.
type Monomials = SmallVec<[Monomial; 3]>;

/// The default is 0. Terms are ordered by their form, which says nothing of their values.
#[derive(Clone, Default)]
pub struct Term(Option<Rc<Node>>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial {
    pub factors: Factors,
    pub coefficient: Coefficient,
}

#[derive(Default)]
struct Node {
    /// Sorted by their factors, so a constant comes first. No coefficient is 0. Infinity has none.
    monomials: Monomials,
    summary: OnceCell<Summary>,
    /// Nodes that were found equal share a nonzero class, which spares comparing them again.
    class: Cell<u64>,
}

impl Monomial {
    pub fn is_negative(&self) -> bool {
        self.coefficient.is_negative()
    }

    /// Its factor, if it has just one.
    pub fn atom(&self) -> Option<&Atom> {
        if let [only] = &self.factors[..] { Some(only) } else { None }
    }

    /// The product of its factors, without the coefficient.
    pub fn unit(&self) -> Term {
        self.factors.clone().into()
    }
}

impl Term {
    pub const ZERO: Term = Term(None);

    pub fn one() -> Term {
        Term::constant(1)
    }

    pub fn infinite() -> Term {
        Term(Some(Rc::default()))
    }

    pub fn constant(value: impl Into<Rational>) -> Term {
        Term::monomial(Factors::default(), value.into())
    }

    pub fn number(number: &Number) -> Term {
        number.to_big().map_or_else(Term::infinite, Term::constant)
    }

    pub fn variable(index: usize) -> Term {
        Atom::Variable(index).into()
    }

    pub fn monomial(factors: Factors, coefficient: Rational) -> Term {
        Monomial { factors, coefficient: coefficient.into() }.into()
    }

    pub fn from_monomials(monomials: impl IntoIterator<Item = Monomial>) -> Term {
        Term::normalised(monomials.into_iter().collect())
    }

    fn normalised(mut monomials: Monomials) -> Term {
        monomials.sort_by(|a, b| a.factors.cmp(&b.factors));
        monomials.dedup_by(|later, kept| {
            let alike = later.factors == kept.factors;
            if alike {
                kept.coefficient = kept.coefficient.plus(&later.coefficient);
            }
            alike
        });
        monomials.retain(|monomial| !monomial.coefficient.is_zero());
        Term::sorted(monomials)
    }

    /// Of monomials that are in normal form already.
    fn sorted(monomials: Monomials) -> Term {
        Term((!monomials.is_empty()).then(|| Rc::new(Node { monomials, ..Node::default() })))
    }

    /// Infinity has none, like 0.
    pub fn monomials(&self) -> &[Monomial] {
        self.0.as_ref().map_or(&[], |node| &node.monomials)
    }

    /// The monomials but for the constant.
    pub fn varying(&self) -> &[Monomial] {
        match self.monomials() {
            [first, rest @ ..] if first.factors.is_empty() => rest,
            all => all,
        }
    }

    pub fn filter(&self, keep: impl Fn(&Monomial) -> bool) -> Term {
        Term::sorted(self.monomials().iter().filter(|monomial| keep(monomial)).cloned().collect())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_none()
    }

    pub fn is_infinite(&self) -> bool {
        !self.is_zero() && self.monomials().is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.varying().is_empty() && !self.is_infinite()
    }

    pub fn coefficient(&self, factors: &[Atom]) -> Rational {
        let found = self.monomials().iter().find(|monomial| monomial.factors[..] == *factors);
        found.map_or(Rational::ZERO, |monomial| monomial.coefficient.value())
    }

    /// The coefficient of the variable by itself.
    pub fn slope(&self, variable: usize) -> Rational {
        self.coefficient(&[Atom::Variable(variable)])
    }

    pub fn offset(&self) -> Rational {
        self.coefficient(&[])
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.is_constant().then(|| self.offset())
    }

    pub fn as_integer(&self) -> Option<i128> {
        self.as_constant().filter(Rational::is_int)?.numerator().try_into().ok()
    }

    pub fn as_natural(&self) -> Option<u64> {
        self.as_integer()?.try_into().ok()
    }

    /// A negative constant is 0, and anything but a constant is infinite.
    pub fn as_number(&self) -> Number {
        self.as_constant().map_or(Number::Infinite, |value| natural(&value).into())
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        self.as_shifted_atom().filter(|_| self.monomials().len() == 1)
    }

    /// The `a` of `a + c`, for a constant `c`.
    pub fn as_shifted_atom(&self) -> Option<&Atom> {
        match self.varying() {
            [only] if only.coefficient.is_one() => only.atom(),
            _ => None,
        }
    }

    /// The `x` and `c` of `x + c`.
    pub fn as_shifted_variable(&self) -> Option<(usize, Rational)> {
        let Atom::Variable(x) = self.as_shifted_atom()? else { return None };
        Some((*x, self.offset()))
    }

    pub fn is_plainly_natural(&self) -> bool {
        !self.monomials().iter().any(Monomial::is_negative)
    }

    /// A constant that the term is never below, if its form shows one.
    pub fn plain_floor(&self) -> Option<i128> {
        let rises = !self.varying().iter().any(Monomial::is_negative);
        rises.then(|| self.offset().floor().try_into().ok())?
    }

    pub fn is_integral(&self) -> bool {
        self.monomials().iter().all(|monomial| monomial.coefficient.is_int())
    }

    /// A constant plus multiples of variables.
    pub fn is_affine(&self) -> bool {
        self.varying().iter().all(|monomial| matches!(monomial.atom(), Some(Atom::Variable(_))))
    }
}

impl Node {
    /// Whether its atoms have terms inside them, so that a walk over it may go deep.
    fn is_nested(&self) -> bool {
        self.monomials.iter().flat_map(|monomial| &monomial.factors).any(|atom| atom.as_var().is_none())
    }

    fn note_equal(&self, other: &Node) {
        thread_local!(static CLASSES: Cell<u64> = const { Cell::new(0) });
        let known = [self.class.get(), other.class.get()].into_iter().filter(|class| *class != 0).min();
        let class = known.unwrap_or_else(|| CLASSES.replace(CLASSES.get() + 1) + 1);
        self.class.set(class);
        other.class.set(class);
    }
}

/// Rounded down, and 0 if it is negative.
fn natural(value: &Rational) -> UBig {
    value.floor().try_into().unwrap_or_default()
}

impl From<Atom> for Term {
    fn from(atom: Atom) -> Term {
        Factors::from(atom).into()
    }
}

impl From<Factors> for Term {
    fn from(factors: Factors) -> Term {
        Monomial { factors, coefficient: Coefficient::ONE }.into()
    }
}

impl From<Monomial> for Term {
    fn from(monomial: Monomial) -> Term {
        if monomial.coefficient.is_zero() { Term::ZERO } else { Term::sorted(smallvec![monomial]) }
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        let by_form =
            || (self.is_infinite(), self.monomials()).cmp(&(other.is_infinite(), other.monomials()));
        match (&self.0, &other.0) {
            (Some(a), Some(b)) if Rc::ptr_eq(a, b) || (a.class == b.class && a.class.get() != 0) => {
                Ordering::Equal
            }
            (Some(a), Some(b)) if a.is_nested() => {
                let order = grow_stack(by_form);
                if order.is_eq() {
                    a.note_equal(b);
                }
                order
            }
            _ => by_form(),
        }
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.monomials().len() == other.monomials().len() && self.cmp(other).is_eq()
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.monomials().hash(state);
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.is_infinite() { f.write_str("inf") } else { self.monomials().fmt(f) }
    }
}
