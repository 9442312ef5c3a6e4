//! What toll prints for each fixture, kept beside it in `expected/`.
//!
//! Every fixture has its analysis there, below its source. Those at the top of `fixtures/` have their dumps
//! too, from whichever IR they start at.

use std::path::Path;

use libtest_mimic::Trial;

use crate::run::{fixtures, toll};
use crate::trial;

/// Generated code depends on the machine, so it is not among them.
const PASSES: [(&str, &[&str]); 6] = [
    ("parse", &["sml"]),
    ("elaborate", &["sml"]),
    ("translate", &["sml", "core"]),
    ("simplify", &["sml", "core", "cplx"]),
    ("abstract", &["sml", "core", "cplx"]),
    ("optimize", &["sml", "core", "cplx", "rec"]),
];

pub fn trials() -> Vec<Trial> {
    let snapshots = |fixture: String| trial(format!("snapshots::{fixture}"), move || check(&fixture));
    fixtures().into_iter().map(snapshots).collect()
}

fn check(fixture: &str) {
    let path = Path::new(fixture);
    let source = std::fs::read_to_string(path).unwrap();
    compare(path, "analysis", format!("{source}\n{}", section(&[fixture])));
    if path.parent() == Some(Path::new("fixtures")) {
        let passes =
            PASSES.iter().filter(|(_, endings)| endings.iter().any(|ending| fixture.ends_with(ending)));
        let dumps = passes.map(|(pass, _)| section(&["dump", fixture, "--after", pass]));
        compare(path, "dumps", dumps.collect::<Vec<_>>().join("\n"));
    }
}

fn section(arguments: &[&str]) -> String {
    let ran = toll(&[arguments, &["--check-ir"]].concat());
    let status = if ran.status == 0 { String::new() } else { format!("exit status {}\n", ran.status) };
    format!("==== toll {} ====\n{}{}{status}", arguments.join(" "), ran.stdout, ran.stderr)
}

fn compare(fixture: &Path, kind: &str, text: String) {
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(std::path::absolute(fixture).unwrap().with_file_name("expected"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings
        .bind(|| insta::assert_snapshot!(format!("{}.{kind}", fixture.file_name().unwrap().display()), text));
}
