// The reference tools that `setup` installs, as functions.
import { execFile, execFileSync, spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const bin = execFileSync(join(dirname(fileURLToPath(import.meta.url)), "setup"), {
  stdio: ["ignore", "pipe", "inherit"],
})
  .toString()
  .trim();
/** DXC's SPIR-V for our shaders, and the controls made from it, named by a hash of their sources. */
export const referenceHome = join(bin, "..", "references");
export const PROFILE = {
  vertex: "vs",
  fragment: "ps",
  compute: "cs",
  geometry: "gs",
  tessellationControl: "hs",
  tessellationEvaluation: "ds",
  task: "as",
  mesh: "ms",
  ...Object.fromEntries(
    ["library", "rayGeneration", "intersection", "anyHit", "closestHit", "miss", "callable"].map((stage) => [
      stage,
      "lib",
    ]),
  ),
};

/** Calls `work` on every item, one call per core at a time, and keeps the order. */
export async function mapCores(items, work, lanes = availableParallelism()) {
  const results = [];
  let next = 0;
  await Promise.all(
    Array.from({ length: lanes }, async (_, lane) => {
      while (next < items.length) {
        const index = next++;
        results[index] = await work(items[index], lane, index);
      }
    }),
  );
  return results;
}

/** Runs one installed tool. Resolves to { ok, message }. */
export function tool(name, ...args) {
  return new Promise((done) =>
    execFile(join(bin, name), args, { timeout: 60_000, maxBuffer: 1 << 28 }, (error, out, err) =>
      done({ ok: !error, out, message: (err || out).trim().split("\n")[0] ?? "" }),
    ),
  );
}

/** A long-lived dxhost process. A crash or a hang fails one job, and the next one starts a new process. */
export class Dxhost {
  #child;
  #lines;
  #seconds;

  /** A job that takes more than `seconds` has hung. */
  constructor(seconds = 90) {
    this.#seconds = seconds;
  }

  /** A job is an array of words. Resolves to { ok, ms, message }. */
  async run(words) {
    if (!this.#child) {
      this.#child = spawn(join(bin, "dxhost"), ["batch"], { stdio: ["pipe", "pipe", "ignore"] });
      this.#child.stdin.on("error", () => {});
      this.#lines = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    }
    this.#child.stdin.write(words.join("\t") + "\n");
    let timer;
    const line = await Promise.race([
      this.#lines.next(),
      new Promise((done) => {
        timer = setTimeout(done, this.#seconds * 1000, {});
      }),
    ]);
    clearTimeout(timer);
    if (!/^(ok|fail)\t/.test(line.value ?? "")) {
      this.#child.kill("SIGKILL");
      this.#child = undefined;
      return { ok: false, ms: 0, message: "the reference compiler crashed or hung" };
    }
    const [status, microseconds, message] = line.value.split("\t");
    return { ok: status === "ok", ms: microseconds / 1000, message };
  }

  close() {
    this.#child?.stdin.end();
  }
}

/** Runs dxhost jobs, with one process for each lane, and keeps the order. */
export async function dxhost(jobs, lanes = availableParallelism()) {
  const hosts = [];
  const results = await mapCores(jobs, (words, lane) => (hosts[lane] ??= new Dxhost()).run(words), lanes);
  for (const host of hosts) host?.close();
  return results;
}

/** The flags for a shader's stage and types. */
export const dxilFlags = (shader) => [
  "-T",
  `${PROFILE[shader.stage]}_${shader.tier === "extended" ? (shader.extendedModel ?? "6_6") : "6_0"}`,
  ...(shader.enable16BitTypes ? ["-enable-16bit-types"] : []),
];

/** The DXC job that compiles a shader straight to DXIL. */
export function dxcToDxil(shader, output) {
  return [
    "dxc",
    shader.file,
    output,
    "-E",
    shader.entryPoint,
    "-HV",
    String(shader.hlslVersion),
    ...dxilFlags(shader),
    ...shader.includeDirs.flatMap((dir) => ["-I", dir]),
    ...Object.entries(shader.defines).map(([name, value]) => `-D${name}=${value}`),
  ];
}

/** The DXC job for a shader's SPIR-V, with the flags that SDL_shadercross passes. */
export function dxcToSpirv(shader, output) {
  return [
    ...dxcToDxil(shader, output),
    "-spirv",
    "-fspv-preserve-bindings",
    "-fspv-preserve-interface",
    shader.tier === "extended" ? "-fspv-target-env=vulkan1.2" : "-fspv-flatten-resource-arrays",
  ];
}
