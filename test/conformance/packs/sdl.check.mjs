// Packs in real SDL3, on lavapipe.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compileAll } from "shadercross-wasm";
import { generateCHeader } from "shadercross-wasm/codegen";
import { shrinkPack, writePack } from "shadercross-wasm/pack";
import { root } from "../../support/cases.mjs";
import { toJavaScript } from "../../support/generated.mjs";
import { madeUpNative } from "../../support/packs.mjs";
import { folderWith, run, runWithSdl, SDL_HEADERS, SDL_LIBRARY, WARNINGS } from "./tools.mjs";

const node = fs.realpathSync(process.execPath);
const script = (name) => join(root, "test/conformance/packs", name);
const buildC = (folder, source) =>
  run(folder, "gcc", "-std=c11", "-O1", ...WARNINGS, ...SDL_HEADERS, "-I.", source, ...SDL_LIBRARY, "-o", "program");

const example = folderWith();
run(example, node, join(root, "examples/sprites/build.mjs"));
fs.writeFileSync(join(example, "shaders.mjs"), toJavaScript(fs.readFileSync(join(example, "shaders.ts"), "utf8")));
buildC(example, join(root, "examples/sprites/sprites.c"));

const withoutRegisters = ["fill.comp", "sprite.vert", "sprite.frag"].map((name) => {
  const source = fs.readFileSync(join(root, "shaders", `${name}.hlsl`), "utf8");
  return { name, source: source.replace(/: register\(.*?\)/g, ""), includeDirs: [join(root, "shaders")] };
});
const shaders = await compileAll(withoutRegisters, { bindings: "auto" });

test("the C example fills a texture and draws sprites", () => {
  assert.match(runWithSdl(example, "./program"), /^\.RRR\.\.GGG\.\.YYWW\.$/m);
});

test("the C example does the same with automatic registers", () => {
  assert.match(
    runWithSdl(folderWith({ "shaders.pack": writePack(shaders) }), join(example, "program")),
    /^\.RRR\.\.GGG\.\.YYWW\.$/m,
  );
});

test("the C example runs on the pack of format version 1", () => {
  assert.match(
    runWithSdl(example, "./program", join(root, "test/fixtures/version-1.pack")),
    /^\.RRR\.\.GGG\.\.YYWW\.$/m,
  );
});

test("a Node script fills a texture and draws sprites", () => {
  assert.equal(runWithSdl(example, node, script("sprites.mjs"), example), "the pixels are right\n");
});

test("automatic registers reach every kind of resource, in every stage and variant", () => {
  assert.equal(runWithSdl(example, node, script("auto.mjs")), "the pixels are right\n");
});

test("the C functions say why they create nothing", () => {
  const [fill, vertex, fragment] = shaders;
  // An annotation may have any name.
  const annotated = { ...fill.metadata, resources: [{ name: "a", annotations: { convention: "mine" } }] };
  const all = [
    { ...fill, metadata: annotated },
    { ...vertex, variant: { A: 1, B: true } },
    { ...fragment, spirv: undefined },
    madeUpNative("a.mesh", "mesh"),
  ];
  const folder = folderWith({
    "shaders.h": generateCHeader(all, { embed: shrinkPack(writePack(all), { compress: true }) }),
    "main.c": `#include <SDL3/SDL.h>
      #include <stdio.h>
      #include "shaders.h"
      static void show(const void *made) { puts(made ? "created" : SDL_GetError()); }
      int main(void) {
        ShaderPack pack;
        if (ShaderPack_OpenEmbedded(&pack) != SHADERPACK_OK || !SDL_Init(SDL_INIT_VIDEO)) return 1;
        if (ShaderPack_GetFormats(&pack) != (SDL_GPU_SHADERFORMAT_DXIL | SDL_GPU_SHADERFORMAT_MSL)) return 2;
        SDL_GPUDevice *device = SDL_CreateGPUDevice(SDL_GPU_SHADERFORMAT_SPIRV, true, NULL);
        show(ShaderPack_CreateShader(device, &pack, "sprite.vert", "B=1, A=1"));
        if (ShaderPack_SetBuffer(&pack, SDL_malloc(pack.buffer_size), pack.buffer_size) != SHADERPACK_OK) return 3;
        show(ShaderPack_CreateShader(device, &pack, "sprite.vert", "B=1, C=0, A=1"));
        show(FillComp_Create(device, &pack));
        show(ShaderPack_CreateShader(device, &pack, "a.mesh", NULL));
        show(ShaderPack_CreateShader(device, &pack, "sprite.vert", "A=1"));
        show(ShaderPack_CreateShader(device, &pack, "sprite.frag", NULL));
        show(ShaderPack_CreateShader(device, &pack, "fill.comp", NULL));
        show(ShaderPack_CreateComputePipeline(device, &pack, "sprite.frag", NULL));
        show(ShaderPack_CreateComputePipeline(NULL, &pack, "fill.comp", NULL));
      }`,
  });
  buildC(folder, "main.c");
  assert.deepEqual(runWithSdl(folder, "./program").trim().split("\n"), [
    "Cannot create sprite.vert [B=1, A=1]: the shader pack is compressed: give it a buffer with ShaderPack_SetBuffer",
    "created",
    "created",
    "Cannot create a.mesh []: SDL GPU lacks its stage",
    "Cannot create sprite.vert [A=1]: it is not in the shader pack, which has [A=1,B=1]",
    "Cannot create sprite.frag []: the pack has it in no format that the device takes",
    "Cannot create fill.comp []: it is a compute shader",
    "Cannot create sprite.frag []: it is not a compute shader",
    "Cannot create fill.comp []: the device is null",
  ]);
});
