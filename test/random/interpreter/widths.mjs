// Operations on integers of 16 and 64 bits, which are signed BigInts, and conversions between any two widths.
import { EXTENDED, OPERATIONS, bitsOf, each, floatOf } from "./arithmetic.mjs";

const signed = (compute) => ({ compute, read: BigInt.asIntN });
const unsigned = (compute) => ({ compute, read: BigInt.asUintN });
const shift = (compute) => (a, b, bits) => (b >= 0 && b < bits ? compute(a, b) : undefined);
const [min, max] = [(a, b) => (a < b ? a : b), (a, b) => (a > b ? a : b)];
const fromFloat = unsigned((a) => BigInt(Math.trunc(floatOf(Number(a)))));
const digits = (a) => a.toString(2);

const CORE = {
  109: fromFloat,
  110: fromFloat,
  111: signed((a) => bitsOf(Number(a))),
  112: unsigned((a) => bitsOf(Number(a))),
  113: unsigned((a) => a), // UConvert
  114: signed((a) => a),
  126: signed((a) => -a),
  128: signed((a, b) => a + b),
  130: signed((a, b) => a - b),
  132: signed((a, b) => a * b),
  134: unsigned((a, b) => (b ? a / b : undefined)),
  135: signed((a, b) => (b ? a / b : undefined)),
  137: unsigned((a, b) => (b ? a % b : undefined)),
  138: signed((a, b) => (b ? a % b : undefined)),
  170: signed((a, b) => a === b),
  171: signed((a, b) => a !== b),
  ...Object.fromEntries(
    [(a, b) => a > b, (a, b) => a >= b, (a, b) => a < b, (a, b) => a <= b].flatMap((test, at) => [
      [172 + 2 * at, unsigned(test)],
      [173 + 2 * at, signed(test)],
    ]),
  ),
  194: unsigned(shift((a, b) => a >> b)),
  195: signed(shift((a, b) => a >> b)),
  196: signed(shift((a, b) => a << b)),
  197: signed((a, b) => a | b),
  198: signed((a, b) => a ^ b),
  199: signed((a, b) => a & b),
  200: signed((a) => ~a),
  204: unsigned((a, _, bits) => BigInt(`0b${[...digits(a).padStart(bits, "0")].reverse().join("")}`)),
  205: unsigned((a) => digits(a).replaceAll("0", "").length),
};
const highestBit = (a) => (a ? digits(a).length - 1 : -1);
const GLSL = {
  5: signed((a) => max(a, -a)),
  38: unsigned(min),
  39: signed(min),
  41: unsigned(max),
  42: signed(max),
  73: unsigned((a) => highestBit(a & -a)),
  74: signed((a) => highestBit(a < 0 ? ~a : a)),
  75: unsigned(highestBit),
};

function resized(word, bits) {
  if (word === undefined || bits === 1) return word === undefined ? word : Number(BigInt(word) & 1n);
  return bits === 32 ? Number(BigInt.asIntN(32, BigInt(word))) : BigInt.asIntN(bits, BigInt(word));
}

function atWidth({ compute, read }, from, to) {
  const apply = (a, b = 0) => resized(compute(read(from, BigInt(a)), read(from, BigInt(b)), from), to);
  const [unary, binary] = [each((a) => apply(a)), each((a, b) => apply(a, b))];
  return (...operands) => (operands.length > 1 ? binary : unary)(...operands);
}

/** Between 64 bits and two words. */
function bitcast(from, to) {
  if (from === to) return OPERATIONS[124];
  if (to === 64) return ([low, high]) => resized((BigInt(high) << 32n) | BigInt(low >>> 0), 64);
  return (whole) => [resized(whole, 32), resized(BigInt(whole) >> 32n, 32)];
}

const isOdd = (bits) => bits === 16 || bits === 64;

/** SPIR-V's operation `op`, from operands of `from` bits to a result of `to` bits. A bool has one. */
export function operationOf(op, from, to) {
  if (op === 124) return bitcast(from, to);
  return CORE[op] && (isOdd(from) || isOdd(to) || !OPERATIONS[op]) ? atWidth(CORE[op], from, to) : OPERATIONS[op];
}

/** The same for GLSL.std.450. */
export function extendedOf(op, from, to) {
  return isOdd(from) ? GLSL[op] && atWidth(GLSL[op], from, to) : EXTENDED[op];
}
