// The pictures that the preview can put in a texture.

export const PATTERN_SIZE = 128;

/** Red, green and blue from 0 to 1, by the texture coordinate. */
const PATTERNS = {
  checks(u, v) {
    const light = ((8 * u) ^ (8 * v)) & 1 ? 1 : 0.45;
    return [u * light, v * light, (1 - (u + v) / 2) * light];
  },
  white: () => [1, 1, 1],
  grey: () => [0.5, 0.5, 0.5],
  black: () => [0, 0, 0],
  normal: () => [0.5, 0.5, 1],
  /** A signed distance field of the letter O. */
  distance(u, v) {
    const inside = 0.5 + 4 * (0.05 - Math.abs(Math.hypot(1.6 * (u - 0.5), v - 0.5) - 0.28));
    return [inside, inside, inside];
  },
} satisfies Record<string, (u: number, v: number) => number[]>;

/** A pattern is stored as its index. */
export const PATTERN_NAMES = Object.keys(PATTERNS);
export const patternValue = (name: keyof typeof PATTERNS): number[] => [PATTERN_NAMES.indexOf(name)];

export function texelsOf(pattern: number): Uint8ClampedArray<ArrayBuffer> {
  const colorAt = Object.values(PATTERNS)[pattern] ?? PATTERNS.checks;
  const texels = new Uint8ClampedArray(4 * PATTERN_SIZE ** 2);
  for (let index = 0; index < PATTERN_SIZE ** 2; index++) {
    const color = colorAt((index % PATTERN_SIZE) / PATTERN_SIZE, Math.floor(index / PATTERN_SIZE) / PATTERN_SIZE);
    texels.set([...color.map((channel) => 255 * channel), 255], 4 * index);
  }
  return texels;
}
