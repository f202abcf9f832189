//! The types of variables. As in DXC, a vector or matrix is an instance of a template, with a member for each component.

use ir::debug::{object_name, scalar_name};
use ir::{Scalar, Type, TypeId};

use super::scopes::{Made, Symbols};
use crate::llvm::Meta;

const SUBRANGE: u32 = 13;
const BASIC: u32 = 15;
const DERIVED: u32 = 17;
const COMPOSITE: u32 = 18;
const TEMPLATE_TYPE: u32 = 25;
const TEMPLATE_VALUE: u32 = 26;

/// DWARF's tags.
#[derive(Clone, Copy)]
enum Tag {
    Array = 0x01,
    Class = 0x02,
    Member = 0x0d,
    Structure = 0x13,
    Typedef = 0x16,
    Base = 0x24,
    ValueParameter = 0x30,
}

impl Symbols<'_, '_> {
    pub fn source_type(&mut self, ty: TypeId) -> Meta {
        if ty == TypeId::VOID && self.recording.function.is_none() {
            return Meta::NULL;
        }
        self.once(Made::Type, ty.0, &mut |this| this.new_type(ty))
    }

    /// The size and the alignment.
    fn bits(&self, ty: TypeId) -> [u32; 2] {
        <[u32; 2]>::from(self.recording.tracker().size_and_alignment(ty)).map(|bytes| bytes.saturating_mul(8))
    }

    fn new_type(&mut self, ty: TypeId) -> Meta {
        let (types, [size, alignment]) = (&self.recording.module.types, self.bits(ty));
        match types[ty] {
            Type::Scalar(scalar) => {
                let encoding = match scalar {
                    Scalar::Bool => 2,
                    _ if scalar.is_float() => 4,
                    _ if scalar.is_signed() => 5,
                    _ => 7,
                };
                let name = self.llvm.metadata.string(scalar_name(scalar)).0;
                self.llvm.metadata.record(BASIC, &[0, Tag::Base as u32, name, size, alignment, encoding])
            }
            Type::Vector(scalar, count) => self.numeric(ty, scalar, &[count], false),
            Type::Matrix { scalar, columns, rows, layout } => {
                self.numeric(ty, scalar, &[columns, rows], layout.is_some_and(|layout| layout.row_major))
            }
            Type::Array { element, length, .. } => {
                let (element, range) =
                    (self.source_type(element), self.llvm.metadata.record(SUBRANGE, &[0, length, 0]));
                self.composite(Tag::Array, "", ty, element, &[range], Meta::NULL)
            }
            Type::Struct(id) => {
                let members = self.recording.tracker().members(ty);
                let members: Vec<Meta> = members.iter().map(|it| self.member(it.name, it.ty, it.offset)).collect();
                self.composite(Tag::Structure, &types[id].name, ty, Meta::NULL, &members, Meta::NULL)
            }
            object => self.composite(Tag::Class, object_name(object), ty, Meta::NULL, &[], Meta::NULL),
        }
    }

    fn member(&mut self, name: &str, ty: TypeId, bytes_before: u32) -> Meta {
        let (base, name, [size, alignment]) =
            (self.source_type(ty).0, self.llvm.metadata.string(name).0, self.bits(ty));
        let offset = bytes_before.saturating_mul(8);
        self.llvm.metadata.record(DERIVED, &[0, Tag::Member as u32, name, 0, 0, 0, base, size, alignment, offset, 0, 0])
    }

    fn composite(&mut self, tag: Tag, name: &str, ty: TypeId, base: Meta, parts: &[Meta], arguments: Meta) -> Meta {
        // LLVM wants a file, and the IR does not know a struct's own.
        let (file, ..) = self.place(self.recording.module.entry.location);
        let ([size, alignment], metadata) = (self.bits(ty), &mut self.llvm.metadata);
        let (name, parts) = (if name.is_empty() { 0 } else { metadata.string(name).0 }, metadata.node(parts).0);
        let operands = [0, tag as u32, name, file.0, 0, 0, base.0, size, alignment, 0, 0, parts, 0, 0, arguments.0, 0];
        metadata.record(COMPOSITE, &operands)
    }

    /// `counts` are the components of a vector, or HLSL's rows and columns.
    fn numeric(&mut self, ty: TypeId, scalar: Scalar, counts: &[u8], is_transposed: bool) -> Meta {
        let (component, digit) = (TypeId::scalar(scalar), |number: u8| &"01234"[number.into()..][..1]);
        let (rows, columns) = if let [rows, columns] = *counts { (rows, columns) } else { (1, counts[0]) };
        let mut members = Vec::new();
        for (row, column) in (0..rows * columns).map(|at| (at / columns, at % columns)) {
            let name = match counts.len() {
                1 => "xyzw"[column.into()..][..1].into(),
                _ => ["_", digit(row + 1), digit(column + 1)].concat(),
            };
            let position = if is_transposed { column * rows + row } else { row * columns + column };
            members.push(self.member(&name, component, u32::from(position) * scalar.bytes()));
        }
        let (element, int) = (self.source_type(component).0, self.source_type(TypeId::I32).0);
        let name = self.llvm.metadata.string("element").0;
        let mut arguments = vec![self.llvm.metadata.record(TEMPLATE_TYPE, &[0, name, element])];
        let (template, parameters) = match counts.len() {
            1 => ("vector<", &["element_count"][..]),
            _ => ("matrix<", &["row_count", "col_count"][..]),
        };
        let (mut long, mut short) = ([template, scalar_name(scalar)].concat(), String::from(scalar_name(scalar)));
        for ((&count, parameter), separator) in counts.iter().zip(parameters).zip(["", "x"]) {
            let (name, value) = (self.llvm.metadata.string(parameter).0, self.llvm.meta_int(count.into()).0);
            arguments
                .push(self.llvm.metadata.record(TEMPLATE_VALUE, &[0, Tag::ValueParameter as u32, name, int, value]));
            long.extend([", ", digit(count)]);
            short.extend([separator, digit(count)]);
        }
        let arguments = self.llvm.metadata.node(&arguments);
        let class = self.composite(Tag::Class, &(long + ">"), ty, Meta::NULL, &members, arguments).0;
        let name = self.llvm.metadata.string(&short).0;
        self.llvm.metadata.record(DERIVED, &[0, Tag::Typedef as u32, name, 0, 0, 0, class, 0, 0, 0, 0, 0])
    }
}
