//! What must be known of the whole function before its first line is written.

use clike::bounded_step;
use ir::{Arena, Binding, BuiltIn, ImageOp, InputId, Module, Op, Space, Value};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, Default)]
pub struct InputUse {
    pub read: bool,
    /// It is evaluated elsewhere than at its declared position.
    pub interpolated: bool,
}

#[derive(Debug, Default)]
pub struct Survey {
    pub inputs: Arena<InputId, InputUse>,
    /// A compute shader takes derivatives, so its threads must be arranged in quads.
    pub needs_quads: bool,
    /// The `i + 1` of loops that run only while `i < n`, which cannot overflow.
    pub bounded_steps: FxHashSet<Value>,
    discards: bool,
    writes: bool,
    asks_if_helper: bool,
}

impl Survey {
    pub fn new(module: &Module) -> Self {
        let code = &module.code;
        let mut survey = Self { inputs: Arena::filled(InputUse::default(), module.inputs.len()), ..Self::default() };
        let mut derives = false;
        code.walk(module.body(), &mut |value, inst| match inst.op {
            Op::LoadInput { input, .. } => {
                survey.inputs[input].read = true;
                survey.asks_if_helper |= module.inputs[input].binding == Binding::BuiltIn(BuiltIn::HelperInvocation);
            }
            Op::InterpolateInput { input, .. } => survey.inputs[input] = InputUse { read: true, interpolated: true },
            Op::Discard | Op::Demote => survey.discards = true,
            Op::Store => {
                let pointee = module.types.pointee(code.ty(code.args(value)[0]));
                survey.writes |= matches!(pointee, Some((_, Space::Storage)));
            }
            Op::Atomic(_) | Op::Image(ImageOp::Store | ImageOp::Atomic(_), _) => survey.writes = true,
            Op::Derivative(..) => derives = true,
            Op::Image(ImageOp::Sample, _) if module.entry.stage.has_workgroup() => {
                derives |= code.image_operands(value).is_some_and(|at| at.level.is_none() && at.gradient_x.is_none());
            }
            Op::Loop(id) => survey.bounded_steps.extend(bounded_step(code, code.loops[id])),
            _ => {}
        });
        survey.needs_quads = derives && module.entry.stage.has_workgroup();
        survey
    }

    /// Whether the function keeps the variable `is_discarded`.
    pub fn tracks_discard(&self) -> bool {
        self.discards && (self.writes || self.asks_if_helper)
    }
}
