// Code in which threads need one another: wave and quad operations, derivatives and barriers. It is well defined because the generator
// knows who is `present` at each statement, and because the statements of statements.mjs that it holds never jump past one of these.
import { COMMUTING } from "./atomics.mjs";
import { call } from "./effects.mjs";
import { condition, expression } from "./expressions.mjs";
import { STORED, fit, floatText } from "./floats.mjs";
import { unsuffixed } from "./literals.mjs";
import { THREADS } from "./sizes.mjs";
import { note, statements } from "./statements.mjs";
import { sampleInQuad } from "./textures.mjs";
import { block, clone, code, optional, print, value } from "./tree.mjs";
import { BOOL, INT, UINT, vectorOf } from "./types.mjs";

/** Who is sure to be present: any lanes, all those of a wave, or the whole group. */
export const [SOME, WAVE, GROUP] = [0, 1, 2];
export const MEETINGS = ["waves", "quads", "derivatives", "barriers"];
const SUM = { ...STORED, max: 8 * STORED.max };

/** `trade` gives a thread another's value, and `count` what all made of one word. */
export function barrierHelpers({ dice }) {
  const [home, barrier] = dice.pick([
    ["board", "Group"],
    ["board", "Group"],
    ["board", "All"],
    ["mail", "Device"],
    ["mail", "All"],
  ]);
  const wait = `${barrier}MemoryBarrierWithGroupSync();\n`,
    type = dice.pick([INT, UINT]).name;
  const count = (name) =>
    code`uint ${name}(${type} x, bool takesPart) {\nif (id == ${dice.below(THREADS)}u) ${home}[0] = ${dice.below(99)};\n${wait}if (takesPart) Interlocked${dice.pick(COMMUTING)}(${home}[0], ${dice.chance(0.15) ? unsuffixed(dice) : "x"});\n${wait}uint all = ${home}[0];\n${wait}return all;\n}`;
  return [
    optional(code`groupshared ${type} board[${THREADS}];`, "board"),
    optional(code`globallycoherent RWStructuredBuffer<${type}> mail : register(u5, space1);`, "mail"),
    optional(
      code`uint trade(uint x, uint from) {\n${home}[id] = x;\n${wait}uint got = ${home}[from % ${THREADS}u];\n${wait}return got;\n}`,
      "trade",
    ),
    optional(count("count"), "count"),
  ];
}

const numeric = ({ dice }, scalars = ["int", "uint", "float"]) => vectorOf(dice.pick(scalars), dice.pick([1, 1, 2, 3]));
const operand = (scope, type) => fit(scope.dice, expression(scope, type, 1), STORED);
const apply = (scope, name, type, more = "") => value(type, code`${name}(${operand(scope, type)}${more})`, SUM);

function acrossWave(scope, present) {
  const { dice } = scope,
    integer = () => numeric(scope, ["int", "uint"]);
  const vote = (type, name, part = "") => value(type, code`${name}(${expression(scope, BOOL, 1)})${part}`);
  const any = ["WaveActiveSum", "WaveActiveMin", "WaveActiveMax", "WavePrefixSum", "WaveReadLaneFirst"];
  return dice.first([
    [4, () => apply(scope, dice.pick(any), numeric(scope))],
    [1, () => apply(scope, dice.pick(["WaveActiveProduct", "WavePrefixProduct"]), integer())],
    [1, () => apply(scope, `WaveActiveBit${dice.pick(["And", "Or", "Xor"])}`, numeric(scope, ["uint"]))],
    [1, () => vote(BOOL, dice.pick(["WaveActiveAnyTrue", "WaveActiveAllTrue"]))],
    [1, () => vote(UINT, dice.pick(["WaveActiveCountBits", "WavePrefixCountBits"]))],
    [1, () => vote(UINT, "WaveActiveBallot", ".x")],
    [0.5, () => value(BOOL, code`WaveActiveAllEqual(${expression(scope, UINT, 1)} / 0x40000000u)`)],
    [0.5, () => value(BOOL, code`WaveIsFirstLane()`)],
    [0.3, () => value(UINT, code`(WaveGetLaneIndex() * 3u + WaveGetLaneCount())`)],
    [
      present > SOME && 1,
      () => apply(scope, "WaveReadLaneAt", numeric(scope), dice.pick([", 5", ", (id * 3u + 1u) & 7u"])),
    ],
  ]);
}

