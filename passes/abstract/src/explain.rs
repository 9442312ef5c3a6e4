//! Says why an export has no finite bound, no recurrences, or no analysis at all.

use toll_ir::{Diagnostic, Span};

use crate::algebra::{Algebra, FunctionId};
use crate::machine::Stop;

pub fn suspects(algebra: &Algebra, cost: FunctionId) -> Vec<Diagnostic> {
    let mut warnings = vec![];
    for id in algebra.reachable(&[cost]) {
        let function = algebra.function(id);
        let Some(span) = function.suspect else { continue };
        let warning = Diagnostic::warning(
            "W0902",
            format!("a recursive call in `{}` does not shrink", function.owner),
        )
        .label(span, "no size is known to get smaller here")
        .help(
            "recurse on a part of an argument, or on an integer that moves towards a test such as `n <= 0` \
                 (`n = 0` misses negative values); if the argument shrinks in another sense, say so with a \
                 `(*@ measure ... *)`",
        );
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    warnings
}

pub fn mutable_state(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error("E0901", format!("the cost of `{name}` depends on mutable state"))
        .label(span, "this reads a reference or an array, whose contents have no size")
        .help("pass the value as an argument instead, or measure single runs with `toll eval`")
}

pub fn stopped(name: &str, stop: Stop, span: Span) -> Diagnostic {
    match stop {
        Stop::Growth(call) => {
            Diagnostic::warning("W0903", format!("`{name}` has no first-order recurrences"))
                .label(call, "the closures that this call passes keep growing")
                .help("its table comes from evaluating the size model with real closures, which is slower")
        }
        Stop::Steps | Stop::Depth | Stop::Overflow => {
            let cause = match stop {
                Stop::Depth => "its calls nest too deeply, and may never end",
                Stop::Overflow => "a size or a cost in it is above 2^127",
                _ => "it takes too many steps",
            };
            Diagnostic::error("E0902", format!("`{name}` is beyond the limits of size abstraction: {cause}"))
                .at(span)
                .help("analyse the functions that it calls one by one, or ask for smaller sizes")
        }
    }
}
