//! Inputs of given sizes, and real runs held against bounds.
