// The other languages are compiled and run in test/conformance/packs.
import { join } from "node:path";
import { compile, compileAll, readPack, variantsOf, writePack } from "shadercross-wasm";
import {
  generateCHeader,
  generateCSharp,
  generateRust,
  generateTypeScript,
  generateZig,
} from "shadercross-wasm/codegen";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import {
  AWKWARD_NAMES,
  importTypeScript,
  layouts,
  scene,
  VERTEX_ATTRIBUTES,
  vertices,
  withAwkwardNames,
  withFacts,
} from "./support/generated.mjs";
import { folderWith } from "./support/shaders.mjs";

const compiled = await compile(layouts);
const mesh = await compile(vertices);
const variants = await compileAll(
  variantsOf({
    name: "post/lit.frag",
    axes: { FOG: [false, true], LIGHTS: [1, 4], UNUSED: ["a", "b"] },
    source: `cbuffer Fog { float fog; }; cbuffer Scene { float4 lights[LIGHTS]; }; cbuffer Same { float same; };
      float4 main() : SV_Target0 {
      #ifdef FOG
        if (fog > 0) discard;
      #endif
        return lights[0] * same;
      }`,
  }),
  { bindings: "auto", targets: [] },
);

describe("TypeScript", async () => {
  const module = await importTypeScript(generateTypeScript([compiled, ...variants]));

  test("a writer puts each value where the layout has it", () => {
    const { buffer } = module.LayoutsComp_Scene.encode(scene);
    const floats = (offset, count) => [...new Float32Array(buffer, offset, count)];
    const at = Object.fromEntries(compiled.metadata.resources[0].members.map(({ name, offset }) => [name, offset]));
    expect(floats(0, 12)).toEqual([1, 0, 0, 0, 2, 0, 0, 0, 3, 4, 5, 6]);
    expect(floats(at.sun, 12)).toEqual([7, 8, 9, 0, 10, 11, 12, 0, 13, 14, 15, 0]);
    expect(floats(at.columns, 8)).toEqual([1, 2, 3, 0, 4, 5, 6, 0]);
    expect(floats(at.rows, 12)).toEqual([1, 2, 0, 0, 3, 4, 0, 0, 5, 6, 0, 0]);
    expect([...new Int32Array(buffer, at.grid, 16)]).toEqual([-1, 2, 0, 0, 3, 4, 0, 0, 5, 6, 0, 0, 7, 8, 0, 0]);
    expect([
      new Uint32Array(buffer, at.isLit)[0],
      new Int32Array(buffer, at.pairs)[5],
      new Float64Array(buffer, at.wide)[0],
    ]).toEqual([1, -4, 0.1]);
    expect([new BigUint64Array(buffer, at.id)[0], buffer.byteLength % 16]).toEqual([2n ** 63n + 1n, 0]);
    expect([...new Float32Array(module.LayoutsComp_Packed.encode({ early: 1, late: 2 }).buffer)]).toEqual([
      1, 0, 0, 0, 0, 2, 0, 0,
    ]);
  });

  test("a structured buffer's type has its stride for a size", () => {
    const {
      LayoutsComp_Light: light,
      LayoutsComp_points: points,
      LayoutsComp_Pair: inUniforms,
      LayoutsComp_Pair_2: inStorage,
    } = module;
    expect([light, points, inUniforms, inStorage].map(({ size }) => size)).toEqual([16, 16, 16, 8]);
    const floats = new Float32Array(9).fill(9);
    light.write(floats.subarray(1), 16, { color: new Float32Array([1, 2, 3]) });
    expect([...floats]).toEqual([9, 9, 9, 9, 9, 1, 2, 3, 9]);
  });

  test("16-bit floats round to the nearest, and ties to even", () => {
    const bitsOf = (value) => new DataView(module.LayoutsComp_Half.encode({ h: value }).buffer).getUint16(0, true);
    const valueOf = (bits) => (bits < 1024 ? bits * 2 ** -24 : (1024 + (bits & 1023)) * 2 ** ((bits >> 10) - 25));
    const isRight = (bits) => {
      const [value, step] = [valueOf(bits), valueOf(bits + 1) - valueOf(bits)];
      return (
        String([0, 0.49, 0.5, 0.51].map((part) => bitsOf(value + part * step) - bits)) === String([0, 0, bits & 1, 1])
      );
    };
    expect([...Array(0x7c00).keys()].filter((bits) => !isRight(bits))).toEqual([]);
    expect([-0, -2, 1e9, -Infinity, NaN].map(bitsOf)).toEqual([0x8000, 0xc000, 0x7c00, 0xfc00, 0x7e00]);
  });

  test("a wrong length or offset is named", () => {
    expect(() => module.LayoutsComp_Scene.encode({ ...scene, eye: [1, 2] })).toThrow(
      "LayoutsComp_Scene.eye must have 3 elements, not 2",
    );
    expect(() => module.LayoutsComp_Scene.encode({ ...scene, k: [1, 2, 3] })).toThrow(
      "LayoutsComp_Scene.k must have at most 2 elements, not 3",
    );
    expect(() => module.LayoutsComp_Light.write(new Uint8Array(20), 8, scene.sun)).toThrow(
      /^byteOffset must leave room for 16 bytes/,
    );
  });

  test("what differs between variants is named by the axes that decide it", () => {
    const declared = Object.entries(module).filter(([name]) => name.startsWith("PostLitFrag_"));
    expect(
      Object.fromEntries(declared.map(([name, value]) => [name.slice("PostLitFrag_".length), value.size ?? value])),
    ).toEqual({
      ...{ Fog: 16, Same: 16, Scene_LIGHTS_1: 16, Scene_LIGHTS_4: 64 },
      ...{ Fog_slot: 0, Scene_slot_FOG_off: 0, Scene_slot_FOG_on: 1, Same_slot_FOG_off: 1, Same_slot_FOG_on: 2 },
    });
  });

  test("a vertex has a writer, and attributes for WebGPU and SDL", async () => {
    const { MeshVert_Vertex: vertex, MeshVert_Vertex_attributes: attributes } = await importTypeScript(
      generateTypeScript([mesh]),
    );
    expect(attributes.map((it) => [it.shaderLocation, it.offset])).toEqual(
      VERTEX_ATTRIBUTES.map((it) => it.slice(0, 2)),
    );
    expect(attributes.map(({ format }) => format).join(" ")).toBe(
      "float32x3 float16x4 float32x4 float32x4 uint32 sint16x2",
    );
    const skin = [
      [4, 5, 6, 7],
      [8, 9, 10, 11],
    ];
    const { buffer } = vertex.encode({ position: [1, 2, 3], normal: [0, 0, 1], skin, type: 12, cell: [13, -14] });
    expect([...new Float32Array(buffer, 20, 8), new Uint16Array(buffer)[8], ...new Int16Array(buffer, 52)]).toEqual([
      ...skin.flat(),
      0x3c00,
      12,
      0,
      13,
      -14,
    ]);
  });

  test("a buffer's struct keeps its name where a vertex wants it too", async () => {
    const source = `struct Vertex { float4 at; }; StructuredBuffer<Vertex> all;
      float4 main(uint index : INDEX) : SV_Position { return all[index].at; }`;
    const generated = await importTypeScript(generateTypeScript([await compile({ name: "a.vert", source })]));
    expect([generated.AVert_Vertex.size, generated.AVert_Vertex_2.size]).toEqual([16, 4]);
  });

  test("names stay names", async () => {
    const awkward = await importTypeScript(generateTypeScript(withAwkwardNames(compiled)));
    const keys = AWKWARD_NAMES.map((name, at) =>
      name === "__proto__" ? "__proto___" : name || (AWKWARD_NAMES[at + 1] ? "_2" : "_"),
    );
    const floats = new Float32Array(
      awkward.Class_class.encode(Object.fromEntries(keys.map((key, at) => [key, at + 1]))).buffer,
    );
    expect(floats.filter(Boolean)).toEqual(Float32Array.from(keys, (_, at) => at + 1));
  });

  test("it passes the strictest type check, and its types catch mistakes", () => {
    const files = {
      "shaders.ts": generateTypeScript([withFacts(compiled), mesh, ...variants]),
      "awkward.ts": generateTypeScript(withAwkwardNames(compiled)),
      "empty.ts": generateTypeScript([]),
      "use.ts": `import { LayoutsComp_Light, type ShaderName, type ShaderVariants } from "./shaders";
        export const variant: ShaderVariants["post/lit.frag"] = { LIGHTS: 4, UNUSED: "a" };
        // @ts-expect-error
        export const wrongValue: ShaderVariants["post/lit.frag"] = { LIGHTS: 3, UNUSED: "a" };
        // @ts-expect-error
        export const wrongName: ShaderName = "lit.frag";
        // @ts-expect-error
        LayoutsComp_Light.encode({ color: [1, 2] });`,
    };
    const folder = folderWith(files);
    const strictest = {
      strict: true,
      noUncheckedIndexedAccess: true,
      noUnusedLocals: true,
      noUnusedParameters: true,
      isolatedModules: true,
    };
    const program = ts.createProgram(
      Object.keys(files).map((name) => join(folder, name)),
      {
        ...strictest,
        target: ts.ScriptTarget.ES2020,
        lib: ["lib.es5.d.ts", "lib.es2015.core.d.ts", "lib.es2020.bigint.d.ts"],
        types: [],
        skipLibCheck: true,
      },
    );
    expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);
  });
});

