//! The IR. Every handle keeps its number.

use ir::*;

use crate::codec::{Wire, enums, newtypes, put_slice, structs};

newtypes! {
    Location, ImageMask, TypeId, StructId, Value, Label, IfId, LoopId, SwitchId, FunctionId,
    ResourceId, VariableId, InputId, OutputId, SpecConstantId, StringId, Semantic, NameId,
}

impl Wire for ImageFormat {
    fn put(&self, out: &mut Vec<u8>) {
        (*self as usize).put(out);
    }

    fn take(input: &mut &[u8]) -> Self {
        Self::ALL[usize::take(input)]
    }
}

macro_rules! left_out {
    ($($ty:ty = $stand_in:expr),*) => {$(
        impl Wire for $ty {
            fn put(&self, _: &mut Vec<u8>) {}

            fn take(_: &mut &[u8]) -> Self {
                $stand_in
            }
        }
    )*};
}

// Only SPIR-V and DXIL read the first two, and a shader that has any of the others is refused before it comes here.
left_out!(
    Box<debug::DebugInfo> = Self::default(),
    DeclaredBuffers = Self::default(),
    Primitives = Self::default(),
    Rate = Self::default(),
    PrimitiveOp = Self::DispatchMesh,
    RayInterface = Self::default(),
    RayOp = Self::Abort
);

structs! {
    Module { entry, types, code, resources, declarations, variables, inputs, outputs, spec_constants, strings, names, declared, rays, debug }
    EntryPoint {
        name, stage, function, location, thread_count, wave_size, wave_size_range, early_fragment_tests,
        post_depth_coverage, depth_bound, waves_include_helpers, has_computed_offsets, has_byte_dots, primitives,
    }
    Resource {
        name, ty, count, view, heap, format, coherent, rasterizer_ordered, read_only_storage, counter,
        combined_sampler, input_attachment, location,
    }
    Declaration { first, count, register, class_registers, is_struct, space, set, binding, counter_binding, combines }
    Register { letter, number }
    Variable { name, source_name, ty, space, initializer, location }
    SpecConstant { name, id, scalar, default_bits }
    Varying { name, semantic, ty, binding, rate, interpolation, sampling, invariant, declared, location }
    DeclaredAs { narrowing, array }
    Struct { name, members }
    Member { name, ty, offset }
    MatrixLayout { stride, row_major }
    Image { dimension, arrayed, multisampled, storage, scalar }
    Barrier { synchronize, workgroup_memory, device_memory }
}

