// Tables of words in a buffer: what made-up stages are fed, and what is captured. A column holds one scalar, and has a name.
import { SCALARS, repeated, widened } from "../scalars.mjs";
import { BLANK, generateData, randomStream } from "../values.mjs";

/** Names a row. `axes` gives the length of each axis, by its name. */
export function placeInTable(axes, row) {
  return Object.entries(axes)
    .reduceRight((parts, [name, length]) => {
      parts.unshift(`${name} ${row % length}`);
      row = Math.floor(row / length);
      return parts;
    }, [])
    .join(", ");
}

const wordOf = (scalar) => (scalar === "bool" ? SCALARS.u32 : widened(scalar));

export class Tables {
  #tables = [];
  #words = 1;

  /**
   * A column is { name, scalar }; one without a name is not seen from outside. It may have a `range` for its values, or be a
   * `count`, which starts at zero. A spare last row takes the writes that are out of bounds.
   */
  add(axes, columns) {
    const rows = Object.values(axes).reduce((product, length) => product * length, 1);
    const table = { axes, columns, rows, start: this.#words };
    this.#words += (rows + 1) * columns.length;
    this.#tables.push(table);
    return table;
  }

  /** Each named column, with `at(row)`: the offset of its word in bytes. */
  #columns() {
    return this.#tables.flatMap(({ axes, columns, rows, start }) =>
      columns
        .map((column, index) => ({ ...column, axes, rows, at: (row) => 4 * (start + row * columns.length + index) }))
        .filter(({ name }) => name),
    );
  }

  /** Values for each column, which depend on its name and the seed. */
  generate(seed) {
    return this.#columns().map(({ name, scalar, rows, range }) => {
      const word = wordOf(scalar),
        types = repeated([word], rows),
        data = generateData(types, name, seed),
        random = randomStream(`${name} ${seed}`);
      if (range)
        for (let row = 0; row < rows; row++) word.write(data, 4 * row, range[0] + random() * (range[1] - range[0]));
      return { key: name, scalar: word.name, types, data };
    });
  }

  /** What each column holds before a run. A value that is never written is undefined, so it changes with the `junk`. */
  blanks(junk = 0) {
    return this.#columns().map(({ name, scalar, axes, rows, count }) => {
      const word = wordOf(scalar),
        value = Buffer.alloc(4);
      if (!count) word.write(value, 0, BLANK[word.name] + junk);
      return { key: name, scalar: word.name, axes, types: repeated([word], rows), data: Buffer.alloc(4 * rows, value) };
    });
  }

  /** The buffer's content, from a list of { key, data }. A column that is not in the list holds zeroes. */
  pack(list) {
    const bytes = Buffer.alloc(4 * this.#words),
      byKey = new Map(list.map(({ key, data }) => [key, data]));
    for (const { name, rows, at } of this.#columns()) {
      const data = byKey.get(name) ?? [];
      for (let row = 0; row < Math.min(rows, data.length / 4); row++)
        bytes.writeInt32LE(data.readInt32LE(4 * row), at(row));
    }
    return bytes;
  }

  /** [name, data] for each column. */
  unpack(bytes) {
    return this.#columns().map(({ name, rows, at }) => {
      const data = Buffer.alloc(4 * rows);
      for (let row = 0; row < rows; row++) data.writeInt32LE(bytes.readInt32LE(at(row)), 4 * row);
      return [name, data];
    });
  }
}
