// The bundler plugin, in real builds.
import { join } from "node:path";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import { compile } from "shadercross-wasm";
import { shadercross } from "shadercross-wasm/plugin";
import * as vite from "vite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import webpack from "webpack";
import { link, put, textAt } from "./support/command.mjs";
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
  rollup: {
    async bundle(folder) {
      const bundle = await rollup({ input: `${folder}/main.js`, plugins: [shadercross.rollup(optionsIn(folder))] });
      return (await bundle.generate({ format: "cjs", exports: "named" })).output[0].code;
    },
    placeOf: (error) => error.loc,
  },
  webpack: {
    async bundle(folder) {
      const stats = await promisify(webpack)({
        mode: "none",
        context: folder,
        entry: "./main.js",
        output: { path: `${folder}/out`, library: { type: "commonjs2" } },
        module: { parser: { javascript: { exportsPresence: "error" } } },
        plugins: [shadercross.webpack(optionsIn(folder))],
      });
      if (stats.hasErrors()) throw stats.compilation.errors[0];
      return textAt(folder, "out/main.js");
    },
    // It has no place in another file but in the text.
    placeOf({ message }) {
      const [, file, line, column] = /(\S+):(\d+):(\d+): error/.exec(message);
      return { file, line: Number(line), column: column - 1 };
    },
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

  test("a query is a variant", async () => {
    const { plain, one, two } = exportsOf(
      await bundle(
        folderWith({
          ...FILES,
          "lit.frag.hlsl": `#ifndef FOG\n#define FOG 0\n#endif\n${returning("FOG * 100 + EXTRA")}`,
          "main.js": `export { default as plain } from "./lit.frag.hlsl";
            export { default as one } from "./lit.frag.hlsl?FOG";
            export { default as two } from "./lit.frag.hlsl?FOG=2&EXTRA=1+%33&hlsl";`,
        }),
      ),
    );
    expect(plain).toEqual(await shaderOf(10));
    expect(one).toEqual({ ...(await shaderOf(110)), variant: { FOG: true } });
    expect(two).toEqual({ ...(await shaderOf(204)), variant: { FOG: 2, EXTRA: "1+3" } });
  });

  test("an error is at its line in its header", async () => {
    const error = await rejection(bundle(folderWith({ ...FILES, "lib/tint.hlsli": BROKEN })));
    expect(placeOf(error)).toMatchObject({ file: expect.stringMatching(/lib[/\\]tint\.hlsli$/), line: 3, column: 15 });
  });

  test("a file with several entry points and no main has no default", async () => {
    await expect(bundle(folderWith({ ...FILES, "main.js": 'export { default } from "./both.hlsl";' }))).rejects.toThrow(
      /["']default["']/,
    );
  });
});

test("Rollup gives a header's warning once, and watches the file of a variant", async () => {
  const folder = folderWith({
    ...FILES,
    "lib/tint.hlsli": "#define TINT 1\n#warning old",
    "main.js": [1, 2].map((n) => `export { default as lit${n} } from "./lit.frag.hlsl?N=${n}";`).join(""),
  });
  const onwarn = vi.fn();
  const bundle = await rollup({ input: `${folder}/main.js`, plugins: [shadercross.rollup(optionsIn(folder))], onwarn });
  expect(onwarn.mock.calls.map(([{ message }]) => message)).toEqual([expect.stringContaining("warning: old")]);
  expect(bundle.watchFiles).toContain(join(folder, "lit.frag.hlsl"));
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

  const variant = async () => (await server.ssrLoadModule("/lit.frag.hlsl?EXTRA=20")).default.spirv;
  expect(await variant()).toEqual((await shaderOf(23)).spirv);
  expect((await server.transformRequest("/lit.frag.hlsl?import&EXTRA=20")).code).toContain('"variant":{"EXTRA":20}');
  put(folder, "lit.frag.hlsl", returning("EXTRA"));
  await vi.waitFor(async () => expect(await variant()).toEqual((await shaderOf(20)).spirv), PATIENCE);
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
