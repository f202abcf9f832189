//! The declarations of inputs and outputs, and of the primitives that they belong to.

use d3d::primitives::{input_code, tessellator_codes, topology_code};
use d3d::{Element, Op, Program, Section, Semantic};
use ir::{Domain, EntryPoint, Link, Stage};

use crate::declarations::Declarations;
use crate::opcode::Opcode::{self, *};
use crate::operand::{File, Operand, Select};
use crate::select::{Phase, input_file, special_output};

/// Where an element's rows are declared.
#[derive(Clone, Copy)]
struct Rows {
    opcode: Opcode,
    file: File,
    /// How many vertices have them, if they are indexed by vertex.
    vertices: Option<u32>,
    columns: u8,
}

/// The name that a declaration gives a row.
fn system_value(element: &Element, row: u32, domain: Option<Domain>) -> u32 {
    let is_inside = element.semantic == Semantic::InsideTessFactor;
    match domain.filter(|_| element.semantic.is_factor()) {
        None => element.semantic.system_value().into(),
        Some(Domain::Quad) => row + if is_inside { 15 } else { 11 },
        Some(Domain::Triangle) => row + if is_inside { 20 } else { 17 },
        Some(Domain::Isoline) => 22 - row,
    }
}

impl Declarations<'_> {
    pub fn tessellator(&mut self, entry: &EntryPoint) {
        let it = &entry.primitives;
        let ([domain @ 1..=3, partitioning, output], points) = (tessellator_codes(it), it.input_vertices) else {
            return;
        };
        if partitioning == 0 {
            self.declare(DclInputControlPointCount, points, None, &[]);
            return self.declare(DclDomain, domain, None, &[]);
        }
        let facts = [
            (HsDecls, 0),
            (DclInputControlPointCount, points.max(1)),
            (DclOutputControlPointCount, it.output_vertices),
            (DclDomain, domain),
            (DclPartitioning, partitioning),
            (DclTessellatorOutput, output),
        ];
        facts.into_iter().for_each(|(opcode, controls)| self.declare(opcode, controls, None, &[]));
        if let Some(factor) = it.max_factor {
            self.declare(DclMaxTessFactor, 0, None, &[factor.to_bits()]);
        }
    }

    pub fn interface(&mut self, entry: &EntryPoint, program: &Program, phase: &Phase) {
        if matches!(entry.stage, Stage::TessellationControl) {
            self.declare(if phase.is_patch_phase { HsForkPhase } else { HsControlPointPhase }, 0, None, &[]);
        }
        let mut read = Section::ALL.map(|section| vec![0; program.signature(section).elements.len()]);
        for &id in phase.nodes {
            if let Op::Input(port, _) = program[id].op {
                read[port.section as usize][usize::from(port.element)] |= 1 << port.column;
            }
        }
        // Only a patch constant function reads outputs.
        let is_readable = |section: &Section| *section != Section::Outputs || phase.is_patch_phase;
        for (section, read) in Section::ALL.into_iter().zip(read).filter(|it| is_readable(&it.0)) {
            for (element, columns) in program.signature(section).elements.iter().zip(read) {
                self.input(entry, element, input_file(section, entry.stage, phase.is_patch_phase), columns);
            }
        }
        for &(file, mask) in &phase.special_inputs {
            let select = match file {
                File::FlattenedThreadIdInGroup | File::PrimitiveId | File::OutputControlPointId | File::InstanceId => {
                    Select::Nothing
                }
                File::InputCoverage | File::InnerCoverage => Select::Whole,
                _ => Select::Mask(mask),
            };
            self.register(DclInput, 0, Operand::new(file, &[], select), &[]);
        }
        if matches!(entry.stage, Stage::Geometry) {
            return self.streams(entry, program);
        }
        let outputs = if phase.is_patch_phase { &program.per_primitive } else { &program.outputs };
        outputs.elements.iter().for_each(|element| self.output(entry, element));
    }

    fn streams(&mut self, entry: &EntryPoint, program: &Program) {
        let it = &entry.primitives;
        if it.instances > 1 {
            self.declare(DclInstances, 0, None, &[it.instances]);
        }
        self.declare(DclInputPrimitive, input_code(it), None, &[]);
        for stream in 0..it.streams {
            self.declare(
                DclStream,
                0,
                Some(Operand::new(File::Stream, &[u32::from(stream).into()], Select::Nothing)),
                &[],
            );
            self.declare(DclOutputTopology, topology_code(it), None, &[]);
            program.outputs.of_stream(stream).for_each(|element| self.output(entry, element));
        }
        self.declare(DclMaxOut, 0, None, &[it.output_vertices]);
    }

    fn register(&mut self, opcode: Opcode, controls: u32, operand: Operand, rest: &[u32]) {
        self.interface_count += 1;
        self.declare(opcode, controls, Some(operand), rest);
    }

    fn rows(&mut self, entry: &EntryPoint, element: &Element, Rows { opcode, file, vertices, columns }: Rows) {
        let Some(first) = element.register.filter(|_| columns != 0) else { return };
        let named = !matches!(opcode, DclInput | DclInputPs | DclOutput);
        let controls = if (DclInputPs..=DclInputPsSiv).contains(&opcode) { element.interpolation as u32 } else { 0 };
        for row in 0..u32::from(element.rows) {
            let indices = [vertices.unwrap_or(0).into(), (u32::from(first) + row).into()];
            let operand = Operand::new(
                file,
                &indices[usize::from(vertices.is_none())..],
                Select::Mask(columns << element.first_column),
            );
            let name = [system_value(element, row, entry.primitives.domain)];
            self.register(opcode, controls, operand.with_precision(element.minimum_precision()), &name[..named.into()]);
        }
    }

    fn input(&mut self, entry: &EntryPoint, element: &Element, file: File, read: u8) {
        let opcode = match (entry.stage, element.semantic) {
            (Stage::Fragment, Semantic::Arbitrary) => DclInputPs,
            (Stage::Fragment, semantic) if semantic.is_linked() => DclInputPsSiv,
            (Stage::Fragment, _) => DclInputPsSgv,
            (Stage::Geometry, Semantic::Position) | (_, Semantic::TessFactor | Semantic::InsideTessFactor) => {
                DclInputSiv
            }
            (_, Semantic::Arbitrary) | (ir::native_stages!(), _) => DclInput,
            (Stage::Vertex | Stage::Compute, _) => DclInputSgv,
        };
        let columns = match entry.stage {
            // Even unread, it makes the shader run for each sample.
            Stage::Fragment => element.used | u8::from(element.interpolation.is_per_sample() && element.used == 0),
            Stage::Geometry => (1 << element.columns) - 1,
            _ => read,
        };
        let vertices = match file {
            File::OutputControlPoint => Some(entry.primitives.output_vertices),
            File::PatchConstant => None,
            _ => (entry.stage.input_link() == Link::Stage).then_some(entry.primitives.input_vertices),
        };
        self.rows(entry, element, Rows { opcode, file, vertices, columns });
    }

    fn output(&mut self, entry: &EntryPoint, element: &Element) {
        let opcode = match (special_output(element.semantic), element.semantic) {
            (Some(file), _) => {
                let operand = match file {
                    File::OutputCoverage => Operand::new(file, &[], Select::Nothing),
                    _ => Operand::new(file, &[], Select::Whole).with_precision(element.minimum_precision()),
                };
                return self.register(DclOutput, 0, operand, &[]);
            }
            (_, Semantic::PrimitiveId | Semantic::FrontFace) => DclOutputSgv,
            (_, semantic)
                if semantic.is_factor() || semantic.is_linked() && entry.stage.output_link() != Link::Stage =>
            {
                DclOutputSiv
            }
            _ => DclOutput,
        };
        self.rows(entry, element, Rows { opcode, file: File::Output, vertices: None, columns: element.used });
    }
}
