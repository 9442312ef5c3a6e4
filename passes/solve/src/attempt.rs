//! The order in which methods are tried on the members of one recursion.
//!
//! An exact form is best, then a formula that is only a bound, then an order of growth with or without
//! constants. Each method has a budget of its own, so that one which runs out leaves the next its chance.

use dashu::integer::IBig;
use toll_ir::recurrence::{Binary, Expr};
use toll_symbolic::induction::{Guesses, Recursion, size_bounds};
use toll_symbolic::{Budget, Growth, Instance, Var, is_feasible};
use tracing::debug;

use crate::guess::{Cycles, Hints, Table, Template, credit_guesses, guess_pieces, halvings};
use crate::piece::Piece;
use crate::prover::knowledge::{Finding, Obstacle};
use crate::prover::{
    Asymptote, Case, Evaluator, Form, LARGE, PROOF_STEPS, Proved, Side, Stop, Strength, System, all_at_least,
    coalesce, envelope, has_call, prove_forms, prove_growth, prove_infinite, unfold_form,
};
use crate::strategy::{Goal, Strategy};

const CONSTANT_STEPS: usize = 6_000;
const TABLE_STEPS: usize = 400_000;
/// How much later than its base cases a formula may start to hold, on the second try.
const DELAY: u64 = 5;
/// How many simple bounds are tried on a size that no formula fits.
const MOST_CEILINGS: usize = 2;

/// A finding for each member. It stops early if it needs another function.
pub fn attempt(strategy: &Strategy, members: &[Instance]) -> Result<Vec<Finding>, Stop> {
    let mut attempt = Attempt { strategy, members, findings: vec![Finding::default(); members.len()] };
    let forms = attempt.run()?;
    attempt.findings.iter_mut().zip(forms).for_each(|(finding, form)| finding.form = Some(form));
    Ok(attempt.findings)
}

/// The growth of a function that calls itself through loops, with each loop read as a range.
pub fn attempt_unrolled(strategy: &Strategy, instance: Instance) -> Result<Option<Finding>, Stop> {
    let (knowledge, budget) = (&strategy.knowledge, &Budget::new(2 * PROOF_STEPS));
    let asymptotes =
        prove_growth(System { knowledge, members: &[instance], budget, unrolls: true, takes_left: None })?;
    let finding = |asymptote| Finding { asymptote: Some(asymptote), is_unrolled: true, ..Finding::default() };
    Ok(asymptotes.into_iter().flatten().next().map(finding))
}

struct Attempt<'s, 'a> {
    strategy: &'s Strategy<'a>,
    members: &'s [Instance],
    findings: Vec<Finding>,
}

/// One for each member, or none.
type Forms = Vec<Proved<Form>>;

