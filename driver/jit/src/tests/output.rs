//! The bytes of a table.

use toll_ir::{Context, Diagnostic};

use super::{jit, read, rows};
use crate::{Batch, Table};

fn written(
    text: &str,
    sizes: &str,
    write: fn(&Batch, &mut Vec<u8>) -> Result<(), Diagnostic>,
) -> Result<Vec<u8>, Diagnostic> {
    let (context, mut out) = (Context::default(), vec![]);
    let (program, root) = read(&context, text);
    let table = Table {
        context: &context,
        program,
        columns: &[root],
        rows: &rows(sizes, program.function(root).arity),
    };
    table.stream(&jit(), |batch| write(batch, &mut out)).map(|_| out)
}

fn csv(text: &str, sizes: &str) -> String {
    let write = |batch: &Batch, out: &mut Vec<u8>| {
        batch.write_csv(out);
        Ok(())
    };
    String::from_utf8(written(text, sizes, write).unwrap()).unwrap()
}

#[test]
fn csv_has_a_line_for_each_row() {
    let expected: String = (0..25).map(|n| format!("{n},{}\n", 10u128.pow(n))).collect();
    assert_eq!(csv("T(n) = 10 ^ n", "0..24"), expected);
    assert_eq!(csv("T(n, m) = n + m", "1,inf 2..3"), "1,2,3\n1,3,4\ninf,2,inf\ninf,3,inf\n");
}

#[test]
fn npy_holds_all_but_the_largest_word() {
    let header = Batch::npy_header(3, 2);
    assert!(header.starts_with(
        b"\x93NUMPY\x01\x00\x76\x00{'descr': '<u8', 'fortran_order': False, 'shape': (3, 2), } "
    ));
    assert_eq!((header.len(), header[127]), (128, b'\n'));
    let words = [64, u64::MAX - 1, u64::MAX, u64::MAX].map(u64::to_le_bytes).concat();
    assert_eq!(written("T(n) = 2 ^ n - 2", "64,inf", Batch::write_npy), Ok(words));
    assert_eq!(written("T(n) = 2 ^ n - 1", "64", Batch::write_npy).unwrap_err().code, "E0607");
}
