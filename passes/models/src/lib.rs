//! Literal evaluators for the models of the complexity language.
