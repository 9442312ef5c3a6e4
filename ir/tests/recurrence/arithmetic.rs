//! Operators at their edges: 0, 64 bits, infinity and the limit on digits.

use toll_ir::Number::{self, Infinite, Small};
use toll_ir::recurrence::Binary::{CeilDivide, FloorDivide, Modulo, Multiply, Power, Subtract};
use toll_ir::recurrence::{Fault, Unary};

#[test]
fn infinity_follows_the_table_in_the_documentation() {
    for (operator, left, right, expected) in [
        (Subtract, Infinite, Infinite, Infinite),
        (Subtract, Small(3), Infinite, Small(0)),
        (Multiply, Small(0), Infinite, Small(0)),
        (FloorDivide, Infinite, Small(2), Infinite),
        (FloorDivide, Small(5), Infinite, Small(0)),
        (CeilDivide, Small(5), Infinite, Small(1)),
        (CeilDivide, Small(0), Infinite, Small(0)),
        (Modulo, Small(5), Infinite, Small(5)),
        (Modulo, Infinite, Small(7), Small(6)),
        (Power, Infinite, Small(0), Small(1)),
        (Power, Small(1), Infinite, Small(1)),
        (Power, Small(2), Infinite, Infinite),
    ] {
        assert_eq!(operator.apply(&left, &right), Ok(expected), "{left} {operator:?} {right}");
    }
}

#[test]
fn rounding_is_exact_beyond_64_bits() {
    let above = &Power.apply(&Small(2), &Small(100)).unwrap() + &Small(1);
    let rounded =
        [Unary::FloorLog2, Unary::CeilLog2, Unary::FloorSqrt, Unary::CeilSqrt].map(|u| u.apply(&above));
    assert_eq!(rounded, [100, 101, 1 << 50, (1 << 50) + 1].map(Number::from));
    assert_eq!(CeilDivide.apply(&above, &Small(1 << 60)), Ok(Small((1 << 40) + 1)));
    assert_eq!([0, 1, 2, 3, 4, 5].map(|n| Unary::CeilLog2.apply(&Small(n))), [0, 0, 1, 2, 2, 3].map(Small));
}

#[test]
fn faults_are_told_apart() {
    assert_eq!(Modulo.apply(&Infinite, &Small(0)), Err(Fault::DivisionByZero));
    assert_eq!(Power.apply(&Small(2), &Small(u64::MAX)), Err(Fault::TooManyDigits));
    let large = Power.apply(&Small(2), &Small(3_000_000)).unwrap();
    assert_eq!(Multiply.apply(&large, &large), Err(Fault::TooManyDigits));
}
