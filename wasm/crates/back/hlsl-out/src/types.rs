//! Type names, and the declarations of structs and of the module's variables.

use clike::{Expressions, Identifier, Name, Names, Text};
use ir::{Op, Scalar, Space, Type, TypeId, Types};

use crate::reserved::is_reserved;
use crate::uniforms;
use crate::writer::Writer;

const MAX_SHARED_BYTES: u32 = 32768;

pub(crate) struct StructNames<'a> {
    pub name: Name<'a>,
    pub members: Vec<Name<'a>>,
}

pub(crate) fn scalar_name(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Bool => "bool",
        Scalar::I16 => "int16_t",
        Scalar::U16 => "uint16_t",
        Scalar::I32 => "int",
        Scalar::U32 => "uint",
        Scalar::I64 => "int64_t",
        Scalar::U64 => "uint64_t",
        Scalar::F16 => "float16_t",
        Scalar::F32 => "float",
        Scalar::F64 => "double",
    }
}

pub(crate) fn put_type(text: &mut Text, types: &Types, ty: TypeId) {
    match types[ty] {
        Type::Scalar(scalar) => text.put(scalar_name(scalar)),
        Type::Vector(scalar, size) => text.put(scalar_name(scalar)).unsigned(size),
        Type::Matrix { scalar, columns, rows, .. } => {
            text.put(scalar_name(scalar)).unsigned(columns).char('x').unsigned(rows)
        }
        _ => text.put("void"),
    };
}

fn innermost(types: &Types, mut ty: TypeId) -> TypeId {
    while let Type::Array { element, .. } = types[ty] {
        ty = element;
    }
    ty
}

/// The bytes of a type without a layout, packed tightly.
fn packed_size(types: &Types, ty: TypeId) -> u32 {
    match types[ty] {
        Type::Scalar(scalar) => scalar.bytes(),
        Type::Struct(_) => types.members(ty).iter().fold(0, |sum, it| sum.saturating_add(packed_size(types, it.ty))),
        _ => packed_size(types, types.child(ty, 0)).saturating_mul(types.child_count(ty)),
    }
}

impl<'a> Writer<'a> {
    /// Declares the structs that a type needs. A laid-out one gets the padding that gives it its offsets.
    pub fn declare_type(&mut self, ty: TypeId) {
        let types = &self.module.types;
        let ty = innermost(types, ty);
        let Type::Struct(id) = types[ty] else { return };
        if self.structs.contains_key(&ty) {
            return;
        }
        let definition = &types[id];
        let mut names = Names::new(is_reserved);
        for member in &definition.members {
            self.declare_type(member.ty);
            // A member must not hide the type of a later one.
            if let Some(inner) = self.structs.get(&innermost(types, member.ty)).filter(|it| !names.contains(&it.name)) {
                names.claim(inner.name.clone());
            }
        }
        let members: Vec<_> = definition.members.iter().map(|member| names.claim(member.name.as_str())).collect();
        let name = self.names.claim(definition.name.as_str());
        self.paragraph();
        self.in_head(|this| {
            this.put("struct ").put(&name).text().open();
            let mut end = 0;
            for (member, name) in definition.members.iter().zip(&members) {
                if let Some(offset) = member.offset {
                    uniforms::pad(this.text(), &mut names, end, offset);
                    end = offset + uniforms::native_size(types, member.ty).unwrap_or(0);
                }
                this.text().line();
                this.declarator(member.ty, name).text().end();
            }
            uniforms::pad(this.text(), &mut names, end, end.next_multiple_of(uniforms::REGISTER));
            this.text().close().put(";\n\n");
        });
        self.structs.insert(ty, StructNames { name, members });
    }

    /// A type, with a name between its elements' type and its lengths. Without a name it suits a cast.
    pub fn declarator(&mut self, ty: TypeId, name: &str) -> &mut Self {
        self.element_type(ty).put(if name.is_empty() { "" } else { " " }).put(name).extents(ty)
    }

    fn element_type(&mut self, ty: TypeId) -> &mut Self {
        let (types, text) = (&self.module.types, &mut self.printer.text);
        let element = innermost(types, ty);
        if let Type::Matrix { layout: Some(layout), .. } = types[element] {
            text.put(if layout.row_major { "column_major " } else { "row_major " });
        }
        match self.structs.get(&element) {
            Some(names) => _ = text.put(&names.name),
            None => put_type(text, types, element),
        }
        self
    }

    fn extents(&mut self, mut ty: TypeId) -> &mut Self {
        while let Type::Array { element, length, .. } = self.module.types[ty] {
            self.text().char('[').unsigned(length).char(']');
            ty = element;
        }
        self
    }

    pub fn declare_variables(&mut self) {
        let (module, code) = (self.module, self.code);
        for constant in module.spec_constants.items() {
            let name = self.names.claim(constant.name.as_str());
            self.in_head(|this| {
                this.put("static const ").declarator(TypeId::scalar(constant.scalar), &name).put(" = ");
                this.literal(constant.scalar, constant.default_bits, clike::Precedence::Any);
                this.text().end();
            });
            self.spec_constants.push(name);
        }

        let mut used = vec![false; module.variables.len()];
        for (value, inst) in code.insts.iter() {
            if let Op::Variable(id) = inst.op
                && self.printer.is_used(value)
            {
                used[id.0 as usize] = true;
            }
        }
        let mut shared_bytes = 0u32;
        for (variable, used) in module.variables.items().iter().zip(used) {
            if !used {
                self.variables.push(Identifier::Claimed(Name::default()));
                continue;
            }
            self.declare_type(variable.ty);
            let name = match variable.name.as_str() {
                "" if variable.source_name.is_some() => {
                    // Each release of DXC declares more types and functions, which start with a capital.
                    let could_clash = module.names.text(variable.source_name).as_bytes()[0].is_ascii_uppercase();
                    Identifier::Local(self.printer.local(variable.source_name, could_clash))
                }
                name => Identifier::Claimed(self.names.claim(if name.is_empty() { "local" } else { name })),
            };
            if variable.space == Space::Workgroup {
                shared_bytes = shared_bytes.saturating_add(packed_size(&module.types, variable.ty));
                if shared_bytes > MAX_SHARED_BYTES {
                    self.location = variable.location;
                    self.refuse("more than 32 KiB of groupshared memory");
                }
            }
            self.in_head(|this| {
                this.put(match variable.space {
                    Space::Workgroup => "groupshared ",
                    Space::Constant => "static const ",
                    _ => "static ",
                });
                this.element_type(variable.ty).put(" ").text().identifier(&name);
                this.extents(variable.ty);
                if let Some(initializer) = variable.initializer {
                    this.put(" = ").argument(initializer);
                }
                this.text().end();
            });
            self.variables.push(name);
        }
        self.paragraph();
    }
}
