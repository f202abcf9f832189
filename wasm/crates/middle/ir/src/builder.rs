use smallvec::{SmallVec, smallvec};

use crate::*;

/// Appends instructions to the innermost open region of a module. It checks nothing: the verifier does.
#[derive(Debug)]
pub struct Builder {
    pub module: Module,
    /// Given to each new instruction.
    pub location: Location,
    /// Given to each new instruction.
    pub precise: bool,
    /// The instructions of all open regions, outermost first.
    open: Vec<Value>,
    starts: Vec<usize>,
    /// Variables for debuggers, each with the depth and position among the open instructions at which it starts.
    starting: Vec<(usize, usize, debug::LocalId, Value)>,
}

/// Regions and control flow.
impl Builder {
    pub fn new(mut module: Module) -> Self {
        module.code.insts.items_mut().reserve(256);
        let (open, starts, starting) = (Vec::with_capacity(256), Vec::new(), Vec::new());
        Self { module, location: Location::UNKNOWN, precise: false, open, starts, starting }
    }

    pub fn begin_region(&mut self) {
        self.starts.push(self.open.len());
    }

    /// Closes the innermost region. What follows its first terminator is dropped; without one it gets `Unreachable`.
    pub fn end_region(&mut self) -> Region {
        self.emit(Op::Unreachable, TypeId::VOID, &[]);
        if !self.starting.is_empty() {
            self.settle_starts();
        }
        let start = self.starts.pop().expect("a region is open");
        let (insts, code) = (&self.open[start..], &mut self.module.code);
        let last = insts.iter().position(|&value| code[value].op.is_terminator()).expect("one was just added");
        let region = code.list(&insts[..=last]);
        self.open.truncate(start);
        region
    }

    /// Tells debuggers that a variable is `value`, or what that points to: from here on, or in all of the region.
    pub fn start_local(&mut self, local: debug::LocalId, value: Value, is_in_all: bool) {
        let position = self.starts.last().copied().filter(|_| is_in_all).unwrap_or(self.open.len());
        self.starting.push((self.starts.len(), position, local, value));
    }

    /// Only now is it known which instruction follows each start in the innermost region.
    #[cold]
    fn settle_starts(&mut self) {
        let first = self.starting.partition_point(|start| start.0 < self.starts.len());
        for (_, position, local, value) in self.starting.split_off(first) {
            if let Some(info) = &mut self.module.debug {
                info.starts.push(debug::Start { before: self.open[position], local, value });
            }
        }
    }

    #[inline]
    pub fn emit(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        let value = self.module.code.add(op, ty, args, self.location);
        self.module.code.insts[value].precise = self.precise;
        self.open.push(value);
        value
    }

    pub fn label(&mut self, types: &[TypeId]) -> Label {
        self.module.code.label(types)
    }

    pub fn jump(&mut self, label: Label, args: &[Value]) {
        self.emit(Op::Jump(label), TypeId::VOID, args);
    }

    /// A region that only jumps.
    pub fn jump_region(&mut self, label: Label, args: &[Value]) -> Region {
        self.begin_region();
        self.jump(label, args);
        self.end_region()
    }

    pub fn emit_if(&mut self, condition: Value, construct: If) {
        let id = self.module.code.ifs.push(construct);
        self.emit(Op::If(id), TypeId::VOID, &[condition]);
    }

    pub fn emit_loop(&mut self, initial: &[Value], construct: Loop) {
        let id = self.module.code.loops.push(construct);
        self.emit(Op::Loop(id), TypeId::VOID, initial);
    }

    pub fn emit_switch(&mut self, selector: Value, construct: Switch) {
        let id = self.module.code.switches.push(construct);
        self.emit(Op::Switch(id), TypeId::VOID, &[selector]);
    }
}

/// Constants.
impl Builder {
    pub fn bool(&mut self, value: bool) -> Value {
        self.module.code.constant(Scalar::Bool, value.into())
    }

    pub fn u32(&mut self, value: u32) -> Value {
        self.module.code.constant(Scalar::U32, value.into())
    }

    /// A scalar or vector with these bits in each component.
    pub fn bits(&mut self, ty: TypeId, bits: u64) -> Value {
        let (scalar, size) = ty.components().unwrap_or((Scalar::U32, 1));
        let value = self.module.code.constant(scalar, bits);
        self.splat(value, size)
    }

    /// A scalar or vector with this number in each component.
    pub fn number(&mut self, ty: TypeId, number: f64) -> Value {
        let bits = match ty.components() {
            Some((Scalar::Bool, _)) => (number != 0.0).into(),
            Some((Scalar::F16, _)) => half::f16::from_f64(number).to_bits().into(),
            Some((Scalar::F32, _)) => (number as f32).to_bits().into(),
            Some((Scalar::F64, _)) => number.to_bits(),
            _ => number as i128 as u64,
        };
        self.bits(ty, bits)
    }

