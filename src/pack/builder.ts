// Lays entries out as a pack. The result depends on the set of entries alone, not on their order or origin.
import { crc32 } from "./crc32.js";
import { PackError } from "./error.js";
import {
  ALIGNMENT,
  compareBytes,
  ENTRY,
  type Entry,
  HEADER,
  MAGIC,
  MAX_PACK_BYTES,
  OUTPUT,
  paddedSize,
  RECORD,
  VERSION,
} from "./format.js";
import { labelOf } from "./keys.js";

/** Bytes, or a way to get them back from where they are kept. */
export type Piece = Uint8Array | { readonly length: number; read(): Uint8Array };

export const bytesOf = (piece: Piece): Uint8Array => ("read" in piece ? piece.read() : piece);

interface Blob {
  bytes: Piece;
  checksum: number;
}

/** A u32, or a reference to a blob. */
type Field = number | Blob;

interface Row {
  name: Blob;
  key: Blob;
  record: Field[];
  recordSize: number;
}

/** Gives each blob its place at its first use. */
class Layout {
  end: number = HEADER.size;
  readonly offsets = new Map<Blob, number>();

  write(fields: readonly Field[], size: number): Uint8Array {
    const bytes = new Uint8Array(size);
    const view = new DataView(bytes.buffer);
    let at = 0;
    for (const field of fields) {
      for (const word of typeof field === "number" ? [field] : [this.#place(field), field.bytes.length, field.checksum])
        view.setUint32(4 * at++, word, true);
    }
    return bytes;
  }

  #place(blob: Blob): number {
    let offset = this.offsets.get(blob);
    if (offset === undefined) {
      this.offsets.set(blob, (offset = this.end));
      this.end += paddedSize(blob.bytes.length);
    }
    return offset;
  }
}

/** Sets the last word to the checksum of the rest. */
function sealed(bytes: Uint8Array): Uint8Array {
  new DataView(bytes.buffer).setUint32(bytes.length - 4, crc32(bytes.subarray(0, -4)), true);
  return bytes;
}

const compareBlobs = (a: Blob, b: Blob) => compareBytes(bytesOf(a.bytes), bytesOf(b.bytes));

function duplicate({ name, key }: Row): PackError {
  const decoder = new TextDecoder();
  const label = labelOf(decoder.decode(bytesOf(name.bytes)), decoder.decode(bytesOf(key.bytes)));
  return new PackError("duplicate", `two different shaders are both ${label}: give each its own name or variant`);
}

/** Holds each distinct blob once, without copying it, and nothing else of what is added. */
export class PackBuilder {
  readonly #blobsByChecksum = new Map<number, Blob[]>();
  readonly #rows: Row[] = [];

  /** @param keep may move a blob out of memory. */
  constructor(private readonly keep: (bytes: Uint8Array) => Piece = (bytes) => bytes) {}

  add(entry: Entry): void {
    const { summary, metadata, variant, outputs } = entry.load();
    const record: Field[] = [...summary, this.#blob(metadata), this.#blob(variant), outputs.length];
    for (const { target, entryPoint, code, extra, isText } of outputs) {
      record.push(this.#blob(target), this.#blob(entryPoint), this.#blob(code), this.#blob(extra), Number(isText));
    }
    this.#rows.push({
      name: this.#blob(entry.name),
      key: this.#blob(entry.key),
      record,
      recordSize: RECORD.size + outputs.length * OUTPUT.size,
    });
  }

  /** The pack in many small pieces, for writing it out without a second copy. An entry that was added twice is stored once. */
  chunks(): Piece[] {
    const layout = new Layout();
    const index: Uint8Array[] = [];
    let previous: Row | undefined;
    for (const row of this.#rows.sort((a, b) => compareBlobs(a.name, b.name) || compareBlobs(a.key, b.key))) {
      if (previous?.name === row.name && previous.key === row.key) {
        if (previous.record.some((field, at) => field !== row.record[at])) throw duplicate(row);
        continue;
      }
      previous = row;
      const record = this.#blob(layout.write(row.record, row.recordSize));
      index.push(sealed(layout.write([row.name, row.key, record], ENTRY.size)));
    }
    const fileSize = layout.end + index.length * ENTRY.size;
    if (fileSize > MAX_PACK_BYTES)
      throw new PackError("too-large", "a shader pack must be smaller than 4 GiB: split the shaders over several");

    const header = layout.write([0, 0, VERSION, fileSize, index.length, layout.end], HEADER.size);
    header.set(MAGIC);
    const paddings = Array.from({ length: ALIGNMENT }, (_, size) => new Uint8Array(paddedSize(size) - size));
    const blobs = [...layout.offsets.keys()].flatMap(({ bytes }) => [
      bytes,
      paddings[bytes.length % ALIGNMENT] as Uint8Array,
    ]);
    return [sealed(header), ...blobs, ...index];
  }

  bytes(): Uint8Array {
    const chunks = this.chunks();
    const pack = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
    let at = 0;
    for (const chunk of chunks) {
      pack.set(bytesOf(chunk), at);
      at += chunk.length;
    }
    return pack;
  }

  #blob(bytes: Uint8Array): Blob {
    const checksum = crc32(bytes);
    const alike = this.#blobsByChecksum.get(checksum);
    const known = alike?.find((blob) => compareBytes(bytesOf(blob.bytes), bytes) === 0);
    if (known) return known;
    const blob = { bytes: this.keep(bytes), checksum };
    if (alike) alike.push(blob);
    else this.#blobsByChecksum.set(checksum, [blob]);
    return blob;
  }
}
