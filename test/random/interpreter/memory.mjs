// Memory is an array of words. A pointer is { words, at, layout }, and has no `words` once an index was out of bounds.
import { Decoration } from "../../tools/execute/spirv.mjs";

export const WORD = { scalar: "u32", size: 1 };

/**
 * A layout is { size } in words, with { scalar }, { element, count, stride } or { members: [{ offset, layout }] }.
 * A buffer's follows its decorations; any other is packed.
 */
export function layoutOf(module, type, isBuffer, matrix = {}) {
  if (type.kind === "scalar") return { scalar: type.scalar, size: 1 };
  if (type.kind === "struct") {
    let size = 0;
    const members = type.members.map((member, index) => {
      const decoration = (kind) => (isBuffer ? module.decoration(type.id, kind, index) : undefined);
      const layout = layoutOf(module, member, isBuffer, {
        stride: decoration(Decoration.MatrixStride) / 4,
        isRowMajor: decoration(Decoration.RowMajor),
      });
      const offset = isBuffer ? decoration(Decoration.Offset) / 4 : size;
      size = Math.max(size, offset + layout.size);
      return { offset, layout };
    });
    return { members, size };
  }
  const element = layoutOf(
    module,
    type.element,
    isBuffer,
    type.kind === "array" ? matrix : { step: matrix.isRowMajor && matrix.stride },
  );
  const given = { vector: matrix.step || 1, matrix: matrix.isRowMajor ? 1 : matrix.stride, array: type.stride / 4 }[
    type.kind
  ];
  const stride = isBuffer ? given : element.size;
  return { element, count: type.count, stride, size: type.count ? (type.count - 1) * stride + element.size : 0 };
}

export function access({ words, at, layout }, index) {
  if (layout.members) return { words, at: at + layout.members[index].offset, layout: layout.members[index].layout };
  const isWithin = index >= 0 && !(index >= layout.count);
  return { words: isWithin ? words : undefined, at: at + index * layout.stride, layout: layout.element };
}

export function load(words, at, layout) {
  if (layout.scalar) return words?.[at];
  if (layout.members) return layout.members.map((member) => load(words, at + member.offset, member.layout));
  const parts = [];
  for (let index = 0; index < layout.count; index++)
    parts.push(load(words, at + index * layout.stride, layout.element));
  return parts;
}

export function store(words, at, layout, value) {
  if (layout.members)
    layout.members.forEach((member, index) => store(words, at + member.offset, member.layout, value[index]));
  else if (layout.element)
    for (let index = 0; index < layout.count; index++)
      store(words, at + index * layout.stride, layout.element, value[index]);
  else if (!(at >= 0 && at < words?.length)) throw new Error("it stores out of bounds");
  else words[at] = value;
}

/** Changes one word as an atomic does, and gives what it was. */
export function update({ words, at }, change) {
  const old = words[at];
  store(words, at, WORD, change(old));
  return old;
}

/** A value of the type, with `word` in every scalar. */
export function filled(module, typeId, word) {
  const layout = layoutOf(module, module.type(typeId));
  return load(Array(layout.size).fill(word), 0, layout);
}
