//! Typesets the text form token by token, so that LaTeX has the same lines and says the same thing.
//! It needs amsmath alone.

use super::read::{Token, split_instance, tokens};

/// The width of text that fits the line of an article.
pub const WIDTH: usize = 72;

/// A whole dump as a display that may break across pages.
pub fn display(text: &str) -> String {
    let header = text.lines().next().unwrap_or_default().trim_matches(['(', '*', ')']).trim_end();
    let mut rows = String::new();
    let lines = lines(text);
    let mut lines = lines.iter().skip_while(|line| line.is_empty()).peekable();
    while let Some(line) = lines.next() {
        let gap = if lines.next_if(|next| next.is_empty()).is_some() { "[1ex]" } else { "" };
        rows += &if lines.peek().is_some() { format!("&{line} \\\\{gap}\n") } else { format!("&{line}\n") };
    }
    format!("%{header}\n{{\\allowdisplaybreaks\n\\begin{{align*}}\n{rows}\\end{{align*}}}}\n")
}

/// Each line of a text, for math mode.
pub fn lines(text: &str) -> Vec<String> {
    let tokens: Vec<_> = tokens(text).collect();
    let mut pieces: Vec<String> = vec![];
    // The open brackets: where each is in `pieces`, and whether it is a tuple's.
    let mut open: Vec<(usize, bool)> = vec![];
    let (mut end, mut is_in_lambda, mut is_after_word) = (0, false, false);
    for (index, (token, range)) in tokens.iter().enumerate() {
        let gap = text.get(end..range.start).unwrap_or_default();
        let previous = index.checked_sub(1).and_then(|before| tokens[before].0);
        let is_charge =
            *token == Some(Token::Name("c")) && previous == Some(Token::Symbol("+")) && gap.is_empty();
        let is_operator = matches!(token, Some(Token::Symbol(s)) if !s.starts_with(|c: char| c.is_alphabetic() || "([{_?".contains(c)));
        match gap.rsplit_once('\n') {
            Some((above, indent)) => {
                pieces.push("\n".repeat(1 + above.matches('\n').count()));
                pieces.extend(
                    (!indent.is_empty()).then(|| format!("\\hspace{{{}em}}{{}}", indent.len() as f32 / 2.0)),
                );
            }
            None if !gap.is_empty() && is_after_word && !is_operator => pieces.push("\\;".to_owned()),
            None => {}
        }
        let piece = match token {
            _ if is_charge => "_{c} ".to_owned(),
            Some(Token::Symbol("=>")) if std::mem::take(&mut is_in_lambda) => ".\\;".to_owned(),
            Some(Token::Symbol(")")) => match open.pop() {
                Some((start, is_tuple)) if is_tuple || (start + 1 == pieces.len() && index > 0) => {
                    pieces[start] = "\\langle ".to_owned();
                    "\\rangle ".to_owned()
                }
                _ => ")".to_owned(),
            },
            Some(Token::Symbol(text)) => {
                match *text {
                    "fn" => is_in_lambda = true,
                    "(" | "[" | "{" => open.push((pieces.len(), false)),
                    "]" | "}" => drop(open.pop()),
                    "," => open.last_mut().into_iter().for_each(|bracket| bracket.1 = true),
                    _ => {}
                }
                symbol(text)
            }
            Some(Token::Name(text)) => name(text),
            Some(Token::Primitive(text)) => format!("\\mathrm{{{}}}", text.replace('_', "\\_")),
            Some(Token::Projection(part @ ("c" | "p"))) => format!("{{}}_{{{part}}}"),
            Some(Token::Projection(index)) => format!(".{index}"),
            Some(Token::Integer(digits)) if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                (*digits).to_owned()
            }
            _ => typewriter(text.get(range.clone()).unwrap_or_default()),
        };
        pieces.push(piece);
        let closes = matches!(token, Some(Token::Symbol(")" | "]" | "}")));
        is_after_word = (closes || !is_operator) && !is_charge && *token != Some(Token::Symbol("fn"));
        end = range.end;
    }
    // An operator at the end of a line needs something after it to be spaced as one.
    let close = |line: &str| if line.ends_with("+_{c}") { format!("{line}{{}}") } else { line.to_owned() };
    pieces.concat().lines().map(|line| close(line.trim_end())).collect()
}

fn symbol(text: &str) -> String {
    let command = match text {
        "fn" => "lambda ",
        "=>" => "mapsto ",
        "->" => "to ",
        "*" => "times ",
        "|" => "mid ",
        "<=" => "le ",
        ">=" => "ge ",
        "<>" => "ne ",
        "\\/" => "vee ",
        "|-" => "vdash ",
        "::" => "mathbin{::}",
        "^" => "mathbin{\\hat{\\ }}",
        "?" => "mathord{[\\,]}",
        "_" | "{" | "}" => text,
        _ if text.starts_with(char::is_alphabetic) => return format!("\\mathsf{{{text}}}"),
        _ => return text.to_owned(),
    };
    format!("\\{command}")
}

fn name(text: &str) -> String {
    let (base, instance) = split_instance(text);
    let name = match base.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
        Some(quoted) => typewriter(quoted),
        None if base == "cost" => "\\mathbf{C}".to_owned(),
        None => {
            let font = if base.starts_with(char::is_uppercase) { "mathsf" } else { "mathit" };
            format!("\\{font}{{{}}}", base.replace('_', "\\_"))
        }
    };
    if instance > 1 { format!("{{{name}_{{{instance}}}}}") } else { name }
}

/// Any text, as text. What is not printable ASCII is shown by its code point.
fn typewriter(text: &str) -> String {
    let escape = |c: char| match c {
        ' ' => "\\ ".to_owned(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_ascii_graphic() => format!("\\symbol{{{}}}", c as u32),
        _ => format!("U+{:04X}", c as u32),
    };
    format!("\\text{{\\texttt{{{}}}}}", text.chars().map(escape).collect::<String>())
}
