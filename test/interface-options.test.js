// The options that decide what the program around a shader sees. test/conformance/vulkan holds them against DXC.
import { checkPipeline, compile, metadataFor, readPack, reflect, writePack } from "shadercross-wasm";
import { build } from "shadercross-wasm/build";
import { generateCHeader, generateTypeScript } from "shadercross-wasm/codegen";
import { createGraphicsShader } from "shadercross-wasm/sdl";
import { describe, expect, test } from "vitest";
import { bytesAt, packAt, shadercross, succeed } from "./support/command.mjs";
import { importTypeScript } from "./support/generated.mjs";
import { folderWith, fragment, rejection, returning } from "./support/shaders.mjs";
import { instructionsOf, Op } from "./support/spirv.mjs";

const native = { convention: "native" };
const vertex = (source) => ({ name: "test.vert.hlsl", source });
const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);
const failure = async (shader, options) =>
  (await rejection(compile(shader, options))).diagnostics.find(({ severity }) => severity === "error");
const placesOf = ({ resources }) => resources.map(({ name, set, binding }) => `${name} ${set}:${binding}`).join(", ");
const offsetsOf = ({ resources }) => resources[0].members.map(({ offset }) => offset);
const spirvOf = async (shader, options) => (await compile(shader, { targets: ["spirv"], ...options })).spirv.code;
const opcodesOf = (code) => instructionsOf(code).map(([opcode]) => opcode);

const RESOURCES = fragment(`
  float loose;
  Texture2D albedo : register(t0);
  SamplerState smooth : register(s0);
  cbuffer Material : register(b0) { float4 tint; };
  Texture2D unused;
  Texture2D layers[2];
  StructuredBuffer<float> weights : register(space1);
  ${returning("albedo.Sample(smooth, loose) * tint + layers[1].Load(0) * weights[0]")}`);
const SHIFTS = [
  { class: "t", space: 0, shift: 10 },
  { class: "t", space: "all", shift: 50 },
  { class: "s", space: "all", shift: 20 },
];
const CONSTANTS = fragment(`
  cbuffer C : register(b0, space3) { float list[2]; float after; float3 a; float2 b; float2x2 m; float last; };
  ${returning("list[1] + after + a.x + b.x + m[1][1] + last")}`);

describe("macros", () => {
  const choosing = (condition) =>
    fragment(`#if ${condition}\n#warning yes\n#else\n#warning no\n#endif\n${returning(1)}`);
  const answers = async (condition, options) =>
    (await compile(choosing(condition), options)).warnings.map(({ message }) => message);

  test.for([
    ["defined(__spirv__)", {}, ["yes"]],
    ["defined(__spirv__)", { ...native, targets: ["dxil", "dxbc"] }, ["no"]],
    ["defined(__spirv__)", native, ["yes", "no"]],
    ["defined(__spirv__)", { undefines: ["__spirv__"] }, ["no"]],
    ["__SHADER_TARGET_MAJOR == 6 && __SHADER_TARGET_MINOR == 5", { shaderModel: "6.5" }, ["yes"]],
    ["__SPIRV_MINOR_VERSION__ == 5", { vulkanVersion: "1.2" }, ["yes"]],
    ["defined(A)", { defines: { A: 1 }, undefines: ["A"] }, ["no"]],
    ["A == 2", { defines: { A: 1 }, targetDefines: { msl: { A: 2 } } }, ["no", "yes"]],
    ["A", { defines: { A: 1 }, targetDefines: { dxil: { A: false } } }, ["yes", "no"]],
    ["JOIN(A, B)", { defines: { "JOIN(a, b)": "a##b" }, targetDefines: { dxil: { AB: 1 } } }, ["no", "yes"]],
  ])("%s with %j", async ([condition, options, expected]) => {
    expect(await answers(condition, options)).toEqual(expected);
  });

  test("a target's defines change its code alone, and a shader's are laid over the call's", async () => {
    const shader = fragment(returning("A + B"), { targetDefines: { msl: { B: 20 } } });
    const result = await compile(shader, { defines: { A: 1, B: 2 }, targetDefines: { msl: { A: 10 } } });
    expect(result.msl.code).toContain("30.0");
    expect(result.spirv.code).toEqual(await spirvOf(fragment(returning(3))));
    expect(result.metadata.views).toBeUndefined();
  });
});

