//! Rewrites that make recurrences smaller and faster to tabulate.
