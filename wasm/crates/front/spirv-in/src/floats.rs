//! Float functions that the IR lacks, spelled out.

use ir::BinaryOp::{Add, And, Divide, Multiply, Or, ShiftLeft, ShiftRight, Subtract};
use ir::{CompareOp, MathOp, Op as Ir, Scalar, TypeId, UnaryOp, Value};

use crate::reader::{Reader, Values};

/// The bits of the fraction, and the exponent's bias.
fn encoding(scalar: Scalar) -> (u64, u64) {
    match scalar {
        Scalar::F16 => (10, 15),
        Scalar::F64 => (52, 1023),
        _ => (23, 127),
    }
}

impl Reader<'_> {
    pub fn clamp(&mut self, value: Value, low: f64, high: f64) -> Value {
        let args = [value, self.number_like(value, low), self.number_like(value, high)];
        self.b.math(MathOp::Clamp, &args)
    }

    /// Scales in two steps, since one power of two cannot span the whole range.
    pub fn ldexp(&mut self, value: Value, exponent: Value, scalar: Scalar) -> Value {
        let (fraction_bits, bias) = encoding(scalar);
        let exponent = self.clamp(exponent, 2.0 - 2.0 * bias as f64, 2.0 * bias as f64);
        let half = self.with_bits(ShiftRight, exponent, 1);
        [half, self.subtract(exponent, half)].into_iter().fold(value, |value, step| {
            let biased = self.with_bits(Add, step, bias);
            let biased = self.b.convert(biased, scalar.unsigned());
            let bits = self.with_bits(ShiftLeft, biased, fraction_bits);
            let power = self.b.bitcast(bits, self.b.ty(value));
            self.multiply(value, power)
        })
    }

    /// The significand and the `I32` exponent. A subnormal counts as zero, as Vulkan allows.
    pub fn frexp(&mut self, value: Value, scalar: Scalar) -> (Value, Value) {
        let (ty, (fraction_bits, bias)) = (self.b.ty(value), encoding(scalar));
        let exponent_mask = (2 * bias + 1) << fraction_bits;
        let bits = self.b.bitcast(value, ty.with_scalar(scalar.unsigned()));
        let field = self.with_bits(And, bits, exponent_mask);
        let field = self.with_bits(ShiftRight, field, fraction_bits);
        let field = self.b.convert(field, Scalar::I32);
        let is_zero = self.compare_with(CompareOp::Equal, field, 0.0);
        let exponent = self.with_bits(Subtract, field, bias - 1);
        let rest = self.with_bits(And, bits, !exponent_mask);
        let significand = self.with_bits(Or, rest, (bias - 1) << fraction_bits);
        let sign = self.with_bits(And, bits, 1 << (scalar.bits() - 1));
        let significand = self.b.select(is_zero, sign, significand);
        (self.b.bitcast(significand, ty), self.b.select(is_zero, field, exponent))
    }

    /// `log(x + sqrt(x * x + bias))`
    pub fn log_of_hypotenuse(&mut self, value: Value, bias: f64) -> Value {
        let square = self.multiply(value, value);
        let sum = self.with_number(Add, square, bias);
        let root = self.b.math(MathOp::Sqrt, &[sum]);
        let total = self.add(value, root);
        self.b.math(MathOp::Log, &[total])
    }

    /// Works on the magnitude, as the sum would cancel for negative values.
    pub fn asinh(&mut self, value: Value) -> Value {
        let [magnitude, sign] = [MathOp::Abs, MathOp::Sign].map(|op| self.b.math(op, &[value]));
        let result = self.log_of_hypotenuse(magnitude, 1.0);
        self.multiply(sign, result)
    }

    pub fn atanh(&mut self, value: Value) -> Value {
        let one = self.number_like(value, 1.0);
        let sides = [self.add(one, value), self.subtract(one, value)];
        let ratio = self.fold(Divide, &sides);
        let log = self.b.math(MathOp::Log, &[ratio]);
        self.with_number(Multiply, log, 0.5)
    }

    pub fn dot(&mut self, left: Value, right: Value) -> Value {
        let is_scalar = self.b.module.types.child_count(self.b.ty(left)) == 0;
        if is_scalar { self.multiply(left, right) } else { self.b.math(MathOp::Dot, &[left, right]) }
    }

    pub fn face_forward(&mut self, normal: Value, incident: Value, reference: Value) -> Value {
        let product = self.dot(reference, incident);
        let faces = self.compare_with(CompareOp::Less, product, 0.0);
        let flipped = self.b.unary(UnaryOp::Negate, normal);
        self.b.select(faces, normal, flipped)
    }

    /// A geometric function of scalars: the same of vectors along x. Arguments past the first two stay scalars.
    pub fn along_x(&mut self, op: MathOp, args: &[Value], scalar: Scalar) -> Value {
        let (ty, zero) = (TypeId::vector(scalar, 2), self.b.zero(TypeId::scalar(scalar)));
        let widen = |(at, &arg)| if at < 2 { self.b.construct(ty, &[arg, zero]) } else { arg };
        let args: Values = args.iter().enumerate().map(widen).collect();
        let result = self.b.math(op, &args);
        self.b.extract(result, 0)
    }

    /// Rounds `F32`s to the precision of `F16`, with subnormals flushed.
    pub fn quantize(&mut self, value: Value) -> Value {
        const LEAST_NORMAL: f64 = 1.0 / 16384.0;
        let components = self.b.children(value);
        let round = |component| {
            let pair = self.b.splat(component, 2);
            let packed = self.b.math(MathOp::PackHalf2, &[pair]);
            let pair = self.b.math(MathOp::UnpackHalf2, &[packed]);
            let magnitude = self.b.math(MathOp::Abs, &[component]);
            let is_tiny = self.compare_with(CompareOp::Less, magnitude, LEAST_NORMAL);
            let (zero, rounded) = (self.b.zero(TypeId::F32), self.b.extract(pair, 0));
            self.b.select(is_tiny, zero, rounded)
        };
        let components: Values = components.into_iter().map(round).collect();
        self.b.construct(self.b.ty(value), &components)
    }

    pub fn pack_normalized(&mut self, vector: Value, count: u8, is_signed: bool) -> Value {
        let clamped = self.clamp(vector, if is_signed { -1.0 } else { 0.0 }, 1.0);
        let scaled = self.with_number(Multiply, clamped, largest_field(count, is_signed));
        let rounded = self.b.math(MathOp::RoundEven, &[scaled]);
        let fields = self.b.convert(rounded, Scalar::I32);
        self.pack_fields(fields, count)
    }

    pub fn unpack_normalized(&mut self, word: Value, count: u8, is_signed: bool) -> Value {
        let word = self.b.bitcast(word, if is_signed { TypeId::I32 } else { TypeId::U32 });
        let fields = self.unpack_fields(word, count);
        let fields = self.b.convert(fields, Scalar::F32);
        let scaled = self.with_number(Divide, fields, largest_field(count, is_signed));
        if is_signed { self.clamp(scaled, -1.0, 1.0) } else { scaled }
    }

    /// The adjugate over the determinant.
    pub fn inverse(&mut self, matrix: Value, scalar: Scalar, size: u8) -> Value {
        let cells: Vec<Values> = self.b.children(matrix).into_iter().map(|column| self.b.children(column)).collect();
        let (all, column_type) = ((1u8 << size) - 1, TypeId::vector(scalar, size));
        let mut columns = Values::new();
        for column in 0..size {
            let cofactor = |row: u8| {
                let minor = self.determinant(&cells, all ^ 1 << row, all ^ 1 << column);
                if (row + column).is_multiple_of(2) { minor } else { self.b.unary(UnaryOp::Negate, minor) }
            };
            let cofactors: Values = (0..size).map(cofactor).collect();
            columns.push(self.b.construct(column_type, &cofactors));
        }
        let first_row: Values = cells.iter().map(|column| column[0]).collect();
        let first_row = self.b.construct(column_type, &first_row);
        let determinant = self.dot(first_row, columns[0]);
        let one = self.number_like(determinant, 1.0);
        let args = [self.b.construct(self.b.ty(matrix), &columns), self.b.binary(Divide, one, determinant)];
        self.b.emit(Ir::Scale, self.b.ty(matrix), &args)
    }

    /// Of the columns and rows in two masks, expanded along the first column. The passes share repeated minors.
    fn determinant(&mut self, cells: &[Values], columns: u8, rows: u8) -> Value {
        let column = &cells[columns.trailing_zeros() as usize];
        let other_columns = columns & (columns - 1);
        let mut terms = Values::new();
        for row in (0..4).filter(|row| rows & 1 << row != 0) {
            if other_columns == 0 {
                return column[row];
            }
            let minor = self.determinant(cells, other_columns, rows ^ 1 << row);
            terms.push(self.multiply(column[row], minor));
        }
        let signs = [Subtract, Add].into_iter().cycle();
        terms[1..].iter().zip(signs).fold(terms[0], |sum, (&term, op)| self.b.binary(op, sum, term))
    }
}

fn largest_field(count: u8, is_signed: bool) -> f64 {
    f64::from((1u32 << (32 / count - u8::from(is_signed))) - 1)
}
