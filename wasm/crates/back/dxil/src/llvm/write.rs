//! A module as bitcode.

use ir::Location;

use super::bits::{Bits, FIRST_ABBREVIATION, Field};
use super::{
    Attachment, Attributes, Bases, Body, Code, Constant, FAST_MATH, Instruction, Kind, Meta, Module, Type, Value,
};

const MAGIC: u32 = 0xdec0_4342;
const TRIPLE: &str = "dxil-ms-dx";
const LAYOUT: &str = "e-m:e-p:32:32-i1:32-i8:32-i16:32-i32:32-i64:64-f16:32-f32:32-f64:64-n8:16:32:64";
const NATIVE_16_BIT_LAYOUT: &str = "e-m:e-p:32:32-i1:32-i8:8-i16:16-i32:32-i64:64-f16:16-f32:32-f64:64-n8:16:32:64";

const MODULE_BLOCK: u32 = 8;
const ATTRIBUTE_BLOCK: u32 = 9;
const ATTRIBUTE_GROUP_BLOCK: u32 = 10;
const CONSTANT_BLOCK: u32 = 11;
const FUNCTION_BLOCK: u32 = 12;
const SYMBOL_BLOCK: u32 = 14;
const METADATA_BLOCK: u32 = 15;
const ATTACHMENT_BLOCK: u32 = 16;
const TYPE_BLOCK: u32 = 17;

/// A call of the C convention, whose record states the function's type.
const EXPLICIT_CALL: u32 = 1 << 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SourceLine {
    pub line: u32,
    pub column: u32,
    pub scope: Meta,
    pub inlined_at: Meta,
}

/// The line of an instruction, by the index of its body and its location.
type Lines<'a> = &'a dyn Fn(usize, Location) -> Option<SourceLine>;

/// The sign goes in the low bit.
fn signed(value: i64) -> u64 {
    value.unsigned_abs() << 1 | u64::from(value < 0)
}

fn write_attributes(bits: &mut Bits, last: u32) {
    const NO_DUPLICATE: u32 = 12;
    const NO_RETURN: u32 = 17;
    const NO_UNWIND: u32 = 18;
    const READ_NONE: u32 = 20;
    const READ_ONLY: u32 = 21;
    const GROUP: u32 = 3;
    const LIST: u32 = 2;
    const OF_FUNCTION: u32 = u32::MAX;
    let block = bits.begin_block(ATTRIBUTE_GROUP_BLOCK, false);
    bits.record(GROUP, &[Attributes::Effect as u32, OF_FUNCTION, 0, NO_UNWIND]);
    bits.record(GROUP, &[Attributes::ReadNone as u32, OF_FUNCTION, 0, NO_UNWIND, 0, READ_NONE]);
    bits.record(GROUP, &[Attributes::ReadOnly as u32, OF_FUNCTION, 0, NO_UNWIND, 0, READ_ONLY]);
    bits.record(GROUP, &[Attributes::NoDuplicate as u32, OF_FUNCTION, 0, NO_DUPLICATE, 0, NO_UNWIND]);
    if last >= Attributes::HelperLanes as u32 {
        const NAMED: u32 = 3;
        let name = b"waveops-include-helper-lanes\0".map(u32::from);
        bits.record(GROUP, &[&[Attributes::HelperLanes as u32, OF_FUNCTION, NAMED][..], &name].concat());
    }
    if last >= Attributes::NoReturn as u32 {
        bits.record(GROUP, &[Attributes::NoReturn as u32, OF_FUNCTION, 0, NO_RETURN, 0, NO_UNWIND]);
    }
    bits.end_block(block);
    let block = bits.begin_block(ATTRIBUTE_BLOCK, false);
    for group in 1..=last {
        bits.record(LIST, &[group]);
    }
    bits.end_block(block);
}

