//! `docs/errors.md` has an entry for every code in the source, and each entry's example gives its code.
//!
//! In an entry, a block such as ```` ```sml t.sml ```` is a file, and the `sh` block is run beside the files.

use std::collections::BTreeSet;
use std::process::Command;

use libtest_mimic::Trial;

use crate::run::{AS_TOLL, Scratch, files, finish};
use crate::trial;

pub fn trials() -> Vec<Trial> {
    let page = std::fs::read_to_string("docs/errors.md").unwrap();
    let entries: Vec<String> = page.split("\n### ").skip(1).map(String::from).collect();
    let documented: BTreeSet<String> = entries.iter().map(|entry| entry[..5].to_owned()).collect();
    let complete =
        trial("errors::every_code_has_an_entry", move || assert_eq!(codes_in_source(), documented));
    // A few codes guard against faults in toll itself.
    let examples = entries
        .into_iter()
        .filter(|entry| !entry.contains("No input is known to cause this."))
        .map(|entry| trial(format!("errors::{}", &entry[..5]), move || run_example(&entry)));
    examples.chain([complete]).collect()
}

fn run_example(entry: &str) {
    let (scratch, mut script) = (Scratch::new(), String::from("toll() { \"$TOLL\" \"$@\"; }\n"));
    for (info, body) in entry.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        match info.split_once(' ') {
            Some((_, name)) => _ = scratch.write(name, body),
            None => script.push_str(body),
        }
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(scratch.path(""));
    let ran = finish(shell.env("TOLL", std::env::current_exe().unwrap()).env(AS_TOLL, "1"));
    let is_error = entry.starts_with('E');
    let heading = format!("{}[{}]", if is_error { "error" } else { "warning" }, &entry[..5]);
    assert!(ran.stderr.contains(&heading), "no {heading} in:\n{}", ran.stderr);
    assert!((1..=3).contains(&ran.status) == is_error, "exit status {}:\n{}", ran.status, ran.stderr);
}

fn codes_in_source() -> BTreeSet<String> {
    let is_code = |text: &&str| {
        text.len() == 5
            && (text.starts_with("E0") || text.starts_with("W0"))
            && text[1..].parse::<u16>().is_ok()
    };
    let sources = ["ir", "passes", "driver"].into_iter().flat_map(|folder| files(folder, &["rs"]));
    let texts: Vec<String> = sources.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    texts.iter().flat_map(|text| text.split('"').filter(is_code)).map(String::from).collect()
}
