// Unary and binary operators.
import { LITERAL, bareLiteral, condition, expression } from "./expressions.mjs";
import { FACTOR, STORED, TERM, fit, floatText, product, sum } from "./floats.mjs";
import { code, value } from "./tree.mjs";
import { BOOL, isInteger, scalarOf, withScalar } from "./types.mjs";

/** A right operand of the shape of `type`, or a scalar, or a literal. */
function operand(scope, type, depth, range = TERM) {
  const { dice } = scope;
  if (dice.chance(0.2)) return { parts: [bareLiteral(dice, type.scalar)], range: LITERAL };
  return fit(dice, expression(scope, dice.chance(0.15) ? scalarOf(type.scalar) : type, depth - 1), range);
}

/** An integer operator and its right operand. No divisor is 0 or -1. HLSL masks the amount of a shift itself. */
export function integerStep(scope, type, depth) {
  const { dice } = scope;
  const operator = dice.pick(
    type.kind === "matrix" && !scope.hasRarities
      ? "+-*"
      : ["+", "+", "-", "-", "*", "*", "^", "^", "&", "|", "<<", ">>", "/", "%"],
  );
  if (operator === "<<" || operator === ">>") {
    if (dice.chance(0.5)) return [operator, dice.below(32)];
    const amount = expression(scope, withScalar(type, dice.pick(["int", "uint"])), depth - 1);
    // DXC's DXIL does not mask it for a matrix.
    return [operator, type.kind === "matrix" ? code`(${amount} & 31)` : amount];
  }
  if (operator === "/" || operator === "%") {
    if (dice.chance(0.5))
      return [operator, dice.pick([1, 2, 3, 4, 7, 8, 10, 256, ...(type.scalar === "int" ? [-2, -5, -16] : [])])];
    const divisor = expression(scope, type, depth - 1);
    return [
      operator,
      type.scalar === "int" ? code`((${divisor} & 28) - 14)` : code`(${divisor} | ${dice.pick([1, 2, 16])}u)`,
    ];
  }
  const narrower = dice.chance(0.12) && type.kind !== "matrix" && dice.pick(["bool", "int"]);
  return [operator, narrower ? expression(scope, withScalar(type, narrower), depth - 1) : operand(scope, type, depth)];
}

/** A float operator, its right operand, and the range of the result where the left one is in `left`, at most FACTOR. */
export function floatStep(scope, type, depth, left) {
  const { dice } = scope;
  const operator = dice.pick(["+", "+", "-", "-", "*", "*", "*", "/", "%"]),
    power = dice.pick([1, 2, 4, -2, -4]);
  if (operator === "/") return [operator, floatText(power), { max: left.max, bits: left.bits + 2 }];
  if (operator === "%") return [operator, floatText(Math.abs(power)), left];
  const right =
    dice.chance(0.1) && type.kind !== "matrix"
      ? { ...code`(${expression(scope, withScalar(type, "int"), depth - 1)} % 9)`, range: LITERAL }
      : operand(scope, type, depth, operator === "*" ? FACTOR : TERM);
  return [operator, right, (operator === "*" ? product : sum)(left, right.range)];
}

function logical(scope, type, depth) {
  const { dice, version } = scope,
    isAnd = dice.chance(0.5);
  const makers = Array(2).fill(() =>
    type === BOOL ? condition(scope, depth - 1) : expression(scope, type, depth - 1),
  );
  const isCall = version === 2021 && type !== BOOL;
  const [left, right] = version === 2021 && !isCall ? scope.sequenced(...makers) : makers.map((make) => make());
  return isCall ? code`${isAnd ? "and" : "or"}(${left}, ${right})` : code`(${left} ${isAnd ? "&&" : "||"} ${right})`;
}

function comparison(scope, type, depth) {
  const { dice } = scope,
    compared = withScalar(type, dice.pick(["int", "int", "uint", "uint", "float", "float", "bool"]));
  const isOrdered = compared.scalar !== "bool" || scope.hasRarities;
  const operator = dice.pick(["==", "!=", ...(isOrdered ? ["<", "<=", ">", ">=", "<", ">"] : [])]),
    left = expression(scope, compared, depth - 1);
  // Operands that are often equal tell `<` from `<=`.
  if (isInteger(compared) && dice.chance(0.5)) {
    const few = (node) => (compared.scalar === "int" ? code`(${node} % 3)` : code`(${node} & 3u)`);
    return code`(${few(left)} ${operator} ${dice.chance(0.5) ? dice.between(1, 2) : few(expression(scope, compared, depth - 1))})`;
  }
  return code`(${left} ${operator} ${operand(scope, compared, depth)})`;
}

/** Operators with small constants, one on top of another, as folding rules look for. */
export function constantChain(scope, type, depth) {
  const { dice } = scope,
    near = dice.between(1, 4);
  const constant = (operator) =>
    "<< >>".includes(operator)
      ? dice.pick([near, near, dice.below(32)])
      : dice.pick([2 ** near, 2 ** near, 2 ** near - 1, dice.between(1, 40)]);
  const steps = dice.several(2, 3, () => dice.pick(["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]));
  return steps.reduce(
    (left, operator) => value(type, code`(${left} ${operator} ${constant(operator)})`),
    expression(scope, type, depth - 2),
  );
}

export function operation(scope, type, depth) {
  const { dice } = scope;
  if (type.scalar === "bool") {
    if (type.kind === "matrix" && !scope.hasRarities) return undefined;
    return value(
      type,
      dice.first([
        [5, () => comparison(scope, type, depth)],
        [depth > 0 && 4, () => logical(scope, type, depth)],
        [
          depth > 0 && 1,
          () => code`(!${expression(scope, dice.chance(0.8) ? type : withScalar(type, "int"), depth - 1)})`,
        ],
        [1, () => code`(!${comparison(scope, type, depth)})`],
      ]),
    );
  }
  const left = fit(dice, expression(scope, type, depth - 1), dice.chance(0.5) ? FACTOR : STORED);
  if (dice.chance(0.1) && (type.kind !== "matrix" || type.scalar === "float" || scope.hasRarities))
    return value(type, code`(${dice.pick(type.scalar === "float" ? "--+" : "--~~+")}${left})`, left.range);
  const [operator, right, range] =
    type.scalar === "float" ? floatStep(scope, type, depth, left.range) : integerStep(scope, type, depth);
  const swaps = "+-*&|^".includes(operator) && dice.chance(0.3);
  return value(type, swaps ? code`(${right} ${operator} ${left})` : code`(${left} ${operator} ${right})`, range);
}
