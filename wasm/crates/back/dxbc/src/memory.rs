//! Arrays, raw buffers and atomics.

use d3d::{Binary, Class, Id, Node, Op, Range, Ty};
use ir::{AtomicOp, Space};

use crate::opcode::Opcode::{self, *};
use crate::operand::{File, Index, Operand, Select, XYZW};
use crate::select::{Selector, width};
use crate::tables::Place;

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
                let [buffer, first, second] = [0, 1, 2].map(|at| self.value(args[at]));
                return match self.is_absent(args[2]) {
                    true => self.fetch(id, [LdRaw, LdRawStatus], false, &[first, buffer.with(XYZW)]),
                    false => {
                        self.fetch(id, [LdStructured, LdStructuredStatus], false, &[first, second, buffer.with(XYZW)])
                    }
                };
            }
            Op::RawStore => {
                let values = self.gather(&args[3..]);
                let buffer = self.value(args[0]).with(Select::Mask((1 << (args.len() - 3)) - 1));
                let [first, second] = [args[1], args[2]].map(|arg| self.value(arg));
                match self.is_absent(args[2]) {
                    true => self.out.emit(StoreRaw, &[buffer, first, values]),
                    false => self.out.emit(StoreStructured, &[buffer, first, second, values]),
                };
            }
            Op::Load if self.place(args[0]).is_packed => return self.load_packed(args[0]),
            Op::Store if self.place(args[0]).is_packed => self.store_packed(args[0], self.value(args[1])),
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
                self.copy(Ty::I32, address.with(Select::Component(0)), index.expect("atomics are on shared memory"));
                self.copy(Ty::I32, address.with(Select::Component(1)), Operand::int(0));
                let address = address.with(Select::Swizzle([0, 1, 0, 0]));
                return self.atomic(id, (op, signed), element.with(Select::Nothing), address, &args[1..]);
            }
            _ => {}
        }
        Operand::NULL
    }

    fn place(&self, pointer: Id) -> Place {
        self.needs.tables.places[self.program.array_of(pointer)]
    }

    /// An element as an operand. Shared memory has none, so there it is the whole array, and an index.
    fn element(&mut self, pointer: Id) -> (Operand, Option<Operand>) {
        let (index, place) = (self.value(self.program.args(pointer)[0]), self.place(pointer));
        let select = starting_at(self.program[pointer].ty, place.column);
        match self.program.arrays[self.program.array_of(pointer)].space {
            Space::Workgroup => (Operand::new(File::Shared, &[place.number.into()], select), Some(index)),
            _ => (self.register(pointer, index).with(select), None),
        }
    }

    /// One of the registers of a private array or a constant table.
    fn register(&mut self, pointer: Id, row: Operand) -> Operand {
        let number = self.place(pointer).number;
        match self.program.arrays[self.program.array_of(pointer)].space {
            Space::Constant => Operand::new(File::ImmediateBuffer, &[self.index_by(row, number)], XYZW),
            _ => Operand::new(File::IndexableTemporary, &[Index::from(number), self.index_by(row, 0)], XYZW),
        }
    }

    /// The register of an element of a packed array, and its component: an immediate, where that is known.
    fn packed_element(&mut self, pointer: Id) -> (Operand, Operand) {
        let id = self.program.args(pointer)[0];
        let index = self.value(id);
        let row = match self.program.constant(id) {
            Some(index) => Operand::int(index as u32 / 4),
            None => self.out.scalar(UShr, &[index, Operand::int(2)]),
        };
        let component = match self.low_two_bits(id, 4) {
            Some(bits) => Operand::int(bits),
            None => self.out.scalar(And, &[index, Operand::int(3)]),
        };
        (self.register(pointer, row), component)
    }

    /// They are known in the index of a component of an array of four-component vectors.
    fn low_two_bits(&self, id: Id, depth: u32) -> Option<u32> {
        let constant = |id| self.program.constant(id).map(|bits| bits as u32);
        match (self.program[id].op, self.program.args(id), depth) {
            (Op::Binary(Binary::Add), &[left, right], 1..) => {
                Some((self.low_two_bits(left, depth - 1)? + self.low_two_bits(right, depth - 1)?) % 4)
            }
            (Op::Binary(Binary::ShiftLeft), &[_, amount], _) => (constant(amount)? % 32 >= 2).then_some(0),
            (Op::Binary(Binary::Multiply), &[_, factor], _) => constant(factor)?.is_multiple_of(4).then_some(0),
            _ => constant(id).map(|bits| bits % 4),
        }
    }

    fn load_packed(&mut self, pointer: Id) -> Operand {
        let (register, component) = self.packed_element(pointer);
        let at = |index: u32| register.with(Select::Component(index as u8));
        if component.file == File::Immediate {
            return self.out.scalar(Mov, &[at(component.words[0])]);
        }
        (1..4).fold(at(0), |earlier, index| {
            let is_chosen = self.out.scalar(IEq, &[component, Operand::int(index)]);
            self.out.scalar(MovC, &[is_chosen, at(index), earlier])
        })
    }

    fn store_packed(&mut self, pointer: Id, value: Operand) {
        let (register, component) = self.packed_element(pointer);
        let at = |index: u32| register.with(Select::Component(index as u8));
        if component.file == File::Immediate {
            return self.copy(Ty::I32, at(component.words[0]), value);
        }
        for index in 0..4 {
            let is_chosen = self.out.scalar(IEq, &[component, Operand::int(index)]);
            let kept = self.out.scalar(MovC, &[is_chosen, value, at(index)]);
            self.copy(Ty::I32, at(index), kept);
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