function acrossQuad(scope) {
  const { dice } = scope;
  return dice.chance(0.3)
    ? apply(scope, "QuadReadLaneAt", numeric(scope), `, ${dice.below(4)}`)
    : apply(scope, `QuadReadAcross${dice.pick(["X", "Y", "Diagonal"])}`, numeric(scope));
}

function derivative(scope) {
  const { dice } = scope;
  if (dice.chance(0.75)) return apply(scope, dice.pick(["ddx_fine", "ddy_fine"]), numeric(scope, ["float"]));
  // The others may take any pixels of the quad, so their operand has one slope.
  const name = dice.pick(["ddx", "ddy", "ddx_coarse", "ddy_coarse", "fwidth"]);
  const slopes = dice.several(2, 2, () => floatText(dice.between(-9, 9))).join(", ");
  return value(vectorOf("float", 2), code`${name}(pixel * float2(${slopes}) + pixel.yx)`, SUM);
}

function acrossGroup(scope) {
  const word = expression(scope, UINT, 1);
  return scope.dice.chance(0.6)
    ? value(UINT, code`trade(${word}, ${expression(scope, UINT, 0)} + id)`)
    : value(UINT, code`count(${word}, ${expression(scope, BOOL, 0)})`);
}

/** A full expression with one operation that needs other threads, or none where too few are present. */
function meeting(scope, present) {
  const has = (feature, least) => scope.features.has(feature) && present >= least;
  return scope.full(() =>
    scope.dice.first([
      [has("waves", SOME) && 3, () => acrossWave(scope, present)],
      [has("quads", WAVE) && 1.5, () => acrossQuad(scope)],
      [has("derivatives", WAVE) && 3, () => derivative(scope)],
      [has("derivatives", WAVE) && has("textures", WAVE) && 3, () => sampleInQuad(scope)],
      [has("barriers", GROUP) && 3, () => acrossGroup(scope)],
      [2, () => call(scope, undefined, 1, ({ needs }) => needs <= present)],
    ]),
  );
}

/** An expression, for a loop's head, that mixes a meeting into the hash. */
function noted(scope, present) {
  const made = meeting(scope, present);
  scope.write(["hash"]);
  const word = made.type.scalar === "float" ? code`int((${made} * 64.0f).x)` : code`(${made}).x`;
  return code`hash = uint(${word}) + hash * 31u`;
}

const test = (scope) => scope.full(() => condition(scope, 1));
/** The same for all threads, and unknown to a compiler. */
const uniformTest = ({ dice }) => `(words.Load(${4 * dice.below(32)}) & ${dice.pick([1, 2, 3])}u) != 0u`;

/** The result may be used only in a branch, where the operation must not sink, or be asked for again there by fewer lanes. */
function exchange(scope, present) {
  const { dice } = scope,
    isRepeated = scope.features.has("waves") && dice.chance(0.15);
  const [made, writes] = scope.watch(() => meeting(scope, isRepeated ? SOME : present));
  const name = scope.name("v"),
    result = fit(dice, value(made.type, code`${name}`, made.range), STORED);
  const again = isRepeated && !writes ? [note(scope, fit(dice, clone(made), STORED))] : [];
  const uses = [...again, note(scope, result)];
  const use = again.length || dice.chance(0.3) ? optional(code`if (${test(scope)}) ${block(uses)}`) : uses;
  const kept = scope.declare(scope.name("v"), made.type, { isLocal: true });
  return [
    optional(code`${made.type.name} ${name} = ${made};`, name),
    use,
    optional(code`${made.type.name} ${kept.name} = ${clone(result)};`, kept.name),
  ].flat();
}

