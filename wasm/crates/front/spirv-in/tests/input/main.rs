//! SPIR-V as other compilers write it. The conformance run judges what such modules compute.

mod assembler;

use std::rc::Rc;

use compiler::{Bindings, IncludedFile, Includes, Outputs, Problem, Report, Request, Session, Target};
use spirv::{BuiltIn, Decoration, Op};

use crate::assembler::assemble;

struct NoFiles;

impl Includes for NoFiles {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

const TYPES: &str = "%void = TypeVoid; %signature = TypeFunction %void; %uint = TypeInt 32 0; %float = TypeFloat 32;
    %byte = TypeInt 8 1; %float4 = TypeVector %float 4; %uint2 = TypeVector %uint 2; %0 = Constant %uint 0;
    %1 = Constant %uint 1; %to_uint = TypePointer 12 %uint; %to_float = TypePointer 12 %float;";
const KERNEL: &str = "EntryPoint 5 %main main; ExecutionMode %main 17 1 1 1;";

fn module(entry: &str, declarations: &str, code: &str) -> Vec<u8> {
    let main = format!("%main = Function %void 0 %signature; %start = Label; {code} Return; FunctionEnd;");
    assemble(&[entry, TYPES, declarations, &main].concat())
}

fn bound(name: &str, set: u32, binding: u32) -> String {
    let (of_set, of_binding) = (Decoration::DescriptorSet as u32, Decoration::Binding as u32);
    format!("Name %{name} {name}; Decorate %{name} {of_set} {set}; Decorate %{name} {of_binding} {binding};")
}

/// A storage buffer of 4-byte elements, at binding 0.
fn buffer(name: &str, element: &str, set: u32) -> String {
    let (stride, offset) = (Decoration::ArrayStride as u32, Decoration::Offset as u32);
    bound(name, set, 0)
        + &format!(
            "Decorate %{name}.array {stride} 4; MemberDecorate %{name}.block 0 {offset} 0;
            %{name}.array = TypeRuntimeArray %{element}; %{name}.block = TypeStruct %{name}.array;
            %{name}.pointer = TypePointer 12 %{name}.block; %{name} = Variable %{name}.pointer 12;"
        )
}

fn copy(element: &str, from: &str, to: &str) -> String {
    format!(
        "%{from}.at = AccessChain %to_{element} %{from} %0 %1; %{from}.value = Load %{element} %{from}.at;
        %{to}.at = AccessChain %to_{element} %{to} %0 %0; Store %{to}.at %{from}.value;"
    )
}

fn compile_with(source: &[u8], bindings: Bindings) -> (Outputs, Vec<Report>) {
    let targets = vec![Target::Spirv, Target::Dxil, Target::Msl, Target::Dxbc, Target::Hlsl];
    let request = Request { targets, bindings, ..Request::new("a.spv", source) };
    let response = Session::default().compile(&request, &mut NoFiles);
    (response.outputs.unwrap_or_else(|| panic!("{:?}", response.reports)), response.reports)
}

/// Compiles without a warning, to the metadata that the reflector gives.
fn compile(source: &[u8]) -> Outputs {
    let (outputs, reports) = compile_with(source, Bindings::Sdl);
    assert!(reports.is_empty(), "{reports:?}");
    let reflected = reflector::reflect(source, None, None).unwrap();
    assert_eq!(without_statistics(&reflected), without_statistics(&outputs.metadata));
    outputs
}

/// Those count the code before the passes in the reflector, and after them in a compile.
fn without_statistics(metadata: &str) -> [&str; 2] {
    let (before, rest) = metadata.split_once("\"statistics\"").unwrap();
    [before, rest.split_once('}').unwrap().1]
}

fn has(outputs: &Outputs, op: Op) -> bool {
    let module = spirv_decl::Module::parse(outputs.spirv.as_ref().unwrap()).unwrap();
    module.instructions(module.functions[0].words.clone()).any(|inst| inst.op == op)
}

const ONE_OF_EACH: &str = r#""readonlyStorageBuffers":1,"readwriteStorageTextures":0,"readwriteStorageBuffers":1"#;

#[test]
fn buffers_on_one_binding_are_one() {
    let views = [("a", "uint", 0), ("b", "float", 0), ("idle", "uint", 0), ("c", "uint", 1), ("d", "float", 1)];
    let declarations = views.map(|(name, element, set)| buffer(name, element, set)).concat();
    let outputs = compile(&module(KERNEL, &declarations, &(copy("uint", "a", "c") + &copy("float", "b", "d"))));
    assert!(outputs.metadata.contains(ONE_OF_EACH), "{}", outputs.metadata);
    let msl = outputs.msl.unwrap().code;
    assert!(msl.contains("const device uint* a [[buffer(0)]]") && msl.contains(" c [[buffer(1)]])"), "{msl}");
}

#[test]
fn a_buffer_in_the_read_only_set_is_read_only_unless_that_set_is_written() {
    let declarations = buffer("from", "uint", 0) + &buffer("to", "uint", 1);
    let outputs = compile(&module(KERNEL, &declarations, &copy("uint", "from", "to")));
    assert!(outputs.metadata.contains(ONE_OF_EACH), "{}", outputs.metadata);

    let helper =
        "%takes = TypeFunction %void %to_uint; %fill = Function %void 0 %takes; %target = FunctionParameter %to_uint;
        %body = Label; Store %target %1; Return; FunctionEnd;";
    let call = "%at = AccessChain %to_uint %from %0 %0; %nothing = FunctionCall %void %fill %at;";
    let (outputs, _) = compile_with(&module(KERNEL, &(declarations + helper), call), Bindings::Unchecked);
    assert!(outputs.hlsl.unwrap().0.contains("RWByteAddressBuffer from"));
}

#[test]
fn a_read_only_storage_image_is_fetched_from_for_sdl_alone() {
    let image =
        "%image = TypeImage %float 1 0 0 0 2 1; %to_image = TypePointer 0 %image; %picture = Variable %to_image 0;
        %origin = ConstantComposite %uint2 %0 %0;";
    let declarations = bound("picture", 0, 0) + image + &buffer("to", "float", 1);
    let code = "%handle = Load %image %picture; %texel = ImageRead %float4 %handle %origin;
        %red = CompositeExtract %float %texel 0; %at = AccessChain %to_float %to %0 %0; Store %at %red;";
    let source = module(KERNEL, &declarations, code);
    assert!(has(&compile(&source), Op::ImageFetch));
    assert!(has(&compile_with(&source, Bindings::Unchecked).0, Op::ImageRead));
}

#[test]
fn an_index_less_its_base_needs_no_base_in_direct3d() {
    let vertex = |operation: &str| {
        let built_ins = [("index", BuiltIn::VertexIndex), ("base", BuiltIn::BaseVertex), ("at", BuiltIn::Position)];
        let decorations =
            built_ins.map(|(id, it)| format!("Decorate %{id} {} {};", Decoration::BuiltIn as u32, it as u32));
        let variables = "%in = TypePointer 1 %uint; %out = TypePointer 3 %float4; %index = Variable %in 1;
            %base = Variable %in 1; %at = Variable %out 3;";
        let code = format!(
            "%i = Load %uint %index; %b = Load %uint %base; %id = {operation} %uint %i %b; %x = ConvertUToF %float %id;
            %p = CompositeConstruct %float4 %x %x %x %x; Store %at %p;"
        );
        module("EntryPoint 0 %main main %index %base %at;", &(decorations.concat() + variables), &code)
    };
    let (outputs, reports) = compile_with(&vertex("ISub"), Bindings::Sdl);
    assert!(has(&outputs, Op::ISub) && outputs.msl.unwrap().code.contains("base_vertex"));
    assert!(matches!(&reports[..], [only] if only.code == Problem::BeyondBaseline && only.message.contains("Vulkan")));

    let source = vertex("IAdd");
    let request = Request { targets: vec![Target::Dxil], ..Request::new("a.spv", &source) };
    assert!(Session::default().compile(&request, &mut NoFiles).reports[0].message.contains("shader model 6.8"));
}

/// Stores `%result`, with a word from the buffer at hand as `%word`.
fn computing(declarations: &str, code: &str) -> Vec<u8> {
    let code = format!("%at = AccessChain %to_uint %o %0 %0; %word = Load %uint %at; {code} Store %at %result;");
    module(KERNEL, &(buffer("o", "uint", 1) + declarations), &code)
}

#[test]
fn bytes_wrap_and_keep_their_sign() {
    let code = "%sum = IAdd %byte %100 %100; %result = SConvert %uint %sum;";
    let hlsl = compile(&computing("%100 = Constant %byte 100;", code)).hlsl.unwrap().0;
    assert!(hlsl.contains("0xffffffc8") || hlsl.contains("4294967240"), "{hlsl}");
}

#[test]
fn a_switch_on_a_byte_finds_a_negative_case() {
    let code = "SelectionMerge %after 0; Switch %minus %other 4294967295 %found; %found = Label; Branch %after;
        %other = Label; Branch %after; %after = Label; %result = Phi %uint %1 %found %0 %other;";
    let hlsl = compile(&computing("%minus = Constant %byte 4294967295;", code)).hlsl.unwrap().0;
    assert!(hlsl.contains("Store(0, 1u)"), "{hlsl}");
}

#[test]
fn bytes_in_a_buffer_are_refused() {
    let source = module(KERNEL, &buffer("o", "byte", 1), "%length = ArrayLength %uint %o 0;");
    assert!(spirv_in::read(&source, None, None, false).unwrap_err().message.contains("8-bit integers in a buffer"));
}

#[test]
fn packing_a_half_needs_no_16_bit_types() {
    let code = "%short = UConvert %ushort %word; %narrow = Bitcast %half %short; %wide = FConvert %float %narrow;
        %square = FMul %float %wide %wide; %rounded = FConvert %half %square; %bits = Bitcast %ushort %rounded;
        %result = UConvert %uint %bits;";
    let hlsl = compile(&computing("%ushort = TypeInt 16 0; %half = TypeFloat 16;", code)).hlsl.unwrap().0;
    assert!(hlsl.contains("f16tof32(") && hlsl.contains("f32tof16(") && !hlsl.contains("16_t"), "{hlsl}");
}
