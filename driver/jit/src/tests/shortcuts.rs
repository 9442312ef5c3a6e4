//! Seeded random recurrences that the optimiser has a shortcut for, and near misses of them.

use fastrand::Rng;

use super::shapes::{Case, pick};

/// Fills each capital of `form` that `holes` names with one of its choices, afresh at each place.
pub fn fill(random: &mut Rng, form: &str, holes: &[(char, &[&str])]) -> String {
    let filled = form.chars().map(|letter| match holes.iter().find(|(hole, _)| *hole == letter) {
        Some((_, choices)) => {
            let choice = pick(random, choices);
            fill(random, choice, holes)
        }
        None => letter.to_string(),
    });
    filled.collect()
}

/// A window of two bounds, of which perhaps only the width matters.
pub fn window(random: &mut Rng) -> Case {
    let text = fill(
        random,
        "T(n, m) = if G then B else S",
        &[
            ('G', &["n <= m", "n <= m", "n < m + 2", "n - m <= 1", "n <= m or m = 5", "m + 1 >= n"]),
            ('B', &["1", "4", "m - n", "n - m", "m mod 2", "(n + m) mod 2"]),
            ('S', &["C + L", "C + max(L, R)", "L + R + C", "(if n > m + 4 then L else C + R)"]),
            ('C', &["3", "n - m", "(n - m) mod 3", "2 * n - 2 * m", "(n - 3) - m", "n - (m - 3)"]),
            (
                'L',
                &[
                    "T((n + m) / 2, m)",
                    "T(n - 1, m)",
                    "T(m + (n - m) / 2 - 1, m)",
                    "T(n - 2, m)",
                    "T(n / 2, m)",
                ],
            ),
            ('R', &["T(n, (n + m) / 2 + 1)", "T(n, m + 1)", "T(n - 1, m + 2)", "T(n - m - 1, 0)", "T(m, n)"]),
        ],
    );
    (text, pick(random, &["0..12 0..12", "20 0..21", "0..5 3,inf"]).to_owned())
}

/// A second parameter that may be only added to the result, only tested, or only passed on.
pub fn passenger(random: &mut Rng) -> Case {
    let form =
        pick(random, &["T(n, m) = if G then B else S", "T(n, m) = if G then B else if n = 5 then C else S"]);
    let text = fill(
        random,
        &format!("{form}\nU(n) = if n <= 1 then n else U(n / 2) + n mod 3\nV(n) = if n = 2 then inf else 1"),
        &[
            ('G', &["n = 0", "n = 0", "n <= 2", "n < 2 or m = 3", "n = 1"]),
            ('B', &["m", "m", "2 * m + 1", "3", "m - 1", "(if m = 0 then 1 else 7)", "m + m / 2", "U(m)"]),
            (
                'S',
                &[
                    "C + R",
                    "C + R",
                    "max(R, C + R)",
                    "max(m + C, 1 + R)",
                    "2 + max(C, C + R)",
                    "R + R",
                    "T(n - 1, R)",
                    "max(i + j = n - 1: T(i, T(j, m + 1)))",
                ],
            ),
            ('C', &["1", "2", "n", "U(m)", "V(m)", "(if m <= 2 then 4 else 0)", "U(n)"]),
            ('R', &["T(n - 1, A)", "T(n - 1, m)", "T(n - 2, A)", "T(n / 2, A)"]),
            ('A', &["m", "m + 1", "m + 1", "m + n", "0", "m - 1", "m + V(n)", "max(m, 2)"]),
        ],
    );
    (text, pick(random, &["0..9 0..4", "0..9", "0..6 inf,1"]).to_owned())
}

/// A call with equal arguments, which the recursion may or may not keep equal.
pub fn twins(random: &mut Rng) -> Case {
    let text = fill(
        random,
        "T(n, m) = S(n, A, A, A) + S(n, m, m, A)
S(n, a, b, c) = if n = 0 then a + 10 * b + 100 * c else C + max(S(n - 1, R), S(n / 2, R))",
        &[
            ('A', &["m", "m", "m", "n", "2"]),
            ('C', &["1", "a mod 3", "(b - c)"]),
            (
                'R',
                &["a, b, c", "b, c, c", "a - 1, b - 1, c", "c, a, b", "a / 2, b / 2, c / 2", "a, b - 1, c"],
            ),
        ],
    );
    (text, "0..6 0,5,inf".to_owned())
}

/// Indices that count up to a limit, or that meet.
pub fn counter(random: &mut Rng) -> Case {
    let form = pick(
        random,
        &[
            "T(n, m) = if n >= 7 or m > L then B else max(T(n + S, m) + B, T(n, m + S), T(n + 1, m + 1))",
            "T(n, m) = if n >= m or m > 20 then B else min(T(n + S, m) + B, T(n, m - S) + 1)",
            "T(n, m) = if m <= n or m > 20 then B else min(n <= k <= m - 1: T(n, k) + T(k + S, m)) + B",
        ],
    );
    let text = fill(
        random,
        form,
        &[('L', &["5", "8"]), ('S', &["1", "1", "2", "3"]), ('B', &["n", "m mod 3", "n * m mod 5", "2"])],
    );
    (text, pick(random, &["0..9 0..9", "0,inf 9,inf", "1 12"]).to_owned())
}

