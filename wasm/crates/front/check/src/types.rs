//! Written types to checked ones.

use ast::{ScalarName, TemplateArgument, TypeKind};
use hir::{Access, Modifiers, Object, ObjectKind, Scalar, Shape, Type, TypeId};
use source::{Location, Problem};

use crate::checker::Checker;
use crate::scope::{Entity, Kind, Qualifier};
use crate::templates::mentions;

const MAX_ARRAY_DIMENSIONS: usize = 32;
const MAX_SCALARS: u64 = 1 << 28;
const MAJORNESS: Modifiers = Modifiers::ROW_MAJOR.with(Modifiers::COLUMN_MAJOR);
const NORMALIZED: Modifiers = Modifiers::SNORM.with(Modifiers::UNORM);

/// A type with the modifiers that a typedef carries along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Declared {
    pub ty: TypeId,
    pub modifiers: Modifiers,
}

impl From<TypeId> for Declared {
    fn from(ty: TypeId) -> Self {
        Self { ty, modifiers: Modifiers::NONE }
    }
}

/// What a type is made of.
#[derive(Clone, Copy, Debug, Default)]
pub struct Makeup {
    /// Scalars and objects.
    pub leaves: u64,
    pub has_numbers: bool,
    pub has_objects: bool,
    pub has_bit_fields: bool,
    pub has_unsupported: bool,
}

impl<'a> Checker<'a> {
    /// The type of a variable, field or parameter.
    pub fn declared_type(&mut self, written: &ast::Type<'a>) -> Declared {
        let declared = self.packed_type(written);
        if written.defaults_to_row_major && self.lacks_packing(declared) {
            return Declared { modifiers: declared.modifiers.with(Modifiers::ROW_MAJOR), ..declared };
        }
        declared
    }

    /// The type that a typedef names. `#pragma pack_matrix` acts on it, unless it depends on a template's parameter.
    pub fn packed_type(&mut self, written: &ast::Type<'a>) -> Declared {
        let declared = self.aliased_type(written);
        if written.packing == Modifiers::NONE || !self.lacks_packing(declared) {
            return declared;
        }
        let is_parameter =
            |name| [Kind::Type, Kind::Value].into_iter().any(|kind| self.is_template_parameter(name, kind));
        let packing = match mentions(TemplateArgument::Type(written), &is_parameter) {
            false => written.packing,
            true if written.defaults_to_row_major => Modifiers::ROW_MAJOR,
            true => Modifiers::COLUMN_MAJOR,
        };
        Declared { modifiers: declared.modifiers.with(packing), ..declared }
    }

    fn lacks_packing(&self, declared: Declared) -> bool {
        !declared.modifiers.has(MAJORNESS) && self.is_matrix(declared.ty)
    }

    pub fn plain_type(&mut self, written: &ast::Type<'a>) -> TypeId {
        self.aliased_type(written).ty
    }

    fn is_matrix(&self, ty: TypeId) -> bool {
        matches!(self.types.innermost(ty).as_numeric(), Some((_, Shape::Matrix(..))))
    }

    pub fn aliased_type(&mut self, written: &ast::Type<'a>) -> Declared {
        let inner = match written.kind {
            TypeKind::Numeric(name, shape) => TypeId::numeric(self.scalar(name), shape).into(),
            _ => self.nested(written.location, |this| this.compound_type(written)).unwrap_or(TypeId::ERROR.into()),
        };
        if written.modifiers == Modifiers::NONE { inner } else { self.apply_modifiers(inner, written) }
    }

