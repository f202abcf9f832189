//! Finds what the shader's effects depend on. All else is dead: values, parameters, branches, loops and the stores
//! to variables that nothing reads.

use ir::*;

use crate::constructs::{labels, regions};
use crate::rewrite::Need;

const NONE: u32 = u32::MAX;

/// How the values of a rewritten body depend on one another, beyond their arguments.
pub struct Graph<'a> {
    code: &'a Code,
    /// For a parameter, its label and position. For an instruction, the construct that holds it and the next jump to
    /// the same label or store to the same variable.
    links: Arena<Value, (u32, u32)>,
    /// The construct of each label, and the first jump to it.
    labels: Arena<Label, (u32, u32)>,
    first_store: Arena<VariableId, u32>,
    effects: Vec<Value>,
}

pub type Marks = Arena<Value, bool>;

impl<'a> Graph<'a> {
    pub fn new(module: &'a Module, body: Region) -> Self {
        let code = &module.code;
        let mut graph = Graph {
            code,
            links: Arena::filled((NONE, NONE), code.insts.len()),
            labels: Arena::filled((NONE, NONE), code.labels.len()),
            first_store: Arena::filled(NONE, module.variables.len()),
            effects: Vec::with_capacity(32),
        };
        let mut pending = vec![(body, NONE)];
        while let Some((region, parent)) = pending.pop() {
            for (position, &value) in code[region].iter().enumerate() {
                graph.links[value].0 = parent;
                let op = code[value].op;
                match op {
                    Op::Jump(label) => graph.links[value].1 = std::mem::replace(&mut graph.labels[label].1, value.0),
                    Op::Store
                        if let Op::Variable(id) = code[graph.root(code.args(value)[0])].op
                            && !module.variables[id].space.returns_to_caller() =>
                    {
                        graph.links[value].1 = std::mem::replace(&mut graph.first_store[id], value.0);
                    }
                    Op::If(_) | Op::Loop(_) | Op::Switch(_) => {
                        labels(code, op).for_each(|label| graph.add_label(label, value));
                        pending.extend(regions(code, op).into_iter().map(|region| (region, value.0)));
                        // Without a loop that never ends, control would reach what follows it.
                        if matches!(op, Op::Loop(_)) && code[code[region][position + 1]].op == Op::Unreachable {
                            graph.effects.push(value);
                        }
                    }
                    _ if op.has_effect() || matches!(op, Op::Return) => graph.effects.push(value),
                    _ => {}
                }
            }
        }
        graph
    }

    fn root(&self, mut pointer: Value) -> Value {
        while matches!(self.code[pointer].op, Op::Access) {
            pointer = self.code.args(pointer)[0];
        }
        pointer
    }

    fn add_label(&mut self, label: Label, construct: Value) {
        self.labels[label].0 = construct.0;
        for (&param, position) in self.code.params(label).iter().zip(0..) {
            self.links[param] = (label.0, position);
        }
    }

    fn chain(&self, first: u32) -> impl Iterator<Item = Value> {
        let value = |index: u32| (index != NONE).then_some(Value(index));
        std::iter::successors(value(first), move |&last| value(self.links[last].1))
    }

    /// The label of a parameter, and its construct.
    fn owner(&self, value: Value) -> Option<(Label, Value)> {
        let label = Label(self.links[value].0);
        (matches!(self.code[value].op, Op::Param) && label.0 != NONE).then(|| (label, Value(self.labels[label].0)))
    }

    /// The loop whose header has this parameter.
    fn loop_of(&self, value: Value) -> Option<(LoopId, Value)> {
        let (label, construct) = self.owner(value)?;
        let Op::Loop(id) = self.code[construct].op else { return None };
        (self.code.loops[id].header == label).then_some((id, construct))
    }

