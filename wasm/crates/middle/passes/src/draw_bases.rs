//! SPIR-V's way to an index that counts from the start of the draw, for targets that cannot read the draw's bases.

use ir::{BinaryOp, Binding, BuiltIn, Diagnostic, Module, Op, Value};

/// The built-in input that a value is, whatever its sign.
fn built_in(module: &Module, value: Value) -> Option<BuiltIn> {
    match module.code[value].op {
        Op::Bitcast | Op::Convert if module.types.scalar_of(module.code.ty(value))?.is_integer() => {
            built_in(module, module.code.args(value)[0])
        }
        Op::LoadInput { input, .. } if let Binding::BuiltIn(built_in) = module.inputs[input].binding => Some(built_in),
        _ => None,
    }
}

/// Replaces `VertexIndex - BaseVertex` by the index alone, and the same for instances. That difference is how Slang
/// writes `SV_VertexID`, which is what Direct3D gives as the index. Nothing if the legal module has no such difference.
pub fn without_draw_bases(module: &Module) -> Result<Option<Module>, Diagnostic> {
    let is_base =
        |input: &ir::Varying| matches!(input.binding, Binding::BuiltIn(BuiltIn::BaseVertex | BuiltIn::BaseInstance));
    if !module.inputs.items().iter().any(is_base) {
        return Ok(None);
    }
    let mut differences = Vec::new();
    module.code.walk(module.body(), &mut |value, inst| {
        if let (Op::Binary(BinaryOp::Subtract), &[index, base]) = (inst.op, module.code.args(value))
            && let (Some(BuiltIn::VertexIndex), Some(BuiltIn::BaseVertex))
            | (Some(BuiltIn::InstanceIndex), Some(BuiltIn::BaseInstance)) =
                (built_in(module, index), built_in(module, base))
        {
            differences.push((value, index));
        }
    });
    if differences.is_empty() {
        return Ok(None);
    }
    let mut b = ir::Builder::new(module.clone());
    for (difference, index) in differences {
        let zero = b.zero(b.ty(index));
        b.module.code.insts[difference].args = b.module.code.list(&[index, zero]);
    }
    crate::legalize(b.module, &mut Vec::new()).map(Some)
}
