//! The operational cost semantics of the core IR.
