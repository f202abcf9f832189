// A whole build from a file of dxc command lines: a new process on one thread, beside DXC.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build as bundle } from "esbuild";
import { root } from "../test/support/cases.mjs";
import { bestOf, report, sum } from "./measure.mjs";

const OURS = `
  import fs from "node:fs";
  import { compileAllSettled } from "${import.meta.resolve("shadercross-wasm")}";
  import { fromDxcArguments } from "${import.meta.resolve("shadercross-wasm/dxc")}";
  const shaders = JSON.parse(fs.readFileSync(0, "utf8")).map((args) => fromDxcArguments(args));
  const results = await compileAllSettled(shaders, { concurrency: 1 });
  console.log(JSON.stringify(results.map(({ reason }) => reason?.message.match(/.*error:.*/)?.[0] ?? reason?.message ?? "")));`;

/** The flags that name an output, with it joined or as the next word. A benchmark must leave a build's files alone. */
const OUTPUT_FLAG = /^(?:-(?:F(?:re|rs|sh|[ocdehi])|MF)(.*)|\/(?:F(?:re|rs|sh|[ocdehi])|MF)|[-/]MD?())$/;

/** The command's own reader, which the package does not export. */
async function loadReader() {
  const entryPoints = [join(root, "src/dxc/words.ts")];
  const { outputFiles } = await bundle({ entryPoints, bundle: true, format: "esm", platform: "node", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

async function commandsIn(file) {
  const { argumentsOf, expandResponseFiles, linesOf, readText } = await loadReader();
  const lines = linesOf(readText(file)).map((line) => expandResponseFiles(argumentsOf(line), []));
  return lines
    .filter((words) => words.length > 0)
    .map((words) => {
      const kept = [];
      for (let at = 0; at < words.length; at++) {
        const [flag, joined] = OUTPUT_FLAG.exec(words[at]) ?? [];
        if (!flag) kept.push(words[at]);
        else if (!joined && !/^.MD?$/.test(flag)) at++;
      }
      return kept;
    });
}

/** The processes' whole time, as a build system would see it. */
function timeProgram(program, commands) {
  const folder = fs.mkdtempSync(join(tmpdir(), "shadercross-bench-"));
  try {
    return commands.map((args) => {
      const start = performance.now();
      const { status, error } = spawnSync(program, [...args, "-Fo", join(folder, "out")], { stdio: "ignore" });
      if (error) throw error;
      return { ok: status === 0, ms: performance.now() - start };
    });
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** Only the time inside DXC's library. */
async function timeReference(commands, shaders) {
  const { dxhost } = await import("../test/tools/reference.mjs");
  // That host takes a leading slash for a path.
  const dashed = (word) => (/^\/[^/]*$/.test(word) && !fs.existsSync(word) ? `-${word.slice(1)}` : word);
  const jobOf = (args, { path }) => ["dxc", resolve(path), "-", ...args.filter((word) => word !== path).map(dashed)];
  return dxhost(
    commands.map((args, index) => jobOf(args, shaders[index])),
    1,
  );
}

/** Paths in the file start from the working folder. A line counts only if both compile it. */
export async function commandLines(file, program) {
  const { fromDxcArguments } = await import("shadercross-wasm/dxc");
  const runOurs = (commands) => {
    const options = { input: JSON.stringify(commands), maxBuffer: Infinity };
    return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", OURS], options));
  };
  const leaveOut = (args, why) => (console.log(`left out: ${args.join(" ")}\n  ${why}`), false);
  const isUnderstood = (args) => {
    try {
      return fromDxcArguments(args);
    } catch (error) {
      return leaveOut(args, error.message);
    }
  };

  const all = await commandsIn(file);
  const understood = all.filter(isUnderstood);
  const errors = runOurs(understood);
  const compiled = understood.filter((args, index) => !errors[index] || leaveOut(args, errors[index]));
  const times = program ? timeProgram(program, compiled) : await timeReference(compiled, compiled.map(isUnderstood));
  const both = compiled.filter((args, index) => times[index].ok || leaveOut(args, "DXC does not compile it"));
  if (both.length === 0) throw new Error(`no line of ${file} compiles with both compilers`);

  const theirs = sum(times.filter(({ ok }) => ok).map(({ ms }) => ms));
  const [ours] = await bestOf(3, () => runOurs(both));
  report(
    `a whole build against ${program ?? "DXC 1.8 under Wine"}`,
    `${(theirs / ours).toFixed(1)}x (${both.length} of ${all.length} lines: ${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms)`,
  );
}
