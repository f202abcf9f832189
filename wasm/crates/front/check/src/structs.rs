//! Struct and enum definitions.

use ast::Declaration;
use hir::{Constant, Field, FunctionId, Modifiers, Scalar, Shape, Struct, StructId, Type, TypeId};
use source::{Diagnostic, Location, Problem, Symbol};

use crate::attributes::Site;
use crate::authored::literal;
use crate::checker::Checker;
use crate::constant::wrap;
use crate::scope::{Entity, Kind, ScopeId};
use crate::templates::{Argument, TemplateId};
use crate::types::Makeup;

const MAX_STRUCT_DEPTH: u32 = 64;
/// Counted through nested structs, so that walking a type is never exponential.
const MAX_FIELDS: u32 = 1 << 18;

#[derive(Clone, Debug)]
pub struct StructInfo<'a> {
    pub scope: ScopeId,
    pub is_complete: bool,
    pub is_interface: bool,
    pub makeup: Makeup,
    pub instance_of: Option<(TemplateId, &'a [Argument])>,
    depth: u32,
    nested_fields: u32,
}

impl<'a> Checker<'a> {
    pub fn new_struct(&mut self, name: Option<Symbol>, location: Location) -> (StructId, TypeId) {
        let qualifiers = self.keep_all(&self.scopes.qualifiers(self.scope));
        let id = self.types.structs.push(Struct { name, qualifiers, fields: Vec::new(), location });
        let scope = self.scopes.add_struct(self.scope, name);
        self.struct_info.push(StructInfo {
            scope,
            is_complete: false,
            is_interface: false,
            makeup: Makeup::default(),
            instance_of: None,
            depth: 0,
            nested_fields: 0,
        });
        (id, self.types.intern(Type::Struct(id)))
    }

    pub fn struct_type(&mut self, definition: &'a ast::Struct<'a>, location: Location) -> TypeId {
        let name = definition.name.map(|segment| segment.name);
        let earlier = name.and_then(|name| match self.scopes.own(self.scope, name.symbol, Kind::Type)? {
            Entity::Type(declared) => match self.types.get(declared.ty) {
                Type::Struct(id) if definition.members.is_none() || !self.struct_info[id].is_complete => {
                    Some((id, declared.ty))
                }
                _ => None,
            },
            _ => None,
        });
        let (id, ty) = earlier.unwrap_or_else(|| {
            let (id, ty) = self.new_struct(name.map(|name| name.symbol), location);
            if let Some(name) = name {
                self.declare(name.symbol, Entity::Type(ty.into()), name.location);
            }
            (id, ty)
        });
        for method in self.define_struct(id, ty, definition) {
            self.check_body(method);
        }
        ty
    }

    pub fn predefined_struct(&mut self, name: Symbol, fields: &[(Symbol, Shape)], location: Location) -> TypeId {
        if let Some(&known) = self.predefined.get(&name) {
            return known;
        }
        let (id, owner) = self.in_scope(ScopeId::GLOBAL, |this| this.new_struct(Some(name), location));
        self.in_scope(self.struct_info[id].scope, |this| {
            for (index, &(name, shape)) in (0..).zip(fields) {
                let (ty, decorations) = (TypeId::numeric(Scalar::Float, shape), this.no_decorations);
                this.declare(name, Entity::Field(owner, index), location);
                this.add_field(
                    id,
                    Field { name: Some(name), ty, is_base: false, bit_width: None, decorations, location },
                );
            }
        });
        self.struct_info[id].is_complete = true;
        self.predefined.insert(name, owner);
        owner
    }

