// Runs MSL on the CPU, on the inputs that DXC's SPIR-V got on lavapipe, and compares what the two write.
import fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadBaseline } from "../../execute/baseline.mjs";
import { SAME, failed, unjudged } from "../../execute/behaviour.mjs";
import { firstDifference } from "../../execute/compare.mjs";
import { mapHosts } from "../../execute/host.mjs";
import { outputsOf } from "../../execute/inputs.mjs";
import { buildProgram, execute, toolsReady } from "./build.mjs";
import { SLOT, harness } from "./harness.mjs";
import { bindingsOf, decodeResults, encodeRuns } from "./request.mjs";

const FAULTS = { overflowed: "a signed integer overflows, which C++ leaves undefined", crashed: "it crashes" };
const SLOT_OF_KEY = { PointSize: SLOT.point_size, ClipDistance: SLOT.clip, CullDistance: SLOT.cull, depth: SLOT.depth };

/** The byte offset in a record, and the size, of what the reference calls by this key. */
function placeInRecord(key) {
  const [, name, number = 0, component] = key.match(/^([A-Za-z]+)[ []?(\d+)?(?:\.(\w))?/);
  if (name === "target") return [16 * number, 16];
  if (name === "location") return [16 * number + 4 * "xyzw".indexOf(component), 4];
  if (name === "Position") return [16 * SLOT.position + 4 * number, 4];
  return [16 * (SLOT_OF_KEY[name] + Number(number)), 4];
}

/** What the MSL left in one of the reference's outputs. */
function actualData({ key, data: blank }, { records, resources }, writes) {
  if (resources.has(key)) return resources.get(key);
  const data = Buffer.from(blank),
    [start, size] = placeInRecord(key);
  records.forEach((record, index) => {
    if (!record || (writes.has("sample_mask") && !(record[16 * SLOT.sample_mask] & 1))) return;
    if (key === "depth") data.writeFloatLE(Math.min(Math.max(record.readFloatLE(start), 0), 1), 4 * index);
    else record.copy(data, index * size, start, start + size);
  });
  return data;
}

const sameResources = (one, other) => [...one.resources].every(([key, data]) => data.equals(other.resources.get(key)));

async function judge({ program, runs, doubts }, { file, metadata }, executable) {
  const { source, writes } = await harness(await fs.readFile(file, "utf8"));
  await buildProgram(source, executable);
  async function launch(inputSets, shuffled) {
    return decodeResults(
      await execute(executable, [], encodeRuns(program, inputSets, bindingsOf(metadata), shuffled)),
      inputSets,
    );
  }
  const results = await launch(
    runs.map(({ inputs }) => inputs),
    false,
  );
  let allDoubts, excuse;
  for (const [index, result] of results.entries()) {
    const { inputs, outputs } = runs[index];
    if (FAULTS[result.status]) throw new Error(`${FAULTS[result.status]} (seed ${inputs.seed})`);
    if (result.status === "divided by zero") continue;
    const actual = new Map(outputsOf(inputs).map((output) => [output.key, actualData(output, result, writes)]));
    // Doubts can only excuse a difference, so they are not computed until there is one.
    const found =
      firstDifference(inputs, outputs, actual) &&
      firstDifference(inputs, outputs, actual, (allDoubts ??= await doubts())[index]);
    if (!found) continue;
    const message = `${found} (seed ${inputs.seed})`;
    if (result.status === "inexact") excuse ??= `it does what lavapipe may do otherwise: ${message}`;
    else if (!sameResources(result, (await launch([inputs], true))[0]))
      excuse ??= `its result depends on the order of threads: ${message}`;
    else return { verdict: "different", message };
  }
  if (results.every(({ status }) => status === "divided by zero"))
    excuse = "it divides an integer by zero on every seed";
  return excuse ? { verdict: "unjudged", message: excuse } : SAME;
}

/**
 * Cases are { file, reference, metadata }: valid MSL, DXC's SPIR-V, and the compiler's metadata, for the Metal indices.
 * Resolves, in order, to { verdict, message }, with the verdicts of `compareBehaviour`.
 */
export async function compareMsl(cases) {
  await toolsReady();
  const scratch = await fs.mkdtemp(join(tmpdir(), "metal-run-"));
  try {
    return await mapHosts([...cases.entries()], ([index, item], host) => {
      const executable = join(scratch, `shader-${index}`);
      return loadBaseline(host, item.reference)
        .then((baseline) => judge(baseline, item, executable).catch(failed), unjudged)
        .finally(() => fs.rm(executable, { force: true }));
    });
  } finally {
    await fs.rm(scratch, { recursive: true });
  }
}
