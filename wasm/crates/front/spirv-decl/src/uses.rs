//! What an entry point's code settles about its resources: which buffers are one, and which are only read.

use std::collections::{BTreeMap, BTreeSet};

use spirv::{ExecutionModel, Op};

use crate::*;

/// In the header's word for the generator.
const SLANG: u32 = 40;

/// The pointers and handles in some code.
#[derive(Default)]
struct Uses {
    mentioned: BTreeSet<Id>,
    written: BTreeSet<Id>,
}

/// The set from which SDL GPU binds only what is read.
fn read_only_set(model: ExecutionModel) -> Option<u32> {
    match model {
        ExecutionModel::Vertex | ExecutionModel::GLCompute => Some(0),
        ExecutionModel::Fragment => Some(2),
        _ => None,
    }
}

impl Module {
    /// All the module's resources, in order, as this entry point sees them.
    pub fn resources_of(&self, entry: &EntryPoint) -> Result<Vec<Resource<'_>>> {
        let mut resources = self.resources();
        // DXC's names mark HLSL's resources, whose types say exactly what they are.
        let open = (0..resources.len()).filter(|&at| !self.name(resources[at].ty).starts_with("type."));
        let mut by_binding = BTreeMap::<_, Vec<usize>>::new();
        let mut misplaced = Vec::new();
        for (at, it) in open.map(|at| (at, &resources[at])) {
            if it.kind == ResourceKind::StorageBuffer {
                // Slang puts `t0` and `u0` on one binding, where they are still two registers for Direct3D.
                let class = it.writable && self.generator() == SLANG;
                by_binding.entry((it.set, it.binding, it.array, class)).or_default().push(at);
            }
            misplaced.extend((it.writable && Some(it.set) == read_only_set(entry.model)).then_some(at));
        }
        by_binding.retain(|_, aliases| aliases.len() > 1);
        if by_binding.is_empty() && misplaced.is_empty() {
            return Ok(resources);
        }
        let uses = self.uses(entry)?;
        // A shader that writes in that set is not for SDL GPU, and its declarations stand.
        if !misplaced.iter().any(|&at| uses.written.contains(&resources[at].variable.id)) {
            misplaced.iter().for_each(|&at| resources[at].writable = false);
        }
        // Words cannot stand in for the operand of a 64-bit atomic.
        let wide = [spirv::Capability::Int64Atomics as u32];
        if !self.preamble().any(|inst| inst.op == Op::Capability && inst.operands == wide) {
            by_binding.values().for_each(|aliases| join(&mut resources, aliases, &uses));
        }
        Ok(resources)
    }

    fn uses(&self, entry: &EntryPoint) -> Result<Uses> {
        // Each pointer or handle, with one that it may have come from.
        let (mut origins, mut pending, mut uses) = (Vec::<(Id, Id)>::new(), Vec::new(), Uses::default());
        let mut parameters = vec![Vec::new(); self.functions.len()];
        let is_reference = |ty| matches!(self.ty(self.innermost(ty)), Type::Pointer { .. } | Type::Image(_));
        let is_atomic = |op| {
            (Op::AtomicExchange as u32..=Op::AtomicXor as u32).contains(&(op as u32))
                || matches!(op, Op::AtomicFAddEXT | Op::AtomicFMinEXT | Op::AtomicFMaxEXT)
        };
        for function in self.reachable_functions(entry)? {
            for inst in self.instructions(self.functions[function].words.clone()) {
                match (inst.op, inst.operands) {
                    (Op::FunctionParameter, &[_, id]) => parameters[function].push(id),
                    (Op::FunctionCall, &[_, _, callee, ref arguments @ ..]) => {
                        let known = self.function(callee).map_or(&[][..], |callee| &parameters[callee]);
                        origins.extend(known.iter().copied().zip(arguments.iter().copied()));
                    }
                    // What is stored or returned is no longer followed, and so may be written.
                    (Op::Store, &[pointer, value, ..]) => pending.extend([pointer, value]),
                    (Op::ReturnValue | Op::AtomicStore | Op::ImageWrite, &[target, ..]) => pending.push(target),
                    (Op::CopyMemory | Op::CopyMemorySized, &[target, source, ..]) => {
                        pending.push(target);
                        uses.mentioned.insert(source);
                    }
                    (Op::ExtInst, &[_, _, _, number, _, pointer]) if writes_operand(number) => pending.push(pointer),
                    (op, &[_, _, pointer, ..]) if is_atomic(op) => pending.push(pointer),
                    (Op::Select | Op::Phi | Op::CompositeConstruct, &[ty, id, ref sources @ ..])
                        if is_reference(ty) =>
                    {
                        origins.extend(sources.iter().map(|&source| (id, source)));
                    }
                    (_, &[ty, id, source, ..]) if is_reference(ty) => origins.push((id, source)),
                    (Op::Load | Op::ArrayLength, &[_, _, source, ..]) => _ = uses.mentioned.insert(source),
                    _ => {}
                }
            }
        }
        source::sort(&mut origins);
        while let Some(id) = pending.pop() {
            if uses.written.insert(id) {
                let later = &origins[origins.partition_point(|&(known, _)| known < id)..];
                pending.extend(later.iter().take_while(|&&(known, _)| known == id).map(|&(_, source)| source));
            }
        }
        uses.mentioned.extend(origins.iter().map(|&(_, source)| source).chain(uses.written.iter().copied()));
        Ok(uses)
    }
}

fn writes_operand(glsl_function: u32) -> bool {
    [spirv::GlslStd450Op::Modf as u32, spirv::GlslStd450Op::Frexp as u32].contains(&glsl_function)
}

/// Makes the first of the buffers in use stand for all that share its binding.
fn join(resources: &mut [Resource], aliases: &[usize], uses: &Uses) {
    let used: Vec<_> =
        aliases.iter().copied().filter(|&at| uses.mentioned.contains(&resources[at].variable.id)).collect();
    let first = *used.first().unwrap_or(&aliases[0]);
    for &at in aliases.iter().filter(|&&at| at != first) {
        resources[at].alias_of = Some(first);
    }
    for &at in used.iter().skip(1) {
        let Resource { readable, writable, coherent, .. } = resources[at];
        let whole = &mut resources[first];
        whole.is_words = true;
        whole.readable |= readable;
        whole.writable |= writable;
        whole.coherent |= coherent;
    }
}
