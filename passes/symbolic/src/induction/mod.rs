//! The one loop that finds simple bounds on recursive sizes: `split` halves its list, `filter` does not lengthen it.
//!
//! For `S(n) = if n >= 2 then 1 + S(n - 2) else 0`, it
//!
//! 1. takes the values at a few small sizes: 0, 0, 1, 1, 2, ...;
//! 2. guesses the forms that sizes usually have, and keeps those that are nowhere below these ([`samples`]), such as `n/2`;
//! 3. assumes all the guesses of the recursive calls, and drops each that the body is then not seen to stay below. Here
//!    `1 + (n - 2)/2 <= n/2`, so that one stays. Dropping a guess takes a hypothesis from the others, so this is repeated.
//!
//! A recurrence denotes its least fixed point, so what is left is proved. The values only propose, and prove nothing.
//! Whoever owns the recursion supplies its values and the step: size abstraction for its terms, the solver for its IR.

mod samples;

use crate::term::{Term, Var};
use samples::Samples;

/// Functions that call each other, by their numbers.
pub trait Recursion {
    /// The parameters that a function reads, and whether each value takes so long that few should be asked for.
    fn parameters(&self, member: usize) -> (Vec<Var>, bool);

    /// `None` if it is infinite there, or too hard to evaluate.
    fn value(&mut self, member: usize, point: &[(Var, i128)]) -> Option<i128>;

    /// Drops the forms whose inductive step it does not prove, and says whether those that are left are proved together.
    /// If they are not, it must have dropped one.
    fn step(&mut self, guesses: &mut [Guesses]) -> bool;
}

/// Upper bounds on one function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Guesses {
    /// The best first.
    pub forms: Vec<Term>,
    /// The first, if it equals the function at all the small sizes.
    pub tight: Option<Term>,
}

/// For each of the first `count` functions, the bounds that are proved.
pub fn size_bounds(recursion: &mut impl Recursion, count: usize) -> Vec<Guesses> {
    let guess = |member: usize| {
        let (parameters, is_slow) = recursion.parameters(member);
        let mut value = |point: &[(Var, i128)]| recursion.value(member, point);
        Samples::take(parameters, is_slow, &mut value).map(Samples::guesses).unwrap_or_default()
    };
    let mut guesses: Vec<Guesses> = (0..count).map(guess).collect();
    while !recursion.step(&mut guesses) {}
    guesses.iter_mut().for_each(|own| _ = own.tight.take_if(|tight| !own.forms.contains(tight)));
    guesses
}
