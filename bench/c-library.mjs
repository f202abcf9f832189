// The C library: its size, and a new C process beside a warm DXC.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { root } from "../test/support/cases.mjs";
import { report, sum } from "./measure.mjs";

const ROUNDS = 4;

/** Our side is the whole process. DXC's is the best time of each shader inside its DLL, on one thread. */
export async function c({ inputs, stages, headers }) {
  const { dxcToDxil, dxcToSpirv, dxhost } = await import("../test/tools/reference.mjs");
  const { describe } = await import("../test/tools/shaders.mjs");

  const library = process.env.C_LIBRARY ?? join(root, "out/native");
  if (!process.env.C_LIBRARY) execFileSync("npm", ["run", "build:native"], { cwd: root });
  const bytes = fs.statSync(join(library, "libSDL3_shadercross.so")).size;
  report("libSDL3_shadercross.so", `${Math.round(bytes / 1000)} kB`, "under 4000 kB", bytes < 4e6);

  const program = join(library, "benchmark");
  const linking = [`-I${library}/include`, `-L${library}`, "-lSDL3_shadercross", "-Wl,-rpath,$ORIGIN"];
  execFileSync("cc", ["-O2", join(root, "bench/c-library.c"), ...linking, "-o", program]);
  const described = inputs.map(({ path, hlslVersion, includeDirs }, index) =>
    describe({ file: path, stage: stages[index], hlslVersion, includeDirs }, headers),
  );
  for (const [target, jobFor] of Object.entries({ spirv: dxcToSpirv, dxil: dxcToDxil })) {
    const jobs = described.map((shader) => jobFor(shader, "-"));
    const times = await dxhost(Array(ROUNDS).fill(jobs).flat(), 1);
    const both = [...inputs.keys()].filter((index) => times[index].ok);
    const timesOf = (index) => times.filter((_, at) => at % jobs.length === index).map(({ ms }) => ms);
    const theirs = sum(both.map((index) => Math.min(...timesOf(index))));

    const shaders = both.map((index) => inputs[index]).flatMap(({ path, ...own }) => [path, JSON.stringify(own)]);
    const [ours, alone] = ["0", "1"].map((threads) =>
      Number(execFileSync(program, ["30", threads, JSON.stringify({ targets: [target] }), ...shaders])),
    );
    const figure = (time) => `${(theirs / time).toFixed(1)}x (${time.toFixed(1)} ms against ${theirs.toFixed(0)} ms)`;
    const label = `a new C process against a warm DXC, ${both.length} shaders to ${target}`;
    report(label, figure(ours), "30x", theirs / ours >= 30);
    report("  the same on one thread", figure(alone));
  }
  fs.rmSync(program);
}
