//! Files as people save them, to UTF-8 with `\n` line ends.

pub(crate) fn decode(bytes: &[u8]) -> String {
    let mut text = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => from_bytes(rest),
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        // Without a mark: source text starts with an ASCII character, which has one zero byte in UTF-16.
        [1..=0x7f, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7f, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => from_bytes(bytes),
    };
    // C strings leave a NUL, and DOS editors a Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    text
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks::<2>().0.iter().map(|&pair| unit(pair));
    let text: String = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    with_plain_line_ends(&text)
}

fn from_bytes(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => with_plain_line_ends(text),
        Err(_) => with_plain_line_ends(&from_code_page(bytes)),
    }
}

/// Which code page it is cannot be known, and matters only in comments, so bytes that are not UTF-8 are replaced.
fn from_code_page(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r') {
        let content = line.strip_suffix(b"\n").or(line.strip_suffix(b"\r")).unwrap_or(line);
        // In Shift JIS, GBK and Big5 a character may end in the byte of a backslash, which must not join two lines.
        let false_splice = matches!(content, [.., 0x81..=0xfe, b'\\']) && std::str::from_utf8(content).is_err();
        text.push_str(&String::from_utf8_lossy(&content[..content.len() - usize::from(false_splice)]));
        text.extend(line[content.len()..].iter().map(|&byte| char::from(byte)));
    }
    text
}

fn with_plain_line_ends(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut start = 0;
    for index in memchr::memchr_iter(b'\r', text.as_bytes()) {
        plain.push_str(&text[start..index]);
        if text.as_bytes().get(index + 1) != Some(&b'\n') {
            plain.push('\n');
        }
        start = index + 1;
    }
    plain.push_str(&text[start..]);
    plain
}
