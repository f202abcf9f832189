//! Literals and initialisers.

use clike::{Expressions, Precedence, finite_float};
use ir::{Op, Scalar, Value};

use crate::writer::Writer;

impl Writer<'_> {
    /// Writes a literal of exactly this type: Metal's overloads do not take mixed ones.
    pub fn scalar_constant(&mut self, scalar: Scalar, bits: u64, context: Precedence) {
        let is_negative = bits >> (scalar.bits() - 1) & 1 == 1;
        let level = if is_negative && matches!(scalar, Scalar::I32 | Scalar::I64 | Scalar::F16 | Scalar::F32) {
            Precedence::Prefix
        } else {
            Precedence::Postfix
        };
        self.group(level, context, |writer| {
            let text = writer.text();
            match scalar {
                Scalar::Bool => text.put(if bits == 0 { "false" } else { "true" }),
                Scalar::I16 => text.put("short(").signed((bits as i16).into()).char(')'),
                Scalar::U16 => text.put("ushort(").unsigned(bits).char(')'),
                // The digits of the lowest number, without its sign, would be of a wider type.
                Scalar::I32 if bits as i32 == i32::MIN => text.put("(-2147483647 - 1)"),
                Scalar::I64 if bits as i64 == i64::MIN => text.put("(-9223372036854775807l - 1l)"),
                Scalar::I32 => text.signed((bits as i32).into()),
                Scalar::I64 => text.signed(bits as i64).char('l'),
                Scalar::U32 => text.bit_pattern(bits).char('u'),
                Scalar::U64 => text.bit_pattern(bits).put("ul"),
                Scalar::F16 => match finite_float(scalar, bits) {
                    Some(number) => text.float(number).char('h'),
                    None => text.put("as_type<half>(ushort(").hex(bits).put("))"),
                },
                Scalar::F32 | Scalar::F64 => match finite_float(scalar, bits) {
                    Some(number) => text.float(number).char('f'),
                    None => text.put("as_type<float>(").hex(bits).put("u)"),
                },
            };
        });
    }

    /// Writes a constant of any type, after the `=` of a declaration.
    pub fn initializer(&mut self, value: Value) {
        let (code, types) = (self.code, &self.module.types);
        if code[value].op == Op::Zero {
            self.put("{}");
        } else if !types.is_aggregate(code.ty(value)) {
            self.argument(value);
        } else {
            let children = code.args(value);
            let is_scalar = |&child: &Value| matches!(code[child].op, Op::Constant(_));
            let per_line = if children.iter().all(is_scalar) { 8 } else { 1 };
            let wraps = children.len() > per_line.max(2);
            self.put(if wraps { "{\n    " } else { "{ " });
            for (at, &child) in children.iter().enumerate() {
                if at > 0 {
                    self.put(if wraps && at % per_line == 0 { ",\n    " } else { ", " });
                }
                self.initializer(child);
            }
            self.put(if wraps { "\n}" } else { " }" });
        }
    }
}
