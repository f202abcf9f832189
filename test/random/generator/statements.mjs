// Statements. `around` is { depth, inLoop, canBreak, leave }, where `leave` makes the function's return statement, if it may return.
import { atomic } from "./atomics.mjs";
import { call, sideEffect } from "./effects.mjs";
import { byteAddress, condition, expression, initializer, literal, storable } from "./expressions.mjs";
import { STORED, fit } from "./floats.mjs";
import { floatStep } from "./operators.mjs";
import { findPlace } from "./places.mjs";
import { textureStatement } from "./textures.mjs";
import { block, code, hasExpression, joined, optional, value } from "./tree.mjs";
import { BOOL, FLOAT, INT, UINT, declaration, leavesOf, vectorOf, withScalar } from "./types.mjs";
import { WIDTHS, mixedAssignment } from "./widths.mjs";

const depthOf = ({ dice, expressionDepths }) => dice.pick(expressionDepths);

const test = (scope) => scope.full(() => condition(scope, depthOf(scope)));

/** Mixes a scalar, vector or matrix into the thread's hash, which is how values reach the output. */
export function note(scope, node) {
  const { type } = node;
  scope.write(["hash"]);
  const whole = type.scalar === "float" ? code`(${withScalar(type, "int").name})(${node} * 64.0f)` : node;
  if (type.kind === "scalar") return optional(code`note(uint(${whole}));`);
  if (type.kind === "vector") return optional(code`note(uint${type.count}(${whole}));`);
  const name = scope.name("m"),
    row = vectorOf("uint", type.columns).name;
  const rows = Array.from({ length: type.rows }, (_, at) => optional(code`note(${row}(${name}[${at}]));`));
  return optional(
    block([
      code`${withScalar(type, type.scalar === "float" ? "int" : type.scalar).name} ${name} = ${whole};\n`,
      ...rows,
    ]),
  );
}

/** Notes up to `most` of a variable's scalars, vectors and matrices. */
export function observe(scope, { name, type, keys }, most) {
  scope.read(keys);
  return scope.dice
    .shuffled(leavesOf(type))
    .slice(0, most)
    .map((leaf) => note(scope, value(leaf.type, code`${name}${leaf.path}`, STORED)));
}

export function local(scope, type = scope.dice.pick(scope.types)) {
  const { dice } = scope,
    name = scope.name("v"),
    isConstant = dice.chance(0.08);
  const text = dice.first([
    [
      8,
      () =>
        code`${isConstant ? "const " : ""}${declaration(type, name)} = ${scope.full(() => initializer(scope, type, depthOf(scope)))};`,
    ],
    [
      !isConstant && 1,
      () => code`${declaration(type, name)};\n${name} = ${scope.full(() => storable(scope, type, depthOf(scope)))};`,
    ],
    [
      !isConstant && type.element && 4,
      () => {
        const counter = scope.name("i");
        return scope.nested(() => {
          scope.declare(counter, INT, { isConstant: true, below: type.length });
          const element = scope.full(() => storable(scope, type.element, type.length > 4 ? 0 : 2));
          return code`${declaration(type, name)};\nfor (int ${counter} = 0; ${counter} < ${type.length}; ${counter}++) ${name}[${counter}] = ${element};`;
        });
      },
    ],
  ]);
  scope.declare(name, type, { isConstant, isLocal: true });
  return optional(text, name);
}

/** A compound assignment takes a float out of its range, so a second statement brings it back. */
function updateFloat(scope) {
  const { dice } = scope,
    wanted = dice.pick(scope.types.filter(({ scalar }) => scalar === "float"));
  const place = wanted && findPlace(scope, { wanted, isWritten: true, depth: -1 });
  if (!place) return undefined;
  const [operator, right, range] =
    (!place.isSwizzle || scope.hasRarities) && dice.chance(0.3)
      ? [dice.pick(["++", "--"]), undefined, { ...STORED, max: STORED.max + 1 }]
      : floatStep(scope, wanted, 2, STORED);
  scope.write(place.variable.keys);
  const update = right ? code`${place.parts} ${operator}= ${right}` : code`${place.parts}${operator}`;
  return code`${update};\n${place.parts} = ${fit(dice, value(wanted, place, range), STORED)};`;
}

