import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export default defineConfig({
  // The built page works from any folder of any static server.
  base: "./",
  resolve: {
    alias: [
      { find: /^shadercross-wasm$/, replacement: inProject("dist/index.browser.js") },
      { find: "shadercross-wasm/webgpu", replacement: inProject("dist/webgpu.browser.js") },
    ],
  },
  build: { outDir: inProject("out/playground"), emptyOutDir: true, target: "es2022", chunkSizeWarningLimit: 1000 },
});
