//! Seeded random recurrences of the shapes that have a method of their own, and near misses of them.

use fastrand::Rng;

use super::shortcuts::fill;

/// A program that defines `T`, and sizes for it.
pub type Case = (String, String);

pub fn pick<'t>(random: &mut Rng, choices: &[&'t str]) -> &'t str {
    choices[random.usize(..choices.len())]
}

/// Mostly small, and else such that sums of a few pass 30, 63 or 127 bits, or infinite.
fn scale(random: &mut Rng) -> String {
    match random.u8(..12) {
        0 => ((1u128 << [30, 63, 127][random.usize(..3)]) / random.u128(2..200)).to_string(),
        1 => (1u128 << random.u32(55..70)).to_string(),
        2 => "(if n mod 4 = 1 then inf else 1)".to_owned(),
        _ => random.u8(1..9).to_string(),
    }
}

/// A toll of `n` and `m`, with no call.
fn toll(random: &mut Rng) -> String {
    let forms =
        ["1", "n", "m", "n * m mod 7", "(n + m) / 2", "(m - n)", "min(n, m)", "(if m > 3 then 2 else n)"];
    format!("{} * {}", pick(random, &forms), scale(random))
}

fn joined(random: &mut Rng, terms: Vec<String>) -> String {
    let join = |left, right| match pick(random, &["max", "max", "min", "+"]) {
        "+" => format!("({left} + {right})"),
        extreme => format!("{extreme}({left}, {right})"),
    };
    terms.into_iter().reduce(join).unwrap_or_default()
}

/// Two to four indices, of which some may rise, or be read far back or ahead.
pub fn table(random: &mut Rng) -> Case {
    let names = &["n", "m", "p", "q"][..[2, 2, 3, 3, 4][random.usize(..5)]];
    let mut calls = vec![];
    for falling in 0..names.len() + random.usize(..2) {
        let falling = falling % names.len();
        let moved = |(at, name): (usize, &&str)| match at {
            _ if at == falling => format!("{name} - {}", pick(random, &["1", "1", "1", "2"])),
            _ if at < falling || random.u8(..3) > 0 => name.to_string(),
            _ => pick(random, &["X - 1", "X / 2", "X + 1", "X + 2", "X * 5 mod 7", "X - n mod 3"])
                .replace('X', name),
        };
        let arguments: Vec<String> = names.iter().enumerate().map(moved).collect();
        calls.push(format!("{}({})", pick(random, &["T", "T", "T", "U"]), arguments.join(", ")));
    }
    let (all, border) = (names.join(", "), names.join(" = 0 or "));
    let (base, step, other) = (toll(random), joined(random, calls), toll(random));
    let base = pick(random, &[&base, &base, "(if m mod 3 = 1 then inf else n)"]);
    let step = pick(random, &["S", "S", "S", "(let x = S in if x = inf then n else x / 2 + x)", "(S - 1)"])
        .replace('S', &step);
    let text = format!(
        "T({all}) = if {border} = 0 then {base} else {step} + {other}
U({all}) = {}",
        pick(random, &["T(X) + 1", "T(X) mod 1000", "if m = 5 then n else T(X)"]).replace('X', &all)
    );
    let sizes = match names.len() {
        2 => pick(random, &["30", "25 14", "0..20", "26,3,28 17,9", "0..12 0..12"]),
        3 => pick(random, &["10", "0..9", "14 7 5", "9,2 0..6 3"]),
        _ => pick(random, &["5", "9 4 2 3"]),
    };
    (text, sizes.to_owned())
}

/// A plain grid with one cell at which threads have to give up.
pub fn stumble(random: &mut Rng) -> Case {
    let odd = pick(random, &["2 ^ 63", "inf", "T(n - 1, 15)", "T(n - 9, m)", "9 / 0", "2 ^ 130", "U(n)"]);
    let (row, column, back) = (random.u32(9..40), random.u32(1..15), random.u32(1..4));
    let text = format!(
        "U(n) = if n = 0 then 1 else U(n - 1) + 2
T(n, m) = if n < 3 or m = 0 then n + m else if n = {row} and m = {column} then {odd}
  else (T(n - {back}, m) + 2 * T(n, m - 1) + T(n - 1, m / 2) + n * m) mod 1009"
    );
    (text, "45 15".to_owned())
}

