//! Where things lie in buffers.

use hir::{Decorations, Modifiers, Shape, Type, TypeId};
use ir::{Location, MatrixLayout, Problem};
use rustc_hash::FxHashMap;

use crate::packing::{REGISTER_BYTES, Rule};
use crate::{Lowerer, Result, error};

/// Offsets and sizes stay well inside 32 bits.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub ty: ir::TypeId,
    pub size: u32,
    pub alignment: u32,
    /// Bit N is set if a vector in it would straddle two registers, were it to start at byte N of one.
    straddles: u16,
    /// The size as Vulkan counts it, which gives all of its last register to a row-major matrix.
    extent: u32,
}

impl Layout {
    fn straddles_at(self, offset: u32) -> u16 {
        self.straddles.rotate_right(offset % REGISTER_BYTES)
    }

    /// The type, as all of a buffer. A struct keeps its offsets wherever it lies, so nesting can break Vulkan's rule.
    pub fn as_contents(self, location: Location) -> Result<ir::TypeId> {
        if self.straddles & 1 == 0 {
            return Ok(self.ty);
        }
        let message = "a vector in a nested struct of this buffer would cross 16 bytes, which Vulkan forbids: \
                       put it at a multiple of its size within its struct";
        error(Problem::MisalignedOffset, location, message)
    }

    pub fn stride(self, rule: Rule) -> u32 {
        self.size.max(1).next_multiple_of(rule.aggregate_alignment(self.alignment))
    }
}

/// A member of a struct or block.
pub struct Entry<'a> {
    pub name: &'a str,
    pub ty: TypeId,
    pub decorations: &'a Decorations,
    pub location: Location,
}

impl Entry<'_> {
    /// The offset that `register(c)` gives.
    fn register(&self) -> Option<u32> {
        let (_, register) = self.decorations.register.filter(|&(letter, _)| letter == b'c')?;
        Some(register.saturating_mul(REGISTER_BYTES))
    }
}

/// What a list of members belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Struct,
    Block,
    /// Members with a `register(c)` are placed first, and the rest after them.
    Globals,
}

pub type Layouts = FxHashMap<(hir::StructId, Rule), Layout>;

fn vector(scalar: ir::Scalar, size: u8, rule: Rule) -> Layout {
    let stored = if scalar == ir::Scalar::Bool { ir::Scalar::U32 } else { scalar };
    let (ty, size) = (ir::TypeId::vector(stored, size), u32::from(size));
    let bytes = scalar.bytes() * size;
    let may_straddle = rule.forbids_straddling() && bytes <= REGISTER_BYTES;
    let straddles = if may_straddle { (u32::MAX << (REGISTER_BYTES + 1 - bytes)) as u16 } else { 0 };
    Layout { ty, size: bytes, alignment: rule.vector_alignment(scalar.bytes(), size), straddles, extent: bytes }
}

fn bounded(bytes: u64, location: Location) -> Result<u32> {
    if bytes > MAX_BYTES {
        return error(Problem::TooLarge, location, format!("a buffer's contents may take at most {MAX_BYTES} bytes"));
    }
    Ok(bytes as u32)
}

impl<'a> Lowerer<'a> {
    pub fn layout(&mut self, ty: TypeId, rule: Rule, row_major: bool, location: Location) -> Result<Layout> {
        let mut layout = self.stored_layout(ty, rule, row_major, location)?;
        // DXIL counts the last vector of a 16-bit matrix as if its components had 32 bits.
        if let Some((scalar, Shape::Matrix(rows, columns))) = self.types.numeric(ty)
            && rule == Rule::DXIL
        {
            layout.size +=
                4u32.saturating_sub(scalar.machine().bytes()) * u32::from(if row_major { columns } else { rows });
        }
        Ok(layout)
    }

    fn stored_layout(&mut self, ty: TypeId, rule: Rule, row_major: bool, location: Location) -> Result<Layout> {
        match (self.types.numeric(ty), self.types.get(ty)) {
            (Some((scalar, Shape::Matrix(rows @ 2.., columns @ 2..))), _) => {
                self.matrix_layout(scalar.machine(), (rows, columns), rule, row_major, location)
            }
            // Each column, or each row of a row-major matrix, starts a register even if it has one component.
            (Some((scalar, Shape::Matrix(rows, columns))), _)
                if matches!(rule, Rule::Registers { .. }) && (if row_major { rows } else { columns }) > 1 =>
            {
                self.array_layout(vector(scalar.machine(), 1, rule), (rows * columns).into(), rule, location)
            }
            (Some((scalar, shape)), _) => Ok(vector(scalar.machine(), shape.count(), rule)),
            (_, Type::Array(element, length @ 1..)) => {
                let element = self.layout(element, rule, row_major, location)?;
                self.array_layout(element, length, rule, location)
            }
            (_, Type::Struct(id)) => self.struct_layout(id, rule),
            _ => error(Problem::Unsupported, location, format!("a buffer cannot hold a '{}'", self.display(ty))),
        }
    }

