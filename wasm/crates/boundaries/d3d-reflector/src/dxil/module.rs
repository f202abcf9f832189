//! What reflection needs of an LLVM 3.7 module: types, constants, metadata, and what each function calls.

use ir::Diagnostic;

use super::bitstream::{Item, Reader};
use crate::container::Part;
use crate::layouts::align;
use crate::{MAX_NAME_BYTES, MAX_TYPE_DEPTH, Result, too_large};

const MODULE_BLOCK: u32 = 8;
const CONSTANT_BLOCK: u32 = 11;
const FUNCTION_BLOCK: u32 = 12;
const SYMBOL_BLOCK: u32 = 14;
const METADATA_BLOCK: u32 = 15;
const TYPE_BLOCK: u32 = 17;

/// Only a pointer refers to a type that comes after it.
#[derive(Debug)]
pub enum Shape {
    Void,
    Scalar,
    Pointer(usize),
    Array(usize, u32),
    Vector(u32),
    Struct(String, Vec<usize>),
    Function { has_result: bool, parameters: usize },
    Other,
}

#[derive(Debug)]
pub struct Type {
    pub shape: Shape,
    /// As in C.
    size: u32,
    alignment: u32,
    depth: u32,
}

#[derive(Debug, Default)]
pub struct Value {
    pub name: String,
    integer: Option<u32>,
    pub instructions: u32,
    /// The function of each call in its body.
    pub callees: Vec<usize>,
}

#[derive(Debug)]
enum Metadata {
    Text(String),
    Value {
        ty: usize,
        value: usize,
    },
    /// Each operand's index plus 1, or 0 for null.
    Node(Vec<u64>),
    Other,
}

#[derive(Debug)]
pub struct Module<'a> {
    part: Part<'a>,
    types: Vec<Type>,
    /// Those outside functions.
    pub values: Vec<Value>,
    metadata: Vec<Metadata>,
    named: Vec<(String, Metadata)>,
    pub groupshared_bytes: u32,
    pub has_native_16_bit: bool,
}

/// What only reading needs.
#[derive(Default)]
struct Progress {
    /// That of the next struct, or named metadata.
    name: String,
    /// The value and the parameter count of each function with a body, and how many bodies have begun.
    definitions: Vec<(usize, usize)>,
    begun: usize,
    /// The function whose body is being read, and the number of its next value.
    body: Option<(usize, usize)>,
    /// How many blocks are open within the body.
    depth: usize,
}

fn text(operands: &[u64]) -> String {
    String::from_utf8_lossy(&Vec::from_iter(operands.iter().map(|&it| it as u8))).into_owned()
}

impl<'a> Module<'a> {
    /// Takes a DXIL or STAT part.
    pub fn parse(part: Part<'a>) -> Result<Self> {
        let [_, _, magic, _, offset, size] = part.words()?;
        if magic != u32::from_le_bytes(*b"DXIL") {
            return Err(part.invalid(8, "the program's magic number is missing"));
        }
        let mut reader = Reader::new(part.rest(8)?.slice(offset as usize, size as usize)?)?;
        let (types, values, metadata, named) = Default::default();
        let mut it = Self { part, types, values, metadata, named, groupshared_bytes: 0, has_native_16_bit: false };
        let mut at = Progress::default();
        while let Some(item) = reader.next()? {
            let is_sound = match (item, at.body) {
                (Item::Enter(FUNCTION_BLOCK), None) => {
                    at.body = at
                        .definitions
                        .get(at.begun)
                        .map(|&(function, parameters)| (function, it.values.len() + parameters));
                    at.begun += 1;
                    at.body.is_some()
                }
                (Item::Record(block, code), Some(_)) => {
                    it.body_record(block, code, &reader.operands, &mut at).is_some()
                }
                (Item::Record(block, code), None) => it.record(block, code, &reader.operands, &mut at).is_some(),
                (item, body) => {
                    match item {
                        Item::Enter(_) => at.depth += usize::from(body.is_some()),
                        _ if at.depth > 0 => at.depth -= 1,
                        _ => at.body = None,
                    }
                    true
                }
            };
            if !is_sound {
                return Err(reader.invalid("a record is too short, or refers to what is not declared"));
            }
            if it.types.last().is_some_and(|ty| ty.depth > MAX_TYPE_DEPTH) {
                return Err(too_large("types are more than 255 deep"));
            }
        }
        Ok(it)
    }

