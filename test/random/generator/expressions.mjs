// Expressions of a given type: leaves, conversions, constructors and choices. Operators, intrinsics and effects have their own files.
import { call, sideEffect } from "./effects.mjs";
import { STORED, TERM, UNIT, either, fit, floatText } from "./floats.mjs";
import { intrinsic } from "./intrinsics.mjs";
import { ofLiterals, spelled } from "./literals.mjs";
import { constantChain, operation } from "./operators.mjs";
import { findPlace, index, partOf, swizzle } from "./places.mjs";
import { BYTES_PER_THREAD } from "./sizes.mjs";
import { lookup } from "./textures.mjs";
import { code, joined, value } from "./tree.mjs";
import {
  BOOL,
  FLOAT,
  INT,
  SCALARS,
  UINT,
  hasBitFields,
  isInteger,
  isThin,
  leavesOf,
  matrixOf,
  scalarOf,
  vectorOf,
  withScalar,
} from "./types.mjs";
import { WIDTHS, ofMixedWidths } from "./widths.mjs";

/** A literal without a type of its own, for use beside an operand that has one. DXC computes with 64 bits where all are such. */
export function bareLiteral(dice, scalar) {
  if (scalar === "bool") return String(dice.chance(0.5));
  if (scalar === "float")
    return floatText(dice.pick([0, 1, -1, 2, 0.5, dice.between(-32, 32) / 4, dice.between(-32, 32) / 4])).slice(0, -1);
  return scalar === "uint" ? spelled(dice, dice.word()) : String(Math.max(dice.word() | 0, -0x7fffffff));
}
export const LITERAL = { max: 8, bits: 2 };

export function literal(dice, type) {
  const one = () =>
    type.scalar === "uint" ? `${dice.word()}u` : bareLiteral(dice, type.scalar) + (type.scalar === "float" ? "f" : "");
  if (type.kind === "scalar") return value(type, type === INT ? code`int(${one()})` : code`(${one()})`, LITERAL);
  return value(
    type,
    dice.chance(0.3)
      ? code`((${type.name})${one()})`
      : code`${type.name}(${joined(dice.several(type.count, type.count, one))})`,
    LITERAL,
  );
}

/** An expression that has a defined, exact value in `scalar`, and the range that it has there. */
function convertible(dice, node, scalar) {
  const { type } = node;
  if (type.scalar === "float" && scalar === "uint") return { ...code`abs(${node})` };
  if (scalar !== "float" || type.scalar === "float") return { parts: [node], range: node.range };
  if (type.scalar === "bool") return { parts: [node], range: UNIT };
  return {
    ...dice.pick([code`(${node} & 63)`, code`(${node} % 61)`, code`(${node} >> 26)`]),
    range: { max: 64, bits: 0 },
  };
}

function convert(dice, node, type) {
  if (node.type === type) return node;
  const safe = convertible(dice, node, type.scalar);
  return value(
    type,
    node.type.count === type.count && dice.chance(0.5) ? code`${type.name}(${safe})` : code`((${type.name})${safe})`,
    safe.range,
  );
}

/** A type that converts to `type`: by its scalar, by repeating, or by truncation. */
function sourceType({ dice, hasRarities }, type) {
  const scalar = dice.pick(SCALARS);
  return dice.first([
    [
      (type.kind !== "matrix" || type.scalar !== "float" || !isInteger({ scalar }) || hasRarities) && 6,
      () => withScalar(type, scalar),
    ],
    [1, () => scalarOf(scalar)],
    [
      1,
      () =>
        type.kind === "matrix"
          ? matrixOf(type.scalar, dice.between(type.rows, 4), dice.between(type.columns, 4))
          : vectorOf(scalar, dice.between(type.count, 4)),
    ],
  ]);
}

/** What may be assigned, passed or returned as `type`, at times by an implicit conversion. */
export function storable(scope, type, depth) {
  const { dice } = scope;
  if (!type.scalar) return expression(scope, type, depth);
  const source = dice.chance(0.15) ? sourceType(scope, type) : type;
  return convertible(
    dice,
    fit(dice, expression(scope, source, depth), type.scalar === "float" ? STORED : TERM),
    type.scalar,
  );
}

