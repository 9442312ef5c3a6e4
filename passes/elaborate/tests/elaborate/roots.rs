//! Choosing roots, and what their programs hold.

use toll_ir::Context;
use toll_ir::program::flatten_arguments;

use crate::{accept, check, well_formed};

const SOURCE: &str = "fun fold f acc [] = acc | fold f acc (x :: xs) = fold f (f (x, acc)) xs
                      fun count (s, (n, m)) = (size s + n, m + 1)
                      fun area {width, height = h} (scale, _) = fn extra => width * h * scale + extra
                      fun twice x = 1  fun twice x = \"\"";

fn pairs(with: &[(&str, &str)]) -> Vec<(String, String)> {
    with.iter().map(|&(argument, name)| (argument.to_owned(), name.to_owned())).collect()
}

#[test]
fn a_program_holds_only_what_its_roots_use() {
    let cx = Context::default();
    let mut checked = accept(&cx, SOURCE);
    let roots = ["fold", "twice", "List.length"].map(|name| checked.root(name, &[]).unwrap());
    let program = well_formed(&cx, checked.instantiate(&roots[..2], false).unwrap());
    assert_eq!(
        program.globals.iter().map(|global| cx.text(global.name)).collect::<Vec<_>>(),
        ["fold", "twice"]
    );
    assert_eq!(program.exports[1].declared_type, "'a -> string");
}

#[test]
fn arguments_are_named_by_their_variables_and_labels() {
    let cx = Context::default();
    let mut checked = accept(&cx, SOURCE);
    let root = checked.root("area", &[]).unwrap();
    let arguments = checked.instantiate(&[root], false).unwrap().exports[0].arguments;
    let names: Vec<String> =
        arguments.iter().map(|a| a.name.map_or("?".to_owned(), |name| cx.text(name))).collect();
    assert_eq!(names, ["h", "width", "scale", "?", "extra"]);
}

#[test]
fn a_supplied_function_decides_the_instance() {
    let cx = Context::default();
    let mut checked = accept(&cx, SOURCE);
    for argument in ["f", "1"] {
        let root = checked.root("fold", &pairs(&[(argument, "count")])).unwrap();
        let program = well_formed(&cx, checked.instantiate(&[root], false).unwrap());
        let export = program.exports[0];
        let (types, supplied) =
            (flatten_arguments(program.global(export.global).ty), export.arguments[0].supplied.unwrap());
        assert_eq!((types.len(), export.arguments.len()), (4, 4));
        assert_eq!(program.global(supplied).ty, types[0]);
    }
}

#[test]
fn bad_roots() {
    let cx = Context::default();
    let mut checked =
        check(&cx, &format!("{SOURCE} fun bad x = x x structure S = struct val inner = bad end"));
    for (name, with, text) in [
        ("flod", &[][..], "did you mean `fold`?"),
        ("inner", &[], "did you mean `S.inner`?"),
        ("S.inner", &[], "depends on a declaration"),
        ("fold", &[("g", "count")], "use one of 1 (`f`), 2 (`acc`), 3"),
        ("fold", &[("3", "count")], "but `count` has type"),
        ("fold", &[("1", "count"), ("f", "count")], "supplied twice"),
    ] {
        let fault = checked.root(name, &pairs(with)).unwrap_err();
        assert!(format!("{} {:?}", fault.message, fault.help).contains(text), "{fault:?}");
    }
}