impl Module<'_> {
    pub fn write(&self, native_16_bit: bool, lines: Option<Lines>) -> Vec<u32> {
        const VERSION: u32 = 1;
        const RELATIVE_VALUES: u32 = 1;
        let mut bits = Bits::with_capacity(768 + self.bodies[0].operands.len() / 2);
        let bases = self.bases(&self.body);
        bits.fixed(MAGIC, 32);
        let module = bits.begin_block(MODULE_BLOCK, true);
        bits.record(VERSION, &[RELATIVE_VALUES]);
        write_attributes(
            &mut bits,
            self.functions.iter().fold(Attributes::NoDuplicate as u32, |last, it| last.max(it.attributes as u32)),
        );
        self.write_types(&mut bits);
        self.write_declarations(&mut bits, &bases, if native_16_bit { NATIVE_16_BIT_LAYOUT } else { LAYOUT });
        Self::write_constants(&self.constants, &mut bits, &bases);
        self.write_metadata(&mut bits);
        self.write_symbols(&mut bits);
        (0..self.bodies.len()).for_each(|index| self.write_body(&mut bits, index, lines));
        bits.end_block(module);
        bits.words
    }

    fn write_types(&self, bits: &mut Bits) {
        const COUNT: u32 = 1;
        let block = bits.begin_block(TYPE_BLOCK, false);
        bits.record(COUNT, &[self.types.count]);
        bits.splice(&self.types.records);
        bits.end_block(block);
    }

    fn write_declarations(&self, bits: &mut Bits, bases: &Bases, layout: &str) {
        const TARGET_TRIPLE: u32 = 2;
        const DATA_LAYOUT: u32 = 3;
        const GLOBAL: u32 = 7;
        const FUNCTION: u32 = 8;
        const EXPLICIT_TYPE: u32 = 2;
        const INTERNAL: u32 = 3;
        bits.define_abbreviation(&[Field::Number, Field::Array, Field::Byte]);
        for (code, text) in [(TARGET_TRIPLE, TRIPLE), (DATA_LAYOUT, layout)] {
            bits.abbreviation(FIRST_ABBREVIATION);
            bits.number(code);
            bits.text(&[text]);
        }
        for global in &self.globals {
            let constant = u32::from(global.initializer.is_some());
            let flags = constant | u32::from(global.is_resource) | EXPLICIT_TYPE | global.address_space << 2;
            let initializer = global.initializer.map_or(0, |value| value.number(bases) + 1);
            let alignment = global.alignment.ilog2() + 1;
            bits.record(
                GLOBAL,
                &[global.ty.0, flags, initializer, constant * INTERNAL, alignment, 0, 0, 0, constant, 0, 0, 0],
            );
        }
        for (index, function) in self.functions.iter().enumerate() {
            let is_declaration = u32::from(index >= self.bodies.len());
            bits.record(
                FUNCTION,
                &[function.ty.0, 0, is_declaration, 0, function.attributes as u32, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
            );
        }
    }

    fn write_constants(constants: &[(Type, Constant)], bits: &mut Bits, bases: &Bases) {
        const SET_TYPE: u32 = 1;
        const NULL: u32 = 2;
        const UNDEFINED: u32 = 3;
        const INTEGER: u32 = 4;
        const FLOAT: u32 = 6;
        const AGGREGATE: u32 = 7;
        const CAST: u32 = 11;
        const ELEMENT_IN_BOUNDS: u32 = 20;
        const DATA: u32 = 22;
        let block = bits.begin_block(CONSTANT_BLOCK, false);
        bits.define_abbreviation(&[Field::Literal(SET_TYPE), Field::Number]);
        bits.define_abbreviation(&[Field::Literal(INTEGER), Field::Number]);
        bits.define_abbreviation(&[Field::Literal(FLOAT), Field::Number]);
        let mut current = None;
        for (ty, constant) in constants {
            if current.replace(*ty) != Some(*ty) {
                bits.abbreviation(FIRST_ABBREVIATION);
                bits.number(ty.0);
            }
            match constant {
                Constant::Undefined => bits.begin_record(UNDEFINED, 0),
                Constant::Null => bits.begin_record(NULL, 0),
                Constant::Integer(value) => {
                    bits.abbreviation(FIRST_ABBREVIATION + 1);
                    bits.wide_number(signed(*value));
                }
                Constant::Float(value) => {
                    bits.abbreviation(FIRST_ABBREVIATION + 2);
                    bits.wide_number(*value);
                }
                Constant::Aggregate(values) => {
                    bits.begin_record(AGGREGATE, values.len());
                    values.iter().for_each(|value| bits.number(value.number(bases)));
                }
                Constant::Data(elements) => {
                    bits.begin_record(DATA, elements.len());
                    elements.iter().for_each(|&element| bits.wide_number(element));
                }
                Constant::Cast(from, value) => {
                    bits.record(CAST, &[d3d::Cast::Bits as u32, from.0, value.number(bases)])
                }
                Constant::Element { array, path } => {
                    bits.begin_record(ELEMENT_IN_BOUNDS, 1 + 2 * path.len());
                    bits.number(array.0);
                    path.iter().for_each(|(ty, value)| bits.numbers(&[ty.0, value.number(bases)]));
                }
            }
        }
        bits.end_block(block);
    }

    fn write_metadata(&self, bits: &mut Bits) {
        const KIND: u32 = 6;
        let block = bits.begin_block(METADATA_BLOCK, false);
        self.metadata.write(bits);
        bits.end_block(block);
        if self.bodies.iter().all(|body| body.attachments.is_empty()) {
            return;
        }
        let block = bits.begin_block(METADATA_BLOCK, false);
        bits.define_abbreviation(&[Field::Literal(KIND), Field::Number, Field::Array, Field::Byte]);
        let kinds = [
            (Attachment::Precise, "dx.precise"),
            (Attachment::BranchHint, "dx.controlflow.hints"),
            (Attachment::LoopHint, "llvm.loop"),
            (Attachment::NonUniform, "dx.nonuniform"),
            (Attachment::Layout, "dx.dbg.varlayout"),
        ];
        let has_resources = self.globals.iter().any(|global| global.is_resource);
        let has_variables = self.bodies.iter().any(|body| !body.wrapped.is_empty());
        for &(kind, name) in &kinds[..if has_variables { 5 } else { 3 + usize::from(has_resources) }] {
            bits.abbreviation(FIRST_ABBREVIATION);
            bits.number(kind as u32);
            bits.text(&[name]);
        }
        bits.end_block(block);
    }

    fn write_symbols(&self, bits: &mut Bits) {
        const SYMBOL: u32 = 1;
        let block = bits.begin_block(SYMBOL_BLOCK, false);
        bits.define_abbreviation(&[Field::Literal(SYMBOL), Field::Number, Field::Array, Field::Byte]);
        let mut symbol = |number: usize, name: &[&str]| {
            bits.abbreviation(FIRST_ABBREVIATION);
            bits.number(number as u32);
            bits.text(name);
        };
        for (index, global) in self.globals.iter().enumerate() {
            symbol(index, &["g", &index.to_string(), ".", global.name][if global.is_resource { 3 } else { 0 }..]);
        }
        for (index, function) in self.functions.iter().enumerate() {
            symbol(self.globals.len() + index, &function.name);
        }
        bits.end_block(block);
    }

    fn write_body(&self, bits: &mut Bits, index: usize, lines: Option<Lines>) {
        const BLOCK_COUNT: u32 = 1;
        const ATTACHMENT: u32 = 11;
        const SOURCE_LINE: u32 = 35;
        use Field::{Array, Literal, Number};
        let body = &self.bodies[index];
        let bases = &self.bases(body);
        let block = bits.begin_block(FUNCTION_BLOCK, false);
        bits.record(BLOCK_COUNT, &[body.block_count]);
        if !body.addresses.is_empty() {
            Self::write_constants(&body.addresses, bits, bases);
        }
        if !body.wrapped.is_empty() {
            let wrapped = bits.begin_block(METADATA_BLOCK, false);
            body.wrapped
                .iter()
                .for_each(|(ty, value)| bits.record(super::metadata::VALUE, &[ty.0, value.number(bases)]));
            bits.end_block(wrapped);
        }
        bits.define_abbreviation(&[Literal(Code::Call as u32), Literal(0), Literal(EXPLICIT_CALL), Array, Number]);
        bits.define_abbreviation(&[Literal(Code::Binary as u32), Number, Number, Number, Literal(FAST_MATH)]);
        bits.define_abbreviation(&[Literal(Code::Binary as u32), Number, Number, Number]);
        bits.define_abbreviation(&[Literal(Code::ExtractValue as u32), Number, Number]);
        let (mut next, mut rest) = (bases[Kind::Result as usize], &body.operands[..]);
        for instruction in &body.instructions {
            let operands;
            (operands, rest) = rest.split_at(instruction.operand_count as usize);
            body.write_instruction(bits, bases, next, instruction, operands);
            next += u32::from(instruction.has_result);
            if let Some(source) = lines.and_then(|lines| lines(index, instruction.location)) {
                bits.record(SOURCE_LINE, &[source.line, source.column, source.scope.0, source.inlined_at.0]);
            }
        }
        if !body.attachments.is_empty() {
            let attachments = bits.begin_block(ATTACHMENT_BLOCK, false);
            for &(instruction, kind, node) in &body.attachments {
                bits.record(ATTACHMENT, &[instruction, kind as u32, node.0 - 1]);
            }
            bits.end_block(attachments);
        }
        bits.end_block(block);
    }
}

