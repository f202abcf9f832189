//! The IR types of HLSL values.

use std::rc::Rc;

use hir::{Modifiers, Scalar, Shape, StructId, Type, TypeId};
use intrinsics::numeric::machine_type;
use rustc_hash::FxHashMap;
use source::Problem;

use crate::{Lowerer, Result};

/// The most scalars and objects in one value or variable.
const MAX_LEAVES: u32 = 1 << 22;

#[derive(Clone, Copy, Debug)]
pub struct TypeInfo {
    pub ty: ir::TypeId,
    /// Its scalars and objects.
    pub leaves: u32,
    pub has_array: bool,
    pub has_precise_member: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct BitRange {
    pub offset: u8,
    pub width: u8,
}

/// Where a struct's fields are among its IR members. Neighbouring bit-fields of one type share a member.
#[derive(Debug, Default)]
pub struct Packing {
    /// The member of each field, and its bits there.
    pub fields: Vec<(u32, Option<BitRange>)>,
    /// The type of each member, and its first field.
    pub members: Vec<(TypeId, usize)>,
}

#[derive(Default)]
pub struct TypeTable {
    infos: FxHashMap<TypeId, TypeInfo>,
    packings: FxHashMap<StructId, Rc<Packing>>,
}

impl<'a> Lowerer<'a> {
    #[inline]
    pub fn ir_type(&mut self, ty: TypeId) -> Result<ir::TypeId> {
        Ok(self.info(ty)?.ty)
    }

    #[inline]
    pub fn info(&mut self, ty: TypeId) -> Result<TypeInfo> {
        match self.types.numeric(ty) {
            Some((scalar, shape)) => {
                let ty = machine_type(&mut self.b.module.types, scalar.machine(), shape);
                Ok(TypeInfo { ty, leaves: shape.count().into(), has_array: false, has_precise_member: false })
            }
            None => self.cached_info(ty),
        }
    }

    fn cached_info(&mut self, ty: TypeId) -> Result<TypeInfo> {
        if let Some(&known) = self.type_table.infos.get(&ty) {
            return Ok(known);
        }
        let simple = |ty| TypeInfo { ty, leaves: 1, has_array: false, has_precise_member: false };
        let info = match self.types.get(ty) {
            Type::Array(_, 0) => {
                return self
                    .fail(Problem::Unsupported, "an unbounded array can only be indexed or passed to a function");
            }
            Type::Array(element, length) => {
                let element = self.info(element)?;
                let ty = self.b.module.types.array(element.ty, length);
                TypeInfo { ty, leaves: element.leaves.max(1).saturating_mul(length), has_array: true, ..element }
            }
            Type::Struct(id) => self.struct_info(id)?,
            // A stream is its number.
            Type::Object(object) if object.kind.is_stream() => simple(ir::TypeId::U32),
            Type::Object(object) => simple(self.handle_type(object)?),
            Type::HeapSlot { .. } => simple(ir::TypeId::U32),
            Type::Unsupported(name) => {
                return self.fail(Problem::Unsupported, format!("'{}' is not supported", self.name(Some(name))));
            }
            _ => simple(ir::TypeId::VOID),
        };
        if info.leaves > MAX_LEAVES {
            return self
                .fail(Problem::TooLarge, format!("'{}' has more than {MAX_LEAVES} components", self.display(ty)));
        }
        self.type_table.infos.insert(ty, info);
        Ok(info)
    }

    fn struct_info(&mut self, id: StructId) -> Result<TypeInfo> {
        let (definition, packing) = (&self.types[id], self.packing(id));
        // Each member counts below, so only the bit-fields that share one with an earlier field count here.
        let mut whole = TypeInfo {
            ty: ir::TypeId::VOID,
            leaves: (packing.fields.len() - packing.members.len()) as u32,
            has_array: false,
            has_precise_member: false,
        };
        let mut members = Vec::with_capacity(packing.members.len());
        for &(ty, field) in &packing.members {
            let (info, field) = (self.info(ty)?, &definition.fields[field]);
            whole.leaves = whole.leaves.saturating_add(info.leaves);
            self.note_coherent(ty, field.decorations.modifiers);
            whole.has_array |= info.has_array;
            whole.has_precise_member |= info.has_precise_member || field.decorations.modifiers.has(Modifiers::PRECISE);
            members.push(ir::Member { name: self.member_name(field).into(), ty: info.ty, offset: None });
        }
        let name = self.name(definition.name).into();
        whole.ty = self.b.module.types.structure(ir::Struct { name, members });
        Ok(whole)
    }

    /// A base class is a member named after it.
    pub fn member_name(&self, field: &hir::Field) -> &'a str {
        match self.types.get(field.ty) {
            Type::Struct(base) if field.is_base => self.name(self.types[base].name),
            _ => self.name(field.name),
        }
    }

    pub fn packing(&mut self, id: StructId) -> Rc<Packing> {
        let types = self.types;
        self.type_table.packings.entry(id).or_insert_with(|| Rc::new(pack(types, &types[id].fields))).clone()
    }

    /// The structs that have been met, with their IR types.
    pub fn packed_structs(&self) -> Vec<(ir::TypeId, &'a [hir::Field<'a>], Rc<Packing>)> {
        let of = |(&ty, info): (&TypeId, &TypeInfo)| match self.types.get(ty) {
            Type::Struct(id) => Some((info.ty, &self.types[id].fields[..], self.type_table.packings.get(&id)?.clone())),
            _ => None,
        };
        self.type_table.infos.iter().filter_map(of).collect()
    }

    /// The scalar and shape of a type that the checker guarantees to be numeric.
    pub fn numeric(&self, ty: TypeId) -> (Scalar, Shape) {
        self.types.numeric(ty).unwrap_or((Scalar::Int, Shape::Scalar))
    }
}

pub fn pack(types: &hir::Types, fields: &[hir::Field]) -> Packing {
    let mut packing = Packing::default();
    let mut open: Option<(ir::Scalar, u8)> = None;
    for (at, field) in fields.iter().enumerate() {
        let bits = match (field.bit_width, types.numeric(field.ty)) {
            (Some(width), Some((scalar, _))) => {
                let unit = if scalar == Scalar::Bool { Scalar::Uint } else { scalar };
                let (machine, capacity) = (scalar.machine(), unit.machine().bits() as u8);
                let width = width.min(capacity);
                let offset = match open {
                    Some((previous, used)) if previous == machine && used + width <= capacity => used,
                    _ => {
                        packing.members.push((TypeId::scalar(unit), at));
                        0
                    }
                };
                open = Some((machine, offset + width));
                Some(BitRange { offset, width })
            }
            _ => {
                packing.members.push((field.ty, at));
                open = None;
                None
            }
        };
        packing.fields.push((packing.members.len() as u32 - 1, bits));
    }
    packing
}