    pub fn array_layout(&mut self, element: Layout, length: u32, rule: Rule, location: Location) -> Result<Layout> {
        let stride = element.stride(rule);
        let size = bounded(rule.sequence_size(element, length), location)?;
        Ok(Layout {
            ty: self.b.module.types.intern(ir::Type::Array { element: element.ty, length, stride: Some(stride) }),
            size,
            extent: size + element.extent.saturating_sub(element.size),
            alignment: rule.aggregate_alignment(element.alignment),
            // Of an array without a length, validators look at the first element alone.
            straddles: (0..length.clamp(1, 8)).fold(0, |all, at| all | element.straddles_at(stride.wrapping_mul(at))),
        })
    }

    fn matrix_layout(
        &mut self,
        scalar: ir::Scalar,
        (rows, columns): (u8, u8),
        rule: Rule,
        row_major: bool,
        location: Location,
    ) -> Result<Layout> {
        let (count, size) = if row_major { (rows, columns) } else { (columns, rows) };
        let stored = vector(scalar, size, rule);
        if !scalar.is_float() {
            let vectors = self.array_layout(stored, count.into(), rule, location)?;
            if row_major {
                return Ok(vectors);
            }
            // The IR's matrices hold only floats. The struct tells an array of columns from one of rows.
            let name = format!("ColumnMajor{rows}x{columns}");
            let members = vec![ir::Member { name: "columns".into(), ty: vectors.ty, offset: Some(0) }];
            return Ok(Layout { ty: self.b.module.types.structure(ir::Struct { name, members }), ..vectors });
        }
        let stride = stored.stride(rule);
        // The IR's columns are HLSL's rows.
        let layout = Some(MatrixLayout { stride, row_major: !row_major });
        let ty = self.b.module.types.intern(ir::Type::Matrix { scalar, columns: rows, rows: columns, layout });
        let size = rule.sequence_size(stored, count.into()) as u32;
        Ok(Layout {
            ty,
            size,
            alignment: rule.aggregate_alignment(stored.alignment),
            straddles: 0,
            extent: if row_major { stride * u32::from(count) } else { size },
        })
    }

    fn struct_layout(&mut self, id: hir::StructId, rule: Rule) -> Result<Layout> {
        if let Some(&known) = self.layouts.get(&(id, rule)) {
            return Ok(known);
        }
        let definition = &self.types[id];
        let packing = self.packing(id);
        let entry = |&(ty, field): &(TypeId, usize)| {
            let field = &definition.fields[field];
            Entry { name: self.member_name(field), ty, decorations: field.decorations, location: field.location }
        };
        let entries: Vec<Entry> = packing.members.iter().map(entry).collect();
        let layout = self.members_layout(self.name(definition.name), &entries, rule, Container::Struct)?;
        self.layouts.insert((id, rule), layout);
        Ok(layout)
    }

    /// In a struct, DXIL decides whether a matrix of one row or column starts a register by the default packing,
    /// and not by the matrix's own.
    fn thin_matrix_offset(&self, ty: TypeId, end: u32, rule: Rule) -> Option<u32> {
        let (scalar, Shape::Matrix(rows, columns)) = self.types.numeric(ty)? else { return None };
        let vectors = if self.options.defaults_to_row_major { rows } else { columns };
        (rows.min(columns) == 1).then(|| match vectors {
            1 => rule.next_offset(end, vector(scalar.machine(), rows * columns, rule)),
            _ => end.next_multiple_of(REGISTER_BYTES),
        })
    }

    /// In a block, DXIL gives an empty member no room. Without 16-bit types it also keeps minimum precision, and
    /// matrices of `bool`, in registers apart from the rest. `after_narrow` follows which kind came last.
    fn block_offset(&self, ty: TypeId, layout: Layout, end: u32, after_narrow: &mut bool) -> Option<u32> {
        if layout.size == 0 {
            return Some(end);
        }
        if self.program.language.enable_16bit_types || matches!(self.types.get(ty), Type::Array(..)) {
            return None;
        }
        let is_narrow = self.types.numeric(ty).is_some_and(|(scalar, shape)| {
            scalar.is_minimum() || scalar == hir::Scalar::Bool && matches!(shape, Shape::Matrix(..))
        });
        (std::mem::replace(after_narrow, is_narrow) != is_narrow).then(|| end.next_multiple_of(REGISTER_BYTES))
    }

