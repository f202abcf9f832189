//! Pointers, loads and stores.
//!
//! WebGPU lets an access beyond a buffer's end land anywhere in the buffer. Shaders written for Direct3D count on
//! reading zero and writing nothing there, so each index into a run-time array is tested.

use std::rc::Rc;

use ir::{Op, Part, Scalar, Space, Type, TypeId, Value, VariableId};
use naga::{BinaryOperator as Binary, Block, Expression, MathFunction, Statement};

use crate::Result;
use crate::emit::{Emitter, Expr};
use crate::shapes::{Shape, atomic_paths};
use crate::writer::Writer;

#[derive(Clone, Debug)]
pub struct Place {
    pub memory: Memory,
    /// Whether it lies within its buffer, where it might not.
    pub is_inside: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Memory {
    Typed(Expr, Rc<Shape>),
    /// A column of a matrix that is stored by rows.
    Column(Box<Memory>, Index),
    /// A vector that is stored as the members of a struct from this one on, and their number.
    Spread(Expr, u32, u32),
    /// Read already.
    Value(Expr),
    Words(Words),
}

/// A part of a buffer that is declared as plain words, because no WGSL type has its layout.
#[derive(Clone, Copy, Debug)]
pub struct Words {
    /// An `array<vec4<u32>>` if `is_uniform`, else an array of `u32` or of `atomic<u32>`.
    pub buffer: Expr,
    pub is_uniform: bool,
    pub part: Part,
    /// In bytes.
    pub computed_offset: Option<Expr>,
}

/// A computed one is a `u32`.
#[derive(Clone, Copy, Debug)]
pub enum Index {
    Constant(u32),
    Computed(Expr),
}

impl Emitter {
    fn element(&mut self, base: Expr, index: Index) -> Expr {
        match index {
            Index::Constant(index) if index <= i32::MAX as u32 => self.at(base, index),
            _ => {
                let index = self.index_value(index);
                self.index(base, index)
            }
        }
    }

    fn index_value(&mut self, index: Index) -> Expr {
        match index {
            Index::Constant(index) => self.u32(index),
            Index::Computed(index) => index,
        }
    }

    fn word(&mut self, words: &Words) -> Expr {
        let Some(mut offset) = words.computed_offset else {
            let index = words.part.offset / 4;
            let row = self.at(words.buffer, if words.is_uniform { index / 4 } else { index });
            return if words.is_uniform { self.at(row, index % 4) } else { row };
        };
        if words.part.offset != 0 {
            offset = self.with_u32(Binary::Add, offset, words.part.offset, 1);
        }
        let index = self.with_u32(Binary::Divide, offset, 4, 1);
        if !words.is_uniform {
            return self.index(words.buffer, index);
        }
        let [row, component] = [Binary::Divide, Binary::Modulo].map(|op| self.with_u32(op, index, 4, 1));
        let row = self.index(words.buffer, row);
        self.index(row, component)
    }

    /// Between a scalar's own type and the one that memory holds it as.
    pub fn reinterpret(&mut self, value: Expr, from: TypeId, to: TypeId) -> Expr {
        if from == to { value } else { self.bitcast(value, to) }
    }
}

impl Writer<'_> {
    /// Private variables belong to the function, where WGSL can tell whether they are uniform.
    pub fn declare_variables(&mut self) -> Result<()> {
        let (module, code) = (self.module, self.code);
        let mut used = std::collections::BTreeSet::<VariableId>::new();
        code.walk(module.body(), &mut |value, _| {
            if let Some(Op::Variable(id)) = code.args(value).first().map(|&pointer| code[pointer].op) {
                used.insert(id);
            }
        });
        let paths = atomic_paths(module);
        for id in used {
            let variable = &module.variables[id];
            self.out.location = variable.location;
            let own = paths.iter().filter(|(root, _)| code[*root].op == Op::Variable(id));
            let atomics: Vec<&[u32]> = own.map(|(_, path)| path.as_slice()).collect();
            if !atomics.is_empty() && variable.space != Space::Workgroup {
                return self.refuse("atomic operations on a local or static variable");
            }
            let Some(stored) = self.shapes.natural(&mut self.out, variable.ty, &atomics) else {
                return self.refuse("a variable of this type, or with more than 65535 elements");
            };
            let name = if variable.name.is_empty() { "memory" } else { &variable.name };
            let pointer = match variable.space {
                Space::Workgroup => self.out.global(name, naga::AddressSpace::WorkGroup, stored.ty, None),
                _ if variable.name.is_empty() => self.named_local(variable.source_name, name, stored.ty),
                _ => self.out.local(name, stored.ty),
            };
            if let Some(initializer) = variable.initializer {
                let contents = self.aggregate(initializer)?;
                self.out.store(pointer, contents);
            }
            self.variables.insert(id, Place { memory: Memory::Typed(pointer, stored.shape), is_inside: None });
        }
        Ok(())
    }