    pub fn zero(&mut self, ty: TypeId) -> Value {
        match self.module.types[ty] {
            Type::Scalar(_) | Type::Vector(..) => self.bits(ty, 0),
            Type::Matrix { scalar, columns, rows, .. } => {
                let column = self.bits(TypeId::vector(scalar, rows), 0);
                self.module.code.constant_composite(ty, &[column; 4][..columns.into()])
            }
            _ => self.module.code.floating(Op::Zero, ty),
        }
    }
}

/// Memory.
impl Builder {
    pub fn local(&mut self, ty: TypeId) -> Value {
        let pointer = self.module.types.pointer(ty, Space::Private);
        self.emit(Op::Local, pointer, &[])
    }

    pub fn variable(&mut self, id: VariableId) -> Value {
        let Variable { ty, space, .. } = self.module.variables[id];
        let pointer = self.module.types.pointer(ty, space);
        self.module.code.floating(Op::Variable(id), pointer)
    }

    pub fn handle(&mut self, resource: ResourceId, index: Option<Value>) -> Value {
        self.emit(Op::Handle { resource, non_uniform: false }, self.module.resources[resource].ty, index.as_slice())
    }

    pub fn contents(&mut self, buffer: Value) -> Value {
        let pointer = match self.module.types[self.ty(buffer)] {
            Type::Buffer { contents, space } => self.module.types.pointer(contents, space),
            _ => TypeId::VOID,
        };
        self.emit(Op::Contents, pointer, &[buffer])
    }

    pub fn pointee(&self, pointer: Value) -> (TypeId, Space) {
        self.module.types.pointee(self.ty(pointer)).unwrap_or((TypeId::VOID, Space::Private))
    }

    pub fn access(&mut self, pointer: Value, index: Value) -> Value {
        let (pointee, space) = self.pointee(pointer);
        let child = self.module.types.child(pointee, self.module.code.constant_bits(index).unwrap_or(0) as u32);
        let ty = self.module.types.pointer(child, space);
        self.emit(Op::Access, ty, &[pointer, index])
    }

    pub fn access_at(&mut self, pointer: Value, index: u32) -> Value {
        let index = self.u32(index);
        self.access(pointer, index)
    }

    pub fn load(&mut self, pointer: Value) -> Value {
        let (pointee, _) = self.pointee(pointer);
        let ty = self.module.types.logical(pointee);
        self.emit(Op::Load, ty, &[pointer])
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        self.emit(Op::Store, TypeId::VOID, &[pointer, value]);
    }

    pub fn image(&mut self, op: ImageOp, ty: TypeId, operands: ImageOperands) -> Value {
        let (mask, args) = operands.pack();
        self.emit(Op::Image(op, mask), ty, &args)
    }
}

/// Values. Where a scalar stands for a vector of one, these do the obvious thing.
impl Builder {
    #[inline]
    pub fn ty(&self, value: Value) -> TypeId {
        self.module.code.ty(value)
    }

    pub fn construct(&mut self, ty: TypeId, children: &[Value]) -> Value {
        let code = &self.module.code;
        match *children {
            [only] if code.ty(only) == ty => only,
            _ if children.len() == self.module.types.child_count(ty) as usize
                && children.iter().all(|&child| code[child].op.is_constant()) =>
            {
                self.module.code.constant_composite(ty, children)
            }
            _ => self.emit(Op::Construct, ty, children),
        }
    }

    pub fn splat(&mut self, scalar: Value, size: u8) -> Value {
        let (kind, _) = self.ty(scalar).components().unwrap_or((Scalar::U32, 1));
        self.construct(TypeId::vector(kind, size), &[scalar; 4][..size.into()])
    }

    pub fn extract(&mut self, composite: Value, index: u32) -> Value {
        let Inst { op, ty, args, .. } = self.module.code[composite];
        let (args, types) = (&self.module.code[args], &self.module.types);
        match op {
            _ if matches!(types[ty], Type::Scalar(_)) => composite,
            Op::Construct | Op::ConstantComposite if args.len() == types.child_count(ty) as usize => {
                args[index as usize]
            }
            _ => self.emit(Op::Extract(index), types.child(ty, index), &[composite]),
        }
    }

    pub fn insert(&mut self, composite: Value, index: u32, child: Value) -> Value {
        let ty = self.ty(composite);
        if ty == self.ty(child) { child } else { self.emit(Op::Insert(index), ty, &[composite, child]) }
    }

    pub fn swizzle(&mut self, vector: Value, components: &[u8]) -> Value {
        let (scalar, size) = self.ty(vector).components().unwrap_or((Scalar::U32, 1));
        match *components {
            _ if size == 1 => self.splat(vector, components.len() as u8),
            [only] => self.extract(vector, only.into()),
            _ if components == &[0, 1, 2, 3][..size.into()] => vector,
            _ => {
                let mut padded = [0; 4];
                padded[..components.len()].copy_from_slice(components);
                self.emit(Op::Swizzle(padded), TypeId::vector(scalar, components.len() as u8), &[vector])
            }
        }
    }

