//! How the wrapper around the passes counts and checks each IR.

use toll_abstract::Abstraction;
use toll_ir::{Context, Diagnostic, complexity, core, recurrence};

use super::pass::Ir;

/// A syntax tree is counted in declarations. Its checker is elaboration.
impl<'a> Ir<'a> for toll_parse::Parsed<'a> {
    fn nodes(&self) -> Option<usize> {
        Some(self.declarations.len())
    }
}

impl<'a> Ir<'a> for core::Program<'a> {
    fn nodes(&self) -> Option<usize> {
        Some(core::node_count(self))
    }

    fn check(&self, cx: &'a Context) -> Result<(), Diagnostic> {
        core::check(cx, self)
    }
}

impl<'a> Ir<'a> for complexity::Program<'a> {
    fn nodes(&self) -> Option<usize> {
        Some(complexity::node_count(self))
    }

    fn check(&self, cx: &'a Context) -> Result<(), Diagnostic> {
        complexity::check(cx, self)
    }
}

impl<'a> Ir<'a> for recurrence::Program<'a> {
    fn nodes(&self) -> Option<usize> {
        Some(self.node_count())
    }

    fn check(&self, cx: &'a Context) -> Result<(), Diagnostic> {
        recurrence::check(cx, self)
    }
}

/// The parser has checked it.
impl<'a> Ir<'a> for recurrence::Parsed<'a> {
    fn nodes(&self) -> Option<usize> {
        self.program.nodes()
    }
}

impl<'a> Ir<'a> for Abstraction<'a> {
    fn nodes(&self) -> Option<usize> {
        self.program.nodes()
    }

    fn check(&self, cx: &'a Context) -> Result<(), Diagnostic> {
        Ir::check(&self.program, cx)
    }
}

/// Generated code is counted in lines. Cranelift has verified it.
impl Ir<'_> for String {
    fn nodes(&self) -> Option<usize> {
        Some(self.lines().count())
    }
}

/// A pass that fails has made no IR to count or check.
impl<'a, T: Ir<'a>, E> Ir<'a> for Result<T, E> {
    fn nodes(&self) -> Option<usize> {
        self.as_ref().ok()?.nodes()
    }

    fn check(&self, cx: &'a Context) -> Result<(), Diagnostic> {
        self.as_ref().map_or(Ok(()), |ir| ir.check(cx))
    }
}

/// An IR, and whatever else its pass has to say.
impl<'a, T: Ir<'a>, U> Ir<'a> for (T, U) {
    fn nodes(&self) -> Option<usize> {
        self.0.nodes()
    }

    fn check(&self, cx: &'a Context) -> Result<(), Diagnostic> {
        self.0.check(cx)
    }
}
