// The values that the source gives a struct's members.
import type { ScalarType } from "../metadata.js";
import { storedAs } from "./records.js";
import type { Shape, Struct } from "./structs.js";

/** By each scalar's offset. Those that are not in it are zero. */
export type Defaults = ReadonlyMap<number, number>;

export const range = (length: number): number[] => Array.from({ length }, (_, at) => at);

/** In the order of an initialiser, which gives a matrix row after row however it is stored. */
function scalarOffsets(shape: Shape, at: number): number[] {
  switch (shape.kind) {
    case "scalar":
      return [at];
    case "vector":
      return range(shape.length).map((index) => at + index * shape.alignment);
    case "matrix": {
      const { vectors, length, stride, alignment, order } = shape;
      const [rows, rowStep, columns, columnStep] =
        order === "row" ? [vectors, stride, length, alignment] : [length, alignment, vectors, stride];
      return range(rows).flatMap((row) => range(columns).map((column) => at + row * rowStep + column * columnStep));
    }
    case "array":
      return range(shape.length).flatMap((index) => scalarOffsets(shape.element, at + index * shape.stride));
    case "struct":
      return shape.struct.fields.flatMap((field) => scalarOffsets(field.shape, at + field.offset));
  }
}

export function defaultsOf({ fields }: Struct, at = 0, defaults = new Map<number, number>()): Defaults {
  for (const { offset, shape, initial } of fields) {
    if (shape.kind === "struct") defaultsOf(shape.struct, at + offset, defaults);
    if (!initial) continue;
    for (const [index, place] of scalarOffsets(shape, at + offset)
      .slice(0, initial.length)
      .entries())
      defaults.set(place, initial[index] as number);
  }
  return defaults;
}

export function anyWithin(defaults: Defaults, offset: number, size: number): boolean {
  if (size < defaults.size) return range(size).some((at) => defaults.has(offset + at));
  return [...defaults.keys()].some((at) => at >= offset && at < offset + size);
}

/** Rounds to the nearest, and ties to even. */
function float16Bits(value: number): number {
  const magnitude = Math.min(Math.abs(value), 65536);
  const exponent = Math.max(Math.floor(Math.log2(magnitude)), -14);
  const steps = magnitude * 2 ** (10 - exponent);
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return (value < 0 ? 0x8000 : 0) | (((exponent + 14) << 10) + rounded);
}

/** A literal, without any suffix, of the type that the scalar is stored as. */
export function literalOf(scalar: ScalarType, value = 0): string {
  const [, kind, bits] = /^(\D+)(\d+)$/.exec(storedAs(scalar)) ?? [];
  if (kind === "float") return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
  const integer = BigInt(scalar === "float16" ? float16Bits(value) : Math.trunc(value));
  // A JSON number rounds the greatest 64-bit integers up, out of their range.
  const limit = 1n << BigInt(Number(bits) - (kind === "int" ? 1 : 0));
  return String(integer >= limit ? limit - 1n : kind === "int" ? integer : BigInt.asUintN(Number(bits), integer));
}