impl<'a> Attempt<'_, 'a> {
    fn run(&mut self) -> Result<Forms, Stop> {
        let mut forms = vec![];
        if !self.strategy.knowledge.is_head(self.members[0].function) {
            forms.extend(self.within(PROOF_STEPS, unfold_form)?.flatten());
        }
        if forms.is_empty() {
            forms = self.guess_and_prove(Cycles::Infinite)?;
        }
        if self.is_beaten(&forms)? {
            forms.clear();
        }
        if !forms.is_empty() && forms.iter().flat_map(|form| &form.pieces).all(|piece| piece.value.is_some())
        {
            return Ok(forms);
        }
        for member in 0..self.members.len() {
            self.findings[member].infinity =
                self.within(PROOF_STEPS, |system| prove_infinite(system, member))?.flatten();
        }
        let infinity = self.findings[0].infinity.clone();
        if self.strategy.goal == Goal::ExactForms
            || infinity.as_ref().is_some_and(|found| found.region.is_empty())
        {
            return Ok(forms);
        }
        let growths = self.growths(2 * PROOF_STEPS)?;
        for (member, finding) in self.findings.iter_mut().enumerate() {
            match &growths {
                Ok(asymptotes) => finding.asymptote = Some(asymptotes[member].clone()),
                Err(obstacle) => finding.obstacle = Some(*obstacle),
            }
        }
        let better = match growths {
            _ if forms.iter().any(|form| self.covers_large_sizes(form)) => vec![],
            Ok(_) if let credited @ [_, ..] = &self.find_credit()?[..] => credited.to_vec(),
            Ok(_) => self.find_constants()?,
            // A loop that adds nothing has a finite least fixed point.
            Err(Obstacle::NoDescent) if infinity.is_none() => self.guess_and_prove(Cycles::Zero)?,
            Err(Obstacle::NoTheorem) if forms.is_empty() && self.is_nested() => self.find_ceilings()?,
            Err(_) => vec![],
        };
        Ok(if better.is_empty() { forms } else { better })
    }

    /// Whether it is a lone function that takes the lesser of two calls.
    fn has_choice(&self) -> bool {
        let mut has_choice = false;
        self.strategy.knowledge.program.function(self.members[0].function).body.walk(|expr| {
            has_choice |= matches!(expr, Expr::Binary(Binary::Min, left, right) if has_call(left) && has_call(right));
        });
        has_choice && self.members.len() == 1
    }

    /// The lesser of two calls whose constants are unknown may be either, so each is also tried as a bound by itself.
    fn growths(&self, steps: usize) -> Result<Result<Vec<Proved<Asymptote>>, Obstacle>, Stop> {
        let has_choice = self.has_choice();
        let mut best = self.within(steps, prove_growth)?.unwrap_or(Err(Obstacle::Budget));
        for takes_left in [Some(true), Some(false)].into_iter().filter(|_| has_choice) {
            if let Some(Ok(found)) =
                self.within(steps, |system| prove_growth(System { takes_left, ..system }))?
                && found[0].domain.is_empty()
                && best.as_ref().ok().is_none_or(|best| found[0].growth.is_below(&best[0].growth))
            {
                best = Ok(found);
            }
        }
        Ok(best)
    }

    /// A linear bound for a loop whose dear steps are rare.
    fn find_credit(&self) -> Result<Forms, Stop> {
        let knowledge = &self.strategy.knowledge;
        let &[member] = self.members else { return Ok(vec![]) };
        let parameters = knowledge.parameters(member);
        let is_promising = knowledge.is_head(member.function) && parameters.len() > 2;
        let cases = if is_promising {
            self.within(PROOF_STEPS / 2, |system| promising_cases(system, 0))?.flatten()
        } else {
            None
        };
        for guess in credit_guesses(&cases.unwrap_or_default(), member, parameters) {
            let forms = self.prove(&[guess], Strength::Bound, PROOF_STEPS)?;
            if !forms.is_empty() {
                return Ok(forms);
            }
        }
        Ok(vec![])
    }

    /// A fit to a few rows, or the pieces of a `min`, can be a true bound of too high an order.
    fn is_beaten(&self, forms: &Forms) -> Result<bool, Stop> {
        let may_be_high =
            |form: &&Proved<Form>| !form.exact || (self.strategy.goal == Goal::AnyBound && self.has_choice());
        let Some(form) = forms.first().filter(may_be_high) else { return Ok(false) };
        let Ok(asymptotes) = self.growths(PROOF_STEPS / 4)? else { return Ok(false) };
        let knowledge = &self.strategy.knowledge;
        let summary = envelope(
            knowledge,
            knowledge.arity(self.members[0]),
            &form.pieces,
            false,
            &Budget::new(PROOF_STEPS),
        );
        let beats = |growth: &Growth| asymptotes[0].growth.is_below(growth);
        Ok(asymptotes[0].domain.is_empty()
            && summary.is_some_and(|summary| summary.growths.iter().all(beats)))
    }

    fn covers_large_sizes(&self, form: &Form) -> bool {
        let large = all_at_least(self.strategy.knowledge.arity(self.members[0]), LARGE);
        form.pieces.iter().any(|piece| piece.value.is_some() && is_feasible(&large, &piece.guard))
    }

    /// `None` if the budget ran out.
    fn within<T>(
        &self,
        steps: usize,
        method: impl FnOnce(System<'_, 'a>) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match method(System {
            knowledge: &self.strategy.knowledge,
            members: self.members,
            budget: &Budget::new(steps),
            unrolls: false,
            takes_left: None,
        }) {
            Err(Stop::Budget) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn prove(&self, guesses: &[Vec<Piece>], strength: Strength, steps: usize) -> Result<Forms, Stop> {
        Ok(self.within(steps, |system| prove_forms(system, guesses, strength))?.flatten().unwrap_or_default())
    }

    fn guess_and_prove(&mut self, cycles: Cycles) -> Result<Forms, Stop> {
        let Strategy { context, knowledge, goal } = self.strategy;
        let mut hints = vec![];
        for (member, instance) in self.members.iter().enumerate() {
            let Some(cases) =
                self.within(PROOF_STEPS / 2, |system| promising_cases(system, member))?.flatten()
            else {
                return Ok(vec![]);
            };
            hints.push(Hints::new(&cases, self.members, knowledge.arity(*instance)));
        }
        if hints.iter().any(|hints| hints.is_hopeless) {
            return Ok(vec![]);
        }
        let steps = if *goal == Goal::AnyBound { TABLE_STEPS } else { TABLE_STEPS / 4 };
        let mut table = Table::new(context, knowledge, cycles, steps).relaxed();
        let is_unary = self.members.iter().all(|member| knowledge.parameters(*member).len() <= 1);
        for delay in [0, DELAY].into_iter().filter(|delay| *delay == 0 || is_unary) {
            let mut guesses = vec![];
            for ((instance, hints), finding) in self.members.iter().zip(&hints).zip(&mut self.findings) {
                let Some((pieces, largest)) =
                    guess_pieces(&mut table, *instance, knowledge.arity(*instance), hints, delay)
                else {
                    break;
                };
                let pieces = coalesce(&Budget::new(PROOF_STEPS), pieces);
                if pieces.iter().all(|piece| piece.value.is_none()) {
                    return Ok(vec![]);
                }
                finding.observed = Some((pieces.clone(), largest));
                guesses.push(pieces);
            }
            if guesses.len() == self.members.len() {
                let mut forms = self.prove(&guesses, Strength::Equality, PROOF_STEPS)?;
                if forms.is_empty() && *goal == Goal::AnyBound {
                    forms = self.prove(&guesses, Strength::Bound, PROOF_STEPS)?;
                }
                debug!(proved = !forms.is_empty(), "guessed from the table");
                if !forms.is_empty() {
                    return Ok(forms);
                }
            }
        }
        Ok(vec![])
    }

    /// Whether a member has a recursive call inside the argument of a call.
    fn is_nested(&self) -> bool {
        let knowledge = &self.strategy.knowledge;
        let group = knowledge.group(self.members[0].function);
        let mut is_nested = false;
        for member in self.members {
            knowledge.program.function(member.function).body.walk(|expr| {
                let Expr::Call(_, arguments, _) = expr else { return };
                for argument in *arguments {
                    argument.walk(|inner| {
                        is_nested |=
                            matches!(inner, Expr::Call(callee, ..) if knowledge.group(*callee) == group)
                    });
                }
            });
        }
        is_nested
    }

    /// No theorem covers a call inside an argument, as an accumulator has. Its size is often at most a sum of the others.
    fn find_ceilings(&self) -> Result<Forms, Stop> {
        let Strategy { context, knowledge, .. } = self.strategy;
        let table = Table::new(context, knowledge, Cycles::Infinite, TABLE_STEPS / 4).relaxed();
        let mut sizes = Sizes { attempt: self, table, proved: Ok(vec![]) };
        size_bounds(&mut sizes, self.members.len());
        sizes.proved
    }

    /// A bound of the proved order, with the least constant that a short search can prove.
    fn find_constants(&self) -> Result<Forms, Stop> {
        let Strategy { context, knowledge, .. } = self.strategy;
        let ([instance], Some(asymptote)) = (self.members, &self.findings[0].asymptote) else {
            return Ok(vec![]);
        };
        let mut table = Table::new(context, knowledge, Cycles::Zero, TABLE_STEPS / 16).relaxed();
        let most = if asymptote.growth.has_logarithms() { halvings(&asymptote.theorem) } else { 1 };
        for halvings in [most].into_iter().chain((most > 1).then_some(1)) {
            let template =
                Template::new(&mut table, *instance, knowledge.arity(*instance), &asymptote.growth, halvings);
            let forms = template.map_or(Ok(vec![]), |template| self.least_constant(&template))?;
            if !forms.is_empty() {
                return Ok(forms);
            }
        }
        Ok(vec![])
    }

    fn least_constant(&self, template: &Template) -> Result<Forms, Stop> {
        let attempt =
            |constant: &IBig| self.prove(&[template.pieces(constant)], Strength::Bound, CONSTANT_STEPS);
        let mut low = template.least.clone();
        let first = attempt(&low)?;
        if !first.is_empty() || template.is_constant() {
            return Ok(first);
        }
        let mut high: IBig = &low * 4 + 4;
        let mut best = attempt(&high)?;
        for _ in 0..5 {
            let middle: IBig = (&low + &high) / 2;
            if middle == low || best.is_empty() {
                break;
            }
            match attempt(&middle)? {
                failed if failed.is_empty() => low = middle,
                forms => (best, high) = (forms, middle),
            }
        }
        Ok(best)
    }
}

/// The members as sizes that have simple bounds.
struct Sizes<'s, 'a> {
    attempt: &'s Attempt<'s, 'a>,
    table: Table<'s, 'a>,
    proved: Result<Forms, Stop>,
}

impl Recursion for Sizes<'_, '_> {
    fn parameters(&self, member: usize) -> (Vec<Var>, bool) {
        let Attempt { strategy, members, .. } = self.attempt;
        (strategy.knowledge.parameters(members[member]).into_iter().map(Var).collect(), false)
    }

    fn value(&mut self, member: usize, point: &[(Var, i128)]) -> Option<i128> {
        let Attempt { strategy, members, .. } = self.attempt;
        let mut sizes = vec![0; strategy.knowledge.arity(members[member])];
        point.iter().for_each(|(var, size)| sizes[var.0] = *size as u64);
        self.table.value(members[member], &sizes)?.to_u64().map(i128::from)
    }

    /// A closed form is one formula, so each member assumes only its best guess.
    fn step(&mut self, guesses: &mut [Guesses]) -> bool {
        for own in &mut *guesses {
            own.forms.retain(|form| form.is_affine());
            own.forms.truncate(MOST_CEILINGS);
        }
        let best =
            |own: &Guesses| Some(vec![Piece { guard: vec![], value: Some(own.forms.first()?.clone()) }]);
        let best: Option<Vec<Vec<Piece>>> = guesses.iter().map(best).collect();
        self.proved =
            best.as_ref().map_or(Ok(vec![]), |best| self.attempt.prove(best, Strength::Bound, PROOF_STEPS));
        let is_proved = self.proved.as_ref().is_ok_and(|forms| !forms.is_empty());
        let goes_on = best.is_some() && self.proved.is_ok() && !is_proved;
        for own in guesses {
            if goes_on { drop(own.forms.remove(0)) } else { own.forms.truncate(is_proved.into()) }
        }
        !goes_on
    }
}

/// The cases of a member, unless one of them is lost to a callee of which nothing is known.
fn promising_cases(system: System, member: usize) -> Result<Option<Vec<Case>>, Stop> {
    let mut evaluator = Evaluator::new(system);
    let cases = evaluator.body(member, &[], Side::Upper)?;
    let is_blind =
        evaluator.unknown_callee.is_some_and(|callee| system.knowledge.findings[&callee].is_empty());
    Ok((!is_blind || cases.iter().all(|case| case.value.finite().is_some())).then_some(cases))
}