    /// Visits the values from which this one is computed.
    #[inline]
    fn inputs(&self, value: Value, visit: &mut impl FnMut(Value)) {
        match self.code[value].op {
            Op::Param if let Some((label, _)) = self.owner(value) => {
                let jumps = self.chain(self.labels[label].1).chain(self.loop_of(value).map(|(_, construct)| construct));
                jumps.for_each(|jump| visit(self.code.args(jump)[self.links[value].1 as usize]));
            }
            Op::Variable(id) => self.chain(self.first_store[id]).for_each(visit),
            Op::Jump(_) | Op::Loop(_) | Op::ConstantComposite => {}
            _ => self.code.args(value).iter().for_each(|&arg| visit(arg)),
        }
    }

    /// Visits the constructs and jumps that decide whether this value is computed.
    #[inline]
    fn controls(&self, value: Value, visit: &mut impl FnMut(Value)) {
        match self.code[value].op {
            Op::Param => return self.owner(value).into_iter().for_each(|(_, construct)| visit(construct)),
            op @ (Op::If(_) | Op::Loop(_) | Op::Switch(_)) => {
                labels(self.code, op).flat_map(|label| self.chain(self.labels[label].1)).for_each(&mut *visit);
            }
            _ => {}
        }
        if self.links[value].0 != NONE {
            visit(Value(self.links[value].0));
        }
    }

    fn mark(&self, roots: &[Value], with_controls: bool) -> Marks {
        let mut marks = Marks::filled(false, self.links.len());
        let mut pending = Vec::with_capacity(64);
        let mut reach = |value: Value, pending: &mut Vec<Value>| {
            if !std::mem::replace(&mut marks[value], true) {
                pending.push(value);
            }
        };
        roots.iter().for_each(|&root| reach(root, &mut pending));
        while let Some(value) = pending.pop() {
            let mut visit = |other| reach(other, &mut pending);
            self.inputs(value, &mut visit);
            if with_controls {
                self.controls(value, &mut visit);
            }
        }
        marks
    }

    pub fn live(&self) -> Marks {
        self.mark(&self.effects, true)
    }

    /// The loops to unroll so that these values may become constant.
    pub fn loops_behind(&self, values: &[Value], need: Need) -> Vec<LoopId> {
        let slice = |with_controls| -> Vec<Value> {
            self.mark(values, with_controls).iter().filter(|(_, marked)| **marked).map(|(value, _)| value).collect()
        };
        let loops =
            |slice: Vec<Value>| -> Vec<LoopId> { slice.iter().filter_map(|&it| Some(self.loop_of(it)?.0)).collect() };
        let varies =
            |&value: &Value| matches!(self.code[value].op, Op::Handle { .. } | Op::LoadInput { .. } | Op::Wave(_));
        match need {
            _ if values.is_empty() => Vec::new(),
            Need::Preferred => {
                Some(slice(false)).filter(|slice| !slice.iter().any(varies)).map(loops).unwrap_or_default()
            }
            // A counter may also choose between constants.
            Need::Required => {
                Some(loops(slice(false))).filter(|it| !it.is_empty()).unwrap_or_else(|| loops(slice(true)))
            }
        }
    }

    /// The values that are computed from a `NonUniform`. Nothing if there is none.
    pub fn non_uniform(&self, module: &Module, live: &Marks) -> Option<Marks> {
        let live_values = || live.iter().filter(|(_, live)| **live).map(|(value, _)| value);
        let mut pending: Vec<Value> = live_values().filter(|&it| matches!(self.code[it].op, Op::NonUniform)).collect();
        pending.first()?;
        // For each value, a chain of its users.
        let (mut last_use, mut uses) = (Arena::<Value, u32>::filled(NONE, live.len()), Vec::new());
        for user in live_values() {
            self.inputs(user, &mut |input| {
                let before = std::mem::replace(&mut last_use[input], uses.len() as u32);
                uses.push((user, before));
            });
        }
        let mut marks = Marks::filled(false, live.len());
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut marks[value], true) && !module.types.is_handle(self.code.ty(value)) {
                let mut at = last_use[value];
                while let Some(&(user, before)) = uses.get(at as usize) {
                    pending.push(user);
                    at = before;
                }
            }
        }
        Some(marks)
    }
}
