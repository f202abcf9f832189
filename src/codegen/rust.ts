import type { AnyCompiledShader } from "../types.js";
import { declarationsOf, type Listing, type NameOf, writeDeclarations, type Writer } from "./declarations.js";
import { anyWithin, type Defaults, defaultsOf, literalOf, range } from "./defaults.js";
import { bracedEscape, escaperOf, stringOf } from "./names.js";
import { describeMember, type Line, linesOf, membersOf, shortName, type Type } from "./records.js";
import type { Struct } from "./structs.js";

const escape =
  escaperOf(`abstract as async await become box break const continue crate do dyn else enum extern false final
  fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct super trait
  true try type typeof unsafe unsized use virtual where while yield`);

const RECORD = "#[repr(C)]\n#[derive(Clone, Copy, Debug, PartialEq)]";

const HELPERS = `/// An array's element, and the bytes up to the next.
${RECORD}
pub struct Padded<T, const N: usize> {
    pub value: T,
    pub padding: [u8; N],
}

/// It has the layout of \`SDL_GPUVertexAttribute\`.
${RECORD}
pub struct VertexAttribute {
    pub location: u32,
    pub buffer_slot: u32,
    pub format: u32,
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShaderId {
    pub name: &'static str,
    pub variant: &'static str,
    pub interface_hash: u32,
}
`;

function typeOf(type: Type, nameOf: NameOf): string {
  switch (type.kind) {
    case "scalar":
      return shortName(type.scalar);
    case "array":
      return `[${typeOf(type.element, nameOf)}; ${type.length}]`;
    case "padded":
      return `Padded<${typeOf(type.value, nameOf)}, ${type.padding}>`;
    case "struct":
      return nameOf(type.struct);
  }
}

const fieldsOf = (struct: Struct, offset: number, defaults: Defaults, nameOf: NameOf) =>
  membersOf(linesOf(struct, escape)).map(
    (it) => `${it.name}: ${valueOf(it.type, offset + it.offset, defaults, nameOf)}`,
  );

function valueOf(type: Type, offset: number, defaults: Defaults, nameOf: NameOf): string {
  const isZero = !anyWithin(defaults, offset, type.size);
  switch (type.kind) {
    case "scalar":
      return literalOf(type.scalar, defaults.get(offset));
    case "array": {
      const item = (index: number) => valueOf(type.element, offset + index * type.element.size, defaults, nameOf);
      return isZero ? `[${item(0)}; ${type.length}]` : `[${range(type.length).map(item).join(", ")}]`;
    }
    case "padded":
      return `Padded { value: ${valueOf(type.value, offset, defaults, nameOf)}, padding: [0; ${type.padding}] }`;
    case "struct":
      return `${nameOf(type.struct)} { ${fieldsOf(type.struct, offset, defaults, nameOf).join(", ")} }`;
  }
}

function writeLine(line: Line, nameOf: NameOf): string {
  if (typeof line === "string") return `    // ${line}\n`;
  const comment = describeMember(line);
  return `${comment && `    /// ${comment}\n`}    pub ${line.name}: ${typeOf(line.type, nameOf)},\n`;
}

const writerOf = ({ claim }: Listing): Writer => ({
  define(name, comment, struct, nameOf) {
    const lines = linesOf(struct, escape);
    const offsets = membersOf(lines).flatMap((it) =>
      it.isPadding ? [] : `    assert!(core::mem::offset_of!(${name}, ${it.name}) == ${it.offset});\n`,
    );
    return `/// ${comment}
${RECORD}
pub struct ${name} {
${lines.map((line) => writeLine(line, nameOf)).join("")}}
impl ${name} {
    pub const DEFAULT: Self = Self {
${fieldsOf(struct, 0, defaultsOf(struct), nameOf)
  .map((field) => `        ${field},\n`)
  .join("")}    };
}
impl Default for ${name} {
    fn default() -> Self { Self::DEFAULT }
}
const _: () = {
    assert!(core::mem::size_of::<${name}>() == ${struct.size});
${offsets.join("")}};
`;
  },
  alias: (name, comment, original) => `/// ${comment}\npub type ${name} = ${original};\n`,
  slot: (name, comment, index) => `/// ${comment}\npub const ${name}: u32 = ${index};\n`,
  attributes(name, { attributes = [] }) {
    const rows = attributes.map(
      (it) =>
        `    VertexAttribute { location: ${it.location}, buffer_slot: 0, format: ${it.sdlFormat}, offset: ${it.offset} },\n`,
    );
    return `pub const ${claim(name, "attributes")}: [VertexAttribute; ${rows.length}] = [\n${rows.join("")}];\n`;
  },
});

/** A module for Rust 1.77 and later, without dependencies: the shaders' structs, slots, vertex attributes and ids. */
export function generateRust(shaders: Iterable<AnyCompiledShader>): string {
  const listing = declarationsOf(shaders).list("", (name) => name);
  const quote = (text: string) => stringOf(text, bracedEscape);
  const ids = listing.shaders.flatMap(({ name, variants }) =>
    variants.map(
      ({ key, hash }) => `    ShaderId { name: ${quote(name)}, variant: ${quote(key)}, interface_hash: ${hash} },\n`,
    ),
  );
  const pieces = [
    HELPERS,
    `pub const IDS: &[ShaderId] = &[\n${ids.join("")}];\n`,
    ...writeDeclarations(listing, writerOf(listing)),
  ];
  // An inner module, so that its attributes hold whether the file is a module or is given to `include!`.
  return `// Generated by shadercross-wasm. Do not edit.
#[allow(unused_imports)]
pub use self::generated::*;

#[rustfmt::skip]
#[allow(dead_code, missing_docs, non_camel_case_types, non_snake_case, non_upper_case_globals, clippy::all, clippy::pedantic, rustdoc::all)]
mod generated {

${pieces.join("\n")}
}
`;
}
