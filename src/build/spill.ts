// Holds a large build's code in a temporary file until the outputs are written, so that memory does not grow with it.
import fs from "node:fs";
import { tmpdir } from "node:os";
import type { Piece } from "../pack/builder.js";
import { temporaryIn } from "./temporary.js";

/** Most builds are smaller than this, and never touch the file. */
const MAX_HELD_BYTES = 16 << 20;
/** Less is not worth a system call. */
const MIN_SPILLED_BYTES = 512;

export class Spill {
  #descriptor: number | undefined;
  #held = 0;
  #size = 0;

  readonly keep = (bytes: Uint8Array): Piece => {
    const { length } = bytes;
    if (length < MIN_SPILLED_BYTES || (this.#held += length) <= MAX_HELD_BYTES) return bytes;
    try {
      if (fs.writeSync((this.#descriptor ??= open()), bytes, 0, length, this.#size) < length) return bytes;
    } catch {
      // Without a temporary folder, or room in it, memory has to do.
      return bytes;
    }
    this.#size += length;
    return new Spilled(this.#descriptor, this.#size - length, length);
  };

  close(): void {
    if (this.#descriptor !== undefined) fs.closeSync(this.#descriptor);
  }
}

/** The file loses its name at once, so that a build that is killed leaves nothing behind. */
function open(): number {
  const file = temporaryIn(tmpdir());
  const descriptor = fs.openSync(file, "wx+", 0o600);
  fs.unlinkSync(file);
  return descriptor;
}

class Spilled {
  constructor(
    private readonly descriptor: number,
    private readonly offset: number,
    readonly length: number,
  ) {}

  read(): Uint8Array {
    const bytes = Buffer.allocUnsafe(this.length);
    if (fs.readSync(this.descriptor, bytes, 0, this.length, this.offset) < this.length)
      throw new Error("the build's temporary file has been cut short");
    return bytes;
  }
}
