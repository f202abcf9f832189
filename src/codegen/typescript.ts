import type { AnyCompiledShader } from "../types.js";
import {
  declarationsOf,
  type Listing,
  type ShaderListing,
  valueOn,
  writeDeclarations,
  type Writer,
} from "./declarations.js";
import { anyWithin, type Defaults, defaultsOf, literalOf, range } from "./defaults.js";
import { Namespace, unitEscape } from "./names.js";
import type { Shape, Struct } from "./structs.js";

/** Only those in use are written, to satisfy `noUnusedLocals`. */
const HELPERS = {
  layout: `export interface Layout<Value> {
  /** In bytes, with padding: the stride of an array of these. */
  readonly size: number;
  /** The bytes for a buffer that holds \`value\`. */
  encode(value: Value): Uint8Array;
  /** Writes \`value\` into \`target\`, and leaves the padding as it is. */
  write(target: ArrayBufferView, byteOffset: number, value: Value): void;
}

function layout<Value>(size: number, put: (view: DataView, at: number, value: Value) => void): Layout<Value> {
  return {
    size,
    encode(value) {
      const bytes = new Uint8Array(size);
      put(new DataView(bytes.buffer), 0, value);
      return bytes;
    },
    write(target, byteOffset, value) {
      if (!(Number.isInteger(byteOffset) && byteOffset >= 0 && byteOffset + size <= target.byteLength)) {
        throw new RangeError(\`byteOffset must leave room for \${size} bytes in a target of \${target.byteLength}, not be \${byteOffset}\`);
      }
      put(target instanceof DataView ? target : new DataView(target.buffer, target.byteOffset, target.byteLength), byteOffset, value);
    },
  };
}
`,
  lengthOf: `function lengthOf(list: ArrayLike<unknown>, least: number, most: number, name: string): number {
  if (list?.length >= least && list.length <= most) return list.length;
  throw new RangeError(\`\${name} must have \${least < most ? "at most " : ""}\${most} elements, not \${list?.length}\`);
}
`,
  float16Bits: `/** Rounds to the nearest, and ties to even. */
function float16Bits(value: number): number {
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (!(magnitude < 65520)) return Number.isNaN(magnitude) ? 0x7e00 : sign | 0x7c00;
  const exponent = Math.max(Math.floor(Math.log2(magnitude)), -14);
  const steps = magnitude * 2 ** (10 - exponent);
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return sign | (((exponent + 14) << 10) + rounded);
}
`,
};

const isWide = (scalar: string) => scalar.endsWith("int64");
const isIdentifier = (name: string) => /^[A-Za-z_$][\w$]*$/.test(name);
const quote = (value: unknown) => JSON.stringify(value).replace(/[^ -~]/g, unitEscape);
const propertyOf = (name: string) => (isIdentifier(name) ? name : quote(name));

function typeOf(shape: Shape, nameOf: (struct: Struct) => string): string {
  if (shape.kind === "struct") return nameOf(shape.struct);
  if (shape.kind === "array") return `ArrayLike<${typeOf(shape.element, nameOf)}>`;
  const scalar = isWide(shape.scalar) ? "bigint" : "number";
  if (shape.kind === "scalar") return scalar;
  if (shape.kind === "matrix") return `ArrayLike<${scalar}>`;
  return `readonly [${Array<string>(shape.length).fill(scalar).join(", ")}] | ${accessorOf(shape.scalar)}Array`;
}

/** As DataView and the typed arrays spell it. A float16 is given in 32 bits, and a float8 as its bits. */
function accessorOf(scalar: string): string {
  const stored = { float16: "float32", float8: "uint8" }[scalar] ?? scalar;
  return (isWide(scalar) ? "Big" : "") + stored.charAt(0).toUpperCase() + stored.slice(1);
}

function store(scalar: string, at: string, value: string): string {
  if (scalar === "float16") return `view.setUint16(${at}, float16Bits(${value}), true);`;
  return `view.set${accessorOf(scalar)}(${at}, ${value}${scalar.endsWith("8") ? "" : ", true"});`;
}

/** One statement that writes `value` at `at`. */
function put(
  shape: Shape,
  at: string,
  value: string,
  label: string,
  nameOf: (struct: Struct) => string,
  depth = 0,
): string {
  const [index, count] = [`i${depth}`, `n${depth}`];
  const loop = (least: number, most: number) =>
    `for (let ${index} = 0, ${count} = lengthOf(${value}, ${least}, ${most}, ${label}); ${index} < ${count}; ${index}++)`;
  const item = `${value}[${index}]!`;
  switch (shape.kind) {
    case "scalar":
      return store(shape.scalar, at, value);
    case "struct":
      return `${nameOf(shape.struct)}.write(view, ${at}, ${value});`;
    case "vector":
      return `${loop(shape.length, shape.length)} ${store(shape.scalar, `${at} + ${shape.alignment} * ${index}`, item)}`;
    case "matrix": {
      const { vectors, length, stride, alignment } = shape;
      const place = `${at} + ${stride} * Math.floor(${index} / ${length}) + ${alignment} * (${index} % ${length})`;
      return `${loop(vectors * length, vectors * length)} ${store(shape.scalar, place, item)}`;
    }
    case "array":
      return `${loop(0, shape.length)} ${put(shape.element, `${at} + ${shape.stride} * ${index}`, item, label, nameOf, depth + 1)}`;
  }
}

function noteOn(shape: Shape): string | undefined {
  if (shape.kind === "array") return [`At most ${shape.length}.`, noteOn(shape.element)].join(" ").trim();
  return shape.kind === "matrix"
    ? `${shape.vectors} ${shape.order}s of ${shape.length}, one after another.`
    : undefined;
}

