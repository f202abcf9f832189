// Writes files so that a reader, or a process that is killed, finds each either as it was or whole.
import fs from "node:fs";
import path from "node:path";
import { bytesOf, type Piece } from "../pack/builder.js";

/** Text, bytes, or bytes in pieces. */
export type Contents = string | Uint8Array | readonly Piece[];

const BLOCK_BYTES = 1 << 20;

export const TEMPORARY_NAME = /^\.shadercross-\w+\.tmp$/;

/** Random, because builds in two containers can share a folder and a process id. */
export const temporaryIn = (folder: string): string =>
  path.join(folder, `.shadercross-${Math.random().toString(36).slice(2)}.tmp`);

/** Joins small pieces, so that they do not cost a system call each. */
function* blocksOf(contents: Contents): Generator<Uint8Array> {
  if (typeof contents === "string" || ArrayBuffer.isView(contents)) {
    yield typeof contents === "string" ? Buffer.from(contents) : contents;
    return;
  }
  let [start, size] = [0, 0];
  for (const [index, piece] of contents.entries()) {
    size += piece.length;
    if (size < BLOCK_BYTES && index < contents.length - 1) continue;
    yield Buffer.concat(contents.slice(start, index + 1).map(bytesOf));
    [start, size] = [index + 1, 0];
  }
}

function withFile<Result>(file: string, flags: string, use: (descriptor: number) => Result): Result {
  const descriptor = fs.openSync(file, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function write(file: string, flags: string, contents: Contents): void {
  withFile(file, flags, (descriptor) => {
    for (const block of blocksOf(contents)) fs.writeFileSync(descriptor, block);
  });
}

function holds(file: string, size: number, contents: Contents): boolean {
  return withFile(file, "r", (descriptor) => {
    let compared = 0;
    for (const block of blocksOf(contents)) {
      const old = Buffer.allocUnsafe(block.length);
      if (fs.readSync(descriptor, old) < block.length || !old.equals(block)) return false;
      compared += block.length;
    }
    return compared === size;
  });
}

/**
 * No file is replaced until all have been written beside their places. Returns those that it wrote.
 * @param keepsUnchanged leaves a file that has the contents already with its old time, so that nothing is rebuilt from it.
 */
export function writeFiles(
  files: Iterable<readonly [file: string, contents: Contents]>,
  keepsUnchanged = false,
): string[] {
  const written: string[] = [];
  const waiting = new Map<string, string>();
  try {
    for (const [file, contents] of files) {
      const old = fs.statSync(file, { throwIfNoEntry: false });
      if (old?.isDirectory()) throw new Error(`cannot write ${file}: it is a folder`);
      // A device or a pipe is to be written to, not replaced. /dev/stdout may be a link to an ordinary file.
      if (old && (!old.isFile() || /^\/dev\/(std|fd\/)/.test(file))) {
        write(file, "a", contents);
      } else {
        if (old && keepsUnchanged && holds(file, old.size, contents)) continue;
        const place = old ? fs.realpathSync(file) : file;
        fs.mkdirSync(path.dirname(place), { recursive: true });
        const temporary = temporaryIn(path.dirname(place));
        waiting.set(temporary, place);
        write(temporary, "wx", contents);
        if (old) fs.chmodSync(temporary, old.mode);
      }
      written.push(file);
    }
    for (const [temporary, place] of waiting) fs.renameSync(temporary, place);
    return written;
  } catch (error) {
    for (const temporary of waiting.keys()) fs.rmSync(temporary, { force: true });
    throw error;
  }
}
