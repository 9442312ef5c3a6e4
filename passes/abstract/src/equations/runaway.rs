//! Sees to it that evaluating a recursion at a finite point visits finitely many points.

use tracing::debug;

use super::ceiling::ceilings;
use super::descent::Descent;
use crate::algebra::{Algebra, AtomKind, Cause, FunctionId, Guard, Num, Role, Suspect, Var};

/// Whether the recursion ends. With `may_restrict` it is enough that it does under an invariant, outside
/// which it is cut off. If not, growing arguments become infinite, so that evaluation meets a cycle.
pub fn ensure_finite(algebra: &Algebra, group: &[FunctionId], may_restrict: bool) -> bool {
    let descent = Descent::new(algebra, group);
    let Err(span) = descent.prove(&vec![Guard::TRUE; group.len()]) else { return true };
    debug!(function = %algebra.function(group[0]).owner, "no size is known to shrink");
    let invariants = may_restrict.then(|| descent.invariant()).flatten();
    let cause = if invariants.is_some() { Cause::PastLimit } else { Cause::NoDescent };
    algebra.function_mut(group[0]).suspect = Some(Suspect { span, cause });
    let ceilings = match group.iter().any(|id| algebra.function(*id).role == Role::Exact) {
        true => group.iter().map(|id| (*id, Num::INFINITE)).collect(),
        false => ceilings(algebra, group),
    };
    for (position, &(id, ceiling)) in ceilings.iter().enumerate() {
        let body = match &invariants {
            Some(invariants) => {
                let invariant = invariants[position];
                descent.steer(id, &algebra.guard_summary(invariant).vars);
                algebra.choose(invariant, algebra.tidy(&[invariant], algebra.body(id)), ceiling)
            }
            None => {
                descent.steer(id, &descent.tested_parameters(id));
                let is_blind = !algebra.live_parameters(id).iter().any(|var| var.is_exact());
                if is_blind && ceiling != Num::INFINITE {
                    ceiling
                } else {
                    with_capped_arguments(algebra, &ceilings, id)
                }
            }
        };
        algebra.function_mut(id).body = body;
    }
    for (id, ceiling) in ceilings {
        algebra.function_mut(id).ceiling = (ceiling != Num::INFINITE).then_some(ceiling);
        // Cutting the recursion off may have left the first function out of reach.
        if !algebra.reachable(&[id]).contains(&group[0]) {
            algebra.function_mut(id).suspect = Some(Suspect { span, cause });
        }
    }
    invariants.is_some()
}

/// No argument of a recursive call stays above the largest parameter, unless it is a constant.
fn with_capped_arguments(algebra: &Algebra, ceilings: &[(FunctionId, Num)], id: FunctionId) -> Num {
    let largest = algebra.max(algebra.live_parameters(id).into_iter().map(|var| algebra.var(var)));
    // Left to climb, such an argument could double for as long as another parameter is infinite.
    let gain = |argument: Num, var: Var| {
        let gain = algebra.subtract(argument, algebra.var(var));
        (gain != Num::ZERO && algebra.is_evidently_natural(gain)).then_some(gain)
    };
    let capped = algebra.rewrite_calls(algebra.body(id), &|kind| {
        let AtomKind::Call(callee, arguments, place) = kind else { return None };
        let (_, ceiling) = ceilings.iter().find(|(member, _)| member == callee)?;
        let ceiling = algebra.instantiate(*callee, *ceiling, arguments);
        let mut exact_ones_fit = Guard::TRUE;
        let mut arguments = arguments.clone();
        for (argument, var) in arguments.iter_mut().zip(algebra.function(*callee).parameters.clone()) {
            let is_constant = algebra.as_constant(*argument).is_some();
            let fits = if is_constant { Guard::TRUE } else { algebra.at_least(largest, *argument) };
            if var.is_exact() {
                exact_ones_fit = algebra.all([exact_ones_fit, fits]);
            } else if let Some(gain) = gain(*argument, var) {
                *argument = algebra.choose(algebra.at_least(gain, Num::ONE), Num::INFINITE, algebra.var(var));
            } else {
                *argument = algebra.choose(fits, *argument, Num::INFINITE);
            }
        }
        Some(algebra.choose(exact_ones_fit, algebra.call(*callee, &arguments, place.0), ceiling))
    });
    algebra.tidy(&[], capped)
}
