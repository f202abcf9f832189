//! Functions on bits and packed bytes. Operands are scalars or vectors.

use ir::{BinaryOp, Builder, CompareOp, MathOp, Scalar, TypeId, Value};

use crate::numeric::*;

const WORD_PAIR: TypeId = TypeId::vector(Scalar::U32, 2);

fn width(b: &Builder, value: Value) -> u32 {
    components(b, value).0.bits()
}

fn zero_extend(b: &mut Builder, value: Value) -> Value {
    let unsigned = b.convert(value, components(b, value).0.unsigned());
    b.convert(unsigned, Scalar::U32)
}

/// The low and high words of 64-bit integers.
fn halves(b: &mut Builder, value: Value) -> [Value; 2] {
    [value, with_number(b, BinaryOp::ShiftRight, value, 32)].map(|half| b.convert(half, Scalar::U32))
}

pub fn count_bits(b: &mut Builder, x: &[Value]) -> Value {
    if width(b, x[0]) == 64 {
        let counts = halves(b, x[0]).map(|half| b.math(MathOp::CountBits, &[half]));
        return reduce(b, BinaryOp::Add, &counts);
    }
    let word = zero_extend(b, x[0]);
    b.math(MathOp::CountBits, &[word])
}

pub fn reverse_bits(b: &mut Builder, x: &[Value]) -> Value {
    let scalar = components(b, x[0]).0;
    let reversed = match scalar.bits() {
        16 => {
            let word = zero_extend(b, x[0]);
            let reversed = b.math(MathOp::ReverseBits, &[word]);
            with_number(b, BinaryOp::ShiftRight, reversed, 16)
        }
        32 => b.math(MathOp::ReverseBits, x),
        _ => {
            let [high, low] = halves(b, x[0]).map(|half| {
                let reversed = b.math(MathOp::ReverseBits, &[half]);
                b.convert(reversed, Scalar::U64)
            });
            let high = with_number(b, BinaryOp::ShiftLeft, high, 32);
            b.binary(BinaryOp::Or, high, low)
        }
    };
    b.convert(reversed, scalar)
}

/// The bit that `op` finds in each half. Setting bit 5 counts the high one from bit 0, and leaves "none" all ones.
fn find_in_halves(b: &mut Builder, op: MathOp, value: Value) -> [Value; 2] {
    let [low, high] = halves(b, value).map(|half| b.math(op, &[half]));
    [low, with_number(b, BinaryOp::Or, high, 32)]
}

pub fn lowest_bit(b: &mut Builder, x: &[Value]) -> Value {
    if width(b, x[0]) == 64 {
        let found = find_in_halves(b, MathOp::LowestBit, x[0]);
        return b.math(MathOp::Min, &found);
    }
    let word = zero_extend(b, x[0]);
    b.math(MathOp::LowestBit, &[word])
}

pub fn highest_bit(b: &mut Builder, x: &[Value]) -> Value {
    let (mut value, is_signed) = (x[0], components(b, x[0]).0.is_signed());
    let found = if width(b, value) == 64 {
        if is_signed {
            let sign = with_number(b, BinaryOp::ShiftRight, value, 63);
            value = b.binary(BinaryOp::Xor, value, sign);
        }
        let found = find_in_halves(b, MathOp::HighestBit, value).map(|bit| b.convert(bit, Scalar::I32));
        b.math(MathOp::Max, &found)
    } else {
        let word = b.convert(value, if is_signed { Scalar::I32 } else { Scalar::U32 });
        b.math(MathOp::HighestBit, &[word])
    };
    b.convert(found, Scalar::U32)
}

pub fn join_double(b: &mut Builder, x: &[Value]) -> Value {
    map_components(b, x, &|b, words| {
        let words = vector(b, words);
        b.bitcast(words, TypeId::scalar(Scalar::F64))
    })
}

pub fn split_double(b: &mut Builder, x: Value) -> [Value; 2] {
    let pairs: Scalars = b.children(x).into_iter().map(|double| b.bitcast(double, WORD_PAIR)).collect();
    [0, 1].map(|half| {
        let words: Scalars = pairs.iter().map(|&pair| b.extract(pair, half)).collect();
        vector(b, &words)
    })
}

