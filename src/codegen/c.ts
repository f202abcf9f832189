import { check, flag, rule } from "../arguments.js";
import { PackBuilder } from "../pack/builder.js";
import { crc32 } from "../pack/crc32.js";
import { checkedShaders } from "../pack/shaders.js";
import { entryOf } from "../pack/write.js";
import type { CompiledShader } from "../types.js";
import { Declarations, writeDeclarations, type Writer } from "./declarations.js";
import { cName, commentOf, looksLikeMacro, Namespace } from "./names.js";
import reader from "./reader.h";
import type { Field, Shape, Struct } from "./structs.js";

export interface CHeaderOptions {
  /** Starts the name of everything that comes from the shaders, so that two headers can be used together. */
  prefix?: string;
  /** Puts the shaders' pack into the header, for `ShaderPack_OpenEmbedded`. */
  embed?: boolean;
}

const OPTIONS = {
  prefix: rule(
    "the start of a C identifier, such as Game_",
    (value) => typeof value === "string" && /^([A-Za-z]\w*)?$/.test(value),
  ),
  embed: flag,
};

/** A byte takes about four characters, and neither JavaScript's strings nor C compilers go much further. */
const MAX_EMBEDDED_BYTES = 64 << 20;
const BYTES_PER_LINE = 32;

/** C has no portable floats below 32 bits, so those are their bits. */
const typeOf = (scalar: string) =>
  ({ float32: "float", float64: "double" })[scalar] ?? `${scalar.replace("float", "uint")}_t`;

function declare(shape: Shape, declarator: string, nameOf: (struct: Struct) => string): string {
  switch (shape.kind) {
    case "scalar":
      return `${typeOf(shape.scalar)} ${declarator}`;
    case "vector":
      return `${typeOf(shape.scalar)} ${declarator}[${shape.length}]`;
    case "matrix":
      if (shape.size < shape.vectors * shape.stride)
        return `${typeOf(shape.scalar)} ${declarator}[${shape.size / shape.alignment}]`;
      return `${typeOf(shape.scalar)} ${declarator}[${shape.vectors}][${shape.stride / shape.alignment}]`;
    case "struct":
      return `struct ${nameOf(shape.struct)} ${declarator}`;
    case "array": {
      const [elements, padding] = [`${declarator}[${shape.length}]`, shape.stride - shape.element.size];
      if (padding === 0) return declare(shape.element, elements, nameOf);
      return `struct { ${declare(shape.element, "value", nameOf)}; uint8_t padding[${padding}]; } ${elements}`;
    }
  }
}

/** C's elements all have one size, so an element that the next member cuts short becomes a member of its own. */
function withLastApart(field: Field): Field[] {
  const { name, offset, shape } = field;
  if (shape.kind !== "array" || !shape.last) return [field];
  const size = (shape.length - 1) * shape.stride;
  const others = size > 0 ? [{ name, offset, shape: { ...shape, length: shape.length - 1, size } }] : [];
  return [...others, ...withLastApart({ name: `${name}_last`, offset: offset + size, shape: shape.last })];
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
  return notes.length > 0 ? ` /* ${notes.join("; ")} */` : "";
}

/** No list holds every system's macros, so any that one of `names` may be is set aside for the length of `code`. */
function shielded(code: string, names: readonly string[]): string {
  const macros = names.filter(looksLikeMacro);
  const before = macros.map((name) => `#pragma push_macro("${name}")\n#undef ${name}\n`).join("");
  return before + code + macros.map((name) => `#pragma pop_macro("${name}")\n`).join("");
}

const writer: Writer = {
  define(name, comment, { fields, size }, nameOf) {
    const names = new Namespace();
    const members = fields
      .flatMap(withLastApart)
      .map((field) => ({ ...field, member: names.claim(cName(field.name)) }));
    const lines: string[] = [];
    const asserts = [`sizeof(${name}) == ${size}`];
    let end = 0;
    const padTo = (offset: number) =>
      offset > end && lines.push(`uint8_t ${names.claim(`padding_at_${end}`)}[${offset - end}];`);
    for (const { name: original, member, offset, shape } of members) {
      if (shape.size === 0) {
        if (shape.kind === "array" && shape.length === 0)
          lines.push(`/* ${commentOf(original)}: elements of ${shape.stride} bytes follow, from offset ${offset} */`);
      } else if (offset < end || offset + shape.size > size || offset % shape.alignment !== 0 || !fitsC(shape)) {
        lines.push(`/* ${commentOf(original)} is left out: C cannot put it at offset ${offset} */`);
      } else {
        padTo(offset);
        lines.push(`${declare(shape, member, nameOf)};${noteOn(shape)}`);
        asserts.push(`offsetof(${name}, ${member}) == ${offset}`);
        end = offset + shape.size;
      }
    }
    padTo(size);
    const body = lines.map((line) => `    ${line}\n`).join("");
    const checks = asserts.map((condition) => `SHADERPACK_ASSERT(${condition});\n`).join("");
    const definition = `typedef struct ${name} {\n${body}} ${name};\n${checks}`;
    return `/* ${comment} */\n${shielded(definition, [name, ...members.map(({ member }) => member)])}`;
  },
  alias: (name, comment, original) => shielded(`typedef ${original} ${name}; /* ${comment} */\n`, [name, original]),
  slot: (name, comment, index) => shielded(`enum { ${name} = ${index} }; /* ${comment} */\n`, [name]),
};

function embedded(pack: Uint8Array, prefix: string): string {
  if (pack.length > MAX_EMBEDDED_BYTES) {
    throw new RangeError(
      `options.embed takes a pack of at most ${MAX_EMBEDDED_BYTES} bytes, and this one has ${pack.length}: load it from a file`,
    );
  }
  const lines: string[] = [];
  for (let at = 0; at < pack.length; at += BYTES_PER_LINE) lines.push(pack.subarray(at, at + BYTES_PER_LINE).join());
  return `/* Call this in one source file only: each file that does gets a copy of the pack. */
static SHADERPACK_INLINE ShaderPack_Result ${prefix}ShaderPack_OpenEmbedded(ShaderPack *pack)
{
    SHADERPACK_ALIGNED static const uint8_t bytes[${pack.length}] = {
${lines.join(",\n")}
    };
    return ShaderPack_Open(pack, bytes, sizeof bytes);
}
`;
}

/** A header for C99 and C++11: the pack reader, the functions for SDL GPU, and the shaders' structs and slots. */
export function generateCHeader(shaders: Iterable<CompiledShader>, options: CHeaderOptions = {}): string {
  check(options, "options", OPTIONS);
  const { prefix = "", embed } = options;
  const declarations = new Declarations();
  const pack = embed ? new PackBuilder() : undefined;
  for (const [shader, argument] of checkedShaders(shaders)) {
    declarations.add(shader);
    pack?.add(entryOf(shader, argument));
  }
  const escape = (name: string) => cName(name.slice(prefix.length).startsWith("ShaderPack_") ? `${name}_` : name);
  const pieces = writeDeclarations(declarations.list(prefix, escape), writer);
  if (pack) pieces.push(embedded(pack.bytes(), prefix));
  const body = pieces.join("\n");
  const guard = `SHADERPACK_${crc32(new TextEncoder().encode(body)).toString(16).toUpperCase()}_H`;
  // A checkout on Windows may have changed the reader's line endings.
  return `/* Generated by shadercross-wasm. Do not edit. */\n\n${reader.replaceAll("\r\n", "\n")}\n#ifndef ${guard}\n#define ${guard}\n\n${body}\n#endif\n`;
}
