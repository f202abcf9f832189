// Reads a DXIL library's RDAT part, which is all that Direct3D knows of it: its resources, functions and subobjects, as lines of text.

const [STRINGS, INDICES, RESOURCES, FUNCTIONS, BYTES, SUBOBJECTS] = [1, 2, 3, 4, 5, 6];
const NONE = 0xffffffff;

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

export function runtimeDataLines(data) {
  const parts = new Map(
    times(data.readUInt32LE(4), (index) => {
      const at = data.readUInt32LE(8 + 4 * index);
      return [data.readUInt32LE(at), data.subarray(at + 8, at + 8 + data.readUInt32LE(at + 4))];
    }),
  );
  const word = (part, index) => parts.get(part).readUInt32LE(4 * index);
  const text = (at) => JSON.stringify(parts.get(STRINGS).toString("latin1", at, parts.get(STRINGS).indexOf(0, at)));
  const list = (at) => (at === NONE ? [] : times(word(INDICES, at), (index) => word(INDICES, at + 1 + index)));
  const rows = (part) => {
    const width = parts.has(part) && word(part, 1) / 4;
    return times(width ? word(part, 0) : 0, (row) => times(width, (column) => word(part, 2 + row * width + column)));
  };

  const resources = rows(RESOURCES).map(
    ([kind, shape, , space, first, last, name, flags]) =>
      `${text(name)} of class ${kind} and shape ${shape} at ${first} to ${last} in space ${space}, with flags ${flags}`,
  );
  const functions = rows(FUNCTIONS).flatMap(([mangled, name, used, , stage, payload, attributes, ...needs]) => [
    `function ${text(mangled)} (${text(name)}): stage ${stage}, payload ${payload}, attributes ${attributes}, needs ${needs.slice(0, 4)}`,
    ...list(used).map((index) => `resource of ${text(name)}: ${resources[index]}`),
  ]);
  const rootSignature = ([at, size]) => parts.get(BYTES).toString("hex", at, at + size);
  const contents = {
    1: rootSignature,
    2: rootSignature,
    8: ([subobject, exports]) => [subobject, ...list(exports)].map(text),
    11: ([type, ...shaders]) => [type, ...shaders.slice(0, 3).map(text)],
  };
  const subobjects = rows(SUBOBJECTS).map(
    ([kind, name, ...fields]) => `subobject ${text(name)} of kind ${kind}: ${contents[kind]?.(fields) ?? fields}`,
  );
  return [...functions, ...subobjects];
}