    fn record(&mut self, block: u32, code: u64, operands: &[u64], at: &mut Progress) -> Option<()> {
        const GROUPSHARED: u64 = 3;
        match (block, code, operands) {
            // The data layout, a variable, a function and an alias.
            (MODULE_BLOCK, 3, _) => self.has_native_16_bit = text(operands).contains("f16:16"),
            (MODULE_BLOCK, 7, &[ty, flags, ..]) => {
                let size = if flags >> 2 == GROUPSHARED { self.types.get(ty as usize)?.size } else { 0 };
                self.groupshared_bytes = self.groupshared_bytes.saturating_add(size);
                self.values.push(Value::default());
            }
            (MODULE_BLOCK, 8, &[ty, _, is_declaration, ..]) => {
                let &Shape::Function { parameters, .. } = self.shape(self.pointee(ty as usize)) else { return None };
                at.definitions.extend((is_declaration == 0).then_some((self.values.len(), parameters)));
                self.values.push(Value::default());
            }
            (MODULE_BLOCK, 9 | 14, _) => self.values.push(Value::default()),
            (MODULE_BLOCK, 7 | 8, _) => return None,

            // The count of types, the type of the next constants, and a kind of attachment.
            (TYPE_BLOCK | CONSTANT_BLOCK, 1, _) | (METADATA_BLOCK, 6, _) => {}
            (TYPE_BLOCK, 19, _) | (METADATA_BLOCK, 4, _) => at.name = text(operands),
            (TYPE_BLOCK, ..) => self.declare_type(code, operands, &mut at.name)?,
            (CONSTANT_BLOCK, ..) => {
                let integer = match (code, operands) {
                    (2, _) => Some(0),
                    // The sign is the low bit.
                    (4, &[bits]) => Some(if bits & 1 == 0 { bits >> 1 } else { (bits >> 1).wrapping_neg() } as u32),
                    _ => None,
                };
                self.values.push(Value { integer, ..Value::default() });
            }
            (SYMBOL_BLOCK, 1, [value, name @ ..]) => self.values.get_mut(*value as usize)?.name = text(name),

            (METADATA_BLOCK, 1, _) => self.metadata.push(Metadata::Text(text(operands))),
            (METADATA_BLOCK, 2, &[ty, value]) => {
                self.metadata.push(Metadata::Value { ty: ty as usize, value: value as usize })
            }
            (METADATA_BLOCK, 3 | 5, _) => self.metadata.push(Metadata::Node(operands.to_vec())),
            (METADATA_BLOCK, 10, _) => {
                let node = Metadata::Node(operands.iter().map(|id| id.wrapping_add(1)).collect());
                self.named.push((std::mem::take(&mut at.name), node));
            }
            (METADATA_BLOCK, ..) => self.metadata.push(Metadata::Other),
            _ => {}
        }
        Some(())
    }

    fn declare_type(&mut self, code: u64, operands: &[u64], name: &mut String) -> Option<()> {
        let scalar = |bits: u32| {
            let size = if bits == 1 { 4 } else { bits.div_ceil(8).max(1) };
            Type { shape: Shape::Scalar, size, alignment: size, depth: 0 }
        };
        let empty = |shape| Type { shape, size: 0, alignment: 1, depth: 0 };
        let ty = match (code, operands) {
            (2, _) => empty(Shape::Void),
            (3, _) => scalar(32),
            (4, _) => scalar(64),
            (10, _) => scalar(16),
            (7, &[bits]) => scalar(bits as u32),
            (8, &[pointee, ..]) => empty(Shape::Pointer(pointee as usize)),
            (11 | 12, &[length, element]) => {
                let (length, element) = (u32::try_from(length).ok()?, element as usize);
                let &Type { size, alignment, depth, .. } = self.types.get(element)?;
                let shape = if code == 11 { Shape::Array(element, length) } else { Shape::Vector(length) };
                Type { shape, size: size.saturating_mul(length), alignment, depth: depth + 1 }
            }
            (18 | 20, [_, members @ ..]) => {
                let members: Vec<_> = members.iter().map(|&ty| ty as usize).collect();
                let (mut end, mut alignment, mut depth) = (0, 1, 0);
                for &member in &members {
                    let member = self.types.get(member)?;
                    end = align(end, member.alignment).saturating_add(member.size);
                    (alignment, depth) = (member.alignment.max(alignment), depth.max(member.depth + 1));
                }
                Type {
                    shape: Shape::Struct(std::mem::take(name), members),
                    size: align(end, alignment),
                    alignment,
                    depth,
                }
            }
            (21, [_, result, parameters @ ..]) => {
                let has_result = !matches!(self.shape(*result as usize), Shape::Void);
                empty(Shape::Function { has_result, parameters: parameters.len() })
            }
            _ => {
                name.clear();
                empty(Shape::Other)
            }
        };
        self.types.push(ty);
        Some(())
    }

