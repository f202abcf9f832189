//! Constant buffers. Their layout is Vulkan's, which `packoffset` and padding can nearly always give; where they
//! cannot, the buffer is an array of `uint4` and each load picks its words.

use clike::{Expressions, Name, Names, Text};
use ir::{Member, Resource, ResourceCount, Type, TypeId, Types};
use smallvec::SmallVec;

use crate::resources::{Contents, Register};
use crate::writer::Writer;

pub(crate) const REGISTER: u32 = 16;
const MAX_BYTES: u32 = 65536;

/// The size of a type in a constant buffer, if HLSL can give it its layout. A struct is padded to whole registers,
/// as the compilers differ in what may follow one.
pub(crate) fn native_size(types: &Types, ty: TypeId) -> Option<u32> {
    match types[ty] {
        Type::Scalar(scalar) | Type::Vector(scalar, _) => (scalar.bits() == 32).then(|| types.size(ty)),
        Type::Matrix { scalar, columns, rows, layout } => {
            let layout = layout.filter(|layout| layout.stride == REGISTER && scalar.bits() == 32)?;
            let (vectors, size) = if layout.row_major { (rows, columns) } else { (columns, rows) };
            Some(u32::from(vectors - 1) * REGISTER + u32::from(size) * 4)
        }
        Type::Array { element, length, stride } => {
            let size = native_size(types, element)?;
            let stride = stride.filter(|&stride| Some(stride) == size.checked_next_multiple_of(REGISTER))?;
            stride.checked_mul(length.checked_sub(1)?)?.checked_add(size)
        }
        Type::Struct(_) => {
            native_end(types, types.members(ty).iter()).filter(|&end| end != 0)?.checked_next_multiple_of(REGISTER)
        }
        _ => None,
    }
}

/// The end of the members, if they come in order and each is where HLSL allows it.
fn native_end<'m>(types: &Types, mut members: impl Iterator<Item = &'m Member>) -> Option<u32> {
    members.try_fold(0, |end, member| {
        let (offset, size) = (member.offset?, native_size(types, member.ty)?);
        let within = offset % REGISTER;
        let is_aligned =
            within == 0 || (member.ty.components().is_some() && within.is_multiple_of(4) && within + size <= REGISTER);
        offset.checked_add(size).filter(|_| is_aligned && offset >= end)
    })
}

/// Whether a buffer's members can be declared with their own types. Only a `cbuffer` has `packoffset`.
fn is_native(types: &Types, resource: &Resource, contents: TypeId) -> bool {
    if resource.count != ResourceCount::One {
        return native_size(types, contents).is_some();
    }
    let mut members: SmallVec<[&Member; 16]> = types.members(contents).iter().collect();
    source::sort_by_key(&mut members, |member| member.offset);
    native_end(types, members.into_iter()).is_some()
}

/// Writes members that fill a struct from `start` to `end`.
pub(crate) fn pad(text: &mut Text, names: &mut Names, mut start: u32, end: u32) {
    while start < end {
        let bytes = (end - start).min(REGISTER - start % REGISTER);
        let registers = if bytes == REGISTER { (end - start) / REGISTER } else { 1 };
        text.line().put("uint").put(["", "2", "3", "4"][bytes as usize / 4 - 1]).char(' ').put(&names.claim("padding"));
        if registers > 1 {
            text.char('[').unsigned(registers).char(']');
        }
        text.end();
        start += bytes * registers;
    }
}

impl<'a> Writer<'a> {
    pub fn declare_uniforms(
        &mut self,
        resource: &'a Resource,
        name: &str,
        contents: TypeId,
        register: Register,
    ) -> Contents<'a> {
        let types = &self.module.types;
        let size = types.size(contents);
        if size > MAX_BYTES {
            self.refuse("a uniform buffer of more than 64 KiB");
            return Contents::Words;
        }
        let (is_native, registers) = (is_native(types, resource, contents), size.div_ceil(REGISTER).max(1));
        if resource.count != ResourceCount::One {
            let element = if is_native {
                self.declare_type(contents);
                self.structs[&contents].name.clone()
            } else {
                let element = self.names.claim(format!("{name}_block"));
                self.head.put("struct ").put(&element).put(" { uint4 words[").unsigned(registers).put("]; };\n");
                element
            };
            self.head.put("ConstantBuffer<").put(&element).put("> ");
            self.bind(name, resource.count, register);
            self.head.end();
            return if is_native { Contents::Struct } else { Contents::Words };
        }

        let members = if is_native { types.members(contents) } else { &[] };
        members.iter().for_each(|member| self.declare_type(member.ty));
        let block = if is_native { Name::from(name) } else { self.names.claim(format!("{name}_block")) };
        self.paragraph();
        self.head.put("cbuffer ");
        self.bind(&block, resource.count, register);
        self.head.open();
        let names: Vec<_> = members.iter().map(|member| self.names.claim(member.name.as_str())).collect();
        self.in_head(|this| {
            for (member, name) in members.iter().zip(&names) {
                let offset = member.placed_at();
                this.text().line();
                this.declarator(member.ty, name).put(" : packoffset(c").number(offset / REGISTER);
                if offset % REGISTER != 0 {
                    this.put(".").text().component(offset % REGISTER / 4);
                }
                this.put(")").text().end();
            }
        });
        if !is_native {
            self.head.line().put("uint4 ").put(name).char('[').unsigned(registers).char(']').end();
        }
        self.head.close().put(";\n\n");
        if is_native { Contents::Members(names) } else { Contents::Words }
    }
}
