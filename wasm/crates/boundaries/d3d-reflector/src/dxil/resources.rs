//! The resources in a module's metadata, and the types of its buffers.

use d3d::Class;
use metadata::Member;
use rustc_hash::FxHashMap;

use super::module::{Module, Node, Shape};
use crate::layouts::{Packing, TypeId, Types};
use crate::shader::{Binding, shape};
use crate::{Result, check_listed};

/// By DXIL's `ComponentType`.
pub fn component(code: u32) -> ir::Scalar {
    use ir::Scalar::*;
    match code {
        2 => I16,
        3 => U16,
        4 => I32,
        6 => I64,
        7 => U64,
        8 | 11 | 12 => F16,
        9 | 13 | 14 => F32,
        10 | 15 | 16 => F64,
        _ => U32,
    }
}

/// What a buffer or a texture holds, where minimum precision takes 32 bits.
fn stored(module: &Module, code: Node) -> ir::Scalar {
    use ir::Scalar::*;
    match component(code.number().unwrap_or(0)) {
        scalar if module.has_native_16_bit => scalar,
        F16 => F32,
        I16 => I32,
        U16 => U32,
        scalar => scalar,
    }
}

pub fn read<'a>(module: &'a Module, types: &mut Types<'a>) -> Result<Vec<Binding<'a>>> {
    const TEXEL_TAG: u32 = 0;
    const STRIDE_TAG: u32 = 1;
    let mut reader = TypeReader { module, types, annotations: annotations(module), known: FxHashMap::default() };
    let (lists, mut bindings) = (module.named("dx.resources").at(0), Vec::new());
    for class in [Class::ReadOnly, Class::ReadWrite, Class::Constants, Class::Sampler] {
        for node in lists.at(class as usize).items() {
            let [id, space, register, count, detail] = node.numbers([0, 3, 4, 5, 6])?;
            let (shape, tags) = match class {
                Class::ReadOnly => (detail, node.at(8)),
                Class::ReadWrite => (detail, node.at(10)),
                Class::Constants => (shape::CONSTANTS, node.at(7)),
                Class::Sampler => (shape::SAMPLER, node.at(7)),
            };
            if !(1..=shape::LAST).contains(&shape) {
                return Err(module.invalid("a resource has an unknown shape"));
            }
            let mut it = Binding {
                name: node.at(2).text()?,
                id,
                space,
                register,
                count: if count == u32::MAX { 0 } else { count },
                texel: stored(module, tags.tagged(TEXEL_TAG)),
                compares: class == Class::Sampler && detail == 1,
                has_counter: class == Class::ReadWrite && node.at(8).number().is_some_and(|flag| flag != 0),
                bytes: if class == Class::Constants { detail } else { tags.tagged(STRIDE_TAG).number().unwrap_or(0) },
                ..Binding::new(class, shape)
            };
            let ty = node.at(1).value().map_or(Ok(None), |(symbol, _)| reader.buffer(&it, symbol))?;
            it.set_type(ty, reader.types)?;
            bindings.push(it);
            check_listed(bindings.len(), "resources")?;
        }
    }
    Ok(bindings)
}

/// By the type of each struct: its size, then a node for each field.
fn annotations<'a>(module: &'a Module) -> FxHashMap<usize, Node<'a>> {
    const STRUCTS_TAG: u32 = 0;
    let mut by_type = FxHashMap::default();
    if let Some(list) = module.named("dx.typeAnnotations").items().find(|list| list.at(0).number() == Some(STRUCTS_TAG))
    {
        for at in (1..list.items().len()).step_by(2) {
            by_type.extend(list.at(at).value().map(|(ty, _)| (ty, list.at(at + 1))));
        }
    }
    by_type
}

/// Without what the compiler put before and after the source's name.
fn struct_name(mut name: &str) -> &str {
    for prefix in ["dx.alignment.legacy.", "hostlayout.", "struct.", "class."] {
        name = name.strip_prefix(prefix).unwrap_or(name);
    }
    let numbered = name.rsplit_once('.').filter(|(_, number)| number.bytes().all(|it| it.is_ascii_digit()));
    numbered.map_or(name, |(name, _)| name).trim_start_matches('.')
}

