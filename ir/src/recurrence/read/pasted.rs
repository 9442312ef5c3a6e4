//! Lets a whole printed analysis serve as a `.rec` file, by blanking all of it but its recurrences.

use std::borrow::Cow;

/// Under a heading `name : type`, keeps only the paragraphs that open with a clause. Every byte that stays
/// keeps its place.
pub fn without_prose(text: &str) -> Cow<'_, str> {
    if !text.lines().any(is_heading) {
        return Cow::Borrowed(text);
    }
    let mut kept = String::with_capacity(text.len());
    let (mut is_under_heading, mut is_prose, mut starts_paragraph) = (false, false, true);
    for line in text.split_inclusive('\n') {
        if is_heading(line) {
            (is_under_heading, is_prose) = (true, true);
        } else if starts_paragraph || !line.starts_with(char::is_whitespace) {
            is_under_heading &= line.starts_with(char::is_whitespace);
            is_prose = is_under_heading && !is_clause(line);
        }
        starts_paragraph = line.trim().is_empty();
        if is_prose && !starts_paragraph {
            kept.extend(std::iter::repeat_n(' ', line.len() - 1).chain(['\n']));
        } else {
            kept.push_str(line);
        }
    }
    Cow::Owned(kept)
}

fn is_heading(line: &str) -> bool {
    line.split_once(" : ")
        .is_some_and(|(name, ty)| !name.contains([' ', '\t', '#', '(']) && !ty.contains('='))
}

fn is_clause(line: &str) -> bool {
    let head = line.split_once(" = ").and_then(|(head, _)| head.split('(').next());
    head.is_some_and(|name| !name.trim().trim_start_matches("symbolic ").contains(' '))
}
