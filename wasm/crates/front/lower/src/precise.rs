//! `precise` applies to every computation that feeds what it is written on.

use ir::{Arena, Code, Label, Op, Value};

/// Marks the roots and all that they may depend on. A variable counts as one value, whichever part is read.
pub fn propagate(code: &mut Code, mut pending: Vec<Value>) {
    if pending.is_empty() {
        return;
    }
    let sources = hidden_sources(code);
    while let Some(value) = pending.pop() {
        if std::mem::replace(&mut code.insts[value].precise, true) {
            continue;
        }
        pending.extend_from_slice(code.args(value));
        let first = sources.partition_point(|&(to, _)| to < value);
        pending.extend(sources[first..].iter().take_while(|&&(to, _)| to == value).map(|&(_, from)| from));
    }
}

/// Sorted pairs of a value and something other than an operand that flows into it.
fn hidden_sources(code: &Code) -> Vec<(Value, Value)> {
    let mut sources = Vec::new();
    let mut results: Arena<ir::FunctionId, Vec<Value>> = Arena::filled(Vec::new(), code.functions.len());
    let mut calls = Vec::new();
    let root = |pointer| code.access_path(pointer).0;
    for (id, function) in code.functions.iter() {
        code.walk(function.body, &mut |value, inst| {
            let args = &code[inst.args];
            let to_label = |label: Label| code.params(label).iter().copied().zip(args.iter().copied());
            match inst.op {
                Op::Store => sources.push((root(args[0]), args[1])),
                Op::Jump(label) => sources.extend(to_label(label)),
                Op::Return => results[id].extend(args),
                Op::Call(callee) => {
                    calls.push((value, callee));
                    for (&parameter, &argument) in code[code.functions[callee].params].iter().zip(args) {
                        sources.push((parameter, argument));
                        // The callee may write through a pointer.
                        if matches!(code[root(argument)].op, Op::Local | Op::Variable(_) | Op::Param) {
                            sources.push((root(argument), parameter));
                        }
                    }
                }
                _ => {}
            }
        });
    }
    for (call, callee) in calls {
        sources.extend(results[callee].iter().map(|&result| (call, result)));
    }
    source::sort(&mut sources);
    sources
}
