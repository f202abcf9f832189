//! The contents of buffers as LLVM types, and the annotations of their fields.

use d3d::{Range, Ty, UNBOUNDED};
use ir::{
    Arena, DeclaredBuffer, DeclaredBuffers, DeclaredElement, DeclaredMember, DeclaredShape, DeclaredStructId,
    DeclaredType, ResourceId, Scalar, View,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::llvm::{Constant, Meta, Module, Type};
use crate::resources::component_type;

const STRUCTS_TAG: u32 = 0;
const MATRIX_TAG: u32 = 2;
const OFFSET_TAG: u32 = 3;
const NAME_TAG: u32 = 6;
const COMPONENT_TAG: u32 = 7;
const USED_TAG: u32 = 9;
const BIT_FIELDS_TAG: u32 = 11;
const BIT_WIDTH_TAG: u32 = 12;

pub struct Annotator<'a, 'm, 'l> {
    module: &'a ir::Module,
    declared: &'a DeclaredBuffers,
    llvm: &'m mut Module<'l>,
    structs: Arena<DeclaredStructId, Option<Type>>,
    /// How many structs have each name.
    names: FxHashMap<&'a str, usize>,
    /// A value of each struct's type, then its annotation.
    annotations: Vec<Meta>,
    has_16_bit: bool,
}

/// A struct that is being put together.
#[derive(Default)]
struct Fields {
    types: Vec<Type>,
    annotations: Vec<Meta>,
}

/// DXIL's `ComponentType`. A texel's leaves out what only a buffer can hold.
fn component(scalar: Scalar, min_precision: bool) -> u32 {
    match (scalar, min_precision) {
        (Scalar::Bool, _) => 1,
        (Scalar::I64, _) => 6,
        (Scalar::U64, _) => 7,
        (Scalar::F64, _) => 10,
        (Scalar::F32, true) => component_type(Scalar::F16),
        (Scalar::I32, true) => component_type(Scalar::I16),
        (Scalar::U32, true) => component_type(Scalar::U16),
        _ => component_type(scalar),
    }
}

impl<'a, 'm, 'l> Annotator<'a, 'm, 'l> {
    pub fn new(module: &'a ir::Module, declared: &'a DeclaredBuffers, llvm: &'m mut Module<'l>) -> Self {
        let (structs, annotations) = (Arena::filled(None, declared.structs.len()), vec![llvm.meta_int(STRUCTS_TAG)]);
        Self { module, declared, llvm, structs, names: FxHashMap::default(), annotations, has_16_bit: false }
    }

    /// Gives whether any member has 16 bits.
    pub fn finish(self) -> bool {
        if self.annotations.len() > 1 {
            let structs = self.llvm.metadata.node(&self.annotations);
            self.llvm.metadata.name("dx.typeAnnotations", &[structs]);
        }
        self.has_16_bit
    }

    /// An undefined pointer whose type tells the buffer's.
    pub fn symbol(&mut self, range: &Range, buffer: &DeclaredBuffer, read: &FxHashSet<(ResourceId, u64)>) -> Meta {
        let resource = &self.module.resources[range.resource];
        let fields = match buffer.contents.element {
            DeclaredElement::Struct(id) if buffer.is_block => {
                self.fields(id, |member| read.contains(&(range.resource, member as u64)))
            }
            _ => {
                let mut fields = Fields::default();
                let whole = DeclaredMember { ty: buffer.contents, is_base: false, bit_fields: Vec::new() };
                self.add_field(&mut fields, &whole, &resource.name, 0, true);
                fields
            }
        };
        let mut ty = self.structure("", &resource.name, range.bytes, fields);
        let types = &mut self.llvm.types;
        // Reflection takes a texture buffer's type for a struct without looking.
        if buffer.dimensions > 0 && resource.view != View::TextureBuffer {
            // Only the number of dimensions shows, in the buffer's name.
            let elements = types.array(ty, if range.count == UNBOUNDED { 0 } else { range.count });
            ty = (1..buffer.dimensions).fold(elements, |inner, _| types.array(inner, 1));
        }
        let pointer = types.pointer(ty, 0);
        let value = self.llvm.constant(pointer, Constant::Undefined);
        self.llvm.meta_value(pointer, value)
    }

