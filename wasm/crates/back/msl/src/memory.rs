//! Loads, stores and atomics.

use clike::{Expressions, Identifier, Precedence};
use ir::{AtomicOp, Module, Op, Scalar, Space, Type, Value};
use smallvec::SmallVec;

use crate::Version;
use crate::reserved::{could_be_in_library, program_scope_name};
use crate::shapes::{Kind, Matrix, RecordId, Room, Shape, vector};
use crate::writer::{Writer, scalar_name};

#[derive(Clone, Copy, Debug)]
enum Index {
    Value(Value),
    Fixed(u32),
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Field(RecordId, u32),
    Element(Index),
    Component { index: Index, packed: bool },
}

/// A pointer, followed through the types as Metal has them.
#[derive(Clone, Debug)]
pub struct Place {
    /// A `Variable`, or the `Contents` of a buffer.
    root: Value,
    /// As a pointer's type spells it.
    space: &'static str,
    steps: SmallVec<[Step; 6]>,
    shape: Shape,
    /// A column of the row-major matrix that `steps` lead to. Its components lie apart.
    column: Option<Index>,
}

/// Whether a load or store through this pointer may have to go a column or a component at a time.
pub fn is_piecewise(module: &Module, pointer: Value) -> bool {
    let pointee = |pointer| module.types.pointee(module.code.ty(pointer)).map(|(ty, _)| module.types[ty]);
    match pointee(pointer) {
        Some(Type::Matrix { .. }) => true,
        Some(Type::Vector(..)) if module.code[pointer].op == Op::Access => {
            matches!(pointee(module.code.args(pointer)[0]), Some(Type::Matrix { layout: Some(_), .. }))
        }
        _ => false,
    }
}

