//! How tightly an infix identifier binds, and which are infix before any declaration.

#[derive(Clone, Copy, Debug)]
pub struct Fixity {
    /// From 0 to 9.
    pub precedence: u8,
    /// Whether it groups to the right.
    pub right: bool,
}

impl Fixity {
    pub fn standard(name: &str) -> Option<Fixity> {
        let (precedence, right) = match name {
            "*" | "/" | "div" | "mod" => (7, false),
            "+" | "-" | "^" => (6, false),
            "::" | "@" => (5, true),
            "=" | "<>" | ">" | ">=" | "<" | "<=" => (4, false),
            ":=" | "o" => (3, false),
            "before" => (0, false),
            _ => return None,
        };
        Some(Fixity { precedence, right })
    }
}
