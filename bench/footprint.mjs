// What the library costs its host: memory, the event loop, and bytes to download.
import fs from "node:fs";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync } from "node:zlib";
import { compileAll } from "shadercross-wasm";
import { root } from "../test/support/cases.mjs";
import { report, variants } from "./measure.mjs";

const MAX_MODULE_BYTES = { "compiler.wasm": 2_800_000, "reflector.wasm": 200_000 };

export async function memory({ inputs }) {
  const megabytes = [];
  for (let thousands = 0; thousands < 50; thousands++) {
    await compileAll(variants(inputs, 1000));
    globalThis.gc?.();
    megabytes.push(process.memoryUsage.rss() / 1e6);
  }
  // The lowest of ten readings leaves out garbage that is waiting for a worker's collector.
  const [early, late] = [megabytes.slice(10, 20), megabytes.slice(40)].map((readings) => Math.min(...readings));
  report(
    "resident memory",
    `${early.toFixed(0)} MB after 10,000 compiles, ${late.toFixed(0)} MB after 50,000`,
    "within 10%",
    late <= 1.1 * early,
  );
}

export async function stalls({ inputs }) {
  const shaders = variants(inputs, 10_000);
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await sleep(10);
  await compileAll(shaders);
  await sleep(10);
  delays.disable();
  report(
    "longest hold of the event loop",
    `${(delays.max / 1e6).toFixed(1)} ms in a call of 10,000 shaders`,
    "at most 50 ms",
    delays.max <= 50e6,
  );
}

export function size() {
  const folder = join(root, "wasm/pkg");
  for (const name of fs.readdirSync(folder).filter((name) => name.endsWith(".wasm"))) {
    const [bytes, limit] = [fs.readFileSync(join(folder, name)), MAX_MODULE_BYTES[name]];
    const figure = `${Math.round(bytes.length / 1000)} kB (${Math.round(brotliCompressSync(bytes).length / 1000)} kB with Brotli)`;
    report(name, figure, limit && `under ${limit / 1000} kB`, !limit || bytes.length < limit);
  }
}
