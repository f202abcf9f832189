// Builds of many variants, each in a new process: from an empty cache, and again.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../test/support/cases.mjs";
import { report } from "./measure.mjs";

const SCRIPT = `
  const { build } = require("shadercross-wasm/build");
  build(JSON.parse(require("node:fs").readFileSync(0, "utf8"))).then(({ compiled }) => {
    console.log(JSON.stringify({ compiled, ms: performance.now(), megabytes: process.resourceUsage().maxRSS * 1024 / 1e6 }));
  });`;

/** The largest shader of shaders/, with the axis in its result, so that the pack can share no code between variants. */
const SOURCE = `
#define main shade
#include "mesh.frag.hlsl"
#undef main
float4 main(MeshVaryings input, bool isFront : SV_IsFrontFace) : SV_Target0 { return shade(input, isFront) * (VARIANT + 0.5); }
`;

const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;

/** Gives `use` a function that builds `count` variants, and the path of their pack. */
function withProject(count, use) {
  const cwd = fs.mkdtempSync(join(tmpdir(), "shadercross-bench-"));
  const options = {
    cwd,
    shaders: [{ files: "lit.frag.hlsl", axes: { VARIANT: Array.from({ length: count }, (_, index) => index) } }],
    includeDirs: [join(root, "shaders")],
    pack: "lit.pack",
  };
  const build = () =>
    JSON.parse(execFileSync(process.execPath, ["-e", SCRIPT], { cwd: root, input: JSON.stringify(options) }));
  try {
    fs.writeFileSync(join(cwd, "lit.frag.hlsl"), SOURCE);
    return use(build, join(cwd, "lit.pack"));
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

function reportMemory(variants, { megabytes, ms }, pack, limit) {
  const figure = `${megabytes.toFixed(0)} MB, for a pack of ${(fs.statSync(pack).size / 1e6).toFixed(0)} MB in ${seconds(ms)}`;
  report(`peak memory for ${variants} variants`, figure, `under ${limit} MB`, megabytes < limit);
}

export function rebuild() {
  const small = () => withProject(1000, (build) => build().ms);
  const before = small();
  withProject(10_000, (build, pack) => {
    const [first, again] = [build(), build()];
    const against = ({ ms, compiled }) =>
      `${(ms / first.ms).toFixed(3)} of the first build (${seconds(ms)} against ${seconds(first.ms)}), ${compiled} compiled`;
    const isQuick = again.compiled === 0 && again.ms <= first.ms / 10;
    report("a rebuild of 10,000 unchanged variants", against(again), "at most 0.1, none compiled", isQuick);
    fs.rmSync(pack);
    const restored = build();
    report("their pack from the cache's entries", against(restored), "none compiled", restored.compiled === 0);
    reportMemory("10,000", first, pack, 500);
    // The small builds stand on both sides of the large one, and the faster counts.
    const ratio = first.ms / Math.min(before, small());
    report("a build of 10,000 variants against 1,000", `${ratio.toFixed(1)}x`, "at most 11x", ratio <= 11);
  });
}

/** It takes minutes, and 7 GB in the temporary folder. */
export function huge() {
  withProject(100_000, (build, pack) => reportMemory("100,000", build(), pack, 1000));
}