/// One call on each path, under operators that a loop can pile up and some that it cannot.
pub fn path(random: &mut Rng) -> Case {
    let mut step = || {
        let next =
            pick(random, &["m + 1", "m + 1", "m - 1", "m + n", "2 * m", "m / 2", "m", "n", "m * 1000003"]);
        let mut call = format!("T({}, {next})", pick(random, &["n - 1", "n - 1", "n - 2", "n / 2"]));
        for _ in 0..random.u8(..3) {
            let form = pick(
                random,
                &["A + B", "B + A", "max(A, B)", "max(B, 1 + A)", "(A + B) mod 1009", "min(A, B)"],
            );
            call = format!("({})", form.replace('B', &toll(random)).replace('A', &call));
        }
        call
    };
    let [first, second] = [step(), step()];
    let test = pick(random, &["n > 0", "n mod 3 = 0", "m > n", "9 / (m - 2) > 1 or n > 5"]);
    let guard = pick(random, &["n = 0", "n <= 1", "n = 0 or m = 40", "n * n = 0"]);
    let text =
        format!("T(n, m) = if {guard} then {} else if {test} then {first} else {second}", toll(random));
    (
        text,
        pick(random, &["0..60", "0..60", "70", "0..30 3,inf", "40 0..20", "50,20 1073741820,1e19"])
            .to_owned(),
    )
}

/// A loop from a few starts, whose first parameter may only count its turns.
pub fn fold(random: &mut Rng) -> Case {
    let text = fill(
        random,
        "T(n, m) = E\nS(n, m, p) = if G then B else if Q then P else P",
        &[
            (
                'E',
                &["S(n, 0, 0)", "S(n, m, 1)", "S(n, 0, m) + S(n / 2, 0, m)", "S(n, 1, 2) + S(n + 3, 2, 1)"],
            ),
            ('G', &["n = 0", "n = 0", "n <= 3", "2 > n or m = 25", "n = 0 or n = 12", "n = 0 or n = m"]),
            ('B', &["1", "m + p", "n + 3 * m", "(if p = 7 then inf else n)"]),
            ('Q', &["m >= p", "m >= p", "m mod 3 = 0", "n > 9", "n < inf", "p < inf", "n mod 4 = 0"]),
            ('P', &["C + R", "C + R", "max(C, 2 + R)", "(let x = C in x + max(x * x, R))"]),
            ('C', &["1", "m", "log2(m + 1)", "p mod 5", "(if n = 5 then 9 else m)", "2 ^ m", "D"]),
            ('D', &["n", "(if m = 20 then inf else 2)", "60 / (30 - m)", "max(i + j = m: i * j mod 7)"]),
            ('R', &["S(n - 1, m + 1, A)", "S(n - 1, m + 1, A)", "S(N, m + 2, A)"]),
            ('N', &["n - 1", "n - 2", "n - 3", "n / 2", "min(n - 1, 15)"]),
            ('A', &["p", "p", "2 * p + 1", "p + m", "p - 1", "(if m = 14 then inf else p)", "p + n"]),
        ],
    );
    let sizes = ["0..40 0", "0..30 1,inf", "0..40", "30,12,31,29,45,13,44 2", "20..26 0..9"];
    (text, pick(random, &sizes).to_owned())
}

/// A loop that may start, at each row, where that of the row before was after one turn.
pub fn slide(random: &mut Rng) -> Case {
    let text = fill(
        random,
        "T(n, m) = E\nS(n, m) = if G then B else P",
        &[
            (
                'E',
                &[
                    "S(n, m)",
                    "S(n, m)",
                    "S(14, m)",
                    "S(40 - n, m)",
                    "S(70 - 3 * n, m)",
                    "S(n, 2 * m)",
                    "S(n, m) + S(n + 2, m + 1)",
                ],
            ),
            ('G', &["n = 0", "n = 0", "n <= 2", "n = 0 or m = 50"]),
            ('B', &["1", "m", "n + 3 * m"]),
            (
                'P',
                &["C + R", "C + R", "C + R", "max(900 - 9 * m, C + R)", "(if m mod 3 = 0 then C + R else P)"],
            ),
            (
                'C',
                &["log2(m + 1)", "m * m mod 7", "(if m = 20 then inf else m)", "3 ^ m", "(90 - 4 * m)", "D"],
            ),
            ('D', &["n", "(if n = 4 then 9 else m)", "60 / (55 - m)"]),
            ('R', &["S(n - 1, m + 1)", "S(n - 1, m + 1)", "S(n - 2, m + 1)", "S(n - 1, m + 2)"]),
        ],
    );
    (text, pick(random, &["0..32", "0..32", "12..27", "15,30 0..24", "20 17..23,inf"]).to_owned())
}