/** An object literal cannot have a property named __proto__. */
function membersOf({ fields }: Struct) {
  const names = new Namespace();
  return fields
    .filter(({ shape }) => shape.size > 0)
    .map((field) => ({ ...field, key: names.claim(field.name.replace(/^__proto__$|^$/, "$&_")) }));
}

function valueOf(shape: Shape, at: number, defaults: Defaults): string {
  if (shape.kind === "struct") {
    const properties = membersOf(shape.struct).map(
      (it) => `${propertyOf(it.key)}: ${valueOf(it.shape, at + it.offset, defaults)}`,
    );
    return `{ ${properties.join(", ")} }`;
  }
  if (shape.kind === "array") {
    const indices = range(anyWithin(defaults, at, shape.size) ? shape.length : 0);
    return `[${indices.map((index) => valueOf(shape.element, at + index * shape.stride, defaults)).join(", ")}]`;
  }
  const scalar = (place: number) =>
    isWide(shape.scalar) ? `${literalOf(shape.scalar, defaults.get(place))}n` : String(defaults.get(place) ?? 0);
  if (shape.kind === "scalar") return scalar(at);
  const starts = shape.kind === "matrix" ? range(shape.vectors).map((index) => at + index * shape.stride) : [at];
  return `[${starts.flatMap((start) => range(shape.length).map((index) => scalar(start + index * shape.alignment))).join(", ")}]`;
}

const writerOf = ({ claim }: Listing): Writer => ({
  define(name, comment, struct, nameOf) {
    const [members, { size }] = [membersOf(struct), struct];
    const properties = members.map(({ key, shape, comment: fromSource }) => {
      const note = [fromSource, noteOn(shape)].filter(Boolean).join(" ");
      return `${note && `  /** ${note} */\n`}  ${propertyOf(key)}: ${typeOf(shape, nameOf)};\n`;
    });
    const statements = members.map(({ key, offset, shape }) => {
      const value = isIdentifier(key) ? `value.${key}` : `value[${quote(key)}]`;
      return `  ${put(shape, `at + ${offset}`, value, quote(`${name}.${key}`), nameOf)}\n`;
    });
    const parameters = members.length > 0 ? "view, at, value" : "";
    return `/** ${comment} */\nexport interface ${name} {\n${properties.join("")}}\nexport const ${name}: Layout<${name}> = layout(${size}, (${parameters}) => {\n${statements.join("")}});\n`;
  },
  alias: (name, comment, original) =>
    `/** ${comment} */\nexport type ${name} = ${original};\nexport const ${name}: Layout<${name}> = ${original};\n`,
  slot: (name, comment, index) => `/** ${comment} */\nexport const ${name} = ${index};\n`,
  attributes(name, { attributes = [] }) {
    const rows = attributes.map(
      (it) =>
        `  { shaderLocation: ${it.location}, offset: ${it.offset}, format: "${it.webGpuFormat}" as const, sdlFormat: ${it.sdlFormat} },\n`,
    );
    return `export const ${claim(name, "attributes")} = [\n${rows.join("")}];\n`;
  },
  defaults(name, struct) {
    const value = valueOf(
      { kind: "struct", struct, size: struct.size, alignment: struct.alignment },
      0,
      defaultsOf(struct),
    );
    return `export const ${claim(name, "defaults")}: Readonly<${name}> = ${value};\n`;
  },
});

function helpersFor(structs: readonly Struct[]): string[] {
  const shapes = structs.flatMap(({ fields }) => fields.flatMap(({ shape }) => (shape.size > 0 ? shape : [])));
  const hasHalves = (shape: Shape): boolean =>
    shape.kind === "array" ? hasHalves(shape.element) : shape.kind !== "struct" && shape.scalar === "float16";
  return [
    structs.length > 0 ? HELPERS.layout : [],
    shapes.some(({ kind }) => kind !== "scalar" && kind !== "struct") ? HELPERS.lengthOf : [],
    shapes.some(hasHalves) ? HELPERS.float16Bits : [],
  ].flat();
}

/** An axis that can be false may be left out, which means the same. */
function variantType({ axes, variants }: ShaderListing): string {
  const properties = axes.map((axis) => {
    const values = new Set(variants.map((variant) => quote(valueOn(variant.values, axis))));
    return `${propertyOf(axis)}${values.has("false") ? "?" : ""}: ${[...values].sort().join(" | ")}`;
  });
  return axes.length > 0 ? `{ ${properties.join("; ")} }` : "undefined";
}

function hashesOf({ name, variants }: ShaderListing): string {
  const key = name === "__proto__" ? `[${quote(name)}]` : quote(name);
  return `  ${key}: { ${variants.map((variant) => `${quote(variant.key)}: ${variant.hash}`).join(", ")} },\n`;
}

/** A module without imports: the shaders' names, variants, hashes and slots, and a type and a writer for each struct. */
export function generateTypeScript(shaders: Iterable<AnyCompiledShader>): string {
  const listing = declarationsOf(shaders).list("", (name) => name);
  const variants = listing.shaders.map((shader) => `  ${quote(shader.name)}: ${variantType(shader)};\n`);
  return [
    "// Generated by shadercross-wasm. Do not edit.\n/* eslint-disable */\n",
    `/** The values of each shader's axes. */\nexport interface ShaderVariants {\n${variants.join("")}}\nexport type ShaderName = keyof ShaderVariants;\n`,
    `/** For \`pack.check\`. */\nexport const interfaceHashes = {\n${listing.shaders.map(hashesOf).join("")}};\n`,
    ...writeDeclarations(listing, writerOf(listing)),
    ...helpersFor(listing.declarations.flatMap(({ struct }) => struct ?? [])),
  ].join("\n");
}
