import { rmSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

/** Entry points that are built for Node and again for browsers. */
const portable = { index: "src/index.ts", reflect: "src/reflect.ts", pack: "src/pack/index.ts" };
const nodeOnly = {};

// Every file lands directly in dist/, so "../wasm/pkg" means the same there as in src/.
// Dependencies of the core are bundled: p-limit has no CommonJS build, and a plain module script has no bare imports.
const common: Options = { target: "es2022", silent: true, removeNodeProtocol: false };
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

// The builds below run at once, so none of them may clean up.
rmSync("dist", { recursive: true, force: true });

export default defineConfig((flags) => [
  { ...node, entry: { ...portable, ...nodeOnly }, format: "esm", dts: flags.dts ?? true },
  { ...commonJs, entry: { ...portable, ...nodeOnly }, dts: flags.dts ?? true, splitting: true },
  // A CommonJS worker boots sooner than a module.
  { ...commonJs, entry: { worker: "src/pool/worker.ts" } },
  { ...browser, entry: portable },
  { ...browser, entry: { worker: "src/pool/worker.ts" } },
]);