describe("warnings", () => {
  const twice = fragment(`#warning look\nfloat4 main(float4 v : A) : SV_Target { float2 a = v; return a.xyxy; }`);

  test("are given once, although each target reads the source", async () => {
    const source = `#ifdef __spirv__\n#endif\n${twice.source}`;
    expect(codesOf((await compile(fragment(source), native)).warnings)).toEqual([
      "warning-directive",
      "implicit-truncation",
    ]);
  });

  test("are set by code, before warningsAsErrors", async () => {
    const warnings = { "warning-directive": "off", "implicit-truncation": "warn" };
    const result = await compile(twice, { warnings, warningsAsErrors: "all" });
    expect(codesOf(result.warnings)).toEqual(["implicit-truncation"]);
    const fault = await failure({ ...twice, warnings: { "implicit-truncation": "error" } }, { warnings });
    expect(fault).toMatchObject({ code: "implicit-truncation", severity: "error" });
  });

  test("cannot turn an error off, and a code that does not exist is pointed out", async () => {
    const warnings = { "undeclared-identifier": "off", "no-such": "off" };
    const { diagnostics } = await rejection(compile(fragment(returning("x")), { warnings }));
    expect(codesOf(diagnostics)).toEqual(["unknown-warning", "undeclared-identifier"]);
  });
});

describe("Vulkan's bindings", () => {
  test.for([
    [{}, "$Globals 0:1, albedo 0:0, smooth 0:0, Material 0:0, layers 0:3, weights 1:0"],
    [{ registerShifts: SHIFTS }, "$Globals 0:1, albedo 0:10, smooth 0:20, Material 0:0, layers 0:3, weights 1:0"],
    [
      { registerShifts: SHIFTS, autoShiftBindings: true },
      "$Globals 0:1, albedo 0:10, smooth 0:20, Material 0:0, layers 0:12, weights 1:50",
    ],
    [
      { globalsBinding: { binding: 7, set: 2 }, cullUnusedBindings: false },
      "$Globals 2:7, albedo 0:0, smooth 0:0, Material 0:0, unused 0:1, layers 0:2, weights 1:0",
    ],
  ])("with %j", async ([options, expected]) => {
    const { metadata, spirv } = await compile(RESOURCES, { ...native, targets: ["spirv"], ...options });
    expect(placesOf(metadata)).toBe(expected);
    expect(placesOf(await reflect(spirv.code))).toBe(expected);
    expect(metadata.resources.some(({ slot, flattened }) => slot || flattened)).toBe(false);
  });

  test("flattenResourceArrays overrides either convention", async () => {
    const layers = async (options) =>
      (await compile(RESOURCES, { targets: [], ...options })).metadata.resources.find(({ name }) => name === "layers");
    expect((await layers({ ...native, flattenResourceArrays: true })).flattened).toBe(true);
    expect((await layers({ flattenResourceArrays: false })).flattened).toBeUndefined();
  });

  test("registerBindings places each register, and refuses a resource that it lacks", async () => {
    const shader = fragment(
      `Texture2D a : register(t3, space1);\nTexture2D b : register(t4);\n${returning("a.Load(0) + b.Load(0)")}`,
    );
    const a = { register: "t3", space: 1, binding: 5, set: 2 };
    const registerBindings = [a, { register: "t4", space: 0, binding: 0, set: 1 }];
    expect(placesOf((await compile(shader, { ...native, registerBindings })).metadata)).toBe("a 2:5, b 1:0");
    expect(await failure(shader, { registerBindings: [a] })).toMatchObject({ code: "missing-binding", line: 2 });
  });

  test("shifts leave DXIL's registers alone in SDL's convention too", async () => {
    const options = { bindings: "unchecked", targets: ["spirv", "dxil"] };
    const shifted = await compile(RESOURCES, { ...options, registerShifts: SHIFTS });
    expect(shifted.dxil).toEqual((await compile(RESOURCES, options)).dxil);
    expect(placesOf(shifted.metadata)).toContain("albedo 0:10");
    expect(placesOf(metadataFor(shifted, "dxil"))).toContain("albedo 0:0");
  });

  test.for([
    [native, ["binding-collision"]],
    [{ bindings: "unchecked" }, ["binding-collision"]],
    [{ bindings: "unchecked", targets: ["dxil", "msl"] }, []],
    [{ ...native, registerShifts: SHIFTS }, []],
  ])("t0 and b0 with %j", async ([options, codes]) => {
    const { warnings } = await compile(RESOURCES, { ...options, warningsAsErrors: true });
    expect(codesOf(warnings)).toEqual(codes);
  });
});