/// A maximum over the arguments of a recursion that they steer, or that grows with them.
pub fn maximum(random: &mut Rng) -> Case {
    let form = pick(random, &[
        "T(n, m) = 2 + max(0 <= i <= n: max(1 <= j <= H: S(i, j, 0)))
S(t, hi, lo) = if hi >= lo + 2 then (if Q then C + S(t, hi, (hi + lo) / 2) else C + S(t, (hi + lo) / 2, lo)) else B",
        "T(n, m) = max(L <= i <= H: S(i, m + 1, 0))
S(t, hi, lo) = if hi >= lo + 2 then (if Q then C + S(t, hi, lo + 2) else max(C, S(t, hi - 1, lo))) else B",
        "T(n, m) = max(L <= i <= m: max(0 <= j <= H: 1 + S(n, i, j)))
S(t, hi, lo) = if G then B else max(i + j = t - 1: if hi / 2 >= lo then C + S(i, hi / 2, lo - 1) else C + S(j, hi / 2, lo - hi / 2 - 1))",
        "T(n, m) = max(R: W)\nS(t, hi) = if t <= 1 then K else K + S(t - 1, hi)",
    ]);
    let text = fill(
        random,
        form,
        &[
            ('H', &["n + 1", "n", "m", "m + 2"]),
            ('L', &["0", "1", "3"]),
            (
                'Q',
                &[
                    "t >= lo * lo",
                    "t >= (hi + lo) / 2",
                    "hi > t",
                    "t <= lo + 2",
                    "t = 0",
                    "t = lo",
                    "t > hi or lo = 0",
                ],
            ),
            ('C', &["3", "5", "5", "8", "(hi - lo)", "(if t < 4 then 6 else 1)"]),
            ('B', &["1", "1", "7", "30", "(hi - lo)"]),
            ('G', &["t = 0 or lo = 0", "t = 0", "t <= 1 or hi = 3"]),
            ('R', &["i < n", "2 <= i <= n", "m <= i <= n", "i + j = n"]),
            ('K', &["1", "4", "9", "hi", "(5 - t)", "t mod 2"]),
            (
                'W',
                &[
                    "S(i, m)",
                    "S(n - i, m) + 1",
                    "S(i, m) - m",
                    "m - S(i, i)",
                    "(if i >= m then W else W)",
                    "max(W, S(m, i))",
                    "(if m = 2 then i else W)",
                    "min(i, 3) + (4 - i)",
                    "(let x = i / 2 in 9 - x)",
                ],
            ),
        ],
    );
    (text, pick(random, &["0..9", "0..6 0..5", "12,3 2,7", "2,inf 1,inf"]).to_owned())
}

/// Calls under tests that may exclude one another, or may do so only at finite sizes.
pub fn branches(random: &mut Rng) -> Case {
    let text = fill(
        random,
        "T(n, m) = S(n, m, 2) + S(n, m, m) + S(n, 1, m)\nS(n, m, p) = if n = 0 then m mod 4 + p mod 3 else J",
        &[
            ('J', &["max(C, Y, N)", "C + Y + N", "max(N, 1 + Y)", "max(Y, N, Y)", "min(Y, N)", "max(Y, R)"]),
            ('Y', &["(if Q then C + R else O)", "(if Q then max(Y, N) else O)", "(if m >= p then R else O)"]),
            (
                'N',
                &[
                    "(if U then C + R else O)",
                    "(if Q then O else R)",
                    "(let x = m + 1 in if p >= x then R else O)",
                ],
            ),
            ('Q', &["m >= p", "m >= p", "m + 1 >= p", "m = p", "m >= p and n > 2", "m >= p or n = 3"]),
            ('U', &["p > m", "p > m", "p >= m + 2", "p >= m", "m <> p", "p > log2(m)"]),
            ('O', &["0", "0", "5"]),
            ('C', &["1", "7", "n", "min(m, 9)"]),
            ('R', &["S(n - 1, m + 1, p)", "S(n - 1, m, 2 * p + 1)", "S(n - 2, p, m)", "S(n - 1, inf, p)"]),
        ],
    );
    (text, pick(random, &["0..7 0..3", "0..9", "0..6 1,inf"]).to_owned())
}

/// A maximum over splits whose term may read the indices only through logarithms, roots and tests.
pub fn stairs(random: &mut Rng) -> Case {
    let text = fill(
        random,
        "T(n, m) = if n = 0 then 1 else max(i + j = N: W)
U(a, b) = if a = 4 and b = 3 then inf else (a * 37 + b * 11 + a * b * 5) mod 101",
        &[
            ('N', &["n", "n - 1", "n + m", "2 * n + 1"]),
            (
                'W',
                &[
                    "U(I, J)",
                    "U(I, J)",
                    "U(I + 3 * I, J) + m",
                    "U(J, I + 5 * J)",
                    "(if Q then W else U(J, I))",
                    "(if Q then 0 else 99 + J - 3 * I)",
                    "(if Q then 99 + I - 3 * J else 0)",
                    "(let x = I in U(x, x + J))",
                    "U(I, J) + (if n < inf then T(min(I, n - 1), m) mod 7 else 0)",
                    "U(I, max(a + b = J: U(log2(a), sqrt(b))))",
                    "U(I + X, J)",
                ],
            ),
            ('I', &["log2(i + 1)", "log2(Ai + C)", "ceil(log2(Ai + C))", "sqrt(i + C)", "ceil(sqrt(i + C))"]),
            ('J', &["log2(j + 1)", "log2(Aj + C)", "ceil(log2(Aj + C))", "sqrt(j + C)", "ceil(sqrt(j + C))"]),
            ('A', &["", "", "2 * ", "7 * "]),
            ('C', &["0", "0", "1", "2", "9"]),
            ('Q', &["i = C", "j = C", "C < i", "j >= C and i <> C", "i <= C or j < C", "i < m", "i = j"]),
            ('X', &["i", "log2(i + j)", "log2(i + m)", "sqrt(i * i)", "log2(20 - j)", "log2(j - 3)"]),
        ],
    );
    (text, pick(random, &["0..24 2", "0..20", "63..66 0,1", "5,inf 3,inf"]).to_owned())
}
