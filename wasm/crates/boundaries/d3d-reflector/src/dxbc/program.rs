//! The tokens of a program: its declarations, and how many instructions it has.

use d3d::{Class, Target};
use ir::{Primitives, Problem};
use metadata::Statistics;

use crate::container::Part;
use crate::shader::{Binding, Entry, codes, shape, stage_of};
use crate::{Result, check_listed, error};

const CUSTOM_DATA: u32 = 53;
const EXTENDED: u32 = 1 << 31;
/// The files of operands.
const RESOURCE: u32 = 7;
const UAV: u32 = 30;

pub struct Program {
    /// Without its signatures. Its resources have no names.
    pub entry: Entry<'static>,
    /// That of each input register.
    pub interpolation: [u32; 32],
}

/// What follows an instruction's opcode.
struct Tokens<'a>(Part<'a>);

struct Operand {
    file: u32,
    /// Their constant parts.
    indices: [u32; 3],
}

impl Tokens<'_> {
    fn word(&mut self) -> Result<u32> {
        let word = self.0.word(0)?;
        self.0 = self.0.rest(4)?;
        Ok(word)
    }

    /// Skips the tokens that extend it.
    fn token(&mut self) -> Result<u32> {
        let first = self.word()?;
        let mut last = first;
        while last & EXTENDED != 0 {
            last = self.word()?;
        }
        Ok(first)
    }

    /// An instruction has at most 127 words, which bounds the recursion.
    fn operand(&mut self) -> Result<Operand> {
        let token = self.token()?;
        let mut it = Operand { file: token >> 12 & 0xff, indices: [0; 3] };
        // The words of a literal of 32 or of 64 bits.
        let literal_words = match it.file {
            4 | 5 if token & 3 == 2 => 4,
            4 | 5 => it.file - 3,
            _ => 0,
        };
        self.0 = self.0.rest(4 * literal_words as usize)?;
        for at in 0..(token >> 20 & 3) as usize {
            let form = token >> (22 + 3 * at) & 7;
            for _ in 0..[1, 2, 0, 1, 2].get(form as usize).copied().unwrap_or(0) {
                it.indices[at] = self.word()?;
            }
            if form >= 2 {
                self.operand()?;
            }
        }
        Ok(it)
    }
}

/// The system value in a file of its own, by SPIR-V's name.
fn built_in(file: u32) -> Option<&'static str> {
    Some(match file {
        11 => "PrimitiveId",
        22 | 37 => "InvocationId",
        28 => "TessCoord",
        32 => "GlobalInvocationId",
        33 => "WorkgroupId",
        34 => "LocalInvocationId",
        35 => "SampleMask",
        36 => "LocalInvocationIndex",
        42 => "FullyCoveredEXT",
        _ => return None,
    })
}

pub fn read(part: Part) -> Result<Program> {
    let [version, words] = part.words()?;
    let stage =
        stage_of(version >> 16).filter(|_| version >> 16 < 6 && matches!(version & 0xff, 0x40 | 0x41 | 0x50 | 0x51));
    let entry = Entry {
        target: Target::Dxbc,
        name: "",
        stage: stage.ok_or_else(|| error(Problem::Unsupported, &["the container's shader model is not 4.0 to 5.1"]))?,
        thread_count: [0; 3],
        primitives: Primitives { instances: 1, ..Primitives::default() },
        bindings: Vec::new(),
        signatures: Default::default(),
        built_ins: Vec::new(),
        statistics: Statistics::default(),
    };
    let mut program = Program { entry, interpolation: [0; 32] };
    let mut rest = part.slice(0, (words as usize).saturating_mul(4))?.rest(8)?;
    while !rest.bytes.is_empty() {
        let token = rest.word(0)?;
        let length = if token & 0x7ff == CUSTOM_DATA { rest.word(4)? } else { token >> 24 & 0x7f } as usize;
        if length == 0 {
            return Err(rest.invalid(0, "an instruction has a length of 0"));
        }
        let tokens = Tokens(rest.slice(0, length.saturating_mul(4))?);
        rest = rest.rest(4 * length)?;
        if token & 0x7ff != CUSTOM_DATA {
            program.instruction(tokens, version & 0xff == 0x51)?;
        }
    }
    Ok(program)
}

