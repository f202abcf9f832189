import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "#platform": "/src/platform/node.ts" } },
  test: {
    include: ["test/**/*.test.{js,mjs,ts}"],
    // Tests import "shadercross-wasm", which is dist/, and Node loads it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
