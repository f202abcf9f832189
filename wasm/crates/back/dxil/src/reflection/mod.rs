//! The STAT part, which `ID3D12ShaderReflection` reads in place of the shader.
//!
//! It is a second module, whose entry function is empty. It has the shader's metadata, with the names and types of the
//! resources, annotations that say what LLVM's types cannot, and counts of the shader's instructions.

mod counts;
mod types;

use ir::{DeclaredBuffers, Op, ResourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::llvm::{self, Attributes, Code, Meta};
use crate::{Shader, body, describe};

/// Where the STAT part's metadata differs from the shader's.
pub struct Reflected {
    /// Of the buffers that have a declared type.
    pub symbols: FxHashMap<ResourceId, Meta>,
    pub native_16_bit: bool,
}

/// In the name of a resource within an array of structs, DXC writes an index as if it were a member.
pub fn resource_name(name: &str) -> String {
    name.chars().filter(|&it| it != ']').map(|it| if it == '[' { '.' } else { it }).collect()
}

pub fn write(shader: &Shader, declared: &DeclaredBuffers, instructions: u32) -> Vec<u32> {
    let mut llvm = llvm::Module::new();
    let entry_pointer = body::declare_entry(shader, Attributes::None, &mut llvm);
    for _ in shader.program.phases() {
        llvm.begin_body(0, 1, 0);
        llvm.instruction(Code::Return, []);
        llvm.end_body();
    }

    let reflected = annotate(shader, std::slice::from_ref(shader), declared, &mut llvm);
    describe::write(shader, &mut llvm, entry_pointer, &[], Some(&reflected));
    counts::write(&shader.program, instructions, &mut llvm);
    llvm.write(reflected.native_16_bit, None)
}

/// Declares the types of the buffers of `whole`, which is the one of `shaders`, or their library.
pub fn annotate(whole: &Shader, shaders: &[Shader], declared: &DeclaredBuffers, llvm: &mut llvm::Module) -> Reflected {
    let mut annotator = types::Annotator::new(whole.module, declared, llvm);
    let mut read = FxHashSet::default();
    shaders.iter().for_each(|shader| add_read_variables(shader.module, &mut read));
    let buffer =
        |range: &d3d::Range| Some((range.resource, annotator.symbol(range, declared.of(range.resource)?, &read)));
    let symbols = whole.program.bound_ranges().iter().filter_map(buffer).collect();
    // Without the flag, a 16-bit member that the shader never reads would pass for one of minimum precision.
    Reflected { symbols, native_16_bit: annotator.finish() || whole.native_16_bit }
}

/// The outermost members of buffers that are read.
fn add_read_variables(module: &ir::Module, read: &mut FxHashSet<(ResourceId, u64)>) {
    let code = &module.code;
    code.walk(module.body(), &mut |value, inst| {
        if let (Op::Access, &[whole, index]) = (inst.op, code.args(value))
            && code[whole].op == Op::Contents
            && let Op::Handle { resource, .. } = code[code.args(whole)[0]].op
        {
            read.extend(code.constant_bits(index).map(|member| (resource, member)));
        }
    });
}
