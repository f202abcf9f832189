//! Buffers that share a binding, as Slang declares a raw buffer once for each type that is read from it. Most targets
//! allow only one declaration, so they become one array of words, and each view's types only say where to look.

use ir::BinaryOp::{Add, And, Divide, Multiply, ShiftLeft, ShiftRight, Subtract};
use ir::{Address, AtomicOp, Member, Op as Ir, Part, Scalar, Struct, Type, TypeId, UnaryOp, Value};
use spirv_decl::Result;

use crate::reader::{Reader, Values};

/// A place in such a buffer.
#[derive(Clone, Copy)]
pub struct Words {
    /// A pointer to the array of words.
    array: Value,
    /// The computed part of the address, counted in `unit`s.
    base: Option<Value>,
    /// A word, unless halves of words are stepped over.
    unit: u32,
    part: Part,
}

impl Reader<'_> {
    /// The struct of such a buffer.
    pub fn words_type(&mut self) -> TypeId {
        let types = &mut self.b.module.types;
        let ty = types.intern(Type::Array { element: TypeId::U32, length: 0, stride: Some(4) });
        let members = vec![Member { name: String::new(), ty, offset: Some(0) }];
        types.structure(Struct { name: spirv_decl::WORDS_NAME.into(), members })
    }

    pub fn locate_words(&mut self, contents: Value, address: &Address) -> Words {
        let unit = if address.terms.iter().all(|term| term.stride.is_multiple_of(4)) { 4 } else { 1 };
        let mut terms = Values::new();
        for term in &address.terms {
            let index = self.in_scope(term.index);
            let index = self.b.bitcast(index, TypeId::U32);
            terms.push(self.with_bits(Multiply, index, (term.stride / unit).into()));
        }
        let base = (!terms.is_empty()).then(|| self.fold(Add, &terms));
        Words { array: self.b.access_at(contents, 0), base, unit, part: address.part }
    }

    /// A pointer to the word that holds a byte of the part, and the number of bits below that byte.
    fn word(&mut self, words: Words, byte: u32) -> (Value, Value) {
        let offset = words.part.offset.wrapping_add(byte);
        let constant = self.b.u32(offset / words.unit);
        let sum = words.base.map_or(constant, |base| self.add(base, constant));
        if words.unit == 4 {
            return (self.b.access(words.array, sum), self.b.u32(offset % 4 * 8));
        }
        let (index, within) = (self.with_bits(ShiftRight, sum, 2), self.with_bits(And, sum, 3));
        (self.b.access(words.array, index), self.with_bits(Multiply, within, 8))
    }

    fn child_words(&mut self, words: Words, index: u32) -> Result<Words> {
        self.spend(1)?;
        Ok(Words { part: words.part.child(&self.b.module.types, index), ..words })
    }

    pub fn load_words(&mut self, words: Words) -> Result<Value> {
        let ty = self.b.module.types.logical(words.part.ty);
        let Type::Scalar(scalar) = self.b.module.types[ty] else {
            let mut children = Values::new();
            for index in 0..self.b.module.types.child_count(ty) {
                let child = self.child_words(words, index)?;
                children.push(self.load_words(child)?);
            }
            return Ok(self.b.construct(ty, &children));
        };
        let (pointer, shift) = self.word(words, 0);
        let mut bits = self.b.load(pointer);
        if scalar.bits() == 16 {
            let lowered = self.b.binary(ShiftRight, bits, shift);
            bits = self.b.convert(lowered, Scalar::U16);
        } else if scalar.bits() == 64 {
            let (next, _) = self.word(words, 4);
            let high = self.b.load(next);
            bits = self.b.construct(TypeId::vector(Scalar::U32, 2), &[bits, high]);
        }
        Ok(self.b.bitcast(bits, ty))
    }

    pub fn store_words(&mut self, words: Words, value: Value) -> Result<()> {
        let Type::Scalar(scalar) = self.b.module.types[words.part.ty] else {
            for index in 0..self.b.module.types.child_count(words.part.ty) {
                let (child, part) = (self.child_words(words, index)?, self.b.extract(value, index));
                self.store_words(child, part)?;
            }
            return Ok(());
        };
        if scalar.bits() == 16 {
            self.store_half_word(words, value);
            return Ok(());
        }
        let bits = self.b.bitcast(value, TypeId::vector(Scalar::U32, scalar.bytes() as u8 / 4));
        for (at, word) in (0..).zip(self.b.children(bits)) {
            let (pointer, _) = self.word(words, 4 * at);
            self.b.store(pointer, word);
        }
        Ok(())
    }

    /// By atomics, since another thread may be writing the other half.
    fn store_half_word(&mut self, words: Words, value: Value) {
        let (pointer, shift) = self.word(words, 0);
        let bits = self.b.bitcast(value, TypeId::scalar(Scalar::U16));
        let [bits, mask] =
            [self.b.convert(bits, Scalar::U32), self.b.u32(0xffff)].map(|it| self.b.binary(ShiftLeft, it, shift));
        let others = self.b.unary(UnaryOp::Not, mask);
        self.b.emit(Ir::Atomic(AtomicOp::And), TypeId::U32, &[pointer, others]);
        self.b.emit(Ir::Atomic(AtomicOp::Or), TypeId::U32, &[pointer, bits]);
    }

    /// The operands follow the pointer, as in the IR.
    pub fn atomic_on_words(&mut self, words: Words, op: AtomicOp, operands: &[Value]) -> Result<Value> {
        let ty = self.b.ty(operands[0]);
        self.require(self.b.module.types.size(ty) == 4, "a 64-bit atomic lacks its capability")?;
        // Only a minimum or maximum needs its sign.
        let integer = if matches!(op, AtomicOp::Min | AtomicOp::Max) { ty } else { TypeId::U32 };
        let mut args = Values::from_slice(&[self.word(words, 0).0]);
        args.extend(operands.iter().map(|&operand| self.b.bitcast(operand, integer)));
        let old = self.b.emit(Ir::Atomic(op), integer, &args);
        Ok(self.b.bitcast(old, ty))
    }

    /// The length of a view's run-time array.
    pub fn length_in_words(&mut self, words: Words) -> Value {
        let count = self.b.emit(Ir::ArrayLength, TypeId::U32, &[words.array]);
        let bytes = self.with_bits(Multiply, count, 4);
        let rest = self.with_bits(Subtract, bytes, words.part.offset.into());
        self.with_bits(Divide, rest, words.part.stride(&self.b.module.types).into())
    }
}
