//! How much a shader holds. docs/reflection.md says what each number counts.

use ir::{Dimension, ImageOp, Module, Op, Space, Type};

use crate::Json;

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub instructions: u32,
    pub texture_operations: u32,
    pub groupshared_bytes: u32,
}

impl Statistics {
    /// Takes a module in legal form, which has no variable that nothing uses.
    pub(crate) fn of(module: &Module) -> Self {
        let (code, mut it) = (&module.code, Self::default());
        code.walk(module.body(), &mut |value, inst| {
            it.instructions += 1;
            if let Op::Image(
                ImageOp::Sample | ImageOp::Gather(_) | ImageOp::GatherRaw | ImageOp::Load | ImageOp::Store,
                _,
            ) = inst.op
                && let Type::Image(image) = module.types[code.ty(code.args(value)[0])]
            {
                it.texture_operations += u32::from(image.dimension != Dimension::Buffer);
            }
        });
        let shared =
            module.variables.items().iter().filter(|it| matches!(it.space, Space::Workgroup | Space::TaskPayload));
        it.groupshared_bytes = shared.fold(0, |bytes, it| bytes.saturating_add(module.types.packed(it.ty).0));
        it
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            instructions: self.instructions.saturating_add(other.instructions),
            texture_operations: self.texture_operations.saturating_add(other.texture_operations),
            groupshared_bytes: self.groupshared_bytes.saturating_add(other.groupshared_bytes),
        }
    }

    pub(crate) fn write(self, json: &mut Json) {
        json.key("statistics").object(|json| {
            json.key("instructions").number(self.instructions);
            json.key("textureOperations").number(self.texture_operations);
            json.key("groupsharedBytes").number(self.groupshared_bytes);
        });
    }
}
