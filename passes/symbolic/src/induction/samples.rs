//! A function's values at small sizes, and the bounds that they suggest.

use super::Guesses;
use crate::algebra::Sampler;
use crate::term::{Guard, Term, Var};

const MOST_PARAMETERS: usize = 5;
/// A sum of parameters may be exceeded by this much, and still be taken for the right one.
const LARGEST_OFFSET: i128 = 2;

type Point = Vec<(Var, i128)>;
type Function<'f> = &'f mut dyn FnMut(&[(Var, i128)]) -> Option<i128>;

pub struct Samples<'f> {
    function: Function<'f>,
    parameters: Vec<Var>,
    /// Where slopes are measured.
    centre: i128,
    values: Vec<(Point, i128)>,
}

impl<'f> Samples<'f> {
    pub fn take(parameters: Vec<Var>, is_slow: bool, function: Function<'f>) -> Option<Samples<'f>> {
        let axis: &[i128] = match parameters.len() {
            0 | 1 => &[0, 1, 2, 3, 4, 5, 6, 7],
            2 => &[0, 1, 2, 3, 6],
            4..=MOST_PARAMETERS if is_slow => &[0, 1],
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
        let values = points.into_iter().map(|point| function(&point).map(|value| (point, value)));
        Some(Samples { values: values.collect::<Option<_>>()?, function, parameters, centre })
    }

    /// The forms that are nowhere below the values. Where one meets them all, little else is worth proving.
    pub fn guesses(mut self) -> Guesses {
        let usual = self.usual_forms();
        let tight = usual.iter().find(|form| self.all(form, |bound, real| bound == real)).cloned();
        let loose =
            if tight.is_none() { [&usual[..usual.len().min(1)], &self.limits()].concat() } else { vec![] };
        let mut forms: Vec<Term> = vec![];
        for form in tight.iter().cloned().chain(self.least_sum()).chain(loose) {
            if !forms.contains(&form) && self.all(&form, |bound, real| bound >= real) {
                forms.push(form);
            }
        }
        Guesses { forms, tight }
    }

    fn all(&self, form: &Term, holds: impl Fn(i128, i128) -> bool) -> bool {
        let mut sampler = Sampler::of_formulas();
        self.values
            .iter()
            .all(|(point, real)| sampler.at(form, point).is_some_and(|bound| holds(bound, *real)))
    }

    /// The sum of the fewest parameters that is about as large as every value, as for an accumulator.
    fn least_sum(&self) -> Option<Term> {
        let chosen = |set: u32| (0..self.parameters.len()).filter(move |place| set >> place & 1 == 1);
        let offset = |set: u32| {
            let excess =
                |(point, value): &(Point, i128)| value - chosen(set).map(|k| point[k].1).sum::<i128>();
            Some(self.values.iter().map(excess).fold(0, i128::max)).filter(|offset| *offset <= LARGEST_OFFSET)
        };
        let sums = (0..1 << self.parameters.len())
            .filter_map(|set: u32| Some((set.count_ones(), offset(set)?, set)));
        let (_, offset, set) = sums.min()?;
        Some(chosen(set).map(|place| self.parameters[place].term()).sum::<Term>().plus(offset))
    }

    /// The forms that sizes usually have, the simplest first.
    fn usual_forms(&mut self) -> Vec<Term> {
        let at_zero = |term: &Term, var: &Var| term.with(var.0, &Term::ZERO);
        let mut forms = vec![];
        if let Some(affine) = self.affine() {
            forms.push(affine.clip());
            for var in &self.parameters {
                let base = at_zero(&affine, var);
                let partial = self.parameters.iter().map(|other| at_zero(&base, other));
                let bases = [Term::ZERO, base.plus(1)].into_iter().chain(partial);
                forms.extend(bases.map(|base| Term::choose(&is_positive(*var), &affine, &base)));
            }
        }
        match self.parameters[..] {
            [n] => forms.extend([(0, 2), (1, 2), (0, 3), (1, 3), (2, 3)].map(|(up, by)| share(n, up, by))),
            [a, b] => {
                let [a, b] = [a, b].map(Var::term);
                forms.extend([Term::min([a.clone(), b.clone()]), (&a - &b).clip(), (&b - &a).clip()]);
            }
            // The window of a list between two indices.
            [a, b, c] => {
                let starts =
                    [(a, b, c), (b, a, c), (c, a, b)].into_iter().filter(|(start, ..)| start.is_exact());
                forms.extend(
                    starts.map(|(start, x, y)| (&Term::min([x.term(), y.term()]) - &start.term()).clip()),
                );
            }
            _ => {}
        }
        forms.extend(self.largest_label());
        forms.extend(self.dealt());
        forms
    }

    /// An accumulator that gets every other element of a list, perhaps changing places with a second.
    fn dealt(&self) -> Vec<Term> {
        let others = |one: Var| self.parameters.iter().copied().filter(move |var| *var != one);
        let with_half = |pile: Var, n, up| &pile.term() + &share(n, up, 2);
        let lists = self.parameters.iter().filter(|_| self.parameters.len() <= 3);
        let forms =
            lists.flat_map(|n| others(*n).map(|pile| (*n, pile))).flat_map(|(n, pile)| {
                match others(n).find(|var| *var != pile) {
                    None => [0, 1].map(|up| with_half(pile, n, up)),
                    Some(second) => [-1, 1].map(|up| {
                        Term::max([with_half(pile, n, 0), with_half(second, n, up).when(&is_positive(n))])
                    }),
                }
            });
        forms.collect()
    }

    fn affine(&mut self) -> Option<Term> {
        let centre = self.centre;
        let height = self.value(|_| centre)?;
        let mut affine = Term::constant(height);
        for moved in self.parameters.clone() {
            let slope = self.value(|var| centre + i128::from(var == moved))? - height;
            affine = (slope >= 0 || moved.is_exact())
                .then(|| &affine + &moved.term().plus(-centre).times(slope))?;
        }
        Some(affine)
    }

    /// `max(x, if n >= 1 then s else 0)`: the labels that reach the result, some only from a nonempty collection.
    fn largest_label(&mut self) -> Option<Term> {
        const LARGE: i128 = 4;
        let (mut labels, parameters) = (vec![], self.parameters.clone());
        for &label in &parameters {
            let mut shows = |carriers: &[Var]| {
                let coordinate = |var| if var == label { LARGE } else { i128::from(carriers.contains(&var)) };
                self.value(coordinate) == Some(LARGE)
            };
            let mut carriers: Vec<Var> = parameters.iter().copied().filter(|var| *var != label).collect();
            if !shows(&carriers) {
                continue;
            }
            for needless in &parameters {
                let others: Vec<Var> = carriers.iter().copied().filter(|var| var != needless).collect();
                if shows(&others) {
                    carriers = others;
                }
            }
            labels.push(label.term().when(&Guard::all(carriers.into_iter().map(is_positive))));
        }
        (!labels.is_empty()).then(|| Term::max(labels))
    }

    /// The bounds that a proof of descent could use.
    fn limits(&self) -> Vec<Term> {
        let vars = self.parameters.iter().map(|var| var.term());
        let bases = vars.clone().chain((self.parameters.len() > 1).then(|| vars.sum()));
        let near = |base: Term| {
            [base.plus(1).divided_by(&Term::constant(2)), base.minus(1).clip(), base.clone(), base.plus(1)]
        };
        bases.flat_map(near).collect()
    }

    fn value(&mut self, coordinate: impl Fn(Var) -> i128) -> Option<i128> {
        (self.function)(&self.parameters.iter().map(|var| (*var, coordinate(*var))).collect::<Point>())
    }
}

fn is_positive(var: Var) -> Guard {
    Guard::natural(&var.term().minus(1))
}

/// `(n + up) / by`
fn share(n: Var, up: i64, by: u8) -> Term {
    n.term().plus(up).divided_by(&Term::constant(by))
}
