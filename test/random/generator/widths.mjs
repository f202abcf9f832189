// Integers of 16 and 64 bits, mixed with one another and with those of 32. The usual conversions give each node its type, which the
// generator does not follow: the whole is widened and folded into a word.
import { condition, expression } from "./expressions.mjs";
import { unsuffixed, wideLiteral } from "./literals.mjs";
import { code, optional, value } from "./tree.mjs";
import { INT, UINT } from "./types.mjs";

const NAMES = { "64-bit": ["int64_t", "uint64_t"], "16-bit": ["int16_t", "uint16_t"] };
export const WIDTHS = Object.keys(NAMES);

export const FOLD = optional(code`uint fold(uint64_t x) { return uint(x) + 3u * uint(x >> 32); }`, "fold");

const typeName = ({ dice, features }) =>
  dice.pick(
    dice.chance(0.25) ? ["int", "uint"] : WIDTHS.filter((one) => features.has(one)).flatMap((one) => NAMES[one]),
  );

/** An operator and its right operand. No divisor is 0 or -1. */
function step(scope, depth) {
  const { dice } = scope,
    operator = dice.pick(["+", "-", "*", "^", "&", "|", "<<", ">>", "/", "/", "%"]);
  if ("/%".includes(operator)) return [operator, code`((${mixed(scope, depth - 1)} & 28) - 14)`];
  if (dice.chance(0.7)) return [operator, mixed(scope, depth - 1)];
  if (operator.length > 1) return [operator, dice.below(64)];
  return [operator, scope.features.has("64-bit") ? wideLiteral(dice) : unsuffixed(dice)];
}

function mixed(scope, depth) {
  const { dice } = scope,
    inner = () => mixed(scope, depth - 1),
    word = () => expression(scope, dice.pick([INT, UINT]), Math.min(depth, 0));
  const name = typeName(scope);
  if (depth <= 0)
    return name.includes("64") && dice.chance(0.4)
      ? code`(((${name})${word()} << 32) ^ ${word()})`
      : code`((${name})${word()})`;
  return dice.first([
    [
      8,
      () => {
        const left = inner(),
          [operator, right] = step(scope, depth);
        return code`(${left} ${operator} ${right})`;
      },
    ],
    [2, () => code`${name}(${inner()} ${dice.pick(["<", ">", "<=", ">=", "=="])} ${inner()})`],
    [1, () => code`(${dice.pick("-~")}${inner()})`],
    [1, () => code`((${name})${inner()})`],
    [1, () => code`(${condition(scope, 0)} ? ${inner()} : ${inner()})`],
    [1.5, () => code`${dice.pick(["min", "max"])}(${inner()}, ${inner()})`],
    [0.5, () => code`abs(${inner()})`],
    [
      1,
      () =>
        code`(${name}2(${inner()}, ${inner()}) ${dice.pick("+-*^")} ${typeName(scope)}(${inner()})).${dice.pick("xy")}`,
    ],
  ]);
}

const folded = ({ features }, node) => (features.has("64-bit") ? code`fold(${node})` : code`uint(${node})`);

export const ofMixedWidths = (scope, type, depth) =>
  value(type, code`${type.name}(${folded(scope, mixed(scope, Math.min(depth, 2)))})`);

/** A compound assignment computes in the common type, and then narrows. */
export function mixedAssignment(scope) {
  const name = scope.name("w"),
    start = scope.full(() => mixed(scope, 1)),
    [operator, right] = scope.full(() => step(scope, 2));
  scope.write(["hash"]);
  return optional(
    code`${typeName(scope)} ${name} = ${start};\n${name} ${operator}= ${right};\nnote(${folded(scope, name)});`,
  );
}
