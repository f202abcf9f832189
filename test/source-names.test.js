// The source's names in the targets that are text. The conformance run has the real compilers take cases/names.
import { join } from "node:path";
import { compile } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { fragment } from "./support/shaders.mjs";
import { assemble, basicTypes, Decoration, Model, Op, procedure, Storage, variable } from "./support/spirv.mjs";

const lighting = fragment(`
  struct Light { float3 color; float range; };
  StructuredBuffer<Light> lights : register(t0, space2);
  cbuffer Scene : register(b0, space3) { uint count; };
  static float exposure;
  float square(float amount) { return amount * amount; }
  float pick(float x) { if (x > 1) return sin(x); return cos(x) * tan(x) * exp(x); }

  float4 main(float3 position : TEXCOORD0) : SV_Target0 {
    const float weights[3] = { 0.25, 0.5, 0.125 };
    float history[3] = { 0, 0, 0 };
    exposure = exp2(position.z);
    float3 total = 0;
    for (uint index = 0; index < count; index++) {
      Light light = lights[index];
      float away = length(position);
      float falloff = square(away + 1) * square(light.range + 2);
      history[index % 3] = falloff;
      total += light.color * light.color * falloff * weights[index % 3];
    }
    float shade = pick(total.x);
    float side = 1;
    if (shade > 0.5) side = 2;
    return float4(total * exposure, history[count % 3] * shade * side);
  }`);

/** The names that a text declares as variables. */
const declared = (code) =>
  [...code.matchAll(/\b(?:let|var|(?:float|uint|bool)\d?) (\w+)(?=[:;[]| =)/g)].map(([, name]) => name);

describe.each(["msl", "hlsl", "wgsl"])("%s", (target) => {
  const write = async (shader, options) => (await compile(shader, { targets: [target], ...options }))[target];

  test.each([false, true])("values, members, counters, merges and arrays keep their names; debug %s", async (debug) => {
    const names = declared((await write(lighting, { debug })).code);
    const values = ["away", "falloff", "amount", "amount_1", "light_color", "exposure"];
    const table = target === "msl" ? "weights_" : "weights";
    expect(names).toEqual(expect.arrayContaining([...values, "index", "total", "shade", "side", "history", table]));
  });

  test("a texel goes by the name of its first components", async () => {
    const { code } = await write(
      fragment(`
        Texture2D<float4> image : register(t0, space2);
        SamplerState smooth : register(s0, space2);
        float main(float2 uv : TEXCOORD0) : SV_Target0 {
          float3 material = image.Sample(smooth, uv).rgb;
          return material.r * material.b;
        }`),
    );
    expect(code).toContain("material.x * material.z");
  });

  test("hostile names leave the interface's alone, and none has a reserved form", async () => {
    const path = join(root, "test/conformance/cases/names/hostile.frag.hlsl");
    const { code, entryPoint } = await write({ path });
    expect(entryPoint).toBe(target === "msl" ? "main0" : "main");
    const resource = {
      msl: (name) => ` ${name} [[`,
      hlsl: (name) => ` ${name} : register`,
      wgsl: (name) => ` ${name}: `,
    }[target];
    for (const name of ["image", "lights"]) expect(code.split(resource(name))).toHaveLength(2);
    if (target === "msl") expect(code).toContain("fragment main0_out main0(\n    main0_in in [[stage_in]]");
    expect(declared(code).filter((name) => /__|^_(?!e?\d+(size)?$)/.test(name))).toEqual([]);
    if (target === "msl") expect(declared(code).filter((name) => /^(fract|M_PI|M_PI_2)$/.test(name))).toEqual([]);
  });

  test("OpName names variables and results", async () => {
    const [Store, FAdd, FMul, Function, OriginUpperLeft] = [62, 129, 133, 7, 7];
    const [pointer, local] = variable("%local", "%float", Function);
    const source = assemble([
      [Op.EntryPoint, Model.Fragment, "%main", "main", "%in", "%out"],
      [Op.ExecutionMode, "%main", OriginUpperLeft],
      [Op.Name, "%local", "doubled"],
      [Op.Name, "%product", "2nd.größe" + "x".repeat(5000)],
      ...["%in", "%out"].map((id) => [Op.Decorate, id, Decoration.Location, 0]),
      ...basicTypes,
      ...variable("%in", "%float", Storage.Input),
      ...variable("%out", "%float", Storage.Output),
      pointer,
      ...procedure(
        "%main",
        local,
        [Op.Load, "%float", "%given", "%in"],
        [FAdd, "%float", "%sum", "%given", "%given"],
        [Store, "%local", "%sum"],
        [Op.Load, "%float", "%loaded", "%local"],
        [FMul, "%float", "%product", "%loaded", "%given"],
        [Store, "%out", "%product"],
      ),
    ]);
    const names = declared((await write({ source })).code);
    expect(names).toEqual(expect.arrayContaining(["doubled", expect.stringMatching(/^nd_gr_ex{40,60}$/)]));
  });
});

test.each(["spirv", "dxil", "dxbc"])("%s is the same with and without a text target beside it", async (target) => {
  const [alone, beside] = await Promise.all(
    [[target], [target, "msl"]].map((targets) => compile(lighting, { targets })),
  );
  expect(beside[target].code).toEqual(alone[target].code);
});
