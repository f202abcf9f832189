//! Finds what other targets leave undefined, but DXC refuses to compile.

use ir::{BinaryOp, Code, Module, Op, Scalar, Value};

pub(crate) fn endless_loop(module: &Module) -> Option<Value> {
    let (code, mut endless) = (&module.code, None);
    code.walk(module.body(), &mut |value, inst| {
        let Op::Loop(id) = inst.op else { return };
        let (ir::Loop { body, merge, .. }, mut ends) = (code.loops[id], false);
        code.walk(body, &mut |_, inner| ends |= inner.op == Op::Jump(merge) || inner.op == Op::Return);
        endless = endless.or((!ends).then_some(value));
    });
    endless
}

/// DXC drops the components that nothing reads before it looks, so those may divide by zero.
pub(crate) fn division_by_zero(module: &Module) -> Option<Value> {
    let (code, mut found) = (&module.code, None);
    code.walk(module.body(), &mut |user, _| {
        let reads_undefined = |&operand: &Value| {
            matches!(code[operand].op, Op::Binary(BinaryOp::Divide | BinaryOp::Remainder))
                && module.types.scalar_of(code.ty(operand)).is_some_and(Scalar::is_integer)
                && zero_components(code, code.args(operand)[1]) & read_components(code, user) != 0
        };
        found = found.or_else(|| code.args(user).iter().copied().find(reads_undefined));
    });
    found
}

fn width(code: &Code, value: Value) -> u8 {
    code.ty(value).components().map_or(1, |(_, count)| count)
}

/// A bit for each component that is the constant 0.
fn zero_components(code: &Code, value: Value) -> u8 {
    match code[value].op {
        Op::ConstantComposite | Op::Construct => code
            .args(value)
            .iter()
            .rev()
            .fold(0, |later, &part| later << width(code, part) | zero_components(code, part)),
        _ => (code.constant_bits(value) == Some(0)).into(),
    }
}

/// A bit for each component of its vector operand that `user` reads.
fn read_components(code: &Code, user: Value) -> u8 {
    match code[user].op {
        Op::Extract(at) => 1 << at,
        Op::Swizzle(components) => components[..width(code, user).into()].iter().fold(0, |bits, at| bits | 1 << at),
        _ => u8::MAX,
    }
}
