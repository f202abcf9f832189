// Expressions that write: assignments, increments and calls.
import { storable } from "./expressions.mjs";
import { STORED } from "./floats.mjs";
import { integerStep } from "./operators.mjs";
import { findPlace } from "./places.mjs";
import { aside, code, hasExpression, joined, value } from "./tree.mjs";
import { isInteger, withScalar } from "./types.mjs";

/** Calls stop once a function is this large with its callees inlined. */
const MAX_SIZE = 900;

/** Only together.mjs calls a function that `needs` other threads. */
const isOrdinary = ({ needs }) => needs === undefined;

/** An assignment or increment of a place of the type `wanted`, or of any. */
export function sideEffect(scope, wanted, depth) {
  const { dice } = scope;
  const place = findPlace(scope, { wanted, isWritten: true, depth });
  if (!place) return undefined;
  const { type } = place;
  let again = [];
  const text = dice.first([
    [3, () => code`${place.parts} = ${storable(scope, type, depth - 1)}`],
    [
      isInteger(type) && 4,
      () => {
        const [operator, right] = integerStep(scope, type, depth);
        // DXC's DXIL stores nothing in a matrix if the value of this is used. In `(m += x, m)` it is not.
        if (type.kind === "matrix" && !hasExpression({ parts: place.parts })) again = aside(code`, ${place.parts}`);
        return code`${place.parts} ${operator}= ${right}`;
      },
    ],
    [
      isInteger(type) && (!place.isSwizzle || scope.hasRarities) && 2,
      () => {
        const operator = dice.pick(["++", "--"]);
        return dice.pick([code`${operator}${place.parts}`, code`${place.parts}${operator}`]);
      },
    ],
  ]);
  scope.write(place.variable.keys);
  return { ...value(type, code`(${text}${again})`, STORED), statement: code`${text};`, place };
}

/** The place for an `out` or `inout` argument, or for the object of a method. `taken` are the keys that it may not share. */
function reference(scope, callee, { type, direction }, taken, earlier, depth) {
  const isConverted = isInteger(type) && type.kind !== "matrix" && scope.dice.chance(0.1);
  const request = {
    wanted: isConverted ? withScalar(type, type.scalar === "int" ? "uint" : "int") : type,
    isWritten: true,
    depth: depth - 1,
    allows: ({ keys }) => callee.mayAlias || !keys.some((key) => taken.has(key)),
  };
  const twin =
    callee.mayAlias &&
    direction &&
    earlier.find((place) => place.type === type && place.parts.every((part) => !part.parts));
  const place = twin && scope.dice.chance(0.6) ? twin : findPlace(scope, request);
  if (!place || place.bits) return undefined;
  for (const key of place.variable.keys) taken.add(key);
  return place;
}

/**
 * DXC always copies a swizzle, a part of a matrix or a converted value, and passes a local by reference where it can. If a later argument is such a
 * local, the copy is written back over it, where a later argument is otherwise written last.
 */
function hasUnorderedCopies(places, parameters, first) {
  const isConverted = (at) => places[at].type !== parameters[at].type;
  const holds = (place, at) => (later, next) =>
    next > at && later?.variable === place.variable && !later.isSwizzle && !isConverted(next);
  return places.some(
    (place, at) => place && at >= first && (place.isPartial || isConverted(at)) && places.some(holds(place, at)),
  );
}

/** A call of a function with the result `wanted`, or of any, among those that `allows` picks. */
export function call(
  scope,
  wanted,
  depth,
  allows = (callee) => isOrdinary(callee) && scope.function.size + callee.size < MAX_SIZE,
) {
  const { dice } = scope;
  const callee = dice.pick(
    scope.functions
      .filter(allows)
      .filter(
        ({ result, reads, writes }) =>
          (!wanted || result === wanted) && scope.canRead([...reads]) && scope.canWrite([...writes]),
      ),
  );
  if (!callee) return undefined;
  const parameters = [...(callee.owner ? [{ type: callee.owner, direction: "inout" }] : []), ...callee.parameters];
  const taken = new Set([...callee.reads, ...callee.writes]),
    places = [];
  // Each is found as if it were the only one, so that two of them can be parts of one variable.
  const found = scope.sequenced(
    ...parameters.map((parameter) => () => {
      const place = parameter.direction && reference(scope, callee, parameter, taken, places, Math.min(depth, 1));
      if (place) places.push(place);
      return place;
    }),
  );
  if (parameters.some(({ direction }, at) => direction && !found[at])) return undefined;
  if (hasUnorderedCopies(found, parameters, callee.owner ? 1 : 0)) return undefined;
  const given = parameters.at(-1)?.isDefaulted && dice.chance(0.5) ? parameters.slice(0, -1) : parameters;
  const args = given.map(({ type }, at) => (found[at] ? { parts: found[at].parts } : storable(scope, type, depth - 1)));
  scope.read([...callee.reads]);
  scope.write([...callee.writes, ...places.flatMap(({ variable }) => variable.keys)]);
  scope.function.size += callee.size;
  callee.isCalled = true;
  const text = callee.owner
    ? code`${args[0]}.${callee.name}(${joined(args.slice(1))})`
    : code`${callee.name}(${joined(args)})`;
  return callee.result ? value(callee.result, text, STORED) : text;
}
