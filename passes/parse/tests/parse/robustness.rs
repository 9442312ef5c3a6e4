//! Huge, deep and damaged input: no panic, no hang, no overflow of the stack.

use crate::{TOUR, clean, parse};

#[test]
fn long_lists_and_chains_have_no_limit() {
    for text in
        [format!("[{}0]", "1, ".repeat(100_000)), "1 :: ".repeat(20_000) + "[]", "1 + ".repeat(20_000) + "0"]
    {
        assert!(clean(&text) == format!("val it = {text}"));
    }
}

#[test]
fn limits_are_refused_by_name() {
    let cases = [
        "(".repeat(10_100),
        format!("val {}", "[".repeat(10_100)),
        format!("type t = {}", "a -> ".repeat(10_100)),
        "structure S = struct ".repeat(5100),
        "9".repeat(10_001),
        "fn (A | B) => ".repeat(30) + "0",
        "val = 1\n".repeat(200),
    ];
    for text in cases {
        assert!(parse(&text).1.iter().any(|fault| fault.code == "E0107"), "{}", &text[..30]);
    }
    assert_eq!(clean(&format!("{}0{}", "(".repeat(9000), ")".repeat(9000))), "val it = 0");
}

#[test]
fn mutants_get_located_faults_or_print_back() {
    let mut random = fastrand::Rng::with_seed(1);
    let original: Vec<char> = TOUR.chars().collect();
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..600 {
        let mut mutant = original.clone();
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..mutant.len() - 20), random.usize(..original.len() - 20));
            let inserted = &original[from..from + random.usize(..8)];
            mutant.splice(at..at + random.usize(..8), inserted.iter().copied());
        }
        let length = if random.usize(..8) == 0 { random.usize(..mutant.len()) } else { mutant.len() };
        let text: String = mutant[..length].iter().collect();
        let (printed, diagnostics) = parse(&text);
        for fault in &diagnostics {
            assert!(fault.help.is_some() && !fault.labels.is_empty(), "{fault:?}");
            assert!(
                fault.labels.iter().all(|(span, _)| text.get(span.range()).is_some()),
                "{fault:?} in {text}"
            );
        }
        if diagnostics.is_empty() {
            assert_eq!(clean(&printed), printed, "from {text}");
            accepted += 1;
        } else {
            refused += 1;
        }
    }
    assert!(accepted > 30 && refused > 30, "{accepted} accepted, {refused} refused");
}
