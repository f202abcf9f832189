// The structs of a shader's buffers, each with the size that it takes in memory.
import { wrongArgument } from "../arguments.js";
import type { AnyMetadata, DataType, Member, ScalarType, SourceFacts } from "../metadata.js";
import { proseOf } from "./names.js";

/** Two structs with the same name and layout are one object. */
export interface Struct {
  id: number;
  name: string;
  size: number;
  /** That of its widest scalar. */
  alignment: number;
  /** By offset. */
  fields: Field[];
  /** Of a vertex. It is empty where SDL GPU cannot take the inputs. */
  attributes?: Attribute[];
}

export interface Attribute {
  location: number;
  offset: number;
  sdlName: string;
  sdlFormat: number;
  webGpuFormat: string;
}

export interface Field {
  name: string;
  offset: number;
  shape: Shape;
  /** The source's, safe within any comment. */
  comment?: string;
  /** Its scalars, from the source's initialiser. */
  initial?: number[];
}

/** Where the next member lies in an array's or a matrix's last stride, `size` stops short of it, and `last` is that element. */
export type Shape = { size: number; alignment: number } & (
  | { kind: "scalar"; scalar: ScalarType }
  | { kind: "vector"; scalar: ScalarType; length: number }
  | { kind: "matrix"; scalar: ScalarType; vectors: number; length: number; stride: number; order: "column" | "row" }
  | { kind: "array"; /** 0 for a run-time array. */ length: number; stride: number; element: Shape; last?: Shape }
  | { kind: "struct"; struct: Struct }
);

/** Direct3D and Metal read a uniform buffer in whole rows. */
const UNIFORM_ROW = 16;

export const roundUp = (size: number, unit: number) => Math.ceil(size / unit) * unit;

/** Metadata may come from a file, and its numbers go into source code. */
export function whole(value: unknown): number {
  if (!Number.isSafeInteger(value) || Number(value) < 0)
    throw wrongArgument("each size, offset and slot in metadata", "a whole number", value);
  return Number(value);
}

export function scalarOf(declared: ScalarType): { scalar: ScalarType; alignment: number } {
  const scalar = declared === "bool" ? "uint32" : declared;
  const bits = /^(?:u?int|float)(8|16|32|64)$/.exec(scalar)?.[1];
  if (!bits) throw wrongArgument("each scalar in metadata", 'a type such as "float32"', declared);
  return { scalar, alignment: Number(bits) / 8 };
}

export function interned(known: Map<string, Struct>, wanted: Omit<Struct, "id">): Struct {
  const signature = JSON.stringify(wanted, (key, value: unknown) => (key === "struct" ? (value as Struct).id : value));
  if (!known.has(signature)) known.set(signature, { id: known.size, ...wanted });
  return known.get(signature) as Struct;
}

/** JSON has no infinities and no NaN, so an initialiser with one of these is left out. */
function factsOf({ comment, default: initial }: SourceFacts): Pick<Field, "comment" | "initial"> {
  const scalars = [initial].flat().map((value) => (typeof value === "boolean" ? Number(value) : value));
  return { comment: proseOf(comment), initial: scalars.every(Number.isFinite) ? (scalars as number[]) : undefined };
}

/** The same for two uses of one type. */
const keyOf = (type: DataType) => JSON.stringify(type).replace(/"used":(true|false)/g, "");

/** The end of a type's last byte of data. The sizes in the metadata count whole strides. */
function extentOf(type: DataType): number {
  if (type.kind === "pointer") return 8;
  if (type.kind === "struct") return type.members.reduce((end, it) => Math.max(end, it.offset + extentOf(it.type)), 0);
  if (type.kind === "array") return type.length && (type.length - 1) * type.stride + extentOf(type.element);
  const bytes = scalarOf(type.scalar).alignment;
  if (type.kind !== "matrix") return bytes * (type.kind === "vector" ? type.vectorSize : 1);
  const [vectors, length] = type.rowMajor ? [type.rows, type.columns] : [type.columns, type.rows];
  return (vectors - 1) * type.stride + length * bytes;
}

/** Finds the structs of one shader. */
class Walk {
  /** Each after those that it contains. */
  readonly used = new Set<Struct>();
  /** The strides of the structs that are elements of arrays, so that a single one of them can be the same type. */
  readonly #strides = new Map<string, number>();

  constructor(private readonly known: Map<string, Struct>) {}

  noteStrides(type: DataType): void {
    if (type.kind === "struct") for (const member of type.members) this.noteStrides(member.type);
    if (type.kind !== "array") return;
    if (type.element.kind === "struct") this.#strides.set(keyOf(type.element), whole(type.stride));
    this.noteStrides(type.element);
  }

