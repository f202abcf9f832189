// SHA-256, in hexadecimal.
import { createHash } from "node:crypto";
import fs from "node:fs";

const BLOCK_BYTES = 1 << 20;

export function digestOf(blocks: Iterable<string | Uint8Array>): string {
  const hash = createHash("sha256");
  for (const block of blocks) hash.update(block);
  return hash.digest("hex");
}

export const keyOf = (...parts: unknown[]): string => digestOf([JSON.stringify(parts)]);

let block: Buffer | undefined;

function* blocksIn(file: string | URL): Generator<Uint8Array> {
  const descriptor = fs.openSync(file, "r");
  try {
    block ??= Buffer.allocUnsafe(BLOCK_BYTES);
    for (let length; (length = fs.readSync(descriptor, block)) > 0;) yield block.subarray(0, length);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Undefined unless it is an ordinary file that can be read. */
export function digestOfFile(file: string | URL): string | undefined {
  try {
    return fs.statSync(file).isFile() ? digestOf(blocksIn(file)) : undefined;
  } catch {
    return undefined;
  }
}

const ownFiles = new Map<string, string | undefined>();

/** Read once, as a wasm module is: a process goes on with the compiler that it has loaded. */
export function digestOfOwn(file: URL): string | undefined {
  if (!ownFiles.has(file.href)) ownFiles.set(file.href, digestOfFile(file));
  return ownFiles.get(file.href);
}
