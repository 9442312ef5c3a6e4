//! Standard ML text to syntax trees.
