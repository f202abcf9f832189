// Shaders that are hard to generate code for, and a way to run the generated TypeScript.
import ts from "typescript";

export const toJavaScript = (source) =>
  ts.transpileModule(source, { compilerOptions: { target: "es2022", module: "es2022" } }).outputText;
export const importTypeScript = (source) =>
  import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(toJavaScript(source))}`);

export const layouts = {
  name: "layouts.comp.hlsl",
  enable16BitTypes: true,
  targets: ["spirv"],
  source: `
struct Light { float3 color; };
struct Pair { float a; int b; };
cbuffer Scene : register(b0, space2) {
  float k[2];
  float after;
  float3 eye;
  bool isLit;
  Light sun, lights[2];
  float3x2 columns;
  row_major float3x2 rows;
  int2 grid[2][2];
  Pair pairs[2];
  half2 tiny;
  double wide;
  uint64_t id;
};
cbuffer Packed : register(b1, space2) { float late : packoffset(c1.y); float early : packoffset(c0.x); };
cbuffer Half : register(b2, space2) { half h; };
StructuredBuffer<Light> more : register(t0);
StructuredBuffer<float3> points : register(t1);
RWStructuredBuffer<Pair> result : register(u0, space1);
[numthreads(1, 1, 1)] void main() { result[0].a = after + late + more[0].color.x + points[0].x; }`,
};

export const scene = {
  ...{
    k: [1, 2],
    after: 3,
    eye: [4, 5, 6],
    isLit: 1,
    sun: { color: [7, 8, 9] },
    lights: [{ color: [10, 11, 12] }, { color: [13, 14, 15] }],
  },
  ...{
    columns: [1, 2, 3, 4, 5, 6],
    rows: [1, 2, 3, 4, 5, 6],
    grid: [
      [
        [-1, 2],
        [3, 4],
      ],
      [
        [5, 6],
        [7, 8],
      ],
    ],
    pairs: [
      { a: 1, b: 2 },
      { a: 3, b: -4 },
    ],
  },
  ...{ tiny: [1, -2], wide: 0.1, id: 2n ** 63n + 1n },
};

/** SPIR-V's names are any text, and HLSL allows many of C's and JavaScript's keywords. */
export const AWKWARD_NAMES = [
  ...[
    "int",
    "class",
    "new",
    "restrict",
    "near",
    "NULL",
    "errno",
    "linux",
    "uint8_t",
    "INT32_MAX",
    "SDL_Init",
    "SHADERPACK_NULL",
    "_Bool",
    "__LINE__",
  ],
  ...[
    "__proto__",
    "constructor",
    "value",
    "padding_at_4",
    "",
    "",
    "2d",
    "a b",
    "a_b",
    "a.b",
    "$Globals",
    "größe",
    "色",
  ],
  ...["*/ x /*", "a\\", 'q"; throw 1; "', "line\nbreak\u2028", "??/", "${x}`", "lengthOf("],
];

/** A copy of a compiled shader for each name, in which the shader and a buffer have that name, and the buffer's members have all of them. */
export function withAwkwardNames(shader) {
  const members = AWKWARD_NAMES.map((name, at) => ({
    name,
    offset: 8 * at,
    size: 4,
    type: { kind: "scalar", scalar: "float32" },
  }));
  return [...new Set([...AWKWARD_NAMES, "shader pack", "SDL", "Open"])].map((name) => {
    const resources = [name, "Open", "Init"].map((name, index) => ({
      name,
      kind: "uniformBuffer",
      slot: { group: "uniformBuffers", index },
      members,
    }));
    return { ...shader, name: name.replace("\n", "") || "-", metadata: { ...shader.metadata, resources } };
  });
}

/** `layouts`, compiled, with the comments and defaults that `reflectSource` would give. The defaults of Scene are `scene`. */
export function withFacts(shader) {
  const flat = (value) => (typeof value === "object" ? Object.values(value).flatMap(flat) : [Number(value)]);
  const defaults = { ...scene, columns: [1, 4, 2, 5, 3, 6], isLit: undefined, id: 2 ** 63 };
  const copy = structuredClone(shader);
  const [buffer] = copy.metadata.resources;
  buffer.comment = "What is drawn";
  for (const [at, member] of buffer.members.entries()) {
    member.default = member.name === "isLit" ? true : flat(defaults[member.name]);
    member.comment = AWKWARD_NAMES.at(-1 - at) + (at === 0 ? " <b> & größe \\" : "");
  }
  buffer.members[1].comment = "Comes after\nthe list";
  return copy;
}

export const vertices = {
  name: "mesh.vert",
  enable16BitTypes: true,
  targets: ["spirv"],
  source: `struct Input { float3 position : POSITION; half3 normal : NORMAL; float2x4 skin : SKIN; uint type : TYPE; int16_t2 cell : CELL; };
    float4 main(Input input, uint id : SV_VertexID) : SV_Position { return input.position.xyzz; }`,
};

/** [location, offset, SDL's format] for each attribute of `vertices`. */
export const VERTEX_ATTRIBUTES = [
  [0, 0, "FLOAT3"],
  [1, 12, "HALF4"],
  [2, 20, "FLOAT4"],
  [3, 36, "FLOAT4"],
  [4, 52, "UINT"],
  [5, 56, "SHORT2"],
];
