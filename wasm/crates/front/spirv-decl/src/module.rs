use std::ops::Range;

use spirv::{Op, StorageClass};

use crate::annotations::Annotations;
use crate::*;

const HEADER_WORDS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub id: Id,
    /// What it holds, not the pointer to that.
    pub ty: Id,
    pub class: StorageClass,
    pub initializer: Option<Id>,
    pub offset: usize,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub id: Id,
    /// From its `OpFunction` up to its `OpFunctionEnd`.
    pub words: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Type {
        depth: u32,
    },
    /// A scalar's bits, where they are known.
    Constant(Option<u64>),
    Variable(u32),
    Function(u32),
    Other,
}

#[derive(Debug, Default)]
pub struct Module {
    /// In the machine's byte order.
    words: Vec<u32>,
    pub entry_points: Vec<EntryPoint>,
    /// Those outside functions, in order.
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// The scalar constants that have a `SpecId`, in order.
    pub spec_constants: Vec<Id>,
    pub(crate) annotations: Annotations,
    /// Where each execution mode is.
    pub(crate) modes: Vec<usize>,
    /// For each id declared outside functions, 1 plus its index in `declarations`.
    index: Vec<u32>,
    declarations: Vec<(usize, Meaning)>,
}

impl Module {
    /// Reads SPIR-V 1.0 to 1.6, in either byte order.
    pub fn parse(bytes: &[u8]) -> Result<Module> {
        let words = decode(bytes)?;
        let mut module = Module { words: words[..HEADER_WORDS].to_vec(), ..Module::default() };
        let mut function = None;
        let mut offset = HEADER_WORDS;
        // Look-ups see only the instructions that have been checked.
        module.words.reserve_exact(words.len());
        while offset < words.len() {
            let inst = Instruction::at(&words, offset).ok_or_else(|| match words[offset] >> 16 {
                0 => invalid(offset, "an instruction has a length of 0"),
                _ => invalid(offset, "the module ends inside an instruction"),
            })?;
            module.words.extend_from_slice(&words[offset..inst.end()]);
            match (inst.op, function) {
                (Op::Function, None) => function = Some(inst),
                (Op::FunctionEnd, Some(start)) => {
                    let [_, id, _, _] = start.words()?;
                    module.define(&start, id, Meaning::Function(module.functions.len() as u32))?;
                    module.functions.push(Function { id, words: start.offset..offset });
                    function = None;
                }
                (Op::Function | Op::FunctionEnd, _) => {
                    return Err(inst.invalid("OpFunction and OpFunctionEnd are not paired"));
                }
                (_, Some(_)) => {}
                (_, None) => module.declare(&inst)?,
            }
            offset = inst.end();
        }
        if function.is_some() {
            return Err(invalid(offset, "the module ends inside a function"));
        }
        module.annotations.finish()?;
        let annotations = &module.annotations;
        module.spec_constants.retain(|&id| annotations.find(id.into(), spirv::Decoration::SpecId as u32).is_some());
        if module.functions.is_empty() {
            return Err(invalid(offset, "the module ends before its first function"));
        }
        match module.entry_points.iter().find(|entry| module.function(entry.function).is_none()) {
            Some(entry) => Err(invalid(entry.offset, "the entry point's function is missing")),
            None => Ok(module),
        }
    }

    fn declare(&mut self, inst: &Instruction) -> Result<()> {
        match inst.op {
            Op::EntryPoint => self.entry_points.push(EntryPoint::parse(inst)?),
            Op::ExecutionMode | Op::ExecutionModeId => {
                inst.words::<2>()?;
                self.modes.push(inst.offset);
            }
            Op::ExtInstImport | Op::String => {
                inst.string(1)?;
                self.define(inst, inst.word(0)?, Meaning::Other)?;
            }
            Op::Variable => self.declare_variable(inst)?,
            Op::UntypedVariableKHR => self.define(inst, inst.word(1)?, Meaning::Other)?,
            Op::Undef => self.declare_constant(inst)?,
            op if op.is_constant() => self.declare_constant(inst)?,
            Op::TypeForwardPointer => self.define(inst, inst.word(0)?, Meaning::Type { depth: 0 })?,
            op if op.is_type() => self.declare_type(inst)?,
            _ => self.annotations.add(inst)?,
        }
        Ok(())
    }

