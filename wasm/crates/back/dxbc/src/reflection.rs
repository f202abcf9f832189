//! The RDEF and STAT parts, which `D3DReflect` reads.

use d3d::primitives::{input_code, tessellator_codes, topology_code};
use d3d::{Class, Container, Program, Range, Shape, UNBOUNDED};
use ir::{Module, Part, Scalar, Stage, Type, TypeId, Types, View};
use plan::Plan;
use rustc_hash::FxHashMap;

use crate::declarations::return_type;
use crate::opcode::Opcode::*;
use crate::select::Phase;

const HEADER_BYTES: u32 = 60;
const BUFFER_BYTES: u32 = 24;
const BINDING_BYTES: u32 = 40;
const VARIABLE_BYTES: u32 = 40;
const TYPE_BYTES: u32 = 36;
const MEMBER_BYTES: u32 = 12;

/// Its `D3D_SRV_DIMENSION`.
fn view_dimension(shape: Shape) -> u32 {
    match shape {
        Shape::TypedBuffer | Shape::RawBuffer | Shape::StructuredBuffer => 1,
        Shape::Texture1D => 2,
        Shape::Texture1DArray => 3,
        Shape::Texture2D => 4,
        Shape::Texture2DArray => 5,
        Shape::Texture2DMs => 6,
        Shape::Texture2DMsArray => 7,
        Shape::Texture3D => 8,
        Shape::TextureCube => 9,
        Shape::TextureCubeArray => 10,
        Shape::Constants | Shape::Sampler | Shape::TextureBuffer | Shape::AccelerationStructure => 0,
    }
}

fn binding(range: &Range, view: View, name: u32) -> [u32; 10] {
    const REGISTER_GIVEN: u32 = 1;
    let writable = u32::from(range.class == Class::ReadWrite);
    let (kind, returns, samples, flags) = match range.shape {
        Shape::Constants => (0, 0, 0, REGISTER_GIVEN),
        Shape::Sampler => (3, 0, 0, u32::from(range.compares) << 1),
        Shape::TextureBuffer => (1, 0, 0, REGISTER_GIVEN),
        Shape::RawBuffer => (7 + writable, return_type(range), 0, 0),
        Shape::StructuredBuffer => {
            let kind = match view {
                View::Append { .. } => 9,
                View::Consume { .. } => 10,
                _ if range.counter_step.is_some() => 11,
                _ => 5 + writable,
            };
            (kind, return_type(range), range.bytes, 0)
        }
        shape => {
            let samples = if shape.is_multisampled() { 0 } else { u32::MAX };
            (2 + 2 * writable, return_type(range), samples, u32::from(range.channels - 1) << 2)
        }
    };
    let count = if range.count == UNBOUNDED { 0 } else { range.count };
    [name, kind, returns, view_dimension(range.shape), samples, range.register, count, flags, range.space, range.id]
}

/// Writes types after what they refer to, each once.
struct TypeWriter<'a> {
    types: &'a Types,
    offsets: FxHashMap<TypeId, u32>,
}

