//! What must be known of the whole function before its first line is written.

use ir::{Arena, Binding, BuiltIn, Code, CompareOp, ImageOp, InputId, Loop, Module, Op, Space, Stage, Value};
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
            Op::Image(ImageOp::Sample, _) if module.entry.stage == Stage::Compute => {
                derives |= code.image_operands(value).is_some_and(|at| at.level.is_none() && at.gradient_x.is_none());
            }
            Op::Loop(id) => survey.bounded_steps.extend(bounded_step(code, code.loops[id])),
            _ => {}
        });
        survey.needs_quads = derives && module.entry.stage == Stage::Compute;
        survey
    }

    /// Whether the function keeps the variable `is_discarded`.
    pub fn tracks_discard(&self) -> bool {
        self.discards && (self.writes || self.asks_if_helper)
    }
}

/// The `i + 1` in a loop that starts by leaving unless `i < n`.
fn bounded_step(code: &Code, construct: Loop) -> Option<Value> {
    let is_control = |op: Op| matches!(op, Op::If(_) | Op::Loop(_) | Op::Switch(_));
    let body = &code[construct.body];
    let at = body.iter().position(|&value| is_control(code[value].op))?;
    let Op::If(id) = code[body[at]].op else { return None };
    let condition = code.args(body[at])[0];
    let (inside, exit) = match code[condition].op {
        Op::Compare(CompareOp::Less) => (code.ifs[id].then, code.ifs[id].otherwise),
        Op::Compare(CompareOp::GreaterEqual) => (code.ifs[id].otherwise, code.ifs[id].then),
        _ => return None,
    };
    if !matches!(code[exit], [only] if code[only].op == Op::Jump(construct.merge)) {
        return None;
    }
    let counter = code.args(condition)[0];
    [&code[construct.continuing], &code[inside], &body[at..]].into_iter().flatten().copied().find(|&step| {
        code[step].op == Op::Binary(ir::BinaryOp::Add)
            && code.args(step)[0] == counter
            && code.constant_bits(code.args(step)[1]) == Some(1)
    })
}
