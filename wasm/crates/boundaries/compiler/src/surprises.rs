//! Warnings for values that SDL's convention gives otherwise than Direct3D does.

use ir::{Binding, BuiltIn, Diagnostic, Module, Op, Problem};

/// Takes legal form, where a read that nothing needs is gone, and no variable stands between an input and its use.
pub fn warn_of_position_w(module: &Module, warnings: &mut Vec<Diagnostic>) {
    const W: u8 = 3;
    let position = module.inputs.iter().find(|(_, input)| matches!(input.binding, Binding::BuiltIn(BuiltIn::Position)));
    let (Some((position, _)), code) = (position, &module.code) else { return };
    let mut first = None;
    code.walk(code.functions[module.entry.function].body, &mut |value, inst| {
        let picks_w = match inst.op {
            Op::Extract(index) => index == W.into(),
            Op::Swizzle(picked) => inst.ty.components().is_some_and(|(_, count)| picked[..count.into()].contains(&W)),
            _ => false,
        };
        if picks_w && matches!(code[code.args(value)[0]].op, Op::LoadInput { input, .. } if input == position) {
            first.get_or_insert(inst.location);
        }
    });
    let message = "the w of 'SV_Position' is 1/w here, on every target, where Direct3D gives w itself";
    warnings.extend(first.map(|location| Diagnostic::warning(Problem::PositionW, location, message)));
}