impl TypeWriter<'_> {
    fn write(&mut self, whole: TypeId, out: &mut Container) -> u32 {
        if let Some(&known) = self.offsets.get(&whole) {
            return known;
        }
        let (mut ty, mut elements) = (whole, 0u32);
        while let Type::Array { element, length, .. } = self.types[ty] {
            (ty, elements) = (element, elements.max(1).saturating_mul(length));
        }
        let (scalar_name, kind) = match self.types.scalar_of(ty) {
            Some(Scalar::F32 | Scalar::F16) => ("float", 3),
            Some(Scalar::F64) => ("double", 39),
            Some(scalar) if scalar.is_signed() => ("int", 2),
            Some(_) => ("uint", 19),
            None => ("", 0),
        };
        // The IR's columns are HLSL's rows.
        let (class, rows, columns, name) = match self.types[ty] {
            Type::Vector(_, size) => (1, 1, size, format!("{scalar_name}{size}")),
            Type::Matrix { columns, rows, layout, .. } => {
                let class = if layout.is_some_and(|layout| layout.row_major) { 3 } else { 2 };
                (class, columns, rows, format!("{scalar_name}{columns}x{rows}"))
            }
            Type::Struct(id) => (5, 1, (self.types.size(ty) / 4).min(255) as u8, self.types[id].name.clone()),
            _ => (0, 1, 1, scalar_name.to_owned()),
        };
        let declared = self.types.members(ty);
        let describe = |member: &ir::Member| [out.text(&member.name), self.write(member.ty, out), member.placed_at()];
        let members: Vec<[u32; 3]> = declared.iter().map(describe).collect();
        let name = out.text(&name);
        out.align();
        let first_member = if members.is_empty() { 0 } else { out.offset() };
        out.words(members.as_flattened());
        let offset = out.offset();
        let counts = elements.min(0xffff) | (members.len() as u32) << 16;
        out.words(&[
            class | kind << 16,
            u32::from(rows) | u32::from(columns) << 16,
            counts,
            first_member,
            0,
            0,
            0,
            0,
            name,
        ]);
        self.offsets.insert(whole, offset);
        offset
    }
}

/// The bytes up to the end of a type's last component. Direct3D may pack the next variable right there.
fn extent(types: &Types, part: Part) -> u32 {
    let children = types.child_count(part.ty);
    match types[part.ty] {
        Type::Array { .. } | Type::Struct(_) if children > 0 => extent(types, part.child(types, children - 1)),
        Type::Array { .. } | Type::Struct(_) => part.offset,
        _ => part.runs(types).map(|run| run.offset + u32::from(run.size) * run.scalar.bytes()).fold(0, u32::max),
    }
}

pub fn write_definitions(module: &Module, plan: &Plan, program: &Program, out: &mut Container) {
    const VERSION: u32 = 0x501;
    const NO_PRESHADER: u32 = 0x100;
    const MODEL_5_1_HEADER: u32 = 0x2544_1313;
    const USED: u32 = 2;
    let stage = match module.entry.stage {
        Stage::Vertex => 0xfffe,
        Stage::Fragment => 0xffff,
        Stage::Compute => 0x4353,
        Stage::Geometry => 0x4753,
        Stage::TessellationControl => 0x4853,
        Stage::TessellationEvaluation => 0x4453,
        Stage::Task | Stage::Mesh | ir::ray_stages!() => unreachable!("DXBC has no such stage"),
    };
    let order = [Class::Sampler, Class::ReadOnly, Class::ReadWrite, Class::Constants];
    let ranges = order.into_iter().flat_map(|class| program.ranges.iter().filter(move |range| range.class == class));
    out.words(&[0, 0, program.ranges.len() as u32, 0, stage << 16 | VERSION, NO_PRESHADER, HEADER_BYTES]);
    out.words(&[
        MODEL_5_1_HEADER,
        HEADER_BYTES,
        BUFFER_BYTES,
        BINDING_BYTES,
        VARIABLE_BYTES,
        TYPE_BYTES,
        MEMBER_BYTES,
        0,
    ]);
    out.text("shadercross-wasm");

    let types = &module.types;
    let mut type_writer = TypeWriter { types, offsets: FxHashMap::default() };
    let (mut bindings, mut buffers) = (Vec::new(), Vec::new());
    for range in ranges {
        let resource = &module.resources[range.resource];
        let name = out.text(&resource.name);
        bindings.push(binding(range, resource.view, name));
        let Type::Buffer { contents, .. } = types[resource.ty] else { continue };
        let element;
        // By their `D3D_CBUFFER_TYPE`.
        let (kind, members, bytes) = match range.shape {
            Shape::Constants => (0, types.members(contents), 16 * range.rows()),
            Shape::TextureBuffer => (1, types.members(contents), 16 * range.rows()),
            Shape::StructuredBuffer => {
                let ty = types.child(types.child(contents, 0), 0);
                element = [ir::Member { name: "$Element".into(), ty, offset: Some(0) }];
                (3, &element[..], range.bytes)
            }
            _ => continue,
        };
        let describe = |member: &ir::Member| {
            let (name, ty) = (out.text(&member.name), type_writer.write(member.ty, out));
            let size = if plan.is_as_dxil() { extent(types, Part::whole(member.ty)) } else { types.size(member.ty) };
            [name, member.placed_at(), size, USED, ty, 0, u32::MAX, 0, u32::MAX, 0]
        };
        let variables: Vec<[u32; 10]> = members.iter().map(describe).collect();
        out.align();
        buffers.push([name, variables.len() as u32, out.offset(), bytes, 0, kind]);
        out.words(variables.as_flattened());
    }
    out.align();
    out.patch(12, out.offset());
    out.words(bindings.as_flattened());
    if !buffers.is_empty() {
        out.patch(0, buffers.len() as u32);
        out.patch(4, out.offset());
        out.words(buffers.as_flattened());
    }
}

