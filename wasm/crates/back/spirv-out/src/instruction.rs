//! Values, and the instructions that are not control flow.
//!
//! Pointers, handles and pieces of vectors are written at their first use rather than where the IR has them, because
//! most users absorb them: one access chain stands for many `Access`es, and one shuffle for many `Extract`s.

use ir::{Inst, Op as Ir, TypeId, Value};
use spirv::{Capability, Decoration, MemoryAccess, NonsemanticDebugprintfOp, Op, Scope};

use crate::section::Id;
use crate::writer::{Words, Writer};

impl Writer<'_> {
    #[inline]
    pub fn value(&mut self, value: Value) -> Id {
        if self.ids[value] == 0 {
            self.ids[value] = self.write_at_use(value);
        }
        self.ids[value]
    }

    pub fn values(&mut self, values: &[Value]) -> Words {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn write_at_use(&mut self, value: Value) -> Id {
        let id = match self.code[value].op {
            Ir::Constant(_) | Ir::ConstantComposite | Ir::Zero => return self.constant(value),
            Ir::SpecConstant(constant) => return self.spec_constants[constant.0 as usize],
            Ir::Variable(variable) => return self.declare_variable(variable),
            Ir::Handle { .. } => self.load_handle(value),
            Ir::Contents | Ir::Access => self.access_chain(value),
            Ir::Extract(index) => self.extract(value, index),
            Ir::Swizzle(_) | Ir::Construct => self.construct(value),
            _ => unreachable!("a value is used where it is not defined"),
        };
        self.scoped.push(value);
        id
    }

    /// An instruction whose operands are the IR's arguments.
    pub fn direct(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Id {
        let operands = self.values(args);
        self.emit(op, ty, &operands)
    }

    pub fn instruction(&mut self, value: Value, inst: &Inst) {
        let (ty, args) = (inst.ty, &self.code[inst.args]);
        let id = match inst.op {
            Ir::Handle { .. } | Ir::Contents | Ir::Access | Ir::Extract(_) | Ir::Swizzle(_) => return,
            Ir::Construct if self.splat_of(value).is_some() => return,
            Ir::Construct => self.construct(value),
            Ir::Load if self.is_split_payload(args[0]) => self.load_split_payload(ty),
            Ir::Load => self.direct(Op::Load, ty, args),
            Ir::Store => {
                let operands = self.values(args);
                return self.body.emit(Op::Store, &operands);
            }
            Ir::ArrayLength => self.array_length(args[0]),
            Ir::Atomic(op) => self.memory_atomic(op, ty, args),
            Ir::Barrier(barrier) => return self.barrier(barrier),
            Ir::LoadInput { input, slot } => self.load_input(input, slot, ty, args),
            Ir::StoreOutput { output, slot } => return self.store_output(output, slot, args),
            Ir::Primitive(op) => self.primitive_operation(op, ty, args),
            Ir::InterpolateInput { input, slot, at } => self.interpolate_input(input, slot, at, ty, args),
            Ir::Insert(index) => self.insert(ty, args[0], index, args[1]),
            Ir::ExtractDynamic => self.direct(Op::VectorExtractDynamic, ty, args),
            Ir::InsertDynamic => self.direct(Op::VectorInsertDynamic, ty, args),
            Ir::Select => self.select(ty, args),
            Ir::Convert => self.convert(args[0], ty),
            Ir::Bitcast => self.direct(Op::Bitcast, ty, args),
            Ir::Unary(op) => self.unary(op, ty, args),
            Ir::Binary(op) => self.binary(op, ty, args),
            Ir::Compare(op) => self.compare(op, ty, args),
            Ir::Scale if ty.components().is_some() => self.direct(Op::VectorTimesScalar, ty, args),
            Ir::Scale => self.direct(Op::MatrixTimesScalar, ty, args),
            Ir::MatrixMultiply => self.matrix_multiply(ty, args),
            Ir::Math(op) => self.math(op, ty, args),
            Ir::Derivative(axis, precision) => self.derivative(axis, precision, ty, args),
            Ir::Ray(op) => self.ray(value, op, inst),
            Ir::Wave(op) => self.wave(op, ty, args),
            Ir::Image(op, mask) => self.image(value, op, &ir::ImageOperands::unpack(mask, args)),
            Ir::Residency => self.sparse[self.sparse_index(args[0]).expect("the survey found it")].1,
            Ir::IsResident => {
                self.require(Capability::SparseResidency);
                self.direct(Op::ImageSparseTexelsResident, ty, args)
            }
            Ir::IsMapped => self.cannot_express("the residency status of a buffer"),
            Ir::TargetSamples | Ir::TargetSamplePosition => {
                self.cannot_express("a query of the render target's samples")
            }
            Ir::LoadAt { alignment } => {
                let pointer = self.pointer_at(args[0], ty);
                self.emit(Op::Load, ty, &[pointer, MemoryAccess::ALIGNED.bits(), alignment])
            }
            Ir::StoreAt { alignment } => {
                let (pointer, stored) = (self.pointer_at(args[0], self.code.ty(args[1])), self.value(args[1]));
                return self.body.emit(Op::Store, &[pointer, stored, MemoryAccess::ALIGNED.bits(), alignment]);
            }
            Ir::Printf(format) => return self.printf(&self.module.strings[format], args),
            Ir::Clock { device } => {
                self.require(Capability::ShaderClockKHR);
                let scope = self.u32(if device { Scope::Device } else { Scope::Subgroup } as u32);
                self.emit(Op::ReadClockKHR, ty, &[scope])
            }
            Ir::Demote => return self.body.emit(Op::DemoteToHelperInvocation, &[]),
            Ir::Discard | ir::floating!() | ir::not_legal!() | ir::control_flow!() => {
                unreachable!("the IR is not in legal form")
            }
        };
        self.ids[value] = id;
        if inst.precise && can_contract(inst.op) && self.module.scalar_of(ty).is_float() {
            self.decorate(id, Decoration::NoContraction, &[]);
        }
    }

    fn printf(&mut self, format: &str, args: &[Value]) {
        if self.printf_import == 0 {
            self.features.non_semantic_info = true;
            self.printf_import = self.import("NonSemantic.DebugPrintf");
        }
        let function = NonsemanticDebugprintfOp::DebugPrintf as u32;
        let mut operands = Words::from_slice(&[self.printf_import, function, self.string(format)]);
        operands.extend(self.values(args));
        self.emit(Op::ExtInst, TypeId::VOID, &operands);
    }

    pub fn import(&mut self, name: &str) -> Id {
        let id = self.fresh();
        self.imports.emit_text(Op::ExtInstImport, &[id], &[name], &[]);
        id
    }
}

fn can_contract(op: Ir) -> bool {
    use ir::MathOp::{Dot, MultiplyAdd};
    matches!(op, Ir::Unary(_) | Ir::Binary(_) | Ir::Scale | Ir::MatrixMultiply | Ir::Math(Dot | MultiplyAdd))
}
