//! The solver, through its public interface.

mod generated;
mod reference;
mod textbook;
