import { checkPipeline, compileAll } from "shadercross-wasm";
import { readPack, shrinkPack, writePack } from "shadercross-wasm/pack";
import { expect, test } from "vitest";

const POSITION = "float4 position : SV_Position;";

function pair(outputs, inputs, { result = "0", targets } = {}) {
  const vertex = `struct Out { ${outputs} }; Out main() { return (Out)1; }`;
  const fragment = `struct In { ${inputs} }; float4 main(In input) : SV_Target0 { return ${result}; }`;
  return compileAll(
    [
      { name: "a.vert", source: vertex },
      { name: "a.frag", source: fragment },
    ],
    { targets },
  );
}
const check = async (...args) => checkPipeline(...(await pair(...args))).map(({ rendered }) => rendered);

test.each([
  [
    "the same struct",
    `${POSITION} float2 uv : UV; float3x3 frame : FRAME; uint id : ID;`,
    `${POSITION} float2 uv : UV; float3x3 frame : FRAME; uint id : ID;`,
  ],
  ["other names and semantics", `float2 uv : TEXCOORD0; ${POSITION}`, "float2 st : COORDINATES;"],
  ["a last output that is not read", `${POSITION} float2 uv : UV; float4 color : COLOR;`, "float2 uv : UV;"],
  ["an array read as its elements", `${POSITION} float4 rows[2] : ROW;`, "float4 a : ROW0; float4 b : ROW1;"],
  [
    "system values that the rasterizer makes",
    `${POSITION} float2 uv : UV;`,
    "bool front : SV_IsFrontFace; float2 uv : UV;",
  ],
])("these link: %s", async (_, outputs, inputs) => {
  expect(await check(outputs, inputs)).toEqual([]);
});

test("an input that nothing writes is an error, even if it is not read", async () => {
  const [diagnostic] = checkPipeline(
    ...(await pair(`${POSITION} float2 uv : UV;`, "float2 uv : UV; float4 color : COLOR;")),
  );
  const message = "input 'color' (COLOR) at location 1 is not an output of a.vert";
  expect(diagnostic).toEqual({
    severity: "error",
    code: "link-missing-output",
    message,
    file: "a.frag",
    line: 0,
    column: 0,
    rendered: `a.frag: error: ${message} [link-missing-output]`,
  });
});

test("types must be equal, and the message points to the output of the same semantic", async () => {
  expect(
    await check(
      `${POSITION} float2 uv : UV; float4 color : COLOR0; int id : ID;`,
      "[[vk::location(0)]] float4 color : color; [[vk::location(2)]] uint id : ID;",
    ),
  ).toEqual([
    "a.frag: error: input 'color' at location 0 is float32x4, but a.vert writes 'uv' (UV) there as float32x2; its COLOR0 is at location 1, as locations follow the order of declaration [link-type]",
    "a.frag: error: input 'id' (ID) at location 2 is uint32, but a.vert writes 'id' (ID) there as int32 [link-type]",
  ]);
});

test("inputs in another order link, with a warning", async () => {
  const warnings = await check(
    `${POSITION} float3 normal : NORMAL; float3 tangent : TANGENT;`,
    "float3 tangent : TANGENT; float3 normal : NORMAL;",
  );
  expect(warnings).toHaveLength(2);
  expect(warnings[0]).toMatch(
    /^a\.frag: warning: input 'tangent' \(TANGENT\) at location 0 receives 'normal' \(NORMAL\).*\[link-semantic\]$/,
  );
});

test("system values that the vertex shader must write", async () => {
  expect(await check("float2 uv : UV;", "float2 uv : UV; float d : SV_ClipDistance0;", { result: "input.d" })).toEqual([
    "a.frag: error: SV_Position is not an output of a.vert [link-missing-output]",
    "a.frag: error: SV_ClipDistance is not an output of a.vert [link-missing-output]",
  ]);
});

test.each(["dxil", "dxbc"])("registers must agree in %s, and do not matter without it", async (target) => {
  const moved = [`${POSITION} float2 uv : UV; float4 color : COLOR;`, `${POSITION} float2 uv : UV;`];
  expect(await check(...moved, { result: "input.position", targets: [target] })).toEqual([
    expect.stringContaining(
      `in ${target.toUpperCase()}, SV_POSITION is read from register 1.xyzw, but a.vert writes it to register 2.xyzw`,
    ),
  ]);
  expect(await check(...moved, { result: "input.position", targets: ["spirv", "msl"] })).toEqual([]);
  expect(
    await check(`${POSITION} float a : A; float b : B;`, "float a : A; nointerpolation float b : B;", {
      targets: [target],
    }),
  ).toEqual([
    expect.stringMatching(
      /'b' \(B\) is read from register 1\.x, but a\.vert writes it to register 0\.y.*\[link-register\]/,
    ),
  ]);
});

test("wrong arguments are named", async () => {
  const [vertex, fragment] = await pair(POSITION, POSITION);
  expect(() => checkPipeline(fragment, vertex)).toThrow(
    "vertex must be a vertex shader, but a.frag is a fragment shader",
  );
  expect(() => checkPipeline(vertex)).toThrow(/^fragment must be a compiled shader/);
  expect(() => checkPipeline(vertex, { ...fragment, dxil: { code: fragment.dxil.code.slice(0, 40) } })).toThrow(
    "fragment.dxil.code must be a whole DXIL container",
  );
});

test("shaders from a stripped pack are refused, not passed", async () => {
  const pack = readPack(shrinkPack(writePack(await pair(POSITION, "float2 uv : UV;")), { strip: true }));
  expect(() => checkPipeline(pack.get("a.vert"), pack.get("a.frag"))).toThrow("a.vert comes from a stripped pack");
});
