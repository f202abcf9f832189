use ir::{BinaryOp, Code, CompareOp, Loop, Op, Value};

/// The `i + 1` in a loop that starts by leaving unless `i < n`. It cannot overflow, so it may stay signed.
pub fn bounded_step(code: &Code, construct: Loop) -> Option<Value> {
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
        code[step].op == Op::Binary(BinaryOp::Add)
            && code.args(step)[0] == counter
            && code.constant_bits(code.args(step)[1]) == Some(1)
    })
}
