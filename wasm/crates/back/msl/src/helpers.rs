//! Functions and constants that are written into the shaders that use them.

use clike::Expressions;
use ir::Value;

use crate::writer::Writer;

/// Each may call only earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helper {
    PreciseAdd,
    PreciseSubtract,
    PreciseMultiply,
    PreciseDot,
    PreciseProduct,
    QuadDfdx,
    QuadDfdy,
    WaveBallot,
    WaveHas,
    OpaqueZero,
}

struct Definition {
    name: &'static str,
    calls: &'static [Helper],
    text: &'static str,
}

// Fast math cannot reorder or fuse across a function that is not optimised, nor split an `fma`.
// Writing a sum or a difference as an `fma` by one, in such a function, is SPIRV-Cross's idea.
const DEFINITIONS: [Definition; 10] = [
    Definition {
        name: "precise_add",
        calls: &[],
        text: "template <typename T>
[[clang::optnone]] T precise_add(T a, T b) {
    return fma(T(1), a, b);
}
",
    },
    Definition {
        name: "precise_subtract",
        calls: &[],
        text: "template <typename T>
[[clang::optnone]] T precise_subtract(T a, T b) {
    return fma(T(-1), b, a);
}
",
    },
    Definition {
        name: "precise_multiply",
        calls: &[],
        text: "template <typename T>
[[clang::optnone]] T precise_multiply(T a, T b) {
    return fma(a, b, T(-0.0f));
}
",
    },
    Definition {
        name: "precise_dot",
        calls: &[Helper::PreciseAdd, Helper::PreciseMultiply],
        text: "template <typename T, int N>
T precise_dot(vec<T, N> a, vec<T, N> b) {
    vec<T, N> terms = precise_multiply(a, b);
    T sum = terms[0];
    for (int i = 1; i < N; i++) sum = precise_add(sum, T(terms[i]));
    return sum;
}
",
    },
    Definition {
        name: "precise_product",
        calls: &[Helper::PreciseDot],
        text: "template <typename T, int C, int R>
matrix<T, C, R> precise_product(matrix<T, C, R> m, T factor) {
    for (int i = 0; i < C; i++) m[i] = precise_multiply(m[i], vec<T, R>(factor));
    return m;
}

template <typename T, int C, int R>
vec<T, C> precise_product(vec<T, R> v, matrix<T, C, R> m) {
    vec<T, C> result;
    for (int i = 0; i < C; i++) result[i] = precise_dot(v, m[i]);
    return result;
}

template <typename T, int C, int R>
vec<T, R> precise_product(matrix<T, C, R> m, vec<T, C> v) {
    return precise_product(v, transpose(m));
}

template <typename T, int K, int C, int R>
matrix<T, C, R> precise_product(matrix<T, K, R> a, matrix<T, C, K> b) {
    matrix<T, C, R> result;
    for (int i = 0; i < C; i++) result[i] = precise_product(a, b[i]);
    return result;
}
",
    },
    Definition {
        name: "quad_dfdx",
        calls: &[],
        text: "template <typename T>
T quad_dfdx(T value, uint lane) {
    return quad_shuffle(value, ushort(lane | 1u)) - quad_shuffle(value, ushort(lane & 2u));
}
",
    },
    Definition {
        name: "quad_dfdy",
        calls: &[],
        text: "template <typename T>
T quad_dfdy(T value, uint lane) {
    return quad_shuffle(value, ushort(lane | 2u)) - quad_shuffle(value, ushort(lane & 1u));
}
",
    },
    Definition {
        name: "wave_ballot",
        calls: &[],
        text: "static inline uint4 wave_ballot(bool vote) {
    return uint4(as_type<uint2>((simd_vote::vote_t)simd_ballot(vote)), 0u, 0u);
}
",
    },
    Definition {
        name: "wave_has",
        calls: &[],
        text: "static inline bool wave_has(uint4 lanes, uint lane) {
    return ((lanes[lane >> 5u] >> (lane & 31u)) & 1u) != 0u;
}
",
    },
    Definition { name: "opaque_zero", calls: &[], text: "volatile constexpr constant uint opaque_zero = 0u;\n" },
];

impl Writer<'_> {
    pub fn include_helper(&mut self, helper: Helper) {
        self.helpers |= 1 << helper as u32;
        for &callee in DEFINITIONS[helper as usize].calls {
            self.include_helper(callee);
        }
    }

    /// Writes a helper's name.
    pub fn helper(&mut self, helper: Helper) -> &mut Self {
        self.include_helper(helper);
        self.put(DEFINITIONS[helper as usize].name)
    }

    pub fn call_helper(&mut self, helper: Helper, args: &[Value]) {
        self.helper(helper).arguments(args);
    }

    pub fn define_helpers(&mut self) {
        for (bit, definition) in DEFINITIONS.iter().enumerate() {
            if self.helpers >> bit & 1 == 1 {
                self.put(definition.text).put("\n");
            }
        }
    }
}
