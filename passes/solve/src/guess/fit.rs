//! Finds the rational combination of some terms that takes given values.
//!
//! The linear system is solved modulo a prime, where no number grows, and the fractions are then recovered.

use dashu::integer::{IBig, UBig};
use toll_ir::Number;
use toll_symbolic::{Monomial, Rational, Term};

use super::basis::Basis;

const PRIME: u64 = (1 << 61) - 1;
const MAX_NUMERATOR: i64 = 1 << 44;
const MAX_DENOMINATOR: i64 = 1 << 14;

/// A system in echelon form, which takes one point at a time.
pub struct Fit<'b> {
    basis: &'b Basis,
    /// For each term, the row whose first nonzero entry is a 1 in its column. The value comes last.
    rows: Vec<Option<Vec<u64>>>,
}

impl<'b> Fit<'b> {
    pub fn new(basis: &'b Basis) -> Fit<'b> {
        Fit { basis, rows: vec![None; basis.terms.len()] }
    }

    /// Whether the earlier points predicted this one; `None` if no combination fits them all.
    pub fn add(&mut self, point: &[u64], value: &Number) -> Option<bool> {
        let atoms: Vec<u64> =
            self.basis.atoms.iter().map(|atom| Some(atom.at(point)? % PRIME)).collect::<Option<_>>()?;
        let term = |factors: &Vec<usize>| factors.iter().fold(1, |product, k| times(product, atoms[*k]));
        let mut row: Vec<u64> = self.basis.terms.iter().map(term).collect();
        row.push(value.to_big()? % PRIME);
        for column in 0..self.basis.terms.len() {
            let entry = row[column];
            match &self.rows[column] {
                _ if entry == 0 => {}
                Some(pivot) => {
                    (column..row.len()).for_each(|k| row[k] = minus(row[k], times(entry, pivot[k])))
                }
                None => {
                    let inverse = inverse(entry);
                    self.rows[column] = Some(row.into_iter().map(|entry| times(entry, inverse)).collect());
                    return Some(false);
                }
            }
        }
        (row[self.basis.terms.len()] == 0).then_some(true)
    }

    /// A term that the points do not determine gets the coefficient 0.
    pub fn formula(&self) -> Option<Term> {
        let width = self.basis.terms.len();
        let mut solution = vec![0; width];
        for (column, row) in self.rows.iter().enumerate().rev() {
            if let Some(row) = row {
                solution[column] =
                    (column + 1..width).fold(row[width], |rest, k| minus(rest, times(row[k], solution[k])));
            }
        }
        let term = |(factors, residue): (&Vec<usize>, u64)| {
            Some(Monomial {
                factors: factors.iter().map(|k| self.basis.atoms[*k].clone()).collect(),
                coefficient: fraction(residue)?.into(),
            })
        };
        Some(Term::from_monomials(
            self.basis.terms.iter().zip(solution).map(term).collect::<Option<Vec<_>>>()?,
        ))
    }
}

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    let folded = (product >> 61) as u64 + (product as u64 & PRIME);
    if folded >= PRIME { folded - PRIME } else { folded }
}

fn minus(a: u64, b: u64) -> u64 {
    if a >= b { a - b } else { a + PRIME - b }
}

/// Runs Euclid's algorithm to the first remainder within `limit`: it is that multiple of `residue`.
fn euclid(residue: u64, limit: i64) -> (i64, i64) {
    let (mut previous, mut current) = ((PRIME as i64, 0), (residue as i64, 1));
    while current.0 > limit {
        let quotient = previous.0 / current.0;
        (previous, current) =
            (current, (previous.0 - quotient * current.0, previous.1 - quotient * current.1));
    }
    current
}

fn inverse(residue: u64) -> u64 {
    euclid(residue, 1).1.rem_euclid(PRIME as i64) as u64
}

fn fraction(residue: u64) -> Option<Rational> {
    let (numerator, denominator) = euclid(residue, MAX_NUMERATOR);
    let numerator = IBig::from(numerator * denominator.signum());
    (denominator.abs() <= MAX_DENOMINATOR)
        .then(|| Rational::from_parts(numerator, UBig::from(denominator.unsigned_abs())))
}
