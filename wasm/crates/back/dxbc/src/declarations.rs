//! The declarations that open a program.

use d3d::{Class, Feature, Program, Range, Shape};
use ir::{Module, Normalized, Scalar, Space, View};

use crate::memory::file_of;
use crate::opcode::Opcode::{self, *};
use crate::opcode::{CONTROL_SHIFT, LENGTH_SHIFT};
use crate::operand::{File, Operand, Select, XYZW};
use crate::select::{Needs, Phase};

pub struct Declarations<'a> {
    pub words: &'a mut Vec<u32>,
    /// Of inputs and outputs.
    pub interface_count: u32,
}

/// Its `D3D_RESOURCE_RETURN_TYPE`.
pub fn return_type(range: &Range) -> u32 {
    const MIXED: u32 = 6;
    match (range.scalar, range.normalized) {
        _ if !range.shape.is_typed() => MIXED,
        (Scalar::F32, Normalized::Unsigned) => 1,
        (Scalar::F32, Normalized::Signed) => 2,
        (Scalar::F32, Normalized::No) => 5,
        (Scalar::I32, _) => 3,
        _ => 4,
    }
}

fn dimension(shape: Shape) -> u32 {
    match shape {
        Shape::TypedBuffer | Shape::TextureBuffer => 1,
        _ => shape as u32 + 1,
    }
}

impl Declarations<'_> {
    pub fn declare(&mut self, opcode: Opcode, controls: u32, operand: Option<Operand>, rest: &[u32]) {
        let start = self.words.len();
        self.words.push(opcode as u32 | controls << CONTROL_SHIFT);
        if let Some(operand) = operand {
            operand.encode(&[], self.words);
        }
        self.words.extend_from_slice(rest);
        self.words[start] |= ((self.words.len() - start) as u32) << LENGTH_SHIFT;
    }

    /// Those that hold for the whole program.
    pub fn write(&mut self, module: &Module, program: &Program, needs: &Needs, features: u64) {
        const REFACTORING: u32 = 1;
        const IMMEDIATE_BUFFER: u32 = 3;
        let entry = &module.entry;
        let flags = REFACTORING
            | u32::from(features & Feature::DOUBLES != 0) << 1
            | u32::from(entry.early_fragment_tests && entry.stage.shades_fragments()) << 2
            | u32::from(features & Feature::MINIMUM_PRECISION != 0) << 5
            | u32::from(features & Feature::DOUBLE_EXTENSIONS != 0) << 6;
        self.tessellator(entry);
        self.declare(DclGlobalFlags, flags, None, &[]);
        let constants = needs.tables.constants.as_flattened();
        if !constants.is_empty() {
            self.words.extend([CustomData as u32 | IMMEDIATE_BUFFER << CONTROL_SHIFT, constants.len() as u32 + 2]);
            self.words.extend_from_slice(constants);
        }
        for class in [Class::Constants, Class::Sampler, Class::ReadOnly, Class::ReadWrite] {
            for (range, &indexed) in
                program.ranges.iter().zip(&needs.indexed_rows).filter(|(range, _)| range.class == class)
            {
                self.range(range, module.resources[range.resource].view, indexed);
            }
        }
    }

    /// Those of the entry point, or of one phase of a hull shader.
    pub fn write_phase(&mut self, module: &Module, program: &Program, phase: &Phase, needs: &Needs, temporaries: u32) {
        let entry = &module.entry;
        self.interface(entry, program, phase);
        if temporaries > 0 {
            self.declare(DclTemps, 0, None, &[temporaries]);
        }
        for (array, &place) in program.arrays.iter().zip(&needs.tables.places) {
            let (number, (length, width)) = (place.number, place.extent(array));
            match array.space {
                Space::Private if place.column == 0 => {
                    self.declare(DclIndexableTemp, 0, None, &[number, length, width.into()])
                }
                Space::Workgroup => {
                    let memory = Operand::new(File::Shared, &[number.into()], Select::Nothing);
                    self.declare(DclSharedStructured, 0, Some(memory), &[4 * u32::from(width), length]);
                }
                _ => {}
            }
        }
        if entry.stage.has_workgroup() {
            self.declare(DclThreadGroup, 0, None, &entry.thread_count);
        }
    }

    fn range(&mut self, range: &Range, view: View, indexed_rows: bool) {
        let operand = Some(Operand::new(
            file_of(range),
            &[range.id, range.register, range.last_register()].map(Into::into),
            XYZW,
        ));
        let ordering = u32::from(range.coherent) << 5 | u32::from(range.rasterizer_ordered) << 6;
        let typed = [return_type(range) * 0x1111, range.space];
        match (range.class, range.shape) {
            (Class::Constants, _) => {
                self.declare(DclConstantBuffer, indexed_rows.into(), operand, &[range.rows(), range.space])
            }
            (Class::Sampler, _) => self.declare(DclSampler, range.compares.into(), operand, &[range.space]),
            (Class::ReadOnly, Shape::RawBuffer) => self.declare(DclResourceRaw, 0, operand, &[range.space]),
            (Class::ReadOnly, Shape::StructuredBuffer) => {
                self.declare(DclResourceStructured, 0, operand, &[range.bytes, range.space])
            }
            (Class::ReadOnly, shape) => self.declare(DclResource, dimension(shape), operand, &typed),
            (Class::ReadWrite, Shape::RawBuffer) => self.declare(DclUavRaw, ordering, operand, &[range.space]),
            (Class::ReadWrite, Shape::StructuredBuffer) => {
                // The counter of an append or consume buffer need not keep the elements' order.
                let keeps_order = range.counter_step.is_some() && matches!(view, View::Structured { .. });
                let controls = ordering | u32::from(keeps_order) << 12;
                self.declare(DclUavStructured, controls, operand, &[range.bytes, range.space])
            }
            (Class::ReadWrite, shape) => self.declare(DclUavTyped, dimension(shape) | ordering, operand, &typed),
        }
    }
}
