//! Buffers, by byte address. Constant buffers are read in rows of 16 bytes, and the others as raw or structured
//! buffers.

use ir::{AtomicOp, Barrier, Part, Run, Scalar, Term, Value};

use super::arithmetic::integer_like;
use super::{Lanes, Scalarizer};
use crate::builder::NONE;
use crate::{Binary, Cast, Class, Id, Intrinsic, Motion, Op, Shape, Ty};

/// A computed part, which may be absent, plus a constant.
#[derive(Clone, Copy, Default)]
pub(super) struct Address {
    /// In a structured buffer: the element within which the rest counts.
    structure: Id,
    base: Id,
    offset: u32,
    /// The part of `offset` that steps over whole elements. One element may be out of bounds and the next not, as at
    /// index -1, so accesses to different ones are not joined.
    elements: u32,
}

impl Address {
    fn neighbours(self, other: Address) -> bool {
        (self.structure, self.base, self.elements) == (other.structure, other.base, other.elements)
    }
}

/// A scalar, vector or matrix in a buffer.
struct Place {
    handle: Id,
    /// Of a constant buffer: the computed part of the address that is whole rows, counted in rows.
    rows: Id,
    address: Address,
    /// Its offset is part of `address`, and so is 0 here.
    part: Part,
}

impl Place {
    fn start_of(&self, run: Run) -> Address {
        Address { offset: self.address.offset.wrapping_add(run.offset), ..self.address }
    }
}

#[derive(Clone, Copy)]
struct Access {
    node: Id,
    handle: Id,
    address: Address,
}

/// The latest raw accesses of straight-line code, which the next may join: one wide access beats several narrow ones.
#[derive(Default)]
pub(super) struct Recent {
    loads: [Option<Access>; 4],
    store: Option<Access>,
}

impl Recent {
    pub fn clear(&mut self) {
        *self = Self::default();
    }
}

