// fast-check's generators of shaders, and of damage to their packs.
import zlib from "node:zlib";
import fc from "fast-check";
import { madeUpNative, resealed, STAGES } from "./packs.mjs";

const text = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 3 });
// UTF-16 sorts the last two in another order than UTF-8 does.
const name = text("a", "b", ".", "é", "\ufeff", "\u{1f600}");
const value = fc.oneof(fc.boolean(), fc.integer({ min: -1, max: 11 }), text("1", ",", "\\", "=", " ", "A", "é"));
const variant = fc.dictionary(fc.constantFrom("A", "A1", "AB", "B", "_", "F(x, y)"), value, {
  maxKeys: 3,
  noNullPrototype: true,
});
const output = fc.record(
  { code: fc.oneof(fc.uint8Array({ maxLength: 40 }), name), entryPoint: name, version: name },
  { requiredKeys: ["code", "entryPoint"] },
);
const counts = (...names) =>
  fc.record(Object.fromEntries(["samplers", "uniformBuffers", ...names].map((name) => [name, fc.nat(16)])));
const metadata = fc.oneof(
  fc.record({ stage: fc.constantFrom("vertex", "fragment"), counts: counts("storageTextures", "storageBuffers") }),
  fc.record({
    stage: fc.constant("compute"),
    counts: counts(
      "readonlyStorageTextures",
      "readonlyStorageBuffers",
      "readwriteStorageTextures",
      "readwriteStorageBuffers",
    ),
    threadCount: fc.tuple(fc.nat(), fc.nat(), fc.nat()),
  }),
  fc.constantFrom(...STAGES.slice(3).map((stage) => madeUpNative("", stage).metadata)),
);

/** A variant as the C reader takes it, with its pairs in the order given. */
export const pairsOf = (values = {}) =>
  Object.entries(values).flatMap(([macro, value]) =>
    value === false ? [] : `${macro}=${value === true ? 1 : value}`.replace(/[\\,]/g, "\\$&"),
  );

const shader = fc
  .record(
    { name: fc.oneof(fc.constant("lit"), name), metadata, variant, spirv: output, msl: output, later2: output },
    { requiredKeys: ["name", "metadata"] },
  )
  .map((fields) => ({ ...fields, stage: fields.metadata.stage, warnings: [], dependencies: [] }));

export const shaderSets = fc.uniqueArray(shader, {
  maxLength: 8,
  selector: ({ name, variant }) => JSON.stringify([name, pairsOf(variant).sort()]),
});

/** A function that changes a few bytes of a pack, and then repairs its checksums. */
export const damage = fc
  .array(fc.tuple(fc.noBias(fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 3 })
  .map((changes) => (pack) => {
    const bytes = pack.slice();
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    return resealed(bytes);
  });

const plain = fc
  .array(fc.tuple(fc.uint8Array({ maxLength: 12 }), fc.nat(60)), { maxLength: 30, size: "max" })
  .map((runs) => Buffer.concat(runs.flatMap(([bytes, count]) => Array(1 + count).fill(bytes))));

/** zlib's streams, with blocks of all three kinds. Most then have a bit or two changed. */
export const streams = fc
  .tuple(
    plain,
    fc.record({ level: fc.constantFrom(0, 1, 6, 9), strategy: fc.nat(4), memLevel: fc.constantFrom(1, 8) }),
    fc.array(fc.noBias(fc.nat()), { maxLength: 2 }),
  )
  .map(([bytes, options, flips]) => {
    const stream = zlib.deflateRawSync(bytes, options);
    for (const bit of flips) stream[(bit >> 3) % stream.length] ^= 1 << (bit & 7);
    return { stream, size: bytes.length, original: flips.length === 0 ? bytes : undefined };
  });
