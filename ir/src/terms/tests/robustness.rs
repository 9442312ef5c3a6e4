//! Deep terms and damaged text.

use super::{COMPLEXITY, CORE, reprint};
use crate::terms::read::tokens;

const DEPTH: usize = 2_000;

#[test]
fn deep_terms_print_in_linear_space_and_read_back() {
    let nested = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(DEPTH), close.repeat(DEPTH))
    };
    for body in [
        format!("[{}1]", "1, ".repeat(5 * DEPTH)),
        nested("let x = 1 in ", "x", ""),
        nested("S (", "Z", ")"),
        nested("", "1", " + 1"),
        nested("if true then 1 else ", "2", ""),
        format!("case [1] of {} => 1", nested("_ :: ", "_", "")),
    ] {
        let text = format!(
            "datatype int list = nil | :: of int * int list datatype nat = Z | S of nat val v = {body}"
        );
        let dump = reprint(&text, false, 80).unwrap();
        assert!(dump.len() < 40 * text.len(), "{} bytes for {}", dump.len(), &body[..20]);
        assert!(dump == reprint(&dump, false, 80).unwrap(), "{}", &body[..20]);
    }
}

#[test]
fn huge_types_are_refused() {
    for text in [
        format!("val v : int{}", " ref".repeat(DEPTH)),
        format!("val v : {}int", "int -> ".repeat(DEPTH)),
        format!("val v = {}1", "fn x : int => ".repeat(DEPTH)),
        format!("val v = let x = 1 in {}x", "let x = (x, x) in ".repeat(100)),
    ] {
        assert!(reprint(&text, false, 80).unwrap_err().message.contains("type"));
    }
}

#[test]
fn a_mutant_gets_a_located_fault_or_round_trips() {
    let mut random = fastrand::Rng::with_seed(3);
    for (original, is_complexity) in [(CORE, false), (COMPLEXITY, true)] {
        let ranges: Vec<_> = tokens(original).map(|(_, range)| range).collect();
        let mut accepted = 0;
        for _ in 0..1500 {
            let mut pick = || ranges[random.usize(..ranges.len())].clone();
            let (place, other) = (pick(), &original[pick()]);
            let noise = random.choice("\"`\\#%.'~(*é≤0_".chars().collect::<Vec<_>>()).unwrap();
            let replacement = match random.u8(..5) {
                0 => String::new(),
                1 => format!("{other} {}", &original[place.clone()]),
                2 => format!("{}{noise}", &original[place.clone()]),
                _ => other.to_owned(),
            };
            let mut text = original.to_owned();
            text.replace_range(place, &replacement);
            match reprint(&text, is_complexity, 80) {
                Ok(dump) => {
                    accepted += 1;
                    assert_eq!(reprint(&dump, is_complexity, 80).as_ref(), Ok(&dump), "{text}");
                }
                Err(fault) => assert!(text.get(fault.labels[0].0.range()).is_some(), "{fault:?} in {text}"),
            }
        }
        assert!(accepted > 20, "only {accepted} mutants were programs");
    }
}