    fn declare_variable(&mut self, inst: &Instruction) -> Result<()> {
        let [pointer, id, class] = inst.words()?;
        match self.ty(pointer) {
            Type::Pointer { class: declared, pointee } if declared as u32 == class && self.is_type(pointee) => {
                self.define(inst, id, Meaning::Variable(self.variables.len() as u32))?;
                let initializer = inst.operands.get(3).copied();
                self.variables.push(Variable { id, ty: pointee, class: declared, initializer, offset: inst.offset });
                Ok(())
            }
            _ => Err(inst.invalid("a variable's type is not a pointer into its storage class")),
        }
    }

    pub(crate) fn define(&mut self, inst: &Instruction, id: Id, meaning: Meaning) -> Result<()> {
        if id == 0 || id >= self.id_bound() {
            return Err(inst.invalid(&format!("id {id} is outside the module's bound")));
        }
        let announced = |earlier: Instruction| earlier.op == Op::TypeForwardPointer && inst.op == Op::TypePointer;
        if self.declaration(id).is_some_and(|earlier| !announced(earlier)) {
            return Err(inst.invalid(&format!("id {id} is defined twice")));
        }
        self.index.resize(self.index.len().max(id as usize + 1), 0);
        self.declarations.push((inst.offset, meaning));
        self.index[id as usize] = self.declarations.len() as u32;
        Ok(())
    }

    #[inline]
    fn lookup(&self, id: Id) -> Option<(usize, Meaning)> {
        self.declarations.get(self.index.get(id as usize)?.wrapping_sub(1) as usize).copied()
    }

    pub(crate) fn meaning(&self, id: Id) -> Meaning {
        self.lookup(id).map_or(Meaning::Other, |(_, meaning)| meaning)
    }

    /// Major and minor.
    pub fn version(&self) -> (u8, u8) {
        ((self.words[1] >> 16) as u8, (self.words[1] >> 8) as u8)
    }

    /// The registered number of the tool that made it.
    pub(crate) fn generator(&self) -> u32 {
        self.words[2] >> 16
    }

    /// Every id is below this, which is at most [`MAX_ID_BOUND`].
    pub fn id_bound(&self) -> u32 {
        self.words[3]
    }

    /// The instruction outside functions that defines an id, or a function's `OpFunction`.
    #[inline]
    pub fn declaration(&self, id: Id) -> Option<Instruction<'_>> {
        self.instruction_at(self.lookup(id)?.0)
    }

    pub fn instruction_at(&self, offset: usize) -> Option<Instruction<'_>> {
        Instruction::at(&self.words, offset)
    }

    /// The range must start where an instruction does.
    pub fn instructions(&self, words: Range<usize>) -> Instructions<'_> {
        Instructions { words: self.words.get(..words.end).unwrap_or(&self.words), offset: words.start }
    }

    /// All that comes before the first function.
    pub fn preamble(&self) -> Instructions<'_> {
        self.instructions(HEADER_WORDS..self.functions.first().map_or(0, |function| function.words.start))
    }

    /// An index into `variables`.
    pub fn variable(&self, id: Id) -> Option<usize> {
        if let Meaning::Variable(index) = self.meaning(id) { Some(index as usize) } else { None }
    }

    /// An index into `functions`.
    pub fn function(&self, id: Id) -> Option<usize> {
        if let Meaning::Function(index) = self.meaning(id) { Some(index as usize) } else { None }
    }
}

fn decode(bytes: &[u8]) -> Result<Vec<u32>> {
    let (chunks, rest) = bytes.as_chunks::<4>();
    let read = match chunks.first() {
        Some(&magic) if u32::from_le_bytes(magic) == spirv::MAGIC_NUMBER => u32::from_le_bytes,
        Some(&magic) if u32::from_be_bytes(magic) == spirv::MAGIC_NUMBER => u32::from_be_bytes,
        _ => return Err(invalid(0, "the magic number is missing")),
    };
    if !rest.is_empty() {
        return Err(invalid(chunks.len(), "the module ends inside a word"));
    }
    let words: Vec<u32> = chunks.iter().map(|&chunk| read(chunk)).collect();
    match words[..] {
        [_, version, _, _, _, ..] if !(0x1_0000..=0x1_0600).contains(&version) => {
            Err(unsupported(1, &format!("version {}.{} is not 1.0 to 1.6", version >> 16, version >> 8 & 0xff)))
        }
        [_, _, _, bound, _, ..] if bound > MAX_ID_BOUND => {
            Err(too_large(3, &format!("the id bound {bound} is above {MAX_ID_BOUND}")))
        }
        [_, _, _, _, _, ..] => Ok(words),
        _ => Err(invalid(words.len(), "the module ends inside its header")),
    }
}