/// Counts, in the order of `D3D11_SHADER_DESC` and its queries.
pub fn write_statistics(
    entry: &ir::EntryPoint,
    program: &Program,
    phases: &[Phase],
    [temporaries, array_registers]: [u32; 2],
    declarations: u32,
    out: &mut Container,
) {
    let mut counts = [0; 37];
    let instructions = phases.iter().flat_map(|phase| &phase.listing.instructions);
    for opcode in instructions.map(|instruction| instruction.opcode).filter(|&opcode| opcode != Nop) {
        counts[0] += 1;
        let kind = match opcode {
            IAdd | IEq | IGe | ILt | IMax | IMin | IMul | INe | INeg | IShl | IShr => 5,
            And | Or | Xor | UDiv | ULt | UGe | UMax | UMin | UShr | CountBits | FirstBitHi | FirstBitLo
            | FirstBitShi | BfRev => 6,
            Ret | Else | Case | Default => 7,
            If | Loop | Switch => 8,
            Sample | SampleL | Gather | GatherPo | Lod | SampleClampStatus | SampleLStatus | GatherStatus
            | GatherPoStatus => 14,
            Ld | LdMs | LdRaw | LdStructured | LdUavTyped | LdStatus | LdMsStatus | LdUavTypedStatus | LdRawStatus
            | LdStructuredStatus => 15,
            SampleC | SampleCLz | GatherC | GatherPoC | SampleCClampStatus | SampleCLzStatus | GatherCStatus
            | GatherPoCStatus => 16,
            SampleB | SampleBClampStatus => 17,
            SampleD | SampleDClampStatus => 18,
            Mov | DMov => 19,
            MovC | DMovC => 20,
            FToI | FToU | IToF | UToF | DToF | FToD | DToI | DToU | IToD | UToD | F32ToF16 | F16ToF32 => 21,
            CutStream => 12,
            EmitStream => 13,
            Sync => 34,
            _ if (AtomicAnd..=ImmAtomicUMin).contains(&opcode) => 35,
            StoreRaw | StoreStructured | StoreUavTyped => 36,
            Break
            | BreakIf
            | EndIf
            | EndLoop
            | EndSwitch
            | Discard
            | ResInfo
            | BufInfo
            | SampleInfo
            | SamplePos
            | CheckAccessFullyMapped => continue,
            _ => 4,
        };
        counts[kind] += 1;
    }
    (counts[1], counts[3], counts[10]) = (temporaries, declarations, array_registers);
    counts[28] = program.inputs.is_per_sample().into();
    let it = &entry.primitives;
    if matches!(entry.stage, Stage::Geometry) {
        counts[23..26].copy_from_slice(&[input_code(it), topology_code(it), it.output_vertices]);
        counts[29] = if it.instances > 1 { it.instances } else { 0 };
    } else if let [domain @ 1..=3, partitioning, output] = tessellator_codes(it) {
        let is_hull = partitioning != 0;
        counts[23] = if is_hull { input_code(it) } else { 0 };
        counts[30..34].copy_from_slice(&[
            if is_hull { it.output_vertices } else { it.input_vertices },
            output,
            partitioning,
            domain,
        ]);
    }
    out.words(&counts);
}
