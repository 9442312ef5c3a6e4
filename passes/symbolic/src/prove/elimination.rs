//! Refutes systems of linear inequalities over the integers, by Fourier-Motzkin elimination.
//!
//! To eliminate `x`, each row that bounds it from below is added to each that bounds it from above, scaled so that
//! `x` cancels. Where two rows say that `x` equals something, that is put for it instead, which adds no row.
//!
//! Every derived row is divided by the gcd of its coefficients and its constant rounded down, which
//! refutes `2x = 1` although it has a rational solution.

use smallvec::SmallVec;

/// Elimination can square the number of rows; past this many it gives up.
const MAX_ROWS: usize = 400;
/// How many cells all the rounds together may read.
const MAX_WORK: usize = 1 << 20;

/// Whether some integers may satisfy every row, and how many cells it read. The row `[c, a1, a2, ...]` means
/// `c + a1*x1 + a2*x2 + ... >= 0`, and missing coefficients are 0.
///
/// `false` is certain. `true` is also the answer when the system is too large to decide.
pub fn is_feasible(constraints: &[Vec<i64>]) -> (bool, usize) {
    let width = constraints.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let rows = constraints.len();
    let empty = || System { width, cells: Vec::with_capacity(width * rows), keys: Vec::with_capacity(rows) };
    let (mut system, mut next, mut row, mut work) = (empty(), empty(), vec![0; width], 0);
    for constraint in constraints {
        row[..constraint.len()].copy_from_slice(constraint);
        row[constraint.len()..].fill(0);
        if !system.insert(&mut row) {
            return (false, work);
        }
    }
    let mut sides = vec![Sides::default(); width];
    while let Some(Pivot { column, equation }) = system.pivot(&mut sides) {
        work += system.cells.len();
        next.cells.clear();
        next.keys.clear();
        for (kept, key) in system.rows().zip(&system.keys).filter(|(kept, _)| kept[column] == 0) {
            next.cells.extend_from_slice(kept);
            next.keys.push(*key);
        }
        let uppers: SmallVec<[_; 8]> =
            system.rows().enumerate().filter(|(_, upper)| upper[column] < 0).collect();
        for (i, lower) in system.rows().enumerate().filter(|(_, lower)| lower[column] > 0) {
            for (_, upper) in uppers
                .iter()
                .filter(|(j, _)| equation.is_none_or(|pair| pair.contains(&i) || pair.contains(j)))
            {
                work += width + next.keys.len() / 4;
                // Leaving out a row that overflows only weakens the system.
                if cancel(lower, upper, column, &mut row).is_some() && !next.insert(&mut row) {
                    return (false, work);
                }
            }
            if next.keys.len() > MAX_ROWS.max(rows) || work > MAX_WORK {
                return (true, work);
            }
        }
        drop(uppers);
        std::mem::swap(&mut system, &mut next);
    }
    (true, work)
}

/// Rows end to end. Each has a variable, and no two have the same coefficients.
struct System {
    width: usize,
    cells: Vec<i64>,
    /// A hash of each row's coefficients. It is linear, so that opposite rows have opposite keys.
    keys: Vec<i64>,
}

/// The variable to eliminate next.
struct Pivot {
    column: usize,
    /// Two rows that give its value.
    equation: Option<[usize; 2]>,
}

/// How many rows bound a variable from below and from above. A side is steep if it has a coefficient other than 1 or -1.
#[derive(Clone, Copy, Default)]
struct Sides {
    lower: i32,
    upper: i32,
    is_steep_below: bool,
    is_steep_above: bool,
}

impl System {
    fn rows(&self) -> impl Iterator<Item = &[i64]> {
        self.cells.chunks_exact(self.width)
    }

    fn row(&self, index: usize) -> &[i64] {
        &self.cells[index * self.width..][..self.width]
    }

    /// Tightens `row` and adds it. Returns `false` if it is a contradiction by itself.
    fn insert(&mut self, row: &mut [i64]) -> bool {
        let divisor = row[1..].iter().fold(0, |divisor, cell| gcd(divisor, cell.unsigned_abs()));
        if divisor == 0 {
            return row[0] >= 0;
        }
        if let Ok(divisor @ 2..) = i64::try_from(divisor) {
            row.iter_mut().for_each(|cell| *cell = cell.div_euclid(divisor));
        }
        let key = row[1..].iter().fold(0i64, |key, cell| key.wrapping_mul(1_000_003).wrapping_add(*cell));
        match (0..self.keys.len()).find(|known| self.keys[*known] == key && self.row(*known)[1..] == row[1..])
        {
            Some(known) => self.cells[known * self.width] = self.cells[known * self.width].min(row[0]),
            None => {
                self.cells.extend_from_slice(row);
                self.keys.push(key);
            }
        }
        true
    }

