//! Finds Metal types whose sizes and alignments put every member at its offset in the IR.
//!
//! A vector that would be misaligned or too long is packed. A gap becomes padding. An array element that is shorter
//! than its stride is wrapped in a padded struct. A matrix whose stride is not Metal's is an array of vectors.

use clike::{Name, Names};
use ir::{Arena, MatrixLayout, Scalar, StructId, Type, TypeId, Types};
use rustc_hash::FxHashMap;

use crate::reserved::{is_reserved_member, program_scope_name};
use crate::writer::scalar_name;

ir::ids! { ShapeId, RecordId }

/// That of `long4`.
const MAX_ALIGN: u32 = 32;

/// A type as it is declared in Metal's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub kind: Kind,
    pub size: u32,
    pub align: u32,
}

impl Shape {
    /// If it is declared as an array, its elements and their number.
    pub fn elements(self) -> Option<(ShapeId, u32)> {
        match self.kind {
            Kind::Array { element, length } => Some((element, length)),
            Kind::Matrix(Matrix { element: Some(element), count, .. }) => Some((element, count.into())),
            _ => None,
        }
    }

    pub fn is_array(self) -> bool {
        self.elements().is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Or a scalar.
    Vector {
        scalar: Scalar,
        size: u8,
        packed: bool,
    },
    Matrix(Matrix),
    /// A `length` of 0 is a run-time array.
    Array {
        element: ShapeId,
        length: u32,
    },
    Record(RecordId),
}

/// `count` vectors of `length` components: the columns, or the rows if `row_major`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    pub scalar: Scalar,
    pub count: u8,
    pub length: u8,
    pub row_major: bool,
    /// If it is declared as an array, the elements.
    pub element: Option<ShapeId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field<'a> {
    pub name: Name<'a>,
    pub shape: Shape,
    pub offset: Option<u32>,
    /// False for one that overlaps the next, or that Metal has no type for. It is reached by a cast.
    pub is_declared: bool,
}

#[derive(Debug)]
pub struct Record<'a> {
    pub name: Name<'a>,
    /// In the order of the IR's members.
    pub fields: Vec<Field<'a>>,
    pub size: u32,
    /// It only pads an array's element, its one field.
    pub is_wrapper: bool,
    pub is_written: bool,
}

/// The space that a type must fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Room {
    bytes: u32,
    /// What its address is known to be a multiple of.
    align: u32,
    /// Other threads write it. Metal's matrices can be neither `volatile` nor, before 3.0, `threadgroup` variables,
    /// and a `threadgroup bool` crashes its compilers for Intel and AMD.
    is_shared: bool,
}

impl Room {
    pub fn unlimited(is_shared: bool) -> Self {
        Self { bytes: u32::MAX, align: MAX_ALIGN, is_shared }
    }

    /// The room of `bytes` at an offset, or at every multiple of a stride.
    fn part(self, offset: u32, bytes: u32) -> Self {
        Self { bytes, align: 1 << (offset | self.align).trailing_zeros(), ..self }
    }
}

pub fn round_up(size: u32, align: u32) -> u32 {
    size.checked_next_multiple_of(align).unwrap_or(u32::MAX)
}

#[derive(Debug)]
pub struct Shapes<'a> {
    types: &'a Types,
    pub elements: Arena<ShapeId, Shape>,
    pub records: Arena<RecordId, Record<'a>>,
    /// Some array's elements overlap each other.
    pub has_overlap: bool,
    element_ids: FxHashMap<Shape, ShapeId>,
    /// By struct, room, and whether it must fill the room.
    fitted: FxHashMap<(StructId, Room, bool), Shape>,
    variants: FxHashMap<StructId, Vec<RecordId>>,
    wrappers: FxHashMap<(Shape, u32), Shape>,
    members: Names<'a>,
}

pub fn vector(scalar: Scalar, size: u8, room: Room) -> Shape {
    let natural = scalar.bytes() * u32::from(size).next_power_of_two();
    let packed = size > 1 && (natural > room.bytes || natural > room.align);
    let kind = Kind::Vector { scalar, size, packed };
    match packed {
        true => Shape { kind, size: scalar.bytes() * u32::from(size), align: scalar.bytes() },
        false => Shape { kind, size: natural, align: natural },
    }
}

impl<'a> Shapes<'a> {
    pub fn new(types: &'a Types) -> Self {
        Self {
            types,
            elements: Arena::default(),
            records: Arena::default(),
            has_overlap: false,
            element_ids: FxHashMap::default(),
            fitted: FxHashMap::default(),
            variants: FxHashMap::default(),
            wrappers: FxHashMap::default(),
            members: Names::new(is_reserved_member),
        }
    }

    /// The result exceeds the room only if nothing fits.
    pub fn fit(&mut self, ty: TypeId, room: Room, names: &mut Names<'a>) -> Shape {
        match self.types[ty] {
            Type::Matrix { scalar, columns, rows, layout } => self.matrix(scalar, (columns, rows), layout, room, names),
            Type::Array { element, length, stride } => {
                let element = match stride {
                    Some(stride) => self.element(element, stride, room, names),
                    None => self.fit(element, room, names),
                };
                let kind = Kind::Array { element: self.intern(element), length };
                Shape { kind, size: element.size.saturating_mul(length.max(1)), align: element.align }
            }
            Type::Struct(id) => self.record(ty, id, room, false, names),
            _ => {
                let (scalar, size) = ty.shape();
                vector(if scalar == Scalar::Bool && room.is_shared { Scalar::U32 } else { scalar }, size, room)
            }
        }
    }

