//! Writes decimal numbers eight digits at a time.
//!
//! Every store has a fixed length, and the excess is cut off afterwards. A copy of the exact length, as
//! general formatters make, takes longer than finding the digits.

use toll_ir::Number;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

#[inline(always)]
pub fn write_word(word: u64, out: &mut Vec<u8>) {
    if word < EIGHT_DIGITS {
        return write_leading(word, out);
    }
    let upper = word / EIGHT_DIGITS;
    if upper < EIGHT_DIGITS {
        write_leading(upper, out);
    } else {
        write_leading(upper / EIGHT_DIGITS, out);
        write_eight(upper % EIGHT_DIGITS, out);
    }
    write_eight(word % EIGHT_DIGITS, out);
}

pub fn write_number(number: &Number, out: &mut Vec<u8>) {
    const SIXTEEN_DIGITS: u128 = (EIGHT_DIGITS * EIGHT_DIGITS) as u128;
    match number {
        Number::Small(word) => write_word(*word, out),
        Number::Big(big)
            if let Ok(wide) = u128::try_from(big)
                && let Ok(upper) = u64::try_from(wide / SIXTEEN_DIGITS) =>
        {
            let lower = (wide - u128::from(upper) * SIXTEEN_DIGITS) as u64;
            write_word(upper, out);
            write_eight(lower / EIGHT_DIGITS, out);
            write_eight(lower % EIGHT_DIGITS, out);
        }
        _ => out.extend_from_slice(number.to_string().as_bytes()),
    }
}

#[inline(always)]
fn write_leading(part: u64, out: &mut Vec<u8>) {
    let digits = digits(part);
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    let length = out.len() + 8 - zeros;
    out.extend_from_slice(&((digits | ZEROS) >> (8 * zeros)).to_le_bytes());
    out.truncate(length);
}

#[inline(always)]
fn write_eight(part: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(&(digits(part) | ZEROS).to_le_bytes());
}

/// One digit a byte, the first one lowest. It splits into halves, quarters and eighths, each in all lanes at
/// once; the multipliers are 2^20 / 100 and 2^10 / 10, rounded up.
#[inline(always)]
fn digits(part: u64) -> u64 {
    let fours = (part / 10_000) | ((part % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

#[cfg(test)]
mod tests {
    use dashu::integer::UBig;

    use super::*;

    #[test]
    fn it_writes_what_display_writes() {
        let mut random = fastrand::Rng::with_seed(2);
        let edges = (0..39).flat_map(|digits| [10u128.pow(digits) - 1, 10u128.pow(digits)]);
        let every_quarter = (0..10_000).map(|part| part * 10_001);
        for n in edges.chain(every_quarter).chain((0..5000).map(|_| random.u128(..) >> random.u32(..128))) {
            let mut out = vec![];
            write_number(&UBig::from(n).into(), &mut out);
            assert_eq!(out, n.to_string().as_bytes());
        }
    }
}