    pub fn place(&self, pointer: Value) -> Place {
        match self.code[pointer].op {
            Op::Variable(id) => self.variables[&id].clone(),
            _ => self.places[&pointer].clone(),
        }
    }

    /// Translates `Contents` or `Access`.
    pub fn point(&mut self, value: Value) -> Result<()> {
        let place = match *self.code.args(value) {
            [base, index] => {
                let index = match self.code.constant_bits(index) {
                    Some(bits) => Index::Constant(bits as u32),
                    None => {
                        let index = self.unsigned(index)?;
                        Index::Computed(self.out.opaque(index))
                    }
                };
                let Place { memory, mut is_inside } = self.place(base);
                let pointee = self.module.types.pointee(self.code.ty(base)).map(|(ty, _)| self.module.types[ty]);
                // A binding holds at least one element.
                if matches!(pointee, Some(Type::Array { length: 0, .. })) && !matches!(index, Index::Constant(0)) {
                    let (index, length) = (self.out.index_value(index), self.array_length(base)?);
                    is_inside = Some(self.out.binary(Binary::Less, index, length));
                }
                Place { memory: self.child(&memory, index)?, is_inside }
            }
            ref handle => Place { memory: self.contents(handle[0])?, is_inside: None },
        };
        self.places.insert(value, place);
        Ok(())
    }

    fn child(&mut self, parent: &Memory, index: Index) -> Result<Memory> {
        Ok(match (parent, index) {
            (&Memory::Typed(pointer, ref shape), _) => match (&**shape, index) {
                (Shape::Array(element), _) => {
                    let pointer = self.out.element(pointer, index);
                    match &**element {
                        Shape::Padded(inner) => Memory::Typed(self.out.at(pointer, 0), inner.clone()),
                        _ => Memory::Typed(pointer, element.clone()),
                    }
                }
                (Shape::Transposed(rows), _) => Memory::Column(Box::new(Memory::Typed(pointer, rows.clone())), index),
                (Shape::Unwrapped(member), _) => Memory::Typed(pointer, member.clone()),
                (Shape::Struct(members), Index::Constant(index)) => match &members[index as usize] {
                    Some((first, shape)) => match **shape {
                        Shape::Spread(count) => Memory::Spread(pointer, *first, count),
                        _ => Memory::Typed(self.out.at(pointer, *first), shape.clone()),
                    },
                    None => return self.refuse("a member of this type"),
                },
                _ => Memory::Typed(self.out.element(pointer, index), shape.clone()),
            },
            (Memory::Column(rows, column), _) => {
                let row = self.child(rows, index)?;
                self.child(&row, *column)?
            }
            (&Memory::Spread(pointer, first, _), Index::Constant(index)) => {
                Memory::Typed(self.out.at(pointer, first + index), Rc::new(Shape::Plain))
            }
            // Only uniform buffers have these, so nothing is stored here.
            (&Memory::Spread(pointer, first, count), Index::Computed(index)) => {
                let mut chosen = None;
                for at in 0..count {
                    let component = self.out.at(pointer, first + at);
                    let component = self.out.load(component);
                    let is_chosen = self.out.with_u32(Binary::Equal, index, at, 1);
                    chosen = Some(chosen.map_or(component, |other| self.out.select(is_chosen, component, other)));
                }
                Memory::Value(chosen.unwrap_or(index))
            }
            (&Memory::Value(value), _) => Memory::Value(self.out.element(value, index)),
            (Memory::Words(words), _) => Memory::Words(self.child_words(*words, index)),
        })
    }

    fn child_words(&mut self, words: Words, index: Index) -> Words {
        let types = &self.module.types;
        match index {
            Index::Constant(index) => Words { part: words.part.child(types, index), ..words },
            Index::Computed(index) => {
                let offset = self.out.with_u32(Binary::Multiply, index, words.part.stride(types), 1);
                let sum = words.computed_offset.map(|earlier| self.out.binary(Binary::Add, earlier, offset));
                Words { part: words.part.child(types, 0), computed_offset: sum.or(Some(offset)), ..words }
            }
        }
    }

