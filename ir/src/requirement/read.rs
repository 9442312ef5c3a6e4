//! Reads the text of a precondition, which is a small part of Standard ML.

use super::{Operand, Part, Requirement, Vocabulary};

/// An error is its cause.
type Result<T> = std::result::Result<T, String>;

const SIZE_WORDS: [&str; 6] =
    ["length", "size", "List.length", "String.size", "Array.length", "Vector.length"];
/// Keeps every sum of constants far from overflow.
const LARGEST_CONSTANT: i64 = 1 << 40;
const MOST_TOKENS: usize = 200;

impl Vocabulary {
    /// The comparisons that the text joins with `andalso`. An error is why it cannot be read.
    pub fn read(&self, text: &str) -> Result<Vec<Requirement>> {
        let tokens = tokens(text);
        if tokens.len() > MOST_TOKENS {
            return Err("it is too long".into());
        }
        let mut reader = Reader { vocabulary: self, rest: &tokens, element: None };
        let all = reader.conjunction()?;
        if reader.rest.is_empty() { Ok(all) } else { Err(reader.unexpected("`andalso`")) }
    }
}

/// The words and signs of an annotation's text.
pub fn tokens(mut text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || "_'.".contains(c);
    let mut tokens = vec![];
    while let Some(first) = text.chars().next() {
        let length = match first {
            _ if is_word(first) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
            '<' | '>' | '=' => text.find(|c| !"<>=".contains(c)).unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        tokens.extend((!first.is_whitespace()).then(|| &text[..length]));
        text = &text[length..];
    }
    tokens
}

struct Reader<'r> {
    vocabulary: &'r Vocabulary,
    rest: &'r [&'r str],
    /// Inside `List.all (fn x => ...)`: the `x`.
    element: Option<&'r str>,
}

impl Reader<'_> {
    fn conjunction(&mut self) -> Result<Vec<Requirement>> {
        let mut all = self.condition()?;
        while self.eat(&["andalso"]) {
            all.extend(self.condition()?);
        }
        Ok(all)
    }

    fn condition(&mut self) -> Result<Vec<Requirement>> {
        if self.eat(&["("]) {
            return self.conjunction().and_then(|all| self.expect(")").map(|()| all));
        }
        if self.eat(&["not", "(", "null"]) || self.eat(&["not", "(", "List.null"]) {
            let list = self.operand(Part::Size)?;
            return self.expect(")").map(|()| vec![Requirement::above(list, None, 1)]);
        }
        if let [_, "<>", "[", "]", after @ ..] | [_, "<>", "nil", after @ ..] = self.rest {
            let list = self.operand(Part::Size)?;
            self.rest = after;
            return Ok(vec![Requirement::above(list, None, 1)]);
        }
        if let ["List.all", "(", "fn", element, "=>", after @ ..] = self.rest
            && self.element.is_none()
        {
            (self.element, self.rest) = (Some(*element), after);
            return self.of_each_element();
        }
        self.comparison()
    }

    fn of_each_element(&mut self) -> Result<Vec<Requirement>> {
        let mut all = self.conjunction()?;
        self.element = None;
        self.expect(")")?;
        let list = self.operand(Part::Element)?;
        for requirement in &mut all {
            let [(_, element @ Operand { part: Part::Element, .. })] = &mut requirement.terms[..] else {
                return Err("an element can be compared only with a constant".into());
            };
            *element = list;
        }
        Ok(all)
    }

    fn comparison(&mut self) -> Result<Vec<Requirement>> {
        let left = self.sum()?;
        let Some(relation) = [">=", ">", "<=", "<", "="].into_iter().find(|relation| self.eat(&[relation]))
        else {
            return Err(self.unexpected("`<`, `<=`, `=`, `>=` or `>`"));
        };
        let right = self.sum()?;
        let above = |large: &Requirement, small: &Requirement, gap: i64| {
            let mut difference = Requirement { constant: large.constant - gap, ..large.clone() };
            add(&mut difference, -1, small);
            difference
        };
        Ok(match relation {
            ">=" | ">" => vec![above(&left, &right, i64::from(relation == ">"))],
            "<=" | "<" => vec![above(&right, &left, i64::from(relation == "<"))],
            _ => vec![above(&left, &right, 0), above(&right, &left, 0)],
        })
    }

    /// A sum has the form of a requirement.
    fn sum(&mut self) -> Result<Requirement> {
        let mut sum = self.multiple()?;
        while let Some((sign, _)) = [(1, "+"), (-1, "-")].into_iter().find(|(_, sign)| self.eat(&[sign])) {
            add(&mut sum, sign, &self.multiple()?);
        }
        Ok(sum)
    }

    fn multiple(&mut self) -> Result<Requirement> {
        let sign = if self.eat(&["~"]) { -1 } else { 1 };
        let number = self.rest.first().and_then(|token| token.parse::<i64>().ok());
        let factor = sign * number.unwrap_or(1);
        if factor.abs() > LARGEST_CONSTANT {
            return Err(format!("{factor} is too large"));
        }
        self.rest = &self.rest[usize::from(number.is_some())..];
        if number.is_some() && !self.eat(&["*"]) {
            return Ok(Requirement { terms: vec![], constant: factor });
        }
        let operand = if self.element.is_some_and(|element| self.eat(&[element])) {
            Operand { argument: 0, part: Part::Element }
        } else if SIZE_WORDS.iter().any(|word| self.is_before_name(word) && self.eat(&[word])) {
            self.operand(Part::Size)?
        } else {
            self.operand(Part::Value)?
        };
        Ok(Requirement { terms: vec![(factor, operand)], constant: 0 })
    }

    /// An argument may itself be called `size`.
    fn is_before_name(&self, word: &str) -> bool {
        matches!(self.rest, [first, next, ..]
            if *first == word && *next != "andalso" && next.starts_with(char::is_alphabetic))
    }

    fn operand(&mut self, part: Part) -> Result<Operand> {
        let Vocabulary { names, operands, .. } = self.vocabulary;
        let named = |name: &str| names.iter().position(|known| known.as_deref() == Some(name));
        let (argument, after) = match self.rest {
            ["argument", number, after @ ..] if let Ok(number @ 1..) = number.parse::<usize>() => {
                (number - 1, after)
            }
            [name, after @ ..] if let Some(argument) = named(name) => (argument, after),
            _ => return Err(self.unexpected("the name of an argument")),
        };
        if !operands.contains(&Operand { argument, part }) {
            let kind = match part {
                Part::Value => "an integer",
                Part::Size => "a collection that is sized by its length",
                Part::Element => "a list of integers",
            };
            return Err(format!("`{}` is not {kind}", self.rest[..self.rest.len() - after.len()].join(" ")));
        }
        self.rest = after;
        Ok(Operand { argument, part })
    }

    fn eat(&mut self, tokens: &[&str]) -> bool {
        let is_next = self.rest.starts_with(tokens);
        self.rest = &self.rest[if is_next { tokens.len() } else { 0 }..];
        is_next
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(&[token]) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        let found = self.rest.first().map_or("its end".into(), |token| format!("`{token}`"));
        format!("expected {wanted}, and found {found}")
    }
}

