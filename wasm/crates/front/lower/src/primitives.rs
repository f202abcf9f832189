//! The parameters and intrinsics that only geometry, tessellation and mesh shaders have.

use std::ops::Range;

use hir::{Direction, IntrinsicCall, Modifiers, ObjectKind, Role, Scalar, Type, TypeId};
use intrinsics::{PrimitiveFunction, Results};
use ir::{Binding, BuiltIn, Op, Primitive, PrimitiveOp, Problem, Rate, Space, Stage, Value, Variable};

use crate::entry::Argument;
use crate::interface::Declared;
use crate::packing::Rule;
use crate::place::{Place, Root};
use crate::semantics::Side;
use crate::vertices::Array;
use crate::{Lowerer, Result};

const MAX_STREAMS: usize = 4;

pub struct Stream {
    element: TypeId,
    leaves: Range<usize>,
}

/// Declaring.
impl<'a> Lowerer<'a> {
    /// `None` for a parameter that is a plain input or output.
    pub fn primitive_parameter(
        &mut self,
        declared: Declared<'a>,
        direction: Direction,
        is_patch_function: bool,
    ) -> Result<Option<Argument>> {
        use Stage::*;
        let (modifiers, stage) = (declared.decorations.modifiers, self.program.entry.stage);
        let stream = self.types.object(declared.ty).filter(|object| object.kind.is_stream());
        let (what, is_allowed, wanted) = match (stream, modifiers.role()) {
            (Some(_), _) => ("a stream", matches!(stage, Geometry), Direction::InOut),
            (_, Some(Role::Payload)) => ("'payload'", matches!(stage, Mesh), Direction::In),
            (_, Some(Role::Vertices | Role::Primitives | Role::Indices)) => {
                ("a mesh's array", matches!(stage, Mesh), Direction::Out)
            }
            (_, Some(_)) => ("a primitive", matches!(stage, Geometry), Direction::In),
            _ if modifiers.has(Modifiers::INPUT_PATCH) => {
                ("an InputPatch", matches!(stage, TessellationControl | Geometry), Direction::In)
            }
            _ if modifiers.has(Modifiers::OUTPUT_PATCH) => {
                ("an OutputPatch", is_patch_function || matches!(stage, TessellationEvaluation), Direction::In)
            }
            _ => return Ok(None),
        };
        if !is_allowed {
            return self
                .fail(Problem::WrongStage, format!("the entry point of {} cannot take {what}", stage.description()));
        }
        if direction != wanted {
            let wanted = ["in", "out", "inout"][wanted as usize];
            return self.fail(Problem::InvalidModifier, format!("{what} must be an '{wanted}' parameter"));
        }
        if let Some(stream) = stream {
            return self.declare_stream(stream, declared).map(Some);
        }
        if modifiers.role() == Some(Role::Payload) {
            return self
                .payload_variable(declared.name, declared.ty, Space::MeshPayload)
                .map(|it| Some(Argument::Payload(it)));
        }
        let Type::Array(element, length) = self.types.get(declared.ty) else {
            return self.fail(Problem::InvalidStageType, format!("{what} must be an array"));
        };
        let (mut each, is_written) = (declared, wanted == Direction::Out);
        each.ty = element;
        let is_output = is_written || is_patch_function && modifiers.has(Modifiers::OUTPUT_PATCH);
        let leaves = match modifiers.role() {
            Some(role) if is_written => self.declare_mesh_output(role, each, length)?.collect(),
            role => self.declare_vertices(role, each, length, is_output, is_patch_function)?,
        };
        let Ok(array) = u8::try_from(self.interface.arrays.len()) else {
            return self.fail(Problem::TooLarge, "a shader may take at most 256 arrays of vertices");
        };
        self.interface.arrays.push(Array { element, is_output, is_written, leaves });
        Ok(Some(Argument::Array(array)))
    }

    fn declare_stream(&mut self, stream: hir::Object, mut declared: Declared<'a>) -> Result<Argument> {
        let output = match stream.kind {
            ObjectKind::PointStream => Primitive::Point,
            ObjectKind::LineStream => Primitive::Line,
            _ => Primitive::Triangle,
        };
        let (number, primitives) = (self.interface.streams.len(), &mut self.b.module.entry.primitives);
        let earlier = primitives.output.replace(output);
        primitives.streams += 1;
        if number >= MAX_STREAMS || earlier.is_some_and(|earlier| [earlier, output] != [Primitive::Point; 2]) {
            let message = format!("a geometry shader has one stream, or up to {MAX_STREAMS} that are all of points");
            return self.fail(Problem::InvalidStageType, message);
        }
        declared.ty = stream.element;
        let leaves = self.add_leaves(declared, Side::GeometryOutput, Rate::Stream(number as u8))?;
        self.interface.streams.push(Stream { element: stream.element, leaves });
        Ok(Argument::Stream(number as u8))
    }

