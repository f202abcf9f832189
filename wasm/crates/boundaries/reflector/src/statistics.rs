//! Counts what an entry point's functions hold.

use metadata::Statistics;
use rustc_hash::FxHashMap;
use spirv_decl::spirv::{Dim, ExecutionModel, Op, StorageClass};
use spirv_decl::{EntryPoint, Id, Module, Type};

use crate::primitives::packed;

/// `functions` are those that it reaches.
pub fn count(module: &Module, entry: &EntryPoint, functions: &[usize]) -> Statistics {
    use Op::*;
    let is_task = matches!(entry.model, ExecutionModel::TaskEXT | ExecutionModel::TaskNV);
    let is_shared =
        |class| class == StorageClass::Workgroup || is_task && class == StorageClass::TaskPayloadWorkgroupEXT;
    let (mut it, mut layouts) = (Statistics::default(), FxHashMap::default());
    let (mut texel_buffers, mut is_mentioned) = (Vec::<Id>::new(), vec![false; module.variables.len()]);
    let mut accessed = Vec::new();
    for inst in functions.iter().flat_map(|&at| module.instructions(module.functions[at].words.clone())) {
        let pointers = match (inst.op, inst.operands) {
            (Load | Image | CopyObject | FunctionParameter | FunctionCall | Phi | Select, &[ty, id, ref rest @ ..]) => {
                if matches!(module.ty(ty), Type::Image(image) if image.dimension == Dim::DimBuffer) {
                    texel_buffers.push(id);
                }
                &rest[..if inst.op == Load { rest.len().min(1) } else { rest.len() }]
            }
            (ImageWrite, &[image, ..]) => {
                accessed.push(image);
                &[]
            }
            (op, &[_, _, image, ..]) if reads_texels(op) => {
                accessed.push(image);
                &[]
            }
            (Store | AtomicStore | CopyMemory, operands) => &operands[..operands.len().min(2)],
            (EmitMeshTasksEXT, operands) => operands,
            (op, [_, _, rest @ ..]) if takes_pointer(op) => &rest[..rest.len().min(1)],
            _ => &[],
        };
        pointers.iter().filter_map(|&id| module.variable(id)).for_each(|at| is_mentioned[at] = true);
        it.instructions += u32::from(match (inst.op, inst.operands) {
            (Function | FunctionParameter | Variable | Label | Phi | SelectionMerge | LoopMerge | Line | NoLine, _) => {
                false
            }
            (ExtInst, &[_, _, set, ..]) => !is_non_semantic(module, set),
            _ => true,
        });
    }
    ir::sort(&mut texel_buffers);
    it.texture_operations = accessed.iter().filter(|image| texel_buffers.binary_search(image).is_err()).count() as u32;
    for (variable, _) in module.variables.iter().zip(is_mentioned).filter(|(it, used)| *used && is_shared(it.class)) {
        it.groupshared_bytes = it.groupshared_bytes.saturating_add(packed(module, variable.ty, &mut layouts).0);
    }
    it
}

fn is_within(op: Op, first: Op, last: Op) -> bool {
    (first as u32..=last as u32).contains(&(op as u32))
}

fn reads_texels(op: Op) -> bool {
    is_within(op, Op::ImageSampleImplicitLod, Op::ImageRead)
        || is_within(op, Op::ImageSparseSampleImplicitLod, Op::ImageSparseDrefGather)
        || op == Op::ImageSparseRead
}

fn takes_pointer(op: Op) -> bool {
    is_within(op, Op::AccessChain, Op::PtrAccessChain)
        || is_within(op, Op::AtomicLoad, Op::AtomicXor)
        || matches!(op, Op::AtomicFAddEXT | Op::AtomicFMinEXT | Op::AtomicFMaxEXT)
}

/// Whether an imported set's name starts as "NonSemantic" does, like that of debug information.
fn is_non_semantic(module: &Module, set: Id) -> bool {
    module.declaration(set).is_some_and(|import| import.operands.get(1) == Some(&u32::from_le_bytes(*b"NonS")))
}
