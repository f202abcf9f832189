//! Makes `Discard` mean the same on targets that stop the invocation and on those that keep it as a helper: its
//! neighbours keep their derivatives, and it does not stay in a loop for ever.
//!
//! Both rewrites take legal form and add plain variables and branches, which the other passes then make legal.

mod ahead;
mod counted;

use ir::*;

use self::ahead::discards;
use self::counted::is_counted;
use crate::constructs::{any_within, needs_quad, regions, set_regions};
use crate::emit::Emitter;
use crate::limits;

/// Ends a discarded invocation that could reach a loop that might not end for it: at once, or where its neighbours
/// still need it, after `limits::HELPER_ROUNDS`. Says whether there was one.
pub fn end_loops(out: &mut Emitter) -> bool {
    if out.module.code.loops.is_empty() {
        return false;
    }
    let discards = discards(&out.module);
    if !discards.values().any(|ahead| ahead.open_loop) {
        return false;
    }
    let (is_helper, rounds) = (variable(out, TypeId::BOOL), variable(out, TypeId::U32));
    let body = edit(out, out.module.body(), &mut |out, value| {
        if let Op::Loop(id) = out.op(value)
            && !is_counted(&out.module, value)
        {
            let start = out.open.len();
            when(out, is_helper, |out| count_round(out, rounds));
            out.open.extend_from_slice(&out.module.code[out.module.code.loops[id].body]);
            out.module.code.loops[id].body = out.close(start);
        }
        out.open.push(value);
        match discards.get(&value).filter(|ahead| ahead.open_loop) {
            Some(ahead) if ahead.quad => raise(out, is_helper),
            Some(_) => _ = out.push(Op::Return, TypeId::VOID, &[]),
            None => {}
        }
    });
    out.set_body(body);
    true
}

fn count_round(out: &mut Emitter, rounds: Value) {
    let (before, one, limit) = (out.push(Op::Load, TypeId::U32, &[rounds]), out.u32(1), out.u32(limits::HELPER_ROUNDS));
    let after = out.push(Op::Binary(BinaryOp::Add), TypeId::U32, &[before, one]);
    out.push(Op::Store, TypeId::VOID, &[rounds, after]);
    let is_over = out.push(Op::Compare(CompareOp::Greater), TypeId::BOOL, &[after, limit]);
    out.push(Op::Return, TypeId::VOID, &[]);
    let exit = out.close(out.open.len() - 1);
    out.push_guard(is_over, true, exit, Hint::None);
}

/// Moves each discard that a derivative can follow to after the last derivative. Until then the invocation acts as a
/// helper would. Nothing if there is no such discard.
///
/// Where the target `can_demote`, the invocation becomes a real helper, so that a quad of them can stop at once.
pub fn defer(module: &Module, can_demote: bool) -> Option<Emitter> {
    let discards = discards(module);
    discards.values().find(|ahead| ahead.quad)?;
    let (code, body) = (&module.code, module.body());
    let last = code[body].iter().rposition(|&value| needs_quad(code, value) || code[value].op == Op::Residency)?;
    // Vulkan may let helpers take part in wave operations, and HLSL does not.
    let has_waves = |&value: &Value| any_within(code, value, &mut |_, op| op.effects().lanes == Lanes::Wave);
    let needs_flag = !can_demote || code[body].iter().any(has_waves);

    let mut out = Emitter::new(module.clone());
    let is_discarded = variable(&mut out, TypeId::BOOL);
    let discard = |out: &mut Emitter| when(out, is_discarded, |out| _ = out.push(Op::Discard, TypeId::VOID, &[]));
    let span = edit(&mut out, body.truncated(last + 1), &mut |out, value| match out.op(value) {
        Op::Discard if discards[&value].quad => {
            if can_demote {
                out.push(Op::Demote, TypeId::VOID, &[]);
            }
            if needs_flag {
                raise(out, is_discarded);
            }
        }
        Op::Return => {
            discard(out);
            out.open.push(value);
        }
        Op::LoadInput { input, .. } if module.inputs[input].binding == Binding::BuiltIn(BuiltIn::HelperInvocation) => {
            let flags = [out.push(out.op(value), TypeId::BOOL, &[]), out.push(Op::Load, TypeId::BOOL, &[is_discarded])];
            out.module.code.insts[value].op = Op::Binary(BinaryOp::Or);
            out.set_args(value, &flags);
            out.open.push(value);
        }
        _ if excludes_helpers(module, value) => skip_when(out, is_discarded, value),
        _ => out.open.push(value),
    });
    out.open.extend_from_slice(&out.module.code[span]);
    out.mark(None);
    discard(&mut out);
    out.open.extend_from_slice(&code[body][last + 1..]);
    let body = out.close(0);
    out.set_body(body);
    Some(out)
}

fn excludes_helpers(module: &Module, value: Value) -> bool {
    let code = &module.code;
    match code[value].op {
        Op::Discard | Op::Demote | Op::StoreOutput { .. } | Op::Barrier(_) => false,
        Op::Store => !matches!(module.types.pointee(code.ty(code.args(value)[0])), Some((_, Space::Private))),
        op => op.has_effect() || op.effects().lanes == Lanes::Wave,
    }
}

/// Writes a region anew. `write` appends what stands for each instruction, a construct after its contents.
fn edit(out: &mut Emitter, region: Region, write: &mut dyn FnMut(&mut Emitter, Value)) -> Region {
    let start = out.open.len();
    for index in 0..out.module.code[region].len() {
        let value = out.module.code[region][index];
        let Inst { op, location, .. } = out.module.code[value];
        let mut inner = regions(&out.module.code, op);
        inner.iter_mut().for_each(|region| *region = edit(out, *region, write));
        set_regions(&mut out.module.code, op, &inner);
        out.location = location;
        out.mark_as(value);
        write(out, value);
        if out.op(out.open[out.open.len() - 1]).is_terminator() {
            break;
        }
    }
    out.close(start)
}

/// It starts as zero.
fn variable(out: &mut Emitter, ty: TypeId) -> Value {
    out.variable(String::new(), ty, None)
}

fn raise(out: &mut Emitter, flag: Value) {
    let yes = out.bool(true);
    out.push(Op::Store, TypeId::VOID, &[flag, yes]);
}

fn when(out: &mut Emitter, flag: Value, write: impl FnOnce(&mut Emitter)) {
    let (condition, merge, start) = (out.push(Op::Load, TypeId::BOOL, &[flag]), out.label(), out.open.len());
    write(out);
    out.jump(merge, &[]);
    let (then, otherwise) = (out.close(start), out.jump_region(merge, &[]));
    out.push_if(condition, If { then, otherwise, merge, hint: Hint::None });
}

/// Runs an instruction unless the flag is raised, and gives zero if it is.
fn skip_when(out: &mut Emitter, flag: Value, value: Value) {
    let (condition, start) = (out.push(Op::Load, TypeId::BOOL, &[flag]), out.open.len());
    let inst = out.module.code[value];
    let (copy, results) = (out.module.code.insts.push(inst), usize::from(inst.ty != TypeId::VOID));
    // The instruction's users now use the merge's parameter.
    out.module.code.insts[value] = Inst { op: Op::Param, args: List::default(), ..inst };
    let params = out.module.code.list(&[value][..results]);
    let (merge, zero) = (out.module.code.labels.push(params), out.zero(inst.ty));
    out.open.push(copy);
    out.jump(merge, &[copy][..results]);
    let (otherwise, then) = (out.close(start), out.jump_region(merge, &[zero][..results]));
    out.push_if(condition, If { then, otherwise, merge, hint: Hint::None });
}
