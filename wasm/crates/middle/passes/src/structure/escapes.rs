//! A jump that leaves a loop or switch and goes further becomes a `break` that sets a flag, which is tested after it.

use ir::*;

use super::Structurer;
use crate::emit::Values;

/// The jumps to one label further out.
struct Escape {
    label: Label,
    jumps: Vec<Value>,
    /// Its parameter that says that it was taken, unless nothing else can have been.
    flag: Option<usize>,
    /// For each of its arguments, the parameter that carries it, unless that is always the same constant.
    carriers: Vec<Option<usize>>,
    arguments: Values,
}

impl Structurer<'_> {
    /// Writes a loop or switch whose jumps are those from `first` on.
    #[inline(never)]
    pub(super) fn push_breakable(&mut self, construct: Value, merge: Label, first: usize) {
        self.out.open.push(construct);
        self.out.location = self.out.module.code[construct].location;
        let breaks = self.take_jumps(first, merge);
        let mut escapes = self.take_escapes(construct, first);
        if escapes.is_empty() {
            return;
        }
        self.out.mark(None);
        let mut params = Values::from_slice(self.out.module.code.params(merge));
        let (own, flags) = (params.len(), escapes.len() - usize::from(breaks.is_empty()));
        for (index, escape) in escapes.iter_mut().enumerate() {
            self.add_parameters(escape, index < flags, &mut params);
        }
        self.out.module.code.labels[merge] = self.out.module.code.list(&params);
        let idle: Values = params.iter().map(|&param| self.out.zero(self.out.ty(param))).collect();
        for jump in breaks {
            let args: Values = self.out.args(jump).iter().chain(&idle[own..]).copied().collect();
            self.out.set_args(jump, &args);
        }
        for escape in escapes {
            for &jump in &escape.jumps {
                let mut args = idle.clone();
                for (&carrier, &arg) in escape.carriers.iter().zip(self.out.args(jump)) {
                    carrier.into_iter().for_each(|position| args[position] = arg);
                }
                escape.flag.into_iter().for_each(|position| args[position] = self.out.bool(true));
                self.out.module.code.insts[jump].op = Op::Jump(merge);
                self.out.set_args(jump, &args);
            }
            let onward = self.out.jump(escape.label, &escape.arguments);
            self.jumps.push(onward);
            if let Some(flag) = escape.flag {
                let exit = self.out.close(self.out.open.len() - 1);
                self.out.push_guard(params[flag], true, exit, Hint::None);
            }
        }
    }

    fn take_escapes(&mut self, construct: Value, first: usize) -> Vec<Escape> {
        let legal = self.next.filter(|_| matches!(self.out.op(construct), Op::Switch(_)));
        let mut escapes: Vec<Escape> = Vec::new();
        for jump in self.jumps.split_off(first) {
            match self.out.op(jump) {
                Op::Jump(label) if Some(label) != legal => match escapes.iter_mut().find(|it| it.label == label) {
                    Some(escape) => escape.jumps.push(jump),
                    None => {
                        let arguments = Values::from_slice(self.out.args(jump));
                        escapes.push(Escape { label, jumps: vec![jump], flag: None, carriers: Vec::new(), arguments });
                    }
                },
                _ => self.jumps.push(jump),
            }
        }
        escapes
    }

    fn add_parameters(&mut self, escape: &mut Escape, has_flag: bool, params: &mut Values) {
        if has_flag {
            escape.flag = Some(params.len());
            params.push(self.out.module.code.param(TypeId::BOOL));
        }
        for (position, argument) in escape.arguments.iter_mut().enumerate() {
            let is_fixed = self.out.op(*argument).is_constant()
                && escape.jumps.iter().all(|&jump| self.out.args(jump)[position] == *argument);
            escape.carriers.push((!is_fixed).then_some(params.len()));
            if !is_fixed {
                *argument = self.out.param_like(self.out.module.code.params(escape.label)[position]);
                params.push(*argument);
            }
        }
    }
}
