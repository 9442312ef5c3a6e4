//! Refutes systems of linear inequalities over the integers, by Fourier-Motzkin elimination.
//!
//! Every derived row is divided by the gcd of its coefficients and its constant rounded down, which
//! refutes `2x = 1` although it has a rational solution.

/// Elimination can square the number of rows; past this many it gives up.
const MAX_ROWS: usize = 400;
/// How many cells all the rounds together may read.
const MAX_WORK: usize = 1 << 20;

/// Whether some integers may satisfy every row. The row `[c, a1, a2, ...]` means
/// `c + a1*x1 + a2*x2 + ... >= 0`, and missing coefficients are 0.
///
/// `false` is certain. `true` is also the answer when the system is too large to decide.
pub fn is_feasible(constraints: &[Vec<i64>]) -> bool {
    let width = constraints.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let mut system = System { width, cells: Vec::with_capacity(width * constraints.len()) };
    let mut next = System { width, cells: Vec::with_capacity(width * constraints.len()) };
    let mut row = vec![0; width];
    for constraint in constraints {
        row[..constraint.len()].copy_from_slice(constraint);
        row[constraint.len()..].fill(0);
        if !system.insert(&mut row) {
            return false;
        }
    }
    let mut work = 0;
    while let Some(column) = system.cheapest_column() {
        work += system.cells.len();
        next.cells.clear();
        system.rows().filter(|kept| kept[column] == 0).for_each(|kept| next.cells.extend_from_slice(kept));
        for lower in system.rows().filter(|lower| lower[column] > 0) {
            for upper in system.rows().filter(|upper| upper[column] < 0) {
                // Leaving out a row that overflows only weakens the system.
                if cancel(lower, upper, column, &mut row).is_some() && !next.insert(&mut row) {
                    return false;
                }
            }
            work += next.cells.len();
            if next.cells.len() > width * MAX_ROWS.max(constraints.len()) || work > MAX_WORK {
                return true;
            }
        }
        std::mem::swap(&mut system, &mut next);
    }
    true
}

/// Rows end to end. Each has a variable, and no two have the same coefficients.
struct System {
    width: usize,
    cells: Vec<i64>,
}

impl System {
    fn rows(&self) -> impl Iterator<Item = &[i64]> {
        self.cells.chunks_exact(self.width)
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
        match self.cells.chunks_exact_mut(self.width).find(|known| known[1..] == row[1..]) {
            Some(known) => known[0] = known[0].min(row[0]),
            None => self.cells.extend_from_slice(row),
        }
        true
    }

    /// The variable whose elimination adds the fewest rows. One with unit coefficients on a side comes
    /// first, because eliminating it loses nothing over the integers.
    fn cheapest_column(&self) -> Option<usize> {
        let price = |column: usize| {
            let (mut lower, mut upper, mut steep_lower, mut steep_upper) = (0i64, 0i64, false, false);
            for cell in self.rows().map(|row| row[column]) {
                lower += i64::from(cell > 0);
                upper += i64::from(cell < 0);
                steep_lower |= cell > 1;
                steep_upper |= cell < -1;
            }
            (lower + upper > 0).then_some((steep_lower && steep_upper, lower * upper - lower - upper, column))
        };
        (1..self.width).filter_map(price).min().map(|(_, _, column)| column)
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
    use super::is_feasible;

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
