//! The values of number, character and string tokens.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatSuffix {
    None,
    Half,
    Float,
    Long,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// `longs` counts the `l`s in the suffix.
    Integer { value: u64, is_decimal: bool, is_unsigned: bool, longs: u8 },
    /// With the `f` suffix, the value is rounded once, straight to 32 bits.
    Float { value: f64, suffix: FloatSuffix },
}

/// An error is a message.
pub fn number(text: &str) -> Result<Number, String> {
    let (radix, rest) = match text.as_bytes() {
        [digit @ b'0'..=b'9'] => {
            return Ok(Number::Integer {
                value: (digit - b'0').into(),
                is_decimal: true,
                is_unsigned: false,
                longs: 0,
            });
        }
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        [b'0', ..] => (8, text),
        _ => (10, text),
    };
    let (digits, suffix) = split_digits(rest, radix.max(10));
    match suffix.as_bytes().first() {
        Some(b'.' | b'p' | b'P') if radix == 16 => hexadecimal_float(digits, suffix),
        Some(b'.' | b'e' | b'E') if radix == 8 || radix == 10 => decimal_float(text, suffix),
        _ => integer(digits, radix, suffix),
    }
}

fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|&byte| char::from(byte).is_digit(radix)).count())
}

fn integer(digits: &str, radix: u32, suffix: &str) -> Result<Number, String> {
    let longs = suffix.strip_prefix(['u', 'U']).or_else(|| suffix.strip_suffix(['u', 'U'])).unwrap_or(suffix);
    if !matches!(longs, "" | "l" | "L" | "ll" | "LL") {
        let hint = if matches!(suffix, "f" | "F" | "h" | "H") { "; a float needs a decimal point" } else { "" };
        return Err(format!("invalid suffix '{suffix}' on an integer{hint}"));
    }
    let value = u64::from_str_radix(digits, radix).map_err(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow => "this integer does not fit in 64 bits".to_owned(),
        _ => format!("invalid digits in an integer of base {radix}"),
    })?;
    let is_unsigned = longs.len() < suffix.len();
    Ok(Number::Integer { value, is_decimal: radix == 10, is_unsigned, longs: longs.len() as u8 })
}

fn float_suffix(suffix: &str) -> Result<FloatSuffix, String> {
    match suffix.as_bytes() {
        [] => Ok(FloatSuffix::None),
        [b'f' | b'F'] => Ok(FloatSuffix::Float),
        [b'h' | b'H'] => Ok(FloatSuffix::Half),
        [b'l' | b'L'] => Ok(FloatSuffix::Long),
        _ => Err(format!("invalid suffix '{suffix}' on a floating-point number")),
    }
}

/// Splits the text after an exponent's letter into the exponent and the suffix.
fn split_exponent(text: &str) -> Result<(&str, &str), String> {
    match split_digits(text.strip_prefix(['+', '-']).unwrap_or(text), 10) {
        ("", _) => Err("the exponent has no digits".into()),
        (_, suffix) => Ok(text.split_at(text.len() - suffix.len())),
    }
}

/// `rest` is what follows the whole part of `text`.
fn decimal_float(text: &str, mut rest: &str) -> Result<Number, String> {
    if let Some(fraction) = rest.strip_prefix('.') {
        rest = split_digits(fraction, 10).1;
    }
    if let Some(suffix) = rest.strip_prefix("#INF") {
        return Ok(Number::Float { value: f64::INFINITY, suffix: float_suffix(suffix)? });
    }
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        rest = split_exponent(exponent)?.1;
    }
    let (digits, suffix) = (&text[..text.len() - rest.len()], float_suffix(rest)?);
    let value = if suffix == FloatSuffix::Float { digits.parse::<f32>().map(f64::from) } else { digits.parse() };
    Ok(Number::Float { value: value.map_err(|_| "invalid floating-point number")?, suffix })
}

fn hexadecimal_float(whole: &str, rest: &str) -> Result<Number, String> {
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), |fraction| split_digits(fraction, 16));
    let exponent = rest.strip_prefix(['p', 'P']).ok_or("a hexadecimal floating-point number needs an exponent")?;
    let (exponent, suffix) = split_exponent(exponent)?;
    let mut exponent = i64::from(exponent.parse::<i32>().map_err(|_| "the exponent is too large")?);
    exponent -= 4 * fraction.len() as i64;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()).filter_map(|digit| digit.to_digit(16)) {
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | u64::from(digit);
        } else {
            // Digits beyond the precision only break ties.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    // In two steps, since the power alone may be out of range where the product is not.
    let exponent = exponent.clamp(-2000, 2000);
    let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    let value = mantissa as f64 * power(exponent / 2) * power(exponent - exponent / 2);
    let suffix = float_suffix(suffix)?;
    Ok(Number::Float { value: if suffix == FloatSuffix::Float { f64::from(value as f32) } else { value }, suffix })
}

/// Appends what a string or character token stands for.
pub fn unescape(token: &str, out: &mut String) {
    let mut rest = &token[1..token.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        out.push_str(plain);
        let mut characters = escape.chars();
        let first = characters.next().unwrap_or('\\');
        rest = characters.as_str();
        let (radix, digits, most) = match first {
            '0'..='7' => (8, escape, 3),
            'x' => (16, rest, 2),
            _ => (10, rest, 0),
        };
        let length = digits.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        rest = &digits[length..];
        out.push(match (first, u8::from_str_radix(&digits[..length], radix)) {
            (_, Ok(code)) => code.into(),
            ('a', _) => '\x07',
            ('b', _) => '\x08',
            ('f', _) => '\x0c',
            ('n', _) => '\n',
            ('r', _) => '\r',
            ('t', _) => '\t',
            ('v', _) => '\x0b',
            _ => first,
        });
    }
    out.push_str(rest);
}

/// `None` unless the token holds one character of one byte.
pub fn character(token: &str) -> Option<u8> {
    let mut text = String::new();
    unescape(token, &mut text);
    text.parse::<char>().ok()?.try_into().ok()
}