describe("SPIR-V", () => {
  const STORAGE_BUFFER = 12;

  test.for(Object.entries({ "1.0": 0, 1.1: 3, "1.1spirv1.4": 4, 1.2: 5, 1.3: 6 }))(
    "for Vulkan %s is of version 1.%i",
    async ([vulkanVersion, minor]) => {
      const code = await spirvOf(RESOURCES, { ...native, vulkanVersion });
      const variables = instructionsOf(code).filter(([opcode]) => opcode === Op.Variable);
      const entry = instructionsOf(code).find(([opcode]) => opcode === Op.EntryPoint);
      expect([code[6], code[5]]).toEqual([1, minor]);
      expect(variables.some((words) => words[3] === STORAGE_BUFFER)).toBe(minor >= 4);
      expect(entry.slice(5)).toHaveLength(minor >= 4 ? variables.length : 1);
    },
  );

  test("a feature beyond the version, the extensions or the shader model is an error", async () => {
    const wave = fragment(`float4 main(float v : A) : SV_Target {\n return WaveActiveSum(v); }`);
    expect(await failure(wave, { vulkanVersion: "1.0" })).toMatchObject({ code: "needs-vulkan-feature", line: 2 });
    const view = fragment(`float4 main(\nuint view : SV_ViewID) : SV_Target { return view; }`);
    const fault = await failure(view, { spirvExtensions: ["SPV_KHR_16bit_storage"] });
    expect(fault).toMatchObject({ line: 2, message: expect.stringContaining("SPV_KHR_multiview") });
    expect(await spirvOf(view, { spirvExtensions: ["KHR"], shaderModel: "6.1" })).toEqual(await spirvOf(view));
    expect(await failure(view, { shaderModel: "6.0", targets: ["spirv"] })).toMatchObject({
      code: "needs-shader-model",
      line: 2,
    });
  });

  test("spirvReflection names each semantic and type of resource", async () => {
    const text = async (options) => Buffer.from(await spirvOf(RESOURCES, options)).toString("latin1");
    const words = /SV_Target0(?=\0)|\b(texture2d|structuredbuffer):<\w+>|cbuffer|SPV_GOOGLE\w+/g;
    expect((await text(native)).match(words)).toEqual(["SV_Target0"]);
    expect((await text({ ...native, spirvReflection: true })).match(words)).toEqual([
      ...["SPV_GOOGLE_hlsl_functionality1", "SPV_GOOGLE_user_type", "SV_Target0", "SV_Target0"],
      ...["texture2d:<float4>", "cbuffer", "texture2d:<float4>", "structuredbuffer:<float>"],
    ]);
  });

  test("spirvReflection declares the extension of OpDecorateString for a shader without semantics", async () => {
    const source = "RWByteAddressBuffer words; [numthreads(1, 1, 1)] void main() { words.Store(0, 1); }";
    const code = await spirvOf({ source }, { ...native, spirvReflection: true });
    expect(Buffer.from(code).toString("latin1")).toContain("SPV_GOOGLE_hlsl_functionality1");
  });

  test("spirvEntryPoint renames it there alone", async () => {
    const { spirv, dxil } = await compile(fragment(returning(1)), { spirvEntryPoint: "start" });
    expect([spirv.entryPoint, (await reflect(spirv.code)).entryPoint, dxil.entryPoint]).toEqual([
      "start",
      "start",
      "main",
    ]);
  });

  test("an input that nothing reads is left out natively, and keeps the others' locations", async () => {
    const shader = vertex("float4 main(float a : A, float4 b : B) : SV_Position { return b; }");
    const { metadata, spirv } = await compile(shader, native);
    for (const { inputs } of [metadata, await reflect(spirv.code)]) expect(inputs).toMatchObject([{ location: 1 }]);
    expect((await reflect(await spirvOf(shader, { ...native, keepUnusedInputs: true }))).inputs).toHaveLength(2);
  });
});

