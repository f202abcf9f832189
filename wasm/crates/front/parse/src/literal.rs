//! Literals, with the types that DXC gives them.

use ast::{ExprKind, ScalarName};
use preprocess::Kind;
use preprocess::literal::{self, FloatSuffix, Number};
use source::Problem;

use crate::parser::Parser;

impl<'a> Parser<'a, '_> {
    pub(crate) fn number(&mut self) -> ExprKind<'a> {
        let kind = match literal::number(self.text()) {
            Ok(Number::Integer { value, is_unsigned: false, longs: 0, .. }) => ExprKind::Integer(value, None),
            Ok(Number::Integer { value, is_unsigned, longs: 2, .. }) => {
                ExprKind::Integer(value, Some(if is_unsigned { ScalarName::Uint64 } else { ScalarName::Int64 }))
            }
            // A `long` has 32 bits, and DXC cuts a larger value down to them.
            Ok(Number::Integer { value, is_decimal, is_unsigned, .. }) => {
                let scalar = if is_unsigned || !is_decimal { ScalarName::Uint } else { ScalarName::Int };
                ExprKind::Integer(value & u64::from(u32::MAX), Some(scalar))
            }
            Ok(Number::Float { value, suffix }) => match suffix {
                FloatSuffix::None => ExprKind::Float(value, None),
                FloatSuffix::Half if self.language.enable_16bit_types => ExprKind::Float(value, Some(ScalarName::Half)),
                FloatSuffix::Half | FloatSuffix::Float => ExprKind::Float(value, Some(ScalarName::Float)),
                FloatSuffix::Long => ExprKind::Float(value, Some(ScalarName::Double)),
            },
            Err(message) => {
                self.error(Problem::InvalidLiteral, self.token.location, &message);
                ExprKind::Integer(0, None)
            }
        };
        self.advance();
        kind
    }

    pub(crate) fn character(&mut self) -> ExprKind<'a> {
        let value = literal::character(self.text());
        if value.is_none() {
            self.error(Problem::InvalidLiteral, self.token.location, "a character literal must hold one character");
        }
        self.advance();
        ExprKind::Integer(value.unwrap_or(0).into(), None)
    }

    /// Joins neighbouring strings.
    pub(crate) fn string(&mut self) -> &'a str {
        let mut text = String::new();
        while self.at(Kind::String) {
            literal::unescape(self.text(), &mut text);
            self.advance();
        }
        self.arena.alloc_str(&text)
    }
}
