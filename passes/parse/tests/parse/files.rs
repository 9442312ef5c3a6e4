//! `use`, over files held in memory.

use toll_ir::source::{FileId, Sources};
use toll_ir::{Context, Diagnostic};
use toll_parse::{Fixities, parse_file};

use crate::one_line;

fn parse_first(files: &[(&str, &str)]) -> (String, Vec<Diagnostic>) {
    let (context, mut sources) = (Context::default(), Sources::default());
    let ids: Vec<FileId> = files.iter().map(|(name, text)| sources.add(*name, *text)).collect();
    let mut load = |_: &mut Sources, _, path: &str| {
        files
            .iter()
            .position(|(name, _)| *name == path)
            .map(|index| ids[index])
            .ok_or("no such file".to_owned())
    };
    let parsed = parse_file(&context, &mut sources, ids[0], &mut Fixities::default(), &mut load);
    (one_line(&toll_ir::syntax::print(&context, parsed.declarations, 100)), parsed.diagnostics)
}

#[test]
fn a_used_file_brings_its_declarations_and_fixities() {
    let files = [("a", "use \"b\"\nval _ = use (\"c\"); 1 f 2"), ("b", "infix f"), ("c", "val x = 0")];
    let wanted = r#"(* use "b" *) (* use "c" *) val x = 0; val it = f (1, 2)"#;
    assert_eq!(parse_first(&files), (wanted.to_owned(), vec![]));
}

#[test]
fn cycles_and_missing_files_are_reported() {
    let (printed, diagnostics) = parse_first(&[("a", "use \"b\"; use \"z\"; val x = 1"), ("b", "use \"a\"")]);
    let messages: Vec<_> = diagnostics.iter().map(|fault| fault.message.as_str()).collect();
    assert_eq!(
        messages,
        ["these files use each other in a cycle: a -> b -> a", "cannot use this file: no such file"]
    );
    assert!(printed.ends_with("val x = 1"));
}

#[test]
fn doubling_uses_meet_a_limit() {
    let texts: Vec<_> = (0..40).map(|i| (i.to_string(), format!("use \"{}\";", i + 1).repeat(2))).collect();
    let files: Vec<_> = texts.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    assert!(parse_first(&files).1.iter().any(|fault| fault.code == "E0107"));
}
