// Integer literals of every size, and the places where their type is hard to get right.
import { condition, expression } from "./expressions.mjs";
import { code, value } from "./tree.mjs";
import { BOOL, INT, UINT } from "./types.mjs";

const LARGE = [0x80000000, 0xffffffff, 0x80000001, 0xfffffff0, 0x7fffffff];
const HUGE = [1n << 32n, (1n << 32n) + 5n, (1n << 63n) - 1n, 0xffffffff00n];

export const spelled = (dice, number) => (dice.chance(0.5) ? `0x${number.toString(16)}` : String(number));

/** A literal without a suffix and without a sign, often of 2^31 or more. */
export const unsuffixed = (dice) => spelled(dice, dice.chance(0.5) ? dice.pick(LARGE) : dice.word());

/** A literal of up to 64 bits, with any suffix. */
export function wideLiteral(dice) {
  const number = dice.chance(0.5) ? dice.pick(HUGE) : BigInt(dice.word()) << BigInt(dice.pick([0, 0, 13, 31]));
  if (dice.chance(0.15)) return `0x${(number | (1n << 63n)).toString(16)}${dice.pick(["ull", "ULL", "ul"])}`;
  return spelled(dice, number) + dice.pick(["", "", "l", "ll", "LL", "ul", "ull", "ULL"]);
}

/** An `int` or `uint` that is computed from literals before they have a type. */
export function ofLiterals(scope, type, depth) {
  const { dice } = scope;
  const one = () => unsuffixed(dice) + dice.pick(["", "", "", "", "u", "U"]);
  const choice = () => code`(${condition(scope, depth - 1)} ? ${one()} : ${one()})`;
  const either = () => (dice.chance(0.5) ? one() : choice());
  const typed = () => expression(scope, dice.pick([INT, UINT]), depth - 1);
  const extreme = () => dice.pick(["min", "max"]),
    order = () => dice.pick(["<", ">", "<=", ">=", "=="]);
  const text = dice.first([
    [2, () => code`${extreme()}(${either()}, ${one()})`],
    [2, () => code`${extreme()}(${typed()}, ${either()})`],
    [1, () => code`clamp(${either()}, ${dice.below(9)}, ${spelled(dice, dice.pick(LARGE))})`],
    [2, () => code`${dice.pick(["firstbithigh", "firstbitlow", "countbits", "abs"])}(${either()})`],
    [2, () => code`${either()} ${order()} ${dice.chance(0.5) ? one() : typed()}`],
    // DXC computes this in 64 bits where it can fold the condition, and in 32 where it cannot.
    [1, () => code`(id % 3u == 1u ? ${one()} : ${one()}) ${dice.pick([">>", "/", "%"])} ${dice.between(1, 31)}`],
    [1, () => code`(${expression(scope, BOOL, depth - 1)} ? ${typed()} : ${one()}) ${order()} ${dice.below(9)}`],
  ]);
  return value(type, code`${type.name}(${text})`);
}
