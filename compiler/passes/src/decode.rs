//! Takes the bytes of a rules file as an editor saved them, and gives its text.

use fo_check_text::printable;

/// The bytes from which a file's kind is told.
const START: usize = 1024;

/// The text of a file in UTF-8 or UTF-16, without its byte-order mark, and with every line end made
/// `\n`. For any other bytes, the error names the line.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, bytes) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err("this file is in UTF-32; save it as UTF-8".into());
        }
        [0xef, 0xbb, 0xbf, rest @ ..] => ("UTF-8", rest.into()),
        [0xff, 0xfe, rest @ ..] => ("UTF-16LE", from_utf16(rest, u16::from_le_bytes)),
        [0xfe, 0xff, rest @ ..] => ("UTF-16BE", from_utf16(rest, u16::from_be_bytes)),
        _ if has_zeros(bytes, 1) => ("UTF-16LE", from_utf16(bytes, u16::from_le_bytes)),
        _ if has_zeros(bytes, 0) => ("UTF-16BE", from_utf16(bytes, u16::from_be_bytes)),
        _ => ("UTF-8", bytes.into()),
    };
    let start = &bytes[..bytes.len().min(START)];
    let controls = start.iter().filter(|c| matches!(c, 1..=8 | 14..=25)).count();
    if bytes.contains(&0) || controls > 4 + start.len() / 4 {
        return Err("this is binary data, not text in a known format".into());
    }
    let (mut text, mut rest) = (String::new(), &bytes[..]);
    for number in 1.. {
        // DOS ends a text file with Control-Z.
        if matches!(rest, [] | [0x1a]) {
            break;
        }
        let (line, end) = rest.split_at(rest.iter().take_while(|c| !b"\r\n".contains(c)).count());
        let invalid = |_| format!("line {number}: {} is not valid {encoding}", quoted(line));
        text.push_str(str::from_utf8(line).map_err(invalid)?);
        text.extend((!end.is_empty()).then_some('\n'));
        rest = match end {
            // A program that writes CR LF through a Windows text stream doubles the CR.
            [b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => rest,
            [] => end,
        };
    }
    Ok(text)
}

/// UTF-16 of mostly Latin text has a zero in every other byte, from the first or the second on.
fn has_zeros(bytes: &[u8], from: usize) -> bool {
    let start = &bytes[..bytes.len().min(START)];
    let zeros = |from: usize| start.iter().skip(from).step_by(2).filter(|&&c| c == 0).count();
    zeros(from) > start.len() / 4 && zeros(from) > 8 * zeros(1 - from)
}

/// UTF-8, in which a byte that UTF-8 never has carries each mistake to the line that it is in.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let ((units, odd), mut text) = (bytes.as_chunks(), Vec::new());
    for decoded in char::decode_utf16(units.iter().map(|&pair| unit(pair))) {
        match decoded {
            Ok(c) => text.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            Err(_) => text.push(0xff),
        }
    }
    text.extend(odd.iter().map(|_| 0xff));
    text
}

fn quoted(line: &[u8]) -> String {
    let shown = String::from_utf8_lossy(&line[..line.len().min(60)]);
    format!("`{}{}`", printable(&shown), if line.len() > 60 { "..." } else { "" })
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn rules_files_are_decoded() {
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for text in ["∃x.\n\nP(x)\n", "true"] {
            for end in ["\n", "\r\n", "\r", "\r\r\n"] {
                for mark in ["", "\u{feff}"] {
                    let saved = format!("{mark}{}", text.replace('\n', end));
                    let wide = [u16::to_le_bytes, u16::to_be_bytes].map(|unit| utf16(&saved, unit));
                    for file in wide.iter().chain([&saved.into_bytes()]) {
                        assert_eq!(decode(file).unwrap(), text, "{file:?}");
                    }
                }
            }
        }
        assert_eq!(decode(b"true\r\n\x1a").unwrap(), "true\n");
    }

    #[test]
    fn other_bytes_are_refused() {
        let error = |bytes: &[u8]| decode(bytes).unwrap_err();
        assert_eq!(error(b"a\r\nb\xe9"), "line 2: `b\u{fffd}` is not valid UTF-8");
        assert_eq!(error(b"\xff\xfea\0\n\0b"), "line 2: `\u{fffd}` is not valid UTF-16LE");
        assert!(error(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
        assert!(error(b"\x7fELF\x02\x01\x01\0\0").contains("binary data"));
    }
}
