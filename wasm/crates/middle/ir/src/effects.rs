//! What each operation does besides computing a value. Whatever shares, moves, drops or repeats an instruction asks
//! here. No match in this file has a default arm, so a new operation does not compile until it is described.

use crate::{BinaryOp, Binding, BuiltIn, ImageOp, Module, Op, RayOp, Type, Value, WaveOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    pub state: State,
    pub lanes: Lanes,
    /// Some arguments make it undefined, such as an index out of range. The branch around it may be what keeps them
    /// away.
    pub is_partial: bool,
}

/// How an operation depends on the operations before it, and matters to those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// The same arguments give the same value.
    Pure,
    /// The same, until something `Writes`.
    Reads,
    /// It may give another value each time: it is never shared, but is dropped if unused.
    Volatile,
    /// It is seen from outside, and changes nothing that the shader can read.
    Emits,
    /// It may change what the shader reads.
    Writes,
    /// A construct or a terminator.
    Controls,
}

/// The invocations that take part in an operation. Any but `Own` makes it *convergent*: which invocations reach it
/// together is part of its meaning, so it is never copied to several paths or moved under a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lanes {
    Own,
    /// All four of a quad, helpers included. Running it for more invocations changes no defined result.
    Quad,
    /// Those of the wave that are active and no helpers. Running it for more changes the result.
    Wave,
    Workgroup,
}

impl Effects {
    const fn of(state: State) -> Self {
        Self { state, lanes: Lanes::Own, is_partial: false }
    }

    const fn among(self, lanes: Lanes) -> Self {
        Self { lanes, ..self }
    }

    const fn partial(self) -> Self {
        Self { is_partial: true, ..self }
    }

    #[inline]
    pub fn is_convergent(self) -> bool {
        self.lanes != Lanes::Own
    }

    /// Whether running it where the source does not leaves every result as it is, given arguments that it is defined for.
    #[inline]
    pub fn can_run_early(self) -> bool {
        match (self.lanes, self.state) {
            (Lanes::Wave | Lanes::Workgroup, _) | (_, State::Emits | State::Writes | State::Controls) => false,
            (Lanes::Quad, _) | (Lanes::Own, State::Pure | State::Reads) => true,
            (Lanes::Own, State::Volatile) => false,
        }
    }
}

