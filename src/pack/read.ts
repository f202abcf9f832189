import { checkVariant, isName, isRecord, wrongArgument } from "../arguments.js";
import type { AnyCompiledShader, CompiledShader, Defines } from "../types.js";
import { Container, type PackBytes } from "./container.js";
import { type Entry, isTargetName, summaryOf } from "./format.js";
import { interfaceHashOf, withoutHash } from "./interface.js";
import { hasZeros, labelOf, packedName, variantKey, zerosLeftOut } from "./keys.js";
import { isEntryPoint } from "./shaders.js";

/** More would make an error too long to read. */
const MAX_LISTED = 20;

/** Iterating gives every shader, sorted by name and variant, and thereby checks every byte. Damage throws a PackError. */
export interface Pack extends Iterable<CompiledShader> {
  /** How many shaders it holds. Each variant counts. */
  readonly size: number;
  /** Finds one shader, and reads no other. Its `warnings` and `dependencies` are empty: a pack holds neither. */
  get(name: string, variant?: Defines): CompiledShader | undefined;
}

/** Any name, with any variant. */
export type AnyVariants = Record<string, Defines | undefined>;

/** By name, and then by the variant's key: the `interfaceHashes` of generated TypeScript. */
export type InterfaceHashes = Readonly<Record<string, Readonly<Record<string, number>>>>;

/** It may be left out where no axis needs a value. */
type VariantArgument<Values> = undefined extends Values
  ? [variant?: Values]
  : Record<never, never> extends Values
    ? [variant?: Values]
    : [variant: Values];

/** A `Pack` whose shaders are `S`, and whose names and variants are those of `Variants`: the generated `ShaderVariants`. */
export interface TypedPack<Variants = AnyVariants, S = CompiledShader> extends Iterable<S> {
  /** How many shaders it holds. Each variant counts. */
  readonly size: number;
  /** Finds one shader, and reads no other. A macro with the value 0 also finds the variant that lacks it. */
  get<Name extends keyof Variants & string>(name: Name, ...variant: VariantArgument<Variants[Name]>): S | undefined;
  /** Like `get`, but a miss throws a RangeError that lists what the pack has. */
  require<Name extends keyof Variants & string>(name: Name, ...variant: VariantArgument<Variants[Name]>): S;
  /** Throws unless it has each of these shaders, with the interface that the code was generated from. */
  check(hashes: InterfaceHashes): void;
}

/** Opens a pack in constant time. `bytes` are not copied, and must not change while the pack is in use. Throws a PackError. */
export function readPack(bytes: PackBytes): TypedPack;
/** Give `AnyCompiledShader` as `S` for a pack that may hold the stages that SDL GPU lacks. */
export function readPack<Variants, S extends AnyCompiledShader = CompiledShader>(
  bytes: PackBytes,
): TypedPack<Variants, S>;
// `ReturnType` and `map` see only the last overload.
export function readPack(bytes: PackBytes): TypedPack;
export function readPack(bytes: PackBytes): TypedPack<AnyVariants, AnyCompiledShader> {
  const container = new Container(bytes, "bytes", "the shader pack");
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  const decode = decoderOf(container);

  function find(name: string, key: string): AnyCompiledShader | undefined {
    const wanted = { name: encoder.encode(packedName(name)), key: encoder.encode(key) };
    let entry = container.find(wanted);
    if (!entry && hasZeros(key)) {
      let fewest = Infinity;
      for (const other of container.variantsOf(wanted.name)) {
        const zeros = zerosLeftOut(decoder.decode(other.key), key);
        if (zeros < fewest) [entry, fewest] = [other, zeros];
      }
    }
    return entry && decode(entry);
  }

  function miss(name: string, key: string): never {
    const keys = Array.from(container.variantsOf(encoder.encode(packedName(name))), (it) => decoder.decode(it.key));
    const names = () => new Set(Array.from(container.entries(), (entry) => decoder.decode(entry.name)));
    const held = keys.length > 0 ? keys.map((other) => `[${other}]`) : [...names()];
    const list = [...held.slice(0, MAX_LISTED), ...(held.length > MAX_LISTED ? ["..."] : [])].join(", ");
    throw new RangeError(`${labelOf(name, key)} is not in the shader pack, which has ${list || "nothing"}`);
  }

  function get(name: string, variant?: Defines): AnyCompiledShader | undefined {
    if (typeof name !== "string") throw wrongArgument("name", "a shader's name, as a string", name);
    if (variant !== undefined) checkVariant(variant, "");
    return find(name, variantKey(variant));
  }

  return {
    size: container.count,
    get,
    require: (name: string, variant?: Defines) => get(name, variant) ?? miss(name, variantKey(variant)),
    check(hashes) {
      if (!isRecord(hashes) || !Object.values(hashes).every(isRecord))
        throw wrongArgument("hashes", "the interfaceHashes of generated TypeScript", hashes);
      for (const [name, byKey] of Object.entries(hashes)) {
        for (const [key, hash] of Object.entries(byKey)) {
          if (interfaceHashOf((find(name, key) ?? miss(name, key)).metadata) !== hash)
            throw new Error(`${labelOf(name, key)} has another interface than the code was generated from`);
        }
      }
    },
    *[Symbol.iterator]() {
      for (const entry of container.entries()) yield decode(entry);
    },
  };
}

