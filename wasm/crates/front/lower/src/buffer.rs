//! The methods of structured and byte-address buffers.

use hir::{IntrinsicCall, Modifiers, Object, ObjectKind, Shape, Type, TypeId};
use intrinsics::numeric::{Scalars, components, compose, scalars, vector, with_number};
use intrinsics::{BufferMethod, Results};
use ir::{AtomicOp, BinaryOp, Op, Scalar, UnaryOp, Value};
use smallvec::smallvec;

use crate::place::Place;
use crate::{Lowerer, Result};

/// A position in a byte-address buffer: a constant number of bytes after an address.
struct Cursor {
    /// A pointer to the buffer's words.
    words: Value,
    address: Value,
    /// The word at the address.
    first_word: Value,
    offset: u32,
}

impl Lowerer<'_> {
    fn buffer_array(&mut self, buffer: Value) -> Value {
        let contents = self.b.contents(buffer);
        self.b.access_at(contents, 0)
    }

    pub fn buffer_element(&mut self, buffer: Value, index: Value) -> Value {
        let array = self.buffer_array(buffer);
        self.b.access(array, index)
    }

    pub fn buffer_method(
        &mut self,
        method: BufferMethod,
        (buffer, object): (Value, Object),
        inputs: &[Value],
        call: &IntrinsicCall,
        result: TypeId,
    ) -> Result<Results> {
        Ok(smallvec![match method {
            BufferMethod::Dimensions => return Ok(self.buffer_dimensions(buffer, object)),
            BufferMethod::IncrementCounter => self.count(buffer, 1),
            BufferMethod::DecrementCounter => self.count(buffer, -1),
            BufferMethod::LoadElement => {
                let pointer = self.buffer_element(buffer, inputs[0]);
                let value = self.load(Place::pointer(pointer, object.element))?;
                return Ok(
                    self.with_status(value, call, |this| [false, true].map(|last| this.scalar_within(pointer, last)))
                );
            }
            BufferMethod::Consume => {
                let index = self.count(buffer, -1);
                let pointer = self.buffer_element(buffer, index);
                self.load_from_buffer(pointer, result, true)?
            }
            BufferMethod::Append => {
                let index = self.count(buffer, 1);
                let place = Place::pointer(self.buffer_element(buffer, index), object.element);
                return self.store(place, inputs[0]).map(|()| Results::new());
            }
            BufferMethod::LoadBytes(_) => {
                let mut cursor = self.cursor(buffer, inputs[0]);
                // DXC's DXIL reads a matrix that is in no struct by rows, though it stores one by its orientation.
                let value = self.load_bytes(&mut cursor, result, call.row_major || self.options.direct3d)?;
                let ends = [0, cursor.offset.saturating_sub(1) & !3];
                return Ok(self.with_status(value, call, |this| {
                    ends.map(|offset| Some(this.next_word(&mut Cursor { offset, ..cursor })))
                }));
            }
            BufferMethod::StoreBytes(_) => {
                let mut cursor = self.cursor(buffer, inputs[0]);
                return self
                    .store_bytes(&mut cursor, inputs[1], call.parameters[1].0, call.row_major)
                    .map(|()| Results::new());
            }
            BufferMethod::Atomic(op, ..) => {
                let cursor = self.cursor(buffer, inputs[0]);
                let pointer = self.b.access(cursor.words, cursor.first_word);
                let ty = self.b.ty(inputs[1]);
                let word = if ty == ir::TypeId::F32 { ir::TypeId::U32 } else { ty };
                let value = self.b.bitcast(inputs[inputs.len() - 1], word);
                let compare = (inputs.len() > 2).then(|| self.b.bitcast(inputs[1], word));
                let old = self.atomic_at(op, pointer, value, compare);
                self.b.bitcast(old, ty)
            }
        }])
    }

    /// Adds a load's residency status, if the call asks for it. What is loaded lies in two tiles at most, so its `ends` tell.
    fn with_status(
        &mut self,
        value: Value,
        call: &IntrinsicCall,
        ends: impl FnOnce(&mut Self) -> [Option<Value>; 2],
    ) -> Results {
        if call.arguments.len() == 1 {
            return smallvec![value];
        }
        let mut all = self.b.bool(true);
        for end in ends(self).into_iter().flatten() {
            let is_mapped = self.b.emit(Op::IsMapped, ir::TypeId::BOOL, &[end]);
            all = self.b.binary(BinaryOp::And, all, is_mapped);
        }
        smallvec![value, self.b.convert(all, Scalar::U32)]
    }

    /// A pointer to the first or the last scalar of what a pointer points to. An empty struct has none.
    fn scalar_within(&mut self, pointer: Value, last: bool) -> Option<Value> {
        let ty = self.b.pointee(pointer).0;
        if matches!(self.b.module.types[ty], ir::Type::Scalar(_)) {
            return Some(pointer);
        }
        let end = self.b.module.types.child_count(ty).checked_sub(1)?;
        let child = self.b.access_at(pointer, if last { end } else { 0 });
        self.scalar_within(child, last)
    }

    fn buffer_dimensions(&mut self, buffer: Value, object: Object) -> Results {
        let array = self.buffer_array(buffer);
        let length = self.b.emit(Op::ArrayLength, ir::TypeId::U32, &[array]);
        match self.b.module.types[self.b.pointee(array).0] {
            ir::Type::Array { stride: Some(stride), .. } if object.kind != ObjectKind::ByteAddressBuffer => {
                smallvec![length, self.b.u32(stride)]
            }
            _ => smallvec![with_number(&mut self.b, BinaryOp::Multiply, length, 4)],
        }
    }

    /// Steps the counter, and gives the lower of its old and new values.
    fn count(&mut self, buffer: Value, step: i32) -> Value {
        let (counter, amount) = (self.counter(buffer), self.b.number(ir::TypeId::I32, step.into()));
        let old = self.atomic_at(AtomicOp::Add, counter, amount, None);
        if step > 0 { old } else { self.b.binary(BinaryOp::Add, old, amount) }
    }
}

