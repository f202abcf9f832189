//! The counts of instructions in `D3D12_SHADER_DESC`, in DXC's classes.

use d3d::{Binary, Cast, Id, Intrinsic, Op, Program};
use ir::Space;

use crate::llvm::Module;

fn class_of_intrinsic(intrinsic: Intrinsic) -> Option<&'static str> {
    use Intrinsic::*;
    Some(match intrinsic {
        Sample | SampleLevel | Gather => "tex_norm",
        SampleBias => "tex_bias",
        SampleGrad => "tex_grad",
        SampleCmp | SampleCmpLevelZero | SampleCmpLevel | SampleCmpGrad | SampleCmpBias | GatherCmp => "tex_cmp",
        TextureLoad | BufferLoad => "tex_load",
        TextureStore | TextureStoreSample | BufferStore => "tex_store",
        Atomic | AtomicCompareExchange | BufferUpdateCounter => "atomic",
        Barrier => "barrier",
        EmitStream => "gs_emit",
        CutStream => "gs_cut",
        IMax | IMin => "ints",
        UMax | UMin => "uints",
        FMax | FMin | Fma | Dot2 | Dot3 | Dot4 => "floats",
        _ if (Abs..=Trunc).contains(&intrinsic) => "floats",
        _ if (ReverseBits..=FirstBitHighSigned).contains(&intrinsic) => "uints",
        _ => return None,
    })
}

fn class_of(program: &Program, id: Id) -> Option<&'static str> {
    use Binary::*;
    let operand = || program.args(id)[0];
    Some(match program[id].op {
        Op::Intrinsic(intrinsic) => return class_of_intrinsic(intrinsic),
        Op::Binary(_) | Op::Compare(_) if program[operand()].ty.is_float() => "floats",
        Op::Binary(Add | Subtract | Multiply | Divide | Remainder | ShiftRight) | Op::Compare(_) => "ints",
        Op::Cast(Cast::Truncate | Cast::SignExtend) => "ints",
        Op::Binary(_) | Op::Cast(Cast::ZeroExtend) => "uints",
        Op::Cast(cast) if cast != Cast::Bits => "floats",
        Op::RawLoad => "tex_load",
        Op::RawStore => "tex_store",
        Op::Atomic { .. } => "atomic",
        Op::If(_) | Op::Switch(_) => "branches",
        Op::Load | Op::Store => match program.arrays[program.array_of(operand())].space {
            Space::Workgroup => "array_tgsm_ldst",
            Space::Private => "array_local_ldst",
            _ => return None,
        },
        _ => return None,
    })
}

pub fn write(program: &Program, instructions: u32, llvm: &mut Module) {
    let mut counts = vec![("insts", instructions)];
    let mut add = |class, amount: u32| match counts.iter_mut().find(|known| known.0 == class) {
        Some((_, count)) => *count = count.saturating_add(amount),
        None => counts.push((class, amount)),
    };
    program.order.iter().filter_map(|&id| class_of(program, id)).for_each(|class| add(class, 1));
    for array in program.arrays.iter().filter(|array| array.space != Space::Constant) {
        let class = if array.space == Space::Workgroup { "array_tgsm_bytes" } else { "array_local_bytes" };
        add(class, array.length.saturating_mul(array.element.bytes()));
    }
    let pairs: Vec<_> =
        counts.iter().map(|&(class, count)| [llvm.metadata.string(class), llvm.meta_int(count)]).collect();
    let node = llvm.metadata.node(pairs.as_flattened());
    llvm.metadata.name("dx.counters", &[node]);
}