    pub fn members_layout(
        &mut self,
        name: &str,
        entries: &[Entry],
        rule: Rule,
        container: Container,
    ) -> Result<Layout> {
        let by_register = container == Container::Globals;
        let register = |entry: &Entry| entry.register().filter(|_| by_register);
        let mut order: Vec<usize> = (0..entries.len()).collect();
        if by_register {
            source::sort_by_key(&mut order, |&at| (register(&entries[at]).unwrap_or(u32::MAX), at));
        }
        let blank = |entry: &Entry| ir::Member { name: entry.name.into(), ty: ir::TypeId::VOID, offset: None };
        let mut members: Vec<ir::Member> = entries.iter().map(blank).collect();
        let (mut end, mut size, mut alignment, mut straddles) = (0, 0, 1, 0);
        let (mut extent, mut tail, mut after_narrow) = (0, 0..0, false);
        let mut extents = Vec::new();
        let is_explicit =
            |entry: &Entry| entry.decorations.vk.offset.or(entry.decorations.pack_offset).or(register(entry));
        let may_overlap = entries.iter().any(|entry| is_explicit(entry).is_some());
        for at in order {
            let entry = &entries[at];
            let row_major = entry.decorations.modifiers.has(Modifiers::ROW_MAJOR);
            let layout = self.layout(entry.ty, rule, row_major, entry.location)?;
            let as_dxil = || match container {
                _ if rule != Rule::DXIL => None,
                Container::Struct => self.thin_matrix_offset(entry.ty, end, rule),
                Container::Block | Container::Globals => self.block_offset(entry.ty, layout, end, &mut after_narrow),
            };
            let offset = is_explicit(entry).or_else(as_dxil).unwrap_or(rule.next_offset(end, layout));
            if rule == (Rule::Registers { is_dxil: false }) && tail.contains(&offset) {
                let message = format!(
                    "'{}' would lie in the last register of a row-major matrix, which Vulkan forbids: give the \
                     matrix four columns, or reorder the members",
                    entry.name
                );
                return error(Problem::OverlappingOffset, entry.location, message);
            }
            end = bounded(u64::from(offset) + u64::from(layout.size), entry.location)?;
            tail = end..offset + layout.extent;
            extent = tail.end.max(extent);
            (size, alignment) = (size.max(end), alignment.max(layout.alignment));
            straddles |= layout.straddles_at(offset);
            (members[at].ty, members[at].offset) = (layout.ty, Some(offset));
            if may_overlap {
                check_alignment(entry, offset, layout, rule)?;
                extents.push((offset, end, at));
            }
        }
        check_overlap(entries, &mut extents)?;
        let alignment = rule.aggregate_alignment(alignment);
        let ty = self.b.module.types.structure(ir::Struct { name: name.into(), members });
        Ok(Layout { ty, size: rule.struct_size(size, alignment), alignment, straddles, extent })
    }
}

fn check_alignment(entry: &Entry, offset: u32, layout: Layout, rule: Rule) -> Result<()> {
    let next = match layout.ty.components() {
        Some((scalar, _)) if scalar.bytes() == 8 && layout.size > REGISTER_BYTES && rule.forbids_straddling() => {
            offset.next_multiple_of(REGISTER_BYTES)
        }
        _ => rule.next_offset(offset, layout),
    };
    if next == offset {
        return Ok(());
    }
    let message =
        format!("'{}' cannot lie at byte {offset}: the next offset that suits its type is {next}", entry.name);
    error(Problem::MisalignedOffset, entry.location, message)
}

fn check_overlap(entries: &[Entry], extents: &mut [(u32, u32, usize)]) -> Result<()> {
    source::sort(extents);
    let Some(pair) = extents.windows(2).find(|pair| pair[1].0 < pair[0].1) else { return Ok(()) };
    let (earlier, later) = (&entries[pair[0].2.min(pair[1].2)], &entries[pair[0].2.max(pair[1].2)]);
    let message = format!("'{}' overlaps '{}' at byte {}", later.name, earlier.name, pair[1].0);
    let diagnostic = ir::Diagnostic::error(Problem::OverlappingOffset, later.location, message);
    Err(Box::new(diagnostic.with_note(earlier.location, format!("'{}' is declared here", earlier.name))))
}
