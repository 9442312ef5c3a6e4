//! The value of a printed bound, read as its users read it: in ordinary real arithmetic.

use toll_ir::Number;

pub fn evaluate(formula: &str, variables: &[(&str, f64)]) -> f64 {
    let mut reader = Reader { rest: formula, variables };
    let value = reader.sum();
    assert_eq!(reader.rest.trim(), "", "left over in `{formula}`");
    value
}

pub fn real(number: &Number) -> f64 {
    number.to_big().map_or(f64::INFINITY, |number| number.to_f64().value())
}

struct Reader<'t> {
    rest: &'t str,
    variables: &'t [(&'t str, f64)],
}

impl Reader<'_> {
    fn sum(&mut self) -> f64 {
        let mut sum = self.product();
        while let Some(sign) = self.eat("+-") {
            sum += if sign == '+' { self.product() } else { -self.product() };
        }
        sum
    }

    fn product(&mut self) -> f64 {
        let mut product = self.power();
        while let Some(operator) = self.eat("*/") {
            product = if operator == '*' { product * self.power() } else { product / self.power() };
        }
        product
    }

    fn power(&mut self) -> f64 {
        if self.eat("-").is_some() {
            return -self.power();
        }
        let base = self.atom();
        if self.eat("^").is_some() { base.powf(self.power()) } else { base }
    }

    fn atom(&mut self) -> f64 {
        let text = self.rest.trim_start();
        let word;
        (word, self.rest) =
            text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '.').unwrap_or(text.len()));
        let mut arguments = vec![];
        while self.eat(if arguments.is_empty() { "(" } else { "," }).is_some() {
            arguments.push(self.sum());
        }
        assert!(arguments.is_empty() || self.eat(")").is_some(), "unclosed: `{text}`");
        match (word, &arguments[..]) {
            ("", [x]) => *x,
            ("log2", [x]) => x.log2(),
            ("sqrt", [x]) => x.sqrt(),
            ("floor", [x]) => x.floor(),
            ("ceil", [x]) => x.ceil(),
            ("max", [_, ..]) => arguments.into_iter().fold(f64::NEG_INFINITY, f64::max),
            ("min", [_, ..]) => arguments.into_iter().fold(f64::INFINITY, f64::min),
            _ => {
                let variable = self.variables.iter().find(|(name, _)| *name == word).map(|(_, value)| *value);
                variable.or(word.parse().ok()).unwrap_or_else(|| panic!("`{word}` has no place in a bound"))
            }
        }
    }

    fn eat(&mut self, any_of: &str) -> Option<char> {
        let rest = self.rest.trim_start();
        let first = rest.chars().next().filter(|first| any_of.contains(*first))?;
        self.rest = &rest[1..];
        Some(first)
    }
}
