//! Gives signature elements their registers. Direct3D 12 links stages by register, so this must be exactly DXC's way:
//! each element in turn takes the first place that it fits in, and so never moves an earlier one. FXC searches in
//! another order, which native DXBC follows.

use ir::{Link, Stage};

use super::signature::MAX_ROWS;
use super::{Element, Interpolation, Section, Semantic, Signature, Target};

const DISTANCE_ROWS: usize = 2;
const MAX_TARGETS: u32 = 8;

/// From left to right in a row.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    #[default]
    Plain,
    System,
    /// The rasterizer makes it.
    Generated,
}

#[derive(Clone, Copy, Default)]
struct Row {
    taken: u8,
    /// What its elements must have in common.
    kind: Option<(Interpolation, u32)>,
    /// Holds part of an array, and so no system value: a bit says that it goes on above, and one below.
    links: u8,
    /// Holds a tessellation factor, and so takes no array that reaches beyond those.
    has_factor: bool,
    order: Order,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    /// DXC's: the first row with room.
    ByRow,
    /// FXC's: the first column with room in the rows that are begun, or else new rows.
    ByColumn,
    /// FXC's for an array.
    NewRows,
}

/// The room that an element asks for.
#[derive(Clone, Copy)]
struct Block {
    kind: (Interpolation, u32),
    order: Order,
    rows: u8,
    columns: u8,
    search: Search,
    /// It holds tessellation factors, which DXC gives the last column if there are several.
    is_factor: bool,
}

impl Block {
    fn of(element: &Element, stage: Stage, is_fxc: bool) -> Self {
        let order = match element.semantic {
            Semantic::Arbitrary if is_fxc && element.name.eq_ignore_ascii_case("SV_InstanceID") => Order::System,
            Semantic::Arbitrary | Semantic::ClipDistance | Semantic::CullDistance => Order::Plain,
            Semantic::TessFactor | Semantic::InsideTessFactor if is_fxc || element.rows > 1 => Order::Plain,
            Semantic::PrimitiveId if matches!(stage, Stage::Mesh) => Order::System,
            Semantic::PrimitiveId if is_fxc && matches!(stage, Stage::Fragment) => Order::System,
            Semantic::PrimitiveId | Semantic::FrontFace | Semantic::SampleIndex => Order::Generated,
            _ => Order::System,
        };
        let bits = if element.is_minimum { 32 } else { element.scalar.bits() };
        let search = match (is_fxc, element.in_array) {
            (false, _) => Search::ByRow,
            (true, false) => Search::ByColumn,
            (true, true) => Search::NewRows,
        };
        let is_factor = element.semantic.is_factor() && !is_fxc;
        Self {
            kind: (element.interpolation, bits),
            order,
            rows: element.rows,
            columns: element.columns,
            search,
            is_factor,
        }
    }

    /// As `Row::links`, for one of its rows.
    fn links(self, at: usize) -> u8 {
        u8::from(at > 0) | u8::from(at + 1 < self.rows.into()) << 1
    }

    fn suits(self, row: &Row, links: u8, mask: u8) -> bool {
        row.taken & mask == 0
            && row.kind.is_none_or(|kind| kind == self.kind)
            && row.order <= self.order
            && !(row.links != 0 && self.order != Order::Plain && self.search == Search::ByRow)
            && !(row.has_factor && links & !row.links != 0 || self.is_factor && row.links & !links != 0)
    }

