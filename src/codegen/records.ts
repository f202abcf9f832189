// Lays a struct out as a language with C's rules declares it: members in order, each naturally aligned, and all padding written out.
import type { ScalarType } from "../metadata.js";
import { commentOf, Namespace } from "./names.js";
import type { Field, Shape, Struct } from "./structs.js";

export type Type = { size: number } & (
  | { kind: "scalar"; scalar: ScalarType }
  | { kind: "array"; length: number; element: Type }
  | { kind: "padded"; value: Type; padding: number }
  | { kind: "struct"; struct: Struct }
);

export interface Member {
  name: string;
  offset: number;
  type: Type;
  isPadding: boolean;
  /** On how to read its type. */
  note: string;
  /** From the source. */
  comment?: string;
}

/** A string is a remark on a field that has no member. */
export type Line = Member | string;

const scalarType = (scalar: ScalarType, size: number): Type => ({ kind: "scalar", scalar, size });
const arrayType = (length: number, element: Type): Type => ({
  kind: "array",
  length,
  element,
  size: length * element.size,
});

function typeOf(shape: Shape): Type {
  if (shape.kind === "struct") return { kind: "struct", struct: shape.struct, size: shape.size };
  if (shape.kind === "array") {
    const [value, padding] = [typeOf(shape.element), shape.stride - shape.element.size];
    return arrayType(shape.length, padding === 0 ? value : { kind: "padded", value, padding, size: shape.stride });
  }
  const scalar = scalarType(shape.scalar, shape.alignment);
  if (shape.kind === "scalar") return scalar;
  if (shape.kind === "vector" || shape.size < shape.vectors * shape.stride)
    return arrayType(shape.size / scalar.size, scalar);
  return arrayType(shape.vectors, arrayType(shape.stride / scalar.size, scalar));
}

/** Elements all have one size, so an element that the next member cuts short becomes a member of its own. */
function withLastApart(field: Field): Field[] {
  const { name, offset, shape } = field;
  if (shape.kind !== "array" || !shape.last) return [field];
  const size = (shape.length - 1) * shape.stride;
  const others = size > 0 ? [{ ...field, shape: { ...shape, length: shape.length - 1, size } }] : [];
  return [...others, ...withLastApart({ ...field, name: `${name}_last`, offset: offset + size, shape: shape.last })];
}

/** Layouts from other compilers' SPIR-V can be tighter than C allows. */
function fitsC(shape: Shape): boolean {
  if (shape.kind === "matrix") return shape.stride % shape.alignment === 0;
  return (
    shape.kind !== "array" ||
    (shape.stride >= shape.element.size && shape.stride % shape.alignment === 0 && fitsC(shape.element))
  );
}

function noteOn(shape: Shape): string {
  if (shape.kind === "array") return noteOn(shape.element);
  if (shape.kind === "struct") return "";
  const notes = shape.kind === "matrix" ? [`${shape.vectors} ${shape.order}s of ${shape.length}`] : [];
  if (shape.kind === "matrix" && shape.size < shape.vectors * shape.stride) notes.push(`${shape.stride} bytes apart`);
  if (/^float(8|16)$/.test(shape.scalar)) notes.push(`the bits of ${shape.scalar}`);
  return notes.join("; ");
}

/** @param escape makes a field's name into an identifier of the language. */
export function linesOf({ fields, size }: Struct, escape: (name: string) => string): Line[] {
  const names = new Namespace();
  const named = fields.flatMap(withLastApart).map((field) => ({ ...field, member: names.claim(escape(field.name)) }));
  const lines: Line[] = [];
  let end = 0;
  const padTo = (offset: number) => {
    if (offset <= end) return;
    const type = arrayType(offset - end, scalarType("uint8", 1));
    lines.push({ name: names.claim(`padding_at_${end}`), offset: end, type, isPadding: true, note: "" });
  };
  for (const { name, member, offset, shape, comment } of named) {
    if (shape.size === 0) {
      if (shape.kind === "array" && shape.length === 0)
        lines.push(`${commentOf(name)}: elements of ${shape.stride} bytes follow, from offset ${offset}`);
    } else if (offset < end || offset + shape.size > size || offset % shape.alignment !== 0 || !fitsC(shape)) {
      lines.push(`${commentOf(name)} is left out: C cannot put it at offset ${offset}`);
    } else {
      padTo(offset);
      lines.push({ name: member, offset, type: typeOf(shape), isPadding: false, note: noteOn(shape), comment });
      end = offset + shape.size;
    }
  }
  padTo(size);
  return lines;
}

export const membersOf = (lines: readonly Line[]): Member[] => lines.filter((line) => typeof line !== "string");

/** Few languages have floats below 32 bits, so those are their bits. */
export const storedAs = (scalar: ScalarType): string => scalar.replace(/^float(8|16)$/, "uint$1");

/** As Rust and Zig spell it, such as "u32". */
export const shortName = (scalar: ScalarType): string => storedAs(scalar).replace(/(?<=.)\D+/, "");

/** The source's comment and the note, as one line. */
export const describeMember = ({ comment, note }: Member): string =>
  comment && note ? `${comment} (${note})` : (comment ?? note);
