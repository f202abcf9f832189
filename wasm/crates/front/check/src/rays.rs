//! The types and attributes of ray tracing.

use ast::{Attribute, ExprKind, TemplateArgument};
use hir::{Access, Object, ObjectKind, Scalar, Type, TypeId};
use source::{Location, Problem};

use crate::checker::Checker;

/// Those of shader model 6.8.
const ALL_RAY_FLAGS: i64 = 0x3ff;

impl<'a> Checker<'a> {
    pub fn ray_query_type(&mut self, arguments: &[TemplateArgument<'a>], location: Location) -> TypeId {
        let &[flags] = arguments else {
            return self.fail(Problem::InvalidTemplate, location, "RayQuery takes one argument: its ray flags").ty;
        };
        let ray_flags = match self.value_argument(flags) {
            Some(flags @ 0..=ALL_RAY_FLAGS) => flags as u16,
            Some(_) => return self.fail(Problem::InvalidTemplate, location, "these are not ray flags").ty,
            None => return TypeId::ERROR,
        };
        let (kind, access, element) = (ObjectKind::RayQuery, Access::Read, TypeId::VOID);
        self.types.intern(Type::Object(Object { kind, access, element, row_major: false, ray_flags }))
    }

    /// HLSL has no name for the corners of the triangle that was hit, so this much of inline SPIR-V is understood.
    pub fn is_of_position_fetch(&mut self, attribute: &Attribute<'a>) -> bool {
        let [argument] = attribute.arguments else { return false };
        let wanted = match self.name(attribute.name.symbol) {
            "ext_builtin_input" => 5335,
            "ext_capability" => 5336,
            name => {
                return name == "ext_extension"
                    && matches!(argument.kind, ExprKind::String("SPV_KHR_ray_tracing_position_fetch"));
            }
        };
        self.constant_integer(argument, "an attribute's argument") == Some(wanted)
    }

    pub fn check_hit_positions(&mut self, ty: TypeId, location: Location) {
        if self.types.get(ty) != Type::Array(TypeId::vector(Scalar::Float, 3), 3) {
            self.error(Problem::InvalidType, location, "the corners of a triangle are a 'float3[3]'");
        }
    }
}
