// The host's input for the reference's inputs, and its answer. host/main.cpp reads and writes the fields in this order.
import { SLOT_COUNT } from "./harness.mjs";

const STAGES = ["vertex", "fragment", "compute"],
  ADDRESS = ["repeat", "mirror", "clamp"];
const STATUSES = ["exact", "inexact", "divided by zero", "overflowed", "crashed"];
const AXES = { te: 1, "1d": 1, "2d": 2, cu: 2, "3d": 3 };
const TABLE_OF_KIND = { uniformBuffer: "buffer", storageBuffer: "buffer", sampler: "sampler" };

const tableOf = ({ shape }) => (shape === "buffer" || shape === "sampler" ? shape : "texture");
const counted = (lists) => [lists.length, ...lists.flat()];

/** Everything in the compiler's metadata that has a Metal index. */
export function bindingsOf({ resources, pushConstants = [] }) {
  const samplers = resources
    .filter(({ kind }) => kind === "combinedSampler")
    .map((ours) => ({ ...ours, kind: "sampler", mslIndex: ours.mslSamplerIndex }));
  return [
    ...resources,
    ...samplers,
    ...pushConstants.map((block) => ({ ...block, kind: "uniformBuffer", pushConstant: true })),
  ];
}

/** The Metal indices at which the compiler's metadata puts one of the reference's resources. */
function indicesOf(resource, bindings) {
  const [, letter, register, element = 0, space] = resource.key.match(/^(\w)(\d+)(?:\[(\d+)\])?,space(\d+)$/) ?? [];
  const inTable = bindings.filter(
    ({ kind, mslIndex, used }) =>
      used && mslIndex !== undefined && (TABLE_OF_KIND[kind] ?? "texture") === tableOf(resource),
  );
  if (!letter) return inTable.filter(({ pushConstant }) => pushConstant).map(({ mslIndex }) => mslIndex);
  const offset = ({ binding }) => Number(register) + Number(element) - binding;
  const there = inTable.filter(
    (ours) =>
      !ours.pushConstant &&
      ours.set === Number(space) &&
      offset(ours) >= 0 &&
      offset(ours) < ours.count &&
      (ours.kind === "uniformBuffer") === (letter === "b"),
  );
  // Registers of different classes can meet on one binding.
  const namesakes = there.filter(({ name }) => name === resource.name.replace(/\[\d+\]/g, ""));
  return (namesakes.length ? namesakes : there).map((ours) => ours.mslIndex + offset(ours));
}

function textureFields({
  shape,
  scalar,
  channels,
  data,
  size = [data.length / 4 / channels, 1, 1],
  layers = 1,
  levels = 1,
  samples = 1,
}) {
  return [
    AXES[shape.slice(0, 2)],
    shape.startsWith("cube"),
    scalar !== "f32",
    channels,
    ...size,
    layers,
    levels,
    samples,
  ];
}

/** The outputs that are resources, which the host sends back. */
const writtenResources = (run) => run.resources.filter(({ writable }) => writable);

function runFields({ stage, localSize }, run, bindings, shuffled) {
  const blobs = [],
    blobOf = new Map(),
    tables = { buffer: [], texture: [], sampler: [] };
  const add = (data, isBuffer = false) => blobs.push([data.length, isBuffer, data]) - 1;
  for (const resource of run.resources) {
    const table = tableOf(resource);
    if (table !== "sampler") blobOf.set(resource, add(resource.data, table === "buffer"));
    const fields =
      table === "sampler"
        ? [resource.filter === "linear", ADDRESS.indexOf(resource.address)]
        : [...(table === "texture" ? textureFields(resource) : []), blobOf.get(resource)];
    for (const index of indicesOf(resource, bindings)) tables[table].push([index, ...fields]);
  }
  const attributes = (run.attributes ?? []).map(({ key, data }) => {
    const [, location, component] = key.match(/^location (\d+)\.(\w)$/);
    return [4 * location + "xyzw".indexOf(component), add(data)];
  });
  const counts =
    stage === "compute"
      ? [...run.groups, ...localSize]
      : [
          run.vertexCount,
          run.positions ? add(Buffer.from(Float32Array.from(run.positions.flat()).buffer)) : run.instanceCount,
          0,
          0,
          0,
          0,
        ];
  return [
    STAGES.indexOf(stage),
    shuffled,
    ...counts,
    ...[blobs, tables.buffer, tables.texture, tables.sampler, attributes].flatMap(counted),
    ...counted(writtenResources(run).map((resource) => [blobOf.get(resource)])),
  ];
}

export function encodeRuns(program, runs, bindings, shuffled) {
  const fields = counted(runs.map((run) => runFields(program, run, bindings, shuffled)));
  return Buffer.concat(
    fields.map((field) => (Buffer.isBuffer(field) ? field : Buffer.from(Uint32Array.of(Number(field)).buffer))),
  );
}

/** Gives { status, records, resources } for each run. A record is a vertex's or a pixel's slots, if it was produced. */
export function decodeResults(answer, runs) {
  let at = 0;
  const word = () => answer.readUInt32LE((at += 4) - 4);
  const blob = () => {
    const size = word();
    return answer.subarray(at, (at += size));
  };
  const size = 4 + 16 * SLOT_COUNT;
  return runs.map((run) => {
    const status = STATUSES[word()],
      all = blob();
    const records = Array.from({ length: all.length / size }, (_, index) =>
      all[index * size] ? all.subarray(index * size + 4, (index + 1) * size) : undefined,
    );
    return { status, records, resources: new Map(writtenResources(run).map(({ key }) => [key, blob()])) };
  });
}
