import { checkVariant, isName, isRecord, wrongArgument } from "../arguments.js";
import type { Metadata } from "../metadata.js";
import type { CompiledShader, Defines } from "../types.js";
import { Container, type PackBytes } from "./container.js";
import { type Entry, isTargetName, summaryOf } from "./format.js";
import { packedName, variantKey } from "./keys.js";

/** Iterating gives every shader, sorted by name and variant, and thereby checks every byte. Damage throws a PackError. */
export interface Pack extends Iterable<CompiledShader> {
  /** How many shaders it holds. Each variant counts. */
  readonly size: number;
  /** Finds one shader, and reads no other. Its `warnings` and `dependencies` are empty: a pack holds neither. */
  get(name: string, variant?: Defines): CompiledShader | undefined;
}

/** Opens a pack in constant time. `bytes` are not copied, and must not change while the pack is in use. Throws a PackError. */
export function readPack(bytes: PackBytes): Pack {
  const container = new Container(bytes, "bytes", "the shader pack");
  const encoder = new TextEncoder();
  const decode = decoderOf(container);
  return {
    size: container.count,
    get(name, variant) {
      if (typeof name !== "string") throw wrongArgument("name", "a shader's name, as a string", name);
      if (variant !== undefined) checkVariant(variant, "");
      const entry = container.find({
        name: encoder.encode(packedName(name)),
        key: encoder.encode(variantKey(variant)),
      });
      return entry && decode(entry);
    },
    *[Symbol.iterator]() {
      for (const entry of container.entries()) yield decode(entry);
    },
  };
}

function decoderOf(container: Container): (entry: Entry) => CompiledShader {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

  function text(bytes: Uint8Array, what: string): string {
    try {
      return decoder.decode(bytes);
    } catch {
      throw container.corrupt(`${what} is not UTF-8`);
    }
  }

  function line(bytes: Uint8Array, what: string): string {
    const value = text(bytes, what);
    if (!isName(value)) throw container.corrupt(`${what} is not one line of text`);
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
    const metadata = object(stored.metadata, `the metadata of ${name}`) as unknown as Metadata;
    if (!summaryOf(metadata)?.every((word, at) => word === stored.summary[at]))
      throw container.corrupt(`the metadata of ${name} disagrees with its record`);
    const outputs: Record<string, unknown> = {};
    for (const output of stored.outputs) {
      const target = text(output.target, `a target of ${name}`);
      if (!isTargetName(target)) throw container.corrupt(`${JSON.stringify(target)} is not a target's name`);
      outputs[target] = {
        ...object(output.extra, `the ${target} output of ${name}`),
        code: output.isText ? text(output.code, `the ${target} code of ${name}`) : output.code.slice(),
        entryPoint: line(output.entryPoint, `the ${target} entry point of ${name}`),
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
    };
  };
}
