//! The kernel on derivations written by hand: sound ones, and forged ones that it must reject.

use toll_ir::Context;
use toll_ir::complexity::{self, Claim};
use toll_ir::source::FileId;

use crate::derivation::{Frame, Law, Rule, Step};
use crate::kernel::{self, Reason};
use crate::term::Terms;
use crate::theory::Theory;
use crate::{DEFAULT_MAX_STEPS, search};

const PROGRAM: &str = "datatype list = Nil | Cons of int * list
    val k : int = (0, 7)
    val f : list -> int = (0, fn xs : list => rec xs of Nil => (1, 0) | Cons (x, (_, r)) => 1 +c r)";

fn with_terms(test: impl FnOnce(&mut Terms<'_>)) {
    let cx = Context::default();
    test(&mut Terms::new(&cx, &complexity::parse(&cx, FileId(0), PROGRAM).unwrap()));
}

fn claims<'a>(terms: &Terms<'a>, text: &str) -> Vec<Claim<'a>> {
    complexity::parse_claims(terms.cx, &terms.program, FileId(0), text).unwrap()
}

fn step(terms: &mut Terms<'_>, judgement: &str, rule: Rule, premises: &[usize]) -> Step {
    let [Claim::Below(sides)] = claims(terms, judgement)[..] else { panic!("{judgement}") };
    let (left, right) =
        (terms.import(sides.variables, sides.left), terms.import(sides.variables, sides.right));
    Step { left, right, rule, premises: premises.to_vec() }
}

fn judge(terms: &mut Terms<'_>, theory: &Theory, steps: &[Step]) -> Result<(), Reason> {
    let last = &steps[steps.len() - 1];
    kernel::check(terms, theory, steps, (last.left, last.right)).map_err(|rejection| rejection.reason)
}

/// `theory` is "exact" or some axioms.
fn verdict(theory: &str, lines: &[(&str, Rule, &[usize])]) -> Result<(), Reason> {
    let mut result = Ok(());
    with_terms(|terms| {
        let mut declared = Theory { is_exact: theory == "exact", ..Theory::default() };
        for claim in claims(terms, theory.trim_start_matches("exact")) {
            declared.declare(terms, claim).unwrap();
        }
        let steps: Vec<_> =
            lines.iter().map(|(text, rule, premises)| step(terms, text, rule.clone(), premises)).collect();
        result = judge(terms, &declared, &steps);
    });
    result
}

#[test]
fn each_law_has_its_instances_and_no_others() {
    let recursor = "(rec Nil of Nil => 4 | Cons p => 5)";
    for (law, sound, forged) in [
        (Law::LeftUnit, "0 + 2 <= 2", "1 + 2 <= 2"),
        (Law::RightUnit, "2 <= 2 + 0", "2 <= 2 + 1"),
        (Law::Associativity, "1 + (2 + 3) <= 1 + 2 + 3", "2 + (1 + 3) <= 1 + 2 + 3"),
        (Law::Beta, "1 + 1 <= (fn x : cost => x + x) 1", "2 <= (fn x : cost => x + x) 1"),
        (Law::Beta, "1 <= (fn x : cost => x) 1", "(fn x : cost => x) 1 <= 1"),
        (Law::Projection, "1 <= (1, 2).0", "2 <= (1, 2).0"),
        (Law::Recursor, &format!("4 <= {recursor}"), &format!("5 <= {recursor}")),
        (Law::Numeral, "1 + 2 <= 3", "0 <= 1"),
        (Law::Let, "(let x = 1 in x) <= 1", "(let x = 1 in x) <= 2"),
        (Law::Global, "k <= #7", "k <= #8"),
        (Law::Primitive, "#5 <= #2 + #3", "#6 <= #2 + #3"),
        (
            Law::Case,
            "(1, 0) <= (case Nil of Nil => (1, 0) | _ => (2, 0))",
            "(2, 0) <= (case Nil of Nil => (1, 0) | _ => (2, 0))",
        ),
        (
            Law::Case,
            "(2, 0) <= (case #7 of 6 => (1, 0) | _ => (2, 0))",
            "(2, 0) <= (case k of 7 => (1, 0) | _ => (2, 0))",
        ),
    ] {
        assert_eq!(verdict("", &[(sound, Rule::Law(law), &[])]), Ok(()), "{sound}");
        assert_eq!(verdict("", &[(forged, Rule::Law(law), &[])]), Err(Reason::NotAnInstance), "{forged}");
    }
    assert_eq!(verdict("exact", &[("(fn x : cost => x) 1 <= 1", Rule::Law(Law::Beta), &[])]), Ok(()));
}

