//! Reads a Standard ML program and says what it costs.
