//! Checked derivations in the preorder on complexity terms.
