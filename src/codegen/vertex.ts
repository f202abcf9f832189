// A vertex shader's inputs as one interleaved struct, with the attributes that describe it.
import type { AnyMetadata, ScalarType, Varying } from "../metadata.js";
import { type Attribute, type Field, interned, roundUp, scalarOf, type Shape, type Struct, whole } from "./structs.js";

/** Metal wants each attribute, and the stride, on a multiple of this. */
const ALIGNMENT = 4;

/** SDL's word for each scalar, and the value in `SDL_GPUVertexElementFormat` of its shortest format. */
const SDL_FORMATS: Partial<Record<ScalarType, [word: string, first: number]>> = {
  int32: ["INT", 1],
  uint32: ["UINT", 5],
  float32: ["FLOAT", 9],
  int16: ["SHORT", 21],
  uint16: ["USHORT", 23],
  float16: ["HALF", 29],
};

function attributesOf(input: Varying, offset: number, stride: number): (Attribute | undefined)[] {
  const { scalar, alignment } = scalarOf(input.scalar);
  const [word, first] = SDL_FORMATS[scalar] ?? [];
  if (first === undefined || input.component) return [undefined];
  // 16-bit formats have two or four components, so the last may be padding.
  const length = stride / alignment;
  return Array.from({ length: input.locationCount ?? 1 }, (_, row) => ({
    location: whole(input.location) + row,
    offset: offset + row * stride,
    sdlName: `SDL_GPU_VERTEXELEMENTFORMAT_${word}${length > 1 ? length : ""}`,
    sdlFormat: first + stride / ALIGNMENT - 1,
    webGpuFormat: `${scalar.replace(/^int/, "sint")}${length > 1 ? `x${length}` : ""}`,
  }));
}

/** Undefined unless it is a vertex shader with inputs. `known` holds the structs of earlier shaders. */
export function vertexOf({ stage, inputs, convention }: AnyMetadata, known: Map<string, Struct>): Struct | undefined {
  if (stage !== "vertex" || !inputs?.length) return undefined;
  const [fields, attributes]: [Field[], (Attribute | undefined)[]] = [[], []];
  let [end, alignment] = [0, 1];
  for (const input of [...inputs].sort((a, b) => a.location - b.location)) {
    const [scalar, length, rows] = [scalarOf(input.scalar), whole(input.vectorSize), whole(input.locationCount ?? 1)];
    const size = length * scalar.alignment;
    const row: Shape = length > 1 ? { kind: "vector", ...scalar, length, size } : { kind: "scalar", ...scalar, size };
    const [offset, stride] = [roundUp(end, scalar.alignment), roundUp(size, ALIGNMENT)];
    const shape: Shape =
      rows > 1
        ? { kind: "array", length: rows, stride, element: row, size: rows * stride, alignment: row.alignment }
        : row;
    fields.push({ name: input.name, offset, shape });
    attributes.push(...attributesOf(input, offset, stride));
    [end, alignment] = [offset + rows * stride, Math.max(alignment, row.alignment)];
  }
  const fitsSdl = !convention && attributes.every((attribute) => attribute !== undefined);
  return interned(known, {
    name: "Vertex",
    size: roundUp(end, alignment),
    alignment,
    fields,
    attributes: fitsSdl ? attributes : [],
  });
}