  /** @param sizeOf gives the size from the end of the last member. */
  struct(name: string, members: readonly Member[], sizeOf: (end: number) => number): Struct {
    const sorted = [...members].sort((a, b) => whole(a.offset) - whole(b.offset));
    const limit = sizeOf(sorted.reduce((end, member) => Math.max(end, whole(member.offset) + whole(member.size)), 0));
    const fields = sorted.map(({ name, offset, type, ...facts }, at) => ({
      ...factsOf(facts),
      name,
      offset,
      shape: this.#shape(name, type, (sorted[at + 1]?.offset ?? limit) - offset),
    }));
    const alignment = fields.reduce((widest, { shape }) => Math.max(widest, shape.alignment), 1);
    const size = roundUp(limit, alignment);
    const struct = interned(this.known, { name, size, alignment, fields });
    if (size > 0) this.used.add(struct);
    return struct;
  }

  /** The type of a run-time array's elements. One that is no struct gets a struct to carry its padding. */
  element(name: string, type: DataType, stride: number): void {
    if (type.kind === "struct") this.struct(type.name || name, type.members, () => whole(stride));
    else if (type.kind !== "scalar" || scalarOf(type.scalar).alignment !== stride)
      this.struct(name, [{ name: "value", offset: 0, size: stride, type }], () => stride);
  }

  /** @param room the bytes up to whatever comes next. */
  #shape(name: string, type: DataType, room: number): Shape {
    switch (type.kind) {
      case "pointer":
      case "scalar": {
        const scalar = scalarOf(type.kind === "pointer" ? "uint64" : type.scalar);
        return { kind: "scalar", ...scalar, size: scalar.alignment };
      }
      case "vector": {
        const scalar = scalarOf(type.scalar);
        return { kind: "vector", ...scalar, length: whole(type.vectorSize), size: scalar.alignment * type.vectorSize };
      }
      case "matrix": {
        const [columns, rows, stride] = [whole(type.columns), whole(type.rows), whole(type.stride)];
        // The metadata is in SPIR-V's terms, and `order` in HLSL's.
        const [vectors, length, order] = type.rowMajor
          ? ([rows, columns, "column"] as const)
          : ([columns, rows, "row"] as const);
        const scalar = scalarOf(type.scalar);
        const size = vectors * stride <= room ? vectors * stride : (vectors - 1) * stride + length * scalar.alignment;
        return { kind: "matrix", ...scalar, vectors, length, stride, order, size };
      }
      case "array": {
        const [length, stride] = [whole(type.length), whole(type.stride)];
        if (length === 0) this.element(name, type.element, stride);
        const element =
          type.element.kind === "struct"
            ? this.#nested(name, type.element, () => stride)
            : this.#shape(name, type.element, stride);
        const start = (length - 1) * stride;
        const isCut = length > 0 && start < room && room < length * stride;
        const last = isCut ? this.#shape(name, type.element, room - start) : undefined;
        return {
          kind: "array",
          length,
          stride,
          element,
          ...(last && { last }),
          size: last ? start + last.size : length * stride,
          alignment: length > 0 ? element.alignment : 1,
        };
      }
      case "struct": {
        const stride = this.#strides.get(keyOf(type)) ?? Infinity;
        return this.#nested(name, type, (end) =>
          stride <= room ? stride : Math.min(end, Math.max(room, extentOf(type))),
        );
      }
    }
  }

  #nested(name: string, type: DataType & { kind: "struct" }, sizeOf: (end: number) => number): Shape {
    const struct = this.struct(type.name || name, type.members, sizeOf);
    return { kind: "struct", struct, size: struct.size, alignment: struct.alignment };
  }
}

/** The structs of every buffer, each after those that it contains. `known` holds those of earlier shaders. */
export function structsOf(metadata: AnyMetadata, known: Map<string, Struct>): Struct[] {
  const { resources, pushConstants } = metadata;
  const shaderRecords = ("shaderRecords" in metadata && metadata.shaderRecords) || [];
  const walk = new Walk(known);
  for (const { element, members = [] } of resources) {
    walk.noteStrides(
      element
        ? { kind: "array", length: 0, stride: element.stride, element: element.type }
        : { kind: "struct", name: "", members },
    );
  }
  for (const { kind, name, typeName, element, members } of resources) {
    if (element) walk.element(name, element.type, element.stride);
    else if (members)
      walk.struct(name || (typeName ?? ""), members, (end) =>
        kind === "uniformBuffer" ? roundUp(end, UNIFORM_ROW) : end,
      );
  }
  for (const { name, typeName, members } of [...pushConstants, ...shaderRecords])
    walk.struct(name || typeName, members, (end) => end);
  return [...walk.used];
}