/** DXIL only hints at `[flatten]`, so the reference is a twin that takes the derivative first. Both have it as text, to stay twins. */
function flattened(scope) {
  const type = numeric(scope, ["float"]),
    name = scope.name("v");
  const leaf = () => fit(scope.dice, expression(scope, type, -1), STORED);
  const slope = scope.full(() =>
    print(code`${scope.dice.pick(["ddx_fine", "ddy_fine"])}(${leaf()} - ${leaf()})`).trim(),
  );
  const parting = `(id + ${scope.dice.below(3)}u) % 3u != 0u`;
  const text = code`${type.name} ${name} = 0;
#ifdef PLAIN
${type.name} ${name}_all = ${slope};
if (${parting}) ${name} = ${name}_all;
#else
[flatten] if (${parting}) ${name} = ${slope};
#endif
${note(scope, value(type, code`${name}`))}`;
  return optional(text);
}

const arm = (scope, present, depth) => block(scope.nested(() => together(scope, present, depth - 1, 1)));

/** Lanes part at a `continue` near the end of a round, and must all be back for the step and the condition. */
function loop(scope, outside, depth) {
  const { dice } = scope,
    name = scope.name("i"),
    rounds = dice.between(2, 3);
  const kinds = scope.features.has("waves") ? [outside, outside, Math.min(outside, WAVE), SOME] : [outside];
  const present = dice.pick(kinds);
  const vote = () => scope.full(() => expression(scope, BOOL, 1));
  const also = present === outside ? "" : code` && ${present === WAVE ? code`WaveActiveAnyTrue(${vote()})` : vote()}`;
  const head = noted(scope, present),
    goesOn = code`${name} < ${dice.chance(0.5) ? rounds : `${rounds} + int(${uniformTest(scope)})`}${also}`;
  const body = scope.nested(() => {
    scope.declare(name, INT, { isConstant: true });
    const around = { depth: 1, inLoop: true, canBreak: present === SOME };
    const first = dice.chance(0.5) ? together(scope, present, depth - 1, 1) : [];
    const parting = dice.chance(0.5) ? test(scope) : `((id + ${name}) & ${dice.between(1, 3)}u) != 0u`;
    const skipped = scope.nested(() => statements(scope, around, dice.below(2)));
    return block([
      ...first,
      optional(code`if (${parting}) ${block([...skipped, optional(code`continue;`)])}`),
      ...statements(scope, around, 1),
    ]);
  });
  const hint = dice.pick(["", "", "[loop] "]);
  return dice.first([
    [3, () => code`int ${name} = 0;\n${hint}do ${body} while ((${head}, ${name}++, ${goesOn}));`],
    [1, () => code`${hint}for (int ${name} = 0; ${goesOn}; ${head}, ${name}++) ${body}`],
    [1, () => code`int ${name} = -1;\n${hint}while ((${head}, ${name}++, ${goesOn})) ${body}`],
  ]);
}

function branch(scope, present, depth) {
  const isDivergent = scope.features.has("waves") && scope.dice.chance(0.7),
    inside = isDivergent ? SOME : present;
  const head = code`${scope.dice.pick(["", "", "[branch] "])}if (${isDivergent ? test(scope) : uniformTest(scope)})`;
  const first = arm(scope, inside, depth);
  return code`${head} ${first}${scope.dice.chance(0.4) ? [" else ", arm(scope, inside, depth)] : ""}`;
}

/** `count` statements that meet others, with ordinary ones between them. */
export function together(scope, present, depth, count) {
  const { dice } = scope;
  return Array.from({ length: count }, () => [
    ...statements(scope, { depth: 2 }, dice.chance(0.4) ? 1 : 0),
    ...dice.first([
      [3, () => exchange(scope, present)],
      [scope.features.has("derivatives") && 0.5, () => [flattened(scope)]],
      [depth > 0 && 2.5, () => [optional(loop(scope, present, depth))]],
      [depth > 0 && 1.5, () => [optional(branch(scope, present, depth))]],
    ]),
  ]).flat();
}