impl Writer<'_> {
    fn locate(&mut self, pointer: Value) -> Place {
        let (root, indices) = self.code.access_path(pointer);
        let (shape, space, skipped) = match self.code[root].op {
            Op::Variable(id) => {
                let variable = &self.module.variables[id];
                let (_, shape) = self.variables[id].get_or_insert_with(|| {
                    let room = Room::unlimited(variable.space == Space::Workgroup);
                    let is_global = variable.space == Space::Constant;
                    let name = match variable.name.as_str() {
                        "" if variable.source_name.is_some() => {
                            let could_clash = could_be_in_library(self.module.names.text(variable.source_name));
                            Identifier::Local(self.printer.local(variable.source_name, is_global && could_clash))
                        }
                        "" => Identifier::Claimed(self.names.claim(if is_global { "Table" } else { "local" })),
                        name if is_global => Identifier::Claimed(self.names.claim(program_scope_name(name))),
                        name => Identifier::Claimed(self.names.claim(name)),
                    };
                    (name, self.shapes.fit(variable.ty, room, &mut self.names))
                });
                (*shape, variable_space(variable.space), 0)
            }
            _ => {
                let buffer = self.buffer(self.code.resource_of(self.code.args(root)[0]));
                (buffer.shape, buffer.space, usize::from(buffer.is_array()))
            }
        };
        let mut place = Place { root, space, steps: SmallVec::new(), shape, column: None };
        for &index in indices.iter().skip(skipped) {
            let fixed = self.code.constant_bits(index).map(|bits| Index::Fixed(bits as u32));
            self.descend(&mut place, fixed.unwrap_or(Index::Value(index)));
        }
        place
    }

    fn descend(&self, place: &mut Place, index: Index) {
        match place.shape.kind {
            Kind::Vector { scalar, packed, .. } => {
                place.steps.push(Step::Component { index, packed });
                place.shape = vector(scalar, 1, Room::unlimited(false));
            }
            Kind::Matrix(matrix) if !matrix.row_major => self.descend_to_vector(place, matrix, index),
            Kind::Matrix(matrix) => match place.column.take() {
                None => place.column = Some(index),
                Some(column) => {
                    self.descend_to_vector(place, matrix, index);
                    self.descend(place, column);
                }
            },
            Kind::Array { element, .. } => self.descend_to_element(place, self.shapes.elements[element], index),
            Kind::Record(record) => {
                let Index::Fixed(field) = index else { unreachable!("a constant picks a member") };
                place.steps.push(Step::Field(record, field));
                place.shape = self.shapes.records[record].fields[field as usize].shape;
            }
        }
    }

    /// To one of the vectors as they are stored.
    fn descend_to_vector(&self, place: &mut Place, matrix: Matrix, index: Index) {
        let natural = vector(matrix.scalar, matrix.length, Room::unlimited(false));
        self.descend_to_element(place, matrix.element.map_or(natural, |id| self.shapes.elements[id]), index);
    }

    fn descend_to_element(&self, place: &mut Place, element: Shape, index: Index) {
        place.steps.push(Step::Element(index));
        place.shape = element;
        if matches!(element.kind, Kind::Record(record) if self.shapes.records[record].is_wrapper) {
            self.descend(place, Index::Fixed(0));
        }
    }

    /// The places of the parts in which a matrix, or a column of one, is loaded and stored.
    fn part(&self, place: &Place, matrix: Matrix, index: u8) -> Place {
        let mut part = place.clone();
        match place.column {
            Some(_) => self.descend(&mut part, Index::Fixed(index.into())),
            None => self.descend_to_vector(&mut part, matrix, Index::Fixed(index.into())),
        }
        part
    }

    pub fn place(&mut self, place: &Place) -> &mut Self {
        self.path(place, &place.steps)
    }

    fn path(&mut self, place: &Place, steps: &[Step]) -> &mut Self {
        let Some((&last, outer)) = steps.split_last() else {
            match self.code[place.root].op {
                Op::Variable(id) => {
                    _ = self.printer.text.identifier(&self.variables[id].as_ref().expect("it was located").0)
                }
                _ => self.contents(self.code.args(place.root)[0]),
            }
            return self;
        };
        match last {
            Step::Field(record, index) => {
                let field = &self.shapes.records[record].fields[index as usize];
                if let (false, shape, Some(offset)) = (field.is_declared, field.shape, field.offset) {
                    self.put("(*(").put(place.space).put(" ").base_type(shape);
                    self.put(if shape.is_array() { " (*)" } else { "*" }).extents(shape);
                    self.put(")((").put(place.space).put(" char*)&").path(place, outer).put(" + ");
                    self.text().unsigned(offset).put("))");
                } else {
                    self.path(place, outer);
                    self.printer.text.char('.').put(&self.shapes.records[record].fields[index as usize].name);
                }
                self
            }
            Step::Component { index: Index::Fixed(index), packed: false } => {
                self.path(place, outer).text().char('.').component(index);
                self
            }
            Step::Element(index) | Step::Component { index, .. } => self.path(place, outer).subscript(index),
        }
    }

    fn subscript(&mut self, index: Index) -> &mut Self {
        self.put("[");
        match index {
            Index::Value(value) => _ = self.argument(value),
            Index::Fixed(index) => _ = self.text().unsigned(index),
        }
        self.put("]")
    }

    /// Writes a place so that it has an address, and is written alone. Assigning to a component rewrites the whole
    /// vector, and so would undo other threads' writes to the rest.
    fn exact_place(&mut self, place: &Place) -> &mut Self {
        match (place.steps.split_last(), place.shape.kind) {
            (Some((&Step::Component { index, .. }, outer)), Kind::Vector { scalar, .. }) if place.space != "thread" => {
                self.put("((").put(place.space).put(" ").put(scalar_name(scalar)).put("*)&");
                self.path(place, outer).put(")").subscript(index)
            }
            _ => self.place(place),
        }
    }

    /// The matrix in memory of which an inlined load gives the transpose.
    pub fn transposed_in_memory(&mut self, value: Value) -> Option<Place> {
        if self.code[value].op != Op::Load || !self.printer.is_inlined(value) {
            return None;
        }
        let place = self.locate(self.code.args(value)[0]);
        let Kind::Matrix(Matrix { row_major: true, element: None, scalar, .. }) = place.shape.kind else { return None };
        (scalar != Scalar::F64).then_some(place)
    }

    pub fn load(&mut self, pointer: Value) {
        let (place, is_word) = (self.locate(pointer), self.is_shared_bool(pointer));
        self.put(if is_word { "(" } else { "" }).load_place(&place);
        self.put(if is_word { " != 0u)" } else { "" });
    }

    /// Those are held as `uint`s.
    fn is_shared_bool(&self, pointer: Value) -> bool {
        let types = &self.module.types;
        matches!(types.pointee(self.code.ty(pointer)), Some((ty, Space::Workgroup)) if types.scalar_of(ty) == Some(Scalar::Bool))
    }

    fn load_place(&mut self, place: &Place) {
        match place.shape.kind {
            Kind::Vector { scalar, size: size @ 2.., packed } if packed || place.space.starts_with("volatile") => {
                self.vector_type(scalar, size).put("(").place(place).put(")");
            }
            Kind::Matrix(matrix) if place.column.is_some() => {
                self.vector_type(matrix.scalar, matrix.count).load_parts(place, matrix);
            }
            Kind::Matrix(matrix) => {
                self.put(if matrix.row_major { "transpose(" } else { "" });
                match matrix.element {
                    Some(_) => self.matrix_type(matrix.scalar, matrix.count, matrix.length).load_parts(place, matrix),
                    None => _ = self.place(place),
                }
                self.put(if matrix.row_major { ")" } else { "" });
            }
            _ => _ = self.place(place),
        }
    }

    fn load_parts(&mut self, place: &Place, matrix: Matrix) {
        for index in 0..matrix.count {
            let part = self.part(place, matrix, index);
            self.put(if index == 0 { "(" } else { ", " }).load_place(&part);
        }
        self.put(")");
    }

    fn begin_store(&mut self, place: &Place) -> &mut Self {
        if self.code[place.root].op == Op::Contents {
            self.begin_write();
        } else {
            self.text().line();
        }
        self.exact_place(place).put(" = ")
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        let place = self.locate(pointer);
        let Kind::Matrix(matrix) = place.shape.kind else {
            let scalar = if self.is_shared_bool(pointer) { Scalar::U32 } else { self.code.ty(value).shape().0 };
            self.begin_store(&place).converted(value, scalar).text().end();
            return;
        };
        let stored = |writer: &mut Self| match matrix.row_major && place.column.is_none() {
            true => _ = writer.call("transpose", &[value]),
            false => _ = writer.operand(value, Precedence::Postfix),
        };
        if place.column.is_none() && matrix.element.is_none() {
            stored(self.begin_store(&place));
            self.text().end();
            return;
        }
        for index in 0..matrix.count {
            let part = self.part(&place, matrix, index);
            stored(self.begin_store(&part));
            self.subscript(Index::Fixed(index.into())).text().end();
        }
    }

    /// Starts the line that makes an atomic call, and gives its result to `value` if that is used.
    pub fn begin_atomic(&mut self, value: Value, needs_variable: bool) -> &mut Self {
        if !needs_variable && !self.printer.is_used(value) {
            self.begin_write()
        } else if needs_variable || self.survey.tracks_discard() {
            self.declare(value).put(" = 0").text().end();
            self.begin_write();
            if needs_variable { self } else { self.name(value).put(" = ") }
        } else {
            self.declare(value).put(" = ")
        }
    }

    pub fn atomic(&mut self, value: Value, op: AtomicOp, args: &[Value]) {
        let place = self.locate(args[0]);
        let scalar = self.code.ty(value).shape().0;
        let is_float = scalar == Scalar::F32;
        let pointer = |writer: &mut Self| {
            writer.put("((").put(place.space).put(" atomic_").put(scalar_name(if is_float {
                Scalar::U32
            } else {
                scalar
            }));
            writer.put("*)&").exact_place(&place).put(", ");
        };
        if scalar.bits() == 64 {
            let is_extreme = scalar == Scalar::U64 && matches!(op, AtomicOp::Min | AtomicOp::Max);
            if !is_extreme || self.printer.is_used(value) || self.code[place.root].op != Op::Contents {
                self.refuse("64-bit atomics, but for an unsigned minimum or maximum in a buffer, without a result");
            }
            self.require_optional(Version(2, 4), "a 64-bit atomic");
            pointer(self.begin_write().put(if op == AtomicOp::Min {
                "atomic_min_explicit"
            } else {
                "atomic_max_explicit"
            }));
            self.argument(args[1]).put(", memory_order_relaxed)");
        } else if op == AtomicOp::CompareExchange {
            // Metal's exchange may fail although the values are equal.
            self.begin_atomic(value, true).put("do { ").name(value).put(" = ").argument(args[2]);
            pointer(self.put("; } while (!atomic_compare_exchange_weak_explicit"));
            self.put("&")
                .name(value)
                .put(", ")
                .argument(args[1])
                .put(", memory_order_relaxed, memory_order_relaxed) && ");
            self.name(value).put(" == ").operand(args[2], Precedence::Sum).put(")");
        } else if is_float {
            pointer(self.begin_atomic(value, false).put("as_type<float>(atomic_exchange_explicit"));
            self.call("as_type<uint>", &args[1..2]).put(", memory_order_relaxed))");
        } else {
            pointer(self.begin_atomic(value, false).put(atomic_name(op)).put("_explicit"));
            self.argument(args[1]).put(", memory_order_relaxed)");
        }
        self.text().end();
    }

    pub fn array_length(&mut self, pointer: Value, context: Precedence) {
        let (handle, ir::Address { part, .. }) = ir::Address::of(self.module, pointer);
        let (offset, stride) = (part.offset, part.stride(&self.module.types).max(1));
        self.group(Precedence::Product, context, |writer| {
            writer.put(if offset > 0 { "(" } else { "" }).buffer_size(handle);
            if offset > 0 {
                writer.text().put(" - ").unsigned(offset).put("u)");
            }
            writer.text().put(" / ").unsigned(stride).char('u');
        });
    }
}

pub fn variable_space(space: Space) -> &'static str {
    match space {
        Space::Constant => "constant",
        Space::Workgroup => "threadgroup",
        _ => "thread",
    }
}

pub fn atomic_name(op: AtomicOp) -> &'static str {
    match op {
        AtomicOp::Add => "atomic_fetch_add",
        AtomicOp::And => "atomic_fetch_and",
        AtomicOp::Or => "atomic_fetch_or",
        AtomicOp::Xor => "atomic_fetch_xor",
        AtomicOp::Min => "atomic_fetch_min",
        AtomicOp::Max => "atomic_fetch_max",
        AtomicOp::Exchange => "atomic_exchange",
        AtomicOp::CompareExchange => "atomic_compare_exchange_weak",
    }
}