enums! {
    Stage {
        Vertex, Fragment, Compute, TessellationControl, TessellationEvaluation, Geometry, Task, Mesh, RayGeneration,
        Intersection, AnyHit, ClosestHit, Miss, Callable,
    }
    DepthBound { GreaterEqual, LessEqual }
    ResourceCount { One, Array(length), Unbounded }
    Binding { Location { written, component, blend_index }, BuiltIn(built_in) }
    View {
        Plain, Typed { channels, narrowing, normalized }, Globals, TextureBuffer, ByteAddress, Structured { stride },
        Append { stride }, Consume { stride },
    }
    Heap { Resources, Samplers, Counters }
    Narrowing { None, Half, Minimum }
    Normalized { No, Signed, Unsigned }
    Interpolation { Perspective, NoPerspective, Flat, PerVertex }
    Sampling { Center, Centroid, Sample }
    BuiltIn {
        Position, PointSize, ClipDistance, CullDistance, VertexIndex, InstanceIndex, BaseVertex, BaseInstance,
        DrawIndex, DeviceIndex, ViewIndex, Layer, ViewportIndex, PrimitiveId, ShadingRate, FrontFacing, PointCoord,
        SampleIndex, SamplePosition, SampleMask, FullyCovered, HelperInvocation, Barycentrics,
        BarycentricsNoPerspective, Depth, StencilReference, GlobalInvocationId, LocalInvocationId, WorkgroupId,
        WorkgroupCount, LocalInvocationIndex, WaveSize, LaneIndex, WaveIndex, WaveCount,
        InvocationId, TessLevelOuter, TessLevelInner, TessCoord, PrimitiveIndices, CullPrimitive,
    }
    Scalar { Bool, I16, U16, I32, U32, I64, U64, F16, F32, F64 }
    Space {
        Private, Constant, Workgroup, TaskPayload, MeshPayload, Uniform, PushConstant, ReadOnlyStorage, Storage, ShaderRecord,
        Payload, IncomingPayload, CallableData, IncomingCallableData, HitAttributes,
    }
    Type {
        Void, Scalar(scalar), Vector(scalar, size), Matrix { scalar, columns, rows, layout },
        Array { element, length, stride }, Struct(id), Pointer(pointee, space), Image(image), Sampler { comparison },
        AccelerationStructure, Buffer { contents, space },
    }
    Dimension { D1, D2, D3, Cube, Buffer, Subpass }
    ImageOp { Sample, Gather(component), GatherRaw, Load, Store, Atomic(op), Size, Levels, Samples, Lod { clamped } }
    Hint { None, Keep, Remove, Delegate }
    Op {
        Constant(words), ConstantComposite, Zero, SpecConstant(id), Variable(id), Param, Local,
        Handle { resource, non_uniform }, CounterOf, NonUniform, Contents, Access, Load, Store, ArrayLength,
        Atomic(op), Barrier(barrier), LoadInput { input, slot }, StoreOutput { output, slot }, Interpolate(at),
        Primitive(op),
        InterpolateInput { input, slot, at }, Construct, Extract(index), Insert(index), ExtractDynamic,
        InsertDynamic, Swizzle(components), Select, Convert, Bitcast, Unary(op), Binary(op), Compare(op), Scale,
        MatrixMultiply, Math(op), Derivative(axis, precision), Wave(op), Image(op, mask), Residency, IsResident,
        Printf(id), Clock { device }, Discard, Demote, Call(id), If(id), Loop(id), Switch(id), Jump(label), Return,
        Unreachable, Alias, Choice, View, IsMapped, LoadAt { alignment }, StoreAt { alignment }, TargetSamples,
        TargetSamplePosition, Ray(op),
    }
    UnaryOp { Negate, Not }
    BinaryOp { Add, Subtract, Multiply, Divide, Remainder, And, Or, Xor, ShiftLeft, ShiftRight }
    CompareOp { Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual }
    MathOp {
        Abs, Sign, Floor, Ceil, Trunc, RoundEven, Fract, Sqrt, InverseSqrt, Sin, Cos, Tan, Asin, Acos, Atan, Atan2,
        Sinh, Cosh, Tanh, Exp, Exp2, Log, Log2, Pow, Min, Max, Clamp, Saturate, Mix, Step, SmoothStep, MultiplyAdd,
        Dot, Cross, Length, Distance, Normalize, Reflect, Refract, Determinant, Transpose, IsNan, IsInf, Any, All,
        CountBits, ReverseBits, LowestBit, HighestBit, PackHalf2, UnpackHalf2, DotBytes,
    }
    AtomicOp { Add, And, Or, Xor, Min, Max, Exchange, CompareExchange }
    Axis { X, Y }
    Precision { Any, Coarse, Fine }
    At { Centroid, Sample, Offset, Vertex }
    Reduction { Add, Multiply, Min, Max, And, Or, Xor }
    WaveOp {
        Elect, Any, All, AllEqual, Ballot, Count, PrefixCount, Reduce(reduction), Prefix(reduction),
        PartitionedPrefix(reduction), Match, ReadFirst, ReadLane, QuadRead, QuadSwap(mask),
    }
}

/// Interning the types in their order gives each its handle again.
impl Wire for Types {
    fn put(&self, out: &mut Vec<u8>) {
        self.count().put(out);
        for ty in (0..self.count()).map(|index| self[TypeId::from_index(index)]) {
            ty.put(out);
            if let Type::Struct(id) = ty {
                self[id].put(out);
            }
        }
    }

