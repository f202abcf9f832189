//! The parts of an `If`, a `Loop` or a `Switch`, whichever it is. Any other operation has none.

use ir::*;
use smallvec::SmallVec;

pub type Regions = SmallVec<[Region; 4]>;

pub fn regions(code: &Code, op: Op) -> Regions {
    match op {
        Op::If(id) => smallvec::smallvec![code.ifs[id].then, code.ifs[id].otherwise],
        Op::Loop(id) => smallvec::smallvec![code.loops[id].body, code.loops[id].continuing],
        Op::Switch(id) => {
            let switch = &code.switches[id];
            switch.cases.iter().map(|case| case.body).chain([switch.default]).collect()
        }
        _ => SmallVec::new(),
    }
}

/// Takes them in the order of `regions`.
pub fn set_regions(code: &mut Code, op: Op, regions: &[Region]) {
    match op {
        Op::If(id) => (code.ifs[id].then, code.ifs[id].otherwise) = (regions[0], regions[1]),
        Op::Loop(id) => (code.loops[id].body, code.loops[id].continuing) = (regions[0], regions[1]),
        Op::Switch(id) => {
            let Switch { cases, default, .. } = &mut code.switches[id];
            cases
                .iter_mut()
                .map(|case| &mut case.body)
                .chain([default])
                .zip(regions)
                .for_each(|(old, new)| *old = *new);
        }
        _ => {}
    }
}

/// The merge comes first.
#[inline]
pub fn labels(code: &Code, op: Op) -> impl Iterator<Item = Label> + use<> {
    let labels = match op {
        Op::If(id) => [Some(code.ifs[id].merge), None, None],
        Op::Switch(id) => [Some(code.switches[id].merge), None, None],
        Op::Loop(id) => [code.loops[id].merge, code.loops[id].next, code.loops[id].header].map(Some),
        _ => [None; 3],
    };
    labels.into_iter().flatten()
}

/// The terminator of a region.
pub fn last(code: &Code, region: Region) -> Value {
    code[region][code[region].len() - 1]
}

/// Whether an instruction, or one inside it, passes a test. A construct is tested before its contents.
pub fn any_within(code: &Code, value: Value, test: &mut dyn FnMut(Value, Op) -> bool) -> bool {
    let op = code[value].op;
    test(value, op) || regions(code, op).iter().flat_map(|&it| &code[it]).any(|&inner| any_within(code, inner, test))
}

/// Whether an instruction, or one inside it, needs the whole quad.
pub fn needs_quad(code: &Code, value: Value) -> bool {
    any_within(code, value, &mut |_, op| op.effects().lanes == Lanes::Quad)
}
