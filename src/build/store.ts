// A folder of checksummed values by key, bounded in size. Any number of processes may use it at once, without locks.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { codeOf } from "./faults.js";

const KEY = /^[0-9a-f]{64}$/;
const BUCKET = /^[0-9a-f]$/;
const CHECKSUM_BYTES = 32;
/** Files take whole blocks of the disk. */
const BLOCK_BYTES = 4096;
/** Pruning makes room for a while, since it has to look at every file. */
const SHARE_KEPT = 0.75;

const blocksOf = (bytes: number) => Math.ceil(bytes / BLOCK_BYTES);
const checksumOf = (key: string, payload: Uint8Array) => createHash("sha256").update(key).update(payload).digest();

function markUsed(file: string): void {
  try {
    fs.utimesSync(file, new Date(), new Date());
  } catch {
    // Another build has just pruned it, or the cache is read-only. What was read is good all the same.
  }
}

export class Store {
  /** Why it cannot be written to. */
  fault: unknown;
  /** A file with one byte for each block in use, so that the size is known without listing the folder. Appends do not race. */
  readonly #usage: string;
  readonly #maxBlocks: number;

  constructor(
    readonly folder: string,
    maxBytes: number,
  ) {
    this.#usage = path.join(folder, "shadercross-usage");
    this.#maxBlocks = Math.floor(maxBytes / BLOCK_BYTES);
  }

  /** Undefined where the value is missing or damaged, as one is while it is being written. */
  get(key: string): Buffer | undefined {
    const file = this.#fileOf(key);
    try {
      if (!fs.existsSync(file)) return undefined;
      const bytes = fs.readFileSync(file);
      const payload = bytes.subarray(CHECKSUM_BYTES);
      if (!checksumOf(key, payload).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      markUsed(file);
      return payload;
    } catch {
      return undefined;
    }
  }

  /** It needs no temporary file, which a process that is killed would leave: the checksum shows a value that is cut short. */
  set(key: string, payload: Uint8Array): void {
    const [file, bytes] = [this.#fileOf(key), Buffer.concat([checksumOf(key, payload), payload])];
    this.#attempt(() => {
      if (!fs.existsSync(path.dirname(file))) this.#create(path.dirname(file));
      fs.appendFileSync(this.#usage, Buffer.alloc(blocksOf(bytes.length)));
      const exists = fs.existsSync(file);
      try {
        if (exists) fs.rmSync(file, { force: true });
        fs.writeFileSync(file, bytes, { flag: "wx" });
      } catch (error) {
        // Another build is writing it or, on Windows, reading it.
        if (codeOf(error) !== "EEXIST" && !(exists && codeOf(error) === "EPERM")) throw error;
      }
    });
  }

  /** If it is too large, removes what was used longest ago. It touches no file that is not its own. */
  prune(): void {
    this.#attempt(() => {
      const used = fs.statSync(this.#usage, { throwIfNoEntry: false })?.size ?? 0;
      if (used <= this.#maxBlocks) return;
      let [blocks, kept] = [0, 0];
      for (const { file, size } of this.#list().sort((a, b) => b.usedAt - a.usedAt)) {
        blocks += blocksOf(size);
        if (blocks <= SHARE_KEPT * this.#maxBlocks) kept = blocks;
        else fs.rmSync(file, { force: true });
      }
      const addedMeanwhile = Math.max(0, fs.statSync(this.#usage).size - used);
      fs.truncateSync(this.#usage, kept + addedMeanwhile);
    });
  }

  #list(): { file: string; size: number; usedAt: number }[] {
    const buckets = fs
      .readdirSync(this.folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && BUCKET.test(entry.name));
    return buckets.flatMap((bucket) =>
      fs.readdirSync(path.join(this.folder, bucket.name)).flatMap((name) => {
        const file = path.join(this.folder, bucket.name, name);
        const stats = fs.statSync(file, { throwIfNoEntry: false });
        return stats?.isFile() && KEY.test(name) ? { file, size: stats.size, usedAt: stats.mtimeMs } : [];
      }),
    );
  }

  #create(bucket: string): void {
    const isNew = fs.mkdirSync(this.folder, { recursive: true }) !== undefined;
    if (isNew) fs.writeFileSync(path.join(this.folder, ".gitignore"), "*\n");
    fs.mkdirSync(bucket, { recursive: true });
  }

  #fileOf(key: string): string {
    return `${this.folder}${path.sep}${key.charAt(0)}${path.sep}${key}`;
  }

  /** A cache that cannot be written costs time, and must cost nothing else. */
  #attempt(change: () => void): void {
    try {
      change();
    } catch (error) {
      this.fault ??= error;
    }
  }
}
