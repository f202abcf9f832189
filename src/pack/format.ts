// The layout of a pack, as docs/packs.md gives it. Every number is a little-endian u32.
import type { Metadata } from "../metadata.js";
import type { Stage } from "../types.js";

export const MAGIC = [0x89, 0x53, 0x58, 0x50, 0x0d, 0x0a, 0x1a, 0x0a] as const;
export const VERSION = 1;
export const MAX_PACK_BYTES = 2 ** 32 - 1;
export const MAX_OUTPUTS = 64;
export const ALIGNMENT = 16;

export const HEADER = {
  version: 8,
  fileSize: 12,
  entryCount: 16,
  index: 20,
  reserved: 24,
  checksum: 28,
  size: 32,
} as const;
export const ENTRY = { name: 0, key: 12, record: 24, checksum: 36, size: 40 } as const;
export const RECORD = { summary: 0, metadata: 40, variant: 52, outputCount: 64, size: 68 } as const;
export const OUTPUT = { target: 0, entryPoint: 12, code: 24, extra: 36, isText: 48, size: 52 } as const;
export const SUMMARY_WORDS = 10;

const STAGE_CODES = { vertex: 0, fragment: 1, compute: 2 } satisfies Record<Stage, number>;

/** A shader as the blobs that a pack holds for it. */
export interface StoredShader {
  /** The stage, six counts and three thread counts. */
  summary: readonly number[];
  metadata: Uint8Array;
  variant: Uint8Array;
  /** Sorted by target. */
  outputs: readonly StoredOutput[];
}

export interface StoredOutput {
  target: Uint8Array;
  entryPoint: Uint8Array;
  code: Uint8Array;
  extra: Uint8Array;
  isText: boolean;
}

/** What the index is sorted by. */
export interface EntryKey {
  name: Uint8Array;
  key: Uint8Array;
}

export interface Entry extends EntryKey {
  load(): StoredShader;
}

/** A blob is followed by at least one zero, so that C can use it as a string. */
export const paddedSize = (size: number): number => size + ALIGNMENT - (size % ALIGNMENT);

export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const length = Math.min(a.length, b.length);
  for (let at = 0; at < length; at++) if (a[at] !== b[at]) return (a[at] as number) - (b[at] as number);
  return a.length - b.length;
}

export const compareKeys = (a: EntryKey, b: EntryKey): number =>
  compareBytes(a.name, b.name) || compareBytes(a.key, b.key);

const NOT_TARGETS = ["name", "stage", "variant", "metadata", "warnings", "dependencies"];

/** Any such name may be a target's, so that a later target needs no new format. */
export const isTargetName = (name: string): boolean => /^[a-z][a-z0-9]*$/.test(name) && !NOT_TARGETS.includes(name);

/** The part of the metadata that SDL needs, which a record repeats for readers without a JSON parser. Undefined if that part is malformed. */
export function summaryOf(value: unknown): number[] | undefined {
  const metadata = value as Metadata | null | undefined;
  if (!metadata?.counts) return undefined;
  let words;
  if (metadata.stage === "compute") {
    const { counts, threadCount } = metadata;
    if (!Array.isArray(threadCount)) return undefined;
    const readOnly = [
      counts.samplers,
      counts.readonlyStorageTextures,
      counts.readonlyStorageBuffers,
      counts.uniformBuffers,
    ];
    words = [...readOnly, counts.readwriteStorageTextures, counts.readwriteStorageBuffers, ...threadCount];
  } else {
    const { counts } = metadata;
    words = [counts.samplers, counts.storageTextures, counts.storageBuffers, counts.uniformBuffers, 0, 0, 0, 0, 0];
  }
  words.unshift(typeof metadata.stage === "string" ? STAGE_CODES[metadata.stage] : -1);
  return words.length === SUMMARY_WORDS && words.every((word) => typeof word === "number" && word === word >>> 0)
    ? words
    : undefined;
}
