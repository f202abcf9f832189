//! What each parameter of the entry point stands for, and the function that passes the inputs and outputs to and from it.

use std::ops::Range;

use hir::{Direction, FunctionId, TypeId};
use ir::{BuiltIn, CompareOp, Op, PrimitiveOp, Rate, Space, Stage, Value};
use smallvec::SmallVec;

use crate::call::Passing;
use crate::convert::Pieces;
use crate::interface::{Declared, Leaf};
use crate::primitives::Stream;
use crate::semantics::Side;
use crate::varyings::Port;
use crate::vertices::Array;
use crate::{Lowerer, Result};

#[derive(Default)]
pub struct Interface<'a> {
    /// The inputs, and the outputs.
    pub leaves: [Vec<Leaf<'a>>; 2],
    pub arrays: Vec<Array>,
    pub streams: Vec<Stream>,
    /// A pointer to the payload that a task shader passes on.
    pub payload: Option<Value>,
}

/// What a parameter is given.
#[derive(Clone)]
pub enum Argument {
    /// The leaves that it reads, and those that it writes.
    Leaves(Range<usize>, Range<usize>),
    /// One of `Interface::arrays`.
    Array(u8),
    /// One of `Interface::streams`.
    Stream(u8),
    Payload(Value),
}

/// The entry point, or a hull shader's patch constant function.
pub struct Phase {
    function: FunctionId,
    instance: ir::FunctionId,
    result: Range<usize>,
    arguments: Vec<Argument>,
}

/// The sides of the parameters that are no arrays of vertices, streams or payloads, each with its rate.
fn plain_sides(stage: Stage, is_patch_function: bool) -> [(Side, Rate); 2] {
    let once = |input, output| [(input, Rate::Invocation), (output, Rate::Invocation)];
    match stage {
        Stage::Vertex => once(Side::VertexInput, Side::VertexOutput),
        Stage::Fragment => once(Side::FragmentInput, Side::FragmentOutput),
        Stage::Compute => once(Side::ComputeInput, Side::ComputeOutput),
        Stage::TessellationControl if is_patch_function => {
            [(Side::HullInput, Rate::Invocation), (Side::PatchOutput, Rate::Patch)]
        }
        Stage::TessellationControl => [(Side::HullInput, Rate::Invocation), (Side::ControlPointOutput, Rate::Vertex)],
        Stage::TessellationEvaluation => [(Side::DomainInput, Rate::Patch), (Side::DomainOutput, Rate::Invocation)],
        Stage::Geometry => once(Side::GeometryInput, Side::StrayOutput),
        Stage::Task => once(Side::TaskInput, Side::StrayOutput),
        Stage::Mesh => once(Side::MeshInput, Side::StrayOutput),
        ir::ray_stages!() => unreachable!("a ray shader has no varyings"),
    }
}

impl<'a> Lowerer<'a> {
    pub fn declare_interface(&mut self) -> Result<(Phase, Option<Phase>)> {
        let entry = self.program.entry;
        let main = self.declare_phase(entry.function, false)?;
        let patch = entry.patch_function.map(|function| self.declare_phase(function, true)).transpose()?;
        self.declare_leaves_as_varyings()?;
        self.check_primitives()?;
        Ok((main, patch))
    }

    fn declare_phase(&mut self, id: FunctionId, is_patch_function: bool) -> Result<Phase> {
        let function = &self.program.functions[id];
        let [input, output] = plain_sides(self.program.entry.stage, is_patch_function);
        let add = |this: &mut Self, is_there: bool, declared, (side, rate)| {
            if is_there { this.add_leaves(declared, side, rate) } else { Ok(0..0) }
        };
        let result = Declared::new("", function.result, function.result_decorations, function.location);
        let result = add(self, function.result != TypeId::VOID, result, output)?;
        let (mut arguments, mut passing) = (Vec::with_capacity(function.parameters().len()), SmallVec::new());
        for &hir::Local { name, ty, decorations, location, direction, .. } in function.parameters() {
            let declared = Declared::new(self.name(name), ty, decorations, location);
            self.b.location = location;
            let argument = match self.primitive_parameter(declared, direction, is_patch_function)? {
                Some(argument) => argument,
                None => Argument::Leaves(
                    add(self, direction != Direction::Out, declared, input)?,
                    add(self, direction != Direction::In, declared, output)?,
                ),
            };
            let value = self.ir_type(ty)?;
            passing.push(match (&argument, direction) {
                (&Argument::Array(array), _) => Passing::Vertices(array, None, 0),
                (&Argument::Payload(pointer), _) => Passing::Pointer(self.b.ty(pointer)),
                (_, Direction::In) => Passing::Value(value),
                _ => Passing::Pointer(self.b.module.types.pointer(value, Space::Private)),
            });
            arguments.push(argument);
        }
        Ok(Phase { function: id, instance: self.instance(id, passing), result, arguments })
    }

