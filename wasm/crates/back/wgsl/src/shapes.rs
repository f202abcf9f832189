//! WGSL types for memory, with every byte offset of ours.
//!
//! WGSL derives a layout from the types alone, so the types are chosen to give ours: gaps become padding members,
//! a row-major matrix is stored as its transpose, and a vector that WGSL would align further is stored as scalars.

use std::num::NonZeroU32;
use std::rc::Rc;

use ir::{Module, Op, Scalar, Type, TypeId, Types, Value};
use naga::{ArraySize, StructMember, TypeInner};
use rustc_hash::FxHashMap;

use crate::emit::{Emitter, Ty, scalar_of};
use crate::writer::missing_type;

/// Browsers allow longer arrays only in storage buffers.
pub const MAX_ARRAY_LENGTH: u32 = 65535;

/// How the way to a part of an IR type goes through its WGSL type.
#[derive(Debug)]
pub enum Shape {
    /// A scalar, a vector or a matrix, as itself.
    Plain,
    /// An `atomic` of this type. A float is a `u32`.
    Atomic(TypeId),
    /// An array of the elements, columns or components.
    Array(Rc<Shape>),
    /// The first member of a struct whose others are padding.
    Padded(Rc<Shape>),
    /// A matrix, stored with its rows as columns.
    Transposed(Rc<Shape>),
    /// For each member that is stored: its index and its shape.
    Struct(Vec<Option<(u32, Rc<Shape>)>>),
    /// A struct that is stored as its only member.
    Unwrapped(Rc<Shape>),
    /// A member that is a vector, stored as this many members, one for each component.
    Spread(u32),
}

#[derive(Clone, Debug)]
pub struct Stored {
    pub ty: Ty,
    pub shape: Rc<Shape>,
    /// With one element of a run-time array.
    pub size: u32,
    alignment: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unfit {
    /// The shader cannot use it, as WGSL has no such scalars.
    Unusable,
    Layout,
}

/// Where a type is to be stored.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Site {
    is_uniform: bool,
    is_nested: bool,
    /// The largest power of two that divides its offset, in every element of the arrays around it.
    alignment: u32,
    /// The size that a struct is to be padded to.
    stride: Option<u32>,
}

impl Site {
    fn at(self, offset: Option<u32>) -> Self {
        let alignment = 1 << (offset.unwrap_or(0) | self.alignment).trailing_zeros();
        Self { alignment, is_nested: true, stride: None, ..self }
    }
}

/// The indices of the struct members on the way to a scalar that is used atomically.
pub type AtomicPath = Vec<u32>;

pub struct Shapes {
    types: Types,
    has_halves: bool,
    known: FxHashMap<(TypeId, Site), Result<Stored, Unfit>>,
}

/// For each atomic operation, the pointer at which its operand starts, and the path from there.
pub fn atomic_paths(module: &Module) -> Vec<(Value, AtomicPath)> {
    let (code, mut paths) = (&module.code, Vec::new());
    code.walk(module.body(), &mut |value, inst| {
        let Op::Atomic(_) = inst.op else { return };
        let (mut pointer, mut path) = (code.args(value)[0], Vec::new());
        while let (Op::Access, &[base, index]) = (code[pointer].op, code.args(pointer)) {
            if module.types.pointee(code.ty(base)).is_some_and(|(ty, _)| matches!(module.types[ty], Type::Struct(_))) {
                path.insert(0, code.bits_of(index) as u32);
            }
            pointer = base;
        }
        paths.push((pointer, path));
    });
    paths
}

impl Shapes {
    pub fn new(module: &Module, has_halves: bool) -> Self {
        Self { types: module.types.clone(), has_halves, known: FxHashMap::default() }
    }

    /// Halves need a feature, so they are declared only in a shader that uses one.
    pub fn is_usable(&self, scalar: Scalar) -> bool {
        missing_type(scalar).is_none() && (scalar != Scalar::F16 || self.has_halves)
    }

    /// For a type without a layout.
    pub fn natural(&mut self, out: &mut Emitter, ty: TypeId, atomics: &[&[u32]]) -> Option<Stored> {
        self.buffer(out, ty, false, atomics)
    }

    /// Nothing if no WGSL type has this layout.
    pub fn buffer(&mut self, out: &mut Emitter, ty: TypeId, is_uniform: bool, atomics: &[&[u32]]) -> Option<Stored> {
        self.store(out, ty, Site { is_uniform, is_nested: false, alignment: 16, stride: None }, atomics).ok()
    }

    fn store(&mut self, out: &mut Emitter, ty: TypeId, site: Site, atomics: &[&[u32]]) -> Result<Stored, Unfit> {
        if !atomics.is_empty() {
            return self.choose(out, ty, site, atomics);
        }
        if let Some(known) = self.known.get(&(ty, site)) {
            return known.clone();
        }
        let stored = self.choose(out, ty, site, atomics);
        self.known.insert((ty, site), stored.clone());
        stored
    }

