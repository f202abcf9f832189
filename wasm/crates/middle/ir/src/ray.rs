//! Ray queries and ray pipelines.
//!
//! A query is a `U32` that names it, so a copy names the same query, as in DXIL. A *ray* among the arguments is four of
//! them: the origin, the least distance, the direction and the greatest distance.

use crate::{Location, Scalar, Space, Stage, TypeId, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RayOp {
    /// `[]`: a query. Each `Begin` of it has these flags among its own.
    NewQuery(u16),
    /// `[query, acceleration structure, flags, mask, ray]`
    Begin,
    /// `[query]`: a `Bool`, whether there is a candidate.
    Proceed,
    /// `[query]`
    Abort,
    /// `[query]`
    CommitTriangle,
    /// `[query, distance]`
    CommitProcedural,
    /// `[query]`, unless it is the shader's own. A `TrianglePosition` takes `[constant corner]`.
    Get(RayValue, Whose),
    /// `[acceleration structure, flags, mask, hit group offset, hit group stride, miss index, ray, payload's variable]`
    Trace,
    /// `[index, data's variable]`
    Call,
    /// `[distance, kind, attributes' variable]`: a `Bool`, whether the hit is accepted.
    ReportHit,
    /// This and the next end the shader. `Unreachable` follows them.
    IgnoreHit,
    AcceptHit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Whose {
    /// What a shader of a ray pipeline was called for.
    Shader,
    /// A query's candidate. The values of its ray count as the candidate's.
    Candidate,
    Committed,
}

/// Back ends have tables in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RayValue {
    LaunchId,
    LaunchSize,
    Flags,
    TMin,
    WorldOrigin,
    WorldDirection,
    T,
    InstanceIndex,
    /// The number that the program gave the instance.
    InstanceId,
    GeometryIndex,
    PrimitiveIndex,
    ObjectOrigin,
    ObjectDirection,
    /// This and the next have four columns of three rows.
    ObjectToWorld,
    WorldToObject,
    HitKind,
    TrianglePosition,
    /// This and the rest are only a query's. It is a `CANDIDATE_TYPE` or a `COMMITTED_STATUS`.
    Type,
    IsNonOpaque,
    IsFrontFace,
    Barycentrics,
    HitGroupOffset,
}

impl RayValue {
    /// The type of its components, and how many columns and rows they make.
    pub fn shape(self) -> (Scalar, u8, u8) {
        use RayValue::*;
        match self {
            LaunchId | LaunchSize => (Scalar::U32, 1, 3),
            Flags | InstanceIndex | InstanceId | GeometryIndex | PrimitiveIndex | HitKind | Type | HitGroupOffset => {
                (Scalar::U32, 1, 1)
            }
            TMin | T => (Scalar::F32, 1, 1),
            WorldOrigin | WorldDirection | ObjectOrigin | ObjectDirection | TrianglePosition => (Scalar::F32, 1, 3),
            ObjectToWorld | WorldToObject => (Scalar::F32, 4, 3),
            IsNonOpaque | IsFrontFace => (Scalar::Bool, 1, 1),
            Barycentrics => (Scalar::F32, 1, 2),
        }
    }
}

impl RayOp {
    pub fn result(self, types: &mut Types) -> TypeId {
        match self {
            RayOp::NewQuery(_) => TypeId::U32,
            RayOp::Proceed | RayOp::ReportHit => TypeId::BOOL,
            RayOp::Get(value, _) => match value.shape() {
                (scalar, 1, rows) => TypeId::vector(scalar, rows),
                (scalar, columns, rows) => types.matrix(scalar, columns, rows),
            },
            _ => TypeId::VOID,
        }
    }

    /// Whether its first argument is a query.
    pub fn takes_query(self) -> bool {
        use RayOp::*;
        matches!(self, Begin | Proceed | Abort | CommitTriangle | CommitProcedural)
            || matches!(self, Get(_, Whose::Candidate | Whose::Committed))
    }

    pub fn is_allowed_in(self, stage: Stage) -> bool {
        use Stage::*;
        match self {
            RayOp::Get(value, Whose::Shader) => match stage {
                RayGeneration | Callable => value < RayValue::Flags,
                Miss => value < RayValue::InstanceIndex,
                Intersection => value < RayValue::HitKind,
                _ => stage.is_ray_stage(),
            },
            RayOp::Trace => matches!(stage, RayGeneration | ClosestHit | Miss),
            RayOp::Call => matches!(stage, RayGeneration | ClosestHit | Miss | Callable),
            RayOp::ReportHit => matches!(stage, Intersection),
            RayOp::IgnoreHit | RayOp::AcceptHit => matches!(stage, AnyHit),
            _ => true,
        }
    }
}

impl Stage {
    /// Where the parameters of a ray shader are.
    pub fn ray_parameters(self) -> &'static [Space] {
        match self {
            Stage::AnyHit | Stage::ClosestHit => &[Space::IncomingPayload, Space::HitAttributes],
            Stage::Miss => &[Space::IncomingPayload],
            Stage::Callable => &[Space::IncomingCallableData],
            _ => &[],
        }
    }
}

/// What DXIL says of a ray shader, whatever its code uses.
#[derive(Clone, Debug, Default)]
pub struct RayInterface {
    /// The function's decorated name.
    pub symbol: String,
    /// The laid-out struct of each of `Stage::ray_parameters`.
    pub parameters: Vec<TypeId>,
    /// The payloads that have access qualifiers, with those of each member, as in `ast::Annotations`.
    pub qualifiers: Vec<(TypeId, Vec<u16>)>,
    /// Those of a library are with its first entry point.
    pub subobjects: Vec<Subobject>,
}

/// A part of a Direct3D state object that a library declares.
#[derive(Clone, Debug)]
pub struct Subobject {
    pub name: String,
    pub kind: SubobjectKind,
    /// Its fields are all numbers or all text. Once a root signature is compiled, these are its words.
    pub numbers: Vec<u32>,
    /// Each with the location of its first literal.
    pub texts: Vec<(String, Location)>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SubobjectKind {
    StateObjectConfig,
    GlobalRootSignature,
    LocalRootSignature,
    Association,
    ShaderConfig,
    PipelineConfig,
    PipelineConfig1,
    TriangleHitGroup,
    ProceduralHitGroup,
}
