// Direct3D's layout of a buffer, which DXC's DXIL reads, from the buffer's type in DXC's SPIR-V.
import { Decoration, textOfWords } from "../tools/execute/spirv.mjs";
import { layoutOf } from "./interpreter/memory.mjs";

const WORDS_PER_ROW = 4,
  MEMBER_NAME = 6;

function memberName({ head }, id, index) {
  return textOfWords(
    head.find(({ op, args }) => op === MEMBER_NAME && args[0] === id && args[1] === index)?.args.slice(2) ?? [],
  );
}

/** A layout as in interpreter/memory.mjs, whose members also have a `name`. A structured buffer is packed, and a constant buffer has rows that no vector straddles. */
export function nativeLayoutOf(module, whole, isConstant) {
  const nextRow = (words) => (isConstant ? Math.ceil(words / WORDS_PER_ROW) * WORDS_PER_ROW : words);
  const run = (element, count, stride) => ({
    element,
    count,
    stride,
    size: count ? (count - 1) * stride + element.size : 0,
  });

  function matrix({ element, count }, isRowMajor) {
    const scalar = layoutOf(module, element.element);
    if (isRowMajor) return run(run(scalar, element.count, nextRow(count)), count, 1);
    return run(run(scalar, element.count, 1), count, nextRow(element.count));
  }

  function struct(type) {
    let size = 0;
    const members = type.members.map((member, index) => {
      const layout = place(member, module.decoration(type.id, Decoration.RowMajor, index));
      const fits = ["scalar", "vector"].includes(member.kind) && (size % WORDS_PER_ROW) + layout.size <= WORDS_PER_ROW;
      const offset = fits ? size : nextRow(size);
      size = offset + layout.size;
      return { offset, layout, name: memberName(module, type.id, index) };
    });
    return { members, size };
  }

  function place(type, isRowMajor) {
    if (type.kind === "struct") return struct(type);
    if (type.kind === "matrix") return matrix(type, isRowMajor);
    if (type.kind !== "array") return layoutOf(module, type);
    const element = place(type.element, isRowMajor);
    return run(element, type.count, nextRow(element.size));
  }
  return place(whole);
}
