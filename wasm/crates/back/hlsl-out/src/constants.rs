use clike::{Expressions, Precedence, finite_float};
use ir::{Op, Scalar, TypeId, Value};

use crate::writer::Writer;

impl Writer<'_> {
    pub fn literal(&mut self, scalar: Scalar, bits: u64, context: Precedence) {
        let is_negative = !scalar.is_unsigned() && bits >> (scalar.bits() - 1) != 0;
        let level = if is_negative && scalar.bits() >= 32 { Precedence::Prefix } else { Precedence::Postfix };
        self.group(level, context, |this| {
            let text = this.text();
            // A compiler may flush a subnormal literal, so it is given by its bits, as are infinities and NaN.
            let float = finite_float(scalar, bits).filter(|number| !number.is_subnormal());
            let double = Some(f64::from_bits(bits)).filter(|number| number.is_normal() || *number == 0.0);
            match (scalar, float, double) {
                (Scalar::Bool, ..) => text.put(if bits != 0 { "true" } else { "false" }),
                (Scalar::I16, ..) => text.put("int16_t(").signed((bits as i16).into()).char(')'),
                (Scalar::U16, ..) => text.put("uint16_t(").unsigned(bits).char(')'),
                (Scalar::I32, ..) if bits == 1 << 31 => text.put("asint(0x80000000u)"),
                (Scalar::I32, ..) => text.signed((bits as i32).into()),
                (Scalar::U32, ..) => text.bit_pattern(bits).char('u'),
                (Scalar::I64, ..) => text.put("int64_t(").bit_pattern(bits).put("ull)"),
                (Scalar::U64, ..) => text.bit_pattern(bits).put("ull"),
                (Scalar::F16, Some(number), _) => text.put("float16_t(").float(number).char(')'),
                (Scalar::F16, None, _) => text.put("asfloat16(uint16_t(").hex(bits).put("))"),
                (Scalar::F32, Some(number), _) => text.float(number).char('f'),
                (Scalar::F32, None, _) => text.put("asfloat(").hex(bits).put("u)"),
                (Scalar::F64, _, Some(number)) => text.double(number).char('L'),
                (Scalar::F64, _, None) => {
                    text.put("asdouble(").hex(bits & 0xffff_ffff).put("u, ").hex(bits >> 32).put("u)")
                }
            };
        });
    }

    /// The scalar in every component of a vector that is written out here.
    pub fn splat_of(&self, value: Value) -> Option<Value> {
        let (op, args) = (self.code[value].op, self.code.args(value));
        let is_spelled = op == Op::ConstantComposite || (op == Op::Construct && self.printer.is_inlined(value));
        let (_, size) = self.code.ty(value).components()?;
        (is_spelled && args.len() == size.into() && args.iter().all(|&arg| arg == args[0])).then(|| args[0])
    }

    /// An operand whose type decides something. An `int` literal has none, and DXC may take it for 64 bits.
    pub fn typed(&mut self, value: Value, context: Precedence) -> &mut Self {
        match self.code[value].op {
            Op::Constant(_) if self.code.ty(value) == TypeId::I32 => self.call("int", &[value]),
            _ => self.operand(value, context),
        }
    }

    pub fn composite(&mut self, value: Value, context: Precedence) -> &mut Self {
        let (ty, args) = (self.code.ty(value), self.code.args(value));
        if self.module.types.is_aggregate(ty) {
            self.put("{ ");
            for (at, &child) in args.iter().enumerate() {
                let is_wide = self.code.ty(child).components().is_none_or(|(_, size)| size > 1);
                let separator = if is_wide || at % 8 == 0 { ",\n    " } else { ", " };
                self.put(if at == 0 { "" } else { separator }).argument(child);
            }
            return self.put(" }");
        }
        match self.splat_of(value) {
            Some(scalar) => self.group(Precedence::Prefix, context, |this| {
                this.put("(").ty(ty).put(")").operand(scalar, Precedence::Postfix);
            }),
            None => self.ty(ty).arguments(args),
        }
    }
}
