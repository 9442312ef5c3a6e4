//! Rewrites that make complexity terms readable.
