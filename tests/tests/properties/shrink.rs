//! Makes a failing program small, by edits to its text that keep the same property broken.

use toll_tests::generator::Generated;

use crate::Property;
use crate::verdict::{Failure, Tally};

const MOST_ATTEMPTS: usize = 1000;
const CONSTANTS: [&str; 6] = ["0", "[]", "true", "NONE", "\"\"", "_"];

pub fn shrink(property: Property, program: Generated, failure: Failure) -> (Generated, Failure) {
    let mut shrinker = Shrinker { property, program, failure, attempts: 0 };
    for index in (0..shrinker.program.expressions.len()).rev() {
        shrinker.attempt(|program| drop(program.expressions.remove(index)));
    }
    for index in (0..shrinker.program.functions.len()).rev() {
        shrinker.attempt(|program| drop(program.functions.remove(index)));
    }
    loop {
        let (before, mut at) = (shrinker.program.text.len(), 0);
        while at < shrinker.program.text.len() {
            let mut candidates = edits(&shrinker.program.text, at).into_iter();
            if !candidates.any(|text| shrinker.attempt(|program| program.text = text)) {
                at += 1;
            }
        }
        if shrinker.program.text.len() == before {
            return (shrinker.program, shrinker.failure);
        }
    }
}

struct Shrinker {
    property: Property,
    program: Generated,
    failure: Failure,
    attempts: usize,
}

impl Shrinker {
    fn attempt(&mut self, edit: impl FnOnce(&mut Generated)) -> bool {
        self.attempts += 1;
        let mut program = self.program.clone();
        edit(&mut program);
        match (self.attempts <= MOST_ATTEMPTS)
            .then(|| crate::examine(self.property, &program, &mut Tally::default()))
        {
            Some(Err(failure)) if failure.kind() == self.failure.kind() => {
                (self.program, self.failure) = (program, failure);
                true
            }
            _ => false,
        }
    }
}

/// Shorter texts: without the declaration or line that starts at `at`, or with the bracket there replaced by
/// a constant or by something inside it.
fn edits(text: &str, at: usize) -> Vec<String> {
    let Some((before, rest)) = text.split_at_checked(at) else { return vec![] };
    let replaced = |length: usize, by: &str| format!("{before}{by}{}", &rest[length..]);
    if before.is_empty() || before.ends_with('\n') {
        let mut ends = rest.match_indices('\n').map(|(end, _)| end + 1);
        let line = ends.clone().next();
        let declaration = ends.find(|end| !rest[*end..].starts_with(' '));
        return [declaration, line].into_iter().flatten().map(|length| replaced(length, "")).collect();
    }
    let Some(group) = bracketed(rest) else { return vec![] };
    let inner = group.char_indices().skip(1).filter_map(|(start, _)| bracketed(&group[start..]));
    let names = group.split(|c: char| !c.is_alphanumeric()).filter(|word| word.ends_with(char::is_numeric));
    let mut parts: Vec<&str> = CONSTANTS.into_iter().chain(names).chain(inner).collect();
    parts.retain(|part| part.len() < group.len());
    parts.sort_by_key(|part| (part.len(), *part));
    parts.dedup();
    parts.into_iter().map(|part| replaced(group.len(), part)).collect()
}

/// The bracketed text at the start of `text`.
fn bracketed(text: &str) -> Option<&str> {
    let mut depth = 0;
    let closes = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    };
    text.starts_with('(').then(|| text.find(closes)).flatten().map(|end| &text[..=end])
}
