// Structs, slots, defaults and vertex attributes in C.
import type { Listing, NameOf, Writer } from "./declarations.js";
import { anyWithin, type Defaults, defaultsOf, literalOf, range } from "./defaults.js";
import { cName, looksLikeMacro } from "./names.js";
import { type Line, linesOf, membersOf, storedAs, type Type } from "./records.js";
import type { Struct } from "./structs.js";

function declare(type: Type, declarator: string, nameOf: NameOf): string {
  switch (type.kind) {
    case "scalar":
      return `${{ float32: "float", float64: "double" }[storedAs(type.scalar)] ?? `${storedAs(type.scalar)}_t`} ${declarator}`;
    case "array":
      return declare(type.element, `${declarator}[${type.length}]`, nameOf);
    case "padded":
      return `struct { ${declare(type.value, "value", nameOf)}; uint8_t padding[${type.padding}]; } ${declarator}`;
    case "struct":
      return `struct ${nameOf(type.struct)} ${declarator}`;
  }
}

function writeLine(line: Line, nameOf: NameOf): string {
  if (typeof line === "string") return `    /* ${line} */\n`;
  const { name, type, comment, note } = line;
  return `${comment ? `    /** ${comment} */\n` : ""}    ${declare(type, name, nameOf)};${note && ` /* ${note} */`}\n`;
}

/** By position and with every brace, because C++11 has no designators and compilers warn of what is left out. */
function initializer(type: Type, offset: number, defaults: Defaults): string {
  const braced = (items: string[]) => `{${items.join(", ")}}`;
  switch (type.kind) {
    case "scalar": {
      const suffix = { float32: "f", uint64: "u" }[type.scalar as string] ?? "";
      const literal = literalOf(type.scalar, defaults.get(offset));
      return literal === "-9223372036854775808" ? "INT64_MIN" : literal + suffix;
    }
    case "array": {
      const indices = range(anyWithin(defaults, offset, type.size) ? type.length : 1);
      return braced(indices.map((index) => initializer(type.element, offset + index * type.element.size, defaults)));
    }
    case "padded":
      return braced([initializer(type.value, offset, defaults), "{0}"]);
    case "struct":
      return braced(
        membersOf(linesOf(type.struct, cName)).map((it) => initializer(it.type, offset + it.offset, defaults)),
      );
  }
}

/** No list holds every system's macros, so any that one of `names` may be is set aside for the length of `code`. */
export function shielded(code: string, names: readonly string[]): string {
  const macros = names.filter(looksLikeMacro);
  const before = macros.map((name) => `#pragma push_macro("${name}")\n#undef ${name}\n`).join("");
  return before + code + macros.map((name) => `#pragma pop_macro("${name}")\n`).join("");
}

function attributeTable(name: string, { attributes = [], size }: Struct, claim: Listing["claim"]): string {
  const [table, buffer, input] = [claim(name, "attributes"), claim(name, "buffer"), claim(name, "input")];
  const rows = attributes.map(({ location, sdlName, offset }) => `    {${location}, 0, ${sdlName}, ${offset}},\n`);
  return `#ifdef SHADERPACK_SDL_H
static const SDL_GPUVertexAttribute ${table}[${rows.length}] = {
${rows.join("")}};
static const SDL_GPUVertexBufferDescription ${buffer} = {0, ${size}, SDL_GPU_VERTEXINPUTRATE_VERTEX, 0};
static const SDL_GPUVertexInputState ${input} = {&${buffer}, 1, ${table}, ${rows.length}};
#endif
`;
}

export const cWriter = ({ claim }: Listing): Writer => ({
  define(name, comment, struct, nameOf) {
    const lines = linesOf(struct, cName);
    const members = membersOf(lines).filter(({ isPadding }) => !isPadding);
    const asserts = [
      `sizeof(${name}) == ${struct.size}`,
      ...members.map((member) => `offsetof(${name}, ${member.name}) == ${member.offset}`),
    ];
    const body = lines.map((line) => writeLine(line, nameOf)).join("");
    const checks = asserts.map((condition) => `SHADERPACK_ASSERT(${condition});\n`).join("");
    const definition = `typedef struct ${name} {\n${body}} ${name};\n${checks}`;
    return `/* ${comment} */\n${shielded(definition, [name, ...members.map((member) => member.name)])}`;
  },
  alias: (name, comment, original) => shielded(`typedef ${original} ${name}; /* ${comment} */\n`, [name, original]),
  slot: (name, comment, index) => shielded(`enum { ${name} = ${index} }; /* ${comment} */\n`, [name]),
  attributes: (name, struct) => attributeTable(name, struct, claim),
  defaults(name, struct) {
    const value = initializer({ kind: "struct", struct, size: struct.size }, 0, defaultsOf(struct));
    return shielded(`static const ${name} ${claim(name, "defaults")} = ${value};\n`, [name]);
  },
});
