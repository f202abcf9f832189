//! Gives signature elements their registers. Direct3D 12 links stages by register, so this must be exactly DXC's way:
//! each element in turn takes the first place that it fits in, and so never moves an earlier one. FXC searches in
//! another order, which native DXBC follows.

use super::signature::MAX_ROWS;
use super::{Element, Interpolation, Semantic, Signature, Target};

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
    /// Holds part of an array, and so no system value.
    indexed: bool,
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
}

impl Block {
    fn of(element: &Element, is_fxc: bool) -> Self {
        let order = match element.semantic {
            Semantic::Arbitrary if is_fxc && element.name.eq_ignore_ascii_case("SV_InstanceID") => Order::System,
            Semantic::Arbitrary | Semantic::ClipDistance | Semantic::CullDistance => Order::Plain,
            Semantic::PrimitiveId | Semantic::FrontFace | Semantic::SampleIndex => Order::Generated,
            _ => Order::System,
        };
        let bits = if element.is_minimum { 32 } else { element.scalar.bits() };
        let search = match (is_fxc, element.in_array) {
            (false, _) => Search::ByRow,
            (true, false) => Search::ByColumn,
            (true, true) => Search::NewRows,
        };
        Self { kind: (element.interpolation, bits), order, rows: element.rows, columns: element.columns, search }
    }

    fn suits(self, row: &Row, mask: u8) -> bool {
        row.taken & mask == 0
            && row.kind.is_none_or(|kind| kind == self.kind)
            && row.order <= self.order
            && !(row.indexed && self.order != Order::Plain && self.search == Search::ByRow)
    }

    /// Takes a place from row `from` on, and gives its row and column.
    fn place(self, rows: &mut [Row], from: usize) -> Option<(u8, u8)> {
        let (height, begun) = (usize::from(self.rows), rows_in_use(rows));
        let mask = |column: u8| ((1 << self.columns) - 1) << column;
        let fits = |&(start, column): &(usize, u8)| {
            rows.get(start..start + height).is_some_and(|span| span.iter().all(|row| self.suits(row, mask(column))))
        };
        let (mut columns, new_rows) = (0..=4 - self.columns, Some((begun, 0)).filter(fits));
        let (start, column) = match self.search {
            Search::ByRow => (from..=begun).find_map(|row| columns.clone().map(|column| (row, column)).find(fits)),
            Search::ByColumn => {
                let starts = from..(begun + 1).saturating_sub(height);
                columns.find_map(|column| starts.clone().map(|row| (row, column)).find(fits)).or(new_rows)
            }
            Search::NewRows => new_rows,
        }?;
        for row in &mut rows[start..start + height] {
            let (taken, indexed) = (row.taken | mask(column), row.indexed || height > 1);
            *row = Row { taken, kind: Some(self.kind), indexed, order: self.order };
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
pub(super) fn pack(signature: &mut Signature, vertex_input: bool, target: Target) -> Result<(), Element> {
    let (mut rows, mut distances) = ([Row::default(); MAX_ROWS], Distances::default());
    let is_fxc = signature.is_declared && target == Target::Dxbc;
    // FXC keeps what the rasterizer generates after all else, most of it in registers of its own.
    let is_late = |element: &Element| target == Target::Dxbc && Block::of(element, is_fxc).order == Order::Generated;
    let mut own_rows = None;
    for late in [false, true] {
        for element in signature.elements.iter_mut().filter(|element| is_late(element) == late) {
            let block = Block::of(element, is_fxc);
            let position = match element.semantic {
                Semantic::Target => (element.index < MAX_TARGETS).then_some((element.index as u8, 0)),
                Semantic::PrimitiveId if is_fxc => block.place(&mut rows, 0),
                _ if late => {
                    let end = rows_in_use(&rows);
                    element.used |= u8::from(element.semantic == Semantic::SampleIndex);
                    block.place(&mut rows, *own_rows.get_or_insert(end))
                }
                semantic if semantic >= Semantic::SampleIndex => continue,
                Semantic::ClipDistance | Semantic::CullDistance => distances.place(block, &mut rows),
                _ if vertex_input => Block { columns: 4, ..block }.place(&mut rows, 0),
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
        let mut signature = Signature { elements: elements.iter().map(element).collect(), is_declared: true };
        pack(&mut signature, vertex_input, super::Target::Dxil).ok()?;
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
    fn attributes_take_a_register_each() {
        let attribute = (Arbitrary, Interpolation::None, 1, 1);
        assert_eq!(packed(&[attribute; 2], true).unwrap(), [(0, 0), (1, 0)]);
        assert_eq!(packed(&[attribute; 33], true), None);
    }
}