/** Braces around the values of a type, nested or flattened. */
export function initializer(scope, type, depth) {
  const { dice } = scope;
  if (type.kind === "scalar" || type.count > 64 || hasBitFields(type) || dice.chance(type.scalar ? 0.85 : 0.25))
    return storable(scope, type, depth);
  const item = (part) =>
    part.scalar ? fit(dice, expression(scope, part, depth - 2), STORED) : initializer(scope, part, depth - 1);
  const parts = type.scalar
    ? pieces(dice, type)
    : dice.chance(0.3)
      ? leavesOf(type).map((leaf) => leaf.type)
      : (type.fields?.map((field) => field.type) ?? Array(type.length).fill(type.element));
  return code`{ ${joined(parts.map(item))} }`;
}

/** Scalars and vectors that add up to a vector or matrix. */
function pieces(dice, { scalar, count }) {
  const types = [];
  for (let left = count; left > 0; left -= types.at(-1).count)
    types.push(vectorOf(scalar, Math.min(dice.between(count > 4 ? 2 : 1, Math.min(count - 1, 4)), left)));
  return types;
}

function construct(scope, type, depth) {
  const parts = pieces(scope.dice, type).map((part) => fit(scope.dice, expression(scope, part, depth - 1), TERM));
  return value(
    type,
    code`${type.name}(${joined(parts)})`,
    type.scalar === "float" && either(...parts.map(({ range }) => range)),
  );
}

function load(scope, type, depth) {
  const place = findPlace(scope, { wanted: type, depth });
  return place && value(type, place, STORED);
}

function loadOther(scope, type, depth) {
  const place = findPlace(scope, {
    accepts: (part) =>
      part.kind === "scalar" || (part.kind === "vector" && type.kind !== "matrix" && part.count >= type.count),
    depth,
  });
  return place && convert(scope.dice, value(place.type, place, STORED), type);
}

/** A part of a value that is not in a variable. */
function extract(scope, type, depth) {
  const { dice } = scope;
  if (type.kind === "matrix") return undefined;
  const whole = expression(
    scope,
    dice.chance(0.8) ? vectorOf(type.scalar, dice.between(1, 4)) : matrixOf(type.scalar, 2, Math.max(type.count, 2)),
    depth - 1,
  );
  const held = { ...code`(${whole})`, type: whole.type };
  const part =
    whole.type.kind === "scalar"
      ? code`${held}${swizzle(dice, whole.type, type.count)}`
      : partOf(scope, held, { wanted: type, depth: depth - 1 });
  return value(type, part, whole.range);
}

export function condition(scope, depth) {
  return expression(scope, scope.dice.chance(0.9) ? BOOL : scalarOf(scope.dice.pick(SCALARS)), depth);
}

function choose(scope, type, depth) {
  const { dice, version } = scope;
  const byComponent = type.kind === "vector" && dice.chance(0.5);
  const makers = [
    () => (byComponent ? expression(scope, withScalar(type, "bool"), depth - 1) : condition(scope, depth - 1)),
    ...Array(2).fill(() => fit(dice, expression(scope, type, depth - 1), TERM)),
  ];
  const [test, one, other] =
    version === 2021 && !byComponent ? scope.sequenced(...makers) : makers.map((make) => make());
  const text =
    byComponent && version === 2021 ? code`select(${test}, ${one}, ${other})` : code`(${test} ? ${one} : ${other})`;
  return value(type, text, type.scalar === "float" && either(one.range, other.range));
}

function comma(scope, type, depth) {
  const [first, second] = scope.sequenced(
    () => sideEffect(scope, scope.dice.pick([INT, UINT, FLOAT]), depth - 1),
    () => expression(scope, type, depth - 1),
  );
  // DXC's DXIL takes `if ((40, i))` for true, so the first operand is no constant.
  return first ? value(type, code`(${first}, ${second})`, second.range) : second;
}

