//! Leaves long `[unroll]` loops to the driver, which SPIR-V can ask to unroll them, and which knows what its GPU gains.
//!
//! The unrolled module decides the plan, the diagnostics and the features that a device needs. The rolled one can
//! stand in for it only if it asks for nothing more.

use ir::*;
use rustc_hash::FxHashSet;

use crate::rewrite::{Lessons, LongLoops};

/// An operation, its type, and the place and kind of one of its arguments.
type Demand = (Op, TypeId, usize, Argument);

#[derive(PartialEq, Eq, Hash)]
enum Argument {
    None,
    Resource(ResourceId),
    Computed(TypeId),
}

/// A copy of the source that keeps these loops, if they are most of what the walk has `written`. Making that legal
/// then takes less time than writing them out would.
pub fn source(module: &Module, loops: &LongLoops, written: usize) -> Option<Module> {
    (loops.size > written / 2).then(|| {
        let mut source = module.clone();
        loops.sources.iter().for_each(|&id| source.code.loops[id].hint = Hint::Delegate);
        source
    })
}

/// The legal form of `source`, if that can stand in for `unrolled`.
pub fn rolled(source: Module, unrolled: &Module) -> Option<Module> {
    let (lessons, mut warnings) = (Lessons { delegates: true, ..Lessons::default() }, Vec::new());
    let rolled = crate::simplify(source, lessons, None, &mut warnings).ok()?.module;
    let (mut is_alike, mut extra) = (warnings.is_empty(), FxHashSet::default());
    rolled.code.walk(rolled.body(), &mut |value, inst| {
        is_alike &= match inst.op {
            // A discarded invocation leaves a loop that is not known to end.
            Op::Discard => false,
            // Small constant powers are multiplied out, which takes a negative base too.
            Op::Math(MathOp::Pow) => rolled.code[rolled.code.args(value)[1]].op.is_constant(),
            _ => true,
        };
        demands(&rolled, value, &mut |demand| _ = extra.insert(demand));
    });
    if !is_alike {
        return None;
    }
    unrolled.code.walk(unrolled.body(), &mut |value, _| demands(unrolled, value, &mut |it| _ = extra.remove(&it)));
    extra.is_empty().then_some(rolled)
}

/// What an instruction may ask of a device or of the interface: a resource, an input, a type of number, an operand that
/// is not constant, or memory for an array that could be in registers.
fn demands(module: &Module, value: Value, visit: &mut dyn FnMut(Demand)) {
    let code = &module.code;
    let (Inst { op, ty, .. }, args) = (code[value], code.args(value));
    let is_common = |&value: &Value| {
        matches!(module.scalar_of(code.ty(value)), Scalar::Bool | Scalar::I32 | Scalar::U32 | Scalar::F32)
    };
    let is_free = match op {
        control_flow!() => true,
        Op::Construct
        | Op::Extract(_)
        | Op::Insert(_)
        | Op::ExtractDynamic
        | Op::InsertDynamic
        | Op::Swizzle(_)
        | Op::Select
        | Op::Convert
        | Op::Bitcast
        | Op::Unary(_)
        | Op::Binary(_)
        | Op::Compare(_)
        | Op::Scale
        | Op::MatrixMultiply
        | Op::Math(_) => args.iter().chain([&value]).all(is_common),
        Op::Access => !matches!(module.pointee(value).1, Space::Private | Space::Constant),
        _ => false,
    };
    if is_free {
        return;
    }
    visit((op, ty, 0, Argument::None));
    for (place, &arg) in args.iter().enumerate().filter(|(_, arg)| !code[**arg].op.is_constant()) {
        let root = code.access_path(arg).0;
        let argument = match code[root].op {
            Op::Handle { .. } | Op::Contents => Argument::Resource(code.resource_of(root)),
            _ => Argument::Computed(code.ty(arg)),
        };
        visit((op, ty, place, argument));
    }
}