struct TypeReader<'a, 't> {
    module: &'a Module<'a>,
    types: &'t mut Types<'a>,
    annotations: FxHashMap<usize, Node<'a>>,
    known: FxHashMap<(usize, Packing), TypeId>,
}

impl<'a> TypeReader<'a, '_> {
    /// The lengths of the arrays around a type, outermost first, and what they hold.
    fn unwrap(&self, mut ty: usize) -> (Vec<u32>, usize) {
        let mut lengths = Vec::new();
        while let &Shape::Array(element, length) = self.module.shape(ty) {
            lengths.push(length);
            ty = element;
        }
        (lengths, ty)
    }

    fn buffer(&mut self, binding: &Binding<'a>, symbol: usize) -> Result<Option<TypeId>> {
        let ty = self.unwrap(self.module.pointee(symbol)).1;
        match binding.shape {
            _ if !self.annotations.contains_key(&ty) => Ok(None),
            shape::STRUCTURED_BUFFER => Ok(self.members(ty, Packing::Tight)?.first().map(|element| element.ty)),
            shape::CONSTANTS | shape::TEXTURE_BUFFER => {
                let members = self.members(ty, Packing::Rows)?;
                self.types.block(binding, &members).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The offsets in annotations are those in a constant buffer, wherever the struct is.
    fn members(&mut self, ty: usize, packing: Packing) -> Result<Vec<Member<'a, TypeId>>> {
        const OFFSET_TAG: u32 = 3;
        const NAME_TAG: u32 = 6;
        let mut members = Vec::new();
        let (Shape::Struct(_, fields), Some(&annotation)) = (self.module.shape(ty), self.annotations.get(&ty)) else {
            return Ok(members);
        };
        for (&field, tags) in fields.iter().zip(annotation.items().skip(1)) {
            // An empty struct has a byte that is no field, and a template has a node for its arguments.
            let Some(in_rows) = tags.tagged(OFFSET_TAG).number() else { break };
            let ty = self.field(field, tags, packing)?;
            let offset = if packing == Packing::Rows { in_rows } else { self.types.next_offset(&members, ty) };
            members.push(Member { name: tags.tagged(NAME_TAG).text()?, offset, ty });
        }
        Ok(members)
    }

    fn structure(&mut self, ty: usize, name: &'a str, packing: Packing) -> Result<TypeId> {
        if let Some(&known) = self.known.get(&(ty, packing)) {
            return Ok(known);
        }
        let members = self.members(ty, packing)?;
        let read = self.types.structure(struct_name(name), &members)?;
        self.known.insert((ty, packing), read);
        Ok(read)
    }

    fn field(&mut self, ty: usize, tags: Node, packing: Packing) -> Result<TypeId> {
        const MATRIX_TAG: u32 = 2;
        const COMPONENT_TAG: u32 = 7;
        const ROW_MAJOR: u32 = 1;
        let (mut lengths, inner) = self.unwrap(ty);
        let scalar = stored(self.module, tags.tagged(COMPONENT_TAG)).into();
        let matrix = tags.tagged(MATRIX_TAG);
        let mut read = match self.module.shape(inner) {
            held if matrix.items().len() > 0 => {
                let [rows, columns, order] = matrix.numbers([0, 1, 2])?;
                // Unless it is a struct, its vectors are the innermost array, if there are several.
                if !matches!(held, Shape::Struct(..)) && (if order == ROW_MAJOR { rows } else { columns }) > 1 {
                    lengths.pop();
                }
                self.types.matrix(scalar, [rows, columns], order == ROW_MAJOR, packing)
            }
            Shape::Scalar => self.types.vector(scalar, 1),
            &Shape::Vector(size) => self.types.vector(scalar, size),
            Shape::Struct(name, _) => self.structure(inner, name, packing)?,
            _ => return Err(self.module.invalid("a member of a buffer is not data")),
        };
        for &length in lengths.iter().rev() {
            read = self.types.array(read, length, packing);
        }
        self.types.check_size().map(|()| read)
    }
}
