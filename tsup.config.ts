import { existsSync, readdirSync, rmSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

/** Entry points that are built for Node and again for browsers. */
const portable = { index: "src/index.ts", reflect: "src/reflect.ts" };
/** These and those for Node alone are built apart, because each chunk shared with them would be one more file for the main entry to load. */
const withoutWasm = { pack: "src/pack/index.ts", codegen: "src/codegen/index.ts", webgpu: "src/webgpu.ts" };
const nodeOnly = {
  sdl: "src/sdl.ts",
  build: "src/build/index.ts",
  plugin: "src/plugin/index.ts",
  dxc: "src/dxc/index.ts",
};
const commands = {
  cli: "src/cli/main.ts",
  "cli-convert": "src/cli/convert-main.ts",
  "cli-subcommands": "src/cli/subcommands-main.ts",
  "dxc-cli": "src/cli/dxc-main.ts",
};
const types = { entry: { ...portable, ...withoutWasm, ...nodeOnly } };

// Every file lands directly in dist/, so "../wasm/pkg" means the same there as in src/.
// Dependencies of the core are bundled: p-limit has no CommonJS build, and a plain module script has no bare imports.
const common: Options = { target: "es2022", silent: true, removeNodeProtocol: false, loader: { ".h": "text" } };
const node: Options = { ...common, platform: "node" };
const commonJs: Options = {
  ...node,
  format: "cjs",
  define: { "import.meta.url": "importMetaUrl" },
  banner: { js: '"use strict";\nconst importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
};
const browser: Options = {
  ...common,
  platform: "browser",
  format: "esm",
  outExtension: () => ({ js: ".browser.js" }),
  esbuildOptions(options) {
    options.alias = { "#platform": "./src/platform/browser.ts" };
  },
};

/** The builds run at once, so none of them may clean up. One without types leaves those of the last. */
function clean(keepsTypes: boolean): void {
  for (const name of existsSync("dist") ? readdirSync("dist") : [])
    if (!keepsTypes || !/\.d\.c?ts$/.test(name)) rmSync(`dist/${name}`, { recursive: true, force: true });
}

export default defineConfig((flags) => {
  clean(flags.dts === false);
  return [
    { ...node, entry: portable, format: "esm", dts: flags.dts ?? types },
    { ...commonJs, entry: portable, dts: flags.dts ?? types, splitting: true },
    { ...node, entry: { ...withoutWasm, ...nodeOnly }, format: "esm", splitting: false },
    { ...commonJs, entry: { ...withoutWasm, ...nodeOnly } },
    { ...browser, entry: withoutWasm, splitting: false },
    // CommonJS boots sooner than a module.
    { ...commonJs, entry: { worker: "src/pool/worker.ts", ...commands } },
    { ...browser, entry: portable },
    { ...browser, entry: { worker: "src/pool/worker.ts" } },
  ];
});
