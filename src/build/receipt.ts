// What a whole build read and wrote. While all of that is still so, the same build has nothing to do: it opens no entry
// of the cache, and lays out no pack.
import path from "node:path";
import type { Diagnostic } from "../types.js";
import { wgslWriter } from "../wgsl.js";
import { blocksOf, type Contents } from "./atomic.js";
import type { Cache } from "./cache.js";
import { digestOf, digestOfFile, digestOfOwn, keyOf } from "./digests.js";
import type { Unit } from "./plan.js";
import { removeAbandoned } from "./temporary.js";
import { type Fact, Traces } from "./traces.js";
import type { BuildOptions } from "./types.js";

export interface Summary {
  shaders: number;
  /** How often progress was reported. */
  steps: number;
  warnings: Diagnostic[];
  facts: Fact[];
}

interface Stored extends Summary {
  outputs: [file: string, digest: string][];
}

/** An option that is undefined can hide another, and bytes would take long to spell. */
function spell(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const given = this[key];
  return given instanceof Uint8Array ? [digestOf([given])] : (value ?? null);
}

export class Receipt {
  readonly #key: string;

  constructor(
    private readonly cache: Cache,
    options: BuildOptions,
    units: readonly Unit[],
  ) {
    const ignored = { concurrency: null, signal: null, onProgress: null, timeout: null };
    const given = Object.entries({ ...options, ...ignored }).filter(([, value]) => value !== null);
    this.#key = keyOf(
      cache.version,
      // This file's bundle holds the code that writes packs and generated code.
      [wgslWriter.url, new URL(import.meta.url)].map(digestOfOwn),
      process.cwd(),
      JSON.stringify(given, spell),
      units.map(({ argument, name, isFromWildcard, shader }) => [
        argument,
        name,
        isFromWildcard,
        shader.path,
        shader.variant,
      ]),
    );
  }

  /** The last such build, if what it read and what it wrote are unchanged. Both are judged by their contents. */
  current(): Summary | undefined {
    const text = this.cache.store.get(this.#key)?.toString();
    if (text === undefined) return undefined;
    const [stored, traces] = [JSON.parse(text) as Stored, new Traces()];
    traces.addFacts(stored.facts);
    if (!traces.look().isCurrent || stored.outputs.some(([file, digest]) => digestOfFile(file) !== digest))
      return undefined;
    new Set(stored.outputs.map(([file]) => path.dirname(file))).forEach(removeAbandoned);
    return stored;
  }

  keep(summary: Summary, files: readonly (readonly [file: string, contents: Contents])[]): void {
    const stored: Stored = {
      ...summary,
      outputs: files.map(([file, contents]) => [file, digestOf(blocksOf(contents))]),
    };
    this.cache.store.set(this.#key, Buffer.from(JSON.stringify(stored)));
  }
}