    fn compound_type(&mut self, written: &ast::Type<'a>) -> Declared {
        let location = written.location;
        match written.kind {
            TypeKind::Void => TypeId::VOID.into(),
            TypeKind::String => TypeId::STRING.into(),
            TypeKind::Numeric(name, shape) => TypeId::numeric(self.scalar(name), shape).into(),
            TypeKind::Vector(arguments) => self.generic_numeric(arguments, 1, location).into(),
            TypeKind::Matrix(arguments) => self.generic_numeric(arguments, 2, location).into(),
            TypeKind::Object(kind, access, arguments) => self.object_type(kind, access, arguments, location),
            TypeKind::Patch(which, array) => self.patch_type(which, array),
            TypeKind::Predefined(name, fields) => self.predefined_struct(name, fields, location).into(),
            TypeKind::Unsupported(name) => self.types.intern(Type::Unsupported(name)).into(),
            TypeKind::Named(path) => {
                let qualifier = self.path_qualifier(path);
                self.named_type(qualifier, &path.last)
            }
            TypeKind::Struct(definition) => self.struct_type(definition, location).into(),
            TypeKind::Enum(definition) => self.enum_type(definition, location).into(),
            TypeKind::Array(element, dimensions) => {
                let element = self.aliased_type(element);
                Declared { ty: self.array_type(element.ty, dimensions, location), ..element }
            }
        }
    }

    fn apply_modifiers(&mut self, inner: Declared, written: &ast::Type<'a>) -> Declared {
        let (Declared { mut ty, modifiers: inherited }, own) = (inner, written.modifiers);
        let numeric = self.types.innermost(ty).as_numeric();
        let fault = if ty == TypeId::ERROR {
            None
        } else if own.has(Modifiers::ROW_MAJOR) && own.has(Modifiers::COLUMN_MAJOR) {
            Some("a matrix cannot be both 'row_major' and 'column_major'")
        } else if own.has(MAJORNESS) && !self.is_matrix(ty) {
            Some("'row_major' and 'column_major' apply only to matrices")
        } else if own.has(Modifiers::SNORM) && own.has(Modifiers::UNORM) {
            Some("a type cannot be both 'snorm' and 'unorm'")
        } else if own.has(NORMALIZED) && !numeric.is_some_and(|(scalar, _)| scalar.is_float()) {
            Some("'snorm' and 'unorm' apply only to floating-point types")
        } else if own.has(Modifiers::UNSIGNED) && !ty.as_numeric().is_some_and(|(scalar, _)| scalar.is_integer()) {
            Some("'unsigned' applies only to integer types")
        } else if own.has(Modifiers::GLOBALLY_COHERENT)
            && self.types.object(self.types.innermost(ty)).is_none_or(|object| object.access == Access::Read)
        {
            Some("'globallycoherent' applies only to writable resources")
        } else {
            None
        };
        if let Some(fault) = fault {
            self.error(Problem::InvalidModifier, written.location, fault);
        }
        if let (true, Some((scalar, shape))) = (own.has(Modifiers::UNSIGNED), ty.as_numeric()) {
            ty = TypeId::numeric(scalar.unsigned(), shape);
        }
        let inherited = if own.has(MAJORNESS) { Modifiers(inherited.0 & !MAJORNESS.0) } else { inherited };
        Declared { ty, modifiers: inherited.with(own) }
    }

    pub fn scalar(&self, name: ScalarName) -> Scalar {
        match (name, self.language.enable_16bit_types) {
            (ScalarName::Bool, _) => Scalar::Bool,
            (ScalarName::Int, _) => Scalar::Int,
            (ScalarName::Uint, _) => Scalar::Uint,
            (ScalarName::Float, _) => Scalar::Float,
            (ScalarName::Double, _) => Scalar::Double,
            (ScalarName::Int64, _) => Scalar::Int64,
            (ScalarName::Uint64, _) => Scalar::Uint64,
            (ScalarName::PackedInt8, _) => Scalar::PackedInt8,
            (ScalarName::PackedUint8, _) => Scalar::PackedUint8,
            (ScalarName::Half, false) => Scalar::Half,
            (ScalarName::Min10Float, false) => Scalar::Min10Float,
            (ScalarName::Min16Float, false) => Scalar::Min16Float,
            (ScalarName::Min12Int, false) => Scalar::Min12Int,
            (ScalarName::Min16Int, false) => Scalar::Min16Int,
            (ScalarName::Min16Uint, false) => Scalar::Min16Uint,
            (ScalarName::Half | ScalarName::Float16 | ScalarName::Min10Float | ScalarName::Min16Float, _) => {
                Scalar::Float16
            }
            (ScalarName::Int16 | ScalarName::Min12Int | ScalarName::Min16Int, _) => Scalar::Int16,
            (ScalarName::Uint16 | ScalarName::Min16Uint, _) => Scalar::Uint16,
        }
    }