/// Byte-address buffers hold values as C would: each scalar is aligned to its size. Matrices go column by column,
/// unless they are `row_major`.
impl Lowerer<'_> {
    fn cursor(&mut self, buffer: Value, address: Value) -> Cursor {
        let words = self.buffer_array(buffer);
        Cursor { words, address, first_word: with_number(&mut self.b, BinaryOp::ShiftRight, address, 2), offset: 0 }
    }

    fn natural_alignment(&self, ty: TypeId) -> u32 {
        let ty = self.types.innermost(ty);
        match self.types.numeric(ty) {
            Some((scalar, _)) => scalar.machine().bytes(),
            None => self.types.fields(ty).iter().map(|field| self.natural_alignment(field.ty)).max().unwrap_or(1),
        }
    }

    /// The types of an array's elements or a struct's members, and whether each is `row_major`.
    fn stored_children(&mut self, ty: TypeId, row_major: bool) -> Result<Vec<(TypeId, bool)>> {
        let count = self.ir_type(ty).map(|ty| self.b.module.types.child_count(ty))?;
        self.spend(count)?;
        Ok(match self.types.get(ty) {
            Type::Array(element, length) => vec![(element, row_major); length as usize],
            Type::Struct(id) => {
                let packing = self.packing(id);
                let is_row_major =
                    |at: usize| self.types[id].fields[at].decorations.modifiers.has(Modifiers::ROW_MAJOR);
                packing.members.iter().map(|&(member, field)| (member, is_row_major(field))).collect()
            }
            _ => Vec::new(),
        })
    }

    fn load_bytes(&mut self, cursor: &mut Cursor, ty: TypeId, row_major: bool) -> Result<Value> {
        let alignment = self.natural_alignment(ty);
        cursor.offset = cursor.offset.next_multiple_of(alignment);
        if let Some((scalar, shape)) = self.types.numeric(ty) {
            let stored: Scalars = (0..shape.count()).map(|_| self.load_scalar(cursor, scalar.machine())).collect();
            let by_rows: Scalars = (0..shape.count()).map(|at| stored[stored_position(shape, row_major, at)]).collect();
            return Ok(compose(&mut self.b, shape, &by_rows));
        }
        let children = self.stored_children(ty, row_major)?.into_iter();
        let children = children.map(|(child, row_major)| self.load_bytes(cursor, child, row_major));
        let (children, ty) = (children.collect::<Result<Vec<_>>>()?, self.ir_type(ty)?);
        cursor.offset = cursor.offset.next_multiple_of(alignment);
        Ok(self.b.construct(ty, &children))
    }

    fn store_bytes(&mut self, cursor: &mut Cursor, value: Value, ty: TypeId, row_major: bool) -> Result<()> {
        let alignment = self.natural_alignment(ty);
        cursor.offset = cursor.offset.next_multiple_of(alignment);
        if let Some((_, shape)) = self.types.numeric(ty) {
            let by_rows = scalars(&mut self.b, value);
            let mut stored = by_rows.clone();
            for (at, scalar) in by_rows.into_iter().enumerate() {
                stored[stored_position(shape, row_major, at as u8)] = scalar;
            }
            stored.into_iter().for_each(|scalar| self.store_scalar(cursor, scalar));
            return Ok(());
        }
        for (at, (child, row_major)) in self.stored_children(ty, row_major)?.into_iter().enumerate() {
            let part = self.b.extract(value, at as u32);
            self.store_bytes(cursor, part, child, row_major)?;
        }
        cursor.offset = cursor.offset.next_multiple_of(alignment);
        Ok(())
    }

    fn next_word(&mut self, cursor: &mut Cursor) -> Value {
        let index = match cursor.offset / 4 {
            0 => cursor.first_word,
            words => with_number(&mut self.b, BinaryOp::Add, cursor.first_word, words),
        };
        cursor.offset += 4;
        self.b.access(cursor.words, index)
    }

    /// The word that holds the next 16 bits, and how far they are shifted in it.
    fn next_half(&mut self, cursor: &mut Cursor) -> (Value, Value) {
        let b = &mut self.b;
        let address = with_number(b, BinaryOp::Add, cursor.address, cursor.offset);
        cursor.offset += 2;
        let (index, byte) =
            (with_number(b, BinaryOp::ShiftRight, address, 2), with_number(b, BinaryOp::And, address, 2));
        (b.access(cursor.words, index), with_number(b, BinaryOp::ShiftLeft, byte, 3))
    }

    fn load_scalar(&mut self, cursor: &mut Cursor, scalar: Scalar) -> Value {
        let bits = if scalar.bytes() == 2 {
            let (pointer, shift) = self.next_half(cursor);
            let word = self.b.load(pointer);
            let half = self.b.binary(BinaryOp::ShiftRight, word, shift);
            self.b.convert(half, Scalar::U16)
        } else {
            let load = |_| {
                let pointer = self.next_word(cursor);
                self.b.load(pointer)
            };
            let words: Results = (0..scalar.bytes() / 4).map(load).collect();
            vector(&mut self.b, &words)
        };
        if scalar == Scalar::Bool {
            self.b.convert(bits, scalar)
        } else {
            self.b.bitcast(bits, ir::TypeId::scalar(scalar))
        }
    }

    fn store_scalar(&mut self, cursor: &mut Cursor, value: Value) {
        let words = match components(&self.b, value).0 {
            Scalar::Bool => self.b.convert(value, Scalar::U32),
            scalar if scalar.bytes() == 2 => return self.store_half(cursor, value),
            scalar => self.b.bitcast(value, ir::TypeId::vector(Scalar::U32, scalar.bytes() as u8 / 4)),
        };
        for word in self.b.children(words) {
            let pointer = self.next_word(cursor);
            self.b.store(pointer, word);
        }
    }

    /// Atomically, as another invocation may be writing the word's other half.
    fn store_half(&mut self, cursor: &mut Cursor, value: Value) {
        let (pointer, shift) = self.next_half(cursor);
        let b = &mut self.b;
        let bits = b.bitcast(value, ir::TypeId::scalar(Scalar::U16));
        let [bits, mask] =
            [b.convert(bits, Scalar::U32), b.u32(0xffff)].map(|half| b.binary(BinaryOp::ShiftLeft, half, shift));
        let others = b.unary(UnaryOp::Not, mask);
        self.atomic_at(AtomicOp::And, pointer, others, None);
        self.atomic_at(AtomicOp::Or, pointer, bits, None);
    }
}

/// Where a component, counted row by row, comes in memory.
fn stored_position(shape: Shape, row_major: bool, component: u8) -> usize {
    match shape {
        Shape::Matrix(rows, columns) if !row_major => (component % columns * rows + component / columns).into(),
        _ => component.into(),
    }
}
