// What the benchmarks share.
import fs from "node:fs";
import { dirname, parse } from "node:path";

export const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** The shortest time of each of `works`, in milliseconds. They take turns, so that a noisy moment slows all alike. */
export async function bestOf(rounds, ...works) {
  const best = works.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now();
      await work();
      best[index] = Math.min(best[index], performance.now() - start);
    }
  }
  return best;
}

let salt = 0;

/** With a first line that never repeats, so that it cannot take up the work of an earlier compile. */
export const unshared = (input) => ({
  ...input,
  source: `static const int benchmarkRun${salt++} = 0;\n${input.source}`,
});

/** `count` shaders, none of which shares work with another. */
export function variants(inputs, count = inputs.length) {
  const inMemory = inputs.map(({ path, includeDirs, ...options }) => {
    const bytes = fs.readFileSync(path);
    const source = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes);
    // A source in memory reads no folder that is not listed.
    return { ...options, name: path, source, includeDirs: [dirname(path), ...includeDirs, parse(path).root] };
  });
  return Array.from({ length: count }, (_, index) => {
    const input = inMemory[index % inputs.length];
    return unshared(input);
  });
}

/** Prints a figure. With `holds` false, the run ends in failure. */
export function report(label, figure, goal, holds = true) {
  console.log(`${label}: ${figure}${goal ? ` [goal: ${goal}${holds ? "" : "; MISSED"}]` : ""}`);
  if (!holds) process.exitCode = 1;
}
