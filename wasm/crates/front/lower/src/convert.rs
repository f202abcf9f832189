//! Casts and constructors. Constants stay constants, so that tables need no code.

use hir::{Shape, Type, TypeId};
use intrinsics::numeric::{Scalars, components, compose, is_matrix, matrix, scalars, transposed, vector};
use ir::{Op, Problem, Scalar, Value};
use smallvec::SmallVec;

use crate::place::Place;
use crate::{Lowerer, Result};

/// Values yet to be used up by flattening. The next one is last.
pub type Pieces = SmallVec<[(Value, TypeId); 8]>;

/// Scalars, vectors and matrices.
impl Lowerer<'_> {
    pub fn constant(&mut self, constant: hir::Constant, scalar: Scalar) -> Value {
        let ty = ir::TypeId::scalar(scalar);
        match constant {
            hir::Constant::Float(number) => self.b.number(ty, number),
            hir::Constant::Integer(number) if scalar.is_integer() => self.b.bits(ty, number as u64),
            hir::Constant::Integer(number) => self.b.number(ty, number as f64),
        }
    }

    /// A scalar, vector or matrix with another component type.
    pub fn cast(&mut self, value: Value, scalar: Scalar) -> Value {
        if is_matrix(&self.b, value) {
            let (types, ty) = (&self.b.module.types, self.b.ty(value));
            if types.scalar_of(types.child(ty, 0)) == Some(scalar) {
                return value;
            }
            let rows: Scalars = self.b.children(value).into_iter().map(|row| self.cast(row, scalar)).collect();
            return matrix(&mut self.b, &rows);
        }
        let from = components(&self.b, value).0;
        match (self.b.module.code[value].op, self.b.module.code.constant_bits(value)) {
            _ if from == scalar => value,
            (Op::ConstantComposite, _) => {
                let parts: Scalars = self.b.children(value).into_iter().map(|part| self.cast(part, scalar)).collect();
                vector(&mut self.b, &parts)
            }
            (_, Some(bits)) if let Some(number) = exact_number(bits, from, scalar) => self.constant(number, scalar),
            _ => self.b.convert(value, scalar),
        }
    }

    pub fn swizzle(&mut self, whole: Value, components: &[u8]) -> Value {
        if self.b.module.code[whole].op != Op::ConstantComposite {
            return self.b.swizzle(whole, components);
        }
        let parts: Scalars = components.iter().map(|&at| self.b.extract(whole, at.into())).collect();
        vector(&mut self.b, &parts)
    }

    fn reshape(&mut self, value: Value, from: Shape, to: Shape) -> Value {
        const FIRST: [u8; 4] = [0, 1, 2, 3];
        match (from, to) {
            _ if from == to => value,
            _ if from.count() == 1 => compose(&mut self.b, to, &[value; 16][..to.count().into()]),
            (Shape::Matrix(2.., 2..), Shape::Matrix(rows @ 2.., columns @ 2..)) => {
                let truncate = |at| {
                    let row = self.b.extract(value, at);
                    self.swizzle(row, &FIRST[..columns.into()])
                };
                let rows: Scalars = (0..rows.into()).map(truncate).collect();
                matrix(&mut self.b, &rows)
            }
            (Shape::Matrix(2.., stride @ 2..), Shape::Matrix(rows, 1)) => {
                let all = scalars(&mut self.b, value);
                let column: Scalars = all.into_iter().step_by(stride.into()).take(rows.into()).collect();
                vector(&mut self.b, &column)
            }
            (Shape::Matrix(2.., 2..), _) | (_, Shape::Matrix(2.., 2..)) => {
                let all = scalars(&mut self.b, value);
                compose(&mut self.b, to, &all[..to.count().into()])
            }
            _ => self.swizzle(value, &FIRST[..to.count().into()]),
        }
    }
}