impl Scalarizer<'_> {
    /// Adds `index * stride`, keeping constant terms apart.
    pub(super) fn advance(&mut self, address: &mut Address, index: Value, stride: u32) {
        let mut index = self.first(index);
        if let Some((variable, constant)) = self.b.split(index, Binary::Add) {
            let bytes = (constant as u32).wrapping_mul(stride);
            address.offset = address.offset.wrapping_add(bytes);
            // A wide access to a byte-address buffer comes here as consecutive words.
            if stride > 4 || (constant as i32) < 0 {
                address.elements = address.elements.wrapping_add(bytes);
            }
            index = variable;
        }
        if let Some(constant) = self.b.program.constant(index) {
            address.offset = address.offset.wrapping_add((constant as u32).wrapping_mul(stride));
            return;
        }
        // The word index of a byte-address buffer is `address / 4`.
        if let Some((bytes, 2)) = self.b.split(index, Binary::ShiftRightUnsigned)
            && let Some((variable, constant)) = self.b.split(bytes, Binary::Add)
            && stride == 4
            && constant % 4 == 0
        {
            address.offset = address.offset.wrapping_add(constant as u32);
            address.elements = address.elements.wrapping_add((constant as i32).min(0) as u32);
            index = self.b.with_bits(Binary::ShiftRightUnsigned, variable, 2);
        }
        let term = self.b.with_bits(Binary::Multiply, index, stride.into());
        address.base = self.sum(address.base, term);
    }

    fn sum(&mut self, optional: Id, term: Id) -> Id {
        if optional == NONE { term } else { self.b.plus(optional, term) }
    }

    pub(super) fn resolve(&mut self, address: Address, extra: u32) -> Id {
        let offset = self.b.int(address.offset.wrapping_add(extra));
        self.sum(address.base, offset)
    }

    /// The two coordinates of a raw or structured buffer.
    fn coordinates(&mut self, address: Address) -> [Id; 2] {
        let bytes = self.resolve(address, 0);
        if address.structure == NONE { [bytes, self.b.undefined(Ty::I32)] } else { [address.structure, bytes] }
    }

    fn place(&mut self, pointer: Value) -> Place {
        let (contents, indices) = self.code.access_path(pointer);
        let (handle, whole) = (self.first(self.code.args(contents)[0]), self.module.pointee(contents).0);
        let (types, shape) = (&self.module.types, self.b.program.range_of(handle).shape);
        let (structure, ty, indices) = match (shape, &indices[..]) {
            (Shape::StructuredBuffer, &[_, element, ref within @ ..]) => {
                (self.first(element), types.child(types.child(whole, 0), 0), within)
            }
            (_, all) => (NONE, whole, all),
        };
        let ir::Address { part, terms } = ir::Address::within(self.module, ty, indices);
        let address = Address { structure, offset: part.offset, ..Address::default() };
        let mut place = Place { handle, rows: NONE, address, part: Part { offset: 0, ..part } };
        for Term { index, stride } in terms {
            if !shape.has_rows() {
                self.advance(&mut place.address, index, stride);
                continue;
            }
            let (sum, factor) =
                if stride % 16 == 0 { (&mut place.rows, stride / 16) } else { (&mut place.address.base, stride) };
            let index = self.first(index);
            let term = self.b.with_bits(Binary::Multiply, index, factor.into());
            *sum = self.sum(*sum, term);
        }
        place
    }

    pub(super) fn load_buffer(&mut self, pointer: Value) -> Lanes {
        let place = self.place(pointer);
        let in_rows = self.b.program.range_of(place.handle).shape.has_rows();
        let mut lanes = Lanes { len: self.shape(place.part.ty).1 as u32, ..Lanes::default() };
        for run in place.part.runs(&self.module.types) {
            let (address, ty, count) = (place.start_of(run), Ty::of(run.scalar), usize::from(run.size));
            let loaded = match ty {
                Ty::I64 | Ty::F64 => {
                    let words = self.load_run(&place, address, Ty::I32, count * 2, in_rows);
                    Lanes::build(count, |lane| self.join_bits(&words[lane * 2..][..2], ty))
                }
                _ => self.load_run(&place, address, ty, count, in_rows),
            };
            for (lane, &id) in run.components().zip(loaded.iter()) {
                lanes.ids[lane] = id;
            }
        }
        lanes
    }

    fn load_run(&mut self, place: &Place, address: Address, ty: Ty, count: usize, in_rows: bool) -> Lanes {
        let at = |lane: usize| Address { offset: address.offset.wrapping_add(lane as u32 * ty.bytes()), ..address };
        if !in_rows {
            let mut lanes = Lanes::default();
            for start in (0..count).step_by(4) {
                lanes.append(&self.load_raw(place.handle, at(start), ty, (count - start).min(4)));
            }
            return lanes;
        }
        let mut row = NONE;
        Lanes::build(count, |lane| {
            let Address { base, offset, .. } = at(lane);
            if base != NONE {
                return self.load_unaligned_constant(place, at(lane), ty);
            }
            if lane == 0 || offset % 16 == 0 {
                let index = self.b.int(offset / 16);
                row = self.load_row(place, index, ty);
            }
            self.row_component(row, ty, offset % 16 / ty.bytes())
        })
    }

    fn load_row(&mut self, place: &Place, row: Id, ty: Ty) -> Id {
        let mut row = self.sum(place.rows, row);
        // An index that is out of bounds may become constant only here. It can read anything, but must validate.
        let range = self.b.program.range_of(place.handle);
        let (rows, shape, is_heap) = (range.rows(), range.shape, range.is_heap);
        if self.b.program.constant(row).is_some_and(|row| row >= rows.into()) {
            row = self.b.int(0);
        }
        if shape == Shape::TextureBuffer {
            let args = [place.handle, row, self.b.undefined(Ty::I32)];
            return self.b.call(Intrinsic::BufferLoad, Ty::I32, &args, Motion::Stable);
        }
        let motion = if self.b.program.constant(row).is_some() && !is_heap { Motion::Free } else { Motion::Stable };
        self.b.call(Intrinsic::CBufferLoad, ty, &[place.handle, row], motion)
    }

    /// The rows of a `tbuffer` are words, whatever they hold.
    fn row_component(&mut self, row: Id, ty: Ty, index: u32) -> Id {
        let loaded = self.b.ty(row);
        let per_lane = loaded.bytes() / ty.bytes();
        let lane = self.b.extract(row, loaded, index / per_lane);
        if per_lane == 1 { self.b.cast(Cast::Bits, lane, ty) } else { self.part_of_bits(lane, index % per_lane, ty) }
    }

    /// A scalar whose place in its row is computed.
    fn load_unaligned_constant(&mut self, place: &Place, address: Address, ty: Ty) -> Id {
        let bytes = self.resolve(address, 0);
        let index = self.b.with_bits(Binary::ShiftRightUnsigned, bytes, 4);
        let row = self.load_row(place, index, ty);
        let choices = Lanes::build(16 / ty.bytes() as usize, |lane| self.row_component(row, ty, lane as u32));
        let within = self.b.with_bits(Binary::And, bytes, 15);
        let lane = self.b.with_bits(Binary::DivideUnsigned, within, ty.bytes().into());
        self.pick(&choices, lane)
    }

    fn load_raw(&mut self, handle: Id, address: Address, ty: Ty, count: usize) -> Lanes {
        let writable = self.b.program.range_of(handle).class == Class::ReadWrite;
        if writable {
            self.recent.store = None;
        }
        let joined = self.recent.loads.iter().flatten().find_map(|load| {
            let loaded = self.b.ty(load.node);
            let distance = address.offset.wrapping_sub(load.address.offset);
            let first = distance / ty.bytes();
            let fits = distance % ty.bytes() == 0 && first <= 4 - count as u32;
            (load.handle == handle
                && load.address.neighbours(address)
                && fits
                && [ty, integer_like(ty)].contains(&loaded))
            .then_some((load.node, first))
        });
        let (node, first) = joined.unwrap_or_else(|| {
            let [first, second] = self.coordinates(address);
            let node = self.b.add(
                Op::RawLoad,
                ty,
                &[handle, first, second],
                if writable { Motion::Volatile } else { Motion::Stable },
            );
            self.recent.loads.rotate_right(1);
            self.recent.loads[0] = Some(Access { node, handle, address });
            (node, 0)
        });
        Lanes::build(count, |lane| {
            let scalar = self.b.extract(node, self.b.ty(node), first + lane as u32);
            self.b.cast(Cast::Bits, scalar, ty)
        })
    }

    pub(super) fn is_mapped(&mut self, pointer: Value) -> Id {
        let place = self.place(pointer);
        let [first, second] = self.coordinates(place.address);
        let ty = if place.part.ty.shape().0.bytes() == 2 { Ty::I16 } else { Ty::I32 };
        let load = self.b.add(Op::RawLoad, ty, &[place.handle, first, second], Motion::Volatile);
        self.is_resident(load)
    }

    pub(super) fn store_buffer(&mut self, pointer: Value, value: Value) {
        let (place, lanes) = (self.place(pointer), self.get(value));
        for run in place.part.runs(&self.module.types) {
            let mut scalars = Lanes::default();
            for lane in run.components().map(|lane| lanes[lane]) {
                if self.b.ty(lane).bits() == 64 {
                    scalars.append(&[0, 1].map(|half| self.part_of_bits(lane, half, Ty::I32)));
                } else {
                    scalars.push(lane);
                }
            }
            for (index, values) in scalars.chunks(4).enumerate() {
                let offset = place.start_of(run).offset.wrapping_add(index as u32 * 16);
                self.store_raw(place.handle, Address { offset, ..place.address }, values);
            }
        }
    }

    fn store_raw(&mut self, handle: Id, mut address: Address, values: &[Id]) {
        let size = self.b.ty(values[0]).bytes();
        let mut args = Lanes::of(&[handle, NONE, NONE]);
        if let Some(last) = self.recent.store {
            let earlier = &self.b.program.args(last.node)[3..];
            if last.handle == handle
                && last.address.neighbours(address)
                && last.address.offset.wrapping_add(earlier.len() as u32 * size) == address.offset
                && earlier.len() + values.len() <= 4
                && self.b.ty(earlier[0]).bytes() == size
            {
                args.append(earlier);
                address = last.address;
                self.b.program.nodes[last.node.index()].motion = Motion::Volatile;
            }
        }
        args.append(values);
        [args.ids[1], args.ids[2]] = self.coordinates(address);
        let ty = self.b.ty(args[3]);
        if args[3..].iter().any(|&value| self.b.ty(value) != ty) {
            for index in 3..args.len() {
                args.ids[index] = self.b.cast(Cast::Bits, args[index], integer_like(ty));
            }
        }
        let node = self.b.effect(Op::RawStore, &args);
        self.recent = Recent { store: Some(Access { node, handle, address }), ..Recent::default() };
    }

    pub(super) fn array_length(&mut self, pointer: Value) -> Id {
        let place = self.place(pointer);
        let stride = place.part.stride(&self.module.types);
        let level = self.b.undefined(Ty::I32);
        let dimensions = self.b.call(Intrinsic::GetDimensions, Ty::I32, &[place.handle, level], Motion::Stable);
        let size = self.b.extract(dimensions, Ty::I32, 0);
        if self.b.program.range_of(place.handle).shape == Shape::StructuredBuffer {
            return size;
        }
        let rest = self.b.with_bits(Binary::Subtract, size, place.address.offset.into());
        self.b.with_bits(Binary::DivideUnsigned, rest, stride.into())
    }

    pub(super) fn buffer_atomic(&mut self, op: AtomicOp, args: &[Value]) -> Id {
        let handle = self.code.args(self.code.access_path(args[0]).0)[0];
        if matches!(self.code[handle].op, ir::Op::Handle { resource, .. } if self.counted.contains_key(&resource)) {
            return self.update_counter(handle, args[1]);
        }
        let place = self.place(args[0]);
        let coordinates = self.coordinates(place.address);
        self.resource_atomic(op, place.handle, &coordinates, args[1], args.get(2).copied())
    }

    /// Gives the old count. Direct3D gives the lower of the old and the new.
    fn update_counter(&mut self, handle: Value, amount: Value) -> Id {
        let (handle, step) = (self.first(handle), self.code.bits_of(amount) as i8);
        let range = self.range_mut(handle);
        if range.counter_step.replace(step) == Some(-step) && !range.is_heap {
            self.refuse("a counter that one shader both increments and decrements");
        }
        self.recent.clear();
        let args = [handle, self.b.byte(step as u8)];
        let lower = self.b.call(Intrinsic::BufferUpdateCounter, Ty::I32, &args, Motion::Effect);
        self.b.with_bits(Binary::Add, lower, (step < 0).into())
    }

    pub(super) fn resource_atomic(
        &mut self,
        op: AtomicOp,
        handle: Id,
        at: &[Id],
        value: Value,
        compare: Option<Value>,
    ) -> Id {
        let scalar: Scalar = self.scalar_of(value);
        let ty = integer_like(Ty::of(scalar));
        let unsigned = 2 * u32::from(!scalar.is_signed());
        let code = match op {
            AtomicOp::Add => Some(0),
            AtomicOp::And => Some(1),
            AtomicOp::Or => Some(2),
            AtomicOp::Xor => Some(3),
            AtomicOp::Min => Some(4 + unsigned),
            AtomicOp::Max => Some(5 + unsigned),
            AtomicOp::Exchange => Some(8),
            AtomicOp::CompareExchange => None,
        };
        let mut args = Lanes::from(handle);
        if let Some(code) = code {
            args.push(self.b.int(code));
        }
        self.padded(&mut args, at, 3, Ty::I32);
        for operand in compare.into_iter().chain([value]) {
            let operand = self.first(operand);
            args.push(self.b.cast(Cast::Bits, operand, ty));
        }
        if ty == Ty::I16 {
            self.refuse("a 16-bit atomic operation");
        }
        self.range_mut(handle).atomic64 |= ty == Ty::I64;
        self.recent.clear();
        let intrinsic = if code.is_some() { Intrinsic::Atomic } else { Intrinsic::AtomicCompareExchange };
        let old = self.b.call(intrinsic, ty, &args, Motion::Effect);
        self.b.cast(Cast::Bits, old, Ty::of(scalar))
    }

    pub(super) fn barrier(&mut self, barrier: Barrier) {
        const SYNCHRONIZE: u32 = 1;
        const DEVICE: u32 = 2;
        const SHARED: u32 = 8;
        let mut flags = if barrier.device_memory { DEVICE } else { 0 };
        if self.module.entry.stage.has_workgroup() {
            // Threads cannot wait without some fence.
            if barrier.workgroup_memory || barrier.synchronize && !barrier.device_memory {
                flags |= SHARED;
            }
            if barrier.synchronize {
                flags |= SYNCHRONIZE;
            }
        }
        if flags != 0 {
            self.recent.clear();
            let flags = self.b.int(flags);
            self.b.effect(Op::Intrinsic(Intrinsic::Barrier), &[flags]);
        }
    }
}
