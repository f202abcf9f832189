// Runs many MSL programs from one run of clang, which spends most of its time on the library's templates.
import { buildProgram, execute } from "../tools/metal/run/build.mjs";
import { invoker } from "../tools/metal/run/harness.mjs";
import { bindingsOf, decodeResults, encodeRuns } from "../tools/metal/run/request.mjs";
import { asResources, asWords } from "./buffers.mjs";
import { THREADS } from "./generator/program.mjs";

/** One more buffer holds the number of the program to run. */
const CHOICE = { name: "choice", kind: "storageBuffer", set: 9, binding: 0, count: 1, used: true, mslIndex: 30 };

async function runTogether(cases, executable) {
  const parts = await Promise.all(cases.map(({ code }, at) => invoker(code, `shader${at}`, { inStep: false })));
  const calls = cases.map((_, at) => `case ${at}: return shader${at}::__invoke();`);
  await buildProgram(
    `${parts.map(({ source }) => source).join("\n")}
    void host::invoke() { switch (*(int*)host::buffer(${CHOICE.mslIndex})) { ${calls.join(" ")} } }`,
    executable,
  );
  const runs = cases.map(({ inputs }, at) => ({
    groups: [1, 1, 1],
    resources: asResources([...inputs, { key: "t0,space9", name: CHOICE.name, words: [at] }]),
  }));
  const requests = cases.map(({ metadata }, at) =>
    encodeRuns(
      { stage: "compute", localSize: [THREADS, 1, 1] },
      [runs[at]],
      [...bindingsOf(metadata), CHOICE],
      false,
    ).subarray(4),
  );
  const answer = await execute(
    executable,
    [],
    Buffer.concat([Buffer.from(Uint32Array.of(cases.length).buffer), ...requests]),
  );
  return decodeResults(answer, runs).map(({ status, resources }) =>
    status === "exact" ? asWords(resources) : new Error(`it ${status}`),
  );
}

/** Cases are { code, metadata, inputs }. Resolves, for each, to its buffers or to an Error. */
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
