//! Simple bounds on result sizes: `split` halves its list, `filter` does not lengthen it.
//!
//! They are guessed from samples and proved by induction. They show that a recursion on such a result
//! shrinks. A proved bound that meets every sample replaces its recurrence.

use crate::algebra::{Algebra, AtomKind, FunctionId, Guard, Num, Role, Sampler, Var};

const MOST_PARAMETERS: usize = 4;
const MOST_CASES: u32 = 200;

/// Records the proved bounds as lemmas, and returns those that meet every sample.
pub fn infer(algebra: &Algebra, group: &[FunctionId]) -> Vec<(FunctionId, Num)> {
    let mut sampler = Sampler::new(algebra, false);
    let (mut tight, mut guesses) = (vec![], vec![]);
    for &id in group.iter().filter(|id| algebra.function(**id).role != Role::Cost) {
        let Some(samples) = Samples::take(algebra, &mut sampler, id) else { continue };
        let mut forms = samples.shapes(&mut sampler);
        if let Some(form) = forms.iter().find(|form| samples.all(**form, |bound, real| bound == real)) {
            tight.push((id, *form));
            guesses.push((id, vec![*form]));
        } else {
            forms.truncate(1);
            forms.extend(samples.limits());
            forms.retain(|form| samples.all(*form, |bound, real| bound >= real));
            guesses.push((id, forms));
        }
    }
    // With every call replaced by its guess, a body is far smaller than with the guesses as hypotheses.
    let is_monotone = group.iter().all(|id| algebra.function(*id).role != Role::Exact);
    let holds = |(id, form): &(FunctionId, Num)| is_bounded(algebra, with_forms(algebra, *id, &tight), *form);
    if is_monotone && tight.len() == group.len() && tight.iter().all(holds) {
        return tight;
    }
    guesses.into_iter().for_each(|(id, forms)| algebra.set_lemmas(id, forms));
    // Each guess is the induction hypothesis of the others, so dropping one reopens the rest.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in group {
            let mut lemmas = algebra.function(id).lemmas.clone();
            let guessed = lemmas.len();
            lemmas.retain(|lemma| is_bounded(algebra, algebra.body(id), *lemma));
            changed |= lemmas.len() < guessed;
            algebra.set_lemmas(id, lemmas);
        }
    }
    tight.retain(|(id, form)| algebra.function(*id).lemmas.contains(form));
    tight
}

/// Whether the forms satisfy their equations. For a recursion that ends, they are then its only solution.
pub fn is_solution(algebra: &Algebra, forms: &[(FunctionId, Num)]) -> bool {
    forms.iter().all(|(id, form)| {
        let body = with_forms(algebra, *id, forms);
        algebra.is_at_most(&[], body, *form) && algebra.is_at_most(&[], *form, body)
    })
}

/// The body of a function, with its calls of these functions replaced by their forms.
pub fn with_forms(algebra: &Algebra, id: FunctionId, forms: &[(FunctionId, Num)]) -> Num {
    algebra.rewrite_calls(algebra.body(id), &|kind| {
        let AtomKind::Call(callee, arguments, _) = kind else { return None };
        forms.iter().find(|(id, _)| id == callee).map(|(id, form)| algebra.instantiate(*id, *form, arguments))
    })
}

pub fn is_bounded(algebra: &Algebra, body: Num, bound: Num) -> bool {
    bound == Num::INFINITE || is_bounded_by_cases(algebra, &[], body, bound, &mut { MOST_CASES })
}