describe("C", () => {
  test("padding is explicit, and sizes and offsets are asserted", () => {
    expect(generateCHeader([compiled], { prefix: "Game_" })).toContain(`typedef struct Game_LayoutsComp_Packed {
    float early;
    uint8_t padding_at_4[16];
    float late;
    uint8_t padding_at_24[8];
} Game_LayoutsComp_Packed;
SHADERPACK_ASSERT(sizeof(Game_LayoutsComp_Packed) == 32);
SHADERPACK_ASSERT(offsetof(Game_LayoutsComp_Packed, early) == 0);
SHADERPACK_ASSERT(offsetof(Game_LayoutsComp_Packed, late) == 20);`);
  });

  test("shaders share a struct that is the same in both", () => {
    expect(generateCHeader([compiled, { ...compiled, name: "other" }])).toContain(
      "typedef LayoutsComp_Light Other_Light;",
    );
  });

  test("wrong arguments are named", () => {
    expect(() => generateCHeader([], { prefix: "my game" })).toThrow(
      /^options\.prefix must be the start of a C identifier/,
    );
    expect(() => generateCHeader([], { embedded: true })).toThrow(
      "options.embedded is not an option; the options are prefix, embed",
    );
    expect(() => generateCHeader(writePack([]))).toThrow(/^shaders must be an array, a pack or another iterable/);
    const resources = [{ name: "a", slot: { group: "samplers", index: "0 }; int x; enum { y" } }];
    expect(() => generateCHeader([{ ...compiled, metadata: { ...compiled.metadata, resources } }])).toThrow(
      /in metadata must be a whole number/,
    );
  });
});

