// SPIR-V's operations on values, by opcode. A scalar is its 32 bits as a signed integer, and a bool is 0 or 1. It is `undefined` where
// SPIR-V gives it no value; whatever is computed from it is then undefined too.

const cell = new Float32Array(1),
  cellBits = new Int32Array(cell.buffer);
export const floatOf = (bits) => (bits === undefined ? NaN : ((cellBits[0] = bits), cell[0]));
export const bitsOf = (number) => ((cell[0] = number), Number.isNaN(number) ? undefined : cellBits[0]);

/** Applies a function of scalars to each component. A scalar operand is repeated. */
export function each(compute) {
  const count = compute.length;
  return function apply(a, b, c, d) {
    if (Array.isArray(a)) return a.map((_, at) => apply(a[at], b?.[at] ?? scalar(b), c?.[at] ?? scalar(c), d));
    return a === undefined || (count > 1 && b === undefined) || (count > 2 && c === undefined)
      ? undefined
      : compute(a, b, c, d);
  };
}
const scalar = (operand) => (Array.isArray(operand) ? undefined : operand);
export const float1 = (compute) => each((a) => bitsOf(compute(floatOf(a))));
const float2 = (compute) => each((a, b) => bitsOf(compute(floatOf(a), floatOf(b))));
const float3 = (compute) => each((a, b, c) => bitsOf(compute(floatOf(a), floatOf(b), floatOf(c))));
const signed = (compute) => each((a, b) => compute(a, b) | 0);
const unsigned = (compute) => each((a, b) => compute(a >>> 0, b >>> 0) | 0);
const floatTest = (test) => each((a, b) => +test(floatOf(a), floatOf(b)));
const shift = (compute) => each((a, b) => (b >>> 0 < 32 ? compute(a, b) | 0 : undefined));
const signedDivision = (compute) =>
  each((a, b) => (b && !(b === -1 && a === -(2 ** 31)) ? compute(a, b) | 0 : undefined));
const unsignedDivision = (compute) => each((a, b) => (b ? compute(a >>> 0, b >>> 0) | 0 : undefined));
const truncation = (low, high) => each((a) => (floatOf(a) > low - 1 && floatOf(a) < high ? floatOf(a) | 0 : undefined));
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
const highestBit = (a) => 31 - Math.clz32(a);
const roundEven = (x) => Math.round(x) - (Math.abs(x % 1) === 0.5 && Math.round(x) % 2 ? 1 : 0);
const bitField = (extract) =>
  each((a, offset, count) =>
    offset >>> 0 > 32 - count || count < 0 ? undefined : count && extract(a << (32 - offset - count), 32 - count) | 0,
  );

const add = float2((a, b) => a + b),
  subtract = float2((a, b) => a - b),
  multiply = float2((a, b) => a * b);
const dot = (a, b) => [multiply(a, b)].flat().reduce((sum, term) => add(sum, term));
const transpose = (matrix) => matrix[0].map((_, row) => matrix.map((column) => column[row]));
const matrixTimesVector = (matrix, vector) => transpose(matrix).map((row) => dot(row, vector));
const negate = each((a) => a ^ (1 << 31));

function determinant([first, ...rest]) {
  if (!rest.length) return first[0];
  const minors = first.map((_, dropped) =>
    determinant(rest.map((column) => column.filter((__, row) => row !== dropped))),
  );
  return dot(
    first,
    minors.map((minor, at) => (at % 2 ? negate(minor) : minor)),
  );
}

const select = (condition, a, b) =>
  Array.isArray(condition)
    ? condition.map((one, at) => select(one, a[at], b[at]))
    : condition === undefined
      ? forget(a)
      : condition
        ? a
        : b;
const forget = (value) => (Array.isArray(value) ? value.map(forget) : undefined);

/** False and anything is false: a compiler may compute both sides where the second matters only if the first is true. */
const absorbing = (zero, compute) =>
  function apply(a, b) {
    return Array.isArray(a)
      ? a.map((_, at) => apply(a[at], b[at]))
      : a === zero || b === zero
        ? zero
        : a === undefined || b === undefined
          ? undefined
          : compute(a, b);
  };
const logicalAnd = absorbing(0, (a, b) => a & b),
  logicalOr = absorbing(1, (a, b) => a | b);

const fromHalf = (half) =>
  bitsOf(
    (half & 0x8000 ? -1 : 1) *
      (half & 0x7c00 ? (1024 + (half & 1023)) * 2 ** (((half >> 10) & 31) - 25) : (half & 1023) * 2 ** -24),
  );
export const toHalf = each((bits) => {
  const half = ((bits >>> 16) & 0x8000) | (bits << 1 ? (((bits >> 13) & 0x3ffff) - (112 << 10)) & 0x7fff : 0);
  return fromHalf(half) === bits ? half : undefined;
});
const joinHalves = signed((low, high) => low | (high << 16));

