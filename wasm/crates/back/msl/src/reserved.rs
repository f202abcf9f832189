//! The names that a shader's own must keep clear of.

use clike::{Name, Words};

/// Keywords and macros, and the names that an interface struct uses. Sorted.
#[rustfmt::skip]
static KEYWORDS: Words = Words::new(&[
    "CHAR_BIT", "FP_ILOGB0", "FP_ILOGBNAN", "HUGE_VAL", "HUGE_VALF", "HUGE_VALH", "INFINITY", "MAXFLOAT", "MAXHALF",
    "NAN", "NULL", "STATIC_DATA_TRACEPOINT", "STATIC_DATA_TRACEPOINT_V", "TARGET_OS_IPHONE", "VARIABLE_TRACEPOINT",
    "alignas", "alignof", "and", "and_eq", "asm", "assert", "auto", "bitand", "bitor", "break", "case", "catch",
    "char16_t", "char32_t", "char8_t", "class", "coherent", "compl", "compute", "concept", "const", "const_cast",
    "constant", "consteval", "constexpr", "constinit", "continue", "decltype", "default", "delete", "device", "do",
    "dynamic_cast", "else", "enum", "explicit", "export", "extern", "false", "for", "fragment", "friend", "goto",
    "if", "inline", "interpolant", "interpolation", "is_function_constant_defined", "kernel", "mutable", "namespace",
    "new", "noexcept", "not", "not_eq", "nullptr", "object_data", "operator", "or", "or_eq", "private", "protected",
    "public", "ray_data", "register", "reinterpret_cast", "requires", "restrict", "return", "signed", "sizeof",
    "static", "static_assert", "static_cast", "struct", "switch", "template", "this", "thread", "thread_local",
    "threadgroup", "threadgroup_imageblock", "throw", "true", "try", "typedef", "typeid", "typename", "typeof",
    "union", "unsigned", "using", "vertex", "virtual", "void", "volatile", "wchar_t", "while", "xor", "xor_eq",
]);

/// What the entry function refers to and so no variable may hide, and the likelier of the library's other names.
/// Sorted.
#[rustfmt::skip]
static LIBRARY: Words = Words::new(&[
    "abs", "access", "acos", "address", "all", "any", "array", "as_type", "asin", "atan", "atan2", "atomic", "bias",
    "buffer_sizes", "ceil", "clamp", "clz", "component", "coord", "cos", "cosh", "cross", "ctz", "depth2d",
    "depth2d_array", "depth2d_ms", "depth2d_ms_array", "depthcube", "depthcube_array", "determinant", "dfdx", "dfdy",
    "discard_fragment", "distance", "divide", "dot", "exp", "exp2", "fast", "filter", "floor", "fma", "fmod", "fract",
    "get_sample_position", "gradient2d", "gradient3d", "gradientcube", "in", "int16_t", "int32_t", "int64_t",
    "int8_t", "intptr_t", "is_discarded", "length", "level", "log", "log2", "main", "matrix", "max", "mem_flags",
    "memory_coherence_device", "memory_order_relaxed", "memory_order_seq_cst", "mesh", "metal", "min",
    "min_lod_clamp", "mix", "normalize", "opaque_zero", "out", "popcount", "pow", "powr", "precise", "precise_add", "precise_dot",
    "precise_multiply", "precise_product", "precise_subtract", "ptrdiff_t", "quad", "quad_dfdx", "quad_dfdy",
    "quad_position", "quad_shuffle", "quad_shuffle_xor", "ray", "reflect", "refract", "reverse_bits", "rint", "round",
    "rsqrt", "sampler", "saturate", "select", "sign", "simd", "sin", "sinh", "size_t", "smoothstep", "sqrt", "std",
    "step", "tan", "tanh", "texture", "texture1d", "texture1d_array", "texture2d", "texture2d_array", "texture2d_ms",
    "texture2d_ms_array", "texture3d", "texture_buffer", "texturecube", "texturecube_array", "thread_scope_device",
    "thread_scope_threadgroup", "threadgroup_barrier", "transpose", "trunc", "uint16_t", "uint32_t", "uint64_t",
    "uint8_t", "uintptr_t", "vec", "wave_ballot", "wave_has", "wave_lane", "wave_value",
]);

/// Sorted.
static SCALARS: Words = Words::new(&[
    "bfloat", "bool", "char", "double", "float", "half", "int", "long", "short", "uchar", "uint", "ulong", "ushort",
]);

/// Families of the library's macros, such as `M_PI_F` and `FLT_MAX`.
const MACRO_PREFIXES: [&str; 16] = [
    "M_", "METAL_", "FLT_", "HALF_", "DBL_", "BFLT_", "CHAR_", "SCHAR_", "UCHAR_", "SHRT_", "USHRT_", "INT_", "UINT_",
    "LONG_", "ULONG_", "ATOMIC_",
];

/// Whether a name has capital and small letters, as most do and nothing reserved does.
fn is_mixed_case(name: &str) -> bool {
    name.bytes().any(|byte| byte.is_ascii_uppercase()) && name.bytes().any(|byte| byte.is_ascii_lowercase())
}

fn is_type(name: &str) -> bool {
    let name = name.strip_prefix("packed_").unwrap_or(name);
    SCALARS.contains(name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == 'x'))
}

/// An escaped name is never reserved again.
fn is_in_family(name: &str, prefixes: &[&str]) -> bool {
    !name.ends_with('_') && prefixes.iter().any(|prefix| name.starts_with(prefix))
}

pub fn is_reserved_member(name: &str) -> bool {
    KEYWORDS.contains(name)
        || if name.starts_with(|letter: char| letter.is_ascii_uppercase()) {
            !is_mixed_case(name) && is_in_family(name, &MACRO_PREFIXES)
        } else {
            is_type(name)
        }
}

pub fn is_reserved(name: &str) -> bool {
    is_reserved_member(name)
        || LIBRARY.contains(name)
        || (is_in_family(name, &["simd_", "atomic_"]) && !is_mixed_case(name))
}

/// Also C++20's keywords, which a later Metal may have.
pub fn is_reserved_local(name: &str) -> bool {
    is_reserved(name) || matches!(name, "co_await" | "co_return" | "co_yield")
}

/// At program scope any name in `metal::` would be ambiguous, and each release adds some. None has a capital letter.
pub fn could_be_in_library(name: &str) -> bool {
    !name.is_empty() && !name.bytes().any(|byte| byte.is_ascii_uppercase())
}

pub fn program_scope_name(name: &str) -> Name<'_> {
    if could_be_in_library(name) { [name, "_"].concat().into() } else { name.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_word_is_found() {
        assert!(KEYWORDS.list.iter().all(|word| is_reserved_member(word)));
        assert!(SCALARS.list.iter().all(|word| is_reserved_member(word)));
        assert!(LIBRARY.list.iter().all(|word| is_reserved(word)));
    }

    #[test]
    fn types_and_macros_are_reserved_but_their_neighbours_are_not() {
        for word in ["float4x4", "packed_half3", "uint", "long16", "M_PI_F", "FLT_MAX", "simd_sum"] {
            assert!(is_reserved(word), "{word}");
        }
        for word in ["floats", "x", "Float4", "MVP", "M_PI_F_", "color"] {
            assert!(!is_reserved(word), "{word}");
        }
        assert!(is_reserved("level") && !is_reserved_member("level"));
    }
}
