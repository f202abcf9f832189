//! The STAT part, which `ID3D12ShaderReflection` reads in place of the shader.
//!
//! It is a second module, whose entry function is empty. It has the shader's metadata, with the names and types of the
//! resources, annotations that say what LLVM's types cannot, and counts of the shader's instructions.

mod counts;
mod types;

use ir::{DeclaredBuffers, Op, ResourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::llvm::{self, Attributes, Code, Function, Meta};
use crate::{Shader, describe};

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
    let mut llvm = llvm::Module::new(1, 0);
    let void = llvm.types.scalar(d3d::Ty::Void);
    let (ty, entry_pointer) = llvm.types.function(&[void]);
    llvm.function(Function { name: [&shader.module.entry.name, "", ""], ty, attributes: Attributes::None });
    llvm.instruction(Code::Return, []);

    let mut annotator = types::Annotator::new(shader.module, declared, &mut llvm);
    let read = read_variables(shader.module);
    let buffer =
        |range: &d3d::Range| Some((range.resource, annotator.symbol(range, declared.of(range.resource)?, &read)));
    let symbols = shader.program.bound_ranges().iter().filter_map(buffer).collect();
    // Without the flag, a 16-bit member that the shader never reads would pass for one of minimum precision.
    let native_16_bit = annotator.finish() || shader.native_16_bit;
    describe::write(shader, &mut llvm, entry_pointer, &[], Some(&Reflected { symbols, native_16_bit }));
    counts::write(&shader.program, instructions, &mut llvm);
    llvm.write(native_16_bit, None)
}

/// The outermost members of buffers that are read.
fn read_variables(module: &ir::Module) -> FxHashSet<(ResourceId, u64)> {
    let (code, mut read) = (&module.code, FxHashSet::default());
    code.walk(module.body(), &mut |value, inst| {
        if let (Op::Access, &[whole, index]) = (inst.op, code.args(value))
            && code[whole].op == Op::Contents
            && let Op::Handle { resource, .. } = code[code.args(whole)[0]].op
        {
            read.extend(code.constant_bits(index).map(|member| (resource, member)));
        }
    });
    read
}