/** Values that trade places in a loop are the hard case for phis. */
function swap(scope) {
  const { dice } = scope,
    wanted = dice.pick(scope.types),
    name = scope.name("v");
  const places = scope.sequenced(
    ...dice.several(2, 3, () => () => findPlace(scope, { wanted, isWritten: true, depth: -1 })),
  );
  if (places.includes(undefined)) return undefined;
  for (const { variable } of places) scope.write(variable.keys);
  return block([
    code`${declaration(wanted, name)} = ${places[0].parts};\n`,
    ...places.map(({ parts }, at) => code`${parts} = ${places[at + 1]?.parts ?? name};\n`),
  ]);
}

function storeBytes(scope) {
  const { dice } = scope,
    buffer = scope.byteBuffers.find(({ keys }) => keys.length);
  if (!buffer) return undefined;
  scope.read(buffer.keys);
  const type = vectorOf("uint", dice.between(1, 4)),
    args = joined([byteAddress(scope, 1), expression(scope, type, 2)]);
  scope.write(buffer.keys);
  return code`${buffer.name}.Store${type.count > 1 ? type.count : ""}(${args});`;
}

/** Notes a place before and after a statement, which a compiler may not take for the same value. Its indices must not change. */
export function watched(scope, place, middle) {
  const look = () => note(scope, value(place.type, place, STORED));
  return code`${look()}${middle}${look()}`;
}

function watchedStatement(scope, around) {
  const request = { accepts: ({ kind }) => kind === "vector", depth: -1, allows: ({ isConstant }) => !isConstant };
  const place = scope.full(() => findPlace(scope, request));
  if (!place) return undefined;
  const middle = scope.nested(() => {
    // Listed again, it is more likely to be picked.
    scope.variables.push(...Array(6).fill(place.variable));
    return statements(scope, around, 1);
  });
  return optional(watched(scope, place, code`${block(middle)}\n`));
}

function jump(scope, { inLoop, canBreak, leave }) {
  return optional(
    scope.dice.first([
      [canBreak && 3, () => code`break;`],
      [inLoop && 3, () => code`continue;`],
      [leave && 1, leave],
    ]) ?? code`{\n}`,
  );
}

function body(scope, around, { most = 3, jumps = 0 } = {}) {
  return scope.nested(() => {
    const inner = { ...around, depth: around.depth - 1 };
    const mark = scope.dice.chance(0.4) ? [note(scope, literal(scope.dice, UINT))] : [];
    return block([
      ...mark,
      ...statements(scope, inner, scope.dice.between(1, most)),
      ...(scope.dice.chance(jumps) ? [jump(scope, inner)] : []),
    ]);
  });
}

function branch(scope, around) {
  const { dice } = scope,
    hint = dice.pick(["", "", "", "", "[branch] ", "[flatten] "]),
    jumps = around.canBreak ? 0.35 : 0.1;
  const arm = () => code`if (${test(scope)}) ${body(scope, around, { most: 2, jumps })}`;
  const arms = dice.several(1, dice.chance(0.2) ? 3 : 1, arm);
  return code`${hint}${joined([...arms, ...(dice.chance(0.45) ? [body(scope, around, { most: 2, jumps })] : [])], " else ")}`;
}