impl Body {
    /// Values are counted back from `next`, but for an allocation's size and a switch's cases.
    #[inline]
    fn write_instruction(
        &self,
        bits: &mut Bits,
        bases: &Bases,
        next: u32,
        instruction: &Instruction,
        operands: &[Value],
    ) {
        let relative = |value: Value| {
            if value.kind() > Kind::Label as usize {
                next.wrapping_sub(value.number(bases))
            } else if value.kind() == Kind::Label as usize {
                self.labels[value.index()]
            } else {
                value.0
            }
        };
        let mut operands = operands;
        match instruction.code {
            Code::Call => {
                bits.abbreviation(FIRST_ABBREVIATION);
                bits.number(operands.len() as u32);
            }
            Code::Binary => {
                bits.abbreviation(FIRST_ABBREVIATION + if operands.len() == 4 { 1 } else { 2 });
                operands = &operands[..3];
            }
            Code::ExtractValue => bits.abbreviation(FIRST_ABBREVIATION + 3),
            Code::Phi | Code::Switch | Code::Alloca => {
                bits.begin_record(instruction.code as u32, operands.len());
                for (position, &operand) in operands.iter().enumerate() {
                    match instruction.code {
                        Code::Phi if position % 2 == 1 => bits.wide_number(signed((relative(operand) as i32).into())),
                        Code::Switch | Code::Alloca if position > 1 => bits.number(operand.number(bases)),
                        _ => bits.number(relative(operand)),
                    }
                }
                return;
            }
            code => bits.begin_record(code as u32, operands.len()),
        }
        for &operand in operands {
            bits.number(relative(operand));
        }
    }
}
