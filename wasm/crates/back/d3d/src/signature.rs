//! The container's parts that hold signatures.

use ir::Stage;

use crate::{Container, Program, Section, Signature, Target};

impl Program {
    /// The signatures that have a part.
    pub fn sections(&self) -> &'static [Section] {
        &Section::ALL[..if self.per_primitive.elements.is_empty() { 2 } else { 3 }]
    }
}

impl Container {
    pub fn signatures(&mut self, program: &Program, stage: Stage, target: Target) {
        let mut sections = program.sections().to_vec();
        // FXC lists a domain shader's patch constants with its other inputs.
        if target == Target::Dxbc && Section::PerPrimitive.is_input(stage) {
            sections[1..].reverse();
        }
        sections.into_iter().for_each(|section| self.signature(program.signature(section), section, stage, target));
    }

    /// A signature's part. Its rows are extended by a stream and a minimum precision, which FXC does only at need.
    fn signature(&mut self, signature: &Signature, section: Section, stage: Stage, target: Target) {
        let input = section.is_input(stage);
        let extended = target == Target::Dxil || signature.elements.iter().any(|element| element.is_minimum);
        let (part, fields) = match section {
            _ if extended => ([b"ISG1", b"OSG1", b"PSG1"][section as usize], 0..8),
            Section::Outputs if matches!(stage, Stage::Geometry) => (b"OSG5", 0..7),
            _ => ([b"ISGN", b"OSGN", b"PCSG"][section as usize], 1..7),
        };
        let count: u32 = signature.elements.iter().map(|element| u32::from(element.rows)).sum();
        let mut next_name = 8 + count * 4 * fields.len() as u32;
        let mut names: Vec<(&str, u32)> = Vec::new();
        let mut rows = Vec::with_capacity(count as usize);
        for element in &signature.elements {
            let name = names.iter().find(|known| known.0 == element.name).map_or(next_name, |known| known.1);
            if name == next_name {
                names.push((&element.name, name));
                next_name += element.name.len() as u32 + 1;
            }
            let used = element.used << element.first_column;
            let usage = if input { used } else { !used & 15 };
            // FXC gives no system value to what the output merger reads.
            let named = target == Target::Dxil || input || element.semantic.system_value() < 64;
            for (row, index) in (0..).zip(element.indices()) {
                rows.push([
                    element.stream.into(),
                    name,
                    index,
                    if named { signature.system_value(element, row) } else { 0 },
                    element.component_type().into(),
                    element.register.map_or(u32::MAX, |first| u32::from(first) + row),
                    u32::from(element.mask()) | u32::from(usage) << 8,
                    element.minimum_precision().into(),
                ]);
            }
        }
        ir::sort_by_key(&mut rows, |row| (row[0], row[5], if target == Target::Dxil { row[1] } else { 0 }));
        self.part(part, |out| {
            out.words(&[count, 8]);
            for row in &rows {
                out.words(&row[fields.clone()]);
            }
            for (name, _) in names {
                out.text(name);
            }
        });
    }
}
