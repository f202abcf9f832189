// What a fragment shader is drawn with: one triangle over the runners' frame. The programs work in its first 4×4 pixels alone.
import { bitsOf } from "./arithmetic.mjs";

export const FRAME = [16, 8, 1];
export const TARGET = "target 0";
export const TRIANGLE = [
  [-1, -1, 0.5, 1],
  [3, -1, 0.5, 1],
  [-1, 3, 0.5, 1],
];

/** Four threads in a row are a quad. */
export const pixelOf = (thread) => [((thread >> 1) & 2) | (thread & 1), ((thread >> 2) & 2) | ((thread >> 1) & 1)];
export const positionOf = (thread) => [...pixelOf(thread).map((at) => at + 0.5), 0.5, 1].map(bitsOf);

/** The index of the first of the thread's four words in the target. */
export function targetIndexOf(thread) {
  const [x, y] = pixelOf(thread);
  return 4 * (y * FRAME[0] + x);
}

/** A varying at a point of the frame. It is a small whole number at the centre of each of those pixels. */
const varyingAt = (location, component, [x, y]) =>
  location - component + 2 * (component + 1) * x - 2 * (location + 1) * y;

export const varyingAtCorners = (location, component) =>
  TRIANGLE.map(([x, y]) => varyingAt(location, component, [((x + 1) * FRAME[0]) / 2, ((y + 1) * FRAME[1]) / 2]));

export function varyingOf(thread, location, component, isFlat) {
  return bitsOf(varyingAt(location, component, isFlat ? [0, 0] : pixelOf(thread).map((at) => at + 0.5)));
}
