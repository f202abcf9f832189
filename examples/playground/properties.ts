// What a user can set in a shader, from the metadata that `reflectSource` gives, and how that gets into a buffer.
import type { AnyMetadata, DataType, PushConstants, Resource, ScalarType, SourceFacts } from "shadercross-wasm";
import { PATTERN_NAMES } from "./patterns.js";

/** By each property's key. A matrix is given row after row, and a bool as 0 or 1. */
export type Values = Readonly<Record<string, readonly number[]>>;

/** A scalar, vector or matrix in a buffer, or a choice of the preview's. */
export interface Property extends Omit<SourceFacts, "default"> {
  key: string;
  /** Such as "lamps[1].range". */
  name: string;
  scalar: ScalarType;
  /** Of each component, in the order of its value. */
  offsets: number[];
  /** The components in a row. */
  columns: number;
  default?: number[];
  /** It is in no buffer, and so needs no default. */
  isChoice?: true;
  /** The preview's value that it follows. */
  follows?: (typeof LIVE)[number];
}

const LIVE = ["time", "resolution", "mouse"] as const;
/** No API binds more of a uniform buffer. */
const MAX_BYTES = 65536;
const CHOICE = { scalar: "uint32", offsets: [0], columns: 1, isChoice: true } satisfies Partial<Property>;

export const SHOW_ALPHA: Property = { ...CHOICE, key: "show alpha", name: "Show alpha", sourceType: "bool" };

export const bytesOf = (scalar: ScalarType): number => Number(/\d+/.exec(scalar)?.[0] ?? 32) / 8;
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** @param defaults those of the outermost member, from which each part takes its own. */
function partsOf(name: string, type: DataType, at: number, facts: SourceFacts, defaults: number[]): Property[] {
  if (type.kind === "pointer" || at >= MAX_BYTES) return [];
  if (type.kind === "array")
    return range(Math.min(type.length, MAX_BYTES / type.stride)).flatMap((index) => {
      const own = index === 0 ? facts : { ...facts, comment: undefined };
      return partsOf(`${name}[${index}]`, type.element, at + index * type.stride, own, defaults);
    });
  if (type.kind === "struct")
    return type.members.flatMap((member) => {
      const own = member.default === undefined ? defaults : [member.default].flat().map(Number);
      return partsOf(name ? `${name}.${member.name}` : member.name, member.type, at + member.offset, member, own);
    });
  const size = bytesOf(type.scalar);
  // A matrix's metadata mirrors HLSL's rows and columns.
  const [rows, rowStep, columns, columnStep] =
    type.kind === "matrix"
      ? [type.columns, type.rowMajor ? size : type.stride, type.rows, type.rowMajor ? type.stride : size]
      : [1, 0, type.kind === "vector" ? type.vectorSize : 1, size];
  const offsets = range(rows).flatMap((row) =>
    range(columns).map((column) => at + row * rowStep + column * columnStep),
  );
  const initial = defaults.length > 0 ? defaults.splice(0, offsets.length) : undefined;
  const isFree = !initial && !facts.annotations && type.scalar === "float32" && rows === 1;
  const follows = LIVE.find((word) => isFree && name.toLowerCase().endsWith(word));
  return [{ ...facts, key: name, name, scalar: type.scalar, offsets, columns, default: initial, follows }];
}

export function bufferProperties({ name, members = [] }: Resource | PushConstants): Property[] {
  const parts = partsOf("", { kind: "struct", name, members }, 0, {}, []);
  return parts.map((part) => ({ ...part, key: `${name}.${part.name}` }));
}

/** `< string Default = "white"; >` names a pattern. */
export function textureProperty({ name, used, comment, sourceType, annotations }: Resource): Property {
  const enumerators = Object.fromEntries(PATTERN_NAMES.map((pattern, index) => [pattern, index]));
  const named = PATTERN_NAMES.indexOf(String(annotations?.Default).toLowerCase());
  return {
    ...CHOICE,
    key: name,
    name,
    used,
    comment,
    sourceType,
    enumerators,
    default: named < 0 ? undefined : [named],
  };
}

export interface Section {
  title: string;
  comment?: string | undefined;
  properties: Property[];
}

export function sectionsOf({ resources, pushConstants, stage }: AnyMetadata): Section[] {
  const buffers = [...resources.filter(({ kind }) => kind === "uniformBuffer"), ...pushConstants];
  const textures = resources.filter(({ kind, comparison }) => kind === "texture" && !comparison);
  return [
    ...buffers.map((buffer) => ({
      title: buffer.name,
      comment: "comment" in buffer ? buffer.comment : undefined,
      properties: bufferProperties(buffer),
    })),
    { title: "Preview", properties: stage === "fragment" ? [...textures.map(textureProperty), SHOW_ALPHA] : [] },
  ].filter(({ properties }) => properties.length > 0);
}

/** A value that was set before the member changed its type is passed over. */
export function valueIn(values: Values, { key, offsets }: Property): readonly number[] | undefined {
  return Object.hasOwn(values, key) && values[key]?.length === offsets.length ? values[key] : undefined;
}

/** Without a default, floats are 1 and matrices the identity, so that most shaders show something. */
export function defaultOf(property: Property, presets: Values): readonly number[] {
  const { offsets, columns, scalar, enumerators, annotations } = property;
  const { UIMin: least = -Infinity, UIMax: most = Infinity } = annotations ?? {};
  const guess = (_: number, index: number) => {
    if (offsets.length > columns) return Number(index % columns === Math.floor(index / columns));
    const plain = Object.values(enumerators ?? {})[0] ?? Number(scalar.startsWith("float"));
    return typeof least === "number" && typeof most === "number" ? Math.min(Math.max(plain, least), most) : plain;
  };
  return property.default ?? valueIn(presets, property) ?? offsets.map(guess);
}

/** For the types that WebGPU has. */
export function writeValue(bytes: DataView, { scalar, offsets }: Property, value: readonly number[]): void {
  const setter = scalar === "float32" ? "setFloat32" : scalar === "float16" ? "setFloat16" : "setUint32";
  offsets.forEach((offset, index) => {
    if (offset < bytes.byteLength) bytes[setter](offset, value[index] ?? 1, true);
  });
}
