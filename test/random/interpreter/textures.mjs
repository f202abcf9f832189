// Images are { words, size, layers, levels, channels }, packed level by level. Samplers are { address }, and take the nearest texel.
// Coordinates are words, with an array's layer after the others.
import { bitsOf, floatOf } from "./arithmetic.mjs";

const NOTHING = Array(4).fill();
/** The texels of a gather, in the order of its result. */
const CORNERS = [
  [0, 1],
  [1, 1],
  [1, 0],
  [0, 0],
];

const clamp = (number, last) => Math.min(Math.max(number, 0), last);
const axesOf = ({ size }) => (size[2] > 1 ? 3 : 2);

/** The width, the height, and the depth or the number of layers. */
export function extentOf({ size, layers }, level) {
  const [width, height, depth] = size.map((side) => Math.max(side >> level, 1));
  return [width, height, depth * layers];
}

export function texelCount(image, levels = image.levels) {
  return levels && texelCount(image, levels - 1) + extentOf(image, levels - 1).reduce((all, side) => all * side);
}

/** The index of a texel's first word, or undefined. */
export function texelAt(image, [x, y, third], level = 0) {
  const [width, height, depth] = extentOf(image, level),
    z = depth > 1 ? third : 0;
  const isWithin = [
    [x, width],
    [y, height],
    [z, depth],
    [level, image.levels],
  ].every(([index, count]) => index >= 0 && index < count);
  return isWithin ? (texelCount(image, level) + (z * height + y) * width + x) * image.channels : undefined;
}

export function fetch(image, coordinates, level, offset = []) {
  const moved = coordinates.map((index, axis) => index + (offset[axis] ?? 0));
  const at = texelAt(image, moved, level);
  return NOTHING.map((_, channel) => (channel < image.channels ? image.words[at + channel] : undefined));
}

export function write(image, coordinates, texel) {
  const at = texelAt(image, coordinates);
  if (at === undefined) throw new Error("it stores out of bounds");
  for (let channel = 0; channel < image.channels; channel++) image.words[at + channel] = texel[channel];
}

function levelOf(image, { level, gradients, bias = 0 }) {
  if (!gradients) return floatOf(level);
  const lengths = gradients.map((gradient) =>
    Math.hypot(...gradient.slice(0, axesOf(image)).map((step, axis) => floatOf(step) * image.size[axis])),
  );
  return Math.log2(Math.max(...lengths)) + floatOf(bias);
}

/** A comparison is "less than". */
function nearest({ image, sampler, coordinates, offset = [], reference }, level, shift = () => 0) {
  const indices = extentOf(image, level).map((side, axis) => {
    if (axis >= axesOf(image)) return clamp(Math.round(floatOf(coordinates[axis])), side - 1);
    const index = Math.floor(floatOf(coordinates[axis]) * side + shift(axis)) + (offset[axis] ?? 0);
    return sampler.address === "clamp" ? clamp(index, side - 1) : index & (side - 1);
  });
  const texel = fetch(image, indices, level);
  return reference === undefined || texel[0] === undefined
    ? texel
    : texel.map(() => bitsOf(+(floatOf(reference) < floatOf(texel[0]))));
}

/** A lookup is { image, sampler, coordinates, offset, reference }, with a `level`, or `gradients` and a `bias`. */
export const sample = (lookup) =>
  nearest(lookup, clamp(Math.round(levelOf(lookup.image, lookup)), lookup.image.levels - 1));

/** With `offsets`, each is that of a footprint of its own, whose first texel is taken. */
export const gather = ({ offsets, ...lookup }, channel) =>
  CORNERS.map(
    (corner, at) =>
      (offsets
        ? nearest({ ...lookup, offset: offsets[at] }, 0, () => -0.5)
        : nearest(lookup, 0, (axis) => corner[axis] - 0.5))[channel],
  );