    fn fields(&mut self, id: DeclaredStructId, is_read: impl Fn(usize) -> bool) -> Fields {
        let definition = &self.declared.structs[id];
        let (mut fields, laid_out) = (Fields::default(), self.module.types.members(definition.laid_out));
        for (at, (member, placed)) in definition.members.iter().zip(laid_out).enumerate() {
            if !(member.is_base && self.module.types.size(placed.ty) == 0) {
                let name = if member.bit_fields.is_empty() { &placed.name } else { "" };
                self.add_field(&mut fields, member, name, placed.offset.unwrap_or(0), is_read(at));
            }
        }
        fields
    }

    fn add_field(&mut self, fields: &mut Fields, member: &DeclaredMember, name: &str, offset: u32, is_read: bool) {
        fields.types.push(self.llvm_type(member.ty));
        let llvm = &mut *self.llvm;
        let mut tagged = Vec::with_capacity(10);
        tagged.extend([llvm.meta_int(NAME_TAG), llvm.metadata.string(name)]);
        tagged.extend([OFFSET_TAG, offset].map(|word| llvm.meta_int(word)));
        if let DeclaredElement::Number { scalar, min_precision, shape } = member.ty.element {
            tagged.extend([COMPONENT_TAG, component(scalar, min_precision)].map(|word| llvm.meta_int(word)));
            if let DeclaredShape::Matrix { rows, columns, row_major } = shape {
                let orientation = if row_major { 1 } else { 2 };
                tagged.extend([llvm.meta_int(MATRIX_TAG), llvm.meta_ints([rows.into(), columns.into(), orientation])]);
            }
        }
        if is_read {
            tagged.extend([llvm.meta_int(USED_TAG), llvm.meta_scalar(Ty::Bool, 1)]);
        }
        if !member.bit_fields.is_empty() {
            let bit_field = |(name, width): &(String, u8)| {
                let [name_tag, width_tag, width] =
                    [NAME_TAG, BIT_WIDTH_TAG, (*width).into()].map(|it| llvm.meta_int(it));
                let name = llvm.metadata.string(name);
                llvm.metadata.node(&[name_tag, name, width_tag, width])
            };
            let bit_fields: Vec<Meta> = member.bit_fields.iter().map(bit_field).collect();
            tagged.extend([llvm.meta_int(BIT_FIELDS_TAG), llvm.metadata.node(&bit_fields)]);
        }
        fields.annotations.push(llvm.metadata.node(&tagged));
    }

    /// Reflection works out the offsets in a structured buffer from this type, so it is as the buffer stores it.
    fn llvm_type(&mut self, ty: DeclaredType) -> Type {
        let element = match ty.element {
            DeclaredElement::Struct(id) => self.declared_struct(id),
            DeclaredElement::Number { scalar, shape, .. } => {
                self.has_16_bit |= scalar.bits() == 16;
                let types = &mut self.llvm.types;
                let stored = types.scalar(if scalar == Scalar::Bool { Ty::I32 } else { Ty::of(scalar) });
                match shape {
                    DeclaredShape::Scalar => stored,
                    DeclaredShape::Vector(size) => types.vector(stored, size.into()),
                    DeclaredShape::Matrix { rows, columns, row_major } => {
                        let (count, size) = if row_major { (rows, columns) } else { (columns, rows) };
                        let vector = types.vector(stored, size.into());
                        if count == 1 { vector } else { types.array(vector, count.into()) }
                    }
                }
            }
        };
        ty.length.map_or(element, |length| self.llvm.types.array(element, length))
    }

    fn declared_struct(&mut self, id: DeclaredStructId) -> Type {
        if let Some(known) = self.structs[id] {
            return known;
        }
        let (definition, fields) = (&self.declared.structs[id], self.fields(id, |_| false));
        let name = if definition.name.is_empty() { "anon" } else { &definition.name };
        let ty = self.structure("struct.", name, self.module.types.size(definition.laid_out), fields);
        *self.structs[id].insert(ty)
    }

    fn structure(&mut self, kind: &str, name: &'a str, size: u32, fields: Fields) -> Type {
        // Reflection drops the prefix and the dots. Without the prefix it takes `BufferInfo` for a `Buffer`, and
        // without the dots LLVM would number the structs of one name.
        let namesakes = self.names.entry(name).or_default();
        let dots = ".".repeat(*namesakes);
        *namesakes += 1;
        let ty = self.llvm.types.structure(&["hostlayout.", kind, &dots, name], &fields.types);
        let value = self.llvm.constant(ty, Constant::Undefined);
        let annotation = [&[self.llvm.meta_int(size)], &fields.annotations[..]].concat();
        self.annotations.extend([self.llvm.meta_value(ty, value), self.llvm.metadata.node(&annotation)]);
        ty
    }
}
