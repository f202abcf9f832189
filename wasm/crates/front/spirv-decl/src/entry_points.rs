use source::{Location, Problem};
use spirv::{BuiltIn, Decoration, ExecutionMode, ExecutionModel, Op};

use crate::*;

#[derive(Clone, Debug)]
pub struct EntryPoint {
    pub model: ExecutionModel,
    pub function: Id,
    pub name: String,
    /// Its inputs and outputs; from SPIR-V 1.4, all the variables that it uses.
    pub interface: Vec<Id>,
    pub offset: usize,
}

impl EntryPoint {
    pub(crate) fn parse(inst: &Instruction) -> Result<Self> {
        let [model, function] = inst.words()?;
        let model = ExecutionModel::from_u32(model).ok_or_else(|| inst.invalid("the execution model is not known"))?;
        let (name, next) = inst.string(2)?;
        Ok(Self { model, function, name, interface: inst.rest(next).to_vec(), offset: inst.offset })
    }
}

impl Module {
    /// The entry point of that name and model. Without a name: the only one, or else `main`.
    pub fn entry_point(&self, name: Option<&str>, model: Option<ExecutionModel>) -> Result<&EntryPoint> {
        let of_model = || self.entry_points.iter().filter(|entry| model.is_none_or(|model| model == entry.model));
        let wanted = name.or((of_model().count() > 1).then_some("main"));
        let mut matches = of_model().filter(|entry| wanted.is_none_or(|name| name == entry.name));
        let mut message = String::from(match (matches.next(), matches.next()) {
            (Some(entry), None) => return Ok(entry),
            (Some(_), Some(_)) => "a stage is needed, as the SPIR-V module has several entry points",
            _ if model.is_some() => "the SPIR-V module has no entry point of this stage",
            _ => "the SPIR-V module has no entry point",
        });
        if let Some(name) = wanted {
            message.extend([" named '", name, "'"]);
        }
        for (index, entry) in self.entry_points.iter().take(16).enumerate() {
            let stage = match entry.model {
                ExecutionModel::Vertex => "' (vertex)",
                ExecutionModel::Fragment => "' (fragment)",
                ExecutionModel::GLCompute => "' (compute)",
                _ => "'",
            };
            message.extend([if index == 0 { "; it has '" } else { ", '" }, &entry.name, stage]);
        }
        Err(Diagnostic::error(Problem::EntryPoint, Location::UNKNOWN, message))
    }

    /// The mode's operands, if the entry point has it.
    pub fn execution_mode(&self, entry: &EntryPoint, mode: ExecutionMode) -> Option<&[u32]> {
        let mut modes = self.modes.iter().filter_map(|&offset| self.instruction_at(offset));
        modes.find_map(|inst| inst.operands.strip_prefix(&[entry.function, mode as u32]))
    }

    /// The constants that give the thread count, where literals do not.
    pub fn thread_count_constants(&self, entry: &EntryPoint) -> Option<&[Id]> {
        let is_size = |inst: &Instruction| {
            matches!(inst.op, Op::ConstantComposite | Op::SpecConstantComposite)
                && self.decoration(inst.operands[1], Decoration::BuiltIn) == Some(BuiltIn::WorkgroupSize as u32)
        };
        let built_in = self.preamble().find(is_size).map(|inst| inst.rest(2));
        built_in.or(self.execution_mode(entry, ExecutionMode::LocalSizeId))
    }

    /// For compute, task and mesh stages. A specialization constant counts as its default.
    pub fn thread_count(&self, entry: &EntryPoint) -> Option<[u32; 3]> {
        let literal = self.execution_mode(entry, ExecutionMode::LocalSize);
        let has_groups = literal.is_some()
            || entry.model == ExecutionModel::GLCompute
            || self.execution_mode(entry, ExecutionMode::LocalSizeId).is_some();
        match self.thread_count_constants(entry).filter(|_| has_groups) {
            Some(&[x, y, z]) => Some([self.constant(x)?, self.constant(y)?, self.constant(z)?].map(|it| it as u32)),
            _ => literal?.first_chunk().copied(),
        }
    }

    /// The indices in `functions` of all that an entry point can call, each after its callees; its own comes last.
    /// Recursion is an error.
    pub fn reachable_functions(&self, entry: &EntryPoint) -> Result<Vec<usize>> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            Unseen,
            Open,
            Done,
        }
        let mut states = vec![State::Unseen; self.functions.len()];
        let body = |function: usize| (function, self.instructions(self.functions[function].words.clone()));
        let mut stack: Vec<_> = self.function(entry.function).map(body).into_iter().collect();
        let mut order = Vec::new();
        while let Some((function, rest)) = stack.last_mut() {
            states[*function] = State::Open;
            let Some(call) = rest.find(|inst| inst.op == Op::FunctionCall) else {
                states[*function] = State::Done;
                order.push(*function);
                stack.pop();
                continue;
            };
            let callee = self.function(call.word(2)?).ok_or_else(|| call.invalid("the called function is missing"))?;
            match states[callee] {
                State::Unseen => stack.push(body(callee)),
                State::Open => return Err(call.invalid("a function calls itself")),
                State::Done => {}
            }
        }
        Ok(order)
    }
}
