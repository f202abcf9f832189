// Decodes DEFLATE (RFC 1951). It refuses exactly the streams that ../codegen/reader-inflate.h refuses, which a library would not.
const MAX_BITS = 15;
const END_OF_BLOCK = 256;
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** A canonical Huffman code: how many symbols have each length, and the symbols in the order of their codes. */
interface Code {
  counts: Uint16Array;
  symbols: Uint16Array;
}

class Malformed extends Error {}

function codeOf(lengths: Uint8Array): Code {
  const [counts, symbols] = [new Uint16Array(MAX_BITS + 1), new Uint16Array(lengths.length)];
  for (let length = 1, placed = 0, unused = 1; length <= MAX_BITS; length++) {
    const start = placed;
    for (let symbol = 0; symbol < lengths.length; symbol++) if (lengths[symbol] === length) symbols[placed++] = symbol;
    unused = 2 * unused - (counts[length] = placed - start);
    if (unused < 0) throw new Malformed();
  }
  return { counts, symbols };
}

class Inflater {
  #bit = 0;
  #written = 0;

  constructor(
    private readonly input: Uint8Array,
    private readonly output: Uint8Array,
  ) {}

  run(): void {
    for (let isLast = 0; !isLast;) {
      isLast = this.#bits(1);
      const kind = this.#bits(2);
      if (kind === 3) throw new Malformed();
      if (kind === 0) this.#stored();
      else this.#coded(...(kind === 1 ? fixedCodes() : this.#dynamicCodes()));
    }
    if (this.#written !== this.output.length || Math.ceil(this.#bit / 8) !== this.input.length) throw new Malformed();
  }

  #bits(count: number): number {
    if (this.#bit + count > 8 * this.input.length) throw new Malformed();
    let value = 0;
    for (let at = 0; at < count; at++, this.#bit++)
      value |= ((this.input[Math.floor(this.#bit / 8)]! >> (this.#bit & 7)) & 1) << at;
    return value;
  }

  #symbol({ counts, symbols }: Code): number {
    // `rank` is the code's place among those of at least this length.
    for (let length = 1, rank = 0, shorter = 0; length <= MAX_BITS; length++) {
      rank = 2 * rank + this.#bits(1);
      if (rank < counts[length]!) return symbols[shorter + rank]!;
      rank -= counts[length]!;
      shorter += counts[length]!;
    }
    throw new Malformed();
  }

  #put(byte: number): void {
    if (this.#written === this.output.length) throw new Malformed();
    this.output[this.#written++] = byte;
  }

  #stored(): void {
    this.#bits(-this.#bit & 7);
    const length = this.#bits(16);
    if ((length ^ this.#bits(16)) !== 0xffff) throw new Malformed();
    for (let at = 0; at < length; at++) this.#put(this.#bits(8));
  }

  #dynamicCodes(): [Code, Code] {
    const [literals, distances, listed] = [this.#bits(5) + 257, this.#bits(5) + 1, this.#bits(4) + 4];
    const lengthLengths = new Uint8Array(LENGTH_ORDER.length);
    for (const symbol of LENGTH_ORDER.slice(0, listed)) lengthLengths[symbol] = this.#bits(3);
    const [code, lengths] = [codeOf(lengthLengths), new Uint8Array(literals + distances)];
    for (let at = 0; at < lengths.length;) {
      const symbol = this.#symbol(code);
      const run = symbol < 16 ? 1 : symbol === 18 ? 11 + this.#bits(7) : 3 + this.#bits(symbol - 14);
      if (at + run > lengths.length || (symbol === 16 && at === 0)) throw new Malformed();
      lengths.fill(symbol < 16 ? symbol : symbol === 16 ? lengths[at - 1]! : 0, at, (at += run));
    }
    return [codeOf(lengths.subarray(0, literals)), codeOf(lengths.subarray(literals))];
  }

  /** A length or distance, less the least one. Each `2 ** groupBits` symbols take one more extra bit. */
  #ranged(symbol: number, groupBits: number): number {
    const extra = (symbol >> groupBits) - 1;
    return extra <= 0 ? symbol : ((symbol - (extra << groupBits)) << extra) + this.#bits(extra);
  }

  #coded(literals: Code, distances: Code): void {
    for (let symbol; (symbol = this.#symbol(literals)) !== END_OF_BLOCK;) {
      if (symbol < END_OF_BLOCK) {
        this.#put(symbol);
        continue;
      }
      const length = symbol === 285 ? 258 : 3 + this.#ranged(symbol - 257, 2);
      const distanceSymbol = this.#symbol(distances);
      const distance = 1 + this.#ranged(distanceSymbol, 1);
      if (symbol > 285 || distanceSymbol > 29 || distance > this.#written) throw new Malformed();
      for (let at = 0; at < length; at++) this.#put(this.output[this.#written - distance]!);
    }
  }
}

const fixedCodes = (): [Code, Code] => [
  codeOf(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280)),
  codeOf(new Uint8Array(32).fill(5)),
];

/** Undefined unless all of `stream` gives exactly `size` bytes. */
export function inflate(stream: Uint8Array, size: number): Uint8Array | undefined {
  // Two bits give at most 258 bytes, so a false size cannot ask for much memory.
  if (size > 1032 * stream.length) return undefined;
  const bytes = new Uint8Array(size);
  try {
    new Inflater(stream, bytes).run();
    return bytes;
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}