impl Op {
    /// What holds for any arguments. [`Module::effects`] knows more.
    #[inline]
    pub fn effects(self) -> Effects {
        use crate::PrimitiveOp as Primitive;
        use BinaryOp::*;
        use WaveOp::*;
        const PURE: Effects = Effects::of(State::Pure);
        const READS: Effects = Effects::of(State::Reads);
        const VOLATILE: Effects = Effects::of(State::Volatile);
        const WRITES: Effects = Effects::of(State::Writes);
        match self {
            crate::floating!() | Op::CounterOf | Op::NonUniform | Op::Contents | Op::ArrayLength => PURE,
            Op::Construct | Op::Extract(_) | Op::Insert(_) | Op::Swizzle(_) | Op::Select => PURE,
            Op::Convert | Op::Bitcast | Op::Unary(_) | Op::Compare(_) | Op::Scale | Op::MatrixMultiply => PURE,
            Op::Binary(Add | Subtract | Multiply | And | Or | Xor | ShiftLeft | ShiftRight) | Op::Math(_) => PURE,
            Op::Binary(Divide | Remainder) => PURE.partial(),
            Op::Handle { .. } | Op::Access | Op::ExtractDynamic | Op::InsertDynamic => PURE.partial(),
            Op::Interpolate(_) | Op::InterpolateInput { .. } | Op::IsResident => PURE,
            Op::Alias | Op::Choice | Op::View => PURE,

            Op::TargetSamples | Op::TargetSamplePosition => PURE,
            Op::Load | Op::LoadAt { .. } | Op::IsMapped => READS.partial(),
            Op::LoadInput { .. } | Op::Local | Op::Residency | Op::Clock { .. } => VOLATILE,
            Op::StoreOutput { .. } | Op::Printf(_) => Effects::of(State::Emits),
            Op::Primitive(op) => match op {
                Primitive::IsPatchPhase => VOLATILE,
                Primitive::LoadOutput { .. } => READS.partial(),
                Primitive::StoreComponent { .. } | Primitive::EmitVertex(_) | Primitive::EndStrip(_) => {
                    Effects::of(State::Emits)
                }
                Primitive::SetMeshCounts => Effects::of(State::Emits).among(Lanes::Workgroup),
                Primitive::AwaitControlPoints | Primitive::DispatchMesh => WRITES.among(Lanes::Workgroup),
            },
            Op::Store | Op::StoreAt { .. } | Op::Atomic(_) => WRITES.partial(),
            Op::Discard | Op::Demote => WRITES,
            Op::Barrier(_) | Op::Call(_) => WRITES.among(Lanes::Workgroup),
            Op::Ray(op) => match op {
                RayOp::NewQuery(_) | RayOp::Get(..) => VOLATILE,
                RayOp::Begin | RayOp::Proceed | RayOp::Abort | RayOp::CommitTriangle | RayOp::CommitProcedural => {
                    WRITES
                }
                RayOp::Trace | RayOp::Call | RayOp::ReportHit | RayOp::IgnoreHit | RayOp::AcceptHit => WRITES,
            },
            crate::control_flow!() => Effects::of(State::Controls),

            Op::Derivative(..) => PURE.among(Lanes::Quad),
            Op::Image(op, mask) => match op {
                ImageOp::Sample if mask.states_level() => PURE,
                ImageOp::Sample | ImageOp::Lod { .. } => PURE.among(Lanes::Quad),
                ImageOp::Gather(_) | ImageOp::GatherRaw | ImageOp::Levels | ImageOp::Samples => PURE,
                ImageOp::Size => PURE.partial(),
                ImageOp::Load => READS.partial(),
                ImageOp::Store | ImageOp::Atomic(_) => WRITES.partial(),
            },
            Op::Wave(QuadRead | QuadSwap(_)) => VOLATILE.among(Lanes::Quad),
            Op::Wave(
                Elect | Any | All | AllEqual | Ballot | Count | PrefixCount | Reduce(_) | Prefix(_)
                | PartitionedPrefix(_) | Match | ReadFirst | ReadLane,
            ) => VOLATILE.among(Lanes::Wave),
        }
    }

    /// Whether the instruction matters even if nothing uses its value. Control flow is not counted.
    #[inline]
    pub fn has_effect(self) -> bool {
        match self.effects().state {
            State::Emits | State::Writes => true,
            State::Pure | State::Reads | State::Volatile | State::Controls => false,
        }
    }
}

impl Module {
    /// The effects of an operation on these arguments: reading what cannot change is pure.
    #[inline]
    pub fn effects(&self, op: Op, args: &[Value]) -> Effects {
        let mut effects = op.effects();
        effects.is_partial |= matches!((op, args), (Op::LoadInput { .. }, [_]));
        let is_fixed = if let Op::LoadInput { input, .. } = op {
            // A ray shader's only inputs are those of its wave, and it may come back from a call in another wave.
            self.inputs[input].binding != Binding::BuiltIn(BuiltIn::HelperInvocation)
                && !self.entry.stage.is_ray_stage()
        } else {
            effects.state == State::Reads && args.first().is_some_and(|&source| self.is_read_only(source))
        };
        if is_fixed { Effects { state: State::Pure, ..effects } } else { effects }
    }

    #[inline]
    pub fn effects_of(&self, value: Value) -> Effects {
        self.effects(self.code[value].op, self.code.args(value))
    }

    fn is_read_only(&self, source: Value) -> bool {
        let ty = self.types[self.code.ty(source)];
        matches!(ty, Type::Pointer(_, space) if space.is_read_only()) || matches!(ty, Type::Image(it) if !it.storage)
    }
}
