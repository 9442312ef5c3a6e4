//! Whatever is proved is true at every point, and much of what is true is proved.

use fastrand::Rng;
use toll_symbolic::{Algebra, Budget, Guard, Role, Term, Var, is_feasible, proves};

use crate::random::{closed_form, guard, value, var};

#[test]
fn a_guard_that_is_proved_holds_wherever_its_facts_do() {
    let (mut proved, mut plausible) = (0, 0);
    for seed in 0..1500 {
        let (mut random, algebra) = (Rng::with_seed(seed), Algebra::default());
        let (facts, tables): (Vec<Guard>, Vec<Vec<bool>>) =
            (0..random.usize(..4)).map(|k| guard(&mut random, k)).unzip();
        let (goal, holds) = guard(&mut random, 2);
        let is_true = (0..holds.len()).all(|row| holds[row] || tables.iter().any(|fact| !fact[row]));
        let is_proved = algebra.within(100_000, || algebra.proves(&facts, &goal));
        assert!(is_true || !is_proved, "seed {seed}: {goal:?} from {facts:?}");
        let is_news = is_true && goal != Guard::True && !facts.contains(&Guard::False);
        (proved, plausible) = (proved + usize::from(is_news && is_proved), plausible + usize::from(is_news));
    }
    assert!(proved > 50 && 2 * proved > plausible, "{proved} of {plausible}");
}

#[test]
fn an_inequality_of_closed_forms_that_is_proved_holds_wherever_its_facts_do() {
    let sizes = || (0..20).chain([31, 32, 33, 50]);
    let points: Vec<_> = sizes().flat_map(|n| sizes().map(move |m| vec![(Var(0), n), (Var(1), m)])).collect();
    let mut proved = 0;
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let mut difference = || &closed_form(&mut random) - &closed_form(&mut random);
        let (goal, facts) = (difference(), [difference(), Term::variable(0).minus(seed % 5)]);
        let mut inside =
            points.iter().filter(|point| facts.iter().all(|fact| value(fact, point) >= 0)).peekable();
        assert!(is_feasible(&facts, &[]) || inside.peek().is_none(), "seed {seed}: {facts:?}");
        if !goal.is_plainly_natural() && proves(&Budget::new(5000), &facts, &goal) {
            assert!(inside.all(|point| value(&goal, point) >= 0), "seed {seed}: {goal:?} from {facts:?}");
            proved += 1;
        }
    }
    assert!(proved > 30, "{proved}");
}

#[test]
fn induction_keeps_a_true_guess_and_drops_one_that_only_fits_the_small_sizes() {
    let n = var(0).term();
    let half = n.divided_by(&Term::constant(2));
    // S(n) = step + S(n - 2), where the step is 1 below 20.
    let with_late_step = |late: u8| {
        let algebra = Algebra::default();
        let id = algebra.declare("half", "length", Role::Size, &[var(0)]);
        let step = Term::choose(&Guard::natural(&n.minus(20)), &Term::constant(late), &Term::one());
        let rest = algebra.call(id, &[n.minus(2)], toll_ir::Span::NONE);
        algebra.define(id, (&step + &rest).when(&Guard::natural(&n.minus(2))));
        algebra.within(100_000, || {
            let tight = algebra.find_lemmas(&[id]).pop().map(|(_, form)| form);
            let call = algebra.call(id, std::slice::from_ref(&n), toll_ir::Span::NONE);
            (tight, algebra.is_at_most(&[], &call, &n))
        })
    };
    assert_eq!(with_late_step(1).0, Some(half));
    assert_eq!(with_late_step(2), (None, true));
    assert_eq!(with_late_step(3), (None, false));
}

#[test]
fn nothing_is_proved_once_the_budget_is_spent() {
    let (algebra, n) = (Algebra::default(), var(0).term());
    let is_proved =
        |steps| algebra.within(steps, || algebra.is_at_most(&[], &n.divided_by(&Term::constant(2)), &n));
    assert_eq!([is_proved(1), is_proved(1000)], [false, true]);
}
