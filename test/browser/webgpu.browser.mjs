// HLSL compiled in the page runs on WebGPU, with layouts made from its metadata.
/* global GPUTextureUsage */
import assert from "node:assert/strict";
import fs from "node:fs";
import { join, relative } from "node:path";
import { after, test } from "node:test";
import { findCases, root } from "../support/cases.mjs";
import { examplesOf } from "../support/manual.mjs";
import { launch, serve } from "./harness.mjs";

const [browser, server] = await Promise.all([launch(), serve(root)]);
after(() => Promise.all([browser.close(), server.close()]));

const page = await browser.newPage();
await page.goto(`${server.url}test/browser/webgpu.html`);
await page.waitForFunction("globalThis.gpu");

/** Runs `work(gpu, argument)` in the page, where webgpu.html defines `gpu`. Any validation error fails it. */
const inPage = (work, argument) => page.evaluate(`gpu.checked((${work}), ${JSON.stringify(argument)})`);

test("the manual's example makes a pipeline", async () => {
  const { code } = examplesOf("docs/web.md").find(({ need }) => need === "browser");
  const body = code
    .replace(/^import (.*) from .*/gm, "const $1 = gpu;")
    .replace(/^const device = .*/m, `$&device.pushErrorScope("validation");`);
  assert.equal(await inPage(`async (gpu) => { ${body} return (await device.popErrorScope())?.message; }`), undefined);
});

test("every example makes a pipeline", async () => {
  const { cases, headers } = findCases(join(root, "shaders"));
  const entry = (file) => [relative(root, file).replaceAll("\\", "/"), fs.readFileSync(file, "utf8")];
  const files = { shaders: cases.map(({ file }) => entry(file)), includes: Object.fromEntries(headers.map(entry)) };
  const made = await inPage(
    async ({ device, compileAll, layoutOf, stageOf, vertexBufferLayout }, { shaders, includes }) => {
      const compiled = await compileAll(
        shaders.map(([name, source]) => ({ name, source })),
        { includes, targets: ["wgsl"] },
      );
      const named = (name) => compiled.find((shader) => shader.name === `shaders/${name}.hlsl`);
      for (const shader of compiled) {
        if (shader.stage === "compute")
          device.createComputePipeline({ layout: layoutOf(shader), compute: stageOf(shader) });
        if (shader.stage !== "fragment") continue;
        const [, stem] = /(\w+)\.frag/.exec(shader.name);
        const vertex = named(`${stem}.vert`) ?? named(stem === "text" ? "sprite.vert" : "fullscreen.vert");
        device.createRenderPipeline({
          layout: layoutOf(vertex, shader),
          vertex: { ...stageOf(vertex), buffers: [vertexBufferLayout(vertex)] },
          fragment: { ...stageOf(shader), targets: shader.metadata.outputs.map(() => ({ format: "rgba8unorm" })) },
          depthStencil: { format: "depth32float", depthWriteEnabled: true, depthCompare: "less" },
        });
      }
      return compiled.length;
    },
    files,
  );
  assert.equal(made, cases.length);
});

test("a compute shader reads uniforms at the metadata's offsets, counts atomically, and stays inside its buffers", async () => {
  const source = `
    cbuffer Settings : register(b0, space2) { float scale; float3 shift; float steps[2]; float2x2 turn; };
    struct Point { uint id; float3 position; };
    RWStructuredBuffer<Point> points : register(u0, space1);
    RWByteAddressBuffer count : register(u1, space1);
    [numthreads(4, 1, 1)] void main(uint id : SV_DispatchThreadID) {
      Point made = { id + points[id + 100].id, shift + float3(mul(turn, float2(id, 1)), steps[id % 2]) * scale };
      points[id] = made;
      count.InterlockedAdd(0, id);
    }`;
  const [points, count] = await inPage(async ({ device, compile, bind, buffer, layoutOf, read, stageOf }, source) => {
    const shader = await compile({ name: "a.comp", source }, { targets: ["wgsl"] });
    const {
        size,
        members: [scale, shift, steps, turn],
      } = shader.metadata.resources[0],
      floats = new Float32Array(size / 4);
    floats.set([2], scale.offset / 4);
    floats.set([10, 20, 30], shift.offset / 4);
    [5, 7].forEach((step, index) => floats.set([step], (steps.offset + index * steps.type.stride) / 4));
    [
      [1, 2],
      [3, 4],
    ].forEach((column, index) => floats.set(column, (turn.offset + index * turn.type.stride) / 4));
    // There is room for three of the four threads' points.
    const resources = {
      Settings: buffer(floats),
      points: buffer(new Uint32Array(12).fill(9)),
      count: buffer(new Uint32Array([100])),
    };
    const pipeline = device.createComputePipeline({ layout: layoutOf(shader), compute: stageOf(shader) });
    const encoder = device.createCommandEncoder(),
      pass = encoder.beginComputePass();
    bind(pass, pipeline, [shader], resources);
    pass.dispatchWorkgroups(1);
    pass.end();
    device.queue.submit([encoder.finish()]);
    const written = await read(resources.points);
    return [
      [...new Float32Array(written)].map((number, index) => (index % 4 ? number : new Uint32Array(written)[index])),
      new Uint32Array(await read(resources.count))[0],
    ];
  }, source);
  assert.deepEqual(points, [0, 16, 28, 40, 1, 18, 32, 44, 2, 20, 36, 40]);
  assert.equal(count, 106);
});

