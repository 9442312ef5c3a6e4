//! Type inference and monomorphisation of Standard ML into the core IR.
