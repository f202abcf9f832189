//! Places: where an expression's value lives, so that parts of it can be read and written.

use hir::{Access, Decorations, Expr, ExprKind, Modifiers, ObjectKind, Shape, Type, TypeId};
use intrinsics::numeric::{compose, scalars, vector, with_number};
use ir::{BinaryOp, ImageOp, ImageOperands, Op, Problem, ResourceId, Space, Value};
use smallvec::SmallVec;

use crate::types::BitRange;
use crate::{Lowerer, Result};

ir::ids! { PlaceId }

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub root: Root,
    pub ty: TypeId,
}

#[derive(Clone, Copy, Debug)]
pub enum Root {
    /// Not in memory, and never written.
    Value(Value),
    /// In a buffer it points to the laid-out type.
    Pointer(Value),
    /// An element of a texture or typed buffer. `plane` is its level or sample.
    Texel { image: Value, coordinate: Value, plane: Option<Value> },
    /// A global's objects, from `first` on. `index` counts places of this type within that resource's array.
    Resources { first: ResourceId, index: Option<Value> },
    /// One of `Interface::arrays`, or in one element of a mesh's array the scalars from `first` on.
    Vertices { array: u8, element: Option<Value>, first: u32 },
    /// What no pointer reaches: it is written by changing a copy of the whole.
    Part(PlaceId, Selector),
}

#[derive(Clone, Copy, Debug)]
pub enum Selector {
    /// A member, element, row or component.
    Child(Value),
    /// Counted row by row.
    Components([u8; 4]),
    Bits(BitRange),
}

impl Place {
    pub fn value(value: Value, ty: TypeId) -> Self {
        Self { root: Root::Value(value), ty }
    }

    pub fn pointer(pointer: Value, ty: TypeId) -> Self {
        Self { root: Root::Pointer(pointer), ty }
    }
}