    /// Gives the leaves of each vertex of a patch or primitive.
    fn declare_vertices(
        &mut self,
        role: Option<Role>,
        each: Declared<'a>,
        length: u32,
        is_output: bool,
        is_patch_function: bool,
    ) -> Result<Vec<usize>> {
        let input = role.map(|role| match role {
            Role::Point => Primitive::Point,
            Role::Line => Primitive::Line,
            Role::LineAdjacency => Primitive::LineAdjacency,
            Role::TriangleAdjacency => Primitive::TriangleAdjacency,
            _ => Primitive::Triangle,
        });
        let primitives = &mut self.b.module.entry.primitives;
        let known = if is_output { primitives.output_vertices } else { primitives.input_vertices };
        let wanted = input.map(Primitive::vertex_count).filter(|_| known == 0).unwrap_or(known);
        if known != 0 && input != primitives.input {
            return self.fail(Problem::InvalidStageType, "a geometry shader reads one kind of primitive");
        }
        if length != wanted && (wanted != 0 || is_output) {
            return self.fail(Problem::InvalidStageType, format!("this must have {wanted} vertices, not {length}"));
        }
        let side = if is_output { Side::ControlPointOutput } else { Side::ControlPointInput };
        if is_patch_function && known != 0 {
            return self.find_leaves(each, side);
        }
        (primitives.input, primitives.input_vertices) = (input, length);
        Ok(self.add_leaves(each, side, Rate::Vertex)?.collect())
    }

    fn declare_mesh_output(&mut self, role: Role, each: Declared<'a>, length: u32) -> Result<Range<usize>> {
        let has_bit_fields =
            |ty| matches!(ty, Type::Struct(id) if self.types[id].fields.iter().any(|it| it.bit_width.is_some()));
        if self.types.contains(each.ty, &has_bit_fields) {
            return self.fail(Problem::InvalidStageType, "a mesh's outputs cannot be bit-fields");
        }
        let is_taken = |leaf: &crate::interface::Leaf| leaf.role() == Some(role);
        if self.interface.leaves[1].iter().any(is_taken) {
            return self
                .fail(Problem::InvalidModifier, format!("a mesh shader has one array of '{}'", role.spelling()));
        }
        let primitives = &mut self.b.module.entry.primitives;
        if role == Role::Vertices {
            primitives.output_vertices = length;
            return self.add_leaves(each, Side::MeshVertex, Rate::Vertex);
        }
        let corners = primitives.output.map_or(0, Primitive::vertex_count);
        if ![0, length].contains(&std::mem::replace(&mut primitives.output_primitives, length)) {
            return self.fail(Problem::InvalidStageType, "'indices' and 'primitives' must be arrays of one length");
        }
        if role == Role::Primitives {
            return self.add_leaves(each, Side::MeshPrimitive, Rate::Primitive);
        }
        let mut each = each;
        match each.ty.as_numeric() {
            Some((Scalar::Uint | Scalar::Int, shape)) if u32::from(shape.count()) == corners => {
                each.ty = TypeId::vector(Scalar::Uint, shape.count());
                Ok(self.add_indices(each))
            }
            _ => {
                let (wanted, given) =
                    (self.display(TypeId::vector(Scalar::Uint, corners as u8)), self.display(each.ty));
                self.fail(
                    Problem::InvalidStageType,
                    format!("the indices of this topology are '{wanted}', not '{given}'"),
                )
            }
        }
    }

    /// A pointer to the payload that a task shader gives, or a mesh shader takes.
    pub fn payload_variable(&mut self, name: &str, ty: TypeId, space: Space) -> Result<Value> {
        let is_data = |ty| matches!(ty, Type::Numeric(..) | Type::Enum(..) | Type::Struct(_));
        if !matches!(self.types.get(ty), Type::Struct(_)) || self.types.contains(ty, &|ty| !is_data(ty)) {
            return self.fail(Problem::InvalidStageType, "a payload must be a struct of numbers");
        }
        let location = self.b.location;
        let layout = self.layout(ty, Rule::Tight { pads_structs: true }, false, location)?;
        if self.b.module.entry.primitives.payload_bytes.replace(layout.size).is_some() {
            return self.fail(Problem::InvalidStageType, "a shader has one payload");
        }
        let ty = if self.options.direct3d { layout.ty } else { self.ir_type(ty)? };
        let variable = self.b.module.variables.push(Variable::new(name.into(), ty, space, None, location));
        Ok(self.b.variable(variable))
    }

    /// Refuses an interface that lacks what its stage needs.
    pub fn check_primitives(&mut self) -> Result<()> {
        let ir::Module { entry, outputs, .. } = &self.b.module;
        let (it, stage) = (entry.primitives, entry.stage);
        let has = |built_in| outputs.items().iter().any(|output| output.binding == Binding::BuiltIn(built_in));
        self.b.location = entry.location;
        let lack = match (stage, self.program.entry.patch_function) {
            (Stage::Geometry, _) if it.input_vertices == 0 => {
                "an array of vertices, marked as 'point', 'line', 'triangle', 'lineadj' or 'triangleadj'"
            }
            (Stage::Geometry, _) if it.streams == 0 => "an 'inout' PointStream, LineStream or TriangleStream",
            (Stage::Mesh, _) if it.output_primitives != 0 && !has(BuiltIn::PrimitiveIndices) => {
                "'out indices' for its primitives"
            }
            (_, Some(function)) if self.options.direct3d => {
                self.b.location = self.program.functions[function].location;
                if !has(BuiltIn::TessLevelOuter) {
                    "SV_TessFactor from its patch constant function"
                } else if !has(BuiltIn::TessLevelInner) && it.domain != Some(ir::Domain::Isoline) {
                    "SV_InsideTessFactor from its patch constant function"
                } else {
                    return Ok(());
                }
            }
            _ => return Ok(()),
        };
        self.fail(Problem::InvalidStageType, format!("{} needs {lack}", stage.description()))
    }

