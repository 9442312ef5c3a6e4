//! Recognises OCaml, Haskell and Python, so that a file in one of them gets one message in place of many.

use toll_ir::source::FileId;
use toll_ir::{Diagnostic, Span};

use crate::fault::OTHER_LANGUAGE;

const OCAML: (&str, &str) = (
    "OCaml",
    "translate it: `let rec f x =` is `fun f x =`, `match e with p -> ...` is `case e of p => ...`, and a \
     variant `type` is a `datatype`",
);
const HASKELL: (&str, &str) = (
    "Haskell",
    "translate it: `f x = ...` is `fun f x = ...` with `|` between clauses, `x:xs` is `x :: xs`, and `data` \
     is `datatype`",
);
const PYTHON: (&str, &str) =
    ("Python", "translate it: `def f(x): return e` is `fun f x = e`, and a loop is a recursive function");

/// A file with an SML declaration at its margin is SML. So is one that parses, unless it starts like
/// `def f(x): return x`, which happens to be an expression with a type.
pub fn other_language(file: FileId, text: &str, has_syntax_errors: bool) -> Option<Diagnostic> {
    if !has_syntax_errors && !text.trim_start().starts_with("def ") {
        return None;
    }
    let sml = ["fun ", "val ", "datatype ", "structure ", "signature ", "functor "];
    if text.lines().any(|line| sml.iter().any(|keyword| line.starts_with(keyword))) {
        return None;
    }
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        if let Some((language, help)) = telltale(line) {
            let message = format!("this looks like {language}, and toll reads Standard ML");
            let span = Span::new(file, start..start + line.trim_end().len());
            return Some(Diagnostic::error(OTHER_LANGUAGE, message).at(span).help(help));
        }
        start += line.len();
    }
    None
}

fn telltale(line: &str) -> Option<(&'static str, &'static str)> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let has = |word| words.contains(&word);
    let at_margin = !line.starts_with(char::is_whitespace);
    match words[..] {
        ["def", ..] if line.contains("):") || line.contains(") ->") => Some(PYTHON),
        ["let", "rec", ..] | ["module", _, "=" | ":", ..] | ["module", "type", ..] => Some(OCAML),
        ["let", name, ..] if at_margin && has("=") && !matches!(name, "val" | "fun") => Some(OCAML),
        _ if has("match") && words.last() == Some(&"with") => Some(OCAML),
        ["import" | "data" | "instance", name, ..] if at_margin && name.starts_with(char::is_uppercase) => {
            Some(HASKELL)
        }
        ["module", ..] if has("where") => Some(HASKELL),
        [_, "::", ..] if at_margin && (has("->") || has("IO")) => Some(HASKELL),
        _ if at_margin && has("=") && line.contains(":xs)") && !line.contains("::") => Some(HASKELL),
        _ => None,
    }
}