function loadBytes(scope, type, depth) {
  const buffer = scope.dice.pick(scope.byteBuffers),
    seesBuffers = scope.variables.some(({ isInBuffer }) => isInBuffer);
  // A discarded pixel's stores are dropped, and its neighbours would see what it then loads.
  if (buffer.keys.length && scope.stage === "fragment") return undefined;
  if (!isInteger(type) || type.kind === "matrix" || !seesBuffers || !scope.canRead(buffer.keys)) return undefined;
  scope.read(buffer.keys);
  if (type === UINT && scope.dice.chance(0.15))
    return value(
      type,
      code`${buffer.name}.Load<Record>(id * ${BYTES_PER_THREAD}u).grid[${index(scope, 2, depth)}][${index(scope, 3, depth)}]`,
    );
  const method =
    type.scalar === "int" || scope.dice.chance(0.2) ? `Load<${type.name}>` : `Load${type.count > 1 ? type.count : ""}`;
  return value(type, code`${buffer.name}.${method}(${byteAddress(scope, depth)})`);
}

export const byteAddress = (scope, depth) =>
  code`id * ${BYTES_PER_THREAD}u + ${scope.dice.chance(0.5) ? 4 * scope.dice.below(5) : code`(${expression(scope, UINT, depth - 1)} & 12u)`}`;

function aggregate(scope, type, depth) {
  const { dice } = scope;
  const filler = () => (hasBitFields(type) || dice.chance(0.4) ? 0 : code`(${expression(scope, INT, depth - 1)} & 31)`);
  return dice.first([
    [8, () => load(scope, type, depth)],
    [depth > 0 && 6, () => call(scope, type, depth)],
    [depth > 0 && 1, () => sideEffect(scope, type, depth)],
    [
      depth > 0 && type.operator && 4,
      () => {
        // DXC's DXIL has no operators on temporaries.
        const left = findPlace(scope, { wanted: type, depth });
        return left && value(type, code`(${left.parts} ${type.operator} ${expression(scope, INT, depth - 1)})`);
      },
    ],
    [1, () => value(type, code`((${type.name})${filler()})`)],
  ]);
}

export function expression(scope, type, depth) {
  const { dice, features } = scope;
  scope.function.size += Math.min(Math.ceil(type.count / 2), 16);
  if (!type.scalar) return aggregate(scope, type, depth);
  if (depth <= 0 || dice.chance(0.12)) {
    return dice.first([
      [type === BOOL ? 2 : 12, () => load(scope, type, depth)],
      [type === BOOL && depth >= 0 ? 10 : 0, () => operation(scope, type, 0)],
      [2, () => loadOther(scope, type, depth)],
      [0.5, () => loadBytes(scope, type, depth)],
      [type === BOOL ? 0.5 : 1.5, () => literal(dice, type)],
    ]);
  }
  const isWord = type === INT || type === UINT,
    isTexel = type.kind !== "matrix" && (type.scalar === "float" || type.scalar === "int");
  return scope.remember(() =>
    dice.first([
      [2, () => scope.recall(type)],
      [10, () => operation(scope, type, depth)],
      [isInteger(type) && type.kind !== "matrix" && 1.5, () => constantChain(scope, type, depth)],
      [4, () => intrinsic(scope, type, depth)],
      [2, () => convert(dice, expression(scope, sourceType(scope, type), depth - 1), type)],
      [type.count > 1 && 2.5, () => construct(scope, type, depth)],
      [1, () => extract(scope, type, depth)],
      // DXC makes a vector of a choice between matrices of one row or column.
      [!isThin(type) && 1.5, () => choose(scope, type, depth)],
      [isWord && features.has("literals") && 4, () => ofLiterals(scope, type, depth)],
      [isWord && WIDTHS.some((width) => features.has(width)) && 5, () => ofMixedWidths(scope, type, depth)],
      [isTexel && features.has("textures") && 5, () => lookup(scope, type, depth)],
      [5, () => call(scope, type, depth)],
      [2, () => sideEffect(scope, type, depth)],
      [scope.hasRarities && 0.8, () => comma(scope, type, depth)],
    ]),
  );
}