pub fn half_to_float(b: &mut Builder, x: &[Value]) -> Value {
    map_components(b, x, &|b, word| {
        let pair = b.math(MathOp::UnpackHalf2, word);
        b.extract(pair, 0)
    })
}

pub fn float_to_half(b: &mut Builder, x: &[Value]) -> Value {
    map_components(b, x, &|b, float| {
        let zero = b.zero(TypeId::F32);
        let pair = vector(b, &[float[0], zero]);
        b.math(MathOp::PackHalf2, &[pair])
    })
}

fn constants(b: &mut Builder, scalar: Scalar, numbers: [u64; 4]) -> Value {
    let numbers = numbers.map(|number| b.bits(TypeId::scalar(scalar), number));
    vector(b, &numbers)
}

/// The four bytes of a word, lowest first, extended to `I32`s or `U32`s.
pub fn unpack_bytes(b: &mut Builder, word: Value, scalar: Scalar) -> Value {
    let word = b.convert(word, scalar);
    let (words, shifts) = (b.splat(word, 4), constants(b, scalar, [24, 16, 8, 0]));
    let on_top = b.binary(BinaryOp::ShiftLeft, words, shifts);
    with_number(b, BinaryOp::ShiftRight, on_top, 24)
}

pub fn pack_bytes(b: &mut Builder, x: &[Value]) -> Value {
    let words = b.convert(x[0], Scalar::U32);
    let (bytes, shifts) = (with_number(b, BinaryOp::And, words, 0xff), constants(b, Scalar::U32, [0, 8, 16, 24]));
    let placed = b.binary(BinaryOp::ShiftLeft, bytes, shifts);
    let placed = b.children(placed);
    reduce(b, BinaryOp::Or, &placed)
}

pub fn pack_clamped(b: &mut Builder, value: Value, low: f64) -> Value {
    let value = b.convert(value, components(b, value).0.signed());
    let [low, high] = [low, low + 255.0].map(|bound| b.number(b.ty(value), bound));
    let clamped = b.math(MathOp::Clamp, &[value, low, high]);
    pack_bytes(b, &[clamped])
}

/// The bytes are signed if the sum is.
pub fn dot4_add(b: &mut Builder, x: &[Value]) -> Value {
    let scalar = components(b, x[2]).0;
    let words = [x[0], x[1]].map(|word| b.convert(word, scalar));
    let dot = b.math(MathOp::DotBytes, &words);
    b.binary(BinaryOp::Add, dot, x[2])
}

/// Sums of absolute differences from the reference's non-zero bytes, at four alignments of the source.
pub fn msad4(b: &mut Builder, x: &[Value]) -> Value {
    let bytes = |b: &mut Builder, word| {
        let bytes = unpack_bytes(b, word, Scalar::U32);
        let bytes = b.convert(bytes, Scalar::I32);
        b.children(bytes)
    };
    let source: Scalars = b.children(x[1]).into_iter().flat_map(|word| bytes(b, word)).collect();
    let mut sums = x[2];
    for (at, reference) in bytes(b, x[0]).into_iter().enumerate() {
        let (window, references) = (vector(b, &source[at..at + 4]), b.splat(reference, 4));
        let difference = b.binary(BinaryOp::Subtract, references, window);
        let difference = b.math(MathOp::Abs, &[difference]);
        let difference = b.convert(difference, Scalar::U32);
        let (is_masked, zero) = (compare_number(b, CompareOp::Equal, reference, 0), b.zero(b.ty(sums)));
        let difference = b.select(is_masked, zero, difference);
        sums = b.binary(BinaryOp::Add, sums, difference);
    }
    sums
}

/// Each pair of words is one 64-bit integer.
pub fn add_with_carry(b: &mut Builder, x: &[Value]) -> Value {
    let sums = b.binary(BinaryOp::Add, x[0], x[1]);
    let mut words = b.children(sums);
    for low in (0..words.len() - 1).step_by(2) {
        let addend = b.extract(x[0], low as u32);
        let carries = b.compare(CompareOp::Less, words[low], addend);
        let carry = b.convert(carries, Scalar::U32);
        words[low + 1] = b.binary(BinaryOp::Add, words[low + 1], carry);
    }
    vector(b, &words)
}
