// Seeded random choices.
import { randomStream } from "../../tools/execute/values.mjs";

export class Dice {
  #next;
  #biases = new Map();

  constructor(label) {
    this.#next = randomStream(label);
  }

  below(count) {
    return Math.floor(this.#next() * count);
  }
  between(low, high) {
    return low + this.below(high - low + 1);
  }
  chance(share) {
    return this.#next() < share;
  }
  pick(items) {
    return items[this.below(items.length)];
  }
  several(low, high, make) {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }

  shuffled(items) {
    return items
      .map((item) => [this.#next(), item])
      .sort((one, other) => one[0] - other[0])
      .map(([, item]) => item);
  }

  /** Each seed has options that it favours and options that it shuns: a rare pairing needs a program that is full of both. */
  #biasOf(make) {
    const key = String(make);
    return this.#biases.get(key) ?? this.#biases.set(key, this.pick([0.2, 1, 1, 1, 1, 4])).get(key);
  }

  /** Tries the options, each `[weight, make]`, in a random order by weight until one gives a result. */
  first(options) {
    const left = options.filter(([weight]) => weight > 0).map(([weight, make]) => [weight * this.#biasOf(make), make]);
    while (left.length) {
      let rest = this.#next() * left.reduce((sum, [weight]) => sum + weight, 0);
      const [[, make]] = left.splice(
        left.findIndex(([weight]) => (rest -= weight) < 0),
        1,
      );
      const result = make();
      if (result) return result;
    }
  }

  /** A 32-bit word: small ones so that values meet, edge cases, and any at all. */
  word() {
    const edges = [0x7fffffff, 0x80000000, 0xffffffff, 0xffff, 0x10000, 255, 256, 31, 32, 33];
    return (
      this.pick([
        this.below(4),
        this.below(12),
        this.between(-9, 40),
        this.pick(edges),
        this.below(2 ** 32),
        this.below(2 ** 32),
      ]) >>> 0
    );
  }
}
