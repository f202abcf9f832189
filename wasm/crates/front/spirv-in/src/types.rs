use ir::{MatrixLayout, Member, Scalar, Struct, Type, TypeId};
use spirv::{Decoration, StorageClass};
use spirv_decl::{Id, Result, Type as Declared};

use crate::MAX_TYPE_SIZE;
use crate::reader::Reader;

/// Nothing for the type of a value. In a buffer: the layout of any matrix that is not behind a further struct.
pub type Layout = Option<Option<MatrixLayout>>;

/// What a type takes in a buffer under the loosest of Vulkan's layouts: no padding after its last scalar.
#[derive(Clone, Copy)]
pub struct Footprint {
    bytes: u32,
    alignment: u32,
}

impl Footprint {
    const EMPTY: Self = Self { bytes: 0, alignment: 1 };
}

impl Reader<'_> {
    /// The type of a value.
    pub fn ty(&mut self, id: Id) -> Result<TypeId> {
        Ok(self.convert_type(id, None)?.0)
    }

    /// The struct of a buffer.
    pub fn block_type(&mut self, id: Id) -> Result<TypeId> {
        Ok(self.convert_type(id, Some(None))?.0)
    }

    pub fn scalar(&self, id: Id) -> Result<Scalar> {
        Ok(match self.spirv.ty(id) {
            Declared::Bool => Scalar::Bool,
            Declared::Int { bits: 8, signed: true } => Scalar::I32,
            Declared::Int { bits: 8, signed: false } => Scalar::U32,
            Declared::Float { bits: 8 } => return self.unsupported("8-bit floats"),
            Declared::Float { .. } if self.spirv.declaration(id).is_some_and(|inst| inst.operands.len() > 2) => {
                return self.unsupported("floats that are not in an IEEE 754 encoding");
            }
            Declared::Int { bits, signed } => {
                let scalar = [Scalar::U16, Scalar::U32, Scalar::U64][bits as usize / 32];
                if signed { scalar.signed() } else { scalar }
            }
            Declared::Float { bits } => [Scalar::F16, Scalar::F32, Scalar::F64][bits as usize / 32],
            _ => return self.invalid("a scalar type is needed"),
        })
    }

    /// Gives the type and a measure of its size.
    fn convert_type(&mut self, id: Id, layout: Layout) -> Result<(TypeId, u32)> {
        if let Some(&known) = self.types.get(&(id, layout)) {
            return Ok(known);
        }
        self.spend(1)?;
        let (ty, size) = match self.spirv.ty(id) {
            Declared::Array { element, length } => self.array_type(id, element, length, layout)?,
            Declared::Struct { members } => self.struct_type(id, members, layout.is_some())?,
            declared => self.numeric_type(id, declared, layout)?,
        };
        if size > MAX_TYPE_SIZE {
            return self.too_large("a type has more than 1,048,576 parts");
        }
        self.types.insert((id, layout), (ty, size));
        Ok((ty, size))
    }

    fn numeric_type(&mut self, id: Id, declared: Declared, layout: Layout) -> Result<(TypeId, u32)> {
        let (component, size) = match declared {
            Declared::Bool | Declared::Int { .. } | Declared::Float { .. } => (id, 1),
            Declared::Vector { component, size: size @ ..=4 } => (component, size),
            Declared::Vector { .. } => return self.unsupported("vectors of more than four components"),
            Declared::Matrix { column, columns } => {
                let column = self.ty(column)?;
                let (scalar, rows) = self.shape(column, Scalar::is_float)?;
                self.require(layout != Some(None), "a matrix in a buffer has no MatrixStride")?;
                if let Some(Some(MatrixLayout { stride, row_major })) = layout {
                    let least = scalar.bytes() * if row_major { columns } else { rows.into() };
                    let fits = stride >= least && stride.is_multiple_of(scalar.bytes());
                    self.require(fits, "a matrix in a buffer has no fitting MatrixStride")?;
                }
                let matrix = Type::Matrix { scalar, columns: columns as u8, rows, layout: layout.flatten() };
                return Ok((self.b.module.types.intern(matrix), columns * u32::from(rows)));
            }
            Declared::Pointer { class: StorageClass::PhysicalStorageBuffer, .. } => {
                return self.unsupported("buffer pointers (PhysicalStorageBuffer)");
            }
            Declared::Pointer { .. } => return self.unsupported("pointers that are stored or chosen at run time"),
            Declared::Image(_) | Declared::Sampler | Declared::SampledImage { .. } => {
                return self.unsupported("images and samplers that are stored or chosen at run time");
            }
            Declared::AccelerationStructure => return self.unsupported("ray queries"),
            Declared::Other if self.spirv.is_type(id) => {
                let op = self.spirv.declaration(id).map_or(spirv::Op::Nop, |inst| inst.op);
                return self.unsupported(&format!("the type Op{op:?}"));
            }
            _ => return self.invalid(&format!("id {id} is not the type of a value")),
        };
        let scalar = self.scalar(component)?;
        if layout.is_some() {
            self.refuse_bytes(component, "a buffer")?;
        }
        self.require(scalar != Scalar::Bool || layout.is_none(), "a buffer holds a boolean")?;
        Ok((TypeId::vector(scalar, size as u8), size))
    }

    fn array_type(&mut self, id: Id, element: Id, length: u32, layout: Layout) -> Result<(TypeId, u32)> {
        let (element, size) = self.convert_type(element, layout)?;
        self.require(!self.is_open_ended(element), "an array's element holds a run-time array")?;
        if layout.is_none() {
            self.require(length != 0, "a run-time array is used outside a buffer")?;
            return Ok((self.b.module.types.array(element, length), size.saturating_mul(length)));
        }
        let least = self.footprint(element).bytes.max(1);
        let stride = self.spirv.decoration(id, Decoration::ArrayStride).filter(|&stride| stride >= least);
        self.require_aligned(stride, element, "an array in a buffer has no fitting ArrayStride")?;
        Ok((self.b.module.types.intern(Type::Array { element, length, stride }), size))
    }

    fn struct_type(&mut self, id: Id, member_types: &[Id], in_buffer: bool) -> Result<(TypeId, u32)> {
        let spirv = self.spirv;
        let mut members = Vec::with_capacity(member_types.len());
        let mut size = 1u32;
        for (index, &member) in (0..).zip(member_types) {
            let target = (id, index);
            let matrices = spirv.decoration(target, Decoration::MatrixStride).filter(|&stride| stride != 0);
            let layout =
                matrices.map(|stride| MatrixLayout { stride, row_major: spirv.has(target, Decoration::RowMajor) });
            let (ty, member_size) = self.convert_type(member, in_buffer.then_some(layout))?;
            let offset = spirv.decoration(target, Decoration::Offset).filter(|_| in_buffer);
            if in_buffer {
                self.require_aligned(offset, ty, "a member of a buffer has no fitting Offset")?;
            }
            let may_be_open = index as usize + 1 == member_types.len() && self.b.module.types.members(ty).is_empty();
            self.require(may_be_open || !self.is_open_ended(ty), "a run-time array is not its buffer's last member")?;
            size = size.saturating_add(member_size);
            members.push(Member { name: spirv.name(target).into(), ty, offset });
        }
        let footprint = if in_buffer { self.place_members(&members)? } else { Footprint::EMPTY };
        let ty = self.b.module.types.structure(Struct { name: spirv.type_name(id).into(), members });
        self.footprints.insert(ty, footprint);
        Ok((ty, size))
    }

    fn place_members(&self, members: &[Member]) -> Result<Footprint> {
        let mut places: Vec<_> = members.iter().map(|it| (it.offset.unwrap_or(0), self.footprint(it.ty))).collect();
        places.retain(|(_, member)| member.bytes > 0);
        ir::sort_by_key(&mut places, |&(offset, _)| offset);
        let mut whole = Footprint::EMPTY;
        for (offset, member) in places {
            self.require(offset >= whole.bytes, "two members of a buffer overlap")?;
            whole.bytes = offset.saturating_add(member.bytes);
            whole.alignment = whole.alignment.max(member.alignment);
        }
        Ok(whole)
    }

    fn footprint(&self, ty: TypeId) -> Footprint {
        let types = &self.b.module.types;
        let repeated = |part: Footprint, count: u32, stride: u32| Footprint {
            bytes: stride.saturating_mul(count.max(1) - 1).saturating_add(part.bytes),
            ..part
        };
        match types[ty] {
            Type::Struct(_) => self.footprints[&ty],
            Type::Array { element, length, stride } => repeated(self.footprint(element), length, stride.unwrap_or(0)),
            Type::Matrix { scalar, columns, rows, layout: Some(layout) } => {
                let (count, length) = if layout.row_major { (rows, columns) } else { (columns, rows) };
                repeated(self.footprint(TypeId::vector(scalar, length)), count.into(), layout.stride)
            }
            _ => Footprint { bytes: types.size(ty), alignment: types.scalar_of(ty).map_or(1, Scalar::bytes) },
        }
    }

    /// Every layout that Vulkan allows aligns a scalar to its size.
    fn require_aligned(&self, bytes: Option<u32>, ty: TypeId, cause: &str) -> Result<()> {
        self.require(bytes.is_some_and(|bytes| bytes.is_multiple_of(self.footprint(ty).alignment)), cause)
    }

    /// A run-time array, or a struct that ends in one.
    pub fn is_open_ended(&self, ty: TypeId) -> bool {
        let types = &self.b.module.types;
        matches!(types[types.members(ty).last().map_or(ty, |last| last.ty)], Type::Array { length: 0, .. })
    }

    #[cold]
    pub fn describe(&self, ty: TypeId) -> String {
        let name = |scalar: Scalar| format!("{scalar:?}").to_lowercase();
        match self.b.module.types[ty] {
            Type::Scalar(scalar) => format!("a scalar {}", name(scalar)),
            Type::Vector(scalar, size) => format!("a vector of {size} {}", name(scalar)),
            Type::Matrix { scalar, columns, rows, .. } => format!("a {columns} by {rows} matrix of {}", name(scalar)),
            Type::Array { length, .. } => format!("an array of {length}"),
            Type::Struct(id) => format!("the struct '{}'", self.b.module.types[id].name),
            _ => "no value".into(),
        }
    }
}