    pub fn entry_function(&mut self, (main, patch): &(Phase, Option<Phase>)) -> Result<ir::FunctionId> {
        self.b.location = self.b.module.entry.location;
        self.b.begin_region();
        let Some(patch) = patch else {
            self.run_phase(main, None)?;
            self.check_dispatch()?;
            return Ok(self.end_procedure());
        };
        if self.options.direct3d {
            let is_patch_phase = self.b.emit(Op::Primitive(PrimitiveOp::IsPatchPhase), ir::TypeId::BOOL, &[]);
            self.either(is_patch_phase, &mut |this, is_patch_phase| {
                let point = (!is_patch_phase).then(|| this.read_built_in(BuiltIn::InvocationId));
                this.run_phase(if is_patch_phase { patch } else { main }, point)
            })?;
        } else {
            let point = self.read_built_in(BuiltIn::InvocationId);
            self.run_phase(main, Some(point))?;
            self.b.emit(Op::Primitive(PrimitiveOp::AwaitControlPoints), ir::TypeId::VOID, &[]);
            self.when_equal(point, 0, &mut |this| {
                // In Direct3D the patch constant function is an invocation of its own.
                this.reset_statics();
                this.run_phase(patch, None)
            })?;
        }
        Ok(self.end_procedure())
    }

    /// Calls the function with its inputs, and writes its outputs, for one control point if that is given.
    fn run_phase(&mut self, phase: &Phase, point: Option<Value>) -> Result<()> {
        let function = &self.program.functions[phase.function];
        self.b.location = function.location;
        self.initialize_statics();
        let (mut values, mut written) = (SmallVec::<[Value; 8]>::new(), SmallVec::<[_; 4]>::new());
        let mut pieces = Pieces::new();
        for argument in phase.arguments.iter() {
            if let Argument::Leaves(inputs, _) = argument {
                for at in inputs.clone() {
                    let leaf = self.interface.leaves[0][at];
                    self.b.location = leaf.location;
                    pieces.push((self.read_leaf(Port { leaf: &leaf, index: None })?, leaf.ty));
                }
            }
        }
        pieces.reverse();
        for (parameter, argument) in function.parameters().iter().zip(&phase.arguments) {
            self.b.location = parameter.location;
            let value = match (argument, parameter.direction) {
                (Argument::Array(_), _) => continue,
                (&Argument::Payload(pointer), _) => pointer,
                (&Argument::Stream(stream), _) => {
                    let number = self.b.u32(stream.into());
                    self.spill(number)
                }
                (_, Direction::In) => self.assemble(&mut pieces, parameter.ty)?,
                (_, Direction::InOut) => self.assemble(&mut pieces, parameter.ty).map(|value| self.spill(value))?,
                (_, Direction::Out) => self.ir_type(parameter.ty).map(|ty| self.b.local(ty))?,
            };
            if let (Argument::Leaves(_, outputs), Direction::Out | Direction::InOut) = (argument, parameter.direction) {
                written.push((outputs.clone(), value, parameter.ty));
            }
            values.push(value);
        }
        self.b.location = function.location;
        let ty = self.ir_type(function.result)?;
        let result = self.b.emit(Op::Call(phase.instance), ty, &values);
        written.iter_mut().rev().for_each(|(_, value, _)| *value = self.b.load(*value));
        self.write_leaves(phase.result.clone(), point, result, function.result)?;
        written.into_iter().try_for_each(|(leaves, value, ty)| self.write_leaves(leaves, point, value, ty))
    }

    pub fn write_leaves(&mut self, leaves: Range<usize>, index: Option<Value>, value: Value, ty: TypeId) -> Result<()> {
        let mut pieces = Pieces::from_slice(&[(value, ty)]);
        for at in leaves {
            let leaf = self.interface.leaves[1][at];
            self.b.location = leaf.location;
            let value = self.assemble(&mut pieces, leaf.ty)?;
            self.write_leaf(Port { leaf: &leaf, index }, value)?;
        }
        Ok(())
    }

    /// A branch, each of whose arms is written by `arm`, which is told the condition's value there.
    fn either(&mut self, condition: Value, arm: &mut dyn FnMut(&mut Self, bool) -> Result<()>) -> Result<()> {
        let merge = self.b.label(&[]);
        let mut region = |holds| -> Result<ir::Region> {
            self.b.begin_region();
            arm(self, holds)?;
            self.b.jump(merge, &[]);
            Ok(self.b.end_region())
        };
        let (then, otherwise) = (region(true)?, region(false)?);
        self.b.emit_if(condition, ir::If { then, otherwise, merge, hint: ir::Hint::None });
        Ok(())
    }

    /// Writes code that runs only if an integer is this number.
    pub fn when_equal(
        &mut self,
        value: Value,
        number: u32,
        then: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let number = self.b.bits(self.b.ty(value), number.into());
        let is_equal = self.b.compare(CompareOp::Equal, value, number);
        self.either(is_equal, &mut |this, holds| if holds { then(this) } else { Ok(()) })
    }
}