    fn count_sides(&self, sides: &mut [Sides]) {
        sides.fill(Sides::default());
        for row in self.rows() {
            for (cell, sides) in row.iter().zip(&mut *sides).skip(1) {
                sides.lower += i32::from(*cell > 0);
                sides.upper += i32::from(*cell < 0);
                sides.is_steep_below |= *cell > 1;
                sides.is_steep_above |= *cell < -1;
            }
        }
    }

    /// A variable that is bounded on one side only can satisfy all its rows, so they go. Whether any did.
    fn drop_free_rows(&mut self, sides: &[Sides]) -> bool {
        let (width, mut kept) = (self.width, 0);
        let free: SmallVec<[usize; 16]> =
            (1..width).filter(|x| (sides[*x].lower == 0) != (sides[*x].upper == 0)).collect();
        if free.is_empty() {
            return false;
        }
        for index in 0..self.keys.len() {
            if free.iter().all(|x| self.row(index)[*x] == 0) {
                self.cells.copy_within(index * width..(index + 1) * width, kept * width);
                self.keys[kept] = self.keys[index];
                kept += 1;
            }
        }
        self.cells.truncate(kept * width);
        self.keys.truncate(kept);
        true
    }

    /// The variable of an equation, or else the one whose elimination adds the fewest rows. One with unit coefficients
    /// on a side comes first, because eliminating it loses nothing over the integers.
    fn pivot(&mut self, sides: &mut [Sides]) -> Option<Pivot> {
        self.count_sides(sides);
        let has_changed = self.drop_free_rows(sides);
        for (i, key) in self.keys.iter().enumerate() {
            let is_opposite = |j: &usize| {
                self.keys[*j] == key.wrapping_neg()
                    && self.row(i).iter().zip(self.row(*j)).all(|(a, b)| a.checked_add(*b) == Some(0))
            };
            if let Some(j) = (0..i).find(is_opposite)
                && let Some(column) = (1..self.width).find(|column| self.row(i)[*column].unsigned_abs() == 1)
            {
                return Some(Pivot { column, equation: Some([i, j]) });
            }
        }
        if has_changed {
            self.count_sides(sides);
        }
        let used = sides.iter().enumerate().filter(|(_, sides)| sides.lower + sides.upper > 0);
        let price = |(_, sides): &(usize, &Sides)| {
            let (lower, upper) = (i64::from(sides.lower), i64::from(sides.upper));
            (sides.is_steep_below && sides.is_steep_above, lower * upper - lower - upper)
        };
        used.min_by_key(price).map(|(column, _)| Pivot { column, equation: None })
    }
}

/// Writes the positive combination of two rows in which `column` is 0.
fn cancel(lower: &[i64], upper: &[i64], column: usize, sum: &mut [i64]) -> Option<()> {
    let (lower_factor, upper_factor) = (upper[column].checked_neg()?, lower[column]);
    for ((cell, low), up) in sum.iter_mut().zip(lower).zip(upper) {
        *cell = low.checked_mul(lower_factor)?.checked_add(up.checked_mul(upper_factor)?)?;
    }
    Some(())
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 && a != 1 {
        (a, b) = (b, a % b);
    }
    a
}

#[cfg(test)]
mod tests {
    fn is_feasible(rows: &[Vec<i64>]) -> bool {
        super::is_feasible(rows).0
    }

    #[test]
    fn refutes_a_cycle_of_strict_inequalities() {
        assert!(!is_feasible(&[vec![-1, 1, -1], vec![-1, 0, 1, -1], vec![-1, -1, 0, 1]]));
        assert!(is_feasible(&[vec![0, 1, -1], vec![0, 0, 1, -1], vec![0, -1, 0, 1]]));
    }

    #[test]
    fn refutes_what_has_only_rational_solutions() {
        assert!(!is_feasible(&[vec![-1, 2], vec![1, -2]]));
    }

    #[test]
    fn takes_empty_and_extreme_rows() {
        assert!(is_feasible(&[]));
        assert!(is_feasible(&[vec![]]));
        assert!(!is_feasible(&[vec![-1]]));
        assert!(is_feasible(&[vec![i64::MAX, i64::MIN, 3], vec![i64::MAX, i64::MAX, -7]]));
    }

    #[test]
    fn never_refutes_a_system_that_has_a_solution() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut refuted = 0;
        for _ in 0..2000 {
            let rows: Vec<Vec<i64>> =
                (0..random.usize(2..8)).map(|_| (0..4).map(|_| random.i64(-3..=3)).collect()).collect();
            if !is_feasible(&rows) {
                refuted += 1;
                let mut points = (0..729).map(|p| [1, p % 9 - 4, p / 9 % 9 - 4, p / 81 - 4]);
                let holds = |row: &[i64], x: &[i64]| row.iter().zip(x).map(|(a, x)| a * x).sum::<i64>() >= 0;
                assert!(!points.any(|point| rows.iter().all(|row| holds(row, &point))), "{rows:?}");
            }
        }
        assert!(refuted > 100);
    }
}