    pub fn array_length(&mut self, pointer: Value) -> Result<Expr> {
        match self.place(pointer).memory {
            Memory::Typed(array, _) => Ok(self.out.add(Expression::ArrayLength(array), &[array])),
            Memory::Words(Words { buffer, part, .. }) => {
                let stride @ 1.. = part.stride(&self.module.types) else {
                    return self.refuse("an array without a stride");
                };
                let words = self.out.add(Expression::ArrayLength(buffer), &[buffer]);
                let bytes = self.out.with_u32(Binary::Multiply, words, 4, 1);
                let bytes = self.out.with_u32(Binary::Subtract, bytes, part.offset, 1);
                Ok(self.out.with_u32(Binary::Divide, bytes, stride, 1))
            }
            _ => self.refuse("the length of this array"),
        }
    }

    /// A pointer through which a value of type `ty` is read or written whole, and the type that it points to.
    pub fn whole(&mut self, memory: &Memory, ty: TypeId) -> Result<Option<(Expr, TypeId)>> {
        Ok(match (memory, self.module.types[ty]) {
            (Memory::Typed(pointer, shape), _) => match **shape {
                Shape::Plain => Some((*pointer, ty)),
                Shape::Atomic(stored) => Some((*pointer, stored)),
                _ => None,
            },
            (Memory::Words(_), Type::Scalar(Scalar::F16)) => return self.refuse("halves in a buffer with this layout"),
            (Memory::Words(words), Type::Scalar(_)) => Some((self.out.word(words), TypeId::U32)),
            _ => None,
        })
    }

    fn read(&mut self, memory: &Memory, ty: TypeId) -> Result<Expr> {
        if let &Memory::Value(value) = memory {
            return Ok(value);
        }
        if let Some(pointer) = transposed_matrix(memory) {
            let rows = self.out.load(pointer);
            return Ok(self.out.math(MathFunction::Transpose, &[rows]));
        }
        if let Some((pointer, stored)) = self.whole(memory, ty)? {
            let value = self.out.load(pointer);
            return Ok(self.out.reinterpret(value, stored, ty));
        }
        let mut children = Vec::new();
        for at in 0..self.module.types.child_count(ty) {
            let child = self.child(memory, Index::Constant(at))?;
            children.push(self.read(&child, self.module.types.child(ty, at))?);
        }
        let ty = self.value_type(ty);
        Ok(self.out.compose(ty, &children))
    }

    fn write(&mut self, memory: &Memory, ty: TypeId, value: Expr) -> Result<()> {
        if let Some(pointer) = transposed_matrix(memory) {
            let rows = self.out.math(MathFunction::Transpose, &[value]);
            self.out.store(pointer, rows);
        } else if let Some((pointer, stored)) = self.whole(memory, ty)? {
            let value = self.out.reinterpret(value, ty, stored);
            self.out.store(pointer, value);
        } else {
            for at in 0..self.module.types.child_count(ty) {
                let (child, part) = (self.child(memory, Index::Constant(at))?, self.out.at(value, at));
                self.write(&child, self.module.types.child(ty, at), part)?;
            }
        }
        Ok(())
    }

    pub fn load(&mut self, value: Value) -> Result<Expr> {
        let (place, ty) = (self.place(self.code.args(value)[0]), self.code.ty(value));
        let loaded = self.read(&place.memory, ty)?;
        let Some(is_inside) = place.is_inside else { return Ok(loaded) };
        let zero = self.value_type(ty);
        let zero = self.out.leaf(Expression::ZeroValue(zero));
        Ok(self.select(ty, is_inside, loaded, zero))
    }

    /// Runs what `write` appends only if the condition holds.
    pub fn guarded(&mut self, condition: Option<Expr>, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let Some(condition) = condition else { return write(self) };
        let outer = std::mem::take(&mut self.out.function.body);
        write(self)?;
        let mut block = std::mem::replace(&mut self.out.function.body, outer);
        // The stores to one element share a test.
        match self.out.function.body.iter_mut().last() {
            Some(Statement::If { condition: same, accept, reject }) if *same == condition && reject.is_empty() => {
                accept.append(&mut block);
            }
            _ => self.out.statement(Statement::If { condition, accept: block, reject: Block::new() }),
        }
        Ok(())
    }

    pub fn store(&mut self, pointer: Value, value: Value) -> Result<()> {
        let place = self.place(pointer);
        self.guarded(place.is_inside, |this| {
            let stored = this.value(value)?;
            this.write(&place.memory, this.code.ty(value), stored)
        })
    }
}

/// The pointer to a WGSL matrix that holds the transpose of ours.
fn transposed_matrix(memory: &Memory) -> Option<Expr> {
    let Memory::Typed(pointer, shape) = memory else { return None };
    matches!(&**shape, Shape::Transposed(rows) if matches!(**rows, Shape::Plain)).then_some(*pointer)
}
