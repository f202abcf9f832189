import { join } from "node:path";
import { compile } from "shadercross-wasm";
import { expect, test } from "vitest";
import { findCases, root } from "./support/cases.mjs";
import { fragment, rejection } from "./support/shaders.mjs";

const toHlsl = async (source, options) =>
  (await compile(fragment(source, options), { targets: ["hlsl"], bindings: "unchecked" })).hlsl;

test.each(findCases(join(root, "shaders")).cases)(
  "the output for $id compiles to the same interface",
  async ({ file }) => {
    const first = await compile({ path: file }, { targets: ["hlsl"] });
    const second = await compile({ source: first.hlsl.code, stage: first.stage, entryPoint: first.hlsl.entryPoint });
    const outline = ({ metadata: { counts, resources, inputs, outputs } }) => [
      counts,
      resources.map(({ set, binding }) => [set, binding]),
      [...inputs, ...outputs].map(({ location, vectorSize }) => [location, vectorSize]),
    ];
    expect(outline(second)).toEqual(outline(first));
  },
);

test("buffers keep Vulkan's layout", async () => {
  const { code } = await toHlsl(`
    struct Inner { float k[2]; float after; };
    cbuffer C : register(b0, space3) { float k[2]; float after; Inner inner; };
    struct P { float3 p; };
    StructuredBuffer<P> points : register(t0, space2);
    float4 main(uint i : I) : SV_Target0 { return points[i].p.xyzz * after * inner.after; }`);
  expect(code).toContain("float after : packoffset(c2);");
  expect(code).toMatch(/float k\[2\];\s+uint3 padding;\s+float after;/);
  expect(code).toContain("ByteAddressBuffer points : register(t0, space2);");
  expect(code).toMatch(/points\.Load3\(input\.\w+ \* 16\)/);
});

test("varyings are TEXCOORDs in location order, before system values", async () => {
  const { code } = await toHlsl(`
    float4 main(float4 at : SV_Position, [[vk::location(3)]] float b : B, [[vk::location(1)]] float a : A) : SV_Target0 { return at.w + a; }`);
  expect(code.match(/TEXCOORD\d|SV_Position/g)).toEqual(["TEXCOORD1", "TEXCOORD3", "SV_Position"]);
  expect(code).toContain("input.position.w = 1.0f / input.position.w;");
});

test("pssl names the entry point main, and leaves out spaces", async () => {
  const source = "cbuffer C : register(b0, space3) { float4 main; }; float4 shade() : SV_Target0 { return main; }";
  expect((await toHlsl(source, { entryPoint: "shade" })).entryPoint).toBe("shade");
  const { code, entryPoint } = await toHlsl(source, { entryPoint: "shade", pssl: true });
  expect(entryPoint).toBe("main");
  expect(code).toMatch(/register\(b0\).*main_1.*Output main\(\)/s);
});

test("signed arithmetic is unsigned, but for a loop's counter", async () => {
  const { code } = await toHlsl(`int main(int n : N) : SV_Target0 {
    int sum = 0;
    [loop] for (int i = 0; i < n; i++) sum = sum * -3 + i;
    return sum;
  }`);
  expect(code).toMatch(/= int\(.*uint\(\w+\) \* 0xfffffffdu.*\);/);
  expect(code).toMatch(/(\w+) = \1 \+ 1\b/);
});

test("debug gives #line", async () => {
  const { code } = await toHlsl("float4 main(float x : X) : SV_Target0 {\n  clip(x);\n  return x;\n}", { debug: true });
  expect(code).toContain('#line 2 "test.frag.hlsl"');
});

test.each([
  [
    "outside a fragment shader",
    "compute",
    "RasterizerOrderedStructuredBuffer<uint> ordered; [numthreads(1, 1, 1)] void main() { ordered[0] = 1; }",
  ],
  [
    "64-bit value in a rasterizer-ordered",
    "fragment",
    "RasterizerOrderedStructuredBuffer<uint64_t> ordered; void main() { ordered[0] = 1; }",
  ],
  ["division by zero", "fragment", "uint2 main(uint2 n : N) : SV_Target0 { return n / uint2(n.y, 0); }"],
  ["division by zero", "fragment", "uint2 main(uint4 n : N) : SV_Target0 { return (n % uint4(n.yz, 0, 1)).xz; }"],
  ["division by zero", "fragment", "uint main(uint n : N) : SV_Target0 { return n / 0; }"],
])("refused as DXC would refuse the output: %s", async (words, stage, source) => {
  const { diagnostics } = await rejection(compile({ source, stage }, { targets: ["hlsl"], bindings: "unchecked" }));
  expect(diagnostics.at(-1)).toMatchObject({
    code: "unsupported-by-target",
    line: 1,
    message: expect.stringContaining(words),
  });
});

test("a component that nothing reads may divide by zero", async () => {
  const { code } = await toHlsl("uint2 main(uint4 n : N) : SV_Target0 { return (n % uint4(n.yz, 0, 1)).yw; }");
  expect(code).toContain(" % ");
});

test("two resources on one register are refused at the second", async () => {
  const { diagnostics } = await rejection(
    toHlsl(`Texture2D a[2] : register(t0);
    Texture2D b : register(t1);
    float4 main(uint2 at : AT) : SV_Target0 { return a[at.x][at] + b[at]; }`),
  );
  expect(diagnostics).toMatchObject([{ code: "unsupported-by-target", line: 2 }]);
});
