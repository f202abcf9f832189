// Writes files so that a reader, or a process that is killed, finds each either as it was or whole.
import fs from "node:fs";
import path from "node:path";
import { bytesOf, type Piece } from "../pack/builder.js";
import { codeOf, FileError } from "./faults.js";
import { type Place, placesOf, type Sources } from "./places.js";
import { removeAbandoned, temporaryIn, withSignalsHeld } from "./temporary.js";

/** Text, bytes, or bytes in pieces. */
export type Contents = string | Uint8Array | readonly Piece[];

const BLOCK_BYTES = 1 << 20;
/** On Windows a file cannot be replaced while a program, such as a virus scanner, has it open. */
const LOCKED = process.platform === "win32" ? ["EPERM", "EBUSY", "EACCES"] : [];
const WAITS_MS = [10, 20, 40, 80, 160, 320];

/** Joins small pieces, so that they do not cost a system call each. */
export function* blocksOf(contents: Contents): Generator<Uint8Array> {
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

function rename(from: string, to: string): void {
  for (const wait of WAITS_MS) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!LOCKED.includes(codeOf(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  fs.renameSync(from, to);
}

type Output = Place & { contents: Contents };

/** An error names the output, and not its temporary file. */
function attempt<Result>({ file }: Output, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw new FileError("write", file, cause);
  }
}

function replace(outputs: readonly Output[]): void {
  const waiting = new Map<string, Output>();
  try {
    for (const output of outputs) {
      const { real, old, contents } = output;
      attempt(output, () => {
        fs.mkdirSync(path.dirname(real), { recursive: true });
        const temporary = temporaryIn(path.dirname(real));
        waiting.set(temporary, output);
        write(temporary, "wx", contents);
        if (old) fs.chmodSync(temporary, Number(old.mode));
      });
    }
    // The last is the pack, if there is one. If a game has that open, the code that was generated from it stays too.
    for (const [temporary, output] of [...waiting].reverse()) attempt(output, () => rename(temporary, output.real));
  } catch (error) {
    for (const temporary of waiting.keys()) if (fs.existsSync(temporary)) fs.rmSync(temporary, { force: true });
    throw error;
  }
}

export interface WriteOptions {
  sources?: Sources;
  /** Leaves a file that has the contents already with its old time, so that nothing is rebuilt from it. */
  keepsUnchanged?: boolean;
}

/** No file is replaced until all have been written beside their places. Resolves to those that it wrote. */
export async function writeFiles(
  files: readonly (readonly [file: string, contents: Contents])[],
  { sources, keepsUnchanged }: WriteOptions,
): Promise<string[]> {
  const places = placesOf(
    files.map(([file]) => file),
    sources,
  );
  const isUnchanged = ({ real, old, isStream, contents }: Output) =>
    keepsUnchanged && old && !isStream && holds(real, Number(old.size), contents);
  const outputs = files
    .map(([, contents], at): Output => ({ ...(places[at] as Place), contents }))
    .filter((output) => !attempt(output, () => isUnchanged(output)));
  new Set(places.filter((it) => !it.isStream).map((it) => path.dirname(it.real))).forEach(removeAbandoned);
  // A pipe may wait for its reader without end, so Ctrl-C has to work here.
  for (const it of outputs) if (it.isStream) attempt(it, () => write(it.file, "a", it.contents));
  if (outputs.length > 0) await withSignalsHeld(() => replace(outputs.filter((it) => !it.isStream)));
  return outputs.map(({ file }) => file);
}