    /// Takes a place from row `from` on, and gives its row and column.
    fn place(self, rows: &mut [Row], from: usize) -> Option<(u8, u8)> {
        let (height, begun) = (usize::from(self.rows), rows_in_use(rows));
        let mask = |column: u8| ((1 << self.columns) - 1) << column;
        let fits = |&(start, column): &(usize, u8)| {
            rows.get(start..start + height).is_some_and(|span| {
                span.iter().enumerate().all(|(at, row)| self.suits(row, self.links(at), mask(column)))
            })
        };
        let first_column = if self.is_factor && height > 1 { 3 } else { 0 };
        let (mut columns, new_rows) = (first_column..=4 - self.columns, Some((begun, 0)).filter(fits));
        let (start, column) = match self.search {
            Search::ByRow => (from..=begun).find_map(|row| columns.clone().map(|column| (row, column)).find(fits)),
            Search::ByColumn => {
                let starts = from..(begun + 1).saturating_sub(height);
                columns.find_map(|column| starts.clone().map(|row| (row, column)).find(fits)).or(new_rows)
            }
            Search::NewRows => new_rows,
        }?;
        for (at, row) in rows[start..start + height].iter_mut().enumerate() {
            let (taken, links) = (row.taken | mask(column), row.links | self.links(at));
            *row = Row {
                taken,
                kind: Some(self.kind),
                links,
                has_factor: row.has_factor || self.is_factor,
                order: self.order,
            };
        }
        Some((start as u8, column))
    }
}

fn rows_in_use(rows: &[Row]) -> usize {
    rows.iter().position(|row| row.taken == 0).unwrap_or(rows.len())
}

/// Clip and cull distances are packed among themselves, into two rows that they share with nothing else.
#[derive(Default)]
struct Distances {
    rows: [Row; DISTANCE_ROWS],
    registers: Vec<u8>,
}

impl Distances {
    fn place(&mut self, block: Block, rows: &mut [Row]) -> Option<(u8, u8)> {
        let (row, column) = block.place(&mut self.rows, 0)?;
        let missing = (row + block.rows).saturating_sub(self.registers.len() as u8);
        if missing > 0 {
            let (first, _) = Block { rows: missing, columns: 4, ..block }.place(rows, 0)?;
            self.registers.extend(first..first + missing);
        }
        let is_whole = block.rows == 1 || self.registers[0] + 1 == self.registers[1];
        is_whole.then(|| (self.registers[usize::from(row)], column))
    }
}

/// Fails with the first element that does not fit.
pub(super) fn pack(signature: &mut Signature, stage: Stage, section: Section, target: Target) -> Result<(), Element> {
    let streams = signature.elements.last().map_or(0, |last| last.stream + 1);
    (0..streams).try_for_each(|stream| pack_stream(signature, stream, stage, section, target))
}