    fn choose(&mut self, out: &mut Emitter, ty: TypeId, site: Site, atomics: &[&[u32]]) -> Result<Stored, Unfit> {
        if self.types.scalar_of(ty).is_some_and(|scalar| !self.is_usable(scalar)) {
            return Err(Unfit::Unusable);
        }
        let plain = |ty, size, alignment| Stored { ty, shape: Rc::new(Shape::Plain), size, alignment };
        let stored = match self.types[ty] {
            Type::Scalar(scalar) if !atomics.is_empty() => {
                let stored = if scalar == Scalar::I32 { scalar } else { Scalar::U32 };
                let ty = out.ty(TypeInner::Atomic(scalar_of(stored)));
                Stored { ty, shape: Rc::new(Shape::Atomic(TypeId::scalar(stored))), size: 4, alignment: 4 }
            }
            Type::Scalar(scalar) => plain(out.plain_type(ty), width(scalar), width(scalar)),
            Type::Vector(scalar, size) if atomics.is_empty() && vector_alignment(scalar, size) <= site.alignment => {
                plain(out.plain_type(ty), width(scalar) * u32::from(size), vector_alignment(scalar, size))
            }
            Type::Vector(scalar, size) => self.array(out, TypeId::scalar(scalar), size.into(), None, site, atomics)?,
            Type::Matrix { scalar, columns, rows, layout } => {
                let is_transposed = layout.is_some_and(|layout| layout.row_major);
                let (count, size) = if is_transposed { (rows, columns) } else { (columns, rows) };
                let (natural, stride) = (vector_alignment(scalar, size), layout.map(|layout| layout.stride));
                let stored = if atomics.is_empty() && natural <= site.alignment && stride.unwrap_or(natural) == natural
                {
                    plain(out.matrix_type(scalar, count, size), natural * u32::from(count), natural)
                } else {
                    self.array(out, TypeId::vector(scalar, size), count.into(), stride, site, atomics)?
                };
                if is_transposed {
                    Stored { shape: Rc::new(Shape::Transposed(stored.shape)), ..stored }
                } else {
                    stored
                }
            }
            Type::Array { element, length, stride } => self.array(out, element, length, stride, site, atomics)?,
            Type::Struct(_) => self.structure(out, ty, site, atomics)?,
            _ => return Err(Unfit::Unusable),
        };
        if stored.alignment <= site.alignment { Ok(stored) } else { Err(Unfit::Layout) }
    }

    fn array(
        &mut self,
        out: &mut Emitter,
        element: TypeId,
        length: u32,
        stride: Option<u32>,
        site: Site,
        atomics: &[&[u32]],
    ) -> Result<Stored, Unfit> {
        if length > MAX_ARRAY_LENGTH && (site.is_uniform || stride.is_none()) {
            return Err(Unfit::Layout);
        }
        let mut element = self.store(out, element, Site { stride, ..site.at(stride) }, atomics)?;
        let natural = element.size.next_multiple_of(element.alignment);
        let stride = stride.unwrap_or(natural);
        if stride < natural || (site.is_uniform && (site.alignment < 16 || !stride.is_multiple_of(16))) {
            return Err(Unfit::Layout);
        }
        if stride > natural {
            let mut members = Members::new(site);
            members.push(out, "value", &element, Some(0))?;
            element = members.finish(out, "Padded", Shape::Padded(element.shape), Some(stride))?;
        }
        let size = NonZeroU32::new(length).map_or(ArraySize::Dynamic, ArraySize::Constant);
        Ok(Stored {
            ty: out.ty(TypeInner::Array { base: element.ty, size, stride }),
            shape: Rc::new(Shape::Array(element.shape)),
            size: stride.checked_mul(length.max(1)).filter(|&size| size < 1 << 31).ok_or(Unfit::Layout)?,
            alignment: element.alignment,
        })
    }

