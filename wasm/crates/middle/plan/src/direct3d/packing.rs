//! Gives signature elements their registers. Direct3D 12 links stages by register, so this must be exactly DXC's way:
//! each element in turn takes the first place that it fits in, and so never moves an earlier one.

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

/// The room that an element asks for.
#[derive(Clone, Copy)]
struct Block {
    kind: (Interpolation, u32),
    order: Order,
    rows: u8,
    columns: u8,
    needs_empty_rows: bool,
}

impl Block {
    fn of(element: &Element, target: Target) -> Self {
        let is_fxc = target == Target::Dxbc;
        let order = match element.semantic {
            Semantic::Arbitrary if is_fxc && element.name.eq_ignore_ascii_case("SV_InstanceID") => Order::System,
            Semantic::Arbitrary | Semantic::ClipDistance | Semantic::CullDistance => Order::Plain,
            Semantic::PrimitiveId | Semantic::FrontFace | Semantic::SampleIndex => Order::Generated,
            _ => Order::System,
        };
        let bits = if element.is_minimum { 32 } else { element.scalar.bits() };
        let (rows, columns) = (element.rows, element.columns);
        Self { kind: (element.interpolation, bits), order, rows, columns, needs_empty_rows: is_fxc && element.in_array }
    }

    fn suits(self, row: &Row) -> bool {
        row.kind.is_none_or(|kind| kind == self.kind && !self.needs_empty_rows)
            && row.order <= self.order
            && !(row.indexed && self.order != Order::Plain)
    }

    /// Takes the first place from row `from` on, and gives its row and column.
    fn place(self, rows: &mut [Row], from: usize) -> Option<(u8, u8)> {
        let (height, mask) = (usize::from(self.rows), (1 << self.columns) - 1);
        for start in from..(rows.len() + 1).saturating_sub(height) {
            let span = &mut rows[start..start + height];
            let taken = span.iter().fold(0, |taken, row| taken | row.taken);
            if span.iter().all(|row| self.suits(row))
                && let Some(column) = (0..=4 - self.columns).find(|column| taken & mask << column == 0)
            {
                for row in span {
                    let (taken, indexed) = (row.taken | mask << column, row.indexed || height > 1);
                    *row = Row { taken, kind: Some(self.kind), indexed, order: self.order };
                }
                return Some((start as u8, column));
            }
        }
        None
    }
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
    let is_declared = signature.is_declared;
    // FXC keeps what the rasterizer generates after all else, most of it in registers of its own.
    let is_late = |element: &Element| target == Target::Dxbc && Block::of(element, target).order == Order::Generated;
    let mut own_rows = None;
    for late in [false, true] {
        for element in signature.elements.iter_mut().filter(|element| is_late(element) == late) {
            let block = Block::of(element, target);
            let position = match element.semantic {
                Semantic::Target => (element.index < MAX_TARGETS).then_some((element.index as u8, 0)),
                Semantic::PrimitiveId if is_declared => block.place(&mut rows, 0),
                _ if late => {
                    let end = rows.iter().rposition(|row| row.taken != 0).map_or(0, |last| last + 1);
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