describe("system values", () => {
  const [F_NEGATE, F_DIVIDE] = [127, 136];
  const IDS = vertex("float4 main(uint v : SV_VertexID, uint i : SV_InstanceID) : SV_Position { return v + i; }");

  test("invertY changes SPIR-V alone", async () => {
    const [plain, inverted] = [await compile(IDS), await compile(IDS, { invertY: true })];
    expect([plain, inverted].map(({ spirv }) => opcodesOf(spirv.code).includes(F_NEGATE))).toEqual([false, true]);
    const rest = (it) => ({ ...it, spirv: undefined, metadata: { ...it.metadata, statistics: undefined } });
    expect(rest(inverted)).toEqual(rest(plain));
  });

  test("Direct3D's ids subtract the draw's bases where a target includes them", async () => {
    const result = await compile(IDS, { direct3dVertexIds: true, direct3dInstanceIds: true });
    expect((await reflect(result.spirv.code)).builtInInputs).toEqual(
      expect.arrayContaining(["BaseVertex", "BaseInstance"]),
    );
    expect(result.msl.code).toMatch(/base_vertex[^]*base_instance/);
    expect(result.dxil).toEqual((await compile(IDS)).dxil);
    expect((await failure(IDS, { direct3dVertexIds: true, targets: ["wgsl"] })).code).toBe("unsupported");
  });

  test("direct3dPositionW inverts w, and needs no warning", async () => {
    const shader = fragment("float4 main(float4 p : SV_Position) : SV_Target { return p.w; }");
    const { spirv, warnings } = await compile(shader, { direct3dPositionW: true });
    expect([opcodesOf(spirv.code).includes(F_DIVIDE), warnings]).toEqual([true, []]);
    expect(opcodesOf(await spirvOf(shader))).not.toContain(F_DIVIDE);
  });
});

