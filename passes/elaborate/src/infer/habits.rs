//! Names that other languages have, and what Standard ML has in their place.

const HABITS: &[(&[&str], &str)] = &[
    (&["==", "==="], "SML compares with `=`, and reals with `Real.== (x, y)`"),
    (&["!=", "/="], "SML writes \"not equal\" as `<>`"),
    (&["%"], "SML writes the remainder as `mod`"),
    (&["//"], "SML divides integers with `div`, and writes a comment as `(* ... *)`"),
    (&["&&", "&"], "SML writes \"and\" as `andalso`"),
    (&["||", "or"], "SML writes \"or\" as `orelse`"),
    (&["++"], "SML joins lists with `@` and strings with `^`"),
    (&["**"], "a power is `Math.pow (x, y)` on reals and `IntInf.pow (x, n)` on integers"),
    (&["return"], "SML has no `return`: a function's body is its result"),
    (&["fst", "snd"], "read a pair with a pattern `(a, b)`, or with `#1` and `#2`"),
    (&["List.sort"], "the Basis has no sort, but `ListMergeSort.sort op > xs` sorts in ascending order"),
];

/// The remedy for an unknown value of this name.
pub fn remedy(name: &str) -> Option<&'static str> {
    HABITS.iter().find(|habit| habit.0.contains(&name)).map(|habit| habit.1)
}
