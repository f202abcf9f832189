// What a program's buffers hold before it runs, and whether two runs left the same in them.
import { Decoration } from "../tools/execute/spirv.mjs";
import { Dice } from "./generator/dice.mjs";
import { BYTES_PER_THREAD } from "./generator/expressions.mjs";
import { STORED } from "./generator/floats.mjs";
import { ITEMS_PER_THREAD, THREADS } from "./generator/program.mjs";
import { bitsOf } from "./interpreter/arithmetic.mjs";
import { layoutOf } from "./interpreter/memory.mjs";

const NEGATIVE_ZERO = 1 << 31,
  PADDING = 0x7badbad;
const LETTER_OF_SET = "tub";

/** The scalars of a layout, as { at, kind, path }. An array without a length has `length` elements. */
function scalarsOf(layout, at, path, length) {
  if (layout.scalar) return [{ at, path, kind: /flag\d+[^.]*$/.test(path) ? "bool" : layout.scalar }];
  if (layout.members)
    return layout.members.flatMap(({ layout: inner, offset, name }) =>
      scalarsOf(inner, at + offset, name ? `${path}.${name}` : path, length),
    );
  return Array.from({ length: layout.count ?? length }, (_, index) =>
    scalarsOf(layout.element, at + index * layout.stride, `${path}[${index}]`),
  ).flat();
}

function randomWord(kind, dice) {
  if (kind === "bool") return dice.below(2);
  if (kind !== "f32") return dice.word() | 0;
  return bitsOf(dice.chance(0.5) ? dice.between(-3, 4) : dice.between(-4 * STORED.max, 4 * STORED.max) / 4);
}

/**
 * The buffers that DXC's SPIR-V declares, as { key, name, writable, words, scalars }. A value depends on the seed and on its own name,
 * so it stays the same while a program shrinks.
 */
export function inputsFor({ module }, seed) {
  return module
    .globalVariables()
    .filter(({ id }) => module.decoration(id, Decoration.Binding) !== undefined)
    .map(({ id, type }) => {
      const [space, register] = [Decoration.DescriptorSet, Decoration.Binding].map((kind) =>
        module.decoration(id, kind),
      );
      const name = module.name(id),
        layout = layoutOf(module, type, true);
      const length = /ByteAddress/.test(module.name(type.id))
        ? (THREADS * BYTES_PER_THREAD) / 4
        : THREADS * (name === "items" ? ITEMS_PER_THREAD : 1);
      const scalars = scalarsOf(layout, 0, name, length);
      const size = Math.max(
        layout.size,
        length * (layout.members[0]?.layout.count ? 0 : (layout.members[0]?.layout.stride ?? 0)),
        1,
      );
      const words = Array((size + 3) & ~3).fill(PADDING);
      for (const { at, kind, path } of scalars) words[at] = randomWord(kind, new Dice(`${seed} ${path}`));
      return { key: `${LETTER_OF_SET[space]}${register},space${space}`, name, writable: space === 1, words, scalars };
    });
}

/** `expected` and `actual` map keys to words. A float's zero may have either sign. */
export function firstDifference(inputs, expected, actual) {
  const show = (word) => (word === undefined ? "undefined" : `0x${(word >>> 0).toString(16)}`);
  for (const { key, scalars } of inputs.filter(({ writable }) => writable)) {
    for (const { at, kind, path } of scalars) {
      const [ours, theirs] = [actual, expected]
        .map((buffers) => buffers.get(key)[at])
        .map((word) => (kind === "f32" && word === NEGATIVE_ZERO ? 0 : word));
      if (ours !== theirs || ours === undefined) return `${path} is ${show(ours)}, not ${show(theirs)}`;
    }
  }
}

/** The buffers as the conformance tools take them, and back. */
export const asResources = (inputs) =>
  inputs.map((input) => ({ ...input, shape: "buffer", data: Buffer.from(Int32Array.from(input.words).buffer) }));
export const asWords = (outputs) =>
  new Map([...outputs].map(([key, data]) => [key, new Int32Array(Uint8Array.from(data).buffer)]));
