// What the code being generated can see, and what it may touch without depending on the order of evaluation.
import { clone } from "./tree.mjs";

const meets = (keys, set) => keys.some((key) => set.has(key));
const copy = ({ reads, writes }) => ({ reads: new Set(reads), writes: new Set(writes) });
const nothing = () => ({ reads: new Set(), writes: new Set() });

/**
 * A variable is { name, type, keys, isConstant }. Its `keys` name the memory that it may stand for, so variables that may alias share
 * one. A function is { name, result, parameters, reads, writes, size, owner, mayAlias, needs }.
 */
export class Scope {
  variables = [];
  functions = [];
  /** The types that this program prefers, so that they meet often. */
  types = [];
  /** The function being generated. It gathers the keys that it touches, and its size once inlined. */
  function = { ...nothing(), size: 0 };
  /** What the unsequenced parts of the current expression have touched so far. */
  #touched = nothing();
  #names = 0;
  /** Every key that was read so far, and null for each write. */
  #log = [];
  #remembered = [];

  constructor(dice, version, stage, features) {
    Object.assign(this, { dice, version, stage, features });
    /** Whether it may use what DXC's SPIR-V refuses, which leaves the reader without an input. */
    this.hasRarities = features.has("rarities");
    // A program spends its size either on expressions or on control flow.
    [this.expressionDepths, this.nesting] = dice.pick([
      [[1, 1, 2, 2, 2, 3], 3],
      [[1, 1, 2, 2, 2, 3], 3],
      [[0, 0, 1], 5],
      [[2, 3, 4], 2],
    ]);
  }

  name(prefix) {
    return prefix + this.#names++;
  }

  declare(name, type, more = {}) {
    this.variables.push({ name, type, keys: [name], ...more });
    return this.variables.at(-1);
  }

  /** What `make` declares is not seen after it. */
  nested(make) {
    const { length } = this.variables,
      result = make();
    this.variables.length = length;
    return result;
  }

  /** `make` does not see the variables that `hides` picks. It may declare none. */
  without(hides, make) {
    const { variables } = this;
    this.variables = variables.filter((variable) => !hides(variable));
    const result = make();
    this.variables = variables;
    return result;
  }

  canRead(keys) {
    return !meets(keys, this.#touched.writes);
  }
  /** Gives what `make` gives, and whether it wrote anything. */
  watch(make) {
    const start = this.#log.length;
    return [make(), this.#log.includes(null, start)];
  }

  canWrite(keys) {
    return this.canRead(keys) && !meets(keys, this.#touched.reads);
  }

  read(keys) {
    this.#log.push(...keys);
    for (const key of keys) for (const { reads } of [this.#touched, this.function]) reads.add(key);
  }

  write(keys) {
    if (keys.length) this.#log.push(null);
    for (const key of keys) for (const { writes } of [this.#touched, this.function]) writes.add(key);
  }

  /** Generates an expression, and keeps it for `recall` if it writes nothing. */
  remember(make) {
    const start = this.#log.length,
      node = make(),
      keys = this.#log.slice(start),
      { length } = this.variables;
    if (!keys.includes(null))
      this.#remembered.push({ node, keys, length, last: this.variables.at(-1), owner: this.function });
    return node;
  }

  /** An earlier expression once more, which a compiler may share only if nothing has changed its operands. */
  recall(type) {
    const found = this.dice.pick(
      this.#remembered
        .filter(
          ({ node, keys, length, last, owner }) =>
            node.type === type && owner === this.function && this.variables[length - 1] === last && this.canRead(keys),
        )
        .slice(-4),
    );
    if (found) this.read(found.keys);
    return found && clone(found.node);
  }

  /** Generates a full expression, which is sequenced with all others. */
  full(make) {
    this.#touched = nothing();
    return make();
  }

  /** Generates operands that are evaluated one after another, and so may touch the same memory. */
  sequenced(...makers) {
    const before = this.#touched,
      all = copy(before);
    const results = makers.map((make) => {
      this.#touched = copy(before);
      const result = make();
      for (const side of ["reads", "writes"]) for (const key of this.#touched[side]) all[side].add(key);
      return result;
    });
    this.#touched = all;
    return results;
  }
}
