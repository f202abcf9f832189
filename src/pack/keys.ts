// How a shader's name and variant are spelled in a pack's index.
import type { Defines } from "../types.js";

/** With forward slashes. An absolute path is this machine's alone, so only its file name is kept. */
export function packedName(name: string): string {
  const slashed = name.replaceAll("\\", "/");
  return /^([A-Za-z]:)?\/.*[^/]$/.test(slashed) ? slashed.slice(slashed.lastIndexOf("/") + 1) : slashed;
}

/** The text that a value gives its macro. Undefined where it leaves the macro undefined. */
export function macroText(value: Defines[string] | undefined): string | undefined {
  return value === false || value === undefined ? undefined : String(value === true ? 1 : value);
}

/** Such as "FOG=1,LIGHTS=4". Variants that define the same macros have the same key. */
export function variantKey(variant: Defines = {}): string {
  const pairs = Object.entries(variant).flatMap(([macro, value]) => {
    const text = macroText(value);
    return text === undefined ? [] : `${macro}=${text}`.replace(/[\\,]/g, "\\$&");
  });
  return pairs.sort().join(",");
}

const pairsOf = (key: string): string[] => key.match(/(\\.|[^,])+/gs) ?? [];

const isZeroPair = (pair: string): boolean => /^[^=]*=0$/.test(pair);
export const hasZeros = (key: string): boolean => pairsOf(key).some(isZeroPair);

/** How many pairs of `asked` are not in `key`. Infinity unless these all have the value 0, and `key` has no others. */
export function zerosLeftOut(key: string, asked: string): number {
  const [held, wanted] = [pairsOf(key), pairsOf(asked)];
  const missing = wanted.filter((pair) => !held.includes(pair));
  return held.every((pair) => wanted.includes(pair)) && missing.every(isZeroPair) ? missing.length : Infinity;
}

/** For messages: `lit.frag.hlsl [FOG=1]`. */
export const labelOf = (name: string, key: string): string => (key === "" ? name : `${name} [${key}]`);
