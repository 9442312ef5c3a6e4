//! How names and operators are spelled in text and in LaTeX.

use crate::recurrence::read::is_free_name;
use crate::recurrence::{Binary, Comparison, Reduction, Unary};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Text,
    Latex,
}

impl Notation {
    pub fn pick<T>(self, text: T, latex: T) -> T {
        if self == Notation::Text { text } else { latex }
    }

    pub fn name(self, name: &str) -> String {
        match self {
            Notation::Text if is_free_name(name) => name.to_owned(),
            Notation::Text => format!("`{}`", name.replace('`', "``").replace(['\n', '\r'], " ")),
            Notation::Latex if name.len() == 1 && name.starts_with(char::is_alphabetic) => name.to_owned(),
            Notation::Latex => format!(r"\textit{{{}}}", name.chars().map(escaped).collect::<String>()),
        }
    }

    /// What goes before and after a quotient.
    pub fn rounding(self, is_up: bool) -> (&'static str, &'static str) {
        if is_up {
            self.pick(("ceil(", ")"), (r"\lceil ", r" \rceil"))
        } else {
            self.pick(("floor(", ")"), (r"\lfloor ", r" \rfloor"))
        }
    }

    /// What goes before and after the operand.
    pub fn unary(self, operator: Unary) -> (&'static str, &'static str) {
        match operator {
            Unary::FloorLog2 => self.pick(("log2(", ")"), (r"\lfloor \log_2 ", r" \rfloor")),
            Unary::CeilLog2 => self.pick(("ceil(log2(", "))"), (r"\lceil \log_2 ", r" \rceil")),
            Unary::FloorSqrt => self.pick(("sqrt(", ")"), (r"\lfloor \sqrt{", r"} \rfloor")),
            Unary::CeilSqrt => self.pick(("ceil(sqrt(", "))"), (r"\lceil \sqrt{", r"} \rceil")),
        }
    }

    pub fn operator(self, operator: Binary) -> &'static str {
        match operator {
            Binary::Add => "+",
            Binary::Subtract => "-",
            Binary::Multiply => self.pick("*", r"\cdot"),
            Binary::FloorDivide | Binary::CeilDivide => "/",
            Binary::Modulo => self.pick("mod", r"\bmod"),
            Binary::Power => "^",
            Binary::Max => self.pick("max", r"\max"),
            Binary::Min => self.pick("min", r"\min"),
        }
    }

    pub fn reduction(self, reduction: Reduction) -> &'static str {
        if reduction == Reduction::Sum {
            self.pick("sum", r"\sum")
        } else {
            self.operator(reduction.operator())
        }
    }

    pub fn comparison(self, comparison: Comparison) -> &'static str {
        match comparison {
            Comparison::Equal => "=",
            Comparison::NotEqual => self.pick("<>", r"\ne"),
            Comparison::Less => "<",
            Comparison::LessEqual => self.pick("<=", r"\le"),
            Comparison::Greater => ">",
            Comparison::GreaterEqual => self.pick(">=", r"\ge"),
        }
    }
}

fn escaped(character: char) -> String {
    match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{character}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        _ => character.to_string(),
    }
}
