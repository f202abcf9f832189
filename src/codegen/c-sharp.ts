import { check, rule } from "../arguments.js";
import type { AnyCompiledShader } from "../types.js";
import { declarationsOf, type Listing, type NameOf, writeDeclarations, type Writer } from "./declarations.js";
import { anyWithin, type Defaults, defaultsOf, literalOf, range } from "./defaults.js";
import { escaperOf, stringOf, unitEscape } from "./names.js";
import { describeMember, type Line, linesOf, membersOf, storedAs, type Type } from "./records.js";
import type { Struct } from "./structs.js";

export interface CSharpOptions {
  /** The static class that holds everything. Default "Shaders". */
  className?: string;
}

/** The keywords, and the members that a struct has already. */
export const cSharpName =
  escaperOf(`abstract as base bool break byte case catch char checked class const continue decimal default
  delegate do double else enum event explicit extern false finally fixed float for foreach goto if implicit in int interface
  internal is lock long namespace new null object operator out override params private protected public readonly ref return
  sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort
  using virtual void volatile while __arglist __makeref __reftype __refvalue
  Default Equals GetHashCode GetType MemberwiseClone ReferenceEquals ToString`);

const OPTIONS = {
  className: rule(
    "a C# identifier, such as Shaders",
    (value) => typeof value === "string" && cSharpName(value) === value,
  ),
};

const SCALARS: Record<string, string> = {
  ...{ int8: "sbyte", int16: "short", int32: "int", int64: "long", float32: "float" },
  ...{ uint8: "byte", uint16: "ushort", uint32: "uint", uint64: "ulong", float64: "double" },
};

const HELPERS = `/// <summary>It has the layout of SDL_GPUVertexAttribute.</summary>
[StructLayout(LayoutKind.Sequential)]
public struct VertexAttribute { public uint location, buffer_slot, format, offset; }

public struct ShaderId { public string name, variant; public uint interface_hash; }
`;

const summary = (text: string) =>
  `/// <summary>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</summary>\n`;
const unpadded = (type: Type) => (type.kind === "padded" ? type.value : type);

/** A member may not have its struct's name. */
const linesIn = (name: string, struct: Struct) =>
  linesOf(struct, (field) => (cSharpName(field) === name ? `${name}_` : cSharpName(field)));

/** Before version 12, C# has inline arrays of scalars alone, and only in unsafe code. This one has any element and stride. */
const arrayOf = (name: string, element: string, length: number, stride: number) =>
  `[StructLayout(LayoutKind.Sequential, Size = ${length * stride})]
public struct ${name}
{
    public const int Length = ${length};
    ${element} first;
    public unsafe ref ${element} this[int index]
    {
        get
        {
            if ((uint)index >= Length) throw new System.IndexOutOfRangeException();
            fixed (${element}* start = &first) return ref *(${element}*)((byte*)start + index * ${stride});
        }
    }
}
`;

class CSharpWriter implements Writer {
  /** The types of the arrays in use, by their element, length and stride. */
  readonly arrays = new Map<string, { name: string; code: string }>();

  constructor(private readonly claim: Listing["claim"]) {}

  define(name: string, comment: string, struct: Struct, nameOf: NameOf, more = ""): string {
    const [lines, defaults] = [linesIn(name, struct), defaultsOf(struct)];
    const stores = membersOf(lines).flatMap((it) =>
      this.#stores(`it.${it.name}`, it.type, it.offset, defaults, nameOf),
    );
    const body = stores.map((store) => `            ${store}\n`).join("");
    const initial = body
      ? `    public static ${name} Default\n    {\n        get\n        {\n            var it = new ${name}();\n${body}            return it;\n        }\n    }\n`
      : `    public static ${name} Default => new ${name}();\n`;
    return `${summary(comment)}[StructLayout(LayoutKind.Explicit, Size = ${struct.size})]
public struct ${name}
{
${lines.map((line) => this.#line(line, nameOf)).join("")}${initial}${more}}
`;
  }

