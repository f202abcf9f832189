// Reads a pack's header, index and records. Each part is checked when it is first reached, and not before.
import { typeOf, wrongArgument } from "../arguments.js";
import { crc32 } from "./crc32.js";
import { PackError } from "./error.js";
import {
  ALIGNMENT,
  compareBytes,
  compareKeys,
  ENTRY,
  type Entry,
  type EntryKey,
  HEADER,
  lastStageCode,
  MAGIC,
  MAX_OUTPUTS,
  OUTPUT,
  OUTPUT_FLAGS,
  paddedSize,
  RECORD,
  type StoredOutput,
  type StoredShader,
  SUMMARY_WORDS,
  VERSION,
  WHOLE_METADATA,
} from "./format.js";
import { inflate } from "./inflate.js";

export type PackBytes = Uint8Array | ArrayBuffer;

/** A plain view even of a Buffer, whose `slice` would not copy. */
function viewOf(bytes: PackBytes, argument: string): Uint8Array {
  if (typeOf(bytes) === "ArrayBuffer") return new Uint8Array(bytes as ArrayBuffer);
  if (ArrayBuffer.isView(bytes) && typeOf(bytes) === "Uint8Array")
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  throw wrongArgument(argument, "the contents of a pack, as a Uint8Array or an ArrayBuffer", bytes);
}

export class Container {
  readonly count: number;
  readonly #bytes: Uint8Array;
  readonly #words: DataView;
  readonly #index: number;
  readonly #version: number;

