import { expect, test } from "vitest";
import { folderWith, inNewProcess } from "./support/shaders.mjs";

test("V8's flags are as they were after a module loads, or fails to", () => {
  const { before, failure, afterFailure, afterLoad, afterChange } = inNewProcess(
    async ({ initialize }, { damaged, whole }) => {
      // The tag is a hash of V8's version and flags.
      const { cachedDataVersionTag: flags, setFlagsFromString } = process.getBuiltinModule("node:v8");
      const seen = { before: flags() };
      seen.failure = await initialize({ wasmDirectory: damaged }).catch(String);
      seen.afterFailure = flags();
      await initialize({ wasmDirectory: whole });
      seen.afterLoad = flags();
      setFlagsFromString("--wasm-tiering-budget=1234567");
      return { ...seen, afterChange: flags() };
    },
    { damaged: folderWith({ "compiler.wasm": "not wasm" }), whole: "wasm/pkg" },
  );

  expect(failure).toContain("cannot load");
  expect([afterFailure, afterLoad]).toEqual([before, before]);
  expect(afterChange).not.toBe(before);
});
