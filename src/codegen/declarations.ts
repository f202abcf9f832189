// Decides what generated code declares, and under which names. The result does not depend on the order of the shaders.
import type { AnyMetadata } from "../metadata.js";
import { interfaceHashOf } from "../pack/interface.js";
import { labelOf, macroText, packedName, variantKey } from "../pack/keys.js";
import { checkedShaders } from "../pack/shaders.js";
import type { AnyCompiledShader, Defines } from "../types.js";
import { metadataFor, targetsOf } from "../views.js";
import { defaultsOf } from "./defaults.js";
import { commentOf, Namespace, proseOf, scopeOf, wordOf } from "./names.js";
import { type Struct, structsOf, whole } from "./structs.js";
import { vertexOf } from "./vertex.js";

export interface Slot {
  group: string;
  index: number;
}

/** A struct may have several names: one for each shader that uses it. */
export type Declaration = { name: string; comment: string } & (
  { struct: Struct; slot?: undefined } | { slot: Slot; struct?: undefined }
);

export interface Variant {
  values: Defines;
  key: string;
  hash: number;
  /** What SDL GPU makes of it, if anything. */
  sdlKind: "Shader" | "ComputePipeline" | undefined;
}

export interface ShaderListing extends Pick<Variant, "sdlKind"> {
  name: string;
  /** What its declarations' names start with. */
  scope: string;
  axes: string[];
  /** By key. */
  variants: Variant[];
}

/** The one description that every language is written from. */
export interface Listing {
  declarations: Declaration[];
  shaders: ShaderListing[];
  /** Joins words into one more name, which no other has. */
  claim: (...words: string[]) => string;
}

/** What one variant means by a name. Equal values are one object. */
interface Use {
  variant: Defines;
  value: Struct | Slot;
  /** The source's comment on the resource. */
  about: string | undefined;
}

/** By what a shader calls them. */
type Uses = Map<string, Use[]>;

/** The target counts as one more axis. No macro has this name, and it sorts first, so that it is the first to be dropped. */
const TARGET_AXIS = " for";

const sortedEntries = <Value>(map: ReadonlyMap<string, Value>): [string, Value][] =>
  [...map].sort(([a], [b]) => (a < b ? -1 : 1));

export const valueOn = (variant: Defines, axis: string): Defines[string] =>
  Object.hasOwn(variant, axis) ? (variant[axis] ?? false) : false;
const projection = (variant: Defines, axes: readonly string[]): Defines =>
  Object.fromEntries(axes.map((axis) => [axis, valueOn(variant, axis)]));

function decides(axes: readonly string[], uses: readonly Use[]): boolean {
  const values = new Map<string, Use["value"]>();
  return uses.every(({ variant, value }) => {
    const key = JSON.stringify(axes.map((axis) => macroText(valueOn(variant, axis))));
    if (!values.has(key)) values.set(key, value);
    return values.get(key) === value;
  });
}

/** One use for each combination of the axes on which the value depends, with those axes alone. */
function distinctUses(uses: readonly Use[]): Use[] {
  let axes = decides([], uses) ? [] : [...new Set(uses.flatMap(({ variant }) => Object.keys(variant)))].sort();
  for (const axis of axes) {
    const others = axes.filter((other) => other !== axis);
    if (decides(others, uses)) axes = others;
  }
  const distinct = new Map<string, Use>();
  for (const use of uses) {
    const variant = projection(use.variant, axes);
    const [about] = [distinct.get(variantKey(variant))?.about, use.about].sort();
    distinct.set(variantKey(variant), { variant, value: use.value, about });
  }
  return sortedEntries(distinct).map(([, use]) => use);
}

export const spell = (value: Defines[string]): string =>
  typeof value === "boolean" ? (value ? "on" : "off") : String(value);

export class Declarations {
  readonly #shaders = new Map<string, { variants: Map<string, Variant>; resources: Uses; vertices: Uses }>();
  readonly #structs = new Map<string, Struct>();
  readonly #slots = new Map<string, Slot>();

  add(shader: AnyCompiledShader): void {
    const [name, values, { metadata }] = [packedName(shader.name), shader.variant ?? {}, shader];
    if (metadata.stripped)
      throw new TypeError(`${name} comes from a stripped pack, which lacks the layouts that code is generated from`);
    const known = this.#shaders.get(name) ?? {
      variants: new Map<string, Variant>(),
      resources: new Map<string, Use[]>(),
      vertices: new Map<string, Use[]>(),
    };
    this.#shaders.set(name, known);
    const isSdl = metadata.counts && !metadata.convention;
    const sdlKind = !isSdl ? undefined : metadata.stage === "compute" ? "ComputePipeline" : "Shader";
    const key = variantKey(values);
    known.variants.set(key, { values, key, hash: interfaceHashOf(metadata) ?? 0, sdlKind });
    for (const target of metadata.views ? targetsOf(shader) : (["all"] as const)) {
      const [variant, view] = [
        { ...values, [TARGET_AXIS]: target },
        target === "all" ? metadata : metadataFor(shader, target),
      ];
      this.#addResources(known.resources, variant, view);
      const vertex = vertexOf(view, this.#structs);
      if (vertex) addUse(known.vertices, vertex.name, { variant, value: vertex, about: undefined });
    }
  }