fn pack_stream(
    signature: &mut Signature,
    stream: u8,
    stage: Stage,
    section: Section,
    target: Target,
) -> Result<(), Element> {
    let link = stage.link(section.is_input(stage));
    let (mut rows, mut distances) = ([Row::default(); MAX_ROWS], Distances::default());
    let is_fxc = signature.is_declared && target == Target::Dxbc;
    // FXC keeps what the rasterizer generates in registers of its own, and after all else unless a geometry shader writes it.
    let is_apart =
        |element: &Element| target == Target::Dxbc && Block::of(element, stage, is_fxc).order == Order::Generated;
    let is_late = |element: &Element| is_apart(element) && !matches!(stage, Stage::Geometry);
    let mut own_rows = None;
    for late in [false, true] {
        for element in
            signature.elements.iter_mut().filter(|element| element.stream == stream && is_late(element) == late)
        {
            let block = Block::of(element, stage, is_fxc);
            let position = match element.semantic {
                Semantic::Target => (element.index < MAX_TARGETS).then_some((element.index as u8, 0)),
                // A geometry shader reads it from a register of its own kind.
                Semantic::PrimitiveId if link == Link::Stage => continue,
                _ if is_apart(element) => {
                    let end = rows_in_use(&rows);
                    element.used |= u8::from(element.semantic == Semantic::SampleIndex);
                    block.place(&mut rows, *own_rows.get_or_insert(end))
                }
                semantic if semantic >= Semantic::SampleIndex => continue,
                Semantic::ClipDistance | Semantic::CullDistance => distances.place(block, &mut rows),
                _ if link == Link::VertexBuffers => Block { columns: 4, ..block }.place(&mut rows, 0),
                _ => block.place(&mut rows, 0),
            };
            let (register, column) = position.ok_or_else(|| element.clone())?;
            (element.register, element.first_column) = (Some(register), column);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ir::{Location, Scalar};

    use super::*;

    fn packed(elements: &[(Semantic, Interpolation, u8, u8)], vertex_input: bool) -> Option<Vec<(u8, u8)>> {
        let element = |&(semantic, interpolation, rows, columns): &(Semantic, Interpolation, u8, u8)| Element {
            interpolation,
            rows,
            ..Element::new(semantic, Scalar::F32, columns, Location::UNKNOWN)
        };
        let mut signature =
            Signature { elements: elements.iter().map(element).collect(), is_declared: true, domain: None };
        pack(
            &mut signature,
            if vertex_input { Stage::Vertex } else { Stage::Fragment },
            Section::Inputs,
            super::Target::Dxil,
        )
        .ok()?;
        signature.elements.iter().map(|element| Some((element.register?, element.first_column))).collect()
    }

    use Interpolation::{Constant, Linear, NoPerspective};
    use Semantic::*;

    #[test]
    fn varyings_fill_the_first_gap_with_their_interpolation() {
        let elements = [
            (Arbitrary, Linear, 1, 2),
            (Arbitrary, Constant, 1, 1),
            (Arbitrary, Linear, 1, 3),
            (Arbitrary, Linear, 1, 1),
            (Position, NoPerspective, 1, 4),
            (FrontFace, Constant, 1, 1),
        ];
        assert_eq!(packed(&elements, false).unwrap(), [(0, 0), (1, 0), (2, 0), (0, 2), (3, 0), (1, 1)]);
    }

    #[test]
    fn distances_share_rows_only_with_each_other() {
        let elements = [(Arbitrary, Linear, 1, 1), (ClipDistance, Linear, 1, 2), (CullDistance, Linear, 1, 1)];
        assert_eq!(packed(&elements, false).unwrap(), [(0, 0), (1, 0), (1, 2)]);
    }

    #[test]
    fn system_values_stay_out_of_arrays() {
        assert_eq!(packed(&[(Arbitrary, Constant, 2, 1), (Layer, Constant, 1, 1)], false).unwrap(), [(0, 0), (2, 0)]);
    }

    #[test]
    fn nothing_plain_follows_a_system_value_in_its_row() {
        let one = |semantic| (semantic, Constant, 1, 1);
        let elements = [FrontFace, Arbitrary, PrimitiveId, Layer, Arbitrary].map(one);
        assert_eq!(packed(&elements, false).unwrap(), [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0)]);
    }

    #[test]
    fn an_array_of_distances_needs_neighbouring_rows() {
        let (single, array) = ((CullDistance, Linear, 1, 1), (ClipDistance, Linear, 2, 1));
        assert_eq!(packed(&[single, array], false).unwrap(), [(0, 0), (0, 1)]);
        assert_eq!(packed(&[single, (Arbitrary, Linear, 1, 1), array], false), None);
    }

    #[test]
    fn an_array_shares_rows_with_tessellation_factors_only_within_them() {
        let none = Interpolation::None;
        let elements = [
            (TessFactor, none, 3, 1),
            (InsideTessFactor, none, 1, 1),
            (Arbitrary, none, 2, 1),
            (Arbitrary, none, 4, 1),
        ];
        assert_eq!(packed(&elements, false).unwrap(), [(0, 3), (3, 0), (0, 0), (4, 0)]);
    }

    #[test]
    fn attributes_take_a_register_each() {
        let attribute = (Arbitrary, Interpolation::None, 1, 1);
        assert_eq!(packed(&[attribute; 2], true).unwrap(), [(0, 0), (1, 0)]);
        assert_eq!(packed(&[attribute; 33], true), None);
    }
}