  /** @param subject what errors call the pack. */
  constructor(
    bytes: PackBytes,
    argument: string,
    private readonly subject = argument,
  ) {
    const { buffer, byteOffset, length } = (this.#bytes = viewOf(bytes, argument));
    this.#words = new DataView(buffer, byteOffset, length);
    if (MAGIC.some((byte, at) => at < length && this.#bytes[at] !== byte)) {
      throw new PackError(
        "not-a-pack",
        `${subject} does not start as a shader pack does: it is another kind of file, or was copied as text`,
      );
    }
    if (length < HEADER.size)
      throw new PackError(
        "truncated",
        `${subject} is truncated: it has ${length} bytes, and the header alone takes ${HEADER.size}`,
      );
    const version = (this.#version = this.#word(HEADER.version));
    if (version > VERSION) {
      throw new PackError(
        "newer-version",
        `${subject} has format version ${version}, and this release reads up to version ${VERSION}: a newer shadercross-wasm is needed`,
      );
    }
    this.#checkSum(0, HEADER.checksum, this.#word(HEADER.checksum), "the header");
    const fileSize = this.#word(HEADER.fileSize);
    if (length < fileSize)
      throw new PackError("truncated", `${subject} is truncated: it has ${length} of its ${fileSize} bytes`);
    if (length > fileSize) throw this.corrupt(`it has ${length} bytes, and should end after ${fileSize}`);
    this.count = this.#word(HEADER.entryCount);
    this.#index = this.#word(HEADER.index);
    const indexFits = this.#index >= HEADER.size && this.#index + this.count * ENTRY.size === fileSize;
    if (version === 0 || (version === 1 && this.#word(HEADER.bufferSize) !== 0) || !indexFits)
      throw this.corrupt("the header is malformed");
  }

  corrupt(cause: string): PackError {
    return new PackError("corrupt", `${this.subject} is corrupt: ${cause}`);
  }

  /** The first position whose entry is not before `wanted`. */
  #lowerBound(wanted: EntryKey): number {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const order = compareKeys(this.#entry(middle), wanted);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  find(wanted: EntryKey): Entry | undefined {
    const position = this.#lowerBound(wanted);
    const entry = position < this.count ? this.#entry(position) : undefined;
    return entry && compareKeys(entry, wanted) === 0 ? entry : undefined;
  }

  *variantsOf(name: Uint8Array): Generator<Entry> {
    for (let position = this.#lowerBound({ name, key: new Uint8Array() }); position < this.count; position++) {
      const entry = this.#entry(position);
      if (compareBytes(entry.name, name) !== 0) return;
      yield entry;
    }
  }

  *entries(): Generator<Entry> {
    let previous: Entry | undefined;
    for (let position = 0; position < this.count; position++) {
      const entry = this.#entry(position);
      if (previous && compareKeys(previous, entry) >= 0) throw this.corrupt(`index entry ${position} is out of order`);
      yield (previous = entry);
    }
  }

  #word(at: number): number {
    return this.#words.getUint32(at, true);
  }

  #checkSum(at: number, size: number, checksum: number, what: string): void {
    if (crc32(this.#bytes.subarray(at, at + size)) !== checksum)
      throw this.corrupt(`${what} at byte ${at} does not match its checksum`);
  }

  /** The blob that the reference at `at` points to. */
  #blob(at: number, what: string): Uint8Array {
    const [offset, size] = [this.#word(at), this.#word(at + 4)];
    const end = offset + paddedSize(size);
    if (offset < HEADER.size || offset % ALIGNMENT !== 0 || end > this.#index)
      throw this.corrupt(`the reference to ${what} at byte ${at} points to no blob`);
    this.#checkSum(offset, size, this.#word(at + 8), what);
    for (let padding = offset + size; padding < end; padding++) {
      if (this.#bytes[padding] !== 0) throw this.corrupt(`the padding of ${what} at byte ${offset} is not zero`);
    }
    return this.#bytes.subarray(offset, offset + size);
  }

  #entry(position: number): Entry {
    const at = this.#index + position * ENTRY.size;
    this.#checkSum(at, ENTRY.checksum, this.#word(at + ENTRY.checksum), "an index entry");
    return {
      name: this.#blob(at + ENTRY.name, "a name"),
      key: this.#blob(at + ENTRY.key, "a variant's key"),
      load: () => this.#record(at + ENTRY.record),
    };
  }

  #record(reference: number): StoredShader {
    const { length } = this.#blob(reference, "a record");
    const at = this.#word(reference);
    const outputCount = length < RECORD.size ? 0 : this.#word(at + RECORD.outputCount);
    if (outputCount > MAX_OUTPUTS || length !== RECORD.size + outputCount * OUTPUT.size)
      throw this.corrupt(`the record at byte ${at} has the wrong size`);
    if (this.#word(at + RECORD.summary) > lastStageCode(this.#version))
      throw this.corrupt(`the record at byte ${at} has no known stage`);
    const outputs: StoredOutput[] = [];
    for (let next = at + RECORD.size; next < at + length; next += OUTPUT.size) {
      const [output, previous] = [this.#output(next), outputs.at(-1)];
      if (previous && compareBytes(previous.target, output.target) >= 0)
        throw this.corrupt(`the output at byte ${next} is out of order`);
      outputs.push(output);
    }
    const metadata = this.#blob(at + RECORD.metadata, "a shader's metadata");
    const whole = outputs.find(
      ({ target }) => this.#version > 1 && new TextDecoder().decode(target) === WHOLE_METADATA,
    );
    return {
      summary: Array.from({ length: SUMMARY_WORDS }, (_, word) => this.#word(at + RECORD.summary + 4 * word)),
      metadata: whole?.code ?? metadata,
      variant: this.#blob(at + RECORD.variant, "a variant's values"),
      outputs: outputs.filter((output) => output !== whole),
    };
  }

  #output(at: number): StoredOutput {
    const flags = this.#word(at + OUTPUT.flags);
    if (flags > (OUTPUT_FLAGS.text | (this.#version > 1 ? OUTPUT_FLAGS.compressed : 0)))
      throw this.corrupt(`the output at byte ${at} is neither binary nor text`);
    const code = this.#blob(at + OUTPUT.code, "a shader's code");
    return {
      target: this.#blob(at + OUTPUT.target, "a target's name"),
      entryPoint: this.#blob(at + OUTPUT.entryPoint, "an entry point's name"),
      code: flags & OUTPUT_FLAGS.compressed ? this.#inflated(code, this.#word(at + OUTPUT.code)) : code,
      extra: this.#blob(at + OUTPUT.extra, "an output's other fields"),
      isText: (flags & OUTPUT_FLAGS.text) !== 0,
    };
  }

  #inflated(blob: Uint8Array, at: number): Uint8Array {
    const size = this.#word(at);
    const bytes = blob.length > 4 && size < this.#word(HEADER.bufferSize) && inflate(blob.subarray(4), size);
    if (!bytes) throw this.corrupt(`the compressed data at byte ${at} is malformed`);
    return bytes;
  }
}
