//! `OpName` on variables, parameters and results, for the targets that are text.

use ir::NameId;
use spirv_decl::Id;

use crate::reader::{Operand, Reader};

impl Reader<'_> {
    pub fn source_name(&mut self, id: Id) -> NameId {
        match if self.names_values { self.spirv.name(id) } else { "" } {
            // What glslang and DXC call their own variables. One that is an argument takes the parameter's name.
            "" | "param" => NameId::NONE,
            name if name.split('.').nth(1) == Some("var") => NameId::NONE,
            name => self.b.module.names.add(name, false),
        }
    }

    pub fn name_operand(&mut self, id: Id, operand: &Operand) {
        let value = match operand {
            Operand::Value(value) => Some(*value),
            Operand::Pointer(pointer) => pointer.local(),
            _ => None,
        };
        if let Some(value) = value.filter(|&value| self.b.module.code.is_nameless(value)) {
            self.b.module.code.insts[value].name = self.source_name(id);
        }
    }
}