/// Sums and maxima of polynomials in two parameters, as in the costs of programs.
pub fn pieces(random: &mut Rng) -> Case {
    let mut term = || {
        let call = pick(
            random,
            &[
                "T(n - 1, m)",
                "T(n - 1, m + 1)",
                "T(n - 1, m + 1)",
                "T(n - 1, m - 1)",
                "T(n - 1, 0)",
                "T(n - 2, m + 3)",
                "T(n - 1, m + n)",
                "T(n / 2, m)",
                "T(n - 1, 2 * m)",
                "T(n - 1, 9 - m)",
                "U(n - 1, m)",
                "(if m = 0 then 0 else T(n, m - 1))",
                "(if m < 2 then 1 else T(n, m - 2))",
            ],
        );
        let tolls = [
            "0",
            "3",
            "7",
            "m",
            "2 * n",
            "n * m",
            "m / 2",
            "m * m",
            "(12 - m)",
            "m mod 3",
            "(if m = n then 9 else 0)",
        ];
        format!("{} + {call}", pick(random, &tolls))
    };
    let terms = [term(), term(), term()];
    let count = random.usize(1..4);
    let step = joined(random, terms[..count].iter().map(|term| format!("({term})")).collect());
    let base =
        pick(random, &["1", "m", "min(m, 5)", "(20 - m) * m", "ceil(m / 3)", "if m <> 4 then 2 else 30"]);
    let text = format!("T(n, m) = if n = 0 then {base} else {step}\nU(n, m) = max(T(n, m + 1), 2 * m + n)");
    (text, pick(random, &["0..22", "24", "0..20 0", "14,3 0..30:3"]).to_owned())
}

/// Sums of multiples of the last few rows, which soon grow long.
pub fn linear(random: &mut Rng) -> Case {
    let count = random.usize(1..5);
    let mut term = || {
        let factor =
            pick(random, &["", "", "n * ", "1000000007 * ", "(n mod 3) * ", "m * ", "(99 / (80 - n)) * "]);
        format!(
            "{factor}{}",
            pick(random, &["T(n - 1, m)", "T(n - 2, m)", "T(n - 3, m)", "n mod 5", "T(n - 1, m) / 3"])
        )
    };
    let terms: Vec<String> = (0..count).map(|_| term()).collect();
    let base =
        pick(random, &["2 ^ 200 - n", "2 ^ 1500 - 1", "3 ^ 900 + n", "(if n = 1 then inf else 7 ^ 99)"]);
    let text = format!("T(n, m) = if n < 3 then {base} else T(n - 1, m) + {}", terms.join(" + "));
    (text, pick(random, &["70 2", "90 3", "75,60,20 1,5", "0..40 2"]).to_owned())
}

/// A reduction that does not come apart into one sequence for each index.
pub fn range(random: &mut Rng) -> Case {
    let range = pick(random, &["m < n", "3 <= m <= n - 1", "m + j = n - 1", "n / 2 <= m <= n - 1"]);
    let terms = [
        "T(m) mod 99 + X",
        "U(m) + X",
        "X",
        "m * (n - m) + X",
        "(m * m - 9 * n) / 2",
        "U(n * m mod 50)",
        "min(m * m, X)",
        "sum(k < m: k * n mod 3)",
        "if m = 7 or 2 * m > n then X else 40 - m",
        "n / (m - 70 + 1)",
    ];
    let twins = [
        "max(T(m), T(j)) mod 99 + m * j",
        "U(m) * U(j) mod 7",
        "min(U(m), U(j)) + m mod 3",
        "U(m) mod (1 + U(j))",
    ];
    let term = if range.contains('j') && random.bool() { pick(random, &twins) } else { pick(random, &terms) };
    let term = term.replace('X', &toll(random));
    let text = format!(
        "U(0) = 1\nU(n) = U(n - 1) + n mod 3\nT(n) = if n < 5 then 1 else {}({range}: {term})",
        pick(random, &["max", "min", "sum"])
    );
    (text, pick(random, &["0..45", "60", "50,9,70"]).to_owned())
}
