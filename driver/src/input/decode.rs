//! From a file's bytes to its text: the encoding that it marks or betrays, and `\n` for every line ending.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// `None` if the bytes are not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let text = match Encoding::for_bom(bytes).map(|(marked, _)| marked).or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) if encoding != UTF_8 => encoding.decode(bytes).0,
        _ => utf8_or_legacy(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)),
    };
    // DOS editors end a file with Ctrl-Z, and `cat` leaves the marks of later files in the middle.
    let text = text.trim_end_matches('\x1A').replace('\u{FEFF}', "");
    let text = if text.contains('\r') { unix_lines(&text) } else { text };
    (!is_binary(&text)).then_some(text)
}

/// Program text is mostly ASCII, so in UTF-16 most bytes on one side of each pair are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side: usize| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high = |side: usize| 4 * zeros(side) > bytes.len() && zeros(side) > 8 * zeros(1 - side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| is_high(*side)).map(|(_, found)| found)
}

/// Which legacy code page it is matters only to comments and strings, so the commonest will do.
fn utf8_or_legacy(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

fn unix_lines(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    text.contains('\0') || (controls > 4 && 20 * controls > text.len())
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "(* café *)\nval x = 1\n";

    fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes_of).collect()
    }

    #[test]
    fn every_way_to_save_a_file_gives_its_text() {
        let marked = format!("\u{FEFF}{TEXT}");
        let saved = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            TEXT.replace('\n', "\r\n").into_bytes(),
            TEXT.replace('\n', "\r").into_bytes(),
            TEXT.chars().map(|c| c as u8).collect(),
            format!("{TEXT}\x1A").into_bytes(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).as_deref(), Some(TEXT), "{bytes:?}");
        }
    }

    #[test]
    fn executables_and_images_are_not_text() {
        assert_eq!(decode(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0"), None);
        assert_eq!(decode(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"), None);
    }
}
