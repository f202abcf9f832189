// Small shaders and helpers that the API tests share.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { root } from "./cases.mjs";

export const returning = (value) => `float4 main() : SV_Target0 { return ${value}; }\n`;
export const fragment = (source, more) => ({ name: "test.frag.hlsl", source, ...more });
export const numbered = (count) =>
  Array.from({ length: count }, (_, index) => fragment(returning(index), { name: `${index}.frag` }));

/** Takes a good fraction of a second on the fastest machine, with little text. */
export const slow = fragment(
  `
#define TEN(x) x x x x x x x x x x
float4 main(float4 v : TEXCOORD0) : SV_Target0 { TEN(TEN(TEN(TEN(v = sin(v) * v.yzwx + cos(v);)))) return v; }
`,
  { name: "slow.frag" },
);

/** The error that `promise` rejects with. */
export const rejection = (promise) =>
  promise.then(
    () => Promise.reject(new Error("it did not reject")),
    (error) => error,
  );

/** A folder of these files, which is removed after the test. */
export function folderWith(files) {
  const folder = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), "shadercross-test-"))).replaceAll("\\", "/");
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** Runs `main(library, data, require)` in a new process, which must exit by itself. Returns its result, by way of JSON. */
export function inNewProcess(main, data) {
  const script = `
    const data = JSON.parse((await import("node:fs")).readFileSync(0, "utf8"));
    const require = (await import("node:module")).createRequire(import.meta.url);
    console.log(JSON.stringify(await (${main})(await import("shadercross-wasm"), data, require)));`;
  const options = { cwd: root, input: JSON.stringify(data ?? null), encoding: "utf8", timeout: 100_000 };
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", script], options));
}
