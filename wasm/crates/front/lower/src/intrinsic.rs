//! Calls of intrinsics. The `intrinsics` crate expands those that need only values.

use hir::{Direction, Expr, ExprKind, IntrinsicCall, Shape, TypeId};
use intrinsics::numeric::{compare_number, components, is_matrix, map_rows, reduce, with_number};
use intrinsics::{Operation, Results};
use ir::{
    At, AtomicOp, Axis, BinaryOp, Builder, CompareOp, ImageOp, MathOp, Op, Precision, Problem, Scalar, Space, Stage,
    Value,
};
use smallvec::{SmallVec, smallvec};

use crate::place::{Place, Root, Selector};
use crate::{Lowerer, Result, error};

fn stages(operation: Operation) -> Option<fn(Stage) -> bool> {
    match operation {
        Operation::Derivative(..) | Operation::Width => Some(Stage::has_quads),
        Operation::Image(method) if method.needs_derivatives() => Some(Stage::has_quads),
        Operation::Clip | Operation::Interpolate(_) | Operation::Image(intrinsics::ImageMethod::SubpassLoad) => {
            Some(Stage::shades_fragments)
        }
        Operation::TargetSamples | Operation::TargetSamplePosition => Some(Stage::shades_fragments),
        Operation::Barrier(ir::Barrier { synchronize: true, .. })
        | Operation::BuiltIn(ir::BuiltIn::WaveIndex | ir::BuiltIn::WaveCount) => Some(Stage::has_workgroup),
        Operation::Primitive(function) => Some(match function.stage() {
            Stage::Geometry => |stage| stage.is_same(Stage::Geometry),
            Stage::Mesh => |stage| stage.is_same(Stage::Mesh),
            Stage::Task => |stage| stage.is_same(Stage::Task),
            _ => |stage| stage.is_same(Stage::TessellationControl),
        }),
        _ => None,
    }
}

