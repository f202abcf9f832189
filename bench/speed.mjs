// Time for SPIR-V, DXIL, MSL and metadata: beside DXC, on more cores, and in a new process.
import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { compileAll } from "shadercross-wasm";
import { root } from "../test/support/cases.mjs";
import { bestOf, report, sum, variants } from "./measure.mjs";

const REFERENCE_TOOLS = "../test/tools";
/** Enough shaders for the engine to have optimised the compiler's hot functions. */
const WARM_UP = 3000;

/**
 * DXC's side is its own time inside its DLL for SDL_shadercross's two compiles: HLSL to SPIR-V, and SPIRV-Cross's HLSL to DXIL.
 * Starting the process, SPIRV-Cross and MSL are not counted against it.
 */
export async function dxc({ inputs, stages, headers }) {
  const { PROFILE, dxcToSpirv, dxhost } = await import(`${REFERENCE_TOOLS}/reference.mjs`);
  const { buildReferences, describe } = await import(`${REFERENCE_TOOLS}/shaders.mjs`);
  const { buildControls } = await import(`${REFERENCE_TOOLS}/execute/controls.mjs`);

  const described = inputs.map(({ path, hlslVersion, includeDirs }, index) =>
    describe({ file: path, stage: stages[index], hlslVersion, includeDirs }, headers),
  );
  await buildReferences(described);
  const both = (await buildControls(described, "dxil"))
    .map(({ candidate }, index) => ({ shader: described[index], input: inputs[index], dxil: candidate }))
    .filter(({ dxil }) => dxil);
  if (both.length === 0) throw new Error("DXC compiles none of these shaders");

  const jobs = both.flatMap(({ shader, dxil }) => [
    dxcToSpirv(shader, "-"),
    ["dxc", `${dxil}.hlsl`, "-", "-E", "main", "-T", `${PROFILE[shader.stage]}_6_0`],
  ]);
  const times = await dxhost([...jobs, ...jobs, ...jobs], 1);
  const theirs = sum(
    jobs.map((_, index) => Math.min(...[0, 1, 2].map((round) => times[round * jobs.length + index].ms))),
  );

  const shared = both.map(({ input }) => input);
  await compileAll(variants(shared, WARM_UP), { concurrency: 1 });
  const [ours] = await bestOf(10, () => compileAll(variants(shared), { concurrency: 1 }));
  const each = (total) => (total / both.length).toFixed(2);
  report(
    "one thread against DXC",
    `${(theirs / ours).toFixed(1)}x (${both.length} shaders: ${each(ours)} ms each against ${each(theirs)} ms)`,
    "25x",
    theirs / ours >= 25,
  );
}

export async function cores({ inputs }) {
  const counts = [...new Set([1, 2, availableParallelism()])].filter((count) => count <= availableParallelism());
  const shaders = 2000 * counts.at(-1);
  const [one, ...more] = await bestOf(
    5,
    ...counts.map((concurrency) => () => compileAll(variants(inputs, shaders), { concurrency })),
  );
  more.forEach((time, index) => {
    const [count, ratio] = [counts[index + 1], one / time];
    const figure = `${ratio.toFixed(2)}x (${Math.round((1000 * shaders) / time)} shaders a second)`;
    report(`${count} threads against one`, figure, count === 2 && "1.7x", count !== 2 || ratio >= 1.7);
  });
}

export async function startup({ inputs }) {
  const node = (script) => () => execFileSync(process.execPath, ["--input-type=module"], { cwd: root, input: script });
  const [idle, busy] = await bestOf(
    7,
    node(""),
    node(`await (await import("shadercross-wasm")).compileAll(${JSON.stringify(inputs)})`),
  );
  report(
    "a new process",
    `${busy.toFixed(0)} ms for ${inputs.length} shaders, of which Node's own start is ${idle.toFixed(0)} ms`,
  );
}
