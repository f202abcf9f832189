// Lays entries out as a pack. The result depends on the set of entries alone, not on their order or origin.
import { combine } from "./combine.js";
import { crc32 } from "./crc32.js";
import { PackError } from "./error.js";
import {
  ALIGNMENT,
  compareBytes,
  ENTRY,
  type Entry,
  HEADER,
  lastStageCode,
  MAGIC,
  MAX_PACK_BYTES,
  OUTPUT,
  OUTPUT_FLAGS,
  paddedSize,
  RECORD,
  type StoredShader,
  VERSION,
} from "./format.js";
import { labelOf } from "./keys.js";

/** Bytes, or a way to get them back from where they are kept. */
export type Piece = Uint8Array | { readonly length: number; read(): Uint8Array };

export const bytesOf = (piece: Piece): Uint8Array => ("read" in piece ? piece.read() : piece);

interface Blob {
  bytes: Piece;
  checksum: number;
  /** An earlier one with the same checksum. */
  alike?: Blob;
}

/** A u32, or a reference to a blob. */
type Field = number | Blob;

interface Row {
  name: Blob;
  key: Blob;
  shader: StoredShader<Blob>;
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

function mapBytes<From, To>(shader: StoredShader<From>, change: (bytes: From) => To): StoredShader<To> {
  return {
    summary: shader.summary,
    metadata: change(shader.metadata),
    variant: change(shader.variant),
    outputs: shader.outputs.map((output) => ({
      ...output,
      target: change(output.target),
      entryPoint: change(output.entryPoint),
      code: change(output.code),
      extra: change(output.extra),
    })),
  };
}

function recordOf({ summary, metadata, variant, outputs }: StoredShader<Blob>): Field[] {
  const record = [...summary, metadata, variant, outputs.length];
  for (const { target, entryPoint, code, extra, isText, isCompressed } of outputs) {
    const flags = (isText ? OUTPUT_FLAGS.text : 0) | (isCompressed ? OUTPUT_FLAGS.compressed : 0);
    record.push(target, entryPoint, code, extra, flags);
  }
  return record;
}

/** Holds each distinct blob once, without copying it, and nothing else of what is added. */
export class PackBuilder {
  readonly #blobsByChecksum = new Map<number, Blob>();
  readonly #rows: Row[] = [];
  #bufferSize = 0;

  /** @param keep may move a blob out of memory. */
  constructor(private readonly keep: (bytes: Uint8Array) => Piece = (bytes) => bytes) {}

  add(entry: Entry): void {
    const shader = entry.load();
    for (const { code, isCompressed } of shader.outputs) {
      const size = isCompressed && new DataView(code.buffer, code.byteOffset).getUint32(0, true);
      if (size) this.#bufferSize = Math.max(this.#bufferSize, size + 1);
    }
    this.#rows.push({ name: this.#blob(entry.name), key: this.#blob(entry.key), shader: mapBytes(shader, this.#blob) });
  }

  /** The pack in many small pieces, for writing it out without a second copy. */
  chunks(): Piece[] {
    const layout = new Layout();
    const index: Uint8Array[] = [];
    let version = this.#bufferSize > 0 ? VERSION : 1;
    for (const { name, key, shader } of this.#distinctRows()) {
      if ((shader.summary[0] as number) > lastStageCode(1)) version = VERSION;
      const record = this.#blob(layout.write(recordOf(shader), RECORD.size + shader.outputs.length * OUTPUT.size));
      index.push(sealed(layout.write([name, key, record], ENTRY.size)));
    }
    const fileSize = layout.end + index.length * ENTRY.size;
    if (fileSize > MAX_PACK_BYTES)
      throw new PackError("too-large", "a shader pack must be smaller than 4 GiB: split the shaders over several");

    const header = layout.write([0, 0, version, fileSize, index.length, layout.end, this.#bufferSize], HEADER.size);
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

  /** Sorted, and one for each name and key. */
  *#distinctRows(): Generator<Row> {
    const rows = this.#rows.sort((a, b) => compareBlobs(a.name, b.name) || compareBlobs(a.key, b.key));
    for (let start = 0, end = 0; start < rows.length; start = end) {
      const first = rows[start] as Row;
      while (rows[end]?.name === first.name && rows[end]?.key === first.key) end++;
      const record = recordOf(first.shader);
      const others = rows
        .slice(start + 1, end)
        .filter(({ shader }) => recordOf(shader).some((field, at) => field !== record[at]));
      yield others.length === 0 ? first : this.#combined(first, others);
    }
  }

  #combined(first: Row, others: readonly Row[]): Row {
    const read = ({ bytes }: Blob) => bytesOf(bytes);
    const partOf = ({ shader }: Row) => mapBytes(shader, read);
    const decoder = new TextDecoder();
    const label = labelOf(decoder.decode(read(first.name)), decoder.decode(read(first.key)));
    return { ...first, shader: mapBytes(combine([partOf(first), ...others.map(partOf)], label), this.#blob) };
  }

  readonly #blob = (bytes: Uint8Array): Blob => {
    const checksum = crc32(bytes);
    const alike = this.#blobsByChecksum.get(checksum);
    for (let known = alike; known; known = known.alike)
      if (compareBytes(bytesOf(known.bytes), bytes) === 0) return known;
    const blob = { bytes: this.keep(bytes), checksum, alike };
    this.#blobsByChecksum.set(checksum, blob);
    return blob;
  };
}
