//! Text as HTML: escaped, highlighted, or typeset from the LaTeX that recurrences are written in.

use std::iter::Peekable;
use std::str::Chars;

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn highlighted(source: &str) -> String {
    let (mut html, mut written) = (String::new(), 0);
    for (range, class) in toll_parse::highlight(source) {
        let (plain, token) = (escape(&source[written..range.start]), escape(&source[range.clone()]));
        html += &format!("{plain}<span class=\"{}\">{token}</span>", class.name());
        written = range.end;
    }
    html + &escape(&source[written..])
}

/// An `align*` of clauses as a table. Plain HTML needs no script and no maths font, and it wraps.
pub fn typeset(latex: &str) -> String {
    let rows = latex.lines().filter(|line| line.starts_with(' ')).map(|line| {
        let clause = line.trim_end_matches(r" \\");
        let (head, rest) = clause.split_once(" &").unwrap_or((clause, ""));
        let (value, guard) = rest.split_once(" && ").unwrap_or((rest, ""));
        let cells = [head, value, guard]
            .map(|cell| format!("<td>{}</td>", group(&mut cell.chars().peekable(), true)));
        format!("<tr>{}</tr>", cells.concat())
    });
    format!("<table class=\"math\">{}</table>", rows.collect::<String>())
}

/// Reads up to the closing brace. In maths, a letter is a variable.
fn group(latex: &mut Peekable<Chars<'_>>, is_math: bool) -> String {
    let mut html = String::new();
    while let Some(character) = latex.next().filter(|character| *character != '}') {
        html += &match character {
            '\\' => command(latex),
            '{' => toll_ir::grow_stack(|| group(latex, is_math)),
            '^' if is_math => format!("<sup>{}</sup>", operand(latex, true)),
            '_' if is_math => format!("<sub>{}</sub>", operand(latex, true)),
            '-' if is_math => "−".into(),
            _ if is_math && character.is_alphabetic() => format!("<i>{character}</i>"),
            _ => escape(&character.to_string()),
        };
    }
    html
}

fn operand(latex: &mut Peekable<Chars<'_>>, is_math: bool) -> String {
    match latex.next() {
        Some('{') => toll_ir::grow_stack(|| group(latex, is_math)),
        single => escape(&String::from_iter(single)),
    }
}

fn command(latex: &mut Peekable<Chars<'_>>) -> String {
    let name: String = std::iter::from_fn(|| latex.next_if(char::is_ascii_alphabetic)).collect();
    let symbol = match name.as_str() {
        "" => {
            return latex
                .next()
                .map_or(String::new(), |c| if c == ';' { " ".into() } else { escape(&c.to_string()) });
        }
        "textit" => return format!("<i>{}</i>", operand(latex, false)),
        "mathbf" => return format!("<b>{}</b>", operand(latex, false)),
        "text" => return operand(latex, false),
        "sqrt" => return format!("√({})", operand(latex, true)),
        "bigl" | "bigr" => "",
        "lceil" => "⌈",
        "rceil" => "⌉",
        "lfloor" => "⌊",
        "rfloor" => "⌋",
        "cdot" => "·",
        "bmod" => "mod",
        "sum" => "∑",
        "le" => "≤",
        "ge" => "≥",
        "ne" => "≠",
        "infty" => "∞",
        "bot" => "⊥",
        "textbackslash" => "\\",
        "textasciicircum" => "^",
        "textasciitilde" => "~",
        "textless" => "&lt;",
        "textgreater" => "&gt;",
        "textbar" => "|",
        word => word,
    };
    symbol.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_are_typeset_and_names_stay_text() {
        let latex = "\\begin{align*}\n  \\textit{\\textless{}b\\&}(n) &= 2^{n - 1} && \\text{if } n \\le 1\n\\end{align*}\n";
        let cells = "<td>  <i>&lt;b&amp;</i>(<i>n</i>)</td><td>= 2<sup><i>n</i> − 1</sup></td><td>if  <i>n</i> ≤ 1</td>";
        assert_eq!(typeset(latex), format!("<table class=\"math\"><tr>{cells}</tr></table>"));
    }

    #[test]
    fn source_stays_text() {
        assert_eq!(highlighted("a < \"<b>\""), "a &lt; <span class=\"string\">&quot;&lt;b&gt;&quot;</span>");
    }
}
