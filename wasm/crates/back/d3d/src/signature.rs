//! The container's parts that hold signatures.

use crate::{Container, Signature};

impl Container {
    /// The data of a signature part. DXIL's rows are `extended` by a stream and a minimum precision.
    pub fn signature(&mut self, signature: &Signature, input: bool, extended: bool) {
        let count: u32 = signature.elements.iter().map(|element| u32::from(element.rows)).sum();
        let mut name_offset = 8 + count * if extended { 32 } else { 24 };
        let mut rows = Vec::with_capacity(count as usize);
        let groups = || signature.elements.chunk_by(|a, b| a.semantic == b.semantic);
        for group in groups() {
            for element in group {
                let used = element.used << element.first_column;
                let usage = if input { used } else { !used & 15 };
                // FXC gives no system value to what the output merger reads.
                let named = extended || input || element.semantic.system_value() < 64;
                for row in 0..u32::from(element.rows) {
                    rows.push([
                        0,
                        name_offset,
                        element.index + row,
                        if named { element.semantic.system_value().into() } else { 0 },
                        element.component_type().into(),
                        element.register.map_or(u32::MAX, |first| u32::from(first) + row),
                        u32::from(element.mask()) | u32::from(usage) << 8,
                        0,
                    ]);
                }
            }
            name_offset += group[0].semantic.name().len() as u32 + 1;
        }
        rows.sort_by_key(|row| row[5]);
        self.words(&[count, 8]);
        for row in &rows {
            self.words(if extended { row } else { &row[1..7] });
        }
        for group in groups() {
            self.text(group[0].semantic.name());
        }
    }
}