#[test]
fn congruence_holds_only_in_the_contexts_of_figure_7() {
    let premise = || ("1 <= (1, 2).0", Rule::Law(Law::Projection), &[][..]);
    let congruence = |theory, text, child| {
        verdict(theory, &[premise(), (text, Rule::Congruence(vec![Frame::Child(child)]), &[0])])
    };
    assert_eq!(congruence("", "3 + 1 <= 3 + (1, 2).0", 1), Ok(()));
    assert_eq!(congruence("", "4 + 1 <= 3 + (1, 2).0", 1), Err(Reason::NotAnInstance));
    assert_eq!(congruence("", "3 + 2 <= 3 + (1, 2).0", 1), Err(Reason::NotAnInstance));
    assert_eq!(congruence("", "3 + 1 <= 3 + (1, 2).0", 2), Err(Reason::NotAnInstance));
    for (text, child) in
        [("(1, ()) <= ((1, 2).0, ())", 0), ("(fn x : cost => x) 1 <= (fn x : cost => x) (1, 2).0", 1)]
    {
        assert_eq!(congruence("", text, child), Err(Reason::NotACongruenceContext));
        assert_eq!(congruence("exact", text, child), Ok(()));
    }
}

#[test]
fn premises_come_earlier_and_link_up() {
    assert_eq!(verdict("", &[("1 <= 2", Rule::Reflexivity, &[])]), Err(Reason::NotAnInstance));
    assert_eq!(verdict("", &[("1 <= 2", Rule::Transitivity, &[])]), Err(Reason::NotAnInstance));
    assert_eq!(verdict("", &[("1 <= 2", Rule::Transitivity, &[0])]), Err(Reason::PremiseNotEarlier));
    let gap = [
        ("1 <= 1", Rule::Reflexivity, &[][..]),
        ("2 <= 2", Rule::Reflexivity, &[]),
        ("1 <= 2", Rule::Transitivity, &[0, 1]),
    ];
    assert_eq!(verdict("", &gap), Err(Reason::NotAnInstance));
}

#[test]
fn axioms_and_contexts_have_to_be_declared() {
    let axiom = || ("Nil <= Cons (1, Nil)", Rule::Axiom(0), &[][..]);
    assert_eq!(verdict("lists", &[axiom()]), Ok(()));
    assert_eq!(verdict("", &[axiom()]), Err(Reason::NotAnInstance));
    assert_eq!(
        verdict("lists", &[("Cons (2, Nil) <= Cons (1, Nil)", Rule::Axiom(0), &[])]),
        Err(Reason::NotAnInstance)
    );
    let under =
        |theory, text| verdict(theory, &[axiom(), (text, Rule::Congruence(vec![Frame::Declared(0)]), &[0])]);
    assert_eq!(under("lists", "Cons (2, Nil) <= Cons (2, Cons (1, Nil))"), Ok(()));
    assert_eq!(under("lists", "Cons (3, Nil) <= Cons (2, Cons (1, Nil))"), Err(Reason::NotAnInstance));
    assert_eq!(
        under("xs <= Cons (_, xs)", "Cons (2, Nil) <= Cons (2, Cons (1, Nil))"),
        Err(Reason::NotACongruenceContext)
    );
}

#[test]
fn a_variable_that_opens_a_binder_has_to_be_fresh() {
    with_terms(|terms| {
        let mut forged =
            step(terms, "y : cost |- (fn x : cost => x) <= (fn x : cost => y)", Rule::Reflexivity, &[0]);
        let y = terms.child(terms.child(forged.right, 0), 1);
        forged.rule = Rule::Congruence(vec![Frame::Under(0, vec![y])]);
        let steps = [Step { left: y, right: y, rule: Rule::Reflexivity, premises: vec![] }, forged];
        assert_eq!(
            judge(terms, &Theory { is_exact: true, ..Theory::default() }, &steps),
            Err(Reason::NotAnInstance)
        );
    });
}

#[test]
fn the_sides_have_to_be_typed_and_the_conclusion_the_goal() {
    with_terms(|terms| {
        let (zero, unit) = (terms.cost(0), terms.tuple(&[]));
        let sum = terms.add(zero, unit);
        let same = |term| [Step { left: term, right: term, rule: Rule::Reflexivity, premises: vec![] }];
        assert_eq!(judge(terms, &Theory::default(), &same(sum)), Err(Reason::IllTyped));
        for derivation in [&same(zero)[..], &[]] {
            let rejection = kernel::check(terms, &Theory::default(), derivation, (unit, unit)).unwrap_err();
            assert_eq!(rejection.reason, Reason::OtherConclusion);
        }
    });
}

#[test]
fn no_step_of_a_real_derivation_can_be_changed() {
    with_terms(|terms| {
        let (theory, goal) =
            (Theory::default(), step(terms, "3 <= (f (Cons (4, Cons (5, Nil)))).c", Rule::Reflexivity, &[]));
        let Ok(steps) = search::search(terms, &theory, (goal.left, goal.right), DEFAULT_MAX_STEPS) else {
            panic!()
        };
        assert_eq!(judge(terms, &theory, &steps), Ok(()));
        for index in 0..steps.len() {
            let mut forged = steps[..=index].to_vec();
            forged[index].left = terms.fresh(terms.cx.intern("other"), terms.ty(steps[index].left));
            assert!(judge(terms, &theory, &forged).is_err(), "step {index}");
        }
    });
}
