// Runs MSL on the CPU, on the inputs that DXC's SPIR-V got on lavapipe, and compares what the two write.
import fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dumpReference } from "../../execute/index.mjs";
import { SCALARS } from "../../execute/scalars.mjs";
import { mapCores } from "../../reference.mjs";
import { buildProgram, execute, toolsReady } from "./build.mjs";
import { SLOT, harness } from "./harness.mjs";
import { bindingsOf, decodeResults, encodeRuns } from "./request.mjs";

const FAULTS = { overflowed: "a signed integer overflows, which C++ leaves undefined", crashed: "it crashes" };

/** The byte offset in a record, and the size, of what the reference calls by this key. */
function placeInRecord(key) {
  const [, name, number = 0, component] = key.match(/^([A-Za-z]+)[ []?(\d+)?(?:\.(\w))?/);
  if (name === "target") return [16 * number, 16];
  if (name === "location") return [16 * number + 4 * "xyzw".indexOf(component), 4];
  if (name === "Position") return [16 * SLOT.position + 4 * number, 4];
  return [16 * ({ PointSize: SLOT.point_size, ClipDistance: SLOT.clip, CullDistance: SLOT.cull, depth: SLOT.depth }[name] + Number(number)), 4];
}

/** What the MSL left in one of the reference's outputs. */
function actualData(output, { records, resources }, writes) {
  if (resources.has(output.key)) return resources.get(output.key);
  const data = Buffer.from(output.data, "base64"), expected = Buffer.from(output.expected, "base64"), [start, size] = placeInRecord(output.key);
  records.forEach((record, index) => {
    if (!record || (writes.has("sample_mask") && !(record[16 * SLOT.sample_mask] & 1))) return;
    // The rasteriser's own depth is no work of the shader's.
    if (output.key === "depth" && !writes.has("depth")) data.writeFloatLE(expected.readFloatLE(4 * index) === data.readFloatLE(4 * index) ? NaN : expected.readFloatLE(4 * index), 4 * index);
    else if (output.key === "depth") data.writeFloatLE(Math.min(Math.max(record.readFloatLE(start), 0), 1), 4 * index);
    else record.copy(data, index * size, start, start + size);
  });
  return data;
}

function agrees(type, tolerance, expected, actual, at) {
  const [want, got] = [expected, actual].map((data) => SCALARS[type].read(data, at));
  if (want === got || Math.abs(Number(want - got)) <= tolerance) return true;
  if (type !== "word") return false;
  // A raw buffer's word may be a float. Its tolerance is then in units of the last place.
  const [one, other] = [expected, actual].map((data) => data.readFloatLE(at)), { relative, absolute } = SCALARS.f32;
  const isPlausible = (value) => value === 0 || Math.abs(value) > 1e-12;
  return (Number.isNaN(one) && Number.isNaN(other)) || (isPlausible(one) && isPlausible(other) && Math.abs(one - other) <= relative * Math.abs(one) + absolute);
}

function firstDifference(run, result, writes) {
  for (const output of run.outputs) {
    const expected = Buffer.from(output.expected, "base64"), actual = actualData(output, result, writes);
    const wrong = actual.equals(expected) ? [] : output.checks.filter(([at, type, tolerance]) => !agrees(type, tolerance, expected, actual, at));
    if (!wrong.length) continue;
    const [[at, type]] = wrong, [want, got] = [expected, actual].map((data) => SCALARS[type].read(data, at));
    return `${output.key}, byte ${at}: reference ${want}, MSL ${got} (seed ${run.seed}; ${wrong.length} of ${output.checks.length} values)`;
  }
}

const sameResources = (one, other) => [...one.resources].every(([key, data]) => data.equals(other.resources.get(key)));

async function judge(dump, msl, bindings, program) {
  const { source, writes } = await harness(msl);
  await buildProgram(source, program);
  const launch = async (runs, shuffled) => decodeResults(await execute(program, [], encodeRuns(dump, runs, bindings, shuffled)), runs);
  const doubts = [];
  for (const [index, result] of (await launch(dump.runs, false)).entries()) {
    const run = dump.runs[index];
    if (FAULTS[result.status]) return { verdict: "failed", message: `${FAULTS[result.status]} (seed ${run.seed})` };
    if (result.status === "divided by zero") { doubts.push("it divides an integer by zero"); continue; }
    const message = firstDifference(run, result, writes);
    if (!message) continue;
    if (result.status === "inexact") doubts.push(`it does what lavapipe may do otherwise: ${message}`);
    else if (!sameResources(result, (await launch([run], true))[0])) doubts.push(`its result depends on the order of threads: ${message}`);
    else return { verdict: "different", message };
  }
  const doubt = doubts.find((message) => !message.includes("by zero")) ?? (doubts.length === dump.runs.length ? doubts[0] : undefined);
  return doubt ? { verdict: "unjudged", message: doubt } : { verdict: "same", message: "" };
}

/**
 * Cases are { file, reference, metadata }: valid MSL, DXC's SPIR-V, and the compiler's metadata, for the Metal indices.
 * Resolves, in order, to { verdict, message }, with the verdicts of `compareBehaviour`.
 */
export async function compareMsl(cases) {
  await toolsReady();
  const scratch = await fs.mkdtemp(join(tmpdir(), "metal-run-"));
  try {
    return await mapCores(cases, async ({ file, reference, metadata }, lane) => {
      const dump = await dumpReference(reference).catch((error) => error);
      if (dump instanceof Error) return { verdict: "unjudged", message: `the reference: ${dump.message}` };
      return judge(dump, await fs.readFile(file, "utf8"), bindingsOf(metadata), join(scratch, `shader-${lane}`))
        .catch((error) => ({ verdict: "failed", message: error.message }));
    });
  } finally {
    await fs.rm(scratch, { recursive: true });
  }
}
