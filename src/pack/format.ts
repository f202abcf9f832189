// The layout of a pack, as docs/packs.md gives it. Every number is a little-endian u32.
import type { AnyMetadata } from "../metadata.js";
import type { AnyStage } from "../types.js";

export const MAGIC = [0x89, 0x53, 0x58, 0x50, 0x0d, 0x0a, 0x1a, 0x0a] as const;
/** The newest. A pack that needs nothing of it has version 1. */
export const VERSION = 2;
export const MAX_PACK_BYTES = 2 ** 32 - 1;
export const MAX_OUTPUTS = 64;
export const ALIGNMENT = 16;

export const HEADER = {
  version: 8,
  fileSize: 12,
  entryCount: 16,
  index: 20,
  bufferSize: 24,
  checksum: 28,
  size: 32,
} as const;
export const ENTRY = { name: 0, key: 12, record: 24, checksum: 36, size: 40 } as const;
export const RECORD = { summary: 0, metadata: 40, variant: 52, outputCount: 64, size: 68 } as const;
export const OUTPUT = { target: 0, entryPoint: 12, code: 24, extra: 36, flags: 48, size: 52 } as const;
export const OUTPUT_FLAGS = { text: 1, compressed: 2 } as const;
export const SUMMARY_WORDS = 10;
/** The output that holds a shader's metadata, where that is compressed. No target may have this name. */
export const WHOLE_METADATA = "metadata";

const STAGE_CODES = {
  ...{ vertex: 0, fragment: 1, compute: 2 },
  ...{ tessellationControl: 3, tessellationEvaluation: 4, geometry: 5, task: 6, mesh: 7 },
  ...{ rayGeneration: 8, intersection: 9, anyHit: 10, closestHit: 11, miss: 12, callable: 13, library: 14 },
} satisfies Record<AnyStage, number>;

export const lastStageCode = (version: number): number => (version > 1 ? STAGE_CODES.library : STAGE_CODES.compute);

/** A shader as the blobs that a pack holds for it. */
export interface StoredShader<Bytes = Uint8Array> {
  /** The stage, six counts and three thread counts. */
  summary: readonly number[];
  metadata: Bytes;
  variant: Bytes;
  /** Sorted by target. */
  outputs: readonly StoredOutput<Bytes>[];
}

export interface StoredOutput<Bytes = Uint8Array> {
  target: Bytes;
  entryPoint: Bytes;
  code: Bytes;
  extra: Bytes;
  isText: boolean;
  /** `code` is then a size and a DEFLATE stream. Only writers meet it. */
  isCompressed?: true;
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
  const metadata = value as AnyMetadata | null | undefined;
  const stage = typeof metadata?.stage === "string" ? STAGE_CODES[metadata.stage] : undefined;
  if (!metadata || stage === undefined) return undefined;
  let words;
  if (!metadata.counts) {
    const { threadCount = [0, 0, 0] } = metadata;
    if (stage <= STAGE_CODES.compute || !metadata.resources || !Array.isArray(threadCount)) return undefined;
    words = [0, 0, 0, 0, 0, 0, ...threadCount];
  } else if (stage > STAGE_CODES.compute) {
    return undefined;
  } else if (metadata.stage === "compute") {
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
  words.unshift(stage);
  return words.length === SUMMARY_WORDS && words.every((word) => typeof word === "number" && word === word >>> 0)
    ? words
    : undefined;
}
