// Runs many MSL programs from one run of clang, which spends most of its time on the library's templates.
import { buildProgram, execute } from "../tools/metal/run/build.mjs";
import { invoker } from "../tools/metal/run/harness.mjs";
import { bindingsOf, decodeResults, encodeRuns } from "../tools/metal/run/request.mjs";
import { THREADS } from "./generator/sizes.mjs";
import { resultOf } from "./inputs.mjs";
import { TARGET } from "./interpreter/pixels.mjs";
import { launchOf, wordsOfBytes } from "./launch.mjs";

/** One more buffer holds the number of the program to run. */
const CHOICE = { name: "choice", kind: "storageBuffer", set: 9, binding: 0, count: 1, used: true, mslIndex: 30 };

/** Lanes run in step only where they exchange values, because that is slow to compile. */
const EXCHANGES = /\b(simd_|quad_|dfd[xy]|fwidth)|\.sample/;

/** A pixel without a record was discarded. */
function wordsOf(key, inputs, { records, resources }) {
  if (key !== TARGET) return wordsOfBytes(resources.get(key));
  const blank = inputs.find((input) => input.key === TARGET).words.slice(0, 4);
  return records.flatMap((record) => (record ? [...wordsOfBytes(record.subarray(0, 16))] : blank));
}

async function runTogether(cases, executable) {
  const parts = await Promise.all(
    cases.map(({ code }, at) => invoker(code, `shader${at}`, { inStep: EXCHANGES.test(code) })),
  );
  const calls = cases.map((_, at) => `case ${at}: return shader${at}::__invoke();`);
  await buildProgram(
    `${parts.map(({ source }) => source).join("\n")}
    void host::invoke() { switch (*(int*)host::buffer(${CHOICE.mslIndex})) { ${calls.join(" ")} } }`,
    executable,
  );
  const runs = cases.map(({ stage, inputs }, at) =>
    launchOf(stage, [...inputs, { key: "t0,space9", name: CHOICE.name, shape: "buffer", words: [at] }]),
  );
  const requests = cases.map(({ stage, metadata }, at) =>
    encodeRuns({ stage, localSize: [THREADS, 1, 1] }, [runs[at]], [...bindingsOf(metadata), CHOICE], false).subarray(4),
  );
  const answer = await execute(
    executable,
    [],
    Buffer.concat([Buffer.from(Uint32Array.of(cases.length).buffer), ...requests]),
  );
  return decodeResults(answer, runs).map((result, at) => {
    const { inputs } = cases[at];
    if (result.status === "exact") return resultOf(inputs, (key) => wordsOf(key, inputs, result));
    return new Error(result.status === "inexact" ? "it reads an absent lane or texel" : `it ${result.status}`);
  });
}

/** Cases are { code, metadata, stage, inputs }. Resolves, for each, to its result or to an Error. */
export async function runMsl(cases, executable) {
  if (!cases.length) return [];
  try {
    return await runTogether(cases, executable);
  } catch (error) {
    if (cases.length === 1) return [error];
    const half = cases.length >> 1;
    return [...(await runMsl(cases.slice(0, half), executable)), ...(await runMsl(cases.slice(half), executable))];
  }
}
