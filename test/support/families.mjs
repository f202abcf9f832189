// Families of shaders that start alike, and differ in ways that shared work might overlook.
import fc from "fast-check";

/** Enough tokens that the compiler shares what comes before their end. */
const filler = (name) =>
  `static const float ${name}[] = { ${"1, ".repeat(1100)} };\nfloat ${name}At(uint i) { return ${name}[i]; }\n`;

/** Each has alternatives for a header. All define what `MAIN` uses, so that most shaders compile. */
const PARTS = [
  ["typedef float T;", "typedef int T;", "#define T KIND", "#if A\ntypedef uint T;\n#else\n#define T half\n#endif"],
  ["#define SCALE 2", "#define SCALE __LINE__", "#define SCALE __COUNTER__", "static const int SCALE = B;"],
  ["", "#pragma pack_matrix(row_major)", '#if B\n_Pragma("pack_matrix(column_major)")\n#endif'],
  ["cbuffer Frame { float4x4 view; T gain; }", "cbuffer Frame { T gain; float4x4 view; };", "float4x4 view; T gain;"],
  [filler("first")],
  [
    "struct S { T a; };",
    "struct S { T a; } loose;",
    "struct S { T a; float b; };",
    "struct S { T a; S operator+(S other) { return other; } };",
  ],
  ["[[vk::binding(7, 2)]] Texture2D image;", "Texture2D image : register(t1);", "[[vk::binding(-1)]] Texture2D image;"],
  ["static float total = 1;", "static float total = 1; void unreached() { total = 2; }", "static float total = gain;"],
  [
    "float pick(float x) { return 1; }",
    "float pick(float x);",
    "template <class V> float pick(V x) { return sizeof(V); }",
  ],
  [
    "",
    "float cut(float3 v) { return v; }",
    "#define TWICE(x) x + x\nfloat cut(float3 v) { return TWICE(pick(v)); }",
    '#pragma dxc diagnostic ignored "-Wconversion"\nfloat cut(float3 v) { return v; }',
    "#pragma warning(disable : 3206)\nfloat cut(float3 v) { return v; }\n#pragma unknown",
    "float open(int i) { if (i) return 1; }",
    "#if A == 2\nfloat broken() { return totl; }\n#endif",
    "#if B == 2\nfloat broken() { return 1 }\n#endif",
    "#line 70\nint;",
  ],
  [filler("second"), `namespace N { ${filler("second")} }\nusing namespace N;`],
  ["", "float pick(int x) { return 3; }", "float pick(float x) { return 4; }", "void later() { total = 5; }", ";"],
  ["", '#define SIGNATURE "RootFlags(0)"', '#define SIGNATURE "CBV(b0), DescriptorTable(SRV(t0, numDescriptors = 4))"'],
];

const MAIN = `
float4 main(float4 p : SV_Position) : SV_Target {
  S s = (S)SCALE;
  return mul(view, p) * gain * s.a + image.Load(p.xyz) + pick(1) + total + firstAt(p.x) + secondAt(p.y);
}
float4 other() : SV_Target { float2 cut = view[SCALE & 3]; return cut.x; }
`;

/** Each changes a shader in one way. */
const CHANGES = [
  ...PARTS.flatMap((alternatives, at) =>
    alternatives.map((text) => (draft) => ({ ...draft, parts: draft.parts.with(at, text) })),
  ),
  ...["\n", "/* moved */ ", "#define UNUSED 1\n", "#undef A\n"].flatMap((text) => [
    (draft) => ({ ...draft, before: text + draft.before }),
    (draft) => ({ ...draft, parts: draft.parts.with(0, text + draft.parts[0]) }),
  ]),
  ...[{ A: 1 }, { A: 2 }, { B: 1 }, { B: 2 }, { KIND: "int" }, { IGNORED: 1 }].map((defines) => (draft) => ({
    ...draft,
    defines: { ...draft.defines, ...defines },
  })),
  ...[
    { name: "renamed.hlsl" },
    { header: "renamed.h" },
    { entryPoint: "other" },
    { targets: ["dxil"] },
    { targets: ["spirv", "dxil", "msl"] },
    { targets: ["spirv", "dxil"], targetDefines: { dxil: { A: 1 } } },
    { convention: "native" },
    { convention: "native", targets: ["dxil"], rootSignatureDefine: "SIGNATURE" },
    { convention: "native", targets: ["spirv", "dxil"] },
    { hlslVersion: 2018 },
    { enable16BitTypes: true },
    { matrixPacking: "row-major" },
    { bufferLayout: "scalar" },
    { bindings: "auto" },
    { debug: true },
    { precise: true },
    { dxcWarnings: [] },
    { warningsAsErrors: true },
  ].map((options) => (draft) => ({ ...draft, ...options })),
];

const PLAIN = {
  parts: PARTS.map(([first]) => first),
  before: "",
  header: "common.h",
  name: "member.hlsl",
  stage: "fragment",
  targets: ["spirv"],
  bindings: "unchecked",
  defines: { A: 0, B: 0, KIND: "float" },
};

function shaderOf({ parts, before, header, ...options }) {
  return { ...options, source: `${before}#include "${header}"\n${MAIN}`, includes: { [header]: parts.join("\n") } };
}

const changed = (draft, changes) => changes.reduce((result, at) => CHANGES[at](result), draft);
const changes = (maxLength) => fc.array(fc.noBias(fc.nat(CHANGES.length - 1)), { maxLength });

/** A plain shader, and then each change to it alone. */
export const nearestKin = [PLAIN, ...CHANGES.map((change) => change(PLAIN))].map(shaderOf);

/** Shaders that are each a few changes away from one ancestor. */
export const family = fc
  .tuple(changes(6), fc.array(changes(2), { minLength: 8, maxLength: 16 }))
  .map(([common, members]) => members.map((own) => shaderOf(changed(PLAIN, [...common, ...own]))));