  #addResources(uses: Uses, variant: Defines, metadata: AnyMetadata): void {
    const labels = new Namespace();
    for (const struct of structsOf(metadata, this.#structs)) {
      const about = proseOf(metadata.resources.find(({ name }) => name === struct.name)?.comment);
      addUse(uses, labels.claim(struct.name), { variant, value: struct, about });
    }
    for (const { name, slot, comment } of metadata.resources) {
      if (!slot) continue;
      const key = `${slot.group} ${slot.index}`;
      if (!this.#slots.has(key)) this.#slots.set(key, { group: slot.group, index: whole(slot.index) });
      addUse(uses, labels.claim(`${name} slot`), {
        variant,
        value: this.#slots.get(key) as Slot,
        about: proseOf(comment),
      });
    }
  }

  /** @param escape makes a word of ASCII into an identifier of the language. */
  list(prefix: string, escape: (name: string) => string): Listing {
    const [scopes, names] = [new Namespace(), new Namespace()];
    const claim = (...words: string[]) => names.claim(escape(wordOf(words.join("_")).replace(/__+/g, "_")));
    const all = sortedEntries(this.#shaders).map(([name, known]) => ({
      name,
      scope: prefix + scopes.claim(scopeOf(name)),
      known,
    }));
    // Resources choose their names first, so that nothing else can change one.
    const declarations = (["resources", "vertices"] as const).flatMap((kind) =>
      all.flatMap(({ name, scope, known }) => declare(name, known[kind], (...words) => claim(scope, ...words))),
    );
    const shaders = all.map(({ name, scope, known }): ShaderListing => {
      const variants = sortedEntries(known.variants).map(([, variant]) => variant);
      const axes = [...new Set(variants.flatMap(({ values }) => Object.keys(values)))].sort();
      const [sdlKind, ...others] = new Set(variants.map((variant) => variant.sdlKind));
      return { name, scope, axes, variants, sdlKind: others.length === 0 ? sdlKind : undefined };
    });
    return { declarations, shaders, claim };
  }
}

function addUse(uses: Uses, label: string, use: Use): void {
  if (!uses.get(label)?.push(use)) uses.set(label, [use]);
}

function declare(shader: string, labels: Uses, claim: Listing["claim"]): Declaration[] {
  return sortedEntries(labels).flatMap(([label, uses]) =>
    distinctUses(uses).map(({ variant, value, about }): Declaration => {
      const values = Object.entries(variant);
      const name = claim(label || "unnamed", ...values.flatMap(([axis, value]) => [axis, spell(value)]));
      const place = labelOf(shader, values.map(([axis, value]) => `${axis.trim()}=${value}`).join(", "));
      const what = commentOf("fields" in value ? `${value.name} in ${place}` : `among the ${value.group} of ${place}`);
      const comment = about === undefined ? what : `${about} (${what})`;
      return "fields" in value ? { name, comment, struct: value } : { name, comment, slot: value };
    }),
  );
}

export function declarationsOf(shaders: Iterable<AnyCompiledShader>): Declarations {
  const declarations = new Declarations();
  for (const [shader] of checkedShaders(shaders)) declarations.add(shader);
  return declarations;
}

export type NameOf = (struct: Struct) => string;

export interface Writer {
  /** Called once for each struct, after those that it contains. */
  define(name: string, comment: string, struct: Struct, nameOf: NameOf): string;
  alias(name: string, comment: string, original: string, struct: Struct, nameOf: NameOf): string;
  slot(name: string, comment: string, index: number): string;
  /** Called for each name of a vertex that SDL GPU can take. */
  attributes(name: string, struct: Struct): string;
  /** Called for each name of a struct that has defaults, for a language that cannot hold them in the type. */
  defaults?(name: string, struct: Struct): string;
}

export function writeDeclarations({ declarations }: Listing, writer: Writer): string[] {
  const originals = new Map<Struct, Declaration>();
  for (const declaration of declarations)
    if (declaration.struct && !originals.has(declaration.struct)) originals.set(declaration.struct, declaration);
  const pieces: string[] = [];
  const defined = new Set<Struct>();
  const nameOf = (struct: Struct): string => {
    const { name, comment } = originals.get(struct) as Declaration;
    if (!defined.has(struct)) {
      defined.add(struct);
      const definition = writer.define(name, comment, struct, nameOf);
      pieces.push(definition);
    }
    return name;
  };
  for (const { name, comment, struct, slot } of declarations) {
    if (slot) pieces.push(writer.slot(name, comment, slot.index));
    if (!struct) continue;
    const original = nameOf(struct);
    if (original !== name) pieces.push(writer.alias(name, comment, original, struct, nameOf));
    if (struct.attributes?.length) pieces.push(writer.attributes(name, struct));
    if (writer.defaults && defaultsOf(struct).size > 0) pieces.push(writer.defaults(name, struct));
  }
  return pieces;
}
