// Each shader's variants as C types, and the ids that tie them to the interfaces that the program is built with.
import { macroText } from "../pack/keys.js";
import type { Defines } from "../types.js";
import { shielded } from "./c-structs.js";
import { type Listing, type ShaderListing, spell, valueOn } from "./declarations.js";
import { checksumOf, cName, commentOf, Namespace, stringOf } from "./names.js";

interface Axis {
  macro: string;
  member: string;
  type: string;
  /** The enum's definition, unless it is a boolean. */
  definition: string;
  /** By the macro's text, which is undefined for false. */
  values: Map<string | undefined, string>;
}

/** A question mark could start a trigraph. */
const literal = (text: string) =>
  stringOf(text, (character) =>
    Array.from(new TextEncoder().encode(character), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join(""),
  ).replaceAll("?", "\\?");

const isInt = (text?: string) => String(Number(text) | 0) === text && text !== "-2147483648";

/** An integer is its own enumerator's value, so that `.LIGHTS = 4` means what it says. */
function axisOf(macro: string, member: string, { scope, variants }: ShaderListing, claim: Listing["claim"]): Axis {
  const given = new Map<string | undefined, Defines[string]>();
  for (const { values } of variants) given.set(macroText(valueOn(values, macro)), valueOn(values, macro));
  if ([...given].every(([text, value]) => typeof value === "boolean" || (text === "1" && given.has(undefined)))) {
    const values = new Map([
      [undefined, "0"],
      ["1", "1"],
    ] as const);
    return { macro, member, type: "SHADERPACK_BOOL", definition: "", values };
  }
  const type = claim(scope, macro);
  const texts = [...given.keys()].sort().sort((a, b) => Number(b === undefined) - Number(a === undefined));
  const values = new Map(
    texts.map((text) => [text, claim(type, spell(given.get(text) ?? false).replace(/^-/, "minus "))]),
  );
  let free = -1;
  const enumerators = [...values].map(([text, name]) => {
    if (!isInt(text)) while (given.has(String(++free)));
    return `${name} = ${isInt(text) ? text : free}`;
  });
  return { macro, member, type, definition: `typedef enum ${type} { ${enumerators.join(", ")} } ${type};\n`, values };
}

/** The body of a function that gives the id of `variant`. The shader's ids start at `first`. */
function search({ name, variants }: ShaderListing, axes: readonly Axis[], first: string): string {
  const rows = variants.map(({ values }) =>
    axes.map((axis) => axis.values.get(macroText(valueOn(values, axis.macro)))),
  );
  const matches = axes.map(({ member }, at) => `values[at][${at}] == SHADERPACK_CAST(int, variant.${member})`);
  return `    static const ShaderPack_Id none = {${literal(name)}, "values that were not built", 0};
    static const int values[${rows.length}][${axes.length}] = {
${rows.map((row) => `        {${row.join(", ")}},\n`).join("")}    };
    for (size_t at = 0; at < ${rows.length}; at++) {
        if (${matches.join(" && ")}) return ${first} + at;
    }
    return &none;`;
}

function creator({ scope, sdlKind }: ShaderListing, parameter: string, id: string, claim: Listing["claim"]): string {
  if (!sdlKind) return "";
  return `#ifdef SHADERPACK_SDL_H
static SHADERPACK_INLINE SDL_GPU${sdlKind} *${claim(scope, "Create")}(SDL_GPUDevice *device, const ShaderPack *pack${parameter && `, ${parameter}`})
{
    return ShaderPack_Create${sdlKind}ById(device, pack, ${id}(${parameter && "variant"}));
}
#endif
`;
}

function writeShader(shader: ShaderListing, first: string, claim: Listing["claim"]): string {
  const [id, members] = [claim(shader.scope, "Id"), new Namespace()];
  const type = shader.axes.length > 0 ? claim(shader.scope, "Variant") : "";
  const axes = shader.axes.map((macro) => axisOf(macro, members.claim(cName(macro)), shader, claim));
  const body = axes.map((axis) => `    ${axis.type} ${axis.member};\n`).join("");
  const types = type && `${axes.map((axis) => axis.definition).join("")}typedef struct ${type} {\n${body}} ${type};\n`;
  const parameter = type && `${type} variant`;
  const code = `${types}static SHADERPACK_INLINE const ShaderPack_Id *${id}(${parameter || "void"})
{
${type ? search(shader, axes, first) : `    return ${first};`}
}
${creator(shader, parameter, id, claim)}`;
  const names = axes.flatMap((axis) => [axis.member, ...(axis.definition ? [axis.type, ...axis.values.values()] : [])]);
  return `/* ${commentOf(shader.name)} */\n${shielded(code, names)}`;
}

export function writeVariants({ shaders, claim }: Listing, prefix: string): string[] {
  const ids = shaders.flatMap(({ name, variants }) =>
    variants.map(({ key, hash }) => `    {${literal(name)}, ${literal(key)}, ${hash}u},\n`),
  );
  if (ids.length === 0) return [];
  const [check, table] = [`${prefix}ShaderPack_Check`, `ShaderPack_ids_${checksumOf(prefix + ids.join())}_`];
  const pieces = [
    `#ifdef SHADERPACK_FORMAT_VERSION
static const ShaderPack_Id ${table}[${ids.length}] = {
${ids.join("")}};

/* Whether a pack has every shader of this header, with the same interface. If not, \`message\` says why. */
#ifndef ${check}
#define ${check}(pack, message, size) ShaderPack_CheckIds(pack, ${table}, ${ids.length}, message, size)
#else
#undef ${check}
#define ${check}(pack, message, size) ShaderPack_Check_needs_a_prefix_for_each_header
#endif
`,
  ];
  let position = 0;
  for (const shader of shaders) {
    pieces.push(writeShader(shader, `${table} + ${position}`, claim));
    position += shader.variants.length;
  }
  return [...pieces, "#endif\n"];
}
