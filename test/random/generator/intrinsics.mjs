// The intrinsics whose results are exact.
import { expression } from "./expressions.mjs";
import { FACTOR, STORED, TERM, UNIT, either, fit, product, sum } from "./floats.mjs";
import { code, joined, value } from "./tree.mjs";
import { BOOL, FLOAT, SCALARS, isInteger, isThin, matrixOf, scalarOf, vectorOf, withScalar } from "./types.mjs";

const SMALL = { max: 8, bits: 1 };

export function intrinsic(scope, type, depth) {
  const { dice } = scope,
    { scalar, kind } = type;
  const isFloat = scalar === "float",
    isNumber = scalar !== "bool",
    isMatrix = kind === "matrix";
  const argument = (of = type, range = TERM) => fit(dice, expression(scope, of, depth - 1), range);
  const like = (other) => argument(withScalar(type, other));
  /** `rangeOf` gets the arguments' ranges. */
  const apply = (name, args, rangeOf) =>
    value(type, code`${name}(${joined(args)})`, isFloat && rangeOf(...args.map(({ range }) => range)));
  const size = () => dice.between(2, 4);

  function multiply() {
    const inner = size(),
      vector = vectorOf(scalar, inner);
    const types = isMatrix
      ? [matrixOf(scalar, type.rows, inner), matrixOf(scalar, inner, type.columns)]
      : kind === "scalar"
        ? [vector, vector]
        : dice.pick([
            [vector, matrixOf(scalar, inner, type.count)],
            [matrixOf(scalar, type.count, inner), vector],
            [scalarOf(scalar), type],
          ]);
    return apply(
      kind === "scalar" && dice.chance(0.8) ? "dot" : "mul",
      types.map((of) => argument(of, FACTOR)),
      (a, b) => product(a, b, inner),
    );
  }

  function determinant() {
    const rows = size();
    return apply("determinant", [argument(matrixOf(scalar, rows, rows), { max: 4, bits: 1 })], () => ({
      max: 24 * 4 ** rows,
      bits: rows,
    }));
  }

  /** A power of a power of two, rounded because `pow` is not exact. */
  function specular() {
    const base = code`(${argument(BOOL)} ? 0.5f : 0.25f)`;
    return value(type, code`round(64.0f * lit(${argument()}, ${base}, ${dice.between(1, 3)}).z)`, STORED);
  }

  /** Whatever a remainder is rounded to, it has the sign of its left operand. */
  function remainderSign() {
    const left = code`(abs(${argument(FLOAT)}) + 1.0f)`,
      right = dice.pick(["0.1f", "0.3f", "1.1f"]);
    return value(type, dice.chance(0.5) ? code`(fmod(${left}, ${right}) >= 0)` : code`(${left} % ${right} >= 0)`);
  }

  const plain = isNumber && (isFloat || !isMatrix || scope.hasRarities);
  const opposite = scalar === "int" ? "uint" : "int";
  return dice.first([
    [plain && 3, () => apply(dice.pick(["min", "max"]), [argument(), argument()], either)],
    [
      plain && 1,
      () =>
        value(
          type,
          code`clamp(${argument()}, ${dice.pick(scalar === "uint" ? [0, 3] : [-9, 0, 3])}, ${dice.pick([3, 40])})`,
          { max: 40, bits: TERM.bits },
        ),
    ],
    [plain && 1, () => apply("abs", [argument()], either)],
    [
      plain && 1,
      () =>
        apply("mad", [argument(type, FACTOR), argument(type, FACTOR), argument()], (a, b, c) => sum(product(a, b), c)),
    ],
    [isNumber && !isThin(type) && 3, multiply],
    [isMatrix && 3, () => apply("transpose", [argument(matrixOf(scalar, type.columns, type.rows))], either)],

    [
      isFloat && 2,
      () =>
        apply(dice.pick(["floor", "ceil", "trunc", "round"]), [argument()], ({ max }) => ({
          max: Math.ceil(max),
          bits: 0,
        })),
    ],
    [isFloat && 1.5, () => apply(dice.pick(["frac", "saturate"]), [argument()], ({ bits }) => ({ max: 1, bits }))],
    [isFloat && 1, () => apply("step", [argument(), argument()], () => UNIT)],
    [
      isFloat && 1,
      () =>
        apply("lerp", [argument(type, STORED), argument(type, STORED), argument(type, SMALL)], (a, b, t) =>
          sum(a, product(sum(a, b), t)),
        ),
    ],
    [
      isFloat && !isMatrix && 0.5,
      () => value(type, code`asfloat((${like("uint")} & 0x807c0000u) | 0x41000000u)`, { max: 16, bits: 2 }),
    ],
    [
      isFloat && !isMatrix && 0.5,
      () => value(type, code`f16tof32((${like("uint")} & 0xffff83e0u) | 0x4800u)`, { max: 16, bits: 2 }),
    ],
    [type === FLOAT && 1, determinant],
    [isFloat && !isMatrix && 0.7, () => value(type, code`pow(${argument(type, FACTOR)}, 2)`, product(FACTOR, FACTOR))],
    [type === FLOAT && 0.7, specular],
    [
      type.name === "float3" && 2,
      () => apply("cross", [argument(type, FACTOR), argument(type, FACTOR)], (a, b) => product(a, b, 2)),
    ],
    [
      isFloat && kind === "vector" && 0.5,
      () =>
        apply("reflect", [argument(type, SMALL), argument(type, SMALL)], (i, n) =>
          sum(i, product(product(i, n, 8), n)),
        ),
    ],
    [
      isFloat && kind === "vector" && 0.5,
      () => apply("faceforward", [argument(), argument(type, FACTOR), argument(type, FACTOR)], (n) => n),
    ],

    [scalar === "int" && !isMatrix && 1, () => apply("sign", [like(dice.pick(["int", "float"]))])],
    [isInteger(type) && !isMatrix && 1, () => value(type, code`as${scalar}(${like(opposite)})`)],
    // An odd multiple of 1/64 is not zero, whose sign is not defined.
    [isInteger(type) && !isMatrix && 1, () => value(type, code`as${scalar}(${like("float")} + 0.015625f)`)],
    [
      scalar === "uint" && !isMatrix && 2,
      () => apply(dice.pick(["countbits", "reversebits", "firstbitlow", "firstbithigh"]), [argument()]),
    ],
    [
      scalar === "int" && !isMatrix && 1,
      () => value(type, code`${type.name}(${dice.pick(["firstbitlow", "firstbithigh"])}(${argument()}))`),
    ],
    [
      scalar === "uint" && !isMatrix && 0.5,
      () => value(type, code`f32tof16(${argument(withScalar(type, "float"), STORED)} + 0.125f)`),
    ],

    [type === BOOL && 0.5, remainderSign],
    [
      type === BOOL && 1,
      () =>
        apply(dice.pick(["any", "all"]), [
          argument(
            dice.chance(0.85)
              ? vectorOf(dice.pick([...SCALARS, "bool", "bool"]), size())
              : matrixOf("float", 2, size()),
          ),
        ]),
    ],
  ]);
}
