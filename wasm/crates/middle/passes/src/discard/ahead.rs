//! What an invocation can still reach after each `Discard`.

use ir::*;
use rustc_hash::FxHashMap;

use super::counted::is_counted;
use crate::constructs::{any_within, labels, needs_quad, regions};

#[derive(Clone, Copy, Default)]
pub struct Ahead {
    /// An operation that needs the whole quad.
    pub quad: bool,
    /// Another round of a loop that is not known to end.
    pub open_loop: bool,
}

impl Ahead {
    fn or(self, other: Ahead) -> Ahead {
        Ahead { quad: self.quad || other.quad, open_loop: self.open_loop || other.open_loop }
    }
}

struct Search<'a> {
    module: &'a Module,
    labels: Arena<Label, Ahead>,
    discards: FxHashMap<Value, Ahead>,
}

pub fn discards(module: &Module) -> FxHashMap<Value, Ahead> {
    let mut has_discard = false;
    if module.entry.stage.shades_fragments() {
        module.code.walk(module.body(), &mut |_, inst| has_discard |= matches!(inst.op, Op::Discard));
    }
    if !has_discard {
        return FxHashMap::default();
    }
    let labels = Arena::filled(Ahead::default(), module.code.labels.len());
    let mut search = Search { module, labels, discards: FxHashMap::default() };
    search.region(module.body());
    search.discards
}

impl Search<'_> {
    /// Goes backwards, and gives what is ahead of the region's start.
    fn region(&mut self, region: Region) -> Ahead {
        let (module, code) = (self.module, &self.module.code);
        let mut ahead = Ahead::default();
        for &value in code[region].iter().rev() {
            match code[value].op {
                Op::Jump(label) => ahead = self.labels[label],
                Op::Discard => _ = self.discards.insert(value, ahead),
                op @ (Op::If(_) | Op::Switch(_)) => {
                    labels(code, op).for_each(|merge| self.labels[merge] = ahead);
                    ahead = regions(code, op).into_iter().fold(Ahead::default(), |all, arm| all.or(self.region(arm)));
                }
                Op::Loop(id) => {
                    let Loop { body, next, merge, .. } = code.loops[id];
                    let is_open = &mut |inner, op| matches!(op, Op::Loop(_)) && !is_counted(module, inner);
                    self.labels[merge] = ahead;
                    ahead =
                        ahead.or(Ahead { quad: needs_quad(code, value), open_loop: any_within(code, value, is_open) });
                    self.labels[next] = ahead;
                    self.region(body);
                }
                op => ahead.quad |= op.effects().lanes == Lanes::Quad,
            }
        }
        ahead
    }
}