    fn structure(&mut self, out: &mut Emitter, ty: TypeId, site: Site, atomics: &[&[u32]]) -> Result<Stored, Unfit> {
        let Type::Struct(id) = self.types[ty] else { return Err(Unfit::Unusable) };
        let definition = self.types[id].clone();
        if site.is_uniform && site.alignment < 16 {
            return Err(Unfit::Layout);
        }
        let mut order: Vec<_> = definition.members.iter().enumerate().collect();
        order.sort_by_key(|(_, member)| member.offset);
        let (mut members, mut fields) = (Members::new(site), vec![None; order.len()]);
        for (index, member) in order {
            let atomics: Vec<_> = atomics.iter().filter_map(|path| path.strip_prefix(&[index as u32])).collect();
            let is_unsized = matches!(self.types[member.ty], Type::Array { length: 0, .. });
            let place = site.at(member.offset);
            fields[index] = match (self.store(out, member.ty, place, &atomics), self.types[member.ty]) {
                (Ok(stored), _) if is_unsized && fields.len() == 1 && member.offset == Some(0) => {
                    return Ok(Stored { shape: Rc::new(Shape::Unwrapped(stored.shape)), ..stored });
                }
                (Ok(stored), _) => Some((members.push(out, &member.name, &stored, member.offset)?, stored.shape)),
                (Err(Unfit::Unusable), _) if !is_unsized => None,
                (Err(Unfit::Layout), Type::Vector(scalar, size)) => {
                    let component = self.store(out, TypeId::scalar(scalar), place, &[])?;
                    let mut last = 0;
                    for (at, letter) in (0..u32::from(size)).zip(['x', 'y', 'z', 'w']) {
                        let offset = member.offset.map(|offset| offset.saturating_add(at * component.size));
                        last = members.push(out, &format!("{}_{letter}", member.name), &component, offset)?;
                    }
                    Some((last + 1 - u32::from(size), Rc::new(Shape::Spread(size.into()))))
                }
                (Err(_), _) => return Err(Unfit::Layout),
            };
        }
        let name = definition.name.strip_prefix("type.").unwrap_or(&definition.name);
        members.finish(out, name, Shape::Struct(fields), site.stride)
    }
}

/// naga's, which for a `bool` is of no consequence.
fn width(scalar: Scalar) -> u32 {
    scalar_of(scalar).width.into()
}

fn vector_alignment(scalar: Scalar, size: u8) -> u32 {
    width(scalar) * u32::from(size).next_power_of_two()
}

/// A struct under construction.
struct Members {
    list: Vec<StructMember>,
    site: Site,
    end: u32,
    alignment: u32,
}

impl Members {
    fn new(site: Site) -> Self {
        Self { list: Vec::new(), site, end: 0, alignment: 1 }
    }

    fn add(&mut self, name: &str, ty: Ty, offset: u32, size: u32, alignment: u32) {
        self.list.push(StructMember { name: Some(name.into()), ty, binding: None, offset });
        (self.end, self.alignment) = (offset + size, self.alignment.max(alignment));
    }

    /// Adds members until WGSL would put one of this alignment at `offset`.
    fn pad(&mut self, out: &mut Emitter, offset: u32, alignment: u32) -> Result<(), Unfit> {
        if offset < self.end || !offset.is_multiple_of(alignment) || offset >= 1 << 31 {
            return Err(Unfit::Layout);
        }
        while self.end.next_multiple_of(alignment) < offset {
            let gap = offset - self.end;
            let (element, size) = match self.site.is_uniform && self.end.is_multiple_of(16) && gap >= 16 {
                true => (TypeId::vector(Scalar::U32, 4), 16),
                false if gap < 4 || !self.end.is_multiple_of(4) => (TypeId::scalar(Scalar::F16), 2),
                false => (TypeId::U32, 4),
            };
            let count = if size == 16 || (size == 4 && !self.site.is_uniform) { gap / size } else { 1 };
            let base = out.plain_type(element);
            let ty = match NonZeroU32::new(count).filter(|_| count > 1) {
                Some(count) => out.ty(TypeInner::Array { base, size: ArraySize::Constant(count), stride: size }),
                None => base,
            };
            self.add("padding", ty, self.end, size * count, size);
        }
        Ok(())
    }

    /// Gives the member's index.
    fn push(&mut self, out: &mut Emitter, name: &str, stored: &Stored, offset: Option<u32>) -> Result<u32, Unfit> {
        let offset = offset.unwrap_or(self.end.next_multiple_of(stored.alignment));
        self.pad(out, offset, stored.alignment)?;
        self.add(name, stored.ty, offset, stored.size, stored.alignment);
        Ok(self.list.len() as u32 - 1)
    }

    fn finish(mut self, out: &mut Emitter, name: &str, shape: Shape, size: Option<u32>) -> Result<Stored, Unfit> {
        if self.list.is_empty() {
            return Err(Unfit::Unusable);
        }
        // Within a uniform buffer, WGSL allows nothing after a struct before a multiple of 16 bytes.
        let row = if self.site.is_uniform && self.site.is_nested { 16 } else { 1 };
        let size = size.unwrap_or(self.end.next_multiple_of(self.alignment.max(row)));
        let alignment = self.alignment;
        self.pad(out, size, alignment)?;
        if !size.is_multiple_of(self.alignment) {
            return Err(Unfit::Layout);
        }
        let ty = naga::Type { name: Some(name.into()), inner: TypeInner::Struct { members: self.list, span: size } };
        let ty = out.module.types.insert(ty, naga::Span::UNDEFINED);
        Ok(Stored { ty, shape: Rc::new(shape), size, alignment: self.alignment })
    }
}
