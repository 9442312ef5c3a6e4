//! `toll table` and `toll dump --after optimize`, with the real solver between the rewrites.

use std::io::Write;
use std::process::{Command, Stdio};

/// What it prints, or if it fails, the code of its error. The input is standard input.
fn toll(arguments: &str, input: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_toll"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).args(arguments.split(' '));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let code = errors.split_once("error[").map_or(&errors[..], |(_, rest)| &rest[..5]);
    if output.status.success() { Ok(out) } else { Err(code.to_owned()) }
}

#[test]
fn a_column_that_is_not_asked_for_is_not_computed() {
    let squaring = "# toll recurrence IR, version 1
entry f : `int list -> int list`
  size n = length of argument 1
  cost T
  result length = L
T(n) = 3 * n
L(n) = 2 ^ 2 ^ n";
    for engine in ["jit", "interp"] {
        let table = |columns| {
            toll(
                &format!("table - f --size 2,40 --format csv --engine {engine} --columns {columns}"),
                squaring,
            )
        };
        assert_eq!(table("cost").unwrap(), "n,cost\n2,6\n40,120\n");
        assert_eq!(table("cost,n").unwrap(), "cost,n\n6,2\n120,40\n");
        assert_eq!(table("cost,result.length").unwrap_err(), "E0603");
        assert_eq!(table("size").unwrap_err(), "E0807");
    }
}

#[test]
fn a_cycle_with_no_solution_is_an_error_in_both_engines() {
    let cycle =
        "G(0) = 1\nG(n) = 1 + T(n - 1)\nT(n) = sqrt(G(n)) if n <= 5\nT(n) = 2*T(n/2) - G(max(G(n), 7))";
    for engine in ["jit", "interp"] {
        assert_eq!(toll(&format!("table - T --size 6 --engine {engine}"), cycle).unwrap_err(), "E0609");
    }
}

#[test]
fn optimising_a_dump_again_changes_nothing() {
    let sources = [
        ("-", "T(0) = 0\nT(n) = T(n - 1) + 1"),
        ("fixtures/written.rec", ""),
        ("fixtures/gallery/numbers.sml", ""),
    ];
    for (file, input) in sources {
        let once = toll(&format!("dump {file} --after optimize"), input).unwrap();
        assert_eq!(toll("dump - --after optimize", &once).unwrap(), once, "{file}");
    }
}

#[test]
fn shortcuts_keep_the_tables_of_the_gallery() {
    for function in [
        "numbers.sml squareRoot",
        "numbers.sml isPrime",
        "strings.sml isBalanced",
        "counters.sml toTable",
        "heaps.sml Leftist.drain",
    ] {
        let table =
            |engine| toll(&format!("table fixtures/gallery/{function} --size 0..40 --engine {engine}"), "");
        assert_eq!(table("jit").unwrap(), table("interp").unwrap());
    }
}
