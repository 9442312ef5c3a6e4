//! Seeded random recurrences as text, made to sit near the boundaries of the fast paths.

use fastrand::Rng;

pub struct Generator {
    random: Rng,
    /// The names and arities of the functions that may be called with any arguments.
    finished: Vec<(String, usize)>,
    /// The functions that are being defined together.
    group: Vec<String>,
    arity: usize,
    locals: Vec<String>,
    /// The indices in scope that are below `n`.
    indices: Vec<String>,
}

const PARAMETERS: [&str; 3] = ["n", "m", "k"];
/// Around the edges of 16, 32, 63 and 64 bits, and of their halves.
const EDGES: [u128; 7] = [1 << 14, 1 << 15, 1 << 30, 1 << 31, 1 << 62, 1 << 63, 1 << 64];

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let random = Rng::with_seed(seed);
        Generator { random, finished: vec![], group: vec![], arity: 0, locals: vec![], indices: vec![] }
    }

    /// A program that defines `T`, and sizes for it.
    pub fn program(&mut self) -> (String, String) {
        let (groups, mut text) = (self.random.usize(1..4), String::new());
        for group in 1..=groups {
            self.arity = [1, 1, 1, 2, 2, 3][self.random.usize(..6)];
            let name = |member| {
                if (group, member) == (groups, 0) { "T".to_owned() } else { format!("F{group}{member}") }
            };
            self.group = (0..1 + self.random.usize(..5) / 3).map(name).collect();
            let is_recursive = self.random.u8(..5) > 0;
            for member in 0..self.group.len() {
                self.locals = PARAMETERS[..self.arity].iter().map(|&name| name.to_owned()).collect();
                text += &format!("{}({}) = ", self.group[member], self.locals.join(", "));
                if is_recursive {
                    let guard = self.pick(&["n = 0", "n <= 1", "n < 3"]);
                    let also = if self.arity > 1 { self.pick(&["", " or m = 0"]) } else { "" };
                    text +=
                        &format!("if {guard}{also} then {} else {} + ", self.expr(1, false), self.own_call());
                }
                text += &format!("{}\n", self.expr(3, is_recursive));
            }
            self.finished.extend(self.group.iter().map(|name| (name.clone(), self.arity)));
        }
        let sizes = match self.arity {
            1 => self.pick(&["0..70", "60", "40,3,90,0,41", "0..90:7", "0..9,inf"]).to_owned(),
            _ if self.random.bool() => self.pick(&["0..14", "12,2,17"]).to_owned(),
            _ => (0..self.arity)
                .map(|_| self.pick(&["0..5", "11,2", "7", "3,inf"]))
                .collect::<Vec<_>>()
                .join(" "),
        };
        (text, sizes)
    }

    /// A recurrence over splits whose terms are convex or concave in stretches, and sizes for it.
    pub fn splits(&mut self) -> (String, String) {
        let (turn, base) = (self.random.u32(..70), self.constant());
        let tolls = [
            "1".to_owned(),
            "n".to_owned(),
            "n * n mod 11".to_owned(),
            format!("({turn} - n)"),
            format!("min(n, {turn})"),
            format!("(if n = {turn} then {} else 2)", self.constant()),
            format!("(if n < {turn} then n mod 3 else 4 * n)"),
            format!("(n - {turn}) * {}", self.constant()),
        ];
        let [toll, other] = [(); 2].map(|()| &tolls[self.random.usize(..tolls.len())]);
        let (range, i, j) =
            [("i + j = n - 1", "i", "j"), ("i < n", "i", "n - 1 - i"), ("1 <= i <= n - 1", "i", "n - i")]
                [self.random.usize(..3)];
        let body = self.pick(&[
            "T(I) + T(J)",
            "U(I) + U(J)",
            "3 + T(I) + U(J) + n",
            "U(I) + max(T(J), 2 * U(J)) - 1",
            "min(T(I) + (J), U(I) + U(J))",
            "let x = T(J) in (x mod 5) * U(I)",
            "U(I) * U(J)",
            "T(I) mod 100 + U(J)",
            "(T(I) + T(J)) / 2",
        ]);
        let (body, reduction) =
            (body.replace('I', i).replace('J', j), self.pick(&["max", "max", "min", "min", "sum"]));
        let text = format!(
            "U(0) = {base}\nU(n) = U(n - 1) + {other}\nT(n) = if n <= 1 then {base} else {reduction}({range}: {body}) + {toll}"
        );
        (text, self.pick(&["0..80", "80", "70,5,80,30"]).to_owned())
    }

    fn expr(&mut self, depth: u32, recurses: bool) -> String {
        let inner = |this: &mut Self| this.expr(depth - 1, recurses);
        match if depth == 0 { self.random.u8(..5) } else { self.random.u8(2..17) } {
            0 => self.constant(),
            1 | 2 => self.locals[self.random.usize(..self.locals.len())].clone(),
            3 | 5 if recurses => self.own_call(),
            4 | 6 if !self.finished.is_empty() => {
                let (name, arity) = self.finished[self.random.usize(..self.finished.len())].clone();
                let mut argument = || match self.random.u8(..3) {
                    0 if depth > 0 => format!("min({}, 25)", inner(self)),
                    _ => self
                        .indices
                        .last()
                        .map_or(PARAMETERS[self.random.usize(..self.arity)], String::as_str)
                        .to_owned(),
                };
                format!("{name}({})", (0..arity).map(|_| argument()).collect::<Vec<_>>().join(", "))
            }
            3..=6 => self.random.u8(..9).to_string(),
            7..=9 => format!(
                "({} {} {})",
                inner(self),
                self.pick(&["+", "+", "-", "*"]),
                self.expr(depth - 1, false)
            ),
            10 => format!("{}({}, {})", self.pick(&["max", "min"]), inner(self), inner(self)),
            11 => {
                let divisor = if self.random.u8(..4) > 0 { self.constant() } else { inner(self) };
                self.pick(&["(A / B)", "(A mod B)", "ceil(A / B)"])
                    .replace('A', &inner(self))
                    .replace('B', &divisor)
            }
            12 => {
                let forms = [
                    "log2(A)",
                    "ceil(log2(A))",
                    "sqrt(A)",
                    "ceil(sqrt(A))",
                    "2 ^ min(A, 70)",
                    "min(A, 99999) ^ 4",
                    "n ^ min(A, 20)",
                ];
                format!("({})", self.pick(&forms).replace('A', &inner(self)))
            }
            13 => format!("(if {} then {} else {})", self.condition(depth - 1), inner(self), inner(self)),
            14 => {
                let (value, name) = (inner(self), format!("x{}", self.locals.len()));
                self.locals.push(name.clone());
                let body = inner(self);
                self.locals.pop();
                format!("(let {name} = {value} in {body})")
            }
            _ => {
                let (outer, [i, j]) = (
                    (self.locals.len(), self.indices.len()),
                    ["i", "j"].map(|name| format!("{name}{}", self.locals.len())),
                );
                let range = self.pick(&["I < n", "1 <= I <= n - 1", "n / 2 <= I <= n - 1", "I + J = n - 1"]);
                self.indices.extend(range.contains('J').then(|| j.clone()).into_iter().chain([i.clone()]));
                self.locals.extend_from_slice(&self.indices[outer.1..]);
                let body = inner(self);
                self.locals.truncate(outer.0);
                self.indices.truncate(outer.1);
                format!(
                    "{}({}: {body})",
                    self.pick(&["max", "min", "sum"]),
                    range.replace('I', &i).replace('J', &j)
                )
            }
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        let comparison = self.pick(&["=", "<>", "<", "<=", ">", ">="]);
        let first = format!("{} {comparison} {}", self.expr(depth, false), self.expr(0, false));
        if self.random.u8(..4) > 0 {
            first
        } else {
            format!("{first} {} {}", self.pick(&["and", "or"]), self.condition(0))
        }
    }

    /// Never to the same point, so that the values do not depend on where a cycle is entered.
    fn own_call(&mut self) -> String {
        let mut arguments = vec![match self.random.usize(..2 * self.indices.len() + 1).checked_sub(1) {
            Some(index) => self.indices[index / 2].clone(),
            None => self.pick(&["n - 1", "n - 1", "n - 1", "n - 2", "n / 2", "n * 7 mod n", "0"]).to_owned(),
        }];
        if self.arity > 1 {
            arguments.push(self.pick(&["m", "m", "m", "m - 1", "m - 1", "m / 2", "m + 1", "3"]).to_owned());
            arguments.extend((self.arity > 2).then(|| self.pick(&["k", "k", "k", "k - 1"]).to_owned()));
        }
        let call = format!("{}({})", self.group[self.random.usize(..self.group.len())], arguments.join(", "));
        if self.arity == 1 || self.random.bool() {
            return call;
        }
        let along = call.replacen(&format!("({}, {}", arguments[0], arguments[1]), "(n, m - 1", 1);
        format!("max({call}, if m = 0 or m = inf then 1 else {along})")
    }

    fn constant(&mut self) -> String {
        match self.random.u8(..40) {
            0 => "inf".to_owned(),
            1..=3 => (EDGES[self.random.usize(..EDGES.len())] + 2 - self.random.u128(..300)).to_string(),
            4..=6 => (EDGES[self.random.usize(..EDGES.len())] / self.random.u128(1..80)).to_string(),
            _ => self.random.u8(1..14).to_string(),
        }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }
}
