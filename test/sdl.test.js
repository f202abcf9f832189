// What can be tested without SDL. The rest is in test/conformance/packs.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { readPack } from "shadercross-wasm/pack";
import { createComputePipeline, createGraphicsShader } from "shadercross-wasm/sdl";
import { expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { madeUp } from "./support/packs.mjs";
import { folderWith } from "./support/shaders.mjs";

const pack = readPack(fs.readFileSync(join(root, "test/fixtures/version-1.pack")));
const [compute, vertex] = [pack.get("fill.comp"), pack.get("sprite.vert")];

test.each([
  [() => createGraphicsShader(null, vertex), /^device must be an SDL_GPUDevice pointer from koffi, not null/],
  [() => createGraphicsShader(0n, vertex), /^device must be/],
  [() => createComputePipeline({}, compute), /^device must be/],
  [() => createGraphicsShader(1n, pack.get("missing")), /^shader must be a compiled shader, .* not undefined/],
  [() => createGraphicsShader(1n, compute), /fill\.comp is a compute shader: use createComputePipeline/],
  [() => createComputePipeline(1n, vertex), /sprite\.vert is a vertex shader: use createGraphicsShader/],
  [() => createGraphicsShader(1n, vertex, { library: 3 }), /^options\.library must be the path of SDL3/],
])("a wrong argument is named (%#)", (call, message) => {
  expect(call).toThrow(message);
});

test("without koffi the entry point loads, and says what to install", () => {
  const cwd = folderWith({ "sdl.cjs": fs.readFileSync(join(root, "dist/sdl.cjs")) });
  const script = `try { require("./sdl.cjs").createGraphicsShader(1n, ${JSON.stringify(madeUp("a"))}) } catch (error) { console.log(error.message) }`;
  const env = { ...process.env, NODE_PATH: "" };
  expect(execFileSync(process.execPath, ["--eval", script], { cwd, env, encoding: "utf8" })).toContain(
    "npm install koffi",
  );
});