impl Lowerer<'_> {
    pub fn require_stage(&self, what: &str, allows: impl Fn(Stage) -> bool) -> Result<()> {
        self.require_one_of(what, &allows)
    }

    fn require_one_of(&self, what: &str, allows: &dyn Fn(Stage) -> bool) -> Result<()> {
        let stage = self.program.entry.stage;
        if allows(stage) {
            return Ok(());
        }
        // Who writes for SDL GPU's stages hears of the others only where none of its own will do.
        let mut allowed: Vec<Stage> = Stage::ALL.into_iter().filter(|&other| allows(other)).collect();
        if stage.is_in_sdl() && allowed.iter().any(|other| other.is_in_sdl()) {
            allowed.retain(|other| other.is_in_sdl());
        }
        let mut list = String::new();
        for (index, other) in allowed.iter().enumerate() {
            list += if index == 0 {
                ""
            } else if index + 1 < allowed.len() {
                ", "
            } else {
                " and "
            };
            list += other.word();
        }
        self.fail(Problem::WrongStage, format!("'{what}' is for {list} shaders, and this is {}", stage.description()))
    }

    pub fn intrinsic(&mut self, expr: &Expr, call: &IntrinsicCall) -> Result<Value> {
        let operation = intrinsics::operation(call.id);
        if let Some(stages) = stages(operation) {
            self.require_stage(intrinsics::name(call.id), stages)?;
        }
        if let Some(model) = self.options.shader_model.filter(|&model| model < intrinsics::shader_model(call.id)) {
            let (name, needed) = (intrinsics::name(call.id), intrinsics::shader_model(call.id));
            let message = format!("'{name}' needs shader model 6.{needed}, and this is compiled for 6.{model}");
            return error(Problem::NeedsShaderModel, expr.location, message);
        }
        if let Operation::Primitive(intrinsics::PrimitiveFunction::DispatchMesh) = operation {
            return self.dispatch_mesh(call);
        }
        let object = call.object.map(|object| self.object(object)).transpose()?;
        let mut inputs = SmallVec::<[Value; 8]>::new();
        let mut outputs = SmallVec::<[(Place, TypeId); 2]>::new();
        let mut destination = None;
        for (argument, &(ty, direction)) in call.arguments.iter().zip(call.parameters) {
            match direction {
                Direction::In if ty == TypeId::STRING => {}
                Direction::In => inputs.push(self.value(argument)?),
                Direction::Out => outputs.push((self.place(argument)?, ty)),
                Direction::InOut => destination = Some(self.place(argument)?),
            }
        }
        self.b.location = expr.location;
        let object = object.zip(call.object.and_then(|object| self.types.object(object.ty)));
        let mut results = match (operation, object, destination) {
            (Operation::Value(expansion), ..) => intrinsics::emit(&mut self.b, expansion, &inputs, call.parameters),
            (Operation::Image(intrinsics::ImageMethod::Sample { compare: true, .. }), Some((image, _)), _) if matches!(self.b.module.types[self.b.ty(image)], ir::Type::Image(it) if !it.scalar.is_float()) =>
            {
                return self
                    .fail(Problem::InvalidTexelType, "only a texture of floats can be sampled with a comparison");
            }
            (Operation::Image(method), Some((image, object)), _) => {
                let mut results =
                    intrinsics::emit_image(&mut self.b, method, object, image, &inputs, call.arguments.len());
                if expr.ty != TypeId::VOID {
                    results[0] = self.texel_to_element(results[0], expr.ty)?;
                }
                results
            }
            (Operation::Primitive(function), stream, _) => self.primitive_function(function, stream, &inputs)?,
            (Operation::Buffer(method), Some((buffer, object)), _) => {
                self.buffer_method(method, (buffer, object), &inputs, call, expr.ty)?
            }
            (Operation::Atomic(op), _, Some(destination)) => smallvec![self.atomic(op, destination, &inputs)?],
            (Operation::Ray(op, is_transposed), query, data) => {
                self.ray_operation((op, is_transposed), call, query, &inputs, data)?
            }
            (Operation::LoadAt, ..) => smallvec![self.load_at(call, &inputs, expr.ty)?],
            (Operation::StoreAt, ..) => self.store_at(call, &inputs).map(|()| Results::new())?,
            (Operation::FlaggedBarrier, ..) => self.stage_operation(self.flagged_barrier(&inputs)?, call, &[])?,
            _ => self.stage_operation(operation, call, &inputs)?,
        };
        let result = match self.types.numeric(expr.ty) {
            _ if expr.ty == TypeId::VOID => self.nothing(),
            Some((scalar, _)) => self.cast(results.remove(0), scalar.machine()),
            None => results.remove(0),
        };
        for ((place, ty), value) in outputs.into_iter().zip(results) {
            let value = self.convert(value, ty, place.ty)?;
            self.store(place, value)?;
        }
        Ok(result)
    }

    fn stage_operation(&mut self, operation: Operation, call: &IntrinsicCall, inputs: &[Value]) -> Result<Results> {
        let b = &mut self.b;
        Ok(smallvec![match operation {
            Operation::Derivative(axis, precision) => map_rows(b, inputs, &|b, x| derivative(b, axis, precision, x[0])),
            Operation::Width => map_rows(b, inputs, &|b, x| {
                let slopes = [Axis::X, Axis::Y].map(|axis| {
                    let slope = derivative(b, axis, Precision::Any, x[0]);
                    b.math(MathOp::Abs, &[slope])
                });
                reduce(b, BinaryOp::Add, &slopes)
            }),
            Operation::Clip => clip(b, inputs[0]),
            Operation::TargetSamples => b.emit(Op::TargetSamples, ir::TypeId::U32, &[]),
            Operation::TargetSamplePosition => target_sample_position(b, inputs[0]),
            Operation::Interpolate(at) => interpolate(b, at, inputs),
            Operation::BuiltIn(built_in) => self.read_built_in(built_in),
            Operation::Barrier(mut barrier) => {
                barrier.workgroup_memory &= self.program.entry.stage.has_workgroup();
                if !barrier.workgroup_memory && !barrier.device_memory {
                    return Ok(Results::new());
                }
                b.emit(Op::Barrier(barrier), ir::TypeId::VOID, &[])
            }
            Operation::NonUniform => map_rows(b, inputs, &|b, x| b.emit(Op::NonUniform, b.ty(x[0]), x)),
            Operation::Printf => {
                let format = self.string(&call.arguments[0])?;
                let format = self.b.module.strings.push(format);
                self.b.emit(Op::Printf(format), ir::TypeId::VOID, inputs)
            }
            _ => return self.fail(Problem::Unsupported, format!("'{}' is not supported", intrinsics::name(call.id))),
        }])
    }

    fn flagged_barrier(&self, inputs: &[Value]) -> Result<Operation> {
        let flags = |value| match self.b.module.code.constant_bits(value) {
            Some(bits) => Ok(bits as u32),
            None => self.fail(Problem::NotConstant, "the flags of 'Barrier' must be constants"),
        };
        let memory = (self.b.ty(inputs[0]) == ir::TypeId::U32).then(|| flags(inputs[0])).transpose()?;
        let Some(barrier) = intrinsics::flagged_barrier(memory, flags(inputs[1])?) else {
            return self.fail(Problem::InvalidOperand, "'Barrier' has no such flags");
        };
        if barrier.synchronize {
            self.require_stage("GROUP_SYNC", Stage::has_workgroup)?;
        }
        Ok(Operation::Barrier(barrier))
    }

    fn string<'e>(&'e self, mut expr: &'e Expr<'e>) -> Result<String> {
        // Each step goes to an earlier global, so this ends.
        let mut before = hir::GlobalId(u32::MAX);
        loop {
            match expr.kind {
                ExprKind::String(text) => return Ok(text.into()),
                ExprKind::Global(id)
                    if id < before
                        && let Some(initializer) = self.program.globals[id].initializer =>
                {
                    (expr, before) = (initializer, id);
                }
                _ => {
                    return self
                        .fail(Problem::Unsupported, "the format must be a string literal, or a global that holds one");
                }
            }
        }
    }

    /// `inputs` are HLSL's: the comparand, if there is one, and then the value.
    fn atomic(&mut self, op: AtomicOp, mut destination: Place, inputs: &[Value]) -> Result<Value> {
        while let Root::Part(whole, Selector::Components(_) | Selector::Child(_)) = destination.root
            && self.types.numeric(self.wholes[whole].ty).is_some_and(|(_, shape)| Shape::count(shape) == 1)
        {
            destination = self.wholes[whole];
        }
        let (value, compare) = (inputs[inputs.len() - 1], (inputs.len() > 1).then_some(inputs[0]));
        match destination.root {
            Root::Pointer(pointer)
                if matches!(self.b.pointee(pointer).1, Space::Workgroup | Space::TaskPayload | Space::Storage) =>
            {
                // Floats are compared by their bits.
                let ty = self.b.ty(value);
                let bits = if ty == ir::TypeId::F32 && compare.is_some() { ir::TypeId::U32 } else { ty };
                let (value, compare) = (self.b.bitcast(value, bits), compare.map(|it| self.b.bitcast(it, bits)));
                let old = self.atomic_at(op, pointer, value, compare);
                Ok(self.b.bitcast(old, ty))
            }
            Root::Texel { .. } if self.is_writable(destination) => {
                let operands =
                    ir::ImageOperands { value: Some(value), compare, ..self.texel_operands(destination.root) };
                Ok(self.b.image(ImageOp::Atomic(op), self.b.ty(value), operands))
            }
            Root::Part(_, Selector::Bits(_)) => {
                self.fail(Problem::AtomicDestination, "a bit-field cannot be changed atomically")
            }
            _ => self.fail(
                Problem::AtomicDestination,
                "an atomic operation needs groupshared memory, a writable buffer, or a writable texel of one component",
            ),
        }
    }

    pub fn atomic_at(&mut self, op: AtomicOp, pointer: Value, value: Value, compare: Option<Value>) -> Value {
        let operands: SmallVec<[Value; 3]> = [pointer, value].into_iter().chain(compare).collect();
        self.b.emit(Op::Atomic(op), self.b.ty(value), &operands)
    }
}

