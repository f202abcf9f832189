//! The RDEF part: the names of resources, and the types of buffers.

use d3d::Class;
use metadata::{Member, Scalar};
use rustc_hash::FxHashMap;

use crate::container::Part;
use crate::layouts::{Packing, TypeId, Types};
use crate::shader::{Binding, shape};
use crate::{MAX_TYPE_DEPTH, Result, check_listed, too_large};

/// DXIL's shape, by `D3D_SRV_DIMENSION`.
const SHAPES: [u32; 11] = [shape::TYPED_BUFFER, shape::TYPED_BUFFER, 1, 6, 2, 7, 3, 8, 4, 5, 9];

pub fn read<'a>(part: Part<'a>, types: &mut Types<'a>) -> Result<Vec<Binding<'a>>> {
    const COMPARES: u32 = 2;
    let [buffer_count, buffers, count, offset, version] = part.words()?;
    check_listed(count.max(buffer_count) as usize, "resources")?;
    let (is_model_5, has_spaces) = (version & 0xffff >= 0x500, version & 0xffff >= 0x501);
    let mut reader = TypeReader { part, types, is_model_5, known: FxHashMap::default() };
    let named = |row: Part<'a>| Ok((part.text(row.word(0)?)?, row));
    let mut buffers = part.table(buffers, buffer_count, 24)?.into_iter().map(named).collect::<Result<Vec<_>>>()?;
    let mut bindings = Vec::new();
    for row in part.table(offset, count, if has_spaces { 40 } else { 32 })? {
        let [name, kind, texel, dimension, stride, register, count, flags] = row.words()?;
        let typed = SHAPES.get(dimension as usize).copied();
        // By its `D3D_SHADER_INPUT_TYPE`.
        let (class, shape) = match (kind, typed) {
            (0, _) => (Class::Constants, shape::CONSTANTS),
            (1, _) => (Class::ReadOnly, shape::TEXTURE_BUFFER),
            (2, Some(typed)) => (Class::ReadOnly, typed),
            (3, _) => (Class::Sampler, shape::SAMPLER),
            (4, Some(typed)) => (Class::ReadWrite, typed),
            (5, _) => (Class::ReadOnly, shape::STRUCTURED_BUFFER),
            (6 | 9..=11, _) => (Class::ReadWrite, shape::STRUCTURED_BUFFER),
            (7, _) => (Class::ReadOnly, shape::RAW_BUFFER),
            (8, _) => (Class::ReadWrite, shape::RAW_BUFFER),
            _ => return Err(row.invalid(4, "a resource has an unknown shape")),
        };
        let mut it = Binding {
            name: part.text(name)?,
            space: if has_spaces { row.word(32)? } else { 0 },
            register,
            count: if count == u32::MAX { 0 } else { count },
            texel: super::texel(texel),
            compares: class == Class::Sampler && flags & COMPARES != 0,
            has_counter: kind >= 9,
            bytes: stride,
            ..Binding::new(class, shape)
        };
        // Buffers may share a name, and are then in the order of their bindings. An array's may be named as an element.
        let is_own = |(name, _): &(&str, Part)| {
            name.strip_prefix(it.name).is_some_and(|rest| rest.is_empty() || rest.starts_with("[0]"))
        };
        let has_buffer = matches!(shape, shape::CONSTANTS | shape::TEXTURE_BUFFER | shape::STRUCTURED_BUFFER);
        let ty = match buffers.iter().position(is_own).filter(|_| has_buffer) {
            Some(at) => reader.buffer(&it, buffers.remove(at).1)?,
            None => None,
        };
        it.set_type(ty, reader.types)?;
        bindings.push(it);
    }
    Ok(bindings)
}

struct TypeReader<'a, 't> {
    part: Part<'a>,
    types: &'t mut Types<'a>,
    is_model_5: bool,
    known: FxHashMap<(usize, Packing), TypeId>,
}

impl<'a> TypeReader<'a, '_> {
    fn buffer(&mut self, binding: &Binding<'a>, row: Part) -> Result<Option<TypeId>> {
        let [_, count, offset] = row.words()?;
        let packing = if binding.shape == shape::STRUCTURED_BUFFER { Packing::Tight } else { Packing::Rows };
        let mut members = Vec::new();
        for variable in self.part.table(offset, count, if self.is_model_5 { 40 } else { 24 })? {
            let [name, offset, _, _, ty] = variable.words()?;
            members.push(Member { name: self.part.text(name)?, offset, ty: self.ty(ty as usize, packing, 0)? });
        }
        match packing {
            Packing::Tight if members.len() > 1 => Err(row.invalid(4, "a structured buffer has several elements")),
            Packing::Tight => Ok(members.first().map(|element| element.ty)),
            Packing::Rows => self.types.block(binding, &members).map(Some),
        }
    }

    fn ty(&mut self, offset: usize, packing: Packing, depth: u32) -> Result<TypeId> {
        if let Some(&known) = self.known.get(&(offset, packing)) {
            return Ok(known);
        } else if depth > MAX_TYPE_DEPTH {
            return Err(too_large("types are more than 255 deep"));
        }
        let row = self.part.rest(offset)?;
        let words @ [.., first_member] = row.words::<4>()?;
        let [[class, kind], size, [length, member_count], _] = words.map(|word| [word & 0xffff, word >> 16]);
        // By its `D3D_SHADER_VARIABLE_TYPE`. Minimum precision is stored in 32 bits.
        let scalar = match kind {
            2 | 55 | 56 => Scalar::Int(32),
            3 | 52..=54 => Scalar::Float(32),
            39 => Scalar::Float(64),
            _ => Scalar::Uint(32),
        };
        // By its `D3D_SHADER_VARIABLE_CLASS`. An object is a struct without members.
        let mut ty = match class {
            0 | 1 => self.types.vector(scalar, size[1]),
            2 | 3 => self.types.matrix(scalar, size, class == 2, packing),
            _ => {
                let mut members = Vec::new();
                for member in self.part.table(first_member, member_count, 12)? {
                    let [name, ty, offset] = member.words()?;
                    members.push(Member {
                        name: self.part.text(name)?,
                        offset,
                        ty: self.ty(ty as usize, packing, depth + 1)?,
                    });
                }
                let name = if self.is_model_5 { row.word(32)? } else { 0 };
                self.types.structure(if name == 0 { "" } else { self.part.text(name)? }, &members)?
            }
        };
        if length > 0 {
            ty = self.types.array(ty, length, packing);
        }
        self.known.insert((offset, packing), ty);
        Ok(ty)
    }
}