export const OPERATIONS = {
  77: (vector, index) => vector[index], // VectorExtractDynamic
  78: (vector, component, index) => (index in vector ? vector.with(index, component) : forget(vector)), // VectorInsertDynamic
  83: (a) => a, // CopyObject
  84: transpose,
  109: truncation(0, 2 ** 32), // ConvertFToU
  110: truncation(-(2 ** 31), 2 ** 31), // ConvertFToS
  111: each((a) => bitsOf(a)), // ConvertSToF
  112: each((a) => bitsOf(a >>> 0)), // ConvertUToF
  124: (a) => a, // Bitcast
  126: each((a) => -a | 0),
  127: negate,
  128: signed((a, b) => a + b),
  129: add,
  130: signed((a, b) => a - b),
  131: subtract,
  132: signed(Math.imul),
  133: multiply,
  134: unsignedDivision((a, b) => a / b),
  135: signedDivision((a, b) => a / b),
  136: float2((a, b) => a / b),
  137: unsignedDivision((a, b) => a % b),
  138: signedDivision((a, b) => a % b), // SRem
  139: signedDivision((a, b) => ((a % b) + b) % b), // SMod
  140: float2((a, b) => a % b), // FRem
  141: float2((a, b) => a - b * Math.floor(a / b)), // FMod
  142: multiply, // VectorTimesScalar
  143: multiply, // MatrixTimesScalar
  144: (vector, matrix) => matrix.map((column) => dot(vector, column)),
  145: matrixTimesVector,
  146: (left, right) => right.map((column) => matrixTimesVector(left, column)),
  148: dot,
  154: (vector) => vector.reduce((any, one) => logicalOr(any, one)),
  155: (vector) => vector.reduce((all, one) => logicalAnd(all, one)),
  156: each((a) => +Number.isNaN(floatOf(a))),
  157: each((a) => +(Math.abs(floatOf(a)) === Infinity)),
  164: signed((a, b) => a === b), // LogicalEqual
  165: signed((a, b) => a !== b),
  166: logicalOr,
  167: logicalAnd,
  168: each((a) => a ^ 1),
  169: select,
  170: signed((a, b) => a === b),
  171: signed((a, b) => a !== b),
  ...Object.fromEntries(
    [(a, b) => a > b, (a, b) => a >= b, (a, b) => a < b, (a, b) => a <= b].flatMap((test, at) => [
      [172 + 2 * at, unsigned(test)],
      [173 + 2 * at, signed(test)],
    ]),
  ),
  // Ordered, then unordered. No program makes a NaN.
  ...Object.fromEntries(
    [
      (a, b) => a === b,
      (a, b) => a !== b,
      (a, b) => a < b,
      (a, b) => a > b,
      (a, b) => a <= b,
      (a, b) => a >= b,
    ].flatMap((test, at) => [
      [180 + 2 * at, floatTest(test)],
      [181 + 2 * at, floatTest(test)],
    ]),
  ),
  194: shift((a, b) => a >>> b),
  195: shift((a, b) => a >> b),
  196: shift((a, b) => a << b),
  197: absorbing(-1, (a, b) => a | b),
  198: signed((a, b) => a ^ b),
  199: absorbing(0, (a, b) => a & b),
  200: each((a) => ~a),
  201: each((base, insert, offset, count) => {
    const mask = (2 ** count - 1) << offset;
    return (base & ~mask) | ((insert << offset) & mask);
  }), // BitFieldInsert
  202: bitField((top, down) => top >> down),
  203: bitField((top, down) => top >>> down),
  204: each((a) => parseInt([...(a >>> 0).toString(2).padStart(32, "0")].reverse().join(""), 2) | 0), // BitReverse
  205: each((a) => (a >>> 0).toString(2).replaceAll("0", "").length), // BitCount
};

/** GLSL.std.450. */
export const EXTENDED = {
  1: float1(roundEven),
  2: float1(roundEven),
  3: float1(Math.trunc),
  4: float1(Math.abs),
  5: each((a) => Math.abs(a) | 0),
  6: float1(Math.sign),
  7: each((a) => Math.sign(a)),
  8: float1(Math.floor),
  9: float1(Math.ceil),
  10: float1((x) => x - Math.floor(x)),
  26: float2((x, y) => (x < 0 ? NaN : x ** y)),
  29: float1((x) => 2 ** x),
  30: float1(Math.log2),
  33: determinant,
  37: float2(Math.min),
  38: unsigned(Math.min),
  39: signed(Math.min),
  40: float2(Math.max),
  41: unsigned(Math.max),
  42: signed(Math.max),
  43: float3(clamp),
  44: each((x, low, high) => clamp(x >>> 0, low >>> 0, high >>> 0) | 0),
  45: each(clamp),
  46: float3((a, b, t) => a + (b - a) * t), // FMix
  48: float2((edge, x) => (x < edge ? 0 : 1)), // Step
  50: float3((a, b, c) => a * b + c),
  58: (pair) => joinHalves(...toHalf(pair)), // PackHalf2x16
  62: (word) => [word & 0xffff, word >>> 16].map((half) => (word === undefined ? word : fromHalf(half))), // UnpackHalf2x16
  68: (a, b) => [1, 2, 0].map((at) => subtract(multiply(a[at], b[(at + 1) % 3]), multiply(a[(at + 1) % 3], b[at]))), // Cross
  70: (normal, incident, other) => select(OPERATIONS[184](dot(other, incident), 0), normal, negate(normal)), // FaceForward
  71: (incident, normal) => subtract(incident, multiply(normal, multiply(dot(normal, incident), bitsOf(2)))), // Reflect
  73: each((a) => highestBit(a & -a)), // FindILsb
  74: each((a) => highestBit(a < 0 ? ~a : a)),
  75: each(highestBit),
  79: float2(Math.min), // NMin
  80: float2(Math.max),
  81: float3(clamp),
};

export const compareExchange = (old, expected, value) => select(OPERATIONS[170](old, expected), value, old);

/** What an atomic stores, from the old value and its operand. */
export const ATOMICS = {
  229: (_, operand) => operand,
  234: OPERATIONS[128],
  236: EXTENDED[39],
  237: EXTENDED[38],
  238: EXTENDED[42],
  239: EXTENDED[41],
  240: OPERATIONS[199],
  241: OPERATIONS[197],
  242: OPERATIONS[198],
};