/** Long chains of `else if`, and long runs of early exits, are compiled in ways of their own. */
function ladder(scope, around) {
  const { dice } = scope,
    name = scope.name("v"),
    isChain = dice.chance(0.5);
  const selector = scope.full(() => expression(scope, UINT, 1));
  const effect = () => optional(scope.full(() => sideEffect(scope, undefined, 1)?.statement) ?? code``);
  const rungs = isChain
    ? joined(
        dice.several(
          25,
          28,
          (at) => code`if (${name} == ${at}u) ${block([effect(), ...(dice.chance(0.1) ? [jump(scope, around)] : [])])}`,
        ),
        " else ",
      )
    : dice.several(9, 12, (at) => optional(code`if (${name} == ${at}u) ${jump(scope, around)}${effect()}`));
  return block([code`uint ${name} = ${selector} % 29u;\n${rungs}\n`]);
}

/** Only a loop's own head writes its counter, which ends it after a few rounds. */
function loop(scope, around) {
  const { dice } = scope,
    name = scope.name("i"),
    type = dice.pick([INT, UINT]),
    rounds = dice.between(1, 4);
  const inner = (below) => {
    const start = scope.function.size;
    const made = scope.nested(() => {
      scope.declare(name, type, { isConstant: true, below });
      return body(scope, { ...around, inLoop: true, canBreak: true }, { jumps: 0.05 });
    });
    // It may be unrolled.
    scope.function.size += (scope.function.size - start) >> 1;
    return made;
  };
  const hint = dice.pick(["", "", "", "[loop] "]),
    start = `${type.name} ${name} = 0`;
  const also = () => scope.full(() => expression(scope, BOOL, depthOf(scope)));
  const stepEffect = () => scope.full(() => sideEffect(scope, undefined, 1)) ?? "0";
  return dice.first([
    [2, () => code`${hint}for (${start}; ${name} < ${rounds}; ${name}++) ${inner(rounds)}`],
    [2, () => code`[unroll] for (${start}; ${name} < ${Math.min(rounds, 3)}; ++${name}) ${inner(Math.min(rounds, 3))}`],
    [
      type === INT && 2,
      () =>
        code`${dice.pick([hint, "[unroll] "])}for (int ${name} = ${rounds - 1}; ${name} >= 0; ${name} -= ${dice.between(1, 2)}) ${inner(rounds)}`,
    ],
    [
      2,
      () =>
        code`${hint}for (${start}; ${name} <= (${scope.full(() => expression(scope, type, 1))} & 3); ${name}++) ${inner(4)}`,
    ],
    [
      1.5,
      () =>
        code`${hint}for (${start}; ${name} < ${rounds} && (${name} == 0 || ${also()}); ${name}++, ${stepEffect()}) ${inner(rounds)}`,
    ],
    [1.5, () => code`${start};\n${hint}while (${name}++ < ${rounds} && ${also()}) ${inner()}`],
    [1.5, () => code`${start};\n${hint}do ${inner(rounds)} while (${also()} && ++${name} < ${rounds});`],
    [0.7, () => code`${start};\ndo ${inner(1)} while (false);`],
    [
      1,
      () =>
        code`${start};\n${dice.pick(["while (true)", "for (;;)"])} {\nif (++${name} > ${rounds}) break;\n${inner()}\n}`,
    ],
  ]);
}

function selection(scope, around) {
  const { dice } = scope,
    type = dice.pick([INT, UINT]);
  const selector = scope.full(() => expression(scope, type, depthOf(scope))),
    [mask, low] = dice.pick([
      ["& 3", 0],
      ["& 7", 0],
      ["% 4", type === INT ? -2 : 0],
    ]);
  const labels = dice.shuffled([0, 1, 2, 3, 4].map((at) => `case ${low + at}:\n`)).slice(0, dice.between(1, 4));
  if (dice.chance(0.7)) labels.splice(dice.below(labels.length + 1), 0, "default:\n");
  const cases = labels.map((label, at) => {
    const isLast = at === labels.length - 1;
    if (!isLast && dice.chance(0.2)) return optional(code`${label}`);
    return optional(
      code`${label}${body(scope, { ...around, canBreak: true }, { most: 2, jumps: 0.15 })}\n${isLast || dice.chance(0.7) ? "break;" : ""}`,
    );
  });
  return code`switch (${selector} ${mask}) {\n${cases}}`;
}

