// Decides what generated code declares, and under which names. The result does not depend on the order of the shaders.
import type { Metadata } from "../metadata.js";
import { labelOf, macroText, packedName, variantKey } from "../pack/keys.js";
import type { CompiledShader, Defines } from "../types.js";
import { metadataFor, targetsOf } from "../views.js";
import { commentOf, Namespace, scopeOf, wordOf } from "./names.js";
import { type Struct, structsOf, whole } from "./structs.js";

export interface Slot {
  group: string;
  index: number;
}

/** A struct may have several names: one for each shader that uses it. */
export type Declaration = { name: string; comment: string } & (
  { struct: Struct; slot?: undefined } | { slot: Slot; struct?: undefined }
);

/** What one variant means by a name. Equal values are one object. */
interface Use {
  variant: Defines;
  value: Struct | Slot;
}

/** The target counts as one more axis. No macro has this name, and it sorts first, so that it is the first to be dropped. */
const TARGET_AXIS = " for";

export const sortedEntries = <Value>(map: ReadonlyMap<string, Value>): [string, Value][] =>
  [...map].sort(([a], [b]) => (a < b ? -1 : 1));

const valueOn = (variant: Defines, axis: string) => (Object.hasOwn(variant, axis) ? (variant[axis] ?? false) : false);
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
    distinct.set(variantKey(variant), { variant, value: use.value });
  }
  return sortedEntries(distinct).map(([, use]) => use);
}

const spell = (value: Defines[string]) => (typeof value === "boolean" ? (value ? "on" : "off") : String(value));

export class Declarations {
  /** By shader. */
  readonly variants = new Map<string, Defines[]>();
  /** By shader, and then by what the shader calls them. */
  readonly #uses = new Map<string, Map<string, Use[]>>();
  readonly #structs = new Map<string, Struct>();
  readonly #slots = new Map<string, Slot>();

  add(shader: CompiledShader): void {
    const [name, variant] = [packedName(shader.name), shader.variant ?? {}];
    const [uses, variants] = [this.#uses.get(name) ?? new Map<string, Use[]>(), this.variants.get(name) ?? []];
    this.#uses.set(name, uses);
    this.variants.set(name, variants);
    variants.push(variant);
    if (!shader.metadata.views) return this.#addUses(uses, { ...variant, [TARGET_AXIS]: "all" }, shader.metadata);
    for (const target of targetsOf(shader))
      this.#addUses(uses, { ...variant, [TARGET_AXIS]: target }, metadataFor(shader, target));
  }

  #addUses(uses: Map<string, Use[]>, variant: Defines, metadata: Metadata): void {
    const labels = new Namespace();
    const use = (wanted: string, value: Use["value"]) => {
      const label = labels.claim(wanted);
      if (!uses.get(label)?.push({ variant, value })) uses.set(label, [{ variant, value }]);
    };
    for (const struct of structsOf(metadata, this.#structs)) use(struct.name, struct);
    for (const { name, slot } of metadata.resources) {
      if (!slot) continue;
      const key = `${slot.group} ${slot.index}`;
      if (!this.#slots.has(key)) this.#slots.set(key, { group: slot.group, index: whole(slot.index) });
      use(`${name} slot`, this.#slots.get(key) as Slot);
    }
  }

  /** @param escape makes a word of ASCII into an identifier of the language. */
  list(prefix: string, escape: (name: string) => string): Declaration[] {
    const [scopes, names] = [new Namespace(), new Namespace()];
    return sortedEntries(this.#uses).flatMap(([shader, labels]) => {
      const scope = scopes.claim(scopeOf(shader));
      return sortedEntries(labels).flatMap(([label, uses]) =>
        distinctUses(uses).map(({ variant, value }): Declaration => {
          const values = Object.entries(variant);
          const words = [
            prefix + scope,
            label || "unnamed",
            ...values.flatMap(([axis, value]) => [axis, spell(value)]),
          ];
          const name = names.claim(escape(wordOf(words.join("_")).replace(/__+/g, "_")));
          const place = labelOf(shader, values.map(([axis, value]) => `${axis.trim()}=${value}`).join(", "));
          if ("fields" in value) return { name, comment: commentOf(`${value.name} in ${place}`), struct: value };
          return { name, comment: commentOf(`among the ${value.group} of ${place}`), slot: value };
        }),
      );
    });
  }
}

export interface Writer {
  /** Called once for each struct, after those that it contains. */
  define(name: string, comment: string, struct: Struct, nameOf: (struct: Struct) => string): string;
  alias(name: string, comment: string, original: string): string;
  slot(name: string, comment: string, index: number): string;
}

export function writeDeclarations(declarations: readonly Declaration[], writer: Writer): string[] {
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
    const original = struct && nameOf(struct);
    if (slot) pieces.push(writer.slot(name, comment, slot.index));
    else if (original && original !== name) pieces.push(writer.alias(name, comment, original));
  }
  return pieces;
}
