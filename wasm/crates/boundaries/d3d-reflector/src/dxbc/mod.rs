//! DXBC of shader models 4 and 5: its signatures, its program, and RDEF where that has not been stripped.

mod definitions;
mod program;

use ir::Scalar;

use crate::container::{Container, Part};
use crate::layouts::Types;
use crate::shader::{Entry, Row};
use crate::{Result, check_listed};

pub fn read(container: &Container, code: Part, visit: &mut dyn FnMut(&Entry, &Types) -> Result<()>) -> Result<()> {
    let program::Program { mut entry, interpolation } = program::read(code)?;
    let mut types = Types::default();
    match container.part(&["RDEF"]) {
        Some(part) => entry.bindings = definitions::read(part, &mut types)?,
        None => entry.bindings.iter_mut().try_for_each(|it| it.set_type(None, &mut types))?,
    }
    // Each part's name, and whether its rows have a stream and a minimum precision.
    let forms: [&[_]; 3] =
        [&[("ISGN", 0), ("ISG1", 2)], &[("OSGN", 0), ("OSG5", 1), ("OSG1", 2)], &[("PCSG", 0), ("PSG1", 2)]];
    for (signature, forms) in entry.signatures.iter_mut().zip(forms) {
        if let Some((part, extras)) = forms.iter().find_map(|&(name, extras)| Some((container.part(&[name])?, extras)))
        {
            *signature = rows(part, extras)?;
        }
    }
    if entry.stage.shades_fragments() {
        for row in &mut entry.signatures[0] {
            let declared = row.register.and_then(|register| interpolation.get(usize::from(register))).copied();
            row.interpolation = if row.scalar.is_float() { declared.unwrap_or(0) } else { 1 };
        }
        // FXC gives no system value to what the output merger reads.
        entry.signatures[1].iter_mut().for_each(|row| row.is_system_value = true);
    }
    visit(&entry, &types)
}

fn rows(part: Part, extras: usize) -> Result<Vec<Row>> {
    let [count, offset] = part.words()?;
    check_listed(count as usize, "rows in a signature")?;
    let mut rows = Vec::new();
    for row in part.table(offset, count, 24 + 4 * extras)? {
        let (stream, row) = if extras > 0 { (row.word(0)?, row.rest(4)?) } else { (0, row) };
        let [name, index, system_value, component, register, masks] = row.words()?;
        rows.push(Row {
            semantic: part.text(name)?,
            index,
            is_system_value: system_value != 0,
            register: register.try_into().ok(),
            mask: masks as u8 & 15,
            scalar: match component {
                2 => Scalar::I32,
                3 => Scalar::F32,
                _ => Scalar::U32,
            },
            stream: stream as u8,
            interpolation: 0,
        });
    }
    Ok(rows)
}

/// By its `D3D_RESOURCE_RETURN_TYPE`.
fn texel(code: u32) -> Scalar {
    match code {
        3 => Scalar::I32,
        4 => Scalar::U32,
        7 => Scalar::F64,
        _ => Scalar::F32,
    }
}