fn add(sum: &mut Requirement, sign: i64, more: &Requirement) {
    sum.constant += sign * more.constant;
    for (factor, operand) in &more.terms {
        match sum.terms.iter_mut().find(|(_, known)| known == operand) {
            Some((known, _)) => *known += sign * factor,
            None => sum.terms.push((sign * factor, *operand)),
        }
    }
    sum.terms.retain(|(factor, _)| *factor != 0);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For `f (k, ws, _)`, of an integer, a list of integers and another integer.
    fn reread(text: &str) -> Result<String> {
        let parts = [(0, Part::Value), (1, Part::Size), (1, Part::Element), (2, Part::Value)];
        let vocabulary = Vocabulary {
            names: vec![Some("k".into()), Some("ws".into()), None],
            size_words: vec!["size", "length", "size"],
            operands: parts.map(|(argument, part)| Operand { argument, part }).into(),
        };
        vocabulary.read(text).map(|all| vocabulary.text(&all))
    }

    #[test]
    fn each_form_has_one_spelling_that_reads_back() {
        for (given, normal) in [
            ("k>0", "k >= 1"),
            ("(0 <= k andalso k < List.length ws)", "k >= 0 andalso k < length ws"),
            ("not (null ws) andalso ws <> []", "length ws >= 1 andalso length ws >= 1"),
            ("2 * k - 1 >= argument 3 + k + ~4", "argument 3 <= k + 3"),
            ("k = 3", "k >= 3 andalso k <= 3"),
            ("List.all (fn w => w > 0) ws", "List.all (fn x => x >= 1) ws"),
        ] {
            assert_eq!(reread(given).as_deref(), Ok(normal));
            assert_eq!(reread(normal).as_deref(), Ok(normal));
        }
    }

    #[test]
    fn what_cannot_be_read_gets_its_cause() {
        for (text, cause) in [
            ("ws is sorted", "`ws` is not an integer"),
            ("j >= 1", "expected the name of an argument, and found `j`"),
            ("k <> 0", "found `<>`"),
            ("k >= 1 orelse k < 0", "expected `andalso`"),
            ("List.all (fn w => w > k) ws", "only with a constant"),
            ("length k > 0", "`k` is not a collection"),
            ("", "its end"),
        ] {
            assert!(reread(text).unwrap_err().contains(cause), "{text}: {:?}", reread(text));
        }
    }
}