    /// Each component, column, element or member; a scalar gives itself.
    pub fn children(&mut self, composite: Value) -> SmallVec<[Value; 4]> {
        match self.module.types[self.ty(composite)] {
            Type::Scalar(_) => smallvec![composite],
            _ => (0..self.module.types.child_count(self.ty(composite))).map(|at| self.extract(composite, at)).collect(),
        }
    }

    pub fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        self.emit(Op::Select, self.ty(if_true), &[condition, if_true, if_false])
    }

    pub fn convert(&mut self, value: Value, scalar: Scalar) -> Value {
        let ty = self.ty(value).with_scalar(scalar);
        if ty == self.ty(value) { value } else { self.emit(Op::Convert, ty, &[value]) }
    }

    pub fn bitcast(&mut self, value: Value, ty: TypeId) -> Value {
        if ty == self.ty(value) { value } else { self.emit(Op::Bitcast, ty, &[value]) }
    }

    pub fn unary(&mut self, op: UnaryOp, value: Value) -> Value {
        self.emit(Op::Unary(op), self.ty(value), &[value])
    }

    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.emit(Op::Binary(op), self.ty(left), &[left, right])
    }

    /// `left % right`, which has the sign of `left` and is smaller than `right`. A GPU's float remainder can miss that
    /// range, where the quotient rounds to a whole number: the result is then zero, as it is in Direct3D's `fmod`.
    pub fn remainder(&mut self, left: Value, right: Value) -> Value {
        let ty = self.ty(left);
        if !ty.components().is_some_and(|(scalar, _)| scalar.is_float()) || self.is_power_of_two(right) {
            return self.binary(BinaryOp::Remainder, left, right);
        }
        let (zero, [dividend, divisor]) = (self.zero(ty), [left, right].map(|it| self.math(MathOp::Abs, &[it])));
        let rough = self.binary(BinaryOp::Remainder, dividend, divisor);
        let below = self.compare(CompareOp::Less, rough, zero);
        let above = self.compare(CompareOp::GreaterEqual, rough, divisor);
        let misses = self.binary(BinaryOp::Or, below, above);
        let magnitude = self.select(misses, zero, rough);
        let (is_negative, negated) =
            (self.compare(CompareOp::Less, left, zero), self.unary(UnaryOp::Negate, magnitude));
        self.select(is_negative, negated, magnitude)
    }

    /// Whether it is an `F32` constant, or a vector of them, by which a division is exact.
    fn is_power_of_two(&self, value: Value) -> bool {
        const FRACTION: u32 = (1 << 23) - 1;
        let code = &self.module.code;
        match code[value].op {
            Op::Constant([bits, _]) => code.ty(value) == TypeId::F32 && bits & FRACTION == 0,
            Op::ConstantComposite => code.args(value).iter().all(|&child| self.is_power_of_two(child)),
            _ => false,
        }
    }

    pub fn compare(&mut self, op: CompareOp, left: Value, right: Value) -> Value {
        self.emit(Op::Compare(op), self.ty(left).with_scalar(Scalar::Bool), &[left, right])
    }

    pub fn matrix_multiply(&mut self, left: Value, right: Value) -> Value {
        let ty = match (self.module.types[self.ty(left)], self.module.types[self.ty(right)]) {
            (Type::Matrix { scalar, rows, .. }, Type::Matrix { columns, .. }) => {
                self.module.types.matrix(scalar, columns, rows)
            }
            (Type::Matrix { scalar, rows: size, .. }, _) | (_, Type::Matrix { scalar, columns: size, .. }) => {
                TypeId::vector(scalar, size)
            }
            _ => TypeId::VOID,
        };
        self.emit(Op::MatrixMultiply, ty, &[left, right])
    }

    pub fn math(&mut self, op: MathOp, args: &[Value]) -> Value {
        let first = self.ty(args[0]);
        let ty = match (op, self.module.types[first]) {
            (MathOp::Dot | MathOp::Length | MathOp::Distance | MathOp::Any | MathOp::All, Type::Vector(scalar, _))
            | (MathOp::Determinant, Type::Matrix { scalar, .. }) => TypeId::scalar(scalar),
            (MathOp::Transpose, Type::Matrix { scalar, columns, rows, .. }) => {
                self.module.types.matrix(scalar, rows, columns)
            }
            (MathOp::IsNan | MathOp::IsInf, _) => first.with_scalar(Scalar::Bool),
            (MathOp::PackHalf2, _) => TypeId::U32,
            (MathOp::UnpackHalf2, _) => TypeId::vector(Scalar::F32, 2),
            _ => first,
        };
        self.emit(Op::Math(op), ty, args)
    }
}