    pub fn named_type(&mut self, qualifier: Qualifier, segment: &ast::Segment<'a>) -> Declared {
        let ast::Name { symbol, location } = segment.name;
        match (self.find_in(qualifier, symbol, Kind::Type), segment.arguments) {
            (Some(Entity::Type(declared)), None) => return declared,
            (Some(Entity::Template(id)), arguments) => return self.instantiate_type(id, arguments, location),
            // Inside a template, its name is also that of the instance.
            (Some(Entity::Type(declared)), arguments) => match self.template_of(declared.ty) {
                Some((id, _)) => return self.instantiate_type(id, arguments, location),
                None => {
                    self.error(Problem::InvalidTemplate, location, format!("'{}' is not a template", self.name(symbol)))
                }
            },
            (None, _) if qualifier == Qualifier::Vulkan => return self.types.intern(Type::Unsupported(symbol)).into(),
            _ => self.undeclared(qualifier, symbol, Kind::Type, location),
        }
        TypeId::ERROR.into()
    }

    pub fn type_argument(&mut self, argument: TemplateArgument<'a>) -> Declared {
        match argument {
            TemplateArgument::Type(written) => self.declared_type(written),
            TemplateArgument::Value(value) => {
                match value.kind {
                    ast::ExprKind::Name(name) if self.find_in(Qualifier::None, name, Kind::Value).is_none() => {
                        let name = ast::Name { symbol: name, location: value.location };
                        return self.named_type(Qualifier::None, &ast::Segment { name, arguments: None });
                    }
                    _ => self.error(Problem::InvalidTemplate, value.location, "this template argument must be a type"),
                }
                TypeId::ERROR.into()
            }
        }
    }

    pub fn value_argument(&mut self, argument: TemplateArgument<'a>) -> Option<i64> {
        match argument {
            TemplateArgument::Value(value) => self.constant_integer(value, "a template argument"),
            TemplateArgument::Type(written) => {
                self.error(Problem::InvalidTemplate, written.location, "this template argument must be a value");
                None
            }
        }
    }

