//! The printer's layout, in text and LaTeX.

use toll_ir::Context;
use toll_ir::recurrence::{FunctionId, Printer, latex, print};

use crate::{read, reprinted};

#[test]
fn tests_become_clauses_with_base_cases_first() {
    assert_eq!(
        reprinted("T(n) = if n >= 2 then T((n + 1) / 2) + T(n / 2) + n - 1 else 0"),
        "T(n) = 0                                     if n <= 1\n\
         T(n) = T(ceil(n/2)) + T(floor(n/2)) + n - 1  otherwise\n"
    );
    assert_eq!(
        reprinted("P(n, m) = if n >= 1 then (if m >= 1 then P(n - 1, m) else 3) else if m = 0 then 1 else 2"),
        "P(0, 0) = 1\nP(0, m) = 2\nP(n, 0) = 3\nP(n, m) = P(n - 1, m)\n"
    );
}

#[test]
fn brackets_stay_only_where_they_matter() {
    assert_eq!(
        reprinted("T(n) = ((n * 2)) + (n + (n - 1)) + (n mod 2)^(2^n) + max(n, max(1, 2))"),
        "T(n) = n * 2 + n + (n - 1) + (n mod 2)^(2^n) + max(n, 1, 2)\n"
    );
}

#[test]
fn a_subset_is_written_under_new_names_and_to_a_width() {
    let cx = Context::default();
    let program = read(&cx, "a.cost(n) = 1000000 + b.size(n) + b.size(n + 1) + b.size(n + 2)\nb.size(n) = n");
    let printer = Printer::new(&cx, &program).named(FunctionId(0), "T").named(FunctionId(1), "S").width(34);
    assert_eq!(printer.functions(&[FunctionId(0)]), "T(n) = 1000000 + S(n) + S(n + 1)\n       + S(n + 2)\n");
}

#[test]
fn a_dump_keeps_its_entries_and_symbolic_functions() {
    let dump = "\
# toll recurrence IR, version 1

entry `@` : `'a list * int -> 'a list * bool`
  size n = element.length of argument 1 (xs)
  integer k = value of argument 2
  cost `@.cost`
  result `1.length` = `max`

`@.cost`(n, k) = n * f.cost(k)

`max`(n, k) = max(n, k)

symbolic f.cost(s) = 0
";
    let cx = Context::default();
    let program = read(&cx, dump);
    assert_eq!(print(&cx, &program, 80), dump);
    assert!(program.entries[0].sizes[1].is_integer && program.functions[2].symbolic);
}

#[test]
fn latex_keeps_names_as_text() {
    let cx = Context::default();
    let program = read(&cx, "`a_\\%`(n) = 1 if n <= 1\n`a_\\%`(n) = sum(i < n: 2^(i + 1) * ceil(i/2))");
    assert_eq!(
        latex(&cx, &program),
        r"\begin{align*}
  \textit{a\_\textbackslash{}\%}(n) &= 1 && \text{if } n \le 1 \\
  \textit{a\_\textbackslash{}\%}(n) &= \sum_{i < n}\bigl(2^{i + 1} \cdot \lceil i/2 \rceil\bigr) && \text{otherwise}
\end{align*}
"
    );
}