    fn take(input: &mut &[u8]) -> Self {
        let mut types = Types::default();
        for index in 0..usize::take(input) {
            let id = match Type::take(input) {
                Type::Struct(_) => types.structure(Wire::take(input)),
                ty => types.intern(ty),
            };
            assert_eq!(id.index(), index);
        }
        types
    }
}

impl Wire for SourceNames {
    fn put(&self, out: &mut Vec<u8>) {
        self.ids().len().put(out);
        self.ids().for_each(|name| (self.text(name).to_owned(), self.is_part(name)).put(out));
    }

    fn take(input: &mut &[u8]) -> Self {
        let mut names = Self::default();
        for _ in 0..usize::take(input) {
            let (text, is_part): (String, bool) = Wire::take(input);
            names.add(&text, is_part);
        }
        names
    }
}

/// A list goes as its values, since only its `Code` can make one.
impl Wire for Code {
    fn put(&self, out: &mut Vec<u8>) {
        let list = |list: List, out: &mut Vec<u8>| put_slice(&self[list], out);
        let counts = [self.insts.len(), self.labels.len(), self.ifs.len(), self.loops.len(), self.switches.len()];
        (counts, self.functions.len()).put(out);
        for inst in self.insts.items() {
            ((inst.op, inst.ty), (inst.location, (inst.precise, inst.name))).put(out);
            list(inst.args, out);
        }
        for &params in self.labels.items() {
            list(params, out);
        }
        for &If { then, otherwise, merge, hint } in self.ifs.items() {
            (merge, hint).put(out);
            list(then, out);
            list(otherwise, out);
        }
        for &Loop { header, body, next, continuing, merge, hint } in self.loops.items() {
            ([header, next, merge], hint).put(out);
            list(body, out);
            list(continuing, out);
        }
        for Switch { cases, default, merge } in self.switches.items() {
            (*merge, cases.len()).put(out);
            for case in cases {
                put_slice(&case.values, out);
                list(case.body, out);
            }
            list(*default, out);
        }
        for &Function { params, result, body } in self.functions.items() {
            result.put(out);
            list(params, out);
            list(body, out);
        }
    }

    fn take(input: &mut &[u8]) -> Self {
        let list = |code: &mut Code, input: &mut &[u8]| code.list(&Vec::take(input));
        let mut code = Code::default();
        let ([insts, labels, ifs, loops, switches], functions): ([usize; 5], usize) = Wire::take(input);
        for _ in 0..insts {
            let ((op, ty), (location, (precise, name))) = Wire::take(input);
            let args = list(&mut code, input);
            code.insts.push(Inst { op, ty, args, location, precise, name });
        }
        for _ in 0..labels {
            let params = list(&mut code, input);
            code.labels.push(params);
        }
        for _ in 0..ifs {
            let (merge, hint) = Wire::take(input);
            let (then, otherwise) = (list(&mut code, input), list(&mut code, input));
            code.ifs.push(If { then, otherwise, merge, hint });
        }
        for _ in 0..loops {
            let ([header, next, merge], hint) = Wire::take(input);
            let (body, continuing) = (list(&mut code, input), list(&mut code, input));
            code.loops.push(Loop { header, body, next, continuing, merge, hint });
        }
        for _ in 0..switches {
            let (merge, count): (_, usize) = Wire::take(input);
            let case = |_| Case { values: Vec::take(input).into(), body: list(&mut code, input) };
            let cases = (0..count).map(case).collect();
            let default = list(&mut code, input);
            code.switches.push(Switch { cases, default, merge });
        }
        for _ in 0..functions {
            let result = Wire::take(input);
            let (params, body) = (list(&mut code, input), list(&mut code, input));
            code.functions.push(Function { params, result, body });
        }
        code
    }
}