    /// Operands count back from the next value, so a call's function is known only by counting every value before it.
    fn body_record(&mut self, block: u32, code: u64, operands: &[u64], at: &mut Progress) -> Option<()> {
        const PHI: u64 = 16;
        const CALL: u64 = 34;
        let (function, next) = at.body.as_mut()?;
        let has_result = match (block, code, operands) {
            (CONSTANT_BLOCK, ..) => {
                *next += usize::from(code != 1);
                return Some(());
            }
            // The count of blocks, and source lines.
            (FUNCTION_BLOCK, 1 | 33 | 35, _) => return Some(()),
            (FUNCTION_BLOCK, CALL, &[_, _, ty, callee, ..]) => {
                let &Shape::Function { has_result, .. } = self.shape(ty as usize) else { return None };
                let callee = next.checked_sub(callee as usize).filter(|&callee| callee < self.values.len())?;
                if self.values[callee].name.starts_with("llvm.") {
                    *next += usize::from(has_result);
                    return Some(());
                }
                self.values[*function].callees.push(callee);
                has_result
            }
            (FUNCTION_BLOCK, CALL, _) => return None,
            // Terminators, stores and fences.
            (FUNCTION_BLOCK, ..) => !matches!(code, 10..=12 | 15 | 24 | 36 | 42 | 44 | 45),
            _ => return Some(()),
        };
        *next += usize::from(has_result);
        self.values[*function].instructions += u32::from(code != PHI);
        Some(())
    }

    pub fn shape(&self, ty: usize) -> &Shape {
        self.types.get(ty).map_or(&Shape::Other, |ty| &ty.shape)
    }

    /// The type itself, unless it is a pointer.
    pub fn pointee(&self, ty: usize) -> usize {
        if let &Shape::Pointer(pointee) = self.shape(ty) { pointee } else { ty }
    }

    #[cold]
    pub fn invalid(&self, cause: &str) -> Diagnostic {
        self.part.invalid(0, cause)
    }

    /// Null if there is none of that name.
    pub fn named(&self, name: &str) -> Node<'_> {
        Node { module: self, it: self.named.iter().find(|it| it.0 == name).map(|it| &it.1) }
    }
}

/// Some metadata, or null. The operands that a node lacks are null.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    module: &'a Module<'a>,
    it: Option<&'a Metadata>,
}

impl<'a> Node<'a> {
    fn operands(self) -> &'a [u64] {
        if let Some(Metadata::Node(operands)) = self.it { operands } else { &[] }
    }

    pub fn at(self, index: usize) -> Self {
        let it = self.operands().get(index).and_then(|&id| self.module.metadata.get((id as usize).checked_sub(1)?));
        Self { it, ..self }
    }

    pub fn items(self) -> impl ExactSizeIterator<Item = Self> {
        (0..self.operands().len()).map(move |index| self.at(index))
    }

    /// In a list of tags and values: the value of this tag.
    pub fn tagged(self, tag: u32) -> Self {
        const MAX_TAGS: usize = 32;
        let found = (0..MAX_TAGS.min(self.operands().len() / 2)).find(|pair| self.at(2 * pair).number() == Some(tag));
        found.map_or(Self { it: None, ..self }, |pair| self.at(2 * pair + 1))
    }

    /// The type and the number of a value.
    pub fn value(self) -> Option<(usize, usize)> {
        if let Some(&Metadata::Value { ty, value }) = self.it { Some((ty, value)) } else { None }
    }

    pub fn number(self) -> Option<u32> {
        self.module.values.get(self.value()?.1)?.integer
    }

    /// These operands, all of which must be numbers.
    pub fn numbers<const N: usize>(self, indices: [usize; N]) -> Result<[u32; N]> {
        let mut numbers = [0; N];
        for (number, index) in numbers.iter_mut().zip(indices) {
            *number = self.at(index).number().ok_or_else(|| self.module.invalid("the metadata lacks a number"))?;
        }
        Ok(numbers)
    }

    pub fn text(self) -> Result<&'a str> {
        match self.it {
            Some(Metadata::Text(text)) if text.len() > MAX_NAME_BYTES => {
                Err(too_large("a name has more than 4,096 bytes"))
            }
            Some(Metadata::Text(text)) => Ok(text),
            None => Ok(""),
            _ => Err(self.module.invalid("the metadata lacks a name")),
        }
    }
}
