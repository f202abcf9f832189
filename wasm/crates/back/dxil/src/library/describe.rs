//! The metadata that makes an LLVM module a DXIL library.

use d3d::Ty;

use super::{Library, Symbols};
use crate::describe::{flags, header};
use crate::llvm::{Constant, Meta, Module};
use crate::reflection::Reflected;
use crate::{pipeline, resources};

/// Gives the functions, as metadata. `reflected` is given for the STAT part.
pub fn write(library: &Library, symbols: &Symbols, llvm: &mut Module, reflected: Option<&Reflected>) -> Vec<Meta> {
    const FLAGS_TAG: u32 = 0;
    const AUTO_BINDING_SPACE_TAG: u32 = 5;
    const PAYLOAD_SIZE_TAG: u32 = 6;
    const KIND_TAG: u32 = 8;
    let whole = &library.whole;
    header("lib", whole.model, llvm);
    let globals: Vec<Meta> = symbols.resources.iter().map(|symbol| symbol.describe(llvm)).collect();
    let resources = resources::describe(whole, llvm, reflected, &globals);
    if resources != Meta::NULL {
        llvm.metadata.name("dx.resources", &[resources]);
    }
    let functions: Vec<Meta> = symbols.functions.iter().map(|&(ty, function)| llvm.meta_value(ty, function)).collect();
    annotate_functions(library, &functions, llvm);
    annotate_payloads(library, symbols, llvm);

    let properties = match flags(whole, reflected) {
        0 => Meta::NULL,
        flags => {
            let pair = [llvm.meta_int(FLAGS_TAG), llvm.meta_scalar(Ty::I64, flags)];
            llvm.metadata.node(&pair)
        }
    };
    let unnamed = llvm.metadata.string("");
    let mut entries = vec![llvm.metadata.node(&[Meta::NULL, unnamed, Meta::NULL, resources, properties])];
    for (shader, &function) in library.shaders.iter().zip(&functions) {
        let ir::Module { entry, rays, types, .. } = shader.module;
        let mut words = vec![KIND_TAG, pipeline::stage_kind(entry.stage)];
        // The tag of the attributes' size is the next.
        for (&ty, tag) in rays.parameters.iter().zip(PAYLOAD_SIZE_TAG..) {
            words.extend([tag, types.packed(ty).0]);
        }
        let mut properties: Vec<Meta> = words.into_iter().map(|word| llvm.meta_int(word)).collect();
        properties.extend([llvm.meta_int(AUTO_BINDING_SPACE_TAG), llvm.meta_ints([0])]);
        let (name, properties) = (llvm.metadata.string(&rays.symbol), llvm.metadata.node(&properties));
        entries.push(llvm.metadata.node(&[function, name, Meta::NULL, Meta::NULL, properties]));
    }
    llvm.metadata.name("dx.entryPoints", &entries);
    functions
}

fn annotate_functions(library: &Library, functions: &[Meta], llvm: &mut Module) {
    const FUNCTIONS_TAG: u32 = 1;
    // A result is `out`, a payload `inout` and attributes `in`.
    let nothing = llvm.metadata.node(&[]);
    let directions = [1, 2, 0].map(|direction| {
        let direction = llvm.meta_int(direction);
        llvm.metadata.node(&[direction, nothing, nothing])
    });
    let mut annotations = vec![llvm.meta_int(FUNCTIONS_TAG)];
    for (shader, &function) in library.shaders.iter().zip(functions) {
        annotations.extend([function, llvm.metadata.node(&directions[..=shader.module.rays.parameters.len()])]);
    }
    let annotations = llvm.metadata.node(&annotations);
    llvm.metadata.name("dx.typeAnnotations", &[annotations]);
}

fn annotate_payloads(library: &Library, symbols: &Symbols, llvm: &mut Module) {
    const STRUCTS_TAG: u32 = 0;
    const ACCESS_TAG: u32 = 0;
    let mut payloads = vec![llvm.meta_int(STRUCTS_TAG)];
    for (ty, record) in &symbols.records {
        let mut qualifiers = library.shaders.iter().flat_map(|shader| &shader.module.rays.qualifiers);
        let Some((_, members)) = qualifiers.find(|it| it.0 == *ty) else { continue };
        let members: Vec<Meta> = members.iter().map(|&access| llvm.meta_ints([ACCESS_TAG, access.into()])).collect();
        let value = llvm.constant(record.ty, Constant::Undefined);
        payloads.extend([llvm.meta_value(record.ty, value), llvm.metadata.node(&members)]);
    }
    if payloads.len() > 1 {
        let payloads = llvm.metadata.node(&payloads);
        llvm.metadata.name("dx.dxrPayloadAnnotations", &[payloads]);
    }
}
