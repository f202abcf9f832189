//! The type table, written as it grows.

use d3d::Ty;

use super::bits::{Bits, FIRST_ABBREVIATION, Field};

const VOID: u32 = 2;
const FLOAT: u32 = 3;
const DOUBLE: u32 = 4;
const INTEGER: u32 = 7;
const POINTER: u32 = 8;
const HALF: u32 = 10;
const ARRAY: u32 = 11;
const VECTOR: u32 = 12;
const METADATA: u32 = 16;
const ANONYMOUS_STRUCT: u32 = 18;
const STRUCT_NAME: u32 = 19;
const NAMED_STRUCT: u32 = 20;
const FUNCTION: u32 = 21;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type(pub u32);

impl Type {
    pub const METADATA: Type = Type(0);
}

pub struct Types {
    pub(super) records: Bits,
    pub(super) count: u32,
    scalars: [Option<Type>; Ty::COUNT],
    /// Types of two operands. A shader has few.
    derived: Vec<([u32; 3], Type)>,
}

impl Types {
    pub fn new() -> Self {
        let mut records = Bits::with_capacity(128);
        records.define_abbreviation(&[Field::Literal(STRUCT_NAME), Field::Array, Field::Byte]);
        let mut types = Self { records, count: 0, scalars: [None; Ty::COUNT], derived: Vec::with_capacity(32) };
        types.add(METADATA, &[]);
        types
    }

    fn add(&mut self, code: u32, operands: &[u32]) -> Type {
        self.records.record(code, operands);
        self.next()
    }

    fn next(&mut self) -> Type {
        self.count += 1;
        Type(self.count - 1)
    }

    fn derive(&mut self, key: [u32; 3]) -> Type {
        if let Some(&(_, known)) = self.derived.iter().find(|(other, _)| *other == key) {
            return known;
        }
        let ty = self.add(key[0], &key[1..]);
        self.derived.push((key, ty));
        ty
    }

    #[inline]
    pub fn scalar(&mut self, ty: Ty) -> Type {
        self.scalars[ty as usize].unwrap_or_else(|| self.add_scalar(ty))
    }

    fn add_scalar(&mut self, ty: Ty) -> Type {
        let added = match ty {
            Ty::Void => self.add(VOID, &[]),
            Ty::F16 => self.add(HALF, &[]),
            Ty::F32 => self.add(FLOAT, &[]),
            Ty::F64 => self.add(DOUBLE, &[]),
            Ty::Handle => {
                let byte = self.scalar(Ty::I8);
                let pointer = self.pointer(byte, 0);
                self.structure(&["dx.types.Handle"], &[pointer])
            }
            _ => self.add(INTEGER, &[ty.bits()]),
        };
        self.scalars[ty as usize] = Some(added);
        added
    }

    pub fn pointer(&mut self, pointee: Type, address_space: u32) -> Type {
        self.derive([POINTER, pointee.0, address_space])
    }

    pub fn array(&mut self, element: Type, length: u32) -> Type {
        self.derive([ARRAY, length, element.0])
    }

    pub fn vector(&mut self, element: Type, length: u32) -> Type {
        self.derive([VECTOR, length, element.0])
    }

    fn list(&mut self, code: u32, members: &[Type]) -> Type {
        self.records.begin_record(code, members.len() + 1);
        // Neither packed nor variadic.
        self.records.number(0);
        for member in members {
            self.records.number(member.0);
        }
        self.next()
    }

    /// A new struct, named by these pieces if there are any.
    pub fn structure(&mut self, name: &[&str], members: &[Type]) -> Type {
        if name.is_empty() {
            return self.list(ANONYMOUS_STRUCT, members);
        }
        self.records.abbreviation(FIRST_ABBREVIATION);
        self.records.text(name);
        self.list(NAMED_STRUCT, members)
    }

    /// A new function type and a pointer to it, from the result and the parameters.
    pub fn function(&mut self, signature: &[Type]) -> (Type, Type) {
        let function = self.list(FUNCTION, signature);
        (function, self.add(POINTER, &[function.0, 0]))
    }
}