/// Finding places.
impl Lowerer<'_> {
    /// Any expression has a place, if only its value.
    pub fn place(&mut self, expr: &Expr) -> Result<Place> {
        self.depth += 1;
        let place = self.find_place(expr);
        self.depth -= 1;
        place
    }

    #[inline(always)]
    fn find_place(&mut self, expr: &Expr) -> Result<Place> {
        self.b.location = expr.location;
        match expr.kind {
            ExprKind::Local(id) => self.local(id),
            ExprKind::Global(id) => self.global(id),
            ExprKind::This => Ok(self.frame.this),
            ExprKind::Field(whole, field) => {
                let whole = self.place(whole)?;
                self.field(whole, field as usize)
            }
            ExprKind::Index(whole, index) => {
                let (whole, index) = (self.place(whole)?, self.value(index)?);
                self.b.location = expr.location;
                self.index(whole, index, expr.ty)
            }
            ExprKind::Components(whole, components) => {
                let whole = self.place(whole)?;
                self.components(whole, components, expr.ty)
            }
            ExprKind::Element { object, index, plane } => self.element(expr, object, index, plane),
            ExprKind::Contents(buffer) => {
                let handle = self.object(buffer)?;
                Ok(Place::pointer(self.b.contents(handle), expr.ty))
            }
            ExprKind::Assign(place, value) => Ok(self.assign(expr, place, value)?.0),
            ExprKind::Modify { place, op, operand, postfix: false } => Ok(self.modify(expr, place, op, operand)?.0),
            ExprKind::Comma(first, second) => {
                self.discard(first)?;
                self.place(second)
            }
            _ => Ok(Place::value(self.value(expr)?, expr.ty)),
        }
    }

    fn part(&mut self, whole: Place, selector: Selector, ty: TypeId) -> Place {
        Place { root: Root::Part(self.wholes.push(whole), selector), ty }
    }

    pub fn field(&mut self, whole: Place, field: usize) -> Result<Place> {
        let Type::Struct(id) = self.types.get(whole.ty) else { return Ok(whole) };
        let fields = &self.types[id].fields;
        let ty = fields[field].ty;
        if let Root::Resources { first, .. } = whole.root {
            let before: u32 = fields[..field].iter().map(|field| self.resources_in(field.ty)).sum();
            return Ok(Place { root: Root::Resources { first: ResourceId(first.0 + before), index: None }, ty });
        }
        let packing = self.packing(id);
        let (member, bits) = packing.fields[field];
        let index = self.b.u32(member);
        let member = self.child(whole, index, packing.members[member as usize].0);
        Ok(bits.map_or(member, |bits| self.part(member, Selector::Bits(bits), ty)))
    }

    /// Whether it is a column-major matrix of integers or `bool`s in a buffer, whose rows no pointer reaches.
    fn is_stored_by_columns(&self, place: Place) -> bool {
        let is_struct = |pointer| matches!(self.b.module.types[self.b.pointee(pointer).0], ir::Type::Struct(_));
        place.ty.as_numeric().is_some() && matches!(place.root, Root::Pointer(pointer) if is_struct(pointer))
    }

    fn stored_columns(&mut self, matrix: Place) -> Option<Value> {
        let Root::Pointer(pointer) = matrix.root else { return None };
        self.is_stored_by_columns(matrix).then(|| self.b.access_at(pointer, 0))
    }

    pub fn child(&mut self, whole: Place, index: Value, ty: TypeId) -> Place {
        match whole.root {
            Root::Pointer(pointer) if !self.is_stored_by_columns(whole) => {
                Place::pointer(self.b.access(pointer, index), ty)
            }
            Root::Value(value) => Place::value(self.extract(value, index), ty),
            Root::Vertices { .. } if let Some(child) = self.output_child(whole, index, ty) => child,
            Root::Part(matrix, Selector::Child(row))
                if let Some(columns) = self.stored_columns(self.wholes[matrix]) =>
            {
                let column = self.b.access(columns, index);
                Place::pointer(self.b.access(column, row), ty)
            }
            _ => self.part(whole, Selector::Child(index), ty),
        }
    }

    pub fn index(&mut self, whole: Place, index: Value, ty: TypeId) -> Result<Place> {
        match (self.types.numeric(whole.ty), whole.root) {
            // The one row or component is all that the IR holds.
            (Some((_, Shape::Scalar | Shape::Vector(1) | Shape::Matrix(1, _))), _) => Ok(Place { ty, ..whole }),
            (_, Root::Resources { first, index: outer }) => self.index_resources(whole, first, outer, index, ty),
            (_, Root::Vertices { array, .. }) if !self.is_mesh_output(whole) => {
                Ok(Place::value(self.read_vertex(array, index)?, ty))
            }
            (_, Root::Part(id, Selector::Components(components))) => {
                let within = self.b.module.code.constant_bits(index).filter(|&at| at < 4);
                match within {
                    Some(at) => self.components(self.wholes[id], [components[at as usize], 0, 0, 0], ty),
                    None => Ok(self.child(whole, index, ty)),
                }
            }
            _ => Ok(self.child(whole, index, ty)),
        }
    }

    fn index_resources(
        &mut self,
        whole: Place,
        first: ResourceId,
        outer: Option<Value>,
        mut index: Value,
        ty: TypeId,
    ) -> Result<Place> {
        let Type::Array(_, length) = self.types.get(whole.ty) else { return Ok(whole) };
        if self.types.object(self.types.innermost(ty)).is_none() {
            // Each struct is resources of its own.
            let Some(at) = self.b.module.code.constant_bits(index).filter(|&at| at < length.into()) else {
                let array = Place::value(self.load(whole)?, whole.ty);
                return Ok(self.child(array, index, ty));
            };
            let first = ResourceId(first.0 + at as u32 * self.resources_in(ty));
            return Ok(Place { root: Root::Resources { first, index: None }, ty });
        }
        if let Some(outer) = outer {
            let (outer, inner) = (self.cast(outer, ir::Scalar::U32), self.cast(index, ir::Scalar::U32));
            let start = with_number(&mut self.b, BinaryOp::Multiply, outer, length);
            index = self.b.binary(BinaryOp::Add, start, inner);
            if [outer, inner].iter().any(|&part| self.is_non_uniform(part)) {
                index = self.b.emit(Op::NonUniform, ir::TypeId::U32, &[index]);
            }
        }
        Ok(Place { root: Root::Resources { first, index: Some(index) }, ty })
    }

    fn is_non_uniform(&self, index: Value) -> bool {
        match self.b.module.code[index].op {
            Op::Convert => self.is_non_uniform(self.b.module.code.args(index)[0]),
            op => op == Op::NonUniform,
        }
    }

    pub fn components(&mut self, mut whole: Place, mut components: [u8; 4], ty: TypeId) -> Result<Place> {
        let count = self.numeric(ty).1.count();
        if let Root::Part(id, Selector::Components(outer)) = whole.root {
            (whole, components) = (self.wholes[id], components.map(|at| outer[usize::from(at & 3)]));
        }
        Ok(match whole.root {
            Root::Value(value) => {
                Place::value(self.select_components(value, whole.ty, &components[..count.into()]), ty)
            }
            _ if count == 1 && self.has_component_pointers(whole) => self.component(whole, components[0], ty),
            _ => self.part(whole, Selector::Components(components), ty),
        })
    }

    fn has_component_pointers(&self, whole: Place) -> bool {
        match whole.root {
            Root::Part(matrix, Selector::Child(_)) => self.is_stored_by_columns(self.wholes[matrix]),
            root => matches!(root, Root::Pointer(_) | Root::Vertices { .. }),
        }
    }

    /// One component, counted row by row.
    fn component(&mut self, whole: Place, at: u8, ty: TypeId) -> Place {
        let (whole, at) = match self.numeric(whole.ty) {
            (scalar, Shape::Matrix(2.., columns @ 2..)) => {
                let row = self.b.u32((at / columns).into());
                (self.child(whole, row, TypeId::vector(scalar, columns)), at % columns)
            }
            (_, shape) if shape.count() == 1 => return Place { ty, ..whole },
            _ => (whole, at),
        };
        let at = self.b.u32(at.into());
        self.child(whole, at, ty)
    }

    fn element(&mut self, expr: &Expr, object: &Expr, index: &Expr, plane: Option<&Expr>) -> Result<Place> {
        let handle = self.object(object)?;
        let plane = plane.map(|plane| self.value(plane)).transpose()?;
        let index = self.value(index)?;
        self.b.location = expr.location;
        let ir::Type::Image(image) = self.b.module.types[self.b.ty(handle)] else {
            return Ok(Place::pointer(self.buffer_element(handle, index), expr.ty));
        };
        let has_planes = image.multisampled || !(image.storage || image.dimension == ir::Dimension::Buffer);
        let plane = plane.or_else(|| has_planes.then(|| self.b.u32(0)));
        Ok(Place { root: Root::Texel { image: handle, coordinate: index, plane }, ty: expr.ty })
    }

    /// The handle of an object that is used here, and not kept.
    pub fn object(&mut self, object: &Expr) -> Result<Value> {
        let place = self.place(object)?;
        match place.root {
            Root::Resources { first, index } => Ok(self.b.handle(first, index)),
            _ => self.load(place),
        }
    }

    /// New memory with this value in it.
    pub fn spill(&mut self, value: Value) -> Value {
        let pointer = self.b.local(self.b.ty(value));
        self.b.store(pointer, value);
        pointer
    }

    /// Records what a declaration asks of the values that it holds.
    pub fn note_modifiers(&mut self, place: Place, decorations: &Decorations) -> Result<()> {
        self.note_coherent(place.ty, decorations.modifiers);
        if let Root::Value(value) | Root::Pointer(value) = place.root
            && (decorations.modifiers.has(Modifiers::PRECISE) || self.info(place.ty)?.has_precise_member)
        {
            self.precise.push(value);
        }
        Ok(())
    }
}

