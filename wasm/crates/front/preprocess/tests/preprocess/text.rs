use preprocess::literal::{self, FloatSuffix, Number};

use crate::tokens;

#[test]
fn every_encoding_gives_the_same_tokens() {
    let source = "#define A \\\n 1 // é\nint a = A;\n__LINE__";
    let expected = "int a = 1 ; 4";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            for tail in ["", "\0", "\n\x1a"] {
                let text = [mark, &source.replace('\n', line_end), tail].concat();
                assert_eq!(tokens(&text), expected);
                assert_eq!(tokens(utf16(&text, u16::to_le_bytes)), expected);
                assert_eq!(tokens(utf16(&text, u16::to_be_bytes)), expected);
            }
        }
    }
}

#[test]
fn comments_may_be_in_any_code_page() {
    assert_eq!(tokens(b"a /* \xa9 \xe9*/ b // \xff\nc"), "a b c");
    // The second byte of this Shift JIS character is that of a backslash.
    assert_eq!(tokens(b"a // \x95\x5c\r\nb"), "a b");
}

#[test]
fn splices_join_tokens_strings_and_comments() {
    assert_eq!(tokens("flo\\\nat a +\\  \n= 1\\\n.5; \"x\\\ny\" // z\\\nhidden\nb"), "float a += 1.5 ; \"xy\" b");
    assert_eq!(tokens("#define F\\\n(x) x\nF(1)"), "1");
    assert_eq!(tokens("#def\\\nine A /*\n*/ 2\nA \\"), "2");
}

#[test]
fn numbers_end_before_a_swizzle() {
    assert_eq!(tokens("1.xxx 1.0.rgb 2.f.x 1e-3f 0xe+1 1.#INF"), "1 . xxx 1.0 . rgb 2.f . x 1e-3f 0xe + 1 1.#INF");
}

#[test]
fn numbers_have_their_values() {
    let float = |value, suffix| Ok(Number::Float { value, suffix });
    let integer = |value, is_decimal, is_unsigned, longs| Ok(Number::Integer { value, is_decimal, is_unsigned, longs });
    assert_eq!(literal::number("017"), integer(15, false, false, 0));
    assert_eq!(literal::number("0xFFllu"), integer(255, false, true, 2));
    assert_eq!(literal::number("0b101U"), integer(5, false, true, 0));
    assert_eq!(literal::number("18446744073709551615"), integer(u64::MAX, true, false, 0));
    assert_eq!(literal::number("09.5"), float(9.5, FloatSuffix::None));
    assert_eq!(literal::number(".1f"), float(0.1f32.into(), FloatSuffix::Float));
    assert_eq!(literal::number("0x1.8p-1L"), float(0.75, FloatSuffix::Long));
    assert_eq!(literal::number("1.#INFh"), float(f64::INFINITY, FloatSuffix::Half));
    for invalid in ["09", "1f", "1e", "0x", "1.0u", "1lL", "0x1.0", "18446744073709551616"] {
        assert!(literal::number(invalid).is_err(), "{invalid}");
    }
}

#[test]
fn escapes_are_decoded() {
    let mut text = String::new();
    literal::unescape(r#""a\n\x41\101\"\\\q""#, &mut text);
    assert_eq!(text, "a\nAA\"\\q");
}
