// DXIL's intrinsics, by opcode. Each takes the operands that follow the opcode.
import { ATOMICS, EXTENDED, OPERATIONS, bitsOf, compareExchange, float1, toHalf } from "./arithmetic.mjs";
import * as lanes from "./lanes.mjs";
import { WORD, store, update } from "./memory.mjs";
import { positionOf, varyingOf } from "./pixels.mjs";
import { extentOf, fetch, gather, sample, texelAt, write } from "./textures.mjs";
import { extendedOf, operationOf } from "./widths.mjs";

/** For each class of handle: its register's letter, and the space that the programs give it. */
const CLASSES = [
  ["t", 0],
  ["u", 1],
  ["b", 2],
  ["s", 0],
];
/** GLSL.std.450's numbers for the intrinsics that it has too. */
const GLSL = {
  6: 4,
  21: 29,
  22: 10,
  23: 30,
  26: 2,
  27: 8,
  28: 9,
  29: 3,
  35: 40,
  36: 37,
  37: 42,
  38: 39,
  39: 41,
  40: 38,
  46: 50,
};
/** SPIR-V's opcodes for add, and, or, xor, the signed and unsigned extremes, and exchange. */
const ATOMIC_OPCODES = [234, 240, 241, 242, 236, 238, 237, 239, 229];

const fourFrom = (words, at) => [0, 1, 2, 3].map((next) => words[at + next]);
const addressOf = ({ stride }, index, offset) => (stride ? index * stride + offset / 4 : index / 4);
const loadBuffer = (buffer, index, offset) => fourFrom(buffer.words, addressOf(buffer, index, offset));
const dot = (...all) => OPERATIONS[148](all.slice(0, all.length / 2), all.slice(all.length / 2));

/** A lookup's operands end in `rest`, whose meaning depends on the intrinsic. */
const lookupOf = ([image, sampler, ...all], offsets = 3) => ({
  image,
  sampler,
  coordinates: all.slice(0, 3),
  offset: all.slice(4, 4 + offsets),
  rest: all.slice(4 + offsets),
});
const explicit =
  (read) =>
  (...operands) => {
    const lookup = lookupOf(operands);
    return sample({ ...lookup, ...read(lookup.rest) });
  };
function gathered(...operands) {
  const lookup = lookupOf(operands, 2);
  return gather({ ...lookup, reference: lookup.rest[1] }, lookup.rest[0]);
}

function pure(bits) {
  const [add, multiply] = [128, 132].map((op) => operationOf(op, bits, bits));
  // DXIL counts from the highest bit.
  const fromTop = (find) => (a) => {
    const index = extendedOf(find, bits, 32)(a);
    return index >= 0 ? bits - 1 - index : index;
  };
  return {
    ...Object.fromEntries(Object.entries(GLSL).map(([opcode, op]) => [opcode, extendedOf(op, bits, bits)])),
    7: float1((x) => Math.min(Math.max(x, 0), 1)),
    30: operationOf(204, bits, bits),
    31: operationOf(205, bits, 32),
    32: extendedOf(73, bits, 32),
    33: fromTop(75),
    34: fromTop(74),
    48: (a, b, c) => add(multiply(a, b), c),
    49: (a, b, c) => add(multiply(a, b), c),
    54: dot,
    55: dot,
    56: dot,
    59: ({ words }, row) => fourFrom(words, 4 * row),
    62: explicit(([level]) => ({ level })),
    63: explicit((rest) => ({ gradients: [rest.slice(0, 3), rest.slice(3, 6)] })),
    65: explicit(([reference]) => ({ level: 0, reference })),
    66: (image, level, ...rest) => fetch(image, rest.slice(0, 3), level, rest.slice(3)),
    67: (image, ...rest) => write(image, rest.slice(0, 3), rest.slice(3)),
    68: loadBuffer,
    72: (image, level) => [...extentOf(image, level ?? 0), image.levels],
    73: gathered,
    74: gathered,
    112: () => lanes.WAVE_SIZE,
    130: toHalf,
    131: (word) => EXTENDED[62](word)[0],
    139: loadBuffer,
  };
}

function storeBuffer({ isDiscarded }, buffer, index, offset, ...rest) {
  for (let next = 0; next < 4 && !isDiscarded; next++)
    if ((rest[4] >> next) & 1) store(buffer.words, addressOf(buffer, index, offset) + next, WORD, rest[next]);
}

