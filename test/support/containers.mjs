// What a compile's metadata and that of a reflected container must agree on.

/** The offset and the type of each vector in a type. A container may have one array in place of an array of arrays. */
function vectorsOf(type, at = 0) {
  if (type.kind === "struct") return type.members.flatMap((member) => vectorsOf(member.type, at + member.offset));
  if (type.kind === "array")
    return Array.from({ length: type.length }, (_, index) => vectorsOf(type.element, at + index * type.stride)).flat();
  if (type.kind !== "matrix") return [`${at}: ${type.scalar} x ${type.vectorSize ?? 1}`];
  const [length, vectorSize] = type.rowMajor ? [type.rows, type.columns] : [type.columns, type.rows];
  const element = { kind: "vector", scalar: type.scalar, vectorSize };
  return vectorsOf({ kind: "array", length, stride: type.stride, element }, at);
}

/** Without the formats of images, which no container states. */
function resourceOf({ name, kind, set, register, count, access, hiddenCounter, image, element, members = [] }) {
  return {
    ...{ kind, set, register, count, access, hiddenCounter, stride: element?.stride },
    // DXC writes an index in a name as a member, and leaves out a namespace.
    name: name.replace(/\[(\d+)]/g, ".$1").replace(/.*::/, ""),
    image: image && { ...image, format: undefined },
    members: members.map((member) => `${member.name} at ${member.offset}`),
    vectors: vectorsOf(element?.type ?? { kind: "struct", members }),
  };
}

const sorted = (list) => list.map((item) => JSON.stringify(item)).sort();

export function comparable(metadata) {
  const { stage, threadCount, tessellation, inputPrimitive, outputPrimitive, maxVertices, maxPrimitives } = metadata;
  const signatures = Object.entries(Object.values(metadata.signatures ?? {})[0] ?? {});
  return {
    ...{ stage, threadCount, tessellation, inputPrimitive, outputPrimitive, maxVertices, maxPrimitives },
    ...{ instances: metadata.instances, payloadSize: metadata.payloadSize },
    resources: sorted(metadata.resources.map(resourceOf)),
    signatures: signatures.map(([section, rows]) => [section, sorted(rows)]),
  };
}