/// Reading.
impl Lowerer<'_> {
    pub fn load(&mut self, place: Place) -> Result<Value> {
        match place.root {
            Root::Value(value) => Ok(value),
            Root::Pointer(pointer)
                if let (_, space) = self.b.pointee(pointer)
                    && (space.is_buffer() || space.is_record()) =>
            {
                self.load_from_buffer(pointer, place.ty, self.types.numeric(place.ty).is_none())
            }
            Root::Pointer(pointer) => Ok(self.b.load(pointer)),
            Root::Texel { image, .. } => {
                let ty = self.texel_type(image);
                let texel = self.b.image(ImageOp::Load, ty, self.texel_operands(place.root));
                self.texel_to_element(texel, place.ty)
            }
            Root::Resources { first, index } => self.load_resources(place, first, index),
            Root::Vertices { array, .. } => self.load_vertices(place, array),
            Root::Part(id, selector) => {
                let whole = self.wholes[id];
                let value = self.load(whole)?;
                Ok(match selector {
                    Selector::Child(index) => self.extract(value, index),
                    Selector::Components(components) => {
                        let count = self.numeric(place.ty).1.count();
                        self.select_components(value, whole.ty, &components[..count.into()])
                    }
                    Selector::Bits(bits) => self.extract_bits(value, bits, self.numeric(place.ty).0.machine()),
                })
            }
        }
    }

    pub fn load_from_buffer(&mut self, pointer: Value, ty: TypeId, keeps_bits: bool) -> Result<Value> {
        let (stored, ty) = (self.b.load(pointer), self.ir_type(ty)?);
        let value = self.retype(stored, ty)?;
        if keeps_bits {
            self.last_read = Some((value, stored));
        }
        Ok(value)
    }

    fn load_resources(&mut self, place: Place, first: ResourceId, index: Option<Value>) -> Result<Value> {
        if let Some(object) = self.types.object(place.ty) {
            if object.kind == ObjectKind::StructuredBuffer && object.access != Access::Read {
                self.resources.counters.want(first, false);
            }
            return Ok(self.b.handle(first, index));
        }
        let ty = self.ir_type(place.ty)?;
        let count = self.b.module.types.child_count(ty);
        self.spend(count)?;
        let mut children = Vec::with_capacity(count as usize);
        for at in 0..count {
            let child = match self.types.get(place.ty) {
                Type::Array(element, _) => {
                    let at = self.b.u32(at);
                    self.index(place, at, element)?
                }
                _ => self.field(place, at as usize)?,
            };
            children.push(self.load(child)?);
        }
        Ok(self.b.construct(ty, &children))
    }

    /// A child of a value, by any index.
    fn extract(&mut self, whole: Value, index: Value) -> Value {
        let ty = self.b.ty(whole);
        let count = self.b.module.types.child_count(ty);
        match (self.b.module.code.constant_bits(index), ty.components()) {
            (Some(at), _) if at < count.into() => self.b.extract(whole, at as u32),
            (_, Some((scalar, _))) => self.b.emit(Op::ExtractDynamic, ir::TypeId::scalar(scalar), &[whole, index]),
            _ => {
                let is_constant = self.b.module.code[whole].op.is_constant();
                let memory = if is_constant { self.table(whole, "") } else { self.spill(whole) };
                let child = self.b.access(memory, index);
                self.b.load(child)
            }
        }
    }

    fn select_components(&mut self, whole: Value, ty: TypeId, components: &[u8]) -> Value {
        let columns = match self.numeric(ty).1 {
            Shape::Matrix(2.., columns @ 2..) => columns,
            _ => return self.swizzle(whole, components),
        };
        let component = |&at: &u8| {
            let row = self.b.extract(whole, (at / columns).into());
            self.b.extract(row, (at % columns).into())
        };
        let parts: SmallVec<[Value; 4]> = components.iter().map(component).collect();
        vector(&mut self.b, &parts)
    }

    pub fn extract_bits(&mut self, unit: Value, bits: BitRange, scalar: ir::Scalar) -> Value {
        if bits.width == 0 {
            return self.b.zero(ir::TypeId::scalar(scalar));
        }
        let spare = intrinsics::numeric::components(&self.b, unit).0.bits() as u8 - bits.width;
        let on_top = with_number(&mut self.b, BinaryOp::ShiftLeft, unit, spare - bits.offset);
        let field = with_number(&mut self.b, BinaryOp::ShiftRight, on_top, spare);
        self.b.convert(field, scalar)
    }

    pub fn texel_type(&self, image: Value) -> ir::TypeId {
        match self.b.module.types[self.b.ty(image)] {
            ir::Type::Image(image) => ir::TypeId::vector(image.scalar, 4),
            _ => ir::TypeId::VOID,
        }
    }

    pub fn texel_operands(&self, texel: Root) -> ImageOperands {
        let Root::Texel { image, coordinate, plane } = texel else { unreachable!("only a texel has image operands") };
        let multisampled =
            matches!(self.b.module.types[self.b.ty(image)], ir::Type::Image(image) if image.multisampled);
        let (level, sample) = if multisampled { (None, plane) } else { (plane, None) };
        ImageOperands { coordinate: Some(coordinate), level, sample, ..ImageOperands::new(image) }
    }
}

