//! The passes that take any IR to legal form.
//!
//! 1. `rewrite` walks the entry point once, inlining, promoting variables, folding, unrolling and sharing.
//! 2. `liveness` finds what the effects need, and `sweep` drops the rest.
//! 3. `structure` makes jumps legal and turns small branches into selects.
//!
//! In rare shaders the walk is retried with what it has learnt, or all three run again. `discard` has two rewrites
//! that run on legal form, and `delegate` makes a second legal form for SPIR-V.
//! docs/passes.md follows one shader through them.

mod constructs;
mod delegate;
mod discard;
mod draw_bases;
mod emit;
mod fold;
mod limits;
mod liveness;
mod rewrite;
mod shapes;
mod structure;
mod sweep;
mod system_values;

use ir::*;

pub use crate::draw_bases::without_draw_bases;
use crate::emit::Emitter;
use crate::liveness::{Graph, Marks};
use crate::rewrite::{Lessons, Need, Outcome};
use crate::sweep::Facts;
pub use crate::system_values::{SystemValues, adjust_system_values};

pub fn legalize(module: Module, warnings: &mut Vec<Diagnostic>) -> Result<Module, Diagnostic> {
    end_discarded_loops(simplify(module, Lessons::default(), None, warnings)?)
}

/// Legal form, and for SPIR-V perhaps a second one that leaves its long `[unroll]` loops to the driver.
pub fn legalize_and_delegate(
    module: Module,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Module, Option<Module>), Diagnostic> {
    let mut source = None;
    let unrolled = end_discarded_loops(simplify(module, Lessons::default(), Some(&mut source), warnings)?)?;
    let rolled = source.and_then(|source| delegate::rolled(source, &unrolled));
    Ok((unrolled, rolled))
}

fn end_discarded_loops(mut out: Emitter) -> Result<Module, Diagnostic> {
    if discard::end_loops(&mut out) { simplify_again(out.module) } else { Ok(out.module) }
}

/// For targets whose discard stops the invocation: keeps it running while its neighbours need it for derivatives.
/// Nothing if the module is right as it is.
pub fn defer_discards(module: &Module, can_demote: bool) -> Result<Option<Module>, Diagnostic> {
    discard::defer(module, can_demote).map(|out| simplify_again(out.module)).transpose()
}

/// For a target with no instruction for `DotBytes`. Nothing if the module has none.
pub fn without_byte_dots(module: &Module) -> Result<Option<Module>, Diagnostic> {
    let is_dot = |inst: &Inst| inst.op == Op::Math(MathOp::DotBytes);
    if !module.entry.has_byte_dots || !module.code.insts.items().iter().any(is_dot) {
        return Ok(None);
    }
    let mut module = module.clone();
    module.entry.has_byte_dots = false;
    simplify_again(module).map(Some)
}

/// Repeats each use of these arrays of resources for each of their elements, so that only constants index them.
pub fn split_arrays(module: Module, arrays: Vec<ResourceId>) -> Result<Module, Diagnostic> {
    Ok(run(module, Lessons { split: arrays, ..Lessons::default() }, None, &mut Vec::new())?.0.module)
}

fn simplify_again(module: Module) -> Result<Module, Diagnostic> {
    Ok(simplify(module, Lessons::default(), None, &mut Vec::new())?.module)
}

/// `delegated` gets a copy of the source where `delegate` has something to gain.
fn simplify(
    module: Module,
    lessons: Lessons,
    delegated: Option<&mut Option<Module>>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Emitter, Diagnostic> {
    let (out, is_worth_repeating) = run(module, lessons, delegated, warnings)?;
    if is_worth_repeating { Ok(run(out.module, Lessons::default(), None, &mut Vec::new())?.0) } else { Ok(out) }
}

fn run(
    module: Module,
    lessons: Lessons,
    delegated: Option<&mut Option<Module>>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Emitter, bool), Diagnostic> {
    let mut out = Emitter::new(module);
    let (body, facts) = rewrite_until_settled(&mut out, lessons, delegated, warnings)?;
    let swept = sweep::sweep(&mut out, body, facts)?;
    out.set_body(swept.body);
    debug_assert_eq!(verify(&out.module, Form::Any), Ok(()), "after the sweep:\n{}", text(&out.module));
    if swept.has_control_flow {
        let body = structure::structure(&mut out, swept.body, warnings);
        out.set_body(body);
    }
    Ok((out, swept.is_worth_repeating))
}

fn rewrite_until_settled(
    out: &mut Emitter,
    mut lessons: Lessons,
    delegated: Option<&mut Option<Module>>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Region, Facts), Diagnostic> {
    let (source_size, mut attempts) = (out.module.code.insts.len(), 0);
    loop {
        out.work = 0;
        attempts += 1;
        let first_value = out.module.code.insts.len();
        let mut outcome = rewrite::rewrite(out, source_size, &mut lessons)?;
        match outcome.stale {
            Some(_) if attempts < limits::ATTEMPTS => continue,
            Some(location) => {
                let message = "cannot tell which resources this loop passes from one iteration to the next";
                return Err(Diagnostic::error(Problem::UnresolvedResource, location, message));
            }
            None => {}
        }
        let graph = Graph::new(&out.module, outcome.body);
        let live = graph.live();
        if attempts < limits::ATTEMPTS / 2 && learn_what_to_unroll(&outcome, &graph, &live, &mut lessons) {
            continue;
        }
        warnings.append(&mut outcome.warnings);
        if let Some(delegated) = delegated {
            *delegated = delegate::source(&out.module, &outcome.long_loops, out.module.code.insts.len() - first_value);
        }
        let non_uniform = graph.non_uniform(&out.module, &live);
        return Ok((outcome.body, Facts { live, non_uniform }));
    }
}

/// Says whether it learnt anything.
fn learn_what_to_unroll(outcome: &Outcome, graph: &Graph, live: &Marks, lessons: &mut Lessons) -> bool {
    let mut has_learnt = false;
    for need in [Need::Required, Need::Preferred] {
        let wishes = outcome.wishes.iter().filter(|wish| wish.need == need && live[wish.user]);
        let operands: Vec<Value> = wishes.map(|wish| wish.operand).collect();
        for &id in graph.loops_behind(&operands, need).iter().filter_map(|id| outcome.origins.get(id)) {
            if lessons.unroll.get(&id).is_none_or(|&known| known < need) {
                lessons.unroll.insert(id, need);
                has_learnt = true;
            }
        }
    }
    has_learnt
}
