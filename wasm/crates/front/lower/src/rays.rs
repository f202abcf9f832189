//! Ray queries, and the operations of ray pipelines.

use hir::{IntrinsicCall, ObjectKind, Type, TypeId};
use intrinsics::Results;
use ir::{BinaryOp, MathOp, Op, Problem, RayOp, RayValue, Space, Value, Whose};
use smallvec::SmallVec;

use crate::place::Place;
use crate::{Lowerer, Result};

impl Lowerer<'_> {
    fn emit_ray(&mut self, op: RayOp, args: &[Value]) -> Value {
        let ty = op.result(&mut self.b.module.types);
        self.b.emit(Op::Ray(op), ty, args)
    }

    /// `inputs` are the `in` arguments, and `data` is the `inout` one.
    pub fn ray_operation(
        &mut self,
        (op, is_transposed): (RayOp, bool),
        call: &IntrinsicCall,
        query: Option<(Value, hir::Object)>,
        mut inputs: &[Value],
        data: Option<Place>,
    ) -> Result<Results> {
        self.require_stage(intrinsics::name(call.id), |stage| op.is_allowed_in(stage))?;
        if !self.options.has_rays {
            return self.fail(Problem::Unsupported, r#"SDL GPU has no ray queries: they need convention: "native""#);
        }
        let mut args: SmallVec<[Value; 12]> = query.iter().map(|query| query.0).collect();
        let mut passed = None;
        if let (RayOp::ReportHit, [others @ .., attributes]) = (op, inputs) {
            (inputs, passed) = (others, Some((Space::HitAttributes, *attributes, call.parameters[2].0)));
        } else if let Some(data) = data {
            let space = if op == RayOp::Trace { Space::Payload } else { Space::CallableData };
            passed = Some((space, self.load(data)?, data.ty));
        }
        for &input in inputs {
            match self.b.module.types.is_aggregate(self.b.ty(input)) {
                true => args.extend(self.b.children(input)),
                false => args.push(input),
            }
        }
        if let (RayOp::Begin, Some((_, query))) = (op, query) {
            let own = self.b.u32(query.ray_flags.into());
            args[2] = self.b.binary(BinaryOp::Or, args[2], own);
        }
        let mut outgoing = None;
        if let Some((space, value, ty)) = passed {
            args.push(self.ray_variable(space, ty)?);
            self.store(*outgoing.insert(Place::pointer(args[args.len() - 1], ty)), value)?;
        }
        let result = self.emit_ray(op, &args);
        if let (Some(outgoing), Some(data)) = (outgoing, data) {
            let value = self.load(outgoing)?;
            self.store(data, value)?;
        }
        if matches!(op, RayOp::IgnoreHit | RayOp::AcceptHit) {
            self.b.emit(Op::Unreachable, ir::TypeId::VOID, &[]);
        }
        Ok(Results::from_slice(&[if is_transposed { self.b.math(MathOp::Transpose, &[result]) } else { result }]))
    }

    pub fn holds_queries(&self, ty: TypeId) -> bool {
        self.types.contains_object(ty, ObjectKind::RayQuery)
    }

    /// What a variable without an initialiser holds: zeros, and new queries.
    pub fn first_value(&mut self, ty: TypeId) -> Result<Value> {
        let whole = self.ir_type(ty)?;
        let parts = match self.types.get(ty) {
            _ if !self.holds_queries(ty) => return Ok(self.b.zero(whole)),
            Type::Object(query) => return Ok(self.emit_ray(RayOp::NewQuery(query.ray_flags), &[])),
            Type::Array(element, length) => vec![element; length as usize],
            Type::Struct(id) => self.packing(id).members.iter().map(|member| member.0).collect(),
            _ => Vec::new(),
        };
        self.spend(parts.len() as u32)?;
        let children = parts.into_iter().map(|part| self.first_value(part)).collect::<Result<Vec<Value>>>()?;
        Ok(self.b.construct(whole, &children))
    }

    /// The corners of the triangle that was hit.
    pub fn hit_positions(&mut self, global: &hir::Global) -> Result<Place> {
        let op = RayOp::Get(RayValue::TrianglePosition, Whose::Shader);
        self.require_stage(self.name(Some(global.name)), |stage| op.is_allowed_in(stage))?;
        let corners = [0, 1, 2].map(|corner| {
            let corner = self.b.u32(corner);
            self.emit_ray(op, &[corner])
        });
        let ty = self.ir_type(global.ty)?;
        Ok(Place::value(self.b.construct(ty, &corners), global.ty))
    }
}
