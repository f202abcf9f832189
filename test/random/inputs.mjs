// What a program's resources hold before it runs, and whether two runs left the same in them.
import { Decoration } from "../tools/execute/spirv.mjs";
import { Dice } from "./generator/dice.mjs";
import { STORED } from "./generator/floats.mjs";
import { BYTES_PER_THREAD, ITEMS_PER_THREAD, STORAGE_SIDE, TEXTURE, THREADS } from "./generator/sizes.mjs";
import { bitsOf } from "./interpreter/arithmetic.mjs";
import { layoutOf } from "./interpreter/memory.mjs";
import { FRAME, TARGET, targetIndexOf } from "./interpreter/pixels.mjs";
import { texelCount } from "./interpreter/textures.mjs";
import { nativeLayoutOf } from "./native-layout.mjs";

const NEGATIVE_ZERO = 1 << 31,
  PADDING = 0x7badbad;
const LETTER_OF_SET = "tub";

/** Adds the scalars of a layout to `found`, as { at, kind, path }. An array without a length has `length` elements. */
function scalarsOf(layout, at, path, length, found = []) {
  if (layout.scalar) found.push({ at, path, kind: /flag\d+[^.]*$/.test(path) ? "bool" : layout.scalar });
  else if (layout.members)
    for (const { layout: inner, offset, name } of layout.members)
      scalarsOf(inner, at + offset, name ? `${path}.${name}` : path, length, found);
  else
    for (let index = 0; index < (layout.count ?? length); index++)
      scalarsOf(layout.element, at + index * layout.stride, `${path}[${index}]`, length, found);
  return found;
}

function randomWord(kind, dice) {
  if (kind === "bool") return dice.below(2);
  if (kind !== "f32") return dice.word() | 0;
  return bitsOf(dice.chance(0.5) ? dice.between(-3, 4) : dice.between(-4 * STORED.max, 4 * STORED.max) / 4);
}

/** The buffer in SDL's layout, and in Direct3D's. */
function buffer(module, type, { name, key }, seed) {
  const isRaw = /ByteAddress/.test(module.name(type.id)),
    isConstant = key.startsWith("b");
  const length = THREADS * (isRaw ? BYTES_PER_THREAD / 4 : name === "items" ? ITEMS_PER_THREAD : 1);
  const layouts = [layoutOf(module, type, true), nativeLayoutOf(module, type, isConstant)];
  const named = scalarsOf(layouts[1], 0, name, length),
    values = named.map(({ kind, path }) => randomWord(kind, new Dice(`${seed} ${path}`)));
  return layouts.map((layout, isNative) => {
    const scalars = isNative
      ? named
      : scalarsOf(layout, 0, name, length).map(({ at }, index) => ({ ...named[index], at }));
    const stride = isConstant ? 0 : layout.members[0].layout.stride;
    const words = Array((Math.max(layout.size, length * stride, 1) + 3) & ~3).fill(PADDING);
    scalars.forEach(({ at }, index) => (words[at] = values[index]));
    return { shape: "buffer", words, scalars, stride: isNative && !isRaw ? stride : 0 };
  });
}

function image({ scalar, dimension, arrayed, storage }, name, seed) {
  const side = storage ? STORAGE_SIDE : TEXTURE.side,
    dice = new Dice(`${seed} ${name}`);
  const made = {
    shape: dimension + (arrayed ? " array" : ""),
    scalar,
    storage,
    channels: storage && scalar !== "f32" ? 1 : 4,
    size: [side, side, dimension === "3d" ? TEXTURE.depth : 1],
    layers: arrayed ? TEXTURE.depth : 1,
    levels: storage ? 1 : TEXTURE.levels,
    samples: 1,
  };
  const words = Array.from({ length: texelCount(made) * made.channels }, () => randomWord(scalar, dice));
  return { ...made, words, scalars: storage && words.map((_, at) => ({ at, kind: scalar, path: `${name}[${at}]` })) };
}

const sampler = (name) => ({
  shape: "sampler",
  filter: "nearest",
  address: name === "clamping" ? "clamp" : "repeat",
  comparison: name === "comparing",
  words: [],
});

/** A discarded pixel keeps the padding. */
function target() {
  const scalars = Array.from({ length: 4 * THREADS }, (_, at) => ({
    at: targetIndexOf(at >> 2) + (at & 3),
    path: `thread ${at >> 2}'s colour[${at & 3}]`,
  }));
  const shape = { shape: "2d", scalar: "u32", channels: 4, size: FRAME, layers: 1, levels: 1, samples: 1 };
  return {
    key: TARGET,
    location: 0,
    writable: true,
    ...shape,
    scalars,
    words: Array(4 * FRAME[0] * FRAME[1]).fill(PADDING),
  };
}

/**
 * The resources that a module of DXC's declares, as { sdl, native }: the same values in two layouts. Each has { key, name, writable,
 * words, scalars }. A value depends on the seed and on its own name, so it stays the same while a program shrinks.
 */
export function inputsFor(module, stage, seed) {
  const pairs = module
    .globalVariables()
    .filter(({ id }) => module.decoration(id, Decoration.Binding) !== undefined)
    .map(({ id, type }) => {
      const [space, register] = [Decoration.DescriptorSet, Decoration.Binding].map((kind) =>
        module.decoration(id, kind),
      );
      const name = module.name(id),
        letter = type.kind === "sampler" ? "s" : LETTER_OF_SET[space];
      const common = { key: `${letter}${register},space${space}`, name, writable: space === 1 };
      const made =
        type.kind === "struct"
          ? buffer(module, type, common, seed)
          : [type.kind === "image" ? image(type, name, seed) : sampler(name)];
      return made.map((resource) => ({ ...common, ...resource }));
    });
  if (stage === "fragment") pairs.push([target()]);
  return { sdl: pairs.map(([first]) => first), native: pairs.map((pair) => pair.at(-1)) };
}

/** Every scalar that a run may have written, as { path, word }. `wordsOf` takes a key. A float's zero may have either sign. */
export function resultOf(inputs, wordsOf) {
  return inputs
    .filter(({ writable }) => writable)
    .flatMap(({ key, scalars }) => {
      const words = wordsOf(key);
      return scalars.map(({ at, kind, path }) => ({
        path,
        word: kind === "f32" && words[at] === NEGATIVE_ZERO ? 0 : words[at],
      }));
    });
}

export function firstDifference(expected, actual) {
  const show = ({ word }) => (word === undefined ? "undefined" : `0x${(word >>> 0).toString(16)}`);
  const at = actual.findIndex(({ word }, index) => word !== expected[index].word || word === undefined);
  return at < 0 ? undefined : `${actual[at].path} is ${show(actual[at])}, not ${show(expected[at])}`;
}