/// Takes the branches and splits of a body one at a time, so that each has the prover's whole budget.
fn is_bounded_by_cases(
    algebra: &Algebra,
    facts: &[Guard],
    body: Num,
    bound: Num,
    cases_left: &mut u32,
) -> bool {
    let terms = algebra.linear(body).unwrap_or_default().terms;
    let opened =
        terms.into_iter().filter(|(_, factor)| *factor > 0 && *cases_left > 0).find_map(|(atom, factor)| {
            let cases: Vec<(Guard, Num)> = match *algebra.kind(atom) {
                AtomKind::If(guard, then, otherwise) => {
                    vec![(guard, algebra.clip(then)), (algebra.not(guard), algebra.clip(otherwise))]
                }
                AtomKind::Max(ref operands) if operands.len() > 1 => {
                    operands.iter().map(|operand| (Guard::TRUE, algebra.clip(*operand))).collect()
                }
                AtomKind::Split { left, right, total, body } => {
                    vec![algebra.any_split(left, right, total, algebra.clip(body))]
                }
                _ => return None,
            };
            Some((algebra.combine(0, [(body, 1), (algebra.of_atom(atom), -factor)]), factor, cases))
        });
    let Some((rest, factor, cases)) = opened else { return algebra.is_at_most(facts, body, bound) };
    cases.into_iter().all(|(fact, value)| {
        *cases_left = cases_left.saturating_sub(1);
        let body = algebra.combine(0, [(rest, 1), (value, factor)]);
        algebra.refutes(facts, fact)
            || is_bounded_by_cases(algebra, &[facts, &[fact]].concat(), body, bound, cases_left)
    })
}

struct Samples<'s> {
    algebra: &'s Algebra,
    parameters: Vec<Var>,
    body: Num,
    /// Where slopes are measured.
    centre: i128,
    values: Vec<(Vec<(Var, i128)>, i128)>,
}