    pub fn check_dispatch(&self) -> Result<()> {
        let entry = &self.b.module.entry;
        if matches!(entry.stage, Stage::Task) && self.interface.payload.is_none() {
            return crate::error(
                Problem::InvalidStageType,
                entry.location,
                "an amplification shader must call DispatchMesh",
            );
        }
        Ok(())
    }
}

/// Calling.
impl Lowerer<'_> {
    /// `object` is a stream's number, and its type.
    pub fn primitive_function(
        &mut self,
        function: PrimitiveFunction,
        object: Option<(Value, hir::Object)>,
        inputs: &[Value],
    ) -> Result<Results> {
        match (function, object, self.b.module.entry.primitives.partitioning) {
            (_, Some((number, stream)), _) => self.stream_method(number, stream, inputs.first().copied())?,
            (PrimitiveFunction::IsolineFactors, _, Some(partitioning)) => {
                return Ok(intrinsics::isoline_factors(&mut self.b, partitioning, inputs));
            }
            (PrimitiveFunction::Factors(extreme), _, Some(partitioning)) => {
                return Ok(intrinsics::tessellation_factors(&mut self.b, partitioning, extreme, inputs));
            }
            _ => _ = self.b.emit(Op::Primitive(PrimitiveOp::SetMeshCounts), ir::TypeId::VOID, inputs),
        }
        Ok(Results::new())
    }

    /// Appends the vertex, or without one ends the strip. The passes drop the branches for the other streams.
    fn stream_method(&mut self, number: Value, stream: hir::Object, vertex: Option<Value>) -> Result<()> {
        let (location, count) = (self.b.location, self.interface.streams.len());
        for at in 0..count {
            let Stream { element, ref leaves } = self.interface.streams[at];
            let leaves = leaves.clone();
            let mut call = |this: &mut Self| {
                vertex.map_or(Ok(()), |vertex| this.write_leaves(leaves.clone(), None, vertex, element))?;
                this.b.location = location;
                let op =
                    if vertex.is_some() { PrimitiveOp::EmitVertex(at as u8) } else { PrimitiveOp::EndStrip(at as u8) };
                this.b.emit(Op::Primitive(op), ir::TypeId::VOID, &[]);
                Ok(())
            };
            match element == stream.element {
                true if count == 1 => call(self)?,
                true => self.when_equal(number, at as u32, &mut call)?,
                false => {}
            }
        }
        if self.interface.streams.iter().all(|known| known.element != stream.element) {
            return self.fail(Problem::InvalidStageType, "this stream is none of the entry point's");
        }
        Ok(())
    }

    pub fn dispatch_mesh(&mut self, call: &IntrinsicCall) -> Result<Value> {
        let location = self.b.location;
        let mut operands = call.arguments[..3].iter().map(|count| self.value(count)).collect::<Result<Results>>()?;
        let given = self.place(&call.arguments[3])?;
        self.b.location = location;
        let payload = match (self.interface.payload, self.program.entry.payload) {
            (Some(known), _) => known,
            (None, Some(shared)) if let Root::Pointer(pointer) = self.global(shared)?.root => pointer,
            _ => self.payload_variable("payload", given.ty, Space::TaskPayload)?,
        };
        self.interface.payload = Some(payload);
        if !matches!(given.root, Root::Pointer(pointer) if pointer == payload) {
            self.copy_payload(given, payload)?;
        }
        operands.push(payload);
        Ok(self.b.emit(Op::Primitive(PrimitiveOp::DispatchMesh), ir::TypeId::VOID, &operands))
    }

    /// What the threads do not share, Direct3D takes from the first of them.
    fn copy_payload(&mut self, given: Place, payload: Value) -> Result<()> {
        let stored = self.layout(given.ty, Rule::Tight { pads_structs: true }, false, self.b.location)?.ty;
        if ![stored, self.ir_type(given.ty)?].contains(&self.b.pointee(payload).0) {
            return self.fail(Problem::InvalidStageType, "each call of DispatchMesh must have one type of payload");
        }
        if matches!(given.root, Root::Pointer(pointer) if self.b.pointee(pointer).1.is_shared()) {
            let barrier = ir::Barrier { synchronize: true, workgroup_memory: true, device_memory: false };
            self.b.emit(Op::Barrier(barrier), ir::TypeId::VOID, &[]);
        }
        let thread = self.read_built_in(BuiltIn::LocalInvocationIndex);
        self.when_equal(thread, 0, &mut |this| {
            let value = this.load(given)?;
            this.store(Place::pointer(payload, given.ty), value)
        })
    }
}