test.each([generateCHeader, generateTypeScript, generateRust, generateZig, generateCSharp])(
  "the order of the shaders does not matter, nor a trip through a pack (%#)",
  (generate) => {
    const shaders = [...variants, withFacts(compiled), mesh];
    expect(generate(shaders.toReversed())).toBe(generate(readPack(writePack(shaders))));
  },
);

test.for([
  [generateCHeader, /What is drawn \(Scene in[^]*\/\*\* Comes after the list \*\/\s+float after;/],
  [generateTypeScript, /What is drawn \(Scene in[^]*\/\*\* Comes after the list \*\/\s+after: number;/],
  [generateRust, /What is drawn \(Scene in[^]*\/\/\/ Comes after the list\s+pub after: f32,/],
  [generateZig, /What is drawn \(Scene in[^]*\/\/\/ Comes after the list\s+after: f32 = 3\.0,/],
  [generateCSharp, /What is drawn \(Scene in[^]*<summary>Comes after the list<\/summary>\s+.*public float after;/],
])("the source's comments are carried (%#)", ([generate, pattern]) => {
  expect(generate([withFacts(compiled)])).toMatch(pattern);
});

test("a member that is named like a macro is renamed, or shielded from it", async () => {
  const source = "cbuffer C { float HUGE_VAL, EXPOSURE, gain; }; float4 main() : SV_Target { return gain; }";
  const header = generateCHeader([await compile({ name: "a.frag", source }, { targets: [] })]);
  expect(header).toMatch(/float HUGE_VAL_;\s+float EXPOSURE;/);
  expect(header).toMatch(
    /push_macro\("EXPOSURE"\)\n#undef EXPOSURE\n.*offsetof\(AFrag_C, gain\).*pop_macro\("EXPOSURE"\)/s,
  );
  expect(header).not.toContain("#undef gain");
});
