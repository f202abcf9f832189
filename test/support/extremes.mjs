// Shaders that grow with `n`, for each way in which one can be too deep or too large.
import { assemble, basicTypes, Model, Op, procedure, variable } from "./spirv.mjs";

const times = (n, line) => Array.from({ length: n }, (_, at) => line(at)).join("\n");
const nest = (n, open, inner, close = "") => open.repeat(n) + inner + close.repeat(n);
/** `first`, then `n` lines that each build on the one before. */
const ladder = (n, first, next) => `${first}\n${times(n, (at) => next(at + 1, at))}`;
const kernel = (body, head = "", more = {}) => ({
  name: "extreme.comp.hlsl",
  source: `RWStructuredBuffer<uint> b : register(u0, space1);\n${head}\n[numthreads(1, 1, 1)] void main() { uint x = b[0];\n${body}\nb[1] = x; }\n`,
  ...more,
});
const storing = (value, head, more) => kernel(`x = ${value};`, head, more);

export const hlsl = {
  parentheses: (n) => storing(nest(n, "(x + ", "b[2]", ")")),
  "unary operators": (n) => storing(nest(n, "~ ", "x")),
  casts: (n) => storing(nest(n, "(uint)", "x")),
  "calls in arguments": (n) => storing(nest(n, "f(", "x", ")"), "uint f(uint a) { return a * a + 1; }"),
  "intrinsics in arguments": (n) => storing(nest(n, "countbits(", "x", ")")),
  subscripts: (n) => storing(nest(n, "b[", "x", "]")),
  "initialiser lists": (n) => kernel(`uint a[1] = ${nest(n, "{", "x", "}")}; x += a[0];`),
  "a chain of operators": (n) => storing(`x${" * x ^ b[2]".repeat(n)}`),
  "a chain of &&": (n) => storing(`x${" && b[x]".repeat(n)}`),
  "a chain of ?:": (n) => storing(`${times(n, (at) => `x == ${at} ? b[${at}] :`)} 0`),
  "a chain of assignments": (n) => storing(nest(n, "b[x] = ", "x")),
  "a chain of swizzles": (n) => storing(`x${".xx".repeat(n)}.x`),
  "a chain of commas": (n) => storing(`(x${", x += b[x]".repeat(n)})`),
  "a chain of else if": (n) => kernel(`${times(n, (at) => `if (x == ${at}) b[${at}] = x; else`)} x++;`),
  blocks: (n) => kernel(nest(n, "{ ", "x++;", "}")),
  ifs: (n) => kernel(nest(n, "if (b[x++]) ", "b[2] = x;")),
  loops: (n) => kernel(nest(n, "while (b[x++]) ", "b[2] = x;")),
  switches: (n) => kernel(nest(n, "switch (b[x++]) { case 1: ", "b[2] = x;", " break; }")),
  "early returns": (n) =>
    storing("f(x)", `uint f(uint a) {\n${times(n, (at) => `if (b[a + ${at}]) return a; b[${at}] = a;`)}\nreturn 0; }`),
  continues: (n) => kernel(`while (b[x++]) {\n${times(n, (at) => `if (b[x + ${at}]) continue; b[${at}] = x;`)} }`),
  cases: (n) => kernel(`switch (x) {\n${times(n, (at) => `case ${at}: x += b[x];`)} }`),
  namespaces: (n) => storing("x", nest(n, "namespace N { ", "struct S { uint a; };", "}")),
  structs: (n) =>
    kernel(
      `S${n} s = (S${n})x; b[2] = s${".m".repeat(n + 1)};`,
      ladder(n, "struct S0 { uint m; };", (at, last) => `struct S${at} { S${last} m; };`),
    ),
  inheritance: (n) =>
    kernel(
      `S${n} s = (S${n})x; b[2] = s.m;`,
      ladder(n, "struct S0 { uint m; };", (at, last) => `struct S${at} : S${last} {};`),
    ),
  "array dimensions": (n) => kernel(`uint a${"[1]".repeat(n)} = { x }; x += a${"[x]".repeat(n)};`),
  "template arguments": (n) =>
    kernel(`${nest(n, "W<", "uint", " >")} w;`, "template <typename T> struct W { uint m; };"),
  "template instantiations": (n) =>
    storing(
      `f<${n}>(x)`,
      "template <int N> uint f(uint a);\ntemplate <> uint f<0>(uint a) { return a; }\ntemplate <int N> uint f(uint a) { return f<N - 1>(a) * a; }",
    ),
  "a chain of calls": (n) =>
    storing(
      `f${n}(x)`,
      ladder(n, "uint f0(uint a) { return b[a]; }", (at, last) => `uint f${at}(uint a) { return f${last}(a) * a; }`),
    ),
  "calls in branches": (n) =>
    storing(
      `f${n}(x)`,
      ladder(
        n,
        "uint f0(uint a) { return b[a]; }",
        (at, last) => `uint f${at}(uint a) { if (b[a]) b[a] = f${last}(a + 1); return a; }`,
      ),
    ),
  "a chain of statics": (n) =>
    storing(
      `s${n}`,
      ladder(n, "static uint s0 = b[2];", (at, last) => `static uint s${at} = s${last} * s${last} + 1;`),
    ),
  "a chain of constants": (n) =>
    storing(
      `c${n}`,
      ladder(n, "static const uint c0 = 1;", (at, last) => `static const uint c${at} = c${last} + 1;`),
    ),
  "a chain of default arguments": (n) =>
    storing(
      `f${n}()`,
      ladder(n, "uint f0(uint a = 1) { return a; }", (at, last) => `uint f${at}(uint a = f${last}()) { return a; }`),
    ),
  "long initialisers of statics": (n) =>
    storing(
      "s9",
      ladder(9, "static uint s0 = b[2];", (at, last) => `static uint s${at} = s${last}${" * b[2]".repeat(n)};`),
    ),
  "long bodies of callees": (n) =>
    storing(
      "x && f9(x)",
      ladder(
        9,
        "uint f0(uint a) { return a; }",
        (at, last) => `uint f${at}(uint a) { return f${last}(a)${" * a".repeat(n)}; }`,
      ),
    ),
  "long default arguments": (n) =>
    storing(
      "f12()",
      ladder(
        12,
        "uint f0(uint a = 1) { return a; }",
        (at, last) => `uint f${at}(uint a = f${last}()${" * b[2]".repeat(n)}) { return a; }`,
      ),
    ),
  "long bodies of templates": (n) =>
    storing(
      "f<12>(x)",
      `template <int N> uint f(uint a);\ntemplate <> uint f<0>(uint a) { return a; }\ntemplate <int N> uint f(uint a) { return f<N - 1>(a)${" * a".repeat(n)}; }`,
    ),
  "a chain of methods": (n) =>
    kernel(`S s = { x }; x = s${".f()".repeat(n)}.m;`, "struct S { uint m; S f() { S s = { m * m }; return s; } };"),
  "a chain of values": (n) => kernel("x = x * x + 1;\n".repeat(n)),
  "a chain of vectors": (n) =>
    kernel(`uint4 v = x;\n${"v = uint4(v.yzw, v.x + x); v[x & 3] = x;\n".repeat(n)} x = v.x;`),
  "a chain of macros": (n) =>
    storing(
      `M${n}`,
      ladder(n, "#define M0 x", (at, last) => `#define M${at} M${last}`),
    ),
  "macros in arguments": (n) => storing(nest(n, "M(", "x", ")"), "#define M(a) a"),
  "parentheses in #if": (n) => storing("x", `#if ${nest(n, "(", "1", ")")}\n#endif`),
  "#if blocks": (n) => storing("x", nest(n, "#if 1\n", "", "#endif\n")),
  includes: (n) =>
    storing("x", '#include "0.h"', {
      includes: Object.fromEntries(
        Array.from({ length: n }, (_, at) => [`${at}.h`, at + 1 < n ? `#include "${at + 1}.h"\n` : ""]),
      ),
    }),

  "source bytes": (n) => storing("x", `/*${" ".repeat(n)}*/`),
  "an include cycle": () =>
    storing("x", '#include "a.h"', { includes: { "a.h": '#include "b.h"\n', "b.h": '#include "a.h"\n' } }),
  "includes that double": (n) =>
    storing("x", '#include "0.h"', {
      includes: Object.fromEntries(
        Array.from({ length: n + 1 }, (_, at) => [`${at}.h`, at < n ? `#include "${at + 1}.h"\n`.repeat(2) : ""]),
      ),
    }),
  "macros that double": (n) =>
    kernel(
      `M${n}`,
      ladder(n, "#define M0", (at, last) => `#define M${at} M${last} M${last}`),
    ),
  "a name that doubles": (n) =>
    kernel(`uint ${nest(n, "TWICE(", "a", ")")};`, "#define JOIN(a) a##a\n#define TWICE(a) JOIN(a)"),
  recursion: () =>
    storing("f(x)", "uint g(uint a);\nuint f(uint a) { return a ? g(a - 1) : 0; }\nuint g(uint a) { return f(a); }"),
  "calls that double": (n) =>
    storing(
      `f${n}(x)`,
      ladder(
        n,
        "uint f0(uint a) { return a * a + 1; }",
        (at, last) => `uint f${at}(uint a) { return f${last}(f${last}(a)); }`,
      ),
    ),
  "templates that double": (n) =>
    storing(
      "f<0, 0>(x)",
      `template <int D, uint N> struct T { static const uint v = T<D + 1, N * 2>::v + T<D + 1, N * 2 + 1>::v; };\ntemplate <uint N> struct T<${n}, N> { static const uint v = 1; };\ntemplate <int D, uint N> uint f(uint a) { return a + T<D, N>::v; }`,
    ),
  "structs that double": (n) =>
    kernel(
      `S${n} s = (S${n})x; b[2] = s${".a".repeat(n + 1)};`,
      ladder(n, "struct S0 { uint a; };", (at, last) => `struct S${at} { S${last} a, b; };`),
    ),
  "unrolled iterations": (n) => kernel(`[unroll] for (uint i = 0; i < ${n}; i++) x = x * x + i;`),
  "unrolled loops": (n) =>
    kernel(`${times(n, (at) => `[unroll] for (uint i${at} = 0; i${at} < 16; i${at}++)`)} x = x * x + 1;`),
  "a local array": (n) => kernel(`uint a[${n}]; a[b[2]] = x; x = a[b[3]];`),
  "a zeroed array": (n) => kernel(`uint a[${n}] = (uint[${n}])0; a[b[2]] = x; x = a[b[3]];`),
  "a static array": (n) => kernel("a[b[2]] = x; x = a[b[3]];", `static uint a[${n}];`),
  "a copied array": (n) =>
    kernel("s[x] = s[b[2]];", `struct S { uint a[${n}]; };\nRWStructuredBuffer<S> s : register(u1, space1);`),
  "a shared array": (n) => kernel("a[b[2]] = x; x = a[b[3]];", `groupshared uint a[${n}];`),
  "an array of textures": (n) => storing("t[x].Load(0)", `Texture2D<uint> t[${n}];`),
  "an array of inputs": (n) => ({
    name: "extreme.frag.hlsl",
    source: `float4 main(float4 a[${n}] : A) : SV_Target { return a[0]; }`,
  }),
};

