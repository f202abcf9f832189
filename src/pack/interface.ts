// A hash of what a program relies on in a shader, so that it can tell a reloaded shader that no longer fits.
import type { AnyMetadata } from "../metadata.js";

/** MurmurHash3's finalizer, so that sums of its results do not cancel. */
function mix(hash: number, word: number): number {
  let bits = Math.imul(hash, 0x01000193) ^ word;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

function hashOfText(text: string): number {
  let hash = 1;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

/** The keys that count, at any depth. Changing these, or anything else here, changes the hashes in stored packs. */
const LAYOUT = "name offset kind scalar vectorSize columns rows rowMajor length stride element type members";
const BINDING = "set binding count access heap slot group index image dimension arrayed multisampled format";
const keysOf = (keys: string) => new Map(keys.split(" ").map((key) => [key, hashOfText(key)]));

/** The order of an object's keys does not count. Metadata from a file may hold anything. */
function hashOf(value: unknown, keys: ReadonlyMap<string, number>): number {
  if (typeof value !== "object" || value === null) return hashOfText(String(value));
  if (Array.isArray(value)) return value.reduce((hash: number, item) => mix(hash, hashOf(item, keys)), 2);
  let sum = 0;
  for (const key in value) {
    const [seed, field] = [keys.get(key), (value as Record<string, unknown>)[key]];
    if (seed !== undefined && field !== undefined) sum = (sum + mix(seed, hashOf(field, keys))) | 0;
  }
  return sum;
}

/** The order of declaration changes nothing by itself. */
function hashOfSet(list: unknown, counted: string): number {
  if (!Array.isArray(list) || list.length === 0) return 0;
  const keys = keysOf(counted);
  return list.reduce((sum: number, item) => (sum + mix(3, hashOf(item, keys))) | 0, 0);
}

/** What passes between stages is left out, because the program never sees it. */
export function hashOfView(metadata: AnyMetadata): number {
  const { stage, resources, pushConstants, specConstants, inputs, outputs } = metadata;
  return [
    hashOfSet([metadata], "stage convention threadCount inputPrimitive tessellation inputControlPoints"),
    hashOfSet("entryPoints" in metadata && metadata.entryPoints, "name stage threadCount"),
    hashOfSet(resources, `${LAYOUT} ${BINDING}`),
    hashOfSet(pushConstants, LAYOUT),
    hashOfSet(!metadata.counts && metadata.shaderRecords, LAYOUT),
    hashOfSet(specConstants, "id scalar"),
    hashOfSet(stage === "vertex" && inputs, "name location locationCount component scalar vectorSize"),
    hashOfSet(stage === "fragment" && outputs, "location scalar"),
  ].reduce((hash, part) => mix(hash, part));
}

export const viewsOf = ({ views }: AnyMetadata) => (Array.isArray(views) ? views.filter((view) => view?.metadata) : []);

/** Never 0, which stands for none in C. Undefined where the metadata describes no interface. */
export function interfaceHashOf(metadata: AnyMetadata): number | undefined {
  if (metadata.stripped) return metadata.stripped.interfaceHash;
  if (!metadata.resources) return undefined;
  const distinct = new Set([metadata, ...viewsOf(metadata).map((view) => view.metadata)].map(hashOfView));
  return [...distinct].reduce((sum, hash) => sum + hash) >>> 0 || 1;
}

/** The hash comes first, where the C reader finds it without a JSON parser. */
export function storedMetadata(metadata: AnyMetadata): Uint8Array {
  return new TextEncoder().encode(
    JSON.stringify({ interfaceHash: interfaceHashOf(metadata), ...withoutHash(metadata) }),
  );
}

/** Undoes `storedMetadata`, once the JSON is parsed. */
export function withoutHash(stored: object): AnyMetadata {
  return Object.fromEntries(
    Object.entries(stored).filter(([key]) => key !== "interfaceHash"),
  ) as unknown as AnyMetadata;
}
