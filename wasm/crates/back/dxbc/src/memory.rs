//! Arrays, raw buffers and atomics.

use d3d::{Class, Id, Node, Op, Program, Range, Ty};
use ir::{AtomicOp, Space};

use crate::opcode::Opcode::{self, *};
use crate::operand::{File, Operand, Select, XYZW};
use crate::select::{Selector, width};

/// Where a program's arrays live.
#[derive(Default)]
pub struct Tables {
    /// For each array: its number among those of its space, or its first row and column among the constants.
    pub places: Vec<(u32, u8)>,
    /// The immediate constant buffer. Tables stand side by side in its columns.
    pub constants: Vec<[u32; 4]>,
}

impl Tables {
    pub fn new(program: &Program) -> Self {
        let mut tables = Self::default();
        let (mut counts, mut heights) = ([0; 2], [0; 4]);
        for array in &program.arrays {
            if array.space != Space::Constant {
                let count = &mut counts[usize::from(array.space == Space::Workgroup)];
                tables.places.push((*count, 0));
                *count += 1;
                continue;
            }
            let width = usize::from(width(array.element));
            let places = (0..4).step_by(width).map(|column| (heights[column].max(heights[column + width - 1]), column));
            let (start, column) = places.min().unwrap_or_default();
            let end = start + array.contents.len();
            heights[column..column + width].fill(end);
            tables.constants.resize(tables.constants.len().max(end), [0; 4]);
            for (row, &bits) in tables.constants[start..].iter_mut().zip(&array.contents) {
                row[column..column + width].copy_from_slice(&[bits as u32, (bits >> 32) as u32][..width]);
            }
            tables.places.push((start as u32, column as u8));
        }
        tables
    }
}

pub fn file_of(range: &Range) -> File {
    match range.class {
        Class::ReadOnly => File::Resource,
        Class::ReadWrite => File::Uav,
        Class::Constants => File::ConstantBuffer,
        Class::Sampler => File::Sampler,
    }
}

/// The scalar or double that starts at a component.
fn starting_at(ty: Ty, first: u8) -> Select {
    if ty == Ty::F64 { Select::Swizzle([first, first + 1, first, first + 1]) } else { Select::Component(first) }
}

/// The opcodes that drop and that give the old value.
fn atomic_opcodes(op: AtomicOp, signed: bool) -> (Option<Opcode>, Opcode) {
    match (op, signed) {
        (AtomicOp::Add, _) => (Some(AtomicIAdd), ImmAtomicIAdd),
        (AtomicOp::And, _) => (Some(AtomicAnd), ImmAtomicAnd),
        (AtomicOp::Or, _) => (Some(AtomicOr), ImmAtomicOr),
        (AtomicOp::Xor, _) => (Some(AtomicXor), ImmAtomicXor),
        (AtomicOp::Min, true) => (Some(AtomicIMin), ImmAtomicIMin),
        (AtomicOp::Max, true) => (Some(AtomicIMax), ImmAtomicIMax),
        (AtomicOp::Min, false) => (Some(AtomicUMin), ImmAtomicUMin),
        (AtomicOp::Max, false) => (Some(AtomicUMax), ImmAtomicUMax),
        (AtomicOp::Exchange, _) => (None, ImmAtomicExch),
        (AtomicOp::CompareExchange, _) => (Some(AtomicCmpStore), ImmAtomicCmpExch),
    }
}

impl Selector<'_> {
    pub fn memory(&mut self, id: Id, node: &Node, args: &[Id]) -> Operand {
        match node.op {
            Op::Handle { range, non_uniform } => {
                let range = &self.program.ranges[range as usize];
                let mut handle =
                    Operand::new(file_of(range), &[range.id.into(), self.index(args[0], 0)], Select::Nothing);
                handle.non_uniform = non_uniform;
                return handle;
            }
            Op::RawLoad => {
                let result = self.out.temporary(4);
                let sources = [self.value(args[1]), self.value(args[0]).with(XYZW)];
                self.out.emit(LdRaw, &[result.with(Select::Mask(node.extracted)), sources[0], sources[1]]);
                return result;
            }
            Op::RawStore => {
                let values = self.gather(&args[2..]);
                let buffer = self.value(args[0]).with(Select::Mask((1 << (args.len() - 2)) - 1));
                self.out.emit(StoreRaw, &[buffer, self.value(args[1]), values]);
            }
            Op::Load => {
                let (element, index) = self.element(args[0]);
                let Some(index) = index else {
                    return self.out.compute(width(node.ty), if node.ty == Ty::F64 { DMov } else { Mov }, &[element]);
                };
                return self.out.compute(width(node.ty), LdStructured, &[index, Operand::int(0), element.splat()]);
            }
            Op::Store => match (self.element(args[0]), self.program[args[1]].ty) {
                ((element, None), ty) => self.copy(ty, element, self.value(args[1])),
                ((element, Some(index)), ty) => {
                    let mut value = self.value(args[1]);
                    if value.file == File::Immediate64 {
                        value = self.out.compute(width(ty), DMov, &[value]);
                    }
                    self.out.emit(StoreStructured, &[element.written(), index, Operand::int(0), value]);
                }
            },
            Op::Atomic { op, signed } => {
                let (element, index) = self.element(args[0]);
                // An element and a byte offset.
                let address = self.out.temporary(4);
                self.copy(Ty::I32, address.with(Select::Component(0)), index.unwrap_or(Operand::int(0)));
                self.copy(Ty::I32, address.with(Select::Component(1)), Operand::int(0));
                let address = address.with(Select::Swizzle([0, 1, 0, 0]));
                return self.atomic(id, (op, signed), element.with(Select::Nothing), address, &args[1..]);
            }
            _ => {}
        }
        Operand::NULL
    }

    /// An element as an operand. Shared memory has none, so there it is the whole array, and an index.
    fn element(&mut self, pointer: Id) -> (Operand, Option<Operand>) {
        let (array, index) = (self.program.array_of(pointer), self.program.args(pointer)[0]);
        let (number, column) = self.needs.tables.places[array];
        let select = starting_at(self.program[pointer].ty, column);
        match self.program.arrays[array].space {
            Space::Workgroup => (Operand::new(File::Shared, &[number.into()], select), Some(self.value(index))),
            Space::Constant => (Operand::new(File::ImmediateBuffer, &[self.index(index, number)], select), None),
            _ => (Operand::new(File::IndexableTemporary, &[number.into(), self.index(index, 0)], select), None),
        }
    }

    pub fn atomic(
        &mut self,
        id: Id,
        (op, signed): (AtomicOp, bool),
        memory: Operand,
        address: Operand,
        values: &[Id],
    ) -> Operand {
        let result = match atomic_opcodes(op, signed) {
            (Some(opcode), _) if !self.used[id.index()] => {
                self.out.emit(opcode, &[memory, address]);
                Operand::NULL
            }
            (_, opcode) => self.out.scalar(opcode, &[memory, address]),
        };
        for &value in values {
            self.out.append(&[self.value(value)]);
        }
        result
    }
}