impl Program {
    /// From shader model 5.1 on, a program `has_ranges` of registers, in spaces.
    fn instruction(&mut self, mut tokens: Tokens, has_ranges: bool) -> Result<()> {
        let (token, Entry { primitives, statistics, .. }) = (tokens.token()?, &mut self.entry);
        let (opcode, controls) = (token & 0x7ff, token >> 11 & 0x3f);
        match opcode {
            88..=90 | 156..=158 | 161 | 162 => {
                self.entry.bindings.push(declaration(token, tokens, has_ranges)?);
                check_listed(self.entry.bindings.len(), "resources")?;
            }
            92 => primitives.output = codes::output(controls),
            93 => primitives.input = codes::input(controls),
            94 => primitives.output_vertices = tokens.word()?,
            95 => self.entry.built_ins.extend(built_in(tokens.operand()?.file)),
            98..=100 => self.interpolation[tokens.operand()?.indices[0] as usize % 32] = controls & 15,
            147 => primitives.input_vertices = controls,
            148 => primitives.output_vertices = controls,
            149 => primitives.domain = codes::domain(controls),
            150 => primitives.partitioning = codes::partitioning(controls),
            151 => (primitives.output, primitives.is_clockwise) = codes::tessellated(controls),
            155 => self.entry.thread_count = tokens.0.words()?,
            // Groupshared memory: its size, or its stride and its length.
            159 | 160 => {
                tokens.operand()?;
                let bytes = tokens.word()?.saturating_mul(if opcode == 160 { tokens.word()? } else { 1 });
                statistics.groupshared_bytes = statistics.groupshared_bytes.saturating_add(bytes);
            }
            206 => primitives.instances = tokens.word()?,
            // The other declarations, and the phases of a hull shader.
            88..=106 | 113..=116 | 143..=162 => {}
            _ => {
                statistics.instructions += 1;
                self.operation(opcode, tokens)?;
            }
        }
        Ok(())
    }

    fn operation(&mut self, opcode: u32, mut tokens: Tokens) -> Result<()> {
        let is_counter = matches!(opcode, 178 | 179);
        let is_texel_access = matches!(opcode, 45 | 46 | 69..=74 | 109 | 126..=128 | 163 | 164 | 219..=225 | 228..=233);
        if is_counter || is_texel_access {
            let (class, id) = loop {
                match tokens.operand()? {
                    Operand { file: RESOURCE, indices } => break (Class::ReadOnly, indices[0]),
                    Operand { file: UAV, indices } => break (Class::ReadWrite, indices[0]),
                    _ => {}
                }
            };
            let declared = self.entry.bindings.iter_mut().find(|it| (it.class, it.id) == (class, id));
            let it = declared.ok_or_else(|| tokens.0.invalid(0, "an instruction's resource is not declared"))?;
            it.has_counter |= is_counter;
            self.entry.statistics.texture_operations += u32::from(it.shape < shape::TYPED_BUFFER);
        }
        Ok(())
    }
}

fn declaration(token: u32, mut tokens: Tokens, has_ranges: bool) -> Result<Binding<'static>> {
    const KEEPS_ORDER: u32 = 1 << 23;
    let (opcode, controls) = (token & 0x7ff, token >> 11 & 0x1f);
    let typed = if (2..=10).contains(&controls) { controls - 1 } else { shape::TYPED_BUFFER };
    let mut it = match opcode {
        88 => Binding::new(Class::ReadOnly, typed),
        89 => Binding::new(Class::Constants, shape::CONSTANTS),
        90 => Binding { compares: controls & 15 == 1, ..Binding::new(Class::Sampler, shape::SAMPLER) },
        156 => Binding::new(Class::ReadWrite, typed),
        157 => Binding::new(Class::ReadWrite, shape::RAW_BUFFER),
        158 => Binding {
            has_counter: token & KEEPS_ORDER != 0,
            ..Binding::new(Class::ReadWrite, shape::STRUCTURED_BUFFER)
        },
        161 => Binding::new(Class::ReadOnly, shape::RAW_BUFFER),
        _ => Binding::new(Class::ReadOnly, shape::STRUCTURED_BUFFER),
    };
    let [id, second, last] = tokens.operand()?.indices;
    (it.id, it.register) = (id, id);
    match it.shape {
        shape::CONSTANTS => it.bytes = if has_ranges { tokens.word()? } else { second }.saturating_mul(16),
        shape::STRUCTURED_BUFFER => it.bytes = tokens.word()?,
        ..=shape::TYPED_BUFFER => it.texel = super::texel(tokens.word()? & 15),
        _ => {}
    }
    if has_ranges {
        (it.register, it.space) = (second, tokens.word()?);
        it.count = if last == u32::MAX { 0 } else { last.wrapping_sub(second).wrapping_add(1) };
    }
    Ok(it)
}