/// Writing.
impl Lowerer<'_> {
    pub fn is_writable(&self, place: Place) -> bool {
        match place.root {
            Root::Value(_) | Root::Resources { .. } => false,
            Root::Pointer(pointer) => !self.b.pointee(pointer).1.is_read_only(),
            Root::Texel { image, .. } => {
                matches!(self.b.module.types[self.b.ty(image)], ir::Type::Image(image) if image.storage)
            }
            Root::Vertices { .. } => self.is_mesh_output(place),
            Root::Part(whole, _) => self.is_writable(self.wholes[whole]),
        }
    }

    pub fn store(&mut self, place: Place, value: Value) -> Result<()> {
        match place.root {
            _ if !self.is_writable(place) => {
                return self.fail(Problem::ReadOnly, "this cannot be written: it is read-only");
            }
            Root::Pointer(pointer) => self.store_through(pointer, value)?,
            Root::Texel { image, .. } => {
                let texel = self.element_to_texel(value, place.ty, self.texel_type(image))?;
                let operands = ImageOperands { value: Some(texel), ..self.texel_operands(place.root) };
                self.b.image(ImageOp::Store, ir::TypeId::VOID, operands);
            }
            Root::Vertices { .. } | Root::Part(..) if self.is_mesh_output(place) => {
                self.store_mesh_output(place, value)?
            }
            Root::Part(..) if self.has_component_pointers(place) => self.store_each(place, [0, 1, 2, 3], value)?,
            Root::Part(whole, selector) => self.store_part(self.wholes[whole], selector, value)?,
            Root::Value(_) | Root::Resources { .. } | Root::Vertices { .. } => {}
        }
        Ok(())
    }

    fn store_through(&mut self, pointer: Value, mut value: Value) -> Result<()> {
        let (pointee, space) = self.b.pointee(pointer);
        if space == Space::Storage || space.is_record() {
            let stored = self.b.module.types.logical(pointee);
            let original = self.stored_form(value).unwrap_or(value);
            value = self.retype(original, stored)?;
        } else if pointee != self.b.ty(value) {
            return self.fail(Problem::Unsupported, "a variable cannot hold a block of push constants");
        }
        self.b.store(pointer, value);
        Ok(())
    }

    /// What `last_read`, or some of its components, were in their buffer.
    fn stored_form(&mut self, value: Value) -> Option<Value> {
        let (read, stored) = self.last_read.filter(|&(read, stored)| read != stored)?;
        let ir::Inst { op, ty, .. } = self.b.module.code[value];
        let is_part = matches!(op, Op::Extract(_) | Op::Swizzle(_)) && self.b.module.code.args(value) == [read];
        if is_part && self.b.ty(read).components().is_some() {
            return Some(self.b.emit(op, ty.with_scalar(ir::Scalar::U32), &[stored]));
        }
        (value == read).then_some(stored)
    }

    fn store_part(&mut self, whole: Place, selector: Selector, value: Value) -> Result<()> {
        let changed = match selector {
            Selector::Components(components) => return self.store_components(whole, components, value),
            Selector::Bits(bits) => {
                let unit = self.load(whole)?;
                self.insert_bits(unit, bits, value)
            }
            Selector::Child(index) => {
                let old = self.load(whole)?;
                let copy = self.spill(old);
                let child = self.b.access(copy, index);
                self.b.store(child, value);
                self.b.load(copy)
            }
        };
        self.store(whole, changed)
    }

    /// One by one, as other invocations may be writing the other components.
    pub fn store_each(&mut self, whole: Place, components: [u8; 4], value: Value) -> Result<()> {
        let ty = TypeId::scalar(self.numeric(whole.ty).0);
        components.into_iter().zip(self.b.children(value)).try_for_each(|(at, part)| {
            let component = self.component(whole, at, ty);
            self.store(component, part)
        })
    }

    fn store_components(&mut self, whole: Place, components: [u8; 4], value: Value) -> Result<()> {
        let (parts, shape) = (self.b.children(value), self.numeric(whole.ty).1);
        let covers_whole = parts.len() == usize::from(shape.count());
        if !covers_whole && self.has_component_pointers(whole) {
            return self.store_each(whole, components, value);
        }
        let old = if covers_whole { value } else { self.load(whole)? };
        let mut all = scalars(&mut self.b, old);
        for (at, part) in components.into_iter().zip(parts) {
            all[usize::from(at)] = part;
        }
        let changed = compose(&mut self.b, shape, &all);
        self.store(whole, changed)
    }

    pub fn insert_bits(&mut self, unit: Value, bits: BitRange, field: Value) -> Value {
        if bits.width == 0 {
            return unit;
        }
        let (b, mask) = (&mut self.b, u64::MAX >> (64 - bits.width) << bits.offset);
        let field = b.convert(field, intrinsics::numeric::components(b, unit).0);
        let placed = with_number(b, BinaryOp::ShiftLeft, field, bits.offset);
        let [new, kept] = [(placed, mask), (unit, !mask)].map(|(value, mask)| {
            let mask = b.bits(b.ty(value), mask);
            b.binary(BinaryOp::And, value, mask)
        });
        b.binary(BinaryOp::Or, kept, new)
    }
}
