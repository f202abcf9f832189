//! Drops the instructions whose last use went when a branch was folded.

use ir::*;

use crate::liveness::Marks;

pub fn prune(code: &mut Code, body: Region) -> Region {
    region(code, body, &mut Marks::filled(false, code.insts.len()))
}

/// Going backwards, every use of a value is seen before the value.
fn region(code: &mut Code, list: Region, used: &mut Marks) -> Region {
    let mut kept = Vec::with_capacity(code[list].len());
    for index in (0..code[list].len()).rev() {
        let value = code[list][index];
        let Inst { op, ty, .. } = code[value];
        match op {
            Op::If(id) => {
                code.ifs[id].then = region(code, code.ifs[id].then, used);
                code.ifs[id].otherwise = region(code, code.ifs[id].otherwise, used);
            }
            Op::Loop(id) => {
                code.loops[id].body = region(code, code.loops[id].body, used);
                code.loops[id].continuing = region(code, code.loops[id].continuing, used);
            }
            Op::Switch(id) => {
                for case in 0..code.switches[id].cases.len() {
                    code.switches[id].cases[case].body = region(code, code.switches[id].cases[case].body, used);
                }
                code.switches[id].default = region(code, code.switches[id].default, used);
            }
            _ if ty != TypeId::VOID && !used[value] && !op.has_effect() => continue,
            _ => {}
        }
        code.args(value).iter().for_each(|&arg| used[arg] = true);
        kept.push(value);
    }
    kept.reverse();
    code.list(&kept)
}
