//! IR in legal form to DXBC: shader model 5.1 in a signed container.

mod arithmetic;
mod declarations;
mod flow;
mod interface;
mod listing;
mod memory;
mod opcode;
mod operand;
mod reflection;
mod resources;
mod select;
mod tables;

use d3d::{Container, Feature, Program, Semantic, Target};
use ir::{Diagnostic, Module, Stage};
use plan::Plan;
use root_signature::RootSignature;

use declarations::Declarations;

/// Of temporaries and private arrays together, and of the immediate constant buffer.
const MAX_REGISTERS: u32 = 4096;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    pub debug_name: Option<&'a str>,
    pub root_signature: Option<&'a RootSignature>,
    /// Leaves out the parts that only `D3DReflect` reads.
    pub strip_reflection: bool,
}

/// Refuses what is declared, and so never seen among the instructions.
fn check_declarations(module: &Module, program: &Program) -> Result<(), Diagnostic> {
    let refuse = |what, location| Err(Target::Dxbc.cannot_express(what, location));
    if module.entry.wave_size.is_some() {
        return refuse("a wave size", module.entry.location);
    }
    for element in program.elements() {
        if element.scalar.bits() != 32 {
            return refuse("16-bit types", element.location);
        } else if element.semantic == Semantic::ShadingRate {
            return refuse("the shading rate", element.location);
        }
    }
    for range in &program.ranges {
        let location = module.resources[range.resource].location;
        if range.scalar.bits() == 64 {
            return refuse("64-bit integers", location);
        } else if range.class == d3d::Class::ReadWrite && range.shape.is_multisampled() {
            return refuse("a writable multisampled texture", location);
        }
    }
    Ok(())
}

/// A geometry shader reads it by an operation of its own, which FXC counts as a use of the element.
fn mark_primitive_id(program: &mut Program) {
    if let Some(at) = program.inputs.elements.iter().position(|element| element.semantic == Semantic::PrimitiveId) {
        let is_read = program.order.iter().any(|&id| program[id].op == d3d::Op::Intrinsic(d3d::Intrinsic::PrimitiveId));
        program.inputs.elements[at].used |= u8::from(is_read);
    }
}

pub fn write(module: &Module, plan: &Plan, options: &Options) -> Result<Vec<u8>, Diagnostic> {
    let entry = &module.entry;
    let mut program = d3d::scalarize(module, plan, Target::Dxbc)?;
    mark_primitive_id(&mut program);
    check_declarations(module, &program)?;
    options.root_signature.map_or(Ok(()), |signature| d3d::check_root_signature(signature, module, &program))?;
    let (phases, needs) = select::select(module, &program)?;
    if needs.tables.constants.len() > MAX_REGISTERS as usize {
        return Err(Target::Dxbc.cannot_express("constant tables of more than 4096 rows", entry.location));
    }
    let mut features = d3d::features(&program, entry.stage);
    if program.elements().any(|it| it.is_minimum && it.used != 0) {
        features |= Feature::MINIMUM_PRECISION;
    }

    let mut words = Vec::with_capacity(64 + 8 * phases[0].listing.instructions.len());
    let stage = match entry.stage {
        Stage::Fragment => 0,
        Stage::Vertex => 1,
        Stage::Geometry => 2,
        Stage::TessellationControl => 3,
        Stage::TessellationEvaluation => 4,
        Stage::Compute => 5,
        Stage::Task | Stage::Mesh | ir::ray_stages!() => unreachable!("DXBC has no such stage"),
    };
    words.extend([stage << 16 | 0x51, 0]);
    let mut declarations = Declarations { words: &mut words, interface_count: 0 };
    declarations.write(module, &program, &needs, features);
    let mut most_temporaries = 0;
    for phase in &phases {
        let (homes, temporaries) = MAX_REGISTERS
            .checked_sub(needs.tables.registers)
            .and_then(|limit| phase.listing.allocate(limit as usize))
            .ok_or_else(|| Target::Dxbc.cannot_express("locals that need more than 4096 registers", entry.location))?;
        declarations.write_phase(module, &program, phase, &needs, temporaries as u32);
        phase.listing.encode(&homes, declarations.words);
        most_temporaries = most_temporaries.max(temporaries as u32);
    }
    let interface_count = declarations.interface_count;
    words[1] = words.len() as u32;

    let reflects = !options.strip_reflection;
    let optional = [reflects, features != 0, reflects, options.root_signature.is_some(), options.debug_name.is_some()];
    let parts = 1 + program.sections().len() + optional.into_iter().filter(|&is_there| is_there).count();
    let mut out = Container::new(parts, 4 * words.len() + 2048);
    if reflects {
        out.part(b"RDEF", |out| reflection::write_definitions(module, plan, &program, out));
    }
    out.signatures(&program, entry.stage, Target::Dxbc);
    out.part(b"SHEX", |out| out.words(&words));
    if features != 0 {
        out.features(features);
    }
    if reflects {
        out.part(b"STAT", |out| {
            reflection::write_statistics(
                entry,
                &program,
                &phases,
                [most_temporaries, needs.tables.registers],
                interface_count,
                out,
            )
        });
    }
    if let Some(signature) = options.root_signature {
        out.root_signature(signature);
    }
    if let Some(name) = options.debug_name {
        out.debug_name(name);
    }
    Ok(out.finish())
}