const [Branch, BranchConditional, SelectionMerge, TypeBool, Undefined, Store] = [249, 250, 247, 20, 1, 62];
const range = (n, make) => Array.from({ length: n }, (_, at) => make(at));
const module = (globals, ...functions) =>
  assemble([
    [Op.EntryPoint, Model.Compute, "%main", "main"],
    [Op.ExecutionMode, "%main", 17, 1, 1, 1],
    ...basicTypes,
    [Op.Constant, "%uint", "%one", 1],
    ...globals,
    ...functions.flat(),
  ]);
const binary = (source) => ({ name: "extreme.spv", source });
const calling = (n, calls) =>
  binary(
    module(
      [],
      procedure("%main", [Op.FunctionCall, "%void", "%first", "%f0"]),
      ...range(n, (at) =>
        procedure(
          `%f${at}`,
          ...range(at + 1 < n ? calls : 0, (call) => [Op.FunctionCall, "%void", `%c${at}.${call}`, `%f${at + 1}`]),
        ),
      ),
    ),
  );

export const spirv = {
  "the id bound": (n) => {
    const source = module([], procedure("%main"));
    new DataView(source.buffer).setUint32(12, n, true);
    return binary(source);
  },
  types: (n) =>
    binary(
      module(
        [...range(n, (at) => [Op.TypeStruct, `%t${at + 1}`, at ? `%t${at}` : "%uint"]), ...variable("%v", `%t${n}`, 4)],
        procedure("%main", [Op.Load, `%t${n}`, "%value", "%v"], [Store, "%v", "%value"]),
      ),
    ),
  branches: (n) =>
    binary(
      module(
        [
          [TypeBool, "%bool"],
          [Undefined, "%bool", "%if"],
        ],
        procedure(
          "%main",
          ...range(n, (at) => [
            [SelectionMerge, `%end${at}`, 0],
            [BranchConditional, "%if", `%then${at}`, `%end${at}`],
            [Op.Label, `%then${at}`],
          ]).flat(),
          ...range(n, (at) => [
            [Branch, `%end${n - 1 - at}`],
            [Op.Label, `%end${n - 1 - at}`],
          ]).flat(),
        ),
      ),
    ),
  "a chain of calls": (n) => calling(n, 1),
  "calls that double": (n) => calling(n, 2),
  "an array": (n) =>
    binary(
      module(
        [
          [Op.Constant, "%uint", "%length", n],
          [Op.TypeArray, "%array", "%uint", "%length"],
          ...variable("%v", "%array", 6),
        ],
        procedure("%main", [Op.Load, "%array", "%value", "%v"], [Store, "%v", "%value"]),
      ),
    ),
};