    /// Gives the methods, whose bodies are not yet checked.
    pub fn define_struct(&mut self, id: StructId, ty: TypeId, definition: &'a ast::Struct<'a>) -> Vec<FunctionId> {
        let mut methods = Vec::new();
        let Some(members) = definition.members else { return methods };
        self.struct_info[id].is_interface = definition.is_interface;
        self.types.structs[id].fields.reserve(members.len());
        for base in definition.bases {
            self.add_base(id, base);
        }
        let outer_block = self.block.take();
        self.in_scope(self.struct_info[id].scope, |this| {
            for member in members {
                match member {
                    Declaration::Variables(variables) if !variables.ty.modifiers.has(Modifiers::STATIC) => {
                        this.fields(id, ty, variables);
                    }
                    Declaration::Variables(variables) => this.global_variables(variables),
                    Declaration::Function(function) => methods.extend(this.declare_function(function, Some(ty))),
                    Declaration::Template(template) => this.declare_template(template, Some(ty)),
                    _ => this.declaration(member),
                }
            }
        });
        self.block = outer_block;
        self.struct_info[id].is_complete = true;
        methods
    }

    fn add_base(&mut self, id: StructId, written: &ast::Type<'a>) {
        let (ty, location) = (self.plain_type(written), written.location);
        match self.types.get(ty) {
            Type::Struct(base) if self.struct_info[base].is_interface => {}
            Type::Struct(base) if self.struct_info[base].is_complete => {
                if !self.types[id].fields.is_empty() {
                    return self.error(
                        Problem::InvalidBase,
                        location,
                        "a struct can have only one base that is no interface",
                    );
                }
                self.scopes.import(self.struct_info[id].scope, self.struct_info[base].scope);
                let decorations = self.no_decorations;
                self.add_field(id, Field { name: None, ty, is_base: true, bit_width: None, decorations, location });
            }
            Type::Error => {}
            _ => self.error(Problem::InvalidBase, location, format!("'{}' is not a complete struct", self.show(ty))),
        }
    }

    fn fields(&mut self, id: StructId, owner: TypeId, variables: &'a ast::Variables<'a>) {
        let declared = self.declared_type(&variables.ty);
        for declarator in variables.declarators {
            let location = declarator.location;
            let ty = self.array_type(declared.ty, declarator.dimensions, location);
            let ty = if self.is_unbounded_resources(ty) { ty } else { self.require_complete(ty, location) };
            if declarator.initializer.is_some() {
                self.error(Problem::InvalidInitializer, location, "a field cannot have an initialiser");
            } else if ty == TypeId::STRING || self.struct_info[id].is_interface {
                self.error(Problem::InvalidType, location, "a field cannot be a string, nor part of an interface");
            }
            // `uint low : N` reads as a semantic.
            let mut annotations = declarator.annotations;
            let named_width = annotations.semantic.take_if(|name| self.is_template_parameter(name.symbol, Kind::Value));
            let named_width =
                named_width.map(|it| ast::Expr { kind: ast::ExprKind::Name(it.symbol), location: it.location });
            let decorations =
                self.decorations(Site::Field, variables.attributes, declared.modifiers, &annotations, location);
            self.note_declaration(&variables.ty, declarator);
            let width = declarator.bit_width.or(named_width.as_ref());
            let bit_width = width.and_then(|width| self.bit_width(ty, width, declarator.name.is_some()));
            if let Some(name) = declarator.name {
                self.declare(name, Entity::Field(owner, self.types[id].fields.len() as u32), location);
            }
            self.add_field(id, Field { name: declarator.name, ty, is_base: false, bit_width, decorations, location });
        }
    }

    fn bit_width(&mut self, ty: TypeId, width: &ast::Expr<'a>, is_named: bool) -> Option<u8> {
        let bits = self.constant_integer(width, "a bit-field's width")?;
        let fault = match self.types.numeric(ty) {
            Some((scalar, Shape::Scalar)) if !scalar.is_float() => {
                if (i64::from(is_named)..=i64::from(scalar.machine().bytes() * 8)).contains(&bits) {
                    return Some(bits as u8);
                }
                "a bit-field is at least 1 bit wide, and no wider than its type"
            }
            _ => "a bit-field must have an integer or enum type",
        };
        self.error(Problem::InvalidBitField, width.location, fault);
        None
    }

