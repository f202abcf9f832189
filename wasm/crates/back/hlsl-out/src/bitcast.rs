//! Reinterpreting bits. HLSL's `as` functions keep the component size, so the other casts get a helper function.

use clike::{Expressions, Precedence};
use ir::{Scalar, TypeId, Value};

use crate::types::scalar_name;
use crate::writer::Writer;

fn type_name((scalar, size): (Scalar, u8)) -> String {
    format!("{}{}", scalar_name(scalar), ["", "2", "3", "4"][usize::from(size - 1)])
}

/// The 32-bit word `at` of the parameter `value`. Doubles have been split into `low` and `high`.
fn word((scalar, size): (Scalar, u8), at: u8) -> String {
    let of = |name: &str, at: u8| if size == 1 { name.to_owned() } else { format!("{name}[{at}]") };
    match (scalar.bits(), at % 2) {
        (16, _) => {
            format!("(uint(asuint16({})) | (uint(asuint16({})) << 16))", of("value", at * 2), of("value", at * 2 + 1))
        }
        (32, _) => format!("asuint({})", of("value", at)),
        (_, half) if scalar.is_float() => of(["low", "high"][usize::from(half)], at / 2),
        (_, half) => format!("uint({} >> {})", of("value", at / 2), half * 32),
    }
}

fn component(from: (Scalar, u8), to: Scalar, at: u8) -> String {
    let half = || format!("uint16_t({} >> {})", word(from, at / 2), at % 2 * 16);
    match to {
        Scalar::F16 => format!("asfloat16({})", half()),
        Scalar::I16 | Scalar::U16 => half(),
        Scalar::F32 => format!("asfloat({})", word(from, at)),
        Scalar::F64 => format!("asdouble({}, {})", word(from, at * 2), word(from, at * 2 + 1)),
        Scalar::I64 | Scalar::U64 => format!("{} | (uint64_t({}) << 32)", word(from, at * 2), word(from, at * 2 + 1)),
        _ => word(from, at),
    }
}

impl Writer<'_> {
    pub fn bitcast(&mut self, value: Value, operand: Value) -> &mut Self {
        let ((from, _), (to, _)) = (self.shape(operand), self.shape(value));
        match to {
            _ if from.bits() == to.bits() && from.is_float() == to.is_float() => self.ty(self.code.ty(value)),
            _ if from.bits() != to.bits() || to.bits() == 64 => {
                self.bitcast_function(self.code.ty(operand), self.code.ty(value))
            }
            Scalar::F16 => self.put("asfloat16"),
            Scalar::I16 => self.put("asint16"),
            Scalar::U16 => self.put("asuint16"),
            Scalar::F32 => self.put("asfloat"),
            Scalar::I32 => self.put("asint"),
            _ => self.put("asuint"),
        };
        self.put("(").typed(operand, Precedence::Any).put(")")
    }

    /// Writes the name of the helper, which is defined on its first use.
    pub fn bitcast_function(&mut self, from: TypeId, to: TypeId) -> &mut Self {
        let name = self.bitcasts.entry((from, to)).or_insert_with(|| {
            let [from, to] = [from, to].map(|ty| ty.shape());
            let (parameter, result) = (type_name(from), type_name(to));
            let name = self.names.claim(format!("{parameter}_as_{result}"));
            self.head.put(&format!("{result} {name}({parameter} value)")).open();
            if from.0 == Scalar::F64 {
                self.head.line().put(&type_name((Scalar::U32, from.1))).put(" low, high").end();
                self.head.line().put("asuint(value, low, high)").end();
            }
            let components: Vec<_> = (0..to.1).map(|at| component(from, to.0, at)).collect();
            self.head.line().put(&format!("return {result}({})", components.join(", "))).end().close().put("\n\n");
            name
        });
        self.printer.text.put(name);
        self
    }
}
