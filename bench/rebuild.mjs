// Builds of many variants, each in a new process: from an empty cache, and again with nothing changed.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../test/support/cases.mjs";
import { report } from "./measure.mjs";

const SCRIPT = `
  const { build } = require("shadercross-wasm/build");
  const start = performance.now();
  build(JSON.parse(require("node:fs").readFileSync(0, "utf8"))).then(({ compiled, cached }) => {
    console.log(JSON.stringify({ compiled, cached, ms: performance.now() - start, megabytes: process.resourceUsage().maxRSS * 1024 / 1e6 }));
  });`;

/** The largest shader of shaders/, with the axis in its result, so that the pack can share no code between variants. */
const SOURCE = `
#define main shade
#include "mesh.frag.hlsl"
#undef main
float4 main(MeshVaryings input, bool isFront : SV_IsFrontFace) : SV_Target0 { return shade(input, isFront) * (VARIANT + 0.5); }
`;

export function rebuild() {
  const cwd = fs.mkdtempSync(join(tmpdir(), "shadercross-bench-"));
  const buildOf = (count) => {
    const axes = { VARIANT: Array.from({ length: count }, (_, index) => index) };
    const options = {
      cwd,
      shaders: [{ files: "lit.frag.hlsl", axes }],
      includeDirs: [join(root, "shaders")],
      pack: "out/lit.pack",
      cache: { dir: "out/cache" },
    };
    return JSON.parse(execFileSync(process.execPath, ["-e", SCRIPT], { cwd: root, input: JSON.stringify(options) }));
  };
  const twice = (count) => {
    fs.rmSync(join(cwd, "out"), { recursive: true, force: true });
    return { first: buildOf(count), again: buildOf(count), packBytes: fs.statSync(join(cwd, "out/lit.pack")).size };
  };
  try {
    fs.writeFileSync(join(cwd, "lit.frag.hlsl"), SOURCE);
    // The small builds stand on both sides of the large one, and the faster counts.
    const [before, large, after] = [1000, 10_000, 1000].map(twice);
    const small = (kind) => Math.min(before[kind].ms, after[kind].ms);
    const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;

    const compiled = before.again.compiled + after.again.compiled;
    report(
      "a rebuild of 1,000 unchanged variants",
      `${compiled} compiled, in ${seconds(small("again"))}`,
      "none compiled",
      compiled === 0,
    );
    for (const [kind, label] of [
      ["first", "a build"],
      ["again", "a rebuild"],
    ]) {
      const ratio = large[kind].ms / small(kind);
      report(
        `${label} of 10,000 variants against 1,000`,
        `${ratio.toFixed(1)}x (${seconds(large[kind].ms)} against ${seconds(small(kind))})`,
        "at most 11x",
        ratio <= 11,
      );
    }
    const peak = Math.max(large.first.megabytes, large.again.megabytes);
    report(
      "peak memory for 10,000 variants",
      `${peak.toFixed(0)} MB, for a pack of ${(large.packBytes / 1e6).toFixed(0)} MB`,
      "under 500 MB",
      peak < 500,
    );
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}