fn derivative(b: &mut Builder, axis: Axis, precision: Precision, value: Value) -> Value {
    let wide = b.convert(value, Scalar::F32);
    let slope = b.emit(Op::Derivative(axis, precision), b.ty(wide), &[wide]);
    b.convert(slope, components(b, value).0)
}

fn clip(b: &mut Builder, value: Value) -> Value {
    let mut negative = map_rows(b, &[value], &|b, row| compare_number(b, CompareOp::Less, row[0], 0));
    if is_matrix(b, negative) {
        let rows = b.children(negative);
        negative = reduce(b, BinaryOp::Or, &rows);
    }
    if components(b, negative).1 > 1 {
        negative = b.math(MathOp::Any, &[negative]);
    }
    let merge = b.label(&[]);
    b.begin_region();
    b.emit(Op::Discard, ir::TypeId::VOID, &[]);
    b.jump(merge, &[]);
    let (then, otherwise) = (b.end_region(), b.jump_region(merge, &[]));
    b.emit_if(negative, ir::If { then, otherwise, merge, hint: ir::Hint::None });
    negative
}

/// Past the last sample it is zero.
fn target_sample_position(b: &mut Builder, index: Value) -> Value {
    let ty = ir::TypeId::vector(Scalar::F32, 2);
    let (count, position) =
        (b.emit(Op::TargetSamples, ir::TypeId::U32, &[]), b.emit(Op::TargetSamplePosition, ty, &[index]));
    let (exists, zero) = (b.compare(CompareOp::Less, index, count), b.zero(ty));
    b.select(exists, position, zero)
}

fn interpolate(b: &mut Builder, at: At, inputs: &[Value]) -> Value {
    let mut operands = Results::from_slice(inputs);
    if at == At::Offset {
        // The offset is in sixteenths of a pixel, and only its low four bits count.
        let on_top = with_number(b, BinaryOp::ShiftLeft, inputs[1], 28);
        let sixteenths = with_number(b, BinaryOp::ShiftRight, on_top, 28);
        let sixteenths = b.convert(sixteenths, Scalar::F32);
        operands[1] = with_number(b, BinaryOp::Multiply, sixteenths, 1.0 / 16.0);
    }
    map_rows(b, &operands, &|b, row| b.emit(Op::Interpolate(at), b.ty(row[0]), row))
}