function decoderOf(container: Container): (entry: Entry) => AnyCompiledShader {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

  function text(bytes: Uint8Array, what: string): string {
    try {
      return decoder.decode(bytes);
    } catch {
      throw container.corrupt(`${what} is not UTF-8`);
    }
  }

  function line(bytes: Uint8Array, what: string, isAllowed: (value: string) => boolean = isName): string {
    const value = text(bytes, what);
    if (!isAllowed(value)) throw container.corrupt(`${what} is not one line of text`);
    return value;
  }

  /** An empty blob stands for no object. */
  function object(bytes: Uint8Array, what: string): Record<string, unknown> | undefined {
    if (bytes.length === 0) return undefined;
    try {
      const value: unknown = JSON.parse(decoder.decode(bytes));
      if (isRecord(value)) return value;
    } catch {
      // Reported below.
    }
    throw container.corrupt(`${what} is not a JSON object`);
  }

  function variantOf(bytes: Uint8Array, key: string, name: string): Defines | undefined {
    const values = object(bytes, `the variant of ${name}`);
    try {
      if (values) checkVariant(values, "");
      if (variantKey(values as Defines | undefined) === key) return values as Defines | undefined;
    } catch {
      // Reported below.
    }
    throw container.corrupt(`the variant of ${name} disagrees with its key`);
  }

  return (entry) => {
    const stored = entry.load();
    const name = line(entry.name, "a name");
    if (name !== packedName(name)) throw container.corrupt(`${JSON.stringify(name)} is not a shader's name`);
    const variant = variantOf(stored.variant, text(entry.key, "a variant's key"), name);
    const metadata = withoutHash(object(stored.metadata, `the metadata of ${name}`) ?? {});
    if (!summaryOf(metadata)?.every((word, at) => word === stored.summary[at]))
      throw container.corrupt(`the metadata of ${name} disagrees with its record`);
    const outputs: Record<string, unknown> = {};
    for (const output of stored.outputs) {
      const target = text(output.target, `a target of ${name}`);
      if (!isTargetName(target)) throw container.corrupt(`${JSON.stringify(target)} is not a target's name`);
      outputs[target] = {
        ...object(output.extra, `the ${target} output of ${name}`),
        code: output.isText ? text(output.code, `the ${target} code of ${name}`) : output.code.slice(),
        entryPoint: line(output.entryPoint, `the ${target} entry point of ${name}`, (it) => isEntryPoint(it, metadata)),
      };
    }
    return {
      name,
      stage: metadata.stage,
      ...(variant && { variant }),
      ...outputs,
      metadata,
      warnings: [],
      dependencies: [],
    } as AnyCompiledShader;
  };
}