test("a draw samples in non-uniform control flow, compares depths and discards", async () => {
  const source = `
    struct Varyings { float2 uv : TEXCOORD0; nointerpolation uint blue : TEXCOORD1; float4 position : SV_Position; };
    cbuffer View : register(b0, space1) { float4x4 transform; };
    Varyings vertexMain(float2 corner : POSITION, uint blue : BLUE) {
      Varyings result = { corner, blue, mul(transform, float4(corner, 0, 1)) };
      return result;
    }
    Texture2D colors : register(t0, space2);  SamplerState nearest : register(s0, space2);
    Texture2D shadows : register(t1, space2); SamplerComparisonState less : register(s1, space2);
    float4 fragmentMain(Varyings input) : SV_Target {
      if (input.position.y < 1) return colors.Sample(nearest, input.uv);
      if (input.position.x > 3) discard;
      return float4(shadows.SampleCmp(less, input.uv, input.uv.x), 0, input.blue / 255.0, 1);
    }`;
  const pixels = await inPage(
    async ({ device, compileAll, bind, buffer, layoutOf, read, stageOf, vertexBufferLayout }, source) => {
      const shaders = await compileAll(
        ["vertex", "fragment"].map((stage) => ({ source, stage, entryPoint: `${stage}Main` })),
        { targets: ["wgsl"] },
      );
      const [vertex, fragment] = shaders;
      const pipeline = device.createRenderPipeline({
        layout: layoutOf(vertex, fragment),
        vertex: { ...stageOf(vertex), buffers: [vertexBufferLayout(vertex)] },
        fragment: { ...stageOf(fragment), targets: [{ format: "rgba8unorm" }] },
      });
      const texture = (size, format, usage) =>
        device.createTexture({
          size,
          format,
          usage: usage | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
        });
      const [colors, shadows] = [texture([2, 1], "rgba8unorm"), texture([1, 1], "depth16unorm")];
      device.queue.writeTexture({ texture: colors }, new Uint8Array([10, 20, 30, 40, 50, 60, 70, 80]), {}, [2, 1]);
      device.queue.writeTexture({ texture: shadows }, new Uint16Array([0x8000]), {}, [1, 1]);
      const corners = new Float32Array([0, 0, 0, 2, 0, 0, 0, 2, 0]);
      new Uint32Array(corners.buffer)[2] = 99;

      const target = texture([4, 2], "rgba8unorm", GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC),
        copy = buffer(new Uint8Array(512));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass({
        colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }],
      });
      bind(pass, pipeline, shaders, {
        // By columns: from the unit square, with y down, to clip space.
        View: buffer(new Float32Array([2, 0, 0, 0, 0, -2, 0, 0, 0, 0, 1, 0, -1, 1, 0, 1])),
        colors: colors.createView(),
        nearest: device.createSampler(),
        shadows: shadows.createView(),
        less: device.createSampler({ compare: "less" }),
      });
      pass.setVertexBuffer(0, buffer(corners));
      pass.draw(3);
      pass.end();
      encoder.copyTextureToBuffer({ texture: target }, { buffer: copy, bytesPerRow: 256 }, [4, 2]);
      device.queue.submit([encoder.finish()]);
      const bytes = await read(copy);
      return [0, 256].map((row) => [0, 4, 8, 12].map((column) => new Uint8Array(bytes, row + column, 4).join(" ")));
    },
    source,
  );
  assert.deepEqual(pixels, [
    ["10 20 30 40", "10 20 30 40", "50 60 70 80", "50 60 70 80"],
    ["255 0 99 255", "255 0 99 255", "0 0 99 255", "0 0 0 0"],
  ]);
});