impl<'s> Samples<'s> {
    fn take(algebra: &'s Algebra, sampler: &mut Sampler<'_>, id: FunctionId) -> Option<Samples<'s>> {
        let parameters = algebra.live_parameters(id);
        let body = algebra.body(id);
        let has_nested_ranges = algebra.summary(body).levels > 1;
        let axis: &[i128] = match parameters.len() {
            MOST_PARAMETERS if has_nested_ranges => &[0, 1],
            0 | 1 => &[0, 1, 2, 3, 4, 5, 6, 7],
            2 => &[0, 1, 2, 3, 6],
            3..=MOST_PARAMETERS => &[0, 1, 4],
            _ => return None,
        };
        let mut points = vec![vec![]];
        for var in &parameters {
            points = points
                .iter()
                .flat_map(|p| axis.iter().map(move |x| [&p[..], &[(*var, *x)]].concat()))
                .collect();
        }
        let centre = axis[axis.len() - 1].min(3);
        let values = points.into_iter().map(|point| sampler.at(body, &point).map(|value| (point, value)));
        Some(Samples { algebra, parameters, body, centre, values: values.collect::<Option<_>>()? })
    }

    fn all(&self, form: Num, holds: impl Fn(i128, i128) -> bool) -> bool {
        let mut sampler = Sampler::new(self.algebra, false);
        self.values
            .iter()
            .all(|(point, real)| sampler.at(form, point).is_some_and(|bound| holds(bound, *real)))
    }

    /// The forms that sizes usually have, the simplest first.
    fn shapes(&self, sampler: &mut Sampler<'_>) -> Vec<Num> {
        let algebra = self.algebra;
        let vars: Vec<Num> = self.parameters.iter().map(|var| algebra.var(*var)).collect();
        let nonempty = |var: Num| algebra.at_least(var, Num::ONE);
        let mut forms = vec![];
        if let Some(affine) = self.affine(sampler) {
            forms.push(algebra.clip(affine));
            for (var, num) in self.parameters.iter().zip(&vars) {
                let base = algebra.substitute(affine, &[(*var, Num::ZERO)]);
                let partial =
                    self.parameters.iter().map(|other| algebra.substitute(base, &[(*other, Num::ZERO)]));
                let bases = [Num::ZERO, algebra.offset(base, 1)].into_iter().chain(partial);
                forms.extend(bases.map(|base| algebra.choose(nonempty(*num), affine, base)));
            }
        }
        match vars[..] {
            [n] => forms.extend(
                [(0, 2), (1, 2), (0, 3), (1, 3), (2, 3)]
                    .map(|(up, by)| algebra.quotient(algebra.offset(n, up), algebra.constant(by))),
            ),
            [a, b] => forms.extend([
                algebra.min([a, b]),
                algebra.clip(algebra.subtract(a, b)),
                algebra.clip(algebra.subtract(b, a)),
            ]),
            _ => {}
        }
        forms.extend(self.largest_label(sampler));
        forms.extend(self.dealt(&vars));
        forms
    }

    /// An accumulator that gets every other element of a list, perhaps changing places with a second.
    fn dealt(&self, vars: &[Num]) -> Vec<Num> {
        let algebra = self.algebra;
        let others = |one: Num| vars.iter().copied().filter(move |var| *var != one);
        let with_half =
            |pile, n, up| algebra.add(pile, algebra.quotient(algebra.offset(n, up), algebra.constant(2)));
        let mut forms = vec![];
        for (n, pile) in
            vars.iter().flat_map(|n| others(*n).map(|pile| (*n, pile))).filter(|_| vars.len() <= 3)
        {
            match others(n).find(|var| *var != pile) {
                None => forms.extend([0, 1].map(|up| with_half(pile, n, up))),
                Some(second) => forms.extend([-1, 1].map(|up| {
                    let swapped = algebra.when(algebra.at_least(n, Num::ONE), with_half(second, n, up));
                    algebra.max([with_half(pile, n, 0), swapped])
                })),
            }
        }
        forms
    }

    fn affine(&self, sampler: &mut Sampler<'_>) -> Option<Num> {
        let height = self.value(sampler, |_| self.centre)?;
        let mut slopes = vec![];
        for moved in &self.parameters {
            let slope = self.value(sampler, |var| self.centre + i128::from(var == *moved))? - height;
            slopes.push((self.algebra.var(*moved), slope));
        }
        let is_monotone =
            self.parameters.iter().zip(&slopes).all(|(var, (_, slope))| *slope >= 0 || var.is_exact());
        let constant = height - self.centre * slopes.iter().map(|(_, slope)| slope).sum::<i128>();
        is_monotone.then(|| self.algebra.combine(constant, slopes))
    }

    /// `max(x, when n >= 1 then s)`: the labels that reach the result, some only from a nonempty collection.
    fn largest_label(&self, sampler: &mut Sampler<'_>) -> Option<Num> {
        const LARGE: i128 = 4;
        let algebra = self.algebra;
        let mut labels = vec![];
        for &label in &self.parameters {
            let mut shows = |carriers: &[Var]| {
                let coordinate = |var| if var == label { LARGE } else { i128::from(carriers.contains(&var)) };
                self.value(sampler, coordinate) == Some(LARGE)
            };
            let mut carriers: Vec<Var> =
                self.parameters.iter().copied().filter(|var| *var != label).collect();
            if !shows(&carriers) {
                continue;
            }
            for needless in &self.parameters {
                let others: Vec<Var> = carriers.iter().copied().filter(|var| var != needless).collect();
                if shows(&others) {
                    carriers = others;
                }
            }
            let are_nonempty =
                algebra.all(carriers.iter().map(|var| algebra.at_least(algebra.var(*var), Num::ONE)));
            labels.push(algebra.when(are_nonempty, algebra.var(label)));
        }
        (!labels.is_empty()).then(|| algebra.max(labels))
    }

    /// The bounds that a proof of descent could use.
    fn limits(&self) -> Vec<Num> {
        let algebra = self.algebra;
        let vars = self.parameters.iter().map(|var| algebra.var(*var));
        let bases = vars.clone().chain((self.parameters.len() > 1).then(|| algebra.sum(vars)));
        let least = |base: Num| {
            let half = algebra.quotient(algebra.offset(base, 1), algebra.constant(2));
            let near = [-1, 0, 1].map(|offset| algebra.clip(algebra.offset(base, offset)));
            [half].into_iter().chain(near)
        };
        bases.flat_map(least).collect()
    }

    fn value(&self, sampler: &mut Sampler<'_>, coordinate: impl Fn(Var) -> i128) -> Option<i128> {
        sampler.at(self.body, &self.parameters.iter().map(|var| (*var, coordinate(*var))).collect::<Vec<_>>())
    }
}
