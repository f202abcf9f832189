//! Inputs and outputs in the rows of a Direct3D signature, where a matrix travels by its orientation.

use hir::{Scalar, Shape, TypeId};
use intrinsics::numeric::{Scalars, scalars, vector};
use ir::Value;

use crate::convert::Pieces;
use crate::varyings::Port;
use crate::{Lowerer, Result};

#[derive(Clone, Copy)]
pub struct Rows {
    pub count: u32,
    /// A `bool` travels as a `uint`.
    scalar: Scalar,
    /// How many rows one scalar, vector or matrix takes, and how many components each has.
    height: u8,
    width: u8,
    pub is_transposed: bool,
}

impl Rows {
    /// Where a component of a row comes in its matrix, counted by the matrix's own rows.
    fn position(self, row: u8, column: u8) -> usize {
        usize::from(if self.is_transposed { column * self.height + row } else { row * self.width + column })
    }

    /// The row and column of a scalar of transposed matrices, which is counted by the matrices' own rows.
    pub fn place_of(self, position: usize) -> (usize, usize) {
        let (height, width) = (usize::from(self.height), usize::from(self.width));
        (position / (height * width) * height + position % height, position / height % width)
    }

    fn first_slots(self) -> impl Iterator<Item = u16> {
        (0..self.count as u16).step_by(self.height.into())
    }
}

impl Lowerer<'_> {
    /// Of a number, or an array of numbers.
    pub fn rows(&mut self, ty: TypeId, row_major: bool) -> Result<Rows> {
        let (scalar, shape) = self.numeric(self.types.innermost(ty));
        let (height, width, is_transposed) = match shape {
            Shape::Matrix(rows, columns) if row_major => (rows, columns, false),
            Shape::Matrix(rows, columns) => (columns, rows, true),
            Shape::Scalar | Shape::Vector(_) => (1, shape.count(), false),
        };
        let scalar = if scalar == Scalar::Bool { Scalar::Uint } else { scalar };
        Ok(Rows { count: self.info(ty)?.leaves / u32::from(width), scalar, height, width, is_transposed })
    }

    pub fn rows_type(&mut self, rows: Rows) -> Result<ir::TypeId> {
        let row = self.ir_type(TypeId::vector(rows.scalar, rows.width))?;
        Ok(self.b.module.types.array(row, rows.count))
    }

    pub fn read_rows(&mut self, port: Port, rows: Rows) -> Result<Value> {
        let row_type = self.ir_type(TypeId::vector(rows.scalar, rows.width))?;
        let mut pieces = Pieces::new();
        for first in rows.first_slots() {
            let mut matrix = [None; 16];
            for row in 0..rows.height {
                let loaded = self.load_slot(port, first + u16::from(row), row_type);
                for (column, scalar) in (0..).zip(scalars(&mut self.b, loaded)) {
                    matrix[rows.position(row, column)] = Some((scalar, TypeId::scalar(rows.scalar)));
                }
            }
            pieces.extend(matrix.into_iter().flatten());
        }
        pieces.reverse();
        self.assemble(&mut pieces, port.leaf.ty)
    }

    pub fn write_rows(&mut self, port: Port, rows: Rows, value: Value) -> Result<()> {
        let mut pieces = Pieces::from_slice(&[(value, port.leaf.ty)]);
        for first in rows.first_slots() {
            let next = |_| self.assemble(&mut pieces, TypeId::scalar(rows.scalar));
            let matrix = (0..rows.height * rows.width).map(next).collect::<Result<Scalars>>()?;
            for row in 0..rows.height {
                let components: Scalars = (0..rows.width).map(|column| matrix[rows.position(row, column)]).collect();
                let stored = vector(&mut self.b, &components);
                self.store_slot(port, first + u16::from(row), stored);
            }
        }
        Ok(())
    }
}