    /// `vector<T, N>` or `matrix<T, R, C>`
    fn generic_numeric(&mut self, arguments: &[TemplateArgument<'a>], axes: usize, location: Location) -> TypeId {
        if arguments.len() > axes + 1 {
            return self.fail(Problem::InvalidTemplate, location, "too many template arguments").ty;
        }
        let element = arguments.first().map_or(TypeId::FLOAT, |&argument| self.type_argument(argument).ty);
        let mut sizes = [4; 2];
        for (size, &argument) in sizes.iter_mut().zip(arguments.iter().skip(1)) {
            match self.value_argument(argument) {
                Some(value @ 1..=4) => *size = value as u8,
                Some(value) => {
                    let message = format!("a vector or matrix has 1 to 4 components each way, not {value}");
                    return self.fail(Problem::InvalidType, location, message).ty;
                }
                None => return TypeId::ERROR,
            }
        }
        match element.as_numeric() {
            Some((scalar, Shape::Scalar)) if axes == 1 => TypeId::numeric(scalar, Shape::Vector(sizes[0])),
            Some((scalar, Shape::Scalar)) => TypeId::numeric(scalar, Shape::Matrix(sizes[0], sizes[1])),
            _ if element == TypeId::ERROR => element,
            _ => self.fail(Problem::InvalidType, location, format!("'{}' is not a scalar type", self.show(element))).ty,
        }
    }

    fn object_type(
        &mut self,
        kind: ObjectKind,
        access: Access,
        arguments: &[TemplateArgument<'a>],
        location: Location,
    ) -> Declared {
        use ObjectKind::*;
        let most = match kind {
            RayQuery => return self.ray_query_type(arguments, location).into(),
            SamplerState | SamplerComparisonState | ByteAddressBuffer | RaytracingAccelerationStructure => 0,
            Texture2DMS | Texture2DMSArray => 2,
            _ => 1,
        };
        let element = match arguments {
            _ if arguments.len() > most => {
                return self
                    .fail(Problem::InvalidTemplate, location, format!("too many template arguments for {kind:?}"))
                    .ty
                    .into();
            }
            [] if most == 0 => TypeId::VOID.into(),
            [] if kind.is_image() && access == Access::Read && most == 1 => TypeId::vector(Scalar::Float, 4).into(),
            [] => {
                return self
                    .fail(Problem::InvalidTemplate, location, format!("{kind:?} needs an element type"))
                    .ty
                    .into();
            }
            [element, rest @ ..] => {
                rest.iter().for_each(|&samples| _ = self.value_argument(samples));
                self.type_argument(*element)
            }
        };
        if element.ty == TypeId::ERROR {
            return TypeId::ERROR.into();
        }
        if let Some(fault) = self.element_fault(kind, element.ty).filter(|_| most > 0) {
            let message = format!("'{}' cannot be the element of a {kind:?}: {fault}", self.show(element.ty));
            return self.fail(Problem::InvalidType, location, message).ty.into();
        }
        let is_counted = matches!(kind, AppendStructuredBuffer | ConsumeStructuredBuffer);
        let access = if is_counted { Access::ReadWrite } else { access };
        let row_major = element.modifiers.has(Modifiers::ROW_MAJOR);
        let ty = self.types.intern(Type::Object(Object { kind, access, element: element.ty, row_major, ray_flags: 0 }));
        Declared { ty, modifiers: Modifiers(element.modifiers.0 & NORMALIZED.0) }
    }

    fn element_fault(&self, kind: ObjectKind, element: TypeId) -> Option<&'static str> {
        let makeup = self.makeup(element);
        match self.types.get(element) {
            _ if !self.is_complete(element) || element == TypeId::STRING => Some("it is incomplete"),
            _ if makeup.has_objects => Some("it holds a resource"),
            Type::Numeric(scalar, shape) if kind.is_image() => (shape.count() > 4
                || scalar.machine().bytes() * u32::from(shape.count()) > 16)
                .then_some("it does not fit in four 32-bit components"),
            Type::Struct(_) if kind.is_image() && makeup.leaves <= 4 => None,
            _ if kind.is_image() => Some("it is not a scalar or a vector"),
            Type::Struct(_) => None,
            _ => matches!(kind, ObjectKind::ConstantBuffer | ObjectKind::TextureBuffer).then_some("it is not a struct"),
        }
    }

    /// An outermost `[]` gives a length of 0.
    pub fn array_type(&mut self, element: TypeId, dimensions: ast::Dimensions<'a>, location: Location) -> TypeId {
        dimensions.iter().rev().fold(element, |element, length| {
            let length = match length.map(|length| (self.constant_integer(length, "an array's size"), length.location))
            {
                None => 0,
                Some((None, _)) => return TypeId::ERROR,
                Some((Some(length @ 1..), _)) => length as u64,
                Some((_, at)) => return self.fail(Problem::InvalidArray, at, "an array's size must be at least 1").ty,
            };
            self.array_of(element, length, location)
        })
    }

    pub fn array_of(&mut self, element: TypeId, length: u64, location: Location) -> TypeId {
        let inner = |&ty: &TypeId| if let Type::Array(element, _) = self.types.get(ty) { Some(element) } else { None };
        if element == TypeId::ERROR {
            element
        } else if !self.is_complete(element) || element == TypeId::STRING {
            self.fail(Problem::InvalidArray, location, format!("an array cannot hold '{}'", self.show(element))).ty
        } else if std::iter::successors(Some(element), inner).count() > MAX_ARRAY_DIMENSIONS {
            self.fail(Problem::LimitExceeded, location, format!("an array has over {MAX_ARRAY_DIMENSIONS} dimensions"))
                .ty
        } else if !self.check_size(self.makeup(element).leaves.max(1).saturating_mul(length), location) {
            TypeId::ERROR
        } else {
            self.types.intern(Type::Array(element, length as u32))
        }
    }

    pub fn check_size(&mut self, leaves: u64, location: Location) -> bool {
        if leaves > MAX_SCALARS {
            self.error(Problem::LimitExceeded, location, format!("a type holds more than {MAX_SCALARS} scalars"));
        }
        leaves <= MAX_SCALARS
    }

    pub fn is_complete(&self, ty: TypeId) -> bool {
        match self.types.get(ty) {
            Type::Void | Type::Array(_, 0) => false,
            Type::Struct(id) => self.struct_info[id].is_complete,
            _ => true,
        }
    }

    /// Reports a type that no variable, field or parameter can have.
    pub fn require_complete(&mut self, ty: TypeId, location: Location) -> TypeId {
        if self.is_complete(ty) {
            return ty;
        }
        self.fail(Problem::IncompleteType, location, format!("the type '{}' is incomplete here", self.show(ty))).ty
    }

    pub fn makeup(&self, ty: TypeId) -> Makeup {
        let one = Makeup { leaves: 1, ..Makeup::default() };
        match self.types.get(ty) {
            Type::Numeric(_, shape) => Makeup { leaves: shape.count().into(), has_numbers: true, ..one },
            Type::Enum(..) => Makeup { has_numbers: true, ..one },
            Type::Array(element, length) => {
                let element = self.makeup(element);
                Makeup { leaves: element.leaves * u64::from(length), ..element }
            }
            Type::Struct(id) => self.struct_info[id].makeup,
            Type::Object(object) => {
                Makeup { has_objects: true, has_unsupported: self.makeup(object.element).has_unsupported, ..one }
            }
            Type::HeapSlot { .. } => Makeup { has_objects: true, ..one },
            Type::Unsupported(_) => Makeup { has_unsupported: true, ..one },
            Type::Error | Type::Void | Type::String => Makeup::default(),
        }
    }

    /// Notes the use of a type that is out of scope, and tells whether it was one.
    pub fn uses_unsupported(&mut self, ty: TypeId, location: Location) -> bool {
        let found = ty.as_numeric().is_none() && self.makeup(ty).has_unsupported;
        if found {
            self.unsupported(location, &format!("the type '{}'", self.show(ty)));
        }
        found
    }

    /// `sizeof` and the alignment that goes with it: C's layout, with vectors aligned as their scalars.
    pub fn natural_layout(&self, ty: TypeId) -> (u64, u64) {
        if let Some((scalar, shape)) = self.types.numeric(ty) {
            let bytes = u64::from(scalar.machine().bytes());
            return (bytes * u64::from(shape.count()), bytes);
        }
        if let Type::Array(element, length) = self.types.get(ty) {
            let (size, alignment) = self.natural_layout(element);
            return (size * u64::from(length), alignment);
        }
        let (mut end, mut widest, mut free_bits, mut unit) = (0u64, 1, 0, 0);
        for field in self.types.fields(ty) {
            let (size, alignment) = self.natural_layout(field.ty);
            match field.bit_width.map(u64::from) {
                Some(width) if width <= free_bits && unit == size => free_bits -= width,
                width => {
                    end = end.next_multiple_of(alignment) + size;
                    (free_bits, unit) = (width.map_or(0, |width| size * 8 - width), size);
                }
            }
            widest = widest.max(alignment);
        }
        (end.next_multiple_of(widest), widest)
    }
}
