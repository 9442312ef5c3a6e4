//! Tables of recurrences, compiled by Cranelift or interpreted.
