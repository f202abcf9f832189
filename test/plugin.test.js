// The bundler plugin, in real builds.
import * as esbuild from "esbuild";
import { compile } from "shadercross-wasm";
import { shadercross } from "shadercross-wasm/plugin";
import * as vite from "vite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { link, put } from "./support/command.mjs";
import { folderWith, fragment, rejection, returning } from "./support/shaders.mjs";

const FILES = {
  "main.js": 'export { default as lit } from "./lit.frag.hlsl";\nexport { entryPoints } from "./both.hlsl";',
  "lit.frag.hlsl": `#include "tint.hlsli"\n${returning("TINT + EXTRA")}`,
  "lib/tint.hlsli": "#define TINT 1",
  "both.hlsl":
    '[shader("vertex")] float4 vs() : SV_Position { return 1; }\n[shader("pixel")] float4 ps() : SV_Target0 { return 1; }',
};
const BROKEN = "#define TINT 1\n\nfloat broken = ;";
const PATIENCE = 100_000;

const optionsIn = (folder) => ({ defines: { EXTRA: 10 }, includeDirs: [`${folder}/lib`] });
const shaderOf = async (value) => ({ ...(await compile(fragment(returning(value)))), name: "lit.frag" });
const viteConfig = (root) => ({
  root,
  configFile: false,
  logLevel: "silent",
  plugins: [shadercross.vite(optionsIn(root))],
});
const esbuildConfig = (folder) => ({
  ...{
    entryPoints: [`${folder}/main.js`],
    absWorkingDir: folder,
    bundle: true,
    format: "cjs",
    write: false,
    logLevel: "silent",
  },
  plugins: [shadercross.esbuild(optionsIn(folder))],
});

function exportsOf(code) {
  const module = { exports: {} };
  new Function("module", "exports", code)(module, module.exports);
  return module.exports;
}

const BUNDLERS = {
  vite: {
    async bundle(folder) {
      const [{ output }] = await vite.build({
        ...viteConfig(folder),
        build: { write: false, lib: { entry: "main.js", formats: ["cjs"] } },
      });
      return output[0].code;
    },
    placeOf: (error) => error.loc,
  },
  esbuild: {
    bundle: async (folder) => (await esbuild.build(esbuildConfig(folder))).outputFiles[0].text,
    placeOf: (error) => error.errors[0].location,
  },
};

describe.for(Object.keys(BUNDLERS))("with %s", (name) => {
  const { bundle, placeOf } = BUNDLERS[name];

  test("an import is the compiled shader, without this machine's paths", async () => {
    const folder = folderWith(FILES);
    const code = await bundle(folder);
    const { lit, entryPoints } = exportsOf(code);
    expect(lit).toEqual(await shaderOf(11));
    expect(entryPoints).toMatchObject({
      vs: { name: "both.vs", stage: "vertex" },
      ps: { name: "both.ps", stage: "fragment" },
    });
    expect(code).not.toContain(folder);
  });

  test("an error is at its line in its header", async () => {
    const error = await rejection(bundle(folderWith({ ...FILES, "lib/tint.hlsli": BROKEN })));
    expect(placeOf(error)).toMatchObject({ file: expect.stringMatching(/lib[/\\]tint\.hlsli$/), line: 3, column: 15 });
  });

  test("a file with several entry points and no main has no default", async () => {
    await expect(bundle(folderWith({ ...FILES, "main.js": 'export { default } from "./both.hlsl";' }))).rejects.toThrow(
      /"default"/,
    );
  });
});

test("esbuild watches includes, through a failure, and for one that shadows another", async () => {
  const folder = folderWith(FILES);
  const config = esbuildConfig(folder);
  let latest;
  const context = await esbuild.context({
    ...config,
    plugins: [...config.plugins, { name: "latest", setup: ({ onEnd }) => onEnd((result) => void (latest = result)) }],
  });
  onTestFinished(() => context.dispose());
  const becomes = (shader) =>
    vi.waitFor(() => expect(exportsOf(latest.outputFiles[0].text).lit).toEqual(shader), PATIENCE);
  await context.watch();
  await becomes(await shaderOf(11));
  put(folder, "lib/tint.hlsli", BROKEN);
  await vi.waitUntil(() => latest.errors.length > 0, PATIENCE);
  put(folder, "tint.hlsli", "#define TINT 2");
  await becomes(await shaderOf(12));
});

test("Vite's server watches includes, one that shadows another too, and leaves ?raw alone", async () => {
  const folder = folderWith(FILES);
  const server = await vite.createServer({
    ...viteConfig(folder),
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  onTestFinished(() => server.close());
  const becomes = (shader) =>
    vi.waitFor(async () => expect((await server.ssrLoadModule("/lit.frag.hlsl")).default).toEqual(shader), PATIENCE);
  await becomes(await shaderOf(11));
  await vi.waitUntil(() => Object.values(server.watcher.getWatched()).flat().includes("tint.hlsli"), PATIENCE);
  put(folder, "lib/tint.hlsli", "#define TINT 2");
  await becomes(await shaderOf(12));
  put(folder, "tint.hlsli", "#define TINT 3");
  await becomes(await shaderOf(13));
  expect((await server.ssrLoadModule("/lit.frag.hlsl?raw")).default).toBe(FILES["lit.frag.hlsl"]);
});

test.skipIf(process.platform === "win32")("Vite's server sees includes come and go outside its root", async () => {
  const folder = folderWith({ "app/lit.frag.hlsl": FILES["lit.frag.hlsl"], "second/tint.hlsli": "#define TINT 1" });
  const server = await vite.createServer({
    ...viteConfig(`${folder}/app`),
    plugins: [shadercross.vite({ ...optionsIn(folder), includeDirs: [`${folder}/first/lib`, `${folder}/second`] })],
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  onTestFinished(() => server.close());
  const becomes = (shader) =>
    vi.waitFor(async () => expect((await server.ssrLoadModule("/lit.frag.hlsl")).default).toEqual(shader), PATIENCE);
  await becomes(await shaderOf(11));
  put(folder, "first/lib/tint.hlsli", "#define TINT 2");
  await becomes(await shaderOf(12));
  put(folder, "far/tint.hlsli", "#define TINT 3");
  link(folder, "first/lib/tint.hlsli", "../../far/tint.hlsli");
  await becomes(await shaderOf(13));
});
