//! The syntax tree of Standard ML.