    /// A shape of exactly `stride` bytes.
    fn element(&mut self, ty: TypeId, stride: u32, array: Room, names: &mut Names<'a>) -> Shape {
        let room = array.part(stride, stride);
        let shape = match self.types[ty] {
            Type::Struct(id) => self.record(ty, id, room, true, names),
            _ => self.fit(ty, room, names),
        };
        if shape.size >= stride || !stride.is_multiple_of(shape.align) {
            // Nothing can be read from an empty struct, wherever it is.
            self.has_overlap |= shape.size != stride && self.types.size(ty) != 0;
            return shape;
        }
        *self.wrappers.entry((shape, stride)).or_insert_with(|| {
            let name = match shape.kind {
                Kind::Vector { scalar, size: 1, .. } => format!("Padded_{}", scalar_name(scalar)),
                Kind::Vector { scalar, size, .. } => format!("Padded_{}{size}", scalar_name(scalar)),
                _ => "Padded".into(),
            };
            let fields = vec![Field { name: "value".into(), shape, offset: Some(0), is_declared: true }];
            let record = Record { name: names.claim(name), fields, size: stride, is_wrapper: true, is_written: false };
            Shape { kind: Kind::Record(self.records.push(record)), size: stride, align: shape.align }
        })
    }

    fn intern(&mut self, shape: Shape) -> ShapeId {
        *self.element_ids.entry(shape).or_insert_with(|| self.elements.push(shape))
    }

    fn matrix(
        &mut self,
        scalar: Scalar,
        (columns, rows): (u8, u8),
        layout: Option<MatrixLayout>,
        room: Room,
        names: &mut Names<'a>,
    ) -> Shape {
        let row_major = layout.is_some_and(|layout| layout.row_major);
        let (count, length) = if row_major { (rows, columns) } else { (columns, rows) };
        let natural = vector(scalar, length, Room::unlimited(false));
        let element = match layout {
            Some(layout) => self.element(TypeId::vector(scalar, length), layout.stride, room, names),
            None => natural,
        };
        let is_array = element != natural || room.is_shared;
        let matrix = Matrix { scalar, count, length, row_major, element: is_array.then(|| self.intern(element)) };
        Shape { kind: Kind::Matrix(matrix), size: element.size.saturating_mul(count.into()), align: element.align }
    }

    fn record(&mut self, ty: TypeId, id: StructId, room: Room, fills: bool, names: &mut Names<'a>) -> Shape {
        if let Some(&known) = self.fitted.get(&(id, room, fills)) {
            return known;
        }
        let mut fields = self.fields(ty, room, names);
        self.members.clear();
        for (index, field) in fields.iter_mut().enumerate() {
            let wanted = std::mem::take(&mut field.name);
            field.name = self.members.claim(if wanted.is_empty() { format!("m{index}").into() } else { wanted });
        }
        let declared = || fields.iter().filter(|field| field.is_declared);
        let align = declared().map(|field| field.shape.align).max().unwrap_or(1);
        let end = declared().map(|field| field.offset.unwrap_or(0).saturating_add(field.shape.size)).max();
        let size = round_up(end.unwrap_or(1), align).max(if fills { room.bytes } else { 0 });

        let variants = self.variants.entry(id).or_default();
        let is_same = |&known: &RecordId| self.records[known].size == size && self.records[known].fields == fields;
        let record = variants.iter().copied().find(is_same).unwrap_or_else(|| {
            let mut name = program_scope_name(&self.types[id].name);
            // A constant buffer and its type have one name in HLSL.
            if variants.is_empty() && names.contains(&name) {
                name.to_mut().push_str("_type");
            }
            let name = names.claim(name);
            let record = self.records.push(Record { name, fields, size, is_wrapper: false, is_written: false });
            variants.push(record);
            record
        });
        let shape = Shape { kind: Kind::Record(record), size, align };
        self.fitted.insert((id, room, fills), shape);
        shape
    }

    fn fields(&mut self, ty: TypeId, mut room: Room, names: &mut Names<'a>) -> Vec<Field<'a>> {
        let types = self.types;
        let members = types.members(ty);
        // A struct's size is a multiple of its alignment, so too little room limits the members' alignment.
        let size = types.size(ty);
        while room.align > 1 && round_up(size, room.align) > room.bytes {
            room.align /= 2;
        }
        let end = room.bytes - room.bytes % room.align;
        let is_empty = |member: &ir::Member| {
            member.offset.is_some() && matches!(types[member.ty], Type::Struct(_)) && types.size(member.ty) == 0
        };
        let mut offsets: Vec<u32> =
            members.iter().filter(|member| !is_empty(member)).filter_map(|member| member.offset).collect();
        source::sort(&mut offsets);
        let mut fields = Vec::with_capacity(members.len());
        for member in members {
            let (shape, fits) = match member.offset {
                None => (self.fit(member.ty, Room::unlimited(room.is_shared), names), true),
                Some(offset) => {
                    let next = offsets.get(offsets.partition_point(|&other| other < offset) + 1);
                    let room = room.part(offset, next.map_or(end, |&next| next.min(end)).saturating_sub(offset));
                    let shape = self.fit(member.ty, room, names);
                    let fits = shape.size <= room.bytes && offset.is_multiple_of(shape.align);
                    (shape, fits && !is_empty(member) && !self.is_double(shape))
                }
            };
            fields.push(Field { name: member.name.as_str().into(), shape, offset: member.offset, is_declared: fits });
        }
        fields
    }

    pub fn is_double(&self, shape: Shape) -> bool {
        match shape.kind {
            Kind::Vector { scalar, .. } | Kind::Matrix(Matrix { scalar, .. }) => scalar == Scalar::F64,
            Kind::Array { element, .. } => self.is_double(self.elements[element]),
            Kind::Record(id) => {
                // One that is written has given up its fields.
                let record = &self.records[id];
                record.is_wrapper && record.fields.iter().any(|field| self.is_double(field.shape))
            }
        }
    }
}