/// The number in a constant's bits, if converting it needs no thought about range or rounding.
fn exact_number(bits: u64, from: Scalar, to: Scalar) -> Option<hir::Constant> {
    let spare = 64 - from.bits();
    let number = match from {
        Scalar::F32 => f32::from_bits(bits as u32).into(),
        Scalar::F64 => f64::from_bits(bits),
        Scalar::F16 => return None,
        Scalar::I64 | Scalar::U64 if to.is_float() => return None,
        _ if from.is_signed() => return Some(hir::Constant::Integer((bits << spare) as i64 >> spare)),
        _ => return Some(hir::Constant::Integer(bits as i64)),
    };
    (to.is_float() || (0.0..32768.0).contains(&number)).then_some(hir::Constant::Float(number))
}

/// Any types.
impl Lowerer<'_> {
    /// As `ExprKind::Convert`.
    pub fn convert(&mut self, value: Value, from: TypeId, to: TypeId) -> Result<Value> {
        match (self.types.numeric(from), self.types.numeric(to)) {
            _ if from == to => Ok(value),
            (Some((_, from)), Some((scalar, to))) if from.count() == 1 => {
                let value = self.cast(value, scalar.machine());
                Ok(self.reshape(value, from, to))
            }
            (Some((_, from)), Some((scalar, to))) if from.count() >= to.count() => {
                let value = self.reshape(value, from, to);
                Ok(self.cast(value, scalar.machine()))
            }
            (Some((_, shape)), None) if shape.count() == 1 => self.fill(value, from, to),
            (None, _) if self.is_base_of(to, from) => self.assemble(&mut Pieces::from_slice(&[(value, from)]), to),
            (None, numeric) if self.info(from)?.leaves == 1 || numeric.is_some_and(|(_, shape)| shape.count() == 1) => {
                match self.first_leaf(value, from)? {
                    (value, from) if self.types.numeric(from).is_some() => self.convert(value, from, to),
                    leaf => self.assemble(&mut Pieces::from_slice(&[leaf]), to),
                }
            }
            _ => self.assemble(&mut Pieces::from_slice(&[(value, from)]), to),
        }
    }

    fn is_base_of(&self, base: TypeId, derived: TypeId) -> bool {
        self.types
            .fields(derived)
            .iter()
            .any(|field| field.is_base && (field.ty == base || self.is_base_of(base, field.ty)))
    }

    /// The first part that is no aggregate.
    fn first_leaf(&mut self, value: Value, ty: TypeId) -> Result<(Value, TypeId)> {
        match self.types.get(ty) {
            Type::Array(element, _) => {
                let first = self.b.extract(value, 0);
                self.first_leaf(first, element)
            }
            Type::Struct(id) => {
                for (at, field) in self.types[id].fields.iter().enumerate() {
                    if self.info(field.ty)?.leaves > 0 {
                        let first = self.field(Place::value(value, ty), at)?;
                        let first = self.load(first)?;
                        return self.first_leaf(first, field.ty);
                    }
                }
                Ok((self.b.u32(0), TypeId::UINT))
            }
            _ => Ok((value, ty)),
        }
    }

    fn is_aggregate(&self, ty: TypeId) -> bool {
        matches!(self.types.get(ty), Type::Array(..) | Type::Struct(_))
    }

    /// A value with one scalar in all its components.
    fn fill(&mut self, scalar: Value, from: TypeId, to: TypeId) -> Result<Value> {
        let ty = self.ir_type(to)?;
        match self.types.get(to) {
            _ if self.b.module.code.constant_bits(scalar) == Some(0) => Ok(self.b.zero(ty)),
            Type::Array(element, length) => {
                self.spend(length)?;
                let element = self.convert(scalar, from, element)?;
                Ok(self.b.construct(ty, &vec![element; length as usize]))
            }
            Type::Struct(id) => {
                let types = self.types;
                let filled = |field: &hir::Field| Ok((self.convert(scalar, from, field.ty)?, field.ty));
                let mut fields = types[id].fields.iter().rev().map(filled).collect::<Result<Pieces>>()?;
                self.assemble_struct(&mut fields, id, ty)
            }
            _ => Ok(self.b.zero(ty)),
        }
    }

    fn assemble_struct(&mut self, pieces: &mut Pieces, id: hir::StructId, ty: ir::TypeId) -> Result<Value> {
        let packing = self.packing(id);
        self.spend(packing.fields.len() as u32)?;
        let mut members = Scalars::new();
        for (field, &(member, bits)) in self.types[id].fields.iter().zip(&packing.fields) {
            let mut value = self.assemble(pieces, field.ty)?;
            if let Some(bits) = bits {
                let so_far = if members.len() > member as usize { members.pop() } else { None };
                let unit = so_far.unwrap_or_else(|| self.b.zero(self.b.module.types.child(ty, member)));
                value = self.insert_bits(unit, bits, value);
            }
            members.push(value);
        }
        Ok(self.b.construct(ty, &members))
    }

    /// Makes a value of the next scalars and objects. Pieces that fit as they are stay whole.
    pub fn assemble(&mut self, pieces: &mut Pieces, to: TypeId) -> Result<Value> {
        let ty = self.ir_type(to)?;
        while pieces.last().is_some_and(|&(_, next)| self.should_split(next, to)) {
            self.split(pieces)?;
        }
        match (pieces.last(), self.types.get(to)) {
            (Some(&(value, next)), _) if next == to => {
                pieces.pop();
                Ok(value)
            }
            (_, Type::Array(element, length)) => {
                self.spend(length)?;
                let elements = (0..length).map(|_| self.assemble(pieces, element)).collect::<Result<Scalars>>()?;
                Ok(self.b.construct(ty, &elements))
            }
            (_, Type::Struct(id)) => self.assemble_struct(pieces, id, ty),
            _ => match self.types.numeric(to) {
                Some((scalar, Shape::Matrix(rows @ 2.., columns @ 2..))) => {
                    let row = |_| self.assemble_vector(pieces, scalar.machine(), columns);
                    let rows = (0..rows).map(row).collect::<Result<Scalars>>()?;
                    Ok(self.b.construct(ty, &rows))
                }
                Some((scalar, shape)) => self.assemble_vector(pieces, scalar.machine(), shape.count()),
                None => match pieces.pop() {
                    Some((handle, _)) if self.b.ty(handle) == ty => Ok(handle),
                    _ => self
                        .fail(Problem::InvalidConversion, format!("the operands give no '{}' here", self.display(to))),
                },
            },
        }
    }

    /// Whether the target is more likely a part of the next piece than the other way round. Either answer is correct.
    fn should_split(&self, next: TypeId, to: TypeId) -> bool {
        let holds_target = || match self.types.get(next) {
            Type::Array(element, _) => element == to,
            _ => self.types.fields(next).first().is_some_and(|first| first.is_base || first.ty == to),
        };
        next != to && self.is_aggregate(next) && (!self.is_aggregate(to) || holds_target())
    }

    fn assemble_vector(&mut self, pieces: &mut Pieces, scalar: Scalar, size: u8) -> Result<Value> {
        let (mut parts, mut missing) = (SmallVec::<[Value; 4]>::new(), size);
        while missing > 0 {
            let Some(&(value, ty)) = pieces.last().filter(|&&(_, ty)| self.types.object(ty).is_none()) else {
                return self.fail(Problem::InvalidConversion, "the operands have too few components");
            };
            match self.b.ty(value).components() {
                Some((_, count)) if count <= missing => {
                    let part = self.cast(value, scalar);
                    if count < size && self.b.module.code[part].op == Op::ConstantComposite {
                        parts.extend(self.b.children(part));
                    } else {
                        parts.push(part);
                    }
                    missing -= count;
                    pieces.pop();
                }
                _ if self.is_aggregate(ty) || self.types.numeric(ty).is_some() => self.split(pieces)?,
                _ => return self.fail(Problem::InvalidConversion, format!("'{}' has no components", self.display(ty))),
            }
        }
        Ok(self.b.construct(ir::TypeId::vector(scalar, size), &parts))
    }

    /// Replaces the next piece by its fields, elements, rows or components.
    fn split(&mut self, pieces: &mut Pieces) -> Result<()> {
        let Some((value, ty)) = pieces.pop() else { return Ok(()) };
        self.spend(self.b.module.types.child_count(self.b.ty(value)))?;
        let children = self.b.children(value);
        let child = match (self.types.get(ty), self.numeric(ty)) {
            (Type::Struct(id), _) => {
                let packing = self.packing(id);
                for (field, &(member, bits)) in self.types[id].fields.iter().zip(&packing.fields).rev() {
                    let (member, scalar) = (children[member as usize], self.numeric(field.ty).0.machine());
                    pieces.push((bits.map_or(member, |bits| self.extract_bits(member, bits, scalar)), field.ty));
                }
                return Ok(());
            }
            (Type::Array(element, _), _) => element,
            (_, (scalar, Shape::Matrix(2.., columns @ 2..))) => TypeId::vector(scalar, columns),
            (_, (scalar, _)) => TypeId::scalar(scalar),
        };
        pieces.extend(children.into_iter().rev().map(|value| (value, child)));
        Ok(())
    }

    /// Between a value and what buffers hold for it: `uint`s for `bool`s, a struct of columns for a column-major
    /// matrix of either, and an array for a matrix of one row or column that takes a register for each component.
    pub fn retype(&mut self, value: Value, ty: ir::TypeId) -> Result<Value> {
        let is_struct = |ty| matches!(self.b.module.types[ty], ir::Type::Struct(_));
        match ty.components() {
            _ if self.b.ty(value) == ty => Ok(value),
            None if is_struct(ty) && !is_struct(self.b.ty(value)) => {
                let columns = transposed(&mut self.b, value);
                let columns = self.retype(columns, self.b.module.types.child(ty, 0))?;
                Ok(self.b.construct(ty, &[columns]))
            }
            None if !is_struct(ty) && is_struct(self.b.ty(value)) => {
                let columns = self.b.extract(value, 0);
                let rows = transposed(&mut self.b, columns);
                self.retype(rows, ty)
            }
            Some((scalar, _)) if self.b.ty(value).components().is_some() => Ok(self.cast(value, scalar)),
            _ => {
                self.spend(self.b.module.types.child_count(ty))?;
                let mut children = self.b.children(value);
                for (at, child) in children.iter_mut().enumerate() {
                    *child = self.retype(*child, self.b.module.types.child(ty, at as u32))?;
                }
                Ok(self.b.construct(ty, &children))
            }
        }
    }

    /// Also takes the one `float` of a comparison.
    pub fn texel_to_element(&mut self, mut texel: Value, element: TypeId) -> Result<Value> {
        if self.holds_bits(components(&self.b, texel).0, element) {
            texel = self.b.bitcast(texel, self.b.ty(texel).with_scalar(Scalar::F64));
        }
        let (scalar, size) = components(&self.b, texel);
        self.convert(texel, TypeId::vector(texel_scalar(scalar), size), element)
    }

    /// Direct3D has no format of doubles, and keeps their bits in one of integers.
    fn holds_bits(&self, texel: Scalar, element: TypeId) -> bool {
        texel == Scalar::U64 && self.types.numeric(element).is_some_and(|(scalar, _)| scalar == hir::Scalar::Double)
    }

    /// The channels that the element lacks repeat its first component.
    pub fn element_to_texel(&mut self, value: Value, element: TypeId, texel: ir::TypeId) -> Result<Value> {
        let scalar = texel.components().map_or(Scalar::F32, |(scalar, _)| scalar);
        let count = self.info(element)?.leaves as u8;
        let channels = match self.holds_bits(scalar, element) {
            true => self.b.bitcast(value, ir::TypeId::vector(scalar, count)),
            false => self.convert(value, element, TypeId::vector(texel_scalar(scalar), count))?,
        };
        Ok(self.swizzle(channels, &[0, 1, 2, 3].map(|at| if at < count { at } else { 0 })))
    }
}

fn texel_scalar(scalar: Scalar) -> hir::Scalar {
    match scalar {
        Scalar::I32 => hir::Scalar::Int,
        Scalar::U32 => hir::Scalar::Uint,
        Scalar::I64 => hir::Scalar::Int64,
        Scalar::U64 => hir::Scalar::Uint64,
        Scalar::F64 => hir::Scalar::Double,
        _ => hir::Scalar::Float,
    }
}
