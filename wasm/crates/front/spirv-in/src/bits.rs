//! Integer instructions that the IR lacks: bit fields, carries, wide products and dot products.

use ir::BinaryOp::{Add, And, Or, ShiftLeft, ShiftRight};
use ir::{CompareOp, MathOp, Scalar, TypeId, UnaryOp, Value};
use spirv::Op;
use spirv_decl::{Id, Instruction, Result};

use crate::arithmetic::Kind;
use crate::reader::{Reader, Values};

impl Reader<'_> {
    pub fn bit_operation(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        let base = self.value_of_kind(inst.word(2)?, Kind::Unsigned)?;
        let unsigned = self.b.ty(base);
        let (scalar, _) = self.shape(unsigned, Scalar::is_integer)?;
        match inst.op {
            Op::BitCount => {
                let counts =
                    self.words_of(base, scalar).into_iter().map(|word| self.b.math(MathOp::CountBits, &[word]));
                let counts: Values = counts.collect();
                let count = self.fold(Add, &counts);
                Ok(self.b.convert(count, self.shape(ty, Scalar::is_integer)?.0))
            }
            Op::BitReverse => Ok(self.reverse_bits(base, scalar)),
            Op::BitFieldInsert => {
                let field = self.value_as(inst.word(3)?, unsigned)?;
                let (offset, count) = (self.amount(inst.word(4)?, unsigned)?, self.amount(inst.word(5)?, unsigned)?);
                let mask = self.low_bits(count);
                let (mask, field) = (self.shift(ShiftLeft, mask, offset), self.shift(ShiftLeft, field, offset));
                let others = self.b.unary(UnaryOp::Not, mask);
                let parts = [self.b.binary(And, base, others), self.b.binary(And, field, mask)];
                Ok(self.fold(Or, &parts))
            }
            _ => {
                let (offset, count) = (self.amount(inst.word(3)?, unsigned)?, self.amount(inst.word(4)?, unsigned)?);
                let (shifted, mask) = (self.shift(ShiftRight, base, offset), self.low_bits(count));
                let field = self.b.binary(And, shifted, mask);
                if inst.op == Op::BitFieldUExtract {
                    return Ok(field);
                }
                let spare = self.b.unary(UnaryOp::Negate, count);
                let signed = unsigned.with_scalar(scalar.signed());
                let [raised, spare] = [self.shift(ShiftLeft, field, spare), spare].map(|it| self.b.bitcast(it, signed));
                Ok(self.shift(ShiftRight, raised, spare))
            }
        }
    }

    /// A scalar operand, in each component of `ty`.
    fn amount(&mut self, id: Id, ty: TypeId) -> Result<Value> {
        let (scalar, size) = self.shape(ty, Scalar::is_integer)?;
        let amount = self.scalar_index(id)?;
        let amount = self.b.convert(amount, scalar);
        Ok(self.b.splat(amount, size))
    }

    /// A mask of `count` bits, or of all bits if the unsigned type has no more than that.
    pub fn low_bits(&mut self, count: Value) -> Value {
        let ty = self.b.ty(count);
        let all = self.b.bits(ty, u64::MAX);
        let high = self.shift(ShiftLeft, all, count);
        let low = self.b.unary(UnaryOp::Not, high);
        let fits = self.compare_with(CompareOp::Less, count, ty.components().map_or(32, |(it, _)| it.bits()).into());
        self.b.select(fits, low, all)
    }

    /// The 32-bit pieces of an unsigned value, low first.
    fn words_of(&mut self, value: Value, scalar: Scalar) -> Values {
        let mut words = Values::from_slice(&[self.b.convert(value, Scalar::U32)]);
        if scalar == Scalar::U64 {
            let high = self.with_bits(ShiftRight, value, 32);
            words.push(self.b.convert(high, Scalar::U32));
        }
        words
    }

    fn reverse_bits(&mut self, value: Value, scalar: Scalar) -> Value {
        let words = self.words_of(value, scalar);
        let reversed: Values = words.iter().map(|&word| self.b.math(MathOp::ReverseBits, &[word])).collect();
        match scalar {
            Scalar::U16 => {
                let lowered = self.with_bits(ShiftRight, reversed[0], 16);
                self.b.convert(lowered, scalar)
            }
            Scalar::U64 => {
                let [high, low] = [reversed[0], reversed[1]].map(|word| self.b.convert(word, scalar));
                let high = self.with_bits(ShiftLeft, high, 32);
                self.b.binary(Or, high, low)
            }
            _ => reversed[0],
        }
    }

    pub fn extended_arithmetic(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        let left = self.value_of_kind(inst.word(2)?, Kind::Unsigned)?;
        let unsigned = self.b.ty(left);
        let right = self.value_as(inst.word(3)?, unsigned)?;
        let (scalar, _) = self.shape(unsigned, Scalar::is_integer)?;
        let (low, high) = match inst.op {
            Op::IAddCarry => {
                let sum = self.add(left, right);
                (sum, self.b.compare(CompareOp::Less, sum, left))
            }
            Op::ISubBorrow => (self.subtract(left, right), self.b.compare(CompareOp::Less, left, right)),
            _ => {
                let mut high = self.high_product(left, right, scalar.bits() / 2);
                if inst.op == Op::SMulExtended {
                    // Seen as unsigned, a negative factor adds the other to the high half.
                    for (factor, other) in [(left, right), (right, left)] {
                        let is_negative = self.with_bits(ShiftRight, factor, u64::from(scalar.bits()) - 1);
                        let excess = self.multiply(is_negative, other);
                        high = self.subtract(high, excess);
                    }
                }
                (self.multiply(left, right), high)
            }
        };
        let high = self.b.convert(high, scalar);
        self.pair(ty, low, high)
    }

    /// Long multiplication in digits of `half` bits.
    fn high_product(&mut self, left: Value, right: Value, half: u32) -> Value {
        let digits = |reader: &mut Self, value| {
            (reader.with_bits(And, value, (1 << half) - 1), reader.with_bits(ShiftRight, value, half.into()))
        };
        let ((a_low, a_high), (b_low, b_high)) = (digits(self, left), digits(self, right));
        let multiply_add = |reader: &mut Self, a, b, carry| {
            let product = reader.multiply(a, b);
            reader.add(product, carry)
        };
        let lowest = self.multiply(a_low, b_low);
        let (_, carry) = digits(self, lowest);
        let first = multiply_add(self, a_high, b_low, carry);
        let (first_low, first_high) = digits(self, first);
        let second = multiply_add(self, a_low, b_high, first_low);
        let (_, second_high) = digits(self, second);
        let highest = multiply_add(self, a_high, b_high, first_high);
        self.add(highest, second_high)
    }

    pub fn integer_dot(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        let (scalar, _) = self.shape(ty, Scalar::is_integer)?;
        let mut sides = [Values::new(), Values::new()];
        for (at, side) in sides.iter_mut().enumerate() {
            let is_signed = inst.op == Op::SDot || inst.op == Op::SUDot && at == 0;
            let value =
                self.value_of_kind(inst.word(2 + at)?, if is_signed { Kind::Signed } else { Kind::Unsigned })?;
            let is_packed = matches!(self.b.ty(value), TypeId::I32 | TypeId::U32);
            let vector = if is_packed { self.unpack_fields(value, 4) } else { value };
            let vector = self.b.convert(vector, scalar);
            *side = self.b.children(vector);
        }
        self.require(sides[0].len() == sides[1].len(), "a dot product's vectors differ in size")?;
        let products: Values = sides[0].iter().zip(&sides[1]).map(|(&a, &b)| self.multiply(a, b)).collect();
        Ok(self.fold(Add, &products))
    }

    /// The `count` equal fields of a word, low first, extended by the word's sign.
    pub fn unpack_fields(&mut self, word: Value, count: u8) -> Value {
        let (ty, width) = (self.b.ty(word), 32 / u64::from(count));
        let words = self.b.splat(word, count);
        let lifts: Values = (1..=u64::from(count)).map(|field| self.b.bits(ty, 32 - field * width)).collect();
        let lifts = self.b.construct(self.b.ty(words), &lifts);
        let raised = self.b.binary(ShiftLeft, words, lifts);
        self.with_bits(ShiftRight, raised, 32 - width)
    }

    /// The reverse, from a vector of 32-bit integers to a `U32`.
    pub fn pack_fields(&mut self, fields: Value, count: u8) -> Value {
        let width = 32 / u64::from(count);
        let fields = self.b.bitcast(fields, TypeId::vector(Scalar::U32, count));
        let fields = self.with_bits(And, fields, (1 << width) - 1);
        let fields = self.b.children(fields);
        let placed: Values =
            (0..).zip(fields).map(|(at, field)| self.with_bits(ShiftLeft, field, at * width)).collect();
        self.fold(Or, &placed)
    }
}