function callStatement(scope, allows) {
  const made = scope.full(() => call(scope, undefined, 2, allows));
  if (!made?.type) return made && optional(code`${made};`);
  const name = scope.name("v");
  scope.declare(name, made.type, { isLocal: true });
  return optional(code`${declaration(made.type, name)} = ${made};`, name);
}

/** Calls a function, with new variables for its references, and notes them and its result. */
export function callOf(scope, callee) {
  return scope.nested(() => {
    const start = scope.variables.length;
    const types = [callee.owner, ...callee.parameters.map(({ type, direction }) => direction && type)];
    const made = [
      ...[...new Set(types)].filter(Boolean).map((type) => local(scope, type)),
      callStatement(scope, (other) => other === callee) ?? "",
    ];
    return optional(
      block([...made, ...scope.variables.slice(start).flatMap((variable) => observe(scope, variable, 4))]),
    );
  });
}

/** Most values are noted at once, or the next assignment would hide them. */
function assignment(scope) {
  const made = scope.full(() => sideEffect(scope, undefined, depthOf(scope) + 1));
  if (!made) return undefined;
  const { variable, parts, type } = made.place,
    isFixed = !hasExpression({ parts });
  const seen = isFixed ? { name: parts, type, keys: variable.keys } : variable;
  const notes = scope.dice.chance(0.6) && (isFixed || !variable.spell) ? observe(scope, seen, 3) : [];
  return code`${optional(made.statement)}${notes}`;
}

const discard = (scope) =>
  scope.dice.chance(0.7) ? "discard" : code`clip(${scope.full(() => expression(scope, FLOAT, 1))})`;

function statement(scope, around) {
  const { dice, features } = scope,
    nests = around.depth > 0 && scope.function.size < scope.function.budget;
  const simple = (make) => () => {
    const made = scope.full(make);
    return made && optional(made);
  };
  return dice.first([
    [3, () => local(scope)],
    [8, () => assignment(scope)],
    [1.5, simple(() => updateFloat(scope))],
    [around.inLoop ? 1.5 : 0.5, simple(() => swap(scope))],
    [
      1,
      () =>
        note(
          scope,
          scope.full(() =>
            fit(dice, expression(scope, dice.pick(scope.types.filter(({ scalar }) => scalar)), 2), STORED),
          ),
        ),
    ],
    [2, () => callStatement(scope)],
    [nests && 1.5, () => watchedStatement(scope, around)],
    [0.5, simple(() => storeBytes(scope))],
    [scope.stage === "compute" && 1, () => scope.full(() => atomic(scope))],
    [features.has("textures") && 1.5, simple(() => textureStatement(scope))],
    [WIDTHS.some((width) => features.has(width)) && 3, () => mixedAssignment(scope)],
    [
      features.has("discard") && 1.5,
      () => optional(code`if (${test(scope)} && id % 3u == ${dice.below(3)}u) ${discard(scope)};`),
    ],
    [around.canBreak ? 2.5 : 0.3, () => optional(code`if (${test(scope)}) ${jump(scope, around)}`)],
    [nests && 4, () => optional(branch(scope, around))],
    [nests && 4, () => optional(loop(scope, around))],
    [nests && 0.15, () => optional(ladder(scope, around))],
    [nests && 2, () => optional(selection(scope, around))],
  ]);
}

/** Statements, and then notes of most of the variables that they declare. */
export function statements(scope, around, count) {
  const start = scope.variables.length;
  const made = Array.from({ length: count }, () => statement(scope, around));
  return [
    ...made,
    ...scope.variables.slice(start).flatMap((variable) => (scope.dice.chance(0.85) ? observe(scope, variable, 3) : [])),
  ];
}
