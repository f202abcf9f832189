//! Compiles the pack reader, and writes a Rust export for each of its public functions: rustc exports none of C's own.

use std::path::Path;
use std::{env, fs};

const READER_FOLDER: &str = "../../../src/codegen";

/// The type and the name of `const char *name`.
fn declaration(text: &str) -> (&str, &str) {
    let (ty, name) = text.split_at(text.rfind([' ', '*']).map_or(0, |at| at + 1));
    (ty.trim().trim_start_matches("const "), name)
}

fn rust_type(c_type: &str) -> &'static str {
    match c_type {
        _ if c_type.ends_with('*') => "Pointer",
        "void" => "()",
        "size_t" => "usize",
        "uint64_t" => "u64",
        "uint32_t" | "SDL_GPUShaderFormat" => "u32",
        "int" | "ShaderPack_Result" | "ShaderPack_Stage" => "c_int",
        _ => panic!("the pack reader's type {c_type} cannot be exported yet"),
    }
}

/// It refuses null for the reader's own structs and for results, which the inline function would follow.
fn export(result: &str, name: &str, parameters: &[(&str, &str)]) -> String {
    let typed: String = parameters.iter().map(|(ty, name)| format!("r#{name}: {}, ", rust_type(ty))).collect();
    let names: String = parameters.iter().map(|(_, name)| format!("r#{name}, ")).collect();
    let structs =
        parameters.iter().filter(|(ty, _)| ty.starts_with("ShaderPack") && ty.ends_with('*') || ty.ends_with("**"));
    let checks: String =
        structs.map(|(_, name)| format!("required((!r#{name}.is_null()).then_some(()), {name:?})?; ")).collect();
    let call = format!("{{ {checks}Ok(unsafe {{ READER({names}) }}) }}");
    let body = match result {
        _ if parameters.iter().any(|(ty, _)| ty.starts_with("SDL_")) => format!("sdl::call(|_| {call})"),
        _ if checks.is_empty() => format!("unsafe {{ READER({names}) }}"),
        "ShaderPack_Result" => format!("c_batch::threads::catching(|| {call}).flatten().unwrap_or(NOT_FOUND)"),
        _ => format!("c_batch::threads::catching(|| {call}).flatten().unwrap_or_default()"),
    };
    let signature = format!("({typed}) -> {}", rust_type(result));
    format!(
        r#"#[unsafe(no_mangle)] unsafe extern "C" fn {name}{signature} {{
            unsafe extern "C" {{ #[link_name = "shadercross_{name}"] static READER: unsafe extern "C" fn{signature}; }}
            {body}
        }}
        "#
    )
}

fn main() {
    println!("cargo::rerun-if-changed=pack");
    let mut headers: Vec<_> = fs::read_dir(READER_FOLDER).unwrap().map(|entry| entry.unwrap().path()).collect();
    headers.retain(|path| path.extension().is_some_and(|it| it == "h"));
    headers.sort();
    let (mut c, mut rust) = (String::from("#include \"reader.h\"\n"), String::new());
    for header in headers {
        println!("cargo::rerun-if-changed={}", header.display());
        for definition in fs::read_to_string(header).unwrap().split("\nSHADERPACK_API ").skip(1) {
            let (head, rest) = definition.split_once('(').unwrap();
            let (result, name) = declaration(head);
            let parameters = rest.split_once(')').unwrap().0.split(',').filter(|&it| it != "void").map(declaration);
            rust += &export(result, name, &parameters.collect::<Vec<_>>());
            c += &format!("void (*shadercross_{name})(void) = (void (*)(void)){name};\n");
        }
    }
    let out = env::var_os("OUT_DIR").unwrap();
    let out = Path::new(&out);
    fs::write(out.join("exports.rs"), rust).unwrap();
    fs::write(out.join("reader.c"), c).unwrap();
    let mut build = cc::Build::new();
    build.flag_if_supported("-Werror=implicit-function-declaration");
    build.includes([READER_FOLDER, "pack"]).file(out.join("reader.c")).compile("shaderpack");
}