const pointerTo = (resource, coordinates) => ({
  words: resource.words,
  at: resource.size ? texelAt(resource, coordinates) : addressOf(resource, ...coordinates),
});

/** These take the thread first. */
const EFFECTS = {
  4: ({ index, signature }, id, row, column) =>
    /^SV_Position/i.test(signature[id].semantic)
      ? positionOf(index)[column]
      : varyingOf(index, signature[id].index + row, column, signature[id].isFlat),
  5: ({ colour }, _id, _row, column, word) => (colour[column] = word),
  57: ({ resources }, kind, _range, register) =>
    resources.get(`${CLASSES[kind][0]}${register},space${CLASSES[kind][1]}`),
  69: storeBuffer,
  78: (_, resource, kind, x, y, z, operand) =>
    update(pointerTo(resource, [x, y, z]), (old) => ATOMICS[ATOMIC_OPCODES[kind]](old, operand)),
  79: (_, resource, x, y, z, ...values) =>
    update(pointerTo(resource, [x, y, z]), (old) => compareExchange(old, ...values)),
  82: (thread, condition) => (thread.isDiscarded ||= condition),
  93: ({ index }, axis) => (axis ? 0 : index),
  111: ({ index }) => index % lanes.WAVE_SIZE,
  140: storeBuffer,
};

const ofValue = (compute) => (given) => ({ given, compute });
const ofLane = (make) => (given, lane) => ({ given, compute: make(lane) });
const implicit =
  (read) =>
  (...operands) => {
    const lookup = lookupOf(operands);
    return {
      given: lookup.coordinates,
      compute: (...quad) => sample({ ...lookup, ...read(lookup.rest), gradients: lanes.gradients(...quad) }),
    };
  };

function meetings(isFloat) {
  // The sum, the product, the least and the greatest.
  const combinerOf = (kind, isUnsigned) =>
    kind < 2
      ? OPERATIONS[128 + 4 * kind + isFloat]
      : EXTENDED[37 + 3 * (kind - 2) + (isFloat ? 0 : isUnsigned ? 1 : 2)];
  return {
    60: implicit(() => ({})),
    61: implicit(([bias]) => ({ bias })),
    64: implicit(([reference]) => ({ reference })),
    // Without its lowest bit, a barrier only orders memory.
    80: (mode) => (mode & 1 ? {} : { compute: () => {} }),
    83: ofValue(lanes.derivative(1, false)),
    84: ofValue(lanes.derivative(2, false)),
    85: ofValue(lanes.derivative(1, true)),
    86: ofValue(lanes.derivative(2, true)),
    110: ofValue(lanes.isFirst),
    113: ofValue(lanes.reduce(OPERATIONS[166])),
    114: ofValue(lanes.reduce(OPERATIONS[167])),
    115: ofValue(lanes.allEqual),
    116: ofValue(lanes.ballot),
    117: ofLane(lanes.readLane),
    118: ofValue(lanes.readFirst),
    119: (given, kind, isUnsigned) => ({ given, compute: lanes.reduce(combinerOf(kind, isUnsigned)) }),
    120: (given, kind) => ({ given, compute: lanes.reduce(OPERATIONS[[199, 197, 198][kind]]) }),
    121: (given, kind) => ({ given, compute: lanes.prefix(combinerOf(kind), isFloat ? bitsOf(kind) : kind) }),
    122: ofLane(lanes.readQuadLane),
    123: ofLane(lanes.readAcross),
    135: ofValue(lanes.reduce(OPERATIONS[128])),
    136: ofValue(lanes.prefix(OPERATIONS[128], 0)),
  };
}

const PURE = { i16: pure(16), i32: pure(32), i64: pure(64) },
  MEETINGS = { f32: meetings(true), i32: meetings(false) };

/** The intrinsic whose name ends in `type`, as { operation }, { effect } or { meeting }. */
export function intrinsicOf(opcode, type) {
  const [operation, effect, meeting] = [PURE[type] ?? PURE.i32, EFFECTS, MEETINGS[type] ?? MEETINGS.i32].map(
    (table) => table[opcode],
  );
  if (!operation && !effect && !meeting) throw new Error(`the interpreter lacks DXIL's operation ${opcode}`);
  return { operation, effect, meeting };
}
