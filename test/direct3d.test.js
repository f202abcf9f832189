// DXIL and DXBC in the native convention. test/conformance/cases/native holds them against DXC and FXC.
import { compile } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { fragment, rejection } from "./support/shaders.mjs";
import { interfaceOf, partsOf, signatureRows } from "./tools/container.mjs";

const native = { convention: "native", targets: ["dxil"] };
const kernel = (declarations, body) => ({
  name: "test.comp.hlsl",
  source: `${declarations}\n[numthreads(4, 4, 1)] void main(uint id : SV_GroupIndex) {\n${body}\n}`,
});

async function containerOf(shader, options, target = "dxil") {
  return Buffer.from((await compile(shader, { ...native, targets: [target], ...options }))[target].code);
}

async function failure(shader, options) {
  const { diagnostics } = await rejection(compile(shader, { ...native, ...options }));
  return diagnostics.find(({ severity }) => severity === "error");
}

describe("signatures", () => {
  const SHADER = fragment(`
    float4 main(float3 a : NORMAL, float4 p : SV_Position, float2 b : UV1, min16float c : FOG, float3x2 m : M) : SV_Target {
      return c;
    }`);

  test.for([
    ["dxil", "NORMAL0 0/7, FOG0 0/8, SV_POSITION0 1/15, UV1 2/3, M0 3/7, M1 4/7"],
    ["dxbc", "NORMAL0 0/7, SV_POSITION0 1/15, UV1 2/3, FOG0 2/4, M0 3/7, M1 4/7"],
  ])("%s keeps the source's semantics", async ([target, expected]) => {
    const rows = signatureRows(partsOf(await containerOf(SHADER, {}, target)), "ISG");
    expect(rows.map(({ semantic, register, mask }) => `${semantic} ${register}/${mask}`).join(", ")).toBe(expected);
    expect(rows.filter(({ precision }) => precision).map(({ semantic }) => semantic)).toEqual(["FOG0"]);
  });

  test("an array takes a semantic for each row, in any case", async () => {
    const shader = fragment("float4 main(float a[2] : uv,\nfloat b : UV1) : SV_Target { return 0; }");
    expect(await failure(shader)).toMatchObject({ code: "duplicate-semantic", line: 2 });
  });
});

describe("resources", () => {
  test("those that are used take the first free registers", async () => {
    const shader = kernel(
      `Buffer<int> unused : register(t0); StructuredBuffer<int> a[2]; Buffer<int> zeroed; ByteAddressBuffer b : register(t1);
       tbuffer Table { int c; } AppendStructuredBuffer<int> o;`,
      "o.Append(a[0][id] + zeroed[id] * 0 + b.Load(0) + c);",
    );
    expect(interfaceOf(await containerOf(shader)).filter((line) => line.startsWith("resource"))).toEqual([
      "resource: structured SRV of shape 12 at 2 to 3 in space 0",
      "resource: raw SRV of shape 11 at 1 to 1 in space 0",
      "resource: typed SRV of shape 15 at 0 to 0 in space 0",
      "resource: structured UAV with a counter of shape 12 at 0 to 0 in space 0",
    ]);
  });

  test.for([
    ["RWBuffer<int> a : register(u1); RWBuffer<int> b : register(u1);", "a[0] = b[0];", /both take u1/],
    ["RWBuffer<int> a[]; RWBuffer<int> b;", "a[0][0] = b[0];", /no register is left/],
    ["RWStructuredBuffer<int> a;", "a[a.IncrementCounter()] = a.DecrementCounter();", /increments and decrements/],
    ["struct S { int x[513]; }; RWStructuredBuffer<S> a;", "a[0].x[0] = 1;", /2048 bytes/],
  ])("%s %s is refused", async ([declarations, body, message]) => {
    expect((await failure(kernel(declarations, body))).message).toMatch(message);
  });
});

describe("the shader model", () => {
  const DECLARATIONS = "RWBuffer<uint> o : register(u0, space1);";

  test.for(["sdl", "native"])("is the one asked for, in the convention %s", async (convention) => {
    for (let minor = 0; minor <= 8; minor++) {
      const container = await containerOf(kernel(DECLARATIONS, "o[id] = 1;"), {
        convention,
        shaderModel: `6.${minor}`,
      });
      expect(partsOf(container).DXIL[0]).toBe(0x60 + minor);
    }
  });

  test.for([
    ["dot4add_u8packed(id, id, 1)", 4],
    ["WaveMatch(id).x", 5],
    ["ddx((float)id)", 6],
    ["(uint)pack_u8(id.xxxx)", 6],
  ])("%s needs 6.%i", async ([expression, minor]) => {
    const shader = kernel(DECLARATIONS, `o[id] = ${expression};`);
    expect(await failure(shader, { shaderModel: `6.${minor - 1}` })).toMatchObject({
      code: "needs-shader-model",
      line: 3,
      message: expect.stringContaining(`needs shader model 6.${minor}`),
    });
    expect(partsOf(await containerOf(shader, { shaderModel: `6.${minor}` })).DXIL[0]).toBe(0x60 + minor);
  });
});

test("[clipplanes] is refused, and not dropped", async () => {
  const source = "float4 plane;\n[clipplanes(plane)] float4 main(float4 p : P) : SV_Position { return p; }";
  expect(await failure({ name: "test.vert.hlsl", source })).toMatchObject({ code: "unsupported", line: 2 });
});
