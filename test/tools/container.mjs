// Reads from a DXIL or DXBC container what the program around a shader depends on, as lines of text.
import { runtimeDataLines } from "./runtime-data.mjs";

const MESH = 13;
const RESOURCE_TYPES = [
  "",
  "sampler",
  "cbuffer",
  "typed SRV",
  "raw SRV",
  "structured SRV",
  "typed UAV",
  "raw UAV",
  "structured UAV",
  "structured UAV with a counter",
];

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

/** A container's parts, by their four letters. */
export function partsOf(container) {
  return Object.fromEntries(
    times(container.readUInt32LE(28), (index) => {
      const at = container.readUInt32LE(32 + 4 * index);
      const name = container.toString("latin1", at, at + 4);
      return [name, container.subarray(at + 8, at + 8 + container.readUInt32LE(at + 4))];
    }),
  );
}

/** The rows of the signature whose part starts with "ISG", "OSG" or, for patch constants and primitives, "PSG". */
export function signatureRows(parts, prefix) {
  const extended = parts[`${prefix}1`];
  const withStreams = extended ?? parts[`${prefix}5`];
  const part = withStreams ?? parts[prefix === "PSG" ? "PCSG" : `${prefix}N`];
  return times(part?.readUInt32LE(0) ?? 0, (index) => {
    const start = part.readUInt32LE(4) + index * (extended ? 32 : withStreams ? 28 : 24);
    const row = part.subarray(withStreams ? start + 4 : start);
    const [name, number, systemValue, type, register] = times(5, (word) => row.readInt32LE(4 * word));
    return {
      semantic: part.toString("latin1", name, part.indexOf(0, name)).toUpperCase() + number,
      stream: withStreams ? part.readUInt32LE(start) : 0,
      systemValue,
      type,
      register,
      mask: row[20],
      precision: extended ? row.readUInt32LE(24) : 0,
    };
  });
}

/** What DXIL's PSV0 part says of the stage, the resources and the interpolation of each element. */
function pipelineLines(part) {
  let at = 0;
  const word = () => part.readUInt32LE((at += 4) - 4);
  const bytes = (count) => part.subarray(at, (at += count));
  const records = (count) => (count ? ((size) => times(count, () => bytes(size)))(word()) : []);
  const info = bytes(word());
  const resources = records(word()).map((record) => {
    const [type, space, first, last, shape] = times(5, (index) => record.readUInt32LE(4 * index));
    return `resource: ${RESOURCE_TYPES[type]} of shape ${shape} at ${first} to ${last} in space ${space}`;
  });
  bytes(word());
  bytes(4 * word());
  const elements = records(info[28] + info[29] + info[30]).map(
    (record, index) => `element ${index}: ${record.toString("hex", 8, 14)}`,
  );
  // A mesh shader's first two words count its shared memory, which is the compiler's affair.
  return [
    `stage: ${info.toString("hex", info[24] === MESH ? 8 : 0, 28)} ${info.toString("hex", 36, 48)}`,
    ...resources,
    ...elements,
  ];
}

export function interfaceOf(container) {
  const parts = partsOf(container);
  return [
    `version: ${(parts.DXIL ?? parts.SHEX).toString("hex", 0, 4)}`,
    ...["ISG", "OSG", "PSG"].flatMap((prefix) =>
      signatureRows(parts, prefix).map((row) => `${prefix} ${JSON.stringify(row)}`),
    ),
    ...(parts.RDAT ? runtimeDataLines(parts.RDAT) : []),
    ...(parts.PSV0 ? pipelineLines(parts.PSV0) : []),
  ];
}
