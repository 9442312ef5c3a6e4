//! Proved closed forms and big-O bounds for recurrences.
