// Variables and their parts: fields, elements, rows, components and swizzles. A place is { parts, type, variable, isPartial }.
import { expression } from "./expressions.mjs";
import { code } from "./tree.mjs";
import { INT, UINT, scalarOf, vectorOf } from "./types.mjs";

export function index(scope, length, depth) {
  const { dice } = scope;
  const counters = scope.variables.filter(({ below }) => below <= length);
  if (counters.length && dice.chance(0.6)) return dice.pick(counters).name;
  if (depth < 0 || dice.chance(0.55)) return dice.below(length);
  const isPowerOfTwo = !(length & (length - 1));
  return isPowerOfTwo
    ? code`${expression(scope, dice.pick([INT, UINT]), depth - 1)} & ${length - 1}`
    : code`${expression(scope, UINT, depth - 1)} % ${length}u`;
}

function reaches(type, wanted, isWritten) {
  if (type === wanted) return true;
  if (type.fields) return type.fields.some((field) => reaches(field.type, wanted, isWritten));
  if (type.element) return reaches(type.element, wanted, isWritten);
  return (
    type.scalar === wanted.scalar &&
    wanted.kind !== "matrix" &&
    ((type.kind === "vector" && !isWritten) || wanted.count <= type.count)
  );
}

export function swizzle(dice, type, count, isWritten) {
  const base = dice.below(2);
  const names =
    type.kind === "matrix"
      ? Array.from(
          { length: type.count },
          (_, at) => `${base ? "_" : "_m"}${Math.floor(at / type.columns) + base}${(at % type.columns) + base}`,
        )
      : [...(dice.chance(0.8) ? "xyzw" : "rgba").slice(0, type.count)];
  return `.${(isWritten ? dice.shuffled(names).slice(0, count) : dice.several(count, count, () => dice.pick(names))).join("")}`;
}

/** One step into a place, toward the type `wanted` if there is one. */
function step(scope, place, { wanted, isWritten, depth }) {
  const { dice } = scope,
    { type } = place;
  const into = (part, text, more) => ({ ...place, ...code`${place.parts}${text}`, type: part, ...more });
  if (type.fields) {
    const field = dice.pick(type.fields.filter((one) => !wanted || reaches(one.type, wanted, isWritten)));
    return into(field.type, `.${field.name}`, { bits: field.bits });
  }
  if (type.element) return into(type.element, code`[${index(scope, type.length, depth)}]`);
  const row = type.kind === "matrix" && vectorOf(type.scalar, type.columns);
  if (row?.count > 1 && (!wanted || reaches(row, wanted, isWritten)) && dice.chance(0.65))
    // In a constant buffer, DXC's DXIL finds a row by a variable only where the matrix is square.
    return into(
      row,
      code`[${place.variable?.isUniform && type.rows !== type.columns ? dice.below(type.rows) : index(scope, type.rows, depth)}]`,
      { isPartial: true },
    );
  const count = wanted?.count ?? dice.between(1, Math.min(type.count, 4));
  if (count === 1 && !row && !place.isSwizzle && dice.chance(0.35))
    return into(scalarOf(type.scalar), code`[${index(scope, type.count, depth)}]`, { isPartial: true });
  return into(vectorOf(type.scalar, count), swizzle(dice, type, count, isWritten), {
    isPartial: true,
    isSwizzle: true,
  });
}

/** A part of `whole`: of the type `wanted`, or else any that `accepts` takes. Every scalar must be acceptable. */
export function partOf(scope, whole, request) {
  const { wanted, accepts = () => true } = request,
    { dice } = scope;
  let place = whole;
  while (
    wanted
      ? place.type !== wanted
      : place.type.kind !== "scalar" && (!accepts(place.type) || dice.chance(place.isSwizzle ? 0.1 : 0.55))
  ) {
    place = step(scope, place, request);
  }
  return place.type.kind === "vector" && dice.chance(0.15)
    ? step(scope, place, { ...request, wanted: place.type })
    : place;
}

/**
 * A part of some variable, if there is one that suits. It is marked as read, which keeps the rest of the expression from writing it;
 * a caller that writes it marks that once the operands are generated.
 */
export function findPlace(scope, request) {
  const { wanted, isWritten, allows = () => true, depth } = request,
    { dice } = scope;
  const candidates = scope.variables.filter(
    (variable) =>
      allows(variable) &&
      (!wanted || reaches(variable.type, wanted, isWritten)) &&
      (isWritten ? !variable.isConstant && scope.canWrite(variable.keys) : scope.canRead(variable.keys)),
  );
  if (!candidates.length) return undefined;
  // The later of two, so that locals and parameters are preferred to globals.
  const variable = candidates[Math.max(dice.below(candidates.length), dice.below(candidates.length))];
  scope.read(variable.keys);
  return partOf(scope, { parts: [variable.spell?.(depth) ?? variable.name], type: variable.type, variable }, request);
}
