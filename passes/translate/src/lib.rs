//! The monadic translation from the core IR to the complexity IR.