describe("buffer layouts", () => {
  test.for([
    ["vulkan", [0, 32, 36, 48, 64, 96]],
    ["opengl", [0, 32, 48, 64, 80, 112]],
    ["direct3d", [0, 20, 32, 48, 64, 88]],
    ["scalar", [0, 8, 12, 24, 32, 48]],
  ])("%s", async ([bufferLayout, offsets]) => {
    const result = await compile(CONSTANTS, {
      bufferLayout,
      targets: ["spirv", "dxil", "dxbc", "msl", "hlsl", "wgsl"],
    });
    expect([offsetsOf(result.metadata), offsetsOf(await reflect(result.spirv.code))]).toEqual([offsets, offsets]);
    expect(result.metadata.views).toBeUndefined();

    const members = ["list", "after", "a", "b", "m", "last"];
    const header = generateCHeader([result]);
    members.forEach((name, at) => expect(header).toContain(`offsetof(TestFrag_C, ${name}) == ${offsets[at]})`));
    const { TestFrag_C } = await importTypeScript(generateTypeScript([result]));
    const { buffer } = TestFrag_C.encode({ list: [1, 0], after: 2, a: [3, 0, 0], b: [4, 0], m: [5, 0, 0, 0], last: 6 });
    expect(offsets.map((offset) => new Float32Array(buffer)[offset / 4])).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test("scalar pads a struct as C does, but natively as DXC does", async () => {
    const shader = fragment(`struct S { double d; float f; }; cbuffer C { S s; float after; }; ${returning("after")}`);
    const offsets = async (options) =>
      offsetsOf((await compile(shader, { bufferLayout: "scalar", targets: [], ...options })).metadata);
    expect([await offsets({}), await offsets(native)]).toEqual([
      [0, 16],
      [0, 12],
    ]);
  });

  test("direct3d refuses what Vulkan cannot take, but for native DXIL", async () => {
    const shader = fragment(`cbuffer C { row_major float2x3 m;\nfloat after; }; ${returning("after")}`);
    expect(await failure(shader, { bufferLayout: "direct3d" })).toMatchObject({ code: "overlapping-offset", line: 2 });
    expect(offsetsOf((await compile(shader, { ...native, targets: ["dxil"] })).metadata)).toEqual([0, 28]);
  });

  test("matrixPacking applies to the matrices that do not say", async () => {
    const shader = fragment(`cbuffer C { float2x3 a; column_major float2x3 b; }; ${returning("a[0].x + b[0].x")}`);
    const { metadata } = await compile(shader, { matrixPacking: "row-major", targets: [] });
    expect(metadata.resources[0].members.map(({ size }) => size)).toEqual([32, 48]);
  });
});

describe("a native shader", async () => {
  const shader = await compile(CONSTANTS, native);

  test("has each target's metadata, through a pack too", () => {
    for (const it of [shader, readPack(writePack([shader])).get(shader.name)]) {
      const views = ["spirv", "msl", "dxil"].map((target) => metadataFor(it, target));
      expect(views.map(({ convention }) => convention)).toEqual(["vulkan", "vulkan", "direct3d"]);
      expect(views.map((view) => offsetsOf(view)[1])).toEqual([32, 32, 20]);
    }
  });

  test("has Direct3D's registers, counters and signatures", async () => {
    const source = `RWStructuredBuffer<uint> list; Texture2D maps[2] : register(t3, space1);
      float4 main(float2 a : UV, float2 b : uv3, float2x3 m : M, out float depth : SV_Depth) : SV_Target1 {
        depth = list.IncrementCounter();
        return maps[1].Load(0);
      }`;
    const { metadata } = await compile(fragment(source), { ...native, targets: ["dxil"] });
    expect(metadata.resources).toMatchObject([
      { register: "u0", hiddenCounter: true },
      { register: "t3", set: 1 },
    ]);
    const rows = (side) =>
      metadata.signatures.dxil[side].map((it) => `${it.semantic}${it.index} ${it.register} ${it.mask}`);
    expect(rows("inputs")).toEqual(["UV0 0 3", "uv3 0 12", "M0 1 3", "M1 2 3", "M2 3 3"]);
    expect(rows("outputs").sort()).toEqual(["SV_Depth0 undefined 1", "SV_Target1 1 15"]);
  });

  test("has DXIL's offsets for matrices of one row or column", async () => {
    const members = "float a; row_major float1x2 b; float c; row_major float2x1 d; float e;";
    const offsets = async (declaration) => {
      const source = `${declaration} ${returning("s.d[1] + s.e")}`;
      return offsetsOf((await compile(fragment(source), { ...native, targets: ["dxil"] })).metadata);
    };
    expect(await offsets(`struct S { ${members} }; ConstantBuffer<S> s;`)).toEqual([0, 16, 24, 32, 52]);
  });

  test("gets a struct for each target where they differ, and no slots", () => {
    const names = generateTypeScript([shader]).match(/(?<=export const )TestFrag\w+/g);
    expect(names).toEqual(["dxil", "msl", "spirv"].map((target) => `TestFrag_C_for_${target}`));
  });

  test("is refused by SDL's helpers", () => {
    expect(() => createGraphicsShader(1n, shader)).toThrow(/must be in SDL's convention/);
  });
});

test("a pack refuses a shader whose targets have different counts for SDL", async () => {
  const source = `#ifdef MORE\ncbuffer C : register(b0, space3) { float c; };\n#endif\n${returning(1)}`;
  const shader = await compile(fragment(source), { targetDefines: { msl: { MORE: true } } });
  expect(["spirv", "msl"].map((target) => metadataFor(shader, target).counts.uniformBuffers)).toEqual([0, 1]);
  expect(() => writePack([shader])).toThrow(/those for msl differ/);
});

describe("checkPipeline, natively", async () => {
  const source = `struct O { float4 p : SV_Position; float4 color : COLOR; float4 uv : UV; }; O main() { return (O)1; }`;
  const faults = async (inputs, target, options = native) => {
    const reading = fragment(`float4 main(float4 p : SV_Position, ${inputs}) : SV_Target { return a.x; }`);
    const targets = [target];
    return codesOf(
      checkPipeline(
        await compile(vertex(source), { ...native, targets }),
        await compile(reading, { ...options, targets }),
      ),
    );
  };

  test.for([
    ["float4 c : color0, float4 a : UV", [], []],
    ["float4 a : UV", ["link-semantic"], ["link-register"]],
    ["float4 a : NORMAL", [], ["link-missing-output"]],
    ["uint4 a : COLOR", ["link-type"], ["link-type"]],
    ["float2 a : COLOR", ["link-type"], []],
  ])("%s", async ([inputs, vulkan, direct3d]) => {
    expect([await faults(inputs, "spirv"), await faults(inputs, "dxil"), await faults(inputs, "dxbc")]).toEqual([
      vulkan,
      direct3d,
      direct3d,
    ]);
  });

  test("finds two conventions", async () => {
    expect(await faults("float4 a : COLOR", "dxil", {})).toEqual(["link-convention"]);
  });
});

describe("refusals", () => {
  test.for([
    [{ convention: "dxc" }, /options.convention must be one of "sdl", "native"/],
    [{ registerShifts: [{ class: "t", shift: 1 }] }, /registerShifts\[0\].space must be the number of a space/],
    [{ globalsBinding: { binding: -1, set: 0 } }, /globalsBinding.binding must be a whole number/],
    [{ targetDefines: { metal: {} } }, /each name in options.targetDefines must be one of spirv/],
    [{ warnings: { "implicit-truncation": false } }, /must be one of "off", "warn", "error"/],
    [{ ...native, bindings: "auto" }, /cannot go with the native convention \[invalid-option\]/],
    [{ registerShifts: SHIFTS, bindings: "auto" }, /cannot go with options that move them/],
    [{ shaderModel: "6.1", enable16BitTypes: true }, /need shader model 6.2/],
  ])("%j", async ([options, message]) => {
    expect((await rejection(compile(fragment(returning(1)), options))).message).toMatch(message);
  });

  test.for([native, { bufferLayout: "scalar" }, { registerShifts: SHIFTS }])(
    "%j with SPIR-V as the source",
    async (options) => {
      const source = await spirvOf(fragment(returning(1)));
      expect((await failure({ source }, options)).code).toBe("invalid-option");
    },
  );
});

test("the command has a flag for each", async () => {
  const folder = folderWith({ "a.frag.hlsl": `#if defined(GONE) || !OWN\n#error\n#endif\n${RESOURCES.source}` });
  const flags =
    "--convention native --buffer-layout scalar --vulkan-version 1.2 --register-shift t:10:0 --register-shift t:50 " +
    "--register-shift s:20 --auto-shift-bindings --globals-binding 7:2 -DGONE -UGONE --target-define spirv:OWN " +
    "--spirv-entry-point start --warning binding-collision=error";
  succeed(folder, `a.frag.hlsl -o a.spv ${flags}`);
  const options = { bufferLayout: "scalar", vulkanVersion: "1.2", registerShifts: SHIFTS, autoShiftBindings: true };
  const more = { globalsBinding: { binding: 7, set: 2 }, spirvEntryPoint: "start" };
  expect(bytesAt(folder, "a.spv")).toEqual(await spirvOf(RESOURCES, { ...native, ...options, ...more }));
  expect(shadercross(folder, "a.frag.hlsl -o a.spv --register-shift 10").stderr).toContain("takes class:shift[:space]");
});

test("a build's cache tells the options apart", async () => {
  const cwd = folderWith({ "a.frag.hlsl": CONSTANTS.source });
  const after = async (options) => {
    await build({ cwd, shaders: ["a.frag.hlsl"], targets: ["dxil"], pack: "out.pack", ...options });
    return offsetsOf(packAt(cwd).get("a.frag").metadata)[1];
  };
  expect([await after({}), await after(native), await after({ bufferLayout: "scalar" })]).toEqual([32, 20, 8]);
});
