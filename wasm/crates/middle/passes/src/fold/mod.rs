//! Finds a simpler value for an instruction before it is written.

mod constants;
mod math;
mod vectors;

use ir::*;

use crate::emit::Emitter;

impl Emitter {
    pub fn fold(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Option<Value> {
        match (op, args) {
            (Op::Construct, _) => Some(self.construct(ty, args)),
            (Op::Extract(index), &[composite]) => Some(self.extract(composite, index)),
            (Op::Insert(index), &[composite, child]) => Some(self.insert(composite, index, child)),
            (Op::Swizzle(components), &[vector]) => Some(self.swizzle(ty, vector, components)),
            (Op::ExtractDynamic, &[vector, index]) => Some(self.extract(vector, self.bits(index)? as u32)),
            (Op::InsertDynamic, &[vector, child, index]) => Some(self.insert(vector, self.bits(index)? as u32, child)),
            (Op::Select, &[condition, if_true, if_false]) => self.fold_select(ty, condition, if_true, if_false),
            (Op::Math(MathOp::Pow), &[base, exponent]) if self.op(exponent).is_constant() => {
                let known = self.op(base).is_constant().then(|| self.evaluate(op, ty, args));
                known.flatten().or_else(|| self.fold_power(ty, base, exponent))
            }
            (Op::Math(MathOp::DotBytes), &[left, right]) => self.fold_byte_dot(ty, [left, right]),
            _ if args.iter().all(|&arg| self.op(arg).is_constant()) => self.evaluate(op, ty, args),
            (Op::Binary(op), &[left, right]) => self.fold_binary(op, ty, left, right),
            (Op::Compare(op), &[left, right]) => self.fold_compare(op, ty, left, right),
            (Op::Unary(op), &[value]) => self.fold_unary(op, ty, value),
            (Op::Convert | Op::Bitcast, &[value]) => self.fold_cast(op, ty, value),
            (Op::Scale, &[value, factor]) if self.is_float_identity(factor, 1.0) => Some(value),
            (Op::Math(MathOp::Transpose), &[matrix]) if self.op(matrix) == op => Some(self.args(matrix)[0]),
            (Op::Math(MathOp::Saturate | MathOp::Abs), &[value]) if self.op(value) == op => Some(value),
            (Op::MatrixMultiply, &[left, right]) => self.fold_transposed_product(ty, left, right),
            _ => None,
        }
    }

    /// The bits that every component of a constant has.
    pub fn splat_bits(&self, value: Value) -> Option<u64> {
        if !matches!(self.op(value), Op::ConstantComposite) {
            return self.bits(value);
        }
        let (&first, rest) = self.args(value).split_first()?;
        if rest.iter().all(|&other| other == first) { self.bits(first) } else { None }
    }

    fn is_float_identity(&self, value: Value, identity: f64) -> bool {
        let number = self.splat_bits(value).zip(self.ty(value).components());
        !self.precise && number.is_some_and(|(bits, (scalar, _))| constants::to_float(scalar, bits) == identity)
    }

    fn fold_binary(&mut self, op: BinaryOp, ty: TypeId, left: Value, right: Value) -> Option<Value> {
        use BinaryOp::*;
        let commutes = matches!(op, Add | Multiply | And | Or | Xor);
        // One order, with the constant last, lets `a * b` share with `b * a`.
        let rank = |value: Value| (self.op(value).is_constant(), value);
        if commutes && rank(left) > rank(right) {
            return Some(self.emit(Op::Binary(op), ty, &[right, left]));
        }
        let (scalar, _) = ty.components()?;
        if scalar.is_float() {
            return match op {
                Add | Subtract if self.is_float_identity(right, 0.0) => Some(left),
                Multiply | Divide if self.is_float_identity(right, 1.0) => Some(left),
                Multiply => self.fold_scaling(ty, left, right).or_else(|| self.fold_scaling(ty, right, left)),
                _ => None,
            };
        }
        let ones = constants::mask(scalar);
        match (op, self.splat_bits(right)) {
            (And | Or, _) if left == right => Some(left),
            (Subtract | Xor, _) if left == right => Some(self.zero(ty)),
            (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight, Some(0)) | (Multiply | Divide, Some(1)) => Some(left),
            (Multiply | And, Some(0)) => Some(right),
            (Remainder, Some(1)) => Some(self.zero(ty)),
            (And, Some(bits)) if bits == ones => Some(left),
            (Or, Some(bits)) if bits == ones => Some(right),
            _ if commutes && self.op(left) == Op::Binary(op) && self.op(right).is_constant() => {
                let &[inner, constant] = self.args(left) else { return None };
                let combined = self.evaluate(Op::Binary(op), ty, &[constant, right])?;
                Some(self.emit(Op::Binary(op), ty, &[inner, combined]))
            }
            _ => None,
        }
    }

    /// Some drivers and compilers multiply small powers out, and others give NaN for a negative base. So we do it for all.
    fn fold_power(&mut self, ty: TypeId, base: Value, exponent: Value) -> Option<Value> {
        let (scalar, size) = ty.components()?;
        let small = |this: &Self, exponent| {
            let number = constants::to_float(scalar, this.splat_bits(exponent)?);
            (0..=4).find(|&power| f64::from(power) == number)
        };
        let times = |this: &mut Self, left, right| this.emit(Op::Binary(BinaryOp::Multiply), ty, &[left, right]);
        Some(match small(self, exponent) {
            Some(0) => self.evaluate(Op::Math(MathOp::Exp2), ty, &[exponent])?,
            Some(1) => base,
            Some(2) => times(self, base, base),
            Some(power) => {
                let square = times(self, base, base);
                times(self, square, if power == 3 { base } else { square })
            }
            None if size > 1 && self.args(exponent).iter().any(|&part| small(self, part).is_some()) => {
                let power = |at| {
                    let operands = [base, exponent].map(|vector| self.extract(vector, at));
                    self.emit(Op::Math(MathOp::Pow), TypeId::scalar(scalar), &operands)
                };
                let powers: Vec<Value> = (0..size.into()).map(power).collect();
                self.construct(ty, &powers)
            }
            None => return None,
        })
    }

    fn fold_byte_dot(&mut self, ty: TypeId, words: [Value; 2]) -> Option<Value> {
        if self.module.entry.has_byte_dots && !words.iter().all(|&word| self.op(word).is_constant()) {
            return None;
        }
        let (scalar, _) = ty.components()?;
        let four = TypeId::vector(scalar, 4);
        let [to_top, down] = [[24, 16, 8, 0], [24; 4]].map(|shifts| {
            let shifts = shifts.map(|shift| self.module.code.constant(scalar, shift));
            self.construct(four, &shifts)
        });
        let bytes = words.map(|word| {
            let copies = self.construct(four, &[word; 4]);
            let on_top = self.emit(Op::Binary(BinaryOp::ShiftLeft), four, &[copies, to_top]);
            self.emit(Op::Binary(BinaryOp::ShiftRight), four, &[on_top, down])
        });
        let products = self.emit(Op::Binary(BinaryOp::Multiply), four, &bytes);
        let products = [0, 1, 2, 3].map(|at| self.extract(products, at));
        products.into_iter().reduce(|sum, product| self.emit(Op::Binary(BinaryOp::Add), ty, &[sum, product]))
    }

    fn fold_scaling(&mut self, ty: TypeId, vector: Value, splat: Value) -> Option<Value> {
        let (Op::Construct, &[factor, ref rest @ ..]) = (self.op(splat), self.args(splat)) else { return None };
        let is_splat = self.ty(factor).components()?.1 == 1 && rest.iter().all(|&other| other == factor);
        is_splat.then(|| self.emit(Op::Scale, ty, &[vector, factor]))
    }

    fn fold_transposed_product(&mut self, ty: TypeId, left: Value, right: Value) -> Option<Value> {
        let untransposed = |value| (self.op(value) == Op::Math(MathOp::Transpose)).then(|| self.args(value)[0]);
        ty.components()?;
        let args = [untransposed(right).unwrap_or(right), untransposed(left).unwrap_or(left)];
        (args != [right, left]).then(|| self.share(Op::MatrixMultiply, ty, &args))
    }

    fn fold_compare(&mut self, op: CompareOp, ty: TypeId, left: Value, right: Value) -> Option<Value> {
        let (scalar, _) = self.ty(left).components()?;
        // Fast math, which Metal and WebGPU apply to every comparison, would decide this test for NaN unseen.
        if self.precise
            && left == right
            && scalar.is_float()
            && matches!(op, CompareOp::Equal | CompareOp::NotEqual)
            && scalar != Scalar::F64
        {
            let is_nan = self.emit(Op::Math(MathOp::IsNan), ty, &[left]);
            return Some(if op == CompareOp::Equal {
                self.emit(Op::Unary(UnaryOp::Not), ty, &[is_nan])
            } else {
                is_nan
            });
        }
        // Nothing unsigned is below zero.
        let lowest = match op {
            CompareOp::Less | CompareOp::GreaterEqual => Some(right),
            CompareOp::Greater | CompareOp::LessEqual => Some(left),
            _ => None,
        };
        let is_decided = scalar.is_unsigned() && lowest.is_some_and(|bound| self.splat_bits(bound) == Some(0));
        if is_decided || left == right && !scalar.is_float() {
            let zero = self.zero(self.ty(left));
            return self.evaluate(Op::Compare(op), ty, &[zero, zero]);
        }
        // A flag that was widened or chosen from two constants is compared by comparing those.
        let (flag, if_true, if_false) = match (self.op(left), self.args(left)) {
            _ if !self.op(right).is_constant() => return None,
            _ if scalar == Scalar::Bool && ty == TypeId::BOOL => (left, self.bool(true), self.bool(false)),
            (Op::Select, &[flag, if_true, if_false]) if self.ty(flag) == ty => (flag, if_true, if_false),
            (Op::Convert, &[flag]) if ty == TypeId::BOOL && self.ty(flag) == ty => {
                let (yes, wide) = (self.bool(true), self.ty(left));
                (flag, self.evaluate(Op::Convert, wide, &[yes])?, self.zero(wide))
            }
            _ => return None,
        };
        let if_true = self.evaluate(Op::Compare(op), ty, &[if_true, right])?;
        let if_false = self.evaluate(Op::Compare(op), ty, &[if_false, right])?;
        Some(self.emit(Op::Select, ty, &[flag, if_true, if_false]))
    }

    fn fold_unary(&mut self, op: UnaryOp, ty: TypeId, value: Value) -> Option<Value> {
        use CompareOp::*;
        match (self.op(value), self.args(value)) {
            (Op::Unary(inner), &[original]) if inner == op => Some(original),
            (Op::Compare(compare), &[left, right]) => {
                let opposite = match compare {
                    Equal => NotEqual,
                    NotEqual => Equal,
                    _ if self.ty(left).components()?.0.is_float() => return None,
                    Less => GreaterEqual,
                    LessEqual => Greater,
                    Greater => LessEqual,
                    GreaterEqual => Less,
                };
                Some(self.share(Op::Compare(opposite), ty, &[left, right]))
            }
            _ => None,
        }
    }

    fn fold_cast(&mut self, op: Op, ty: TypeId, value: Value) -> Option<Value> {
        if self.ty(value) == ty {
            return Some(value);
        }
        let keeps_bits = |op: Op, from: TypeId, to: TypeId| {
            let scalars = from.components().zip(to.components());
            op == Op::Bitcast
                || scalars.is_some_and(|((a, _), (b, _))| a.is_integer() && b.is_integer() && a.bits() == b.bits())
        };
        let (inner @ (Op::Convert | Op::Bitcast), &[original]) = (self.op(value), self.args(value)) else {
            return None;
        };
        let (from, middle) = (self.ty(original), self.ty(value));
        if keeps_bits(inner, from, middle) && keeps_bits(op, middle, ty) {
            return Some(self.emit(Op::Bitcast, ty, &[original]));
        }
        (op == Op::Convert && from.components()?.0 == Scalar::Bool).then(|| self.emit(op, ty, &[original]))
    }

    fn fold_select(&mut self, ty: TypeId, condition: Value, if_true: Value, if_false: Value) -> Option<Value> {
        if if_true == if_false {
            return Some(if_true);
        }
        if let Some(bits) = self.splat_bits(condition) {
            return Some(if bits != 0 { if_true } else { if_false });
        }
        match self.op(condition) {
            Op::ConstantComposite => return Some(self.blend(ty, condition, if_true, if_false)),
            Op::Unary(_) => return Some(self.emit(Op::Select, ty, &[self.args(condition)[0], if_false, if_true])),
            _ if self.ty(condition) != ty => return None,
            _ => {}
        }
        let (op, negated, other) = match (self.splat_bits(if_true), self.splat_bits(if_false)) {
            (Some(1), _) => (BinaryOp::Or, false, if_false),
            (_, Some(0)) => (BinaryOp::And, false, if_true),
            (Some(0), Some(1)) => (BinaryOp::And, true, if_false),
            _ if if_true == condition => (BinaryOp::Or, false, if_false),
            _ if if_false == condition => (BinaryOp::And, false, if_true),
            _ => return None,
        };
        let condition = if negated { self.emit(Op::Unary(UnaryOp::Not), ty, &[condition]) } else { condition };
        Some(self.emit(Op::Binary(op), ty, &[condition, other]))
    }
}
