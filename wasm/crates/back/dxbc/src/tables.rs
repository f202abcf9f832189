//! Where a program's arrays live.

use d3d::{Array, Program};
use ir::Space;

use crate::MAX_REGISTERS;
use crate::select::width;

#[derive(Clone, Copy)]
pub struct Place {
    /// Its number among the arrays of its space, or its first row among the constants.
    pub number: u32,
    pub column: u8,
    /// Four elements share a register. Reaching one can take more instructions, so this is only for want of room.
    pub is_packed: bool,
}

impl Place {
    /// How many registers the array takes, and how many components of each.
    pub fn extent(self, array: &Array) -> (u32, u8) {
        if self.is_packed { (array.length.div_ceil(4), 4) } else { (array.length, width(array.element)) }
    }
}

#[derive(Default)]
pub struct Tables {
    /// For each array.
    pub places: Vec<Place>,
    /// The immediate constant buffer. Tables stand side by side in its columns.
    pub constants: Vec<[u32; 4]>,
    /// Those that private arrays take.
    pub registers: u32,
}

impl Tables {
    pub fn new(program: &Program) -> Self {
        let loose = Self::lay_out(program, |_| false);
        // The temporaries need registers too.
        let (locals, constants) = (loose.registers > MAX_REGISTERS / 2, loose.constants.len() > MAX_REGISTERS as usize);
        if !locals && !constants {
            return loose;
        }
        Self::lay_out(program, |space| space == Space::Private && locals || space == Space::Constant && constants)
    }

    fn lay_out(program: &Program, packs: impl Fn(Space) -> bool) -> Self {
        let mut tables = Self::default();
        let (mut counts, mut heights) = ([0; 2], [0; 4]);
        let mut last_scalar: Option<Place> = None;
        for array in &program.arrays {
            let is_scalar = array.space == Space::Private && array.length == 1 && width(array.element) == 1;
            // Lone scalars take the free columns of the register that the first of them declares.
            if let Some(place) = last_scalar.as_mut().filter(|last| is_scalar && last.column < 3) {
                (place.column, place.is_packed) = (place.column + 1, false);
                tables.places.push(*place);
                continue;
            }
            let mut place = Place { number: 0, column: 0, is_packed: packs(array.space) && width(array.element) == 1 };
            if array.space == Space::Constant {
                tables.add_constants(array, &mut place, &mut heights);
            } else {
                let count = &mut counts[usize::from(array.space == Space::Workgroup)];
                place.number = std::mem::replace(count, *count + 1);
            }
            if array.space == Space::Private {
                tables.registers = tables.registers.saturating_add(place.extent(array).0);
            }
            if is_scalar && place.is_packed {
                last_scalar = Some(place);
            }
            tables.places.push(place);
        }
        tables
    }

    /// Puts a table in the columns that are least full.
    fn add_constants(&mut self, array: &Array, place: &mut Place, heights: &mut [u32; 4]) {
        let (rows, columns) = place.extent(array);
        let (columns, words) = (usize::from(columns), usize::from(width(array.element)));
        let height = |first: usize| heights[first..first + columns].iter().fold(0, |top, &it| it.max(top));
        let column = (0..4).step_by(columns).fold(0, |best, it| if height(it) < height(best) { it } else { best });
        let start = height(column);
        heights[column..column + columns].fill(start + rows);
        self.constants.resize(self.constants.len().max((start + rows) as usize), [0; 4]);
        let contents =
            array.contents.iter().flat_map(|&bits| [bits as u32, (bits >> 32) as u32].into_iter().take(words));
        for (at, word) in contents.enumerate() {
            self.constants[start as usize + at / columns][column + at % columns] = word;
        }
        (place.number, place.column) = (start, column as u8);
    }
}