    fn add_field(&mut self, id: StructId, mut field: Field<'a>) {
        let (depth, nested_fields) = match self.types.get(self.types.innermost(field.ty)) {
            Type::Struct(inner) => (self.struct_info[inner].depth + 1, self.struct_info[inner].nested_fields + 1),
            _ => (1, 1),
        };
        let (added, info) = (self.makeup(field.ty), &self.struct_info[id]);
        if depth > MAX_STRUCT_DEPTH || info.nested_fields + nested_fields > MAX_FIELDS {
            let message = format!("structs nest over {MAX_STRUCT_DEPTH} deep, or hold over {MAX_FIELDS} fields");
            self.stop(field.location, &message);
            field.ty = TypeId::ERROR;
        } else if self.check_size(info.makeup.leaves + added.leaves, field.location) {
            let info = &mut self.struct_info[id];
            info.depth = info.depth.max(depth);
            info.nested_fields += nested_fields;
            info.makeup.leaves += added.leaves;
            info.makeup.has_numbers |= added.has_numbers;
            info.makeup.has_bit_fields |= added.has_bit_fields || field.bit_width.is_some();
            info.makeup.has_objects |= added.has_objects;
            info.makeup.has_unsupported |= added.has_unsupported;
        }
        self.types.structs[id].fields.push(field);
    }

    pub fn base_of(&self, ty: TypeId) -> Option<TypeId> {
        self.types.fields(ty).first().filter(|field| field.is_base).map(|field| field.ty)
    }

    /// How many steps of inheritance lead from `ty` up to `base`; 0 if they are the same.
    pub fn distance_to_base(&self, ty: TypeId, base: TypeId) -> Option<usize> {
        std::iter::successors(Some(ty), |&ty| self.base_of(ty)).position(|ty| ty == base)
    }

    pub fn is_scoped_enum(&self, ty: TypeId) -> bool {
        matches!(self.types.get(ty), Type::Enum(id, _) if self.enum_info[id].1)
    }

    pub fn enum_type(&mut self, definition: &'a ast::Enum<'a>, location: Location) -> TypeId {
        let scalar = match definition.underlying.map(|written| self.plain_type(written).as_numeric()) {
            None => Scalar::Int,
            Some(Some((scalar, Shape::Scalar))) if !scalar.is_float() => scalar,
            Some(_) => {
                self.error(Problem::InvalidType, location, "an enum's underlying type must be an integer");
                Scalar::Int
            }
        };
        let id = self.types.enums.push(definition.name.map(|name| name.symbol));
        if self.language.reflects_source {
            self.authored.enumerators.push(Vec::new());
        }
        let (ty, scope) = (self.types.intern(Type::Enum(id, scalar)), self.scopes.add(self.scope));
        self.enum_info.push((scope, definition.is_scoped));
        if let Some(name) = definition.name {
            self.declare(name.symbol, Entity::Type(ty.into()), name.location);
        }
        // Until the closing brace the names are plain integers, so that a scoped enum's can be combined.
        let mut values = Vec::with_capacity(definition.enumerators.len());
        self.in_scope(scope, |this| {
            let mut next = 0i64;
            for &(name, written) in definition.enumerators {
                let value = written.and_then(|value| this.constant_integer(value, "an enumerator")).unwrap_or(next);
                if scalar.machine().bits() < 64 && value.unsigned_abs() >> scalar.machine().bits() != 0 {
                    let message = format!("{value} does not fit in '{}'", scalar.name());
                    this.report(Diagnostic::error(Problem::InvalidConstant, name.location, message));
                }
                let constant = Constant::Integer(wrap(value, scalar));
                this.declare(name.symbol, Entity::Constant(TypeId::scalar(scalar), constant), name.location);
                values.push((name, Entity::Constant(ty, constant)));
                if this.language.reflects_source {
                    let number = literal(constant, scalar.max(Scalar::Int16));
                    let name = this.name(name.symbol).into();
                    this.authored.enumerators[id].extend(number.map(|number| (name, number)));
                }
                next = value.wrapping_add(1);
            }
        });
        for (name, entity) in values {
            self.scopes.bind(scope, name.symbol, entity, name.location);
            if !definition.is_scoped {
                self.declare(name.symbol, entity, name.location);
            }
        }
        ty
    }
}
