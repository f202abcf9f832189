//! The container's parts that hold signatures.

use crate::{Container, Signature, Target};

impl Container {
    /// A signature's part. Its rows are extended by a stream and a minimum precision, which FXC does only at need.
    pub fn signature(&mut self, signature: &Signature, input: bool, target: Target) {
        let extended = target == Target::Dxil || signature.elements.iter().any(|element| element.is_minimum);
        let count: u32 = signature.elements.iter().map(|element| u32::from(element.rows)).sum();
        let mut next_name = 8 + count * if extended { 32 } else { 24 };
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
                    0,
                    name,
                    index,
                    if named { element.semantic.system_value().into() } else { 0 },
                    element.component_type().into(),
                    element.register.map_or(u32::MAX, |first| u32::from(first) + row),
                    u32::from(element.mask()) | u32::from(usage) << 8,
                    element.minimum_precision().into(),
                ]);
            }
        }
        rows.sort_by_key(|row| (row[5], if target == Target::Dxil { row[1] } else { 0 }));
        let part = [[b"OSGN", b"OSG1"], [b"ISGN", b"ISG1"]][usize::from(input)][usize::from(extended)];
        self.part(part, |out| {
            out.words(&[count, 8]);
            for row in &rows {
                out.words(if extended { row } else { &row[1..7] });
            }
            for (name, _) in names {
                out.text(name);
            }
        });
    }
}