  /** C# cannot export a second name for a type, so this is a copy that converts both ways. */
  alias(name: string, comment: string, original: string, struct: Struct, nameOf: NameOf): string {
    const convert = (to: string, from: string) =>
      `    public static unsafe implicit operator ${to}(${from} it) => *(${to}*)&it;\n`;
    return this.define(name, comment, struct, nameOf, convert(name, original) + convert(original, name));
  }

  slot(name: string, comment: string, index: number): string {
    return `${summary(comment)}public const uint ${name} = ${index};\n`;
  }

  attributes(name: string, { attributes = [] }: Struct): string {
    const rows = attributes.map(
      (it) =>
        `    new VertexAttribute { location = ${it.location}, format = ${it.sdlFormat}, offset = ${it.offset} },\n`,
    );
    return `public static readonly VertexAttribute[] ${this.claim(name, "attributes")} = {\n${rows.join("")}};\n`;
  }

  #type(type: Type, nameOf: NameOf): string {
    if (type.kind === "scalar") return SCALARS[storedAs(type.scalar)] as string;
    if (type.kind === "struct") return nameOf(type.struct);
    if (type.kind === "padded") return this.#type(type.value, nameOf);
    const [element, stride] = [this.#type(type.element, nameOf), type.element.size];
    const key = `Array${type.length} ${element}${type.element.kind === "padded" ? ` stride${stride}` : ""}`;
    const name = this.arrays.get(key)?.name ?? this.claim(key);
    this.arrays.set(key, { name, code: arrayOf(name, element, type.length, stride) });
    return name;
  }

  #line(line: Line, nameOf: NameOf): string {
    if (typeof line === "string") return `    // ${line}\n`;
    if (line.isPadding) return "";
    const [comment, type] = [describeMember(line), this.#type(line.type, nameOf)];
    return `${comment && `    ${summary(comment)}`}    [FieldOffset(${line.offset})] public ${type} ${line.name};\n`;
  }

  #stores(path: string, type: Type, offset: number, defaults: Defaults, nameOf: NameOf): string[] {
    if (!anyWithin(defaults, offset, type.size)) return [];
    if (type.kind === "scalar")
      return [`${path} = ${literalOf(type.scalar, defaults.get(offset))}${type.scalar === "float32" ? "f" : ""};`];
    const parts: [string, Type, number][] =
      type.kind === "struct"
        ? membersOf(linesIn(nameOf(type.struct), type.struct)).map((it) => [`.${it.name}`, it.type, it.offset])
        : type.kind === "array"
          ? range(type.length).map((index) => [`[${index}]`, unpadded(type.element), index * type.element.size])
          : [];
    return parts.flatMap(([step, part, at]) => this.#stores(path + step, part, offset + at, defaults, nameOf));
  }
}

/** A file for C# 7 and later, with unsafe code allowed: the shaders' structs, slots, vertex attributes and ids. */
export function generateCSharp(shaders: Iterable<AnyCompiledShader>, options: CSharpOptions = {}): string {
  check(options, "options", OPTIONS);
  const { className = "Shaders" } = options;
  const listing = declarationsOf(shaders).list("", (name) => (name === className ? `${name}_` : name));
  const quote = (text: string) => stringOf(text, unitEscape);
  const ids = listing.shaders.flatMap(({ name, variants }) =>
    variants.map(
      ({ key, hash }) =>
        `    new ShaderId { name = ${quote(name)}, variant = ${quote(key)}, interface_hash = ${hash} },\n`,
    ),
  );
  const writer = new CSharpWriter(listing.claim);
  const pieces = [
    HELPERS,
    `public static readonly ShaderId[] Ids = {\n${ids.join("")}};\n`,
    ...writeDeclarations(listing, writer),
    ...[...writer.arrays.values()].map(({ code }) => code),
  ];
  return `// <auto-generated>Generated by shadercross-wasm. Do not edit.</auto-generated>
#pragma warning disable 1591
using System.Runtime.InteropServices;

public static partial class ${className}
{
${pieces.join("\n").replace(/^(?=.)/gm, "    ")}}
`;
}
