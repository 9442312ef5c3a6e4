//! The primitive operations, from which the Basis is written.

use crate::cost::Event;

/// Arithmetic and comparisons are overloaded: the operands' type picks the operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Negate,
    Abs,
    Div,
    Mod,
    Quot,
    Rem,
    /// On base types, references and arrays. Elaboration writes out equality on the other types.
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Compare,
    /// `string * string -> string`
    Concat,
    /// `string * int * int -> string`, from a start and a length.
    Substring,
    /// `char -> string`
    Str,
    /// `char -> int`
    Ord,
    /// Of a string, vector or array.
    Length,
    /// The element of a string, vector or array at an index.
    Index,
    /// `int * 'a -> 'a array`
    NewArray,
    /// `'a array -> 'a vector`, a copy.
    Freeze,
    /// `'a array * int * 'a -> unit`
    Update,
    NewRef,
    Deref,
    Assign,
    Print,
}

impl Primitive {
    pub fn event(self) -> Event {
        use Primitive::*;
        match self {
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Compare => Event::Compare,
            _ => Event::Prim,
        }
    }
}
