// What the benchmarks share.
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

/** `count` shaders, each with a define that never repeats, so that no cache of results could help. */
export function variants(inputs, count = inputs.length) {
  return Array.from({ length: count }, (_, index) => {
    const input = inputs[index % inputs.length];
    return { ...input, defines: { ...input.defines, BENCHMARK_RUN: salt++ } };
  });
}

/** Prints a figure. With `holds` false, the run ends in failure. */
export function report(label, figure, goal, holds = true) {
  console.log(`${label}: ${figure}${goal ? ` [goal: ${goal}${holds ? "" : "; MISSED"}]` : ""}`);
  if (!holds) process.exitCode = 1;
}
