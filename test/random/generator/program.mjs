// A whole shader: types, buffers, globals, functions and the entry point. Each thread or pixel has inputs and outputs of its own.
import { Dice } from "./dice.mjs";
import { literal, storable } from "./expressions.mjs";
import { index } from "./places.mjs";
import { Scope } from "./scope.mjs";
import { BYTES_PER_THREAD, ITEMS_PER_THREAD, THREADS } from "./sizes.mjs";
import { STAGES } from "./stages.mjs";
import { callOf, local, observe, statements } from "./statements.mjs";
import { TEXTURES, declareCounter } from "./textures.mjs";
import { GROUP, MEETINGS, SOME, WAVE, barrierHelpers, together } from "./together.mjs";
import { clone, code, joined, mentions, optional, print } from "./tree.mjs";
import {
  FLOAT,
  INT,
  UINT,
  arrayOf,
  contains,
  declaration,
  hasBitFields,
  isInteger,
  isThin,
  leavesOf,
  matrixOf,
  structOf,
  vectorOf,
} from "./types.mjs";
import { FOLD } from "./widths.mjs";

const MAX_SCALARS = 24;

/** The share of each stage's programs that may use a feature. */
const FEATURES = {
  compute: {
    waves: 0.25,
    quads: 0.08,
    barriers: 0.3,
    textures: 0.2,
    literals: 0.3,
    "64-bit": 0.12,
    "16-bit": 0.06,
    rarities: 0.4,
  },
  fragment: { derivatives: 0.8, quads: 0.1, discard: 0.5, textures: 0.5, literals: 0.1, rarities: 0.4 },
};

const HELPERS = [
  optional(code`void note(uint x) { hash = (hash ^ (hash >> 15)) * 0x9e3779b1u + x; }`),
  optional(code`void note(uint2 x) { note(x.x * 3u + x.y); }`),
  optional(code`void note(uint3 x) { note(x.x * 9u + x.y * 3u + x.z); }`),
  optional(code`void note(uint4 x) { note(x.x * 27u + x.y * 9u + x.z * 3u + x.w); }`),
];

function numericType(dice) {
  const scalar = dice.pick(["int", "int", "uint", "uint", "float", "float", "float", "bool"]),
    side = () => dice.pick([2, 2, 2, 3, 3, 4]);
  return dice.first([
    [3, () => vectorOf(scalar, 1)],
    [5, () => vectorOf(scalar, dice.between(2, 4))],
    [1.5, () => matrixOf("float", side(), side())],
    [0.4, () => matrixOf(scalar, side(), side())],
    [0.2, () => matrixOf("float", ...dice.shuffled([1, side()]))],
  ]);
}

function someType({ dice, types }, most = MAX_SCALARS) {
  const type = dice.chance(0.6) ? dice.pick(types) : numericType(dice);
  const whole = dice.chance(0.25) ? arrayOf(type, dice.between(1, 4)) : type;
  // The layouts come from DXC's SPIR-V, which has only float matrices in buffers, and none in arrays of arrays.
  const lacksLayout = ({ kind, scalar, element }) =>
    (kind === "matrix" && scalar !== "float") || element?.element?.kind === "matrix";
  return whole.count <= most && !contains(whole, lacksLayout) ? whole : INT;
}

/** A member of a struct or constant buffer. inputs.mjs knows a bool by its name. */
function member(scope, type) {
  const isBool = leavesOf(type)[0].type.scalar === "bool" && !contains(type, ({ fields }) => fields);
  const name = scope.name(isBool ? "flag" : "m"),
    holdsMatrix = (type.element ?? type).kind === "matrix";
  const packing = holdsMatrix ? scope.dice.pick(["", "row_major", "column_major"]) : "";
  if (!packing || scope.dice.chance(0.7)) return { name, type, text: `${packing} ${declaration(type, name)};`.trim() };
  // A typedef keeps the packing that held where it was declared.
  const alias = scope.name("M"),
    matrix = (type.element ?? type).name;
  scope.typedefs.push(
    optional(
      code`#pragma pack_matrix(${packing})\ntypedef ${matrix} ${alias};\n#pragma pack_matrix(column_major)`,
      alias,
    ),
  );
  return { name, type, text: `${declaration(type, name).replace(matrix, alias)};` };
}

/** They fill their word, since the bits that belong to none may hold anything. */
function bitFields(scope) {
  const { dice } = scope,
    type = dice.pick([INT, UINT]),
    widths = dice.several(1, 2, () => dice.between(2, 15));
  return [...widths, widths.reduce((left, bits) => left - bits, 32)].map((bits) => {
    const name = scope.name("m");
    return { name, type, bits, text: `${type.name} ${name} : ${bits};` };
  });
}

function parameterOf(scope, isLast) {
  const { dice } = scope,
    type = dice.pick(scope.types),
    name = scope.name("p");
  const direction = dice.pick([undefined, undefined, undefined, "inout", "inout", "out"]);
  const isDefaulted = isLast && !direction && type.scalar && dice.chance(0.2);
  return {
    name,
    type,
    direction,
    isDefaulted,
    text: code`${direction ? `${direction} ` : ""}${declaration(type, name)}${isDefaulted ? [" = ", literal(dice, type)] : ""}`,
  };
}

function staticLocal(scope) {
  const type = numericType(scope.dice),
    name = scope.name("kept");
  scope.declare(name, type, { keys: ["static"] });
  return optional(code`static ${type.name} ${name} = ${literal(scope.dice, type)};`, name);
}

/**
 * Where a function `mayAlias`, its references can be one another, or any global. One that `needs` other threads starts by meeting
 * them, and gives a number.
 */
function defineFunction(scope, { owner, needs } = {}) {
  const { dice } = scope,
    count = dice.between(owner ? 0 : 1, 3),
    mayAlias = dice.chance(0.4);
  const parameters = dice.several(count, count, (at) => parameterOf(scope, at === count - 1));
  if (mayAlias && !owner)
    for (const name of [scope.name("p"), scope.name("p")]) {
      const type = parameters[0].direction ? parameters[0].type : dice.pick(scope.types);
      parameters.unshift({ name, type, direction: "inout", text: `inout ${declaration(type, name)}` });
    }
  const meets = needs !== undefined;
  const results = scope.types.filter(({ kind }) => (meets ? kind === "scalar" : kind !== "array"));
  const result = meets || dice.chance(0.8) ? dice.pick(results) : undefined;
  const made = {
    name: scope.name("f"),
    result,
    parameters,
    owner,
    mayAlias,
    needs,
    reads: new Set(),
    writes: new Set(),
    size: 0,
    budget: 60,
  };
  const globals = [...scope.variables, ...scope.byteBuffers].flatMap(({ keys }) => keys).concat("canvas");
  const keysOf = (name) => (mayAlias ? ["reference", ...globals] : [name]);
  scope.function = made;
  const body = scope.nested(() => {
    for (const { name, type, bits } of owner?.fields ?? [])
      if (!bits) scope.declare(dice.chance(0.3) ? `this.${name}` : name, type, { keys: keysOf("this") });
    for (const { name, type, direction } of parameters)
      if (direction !== "out") scope.declare(name, type, direction && { keys: keysOf(name) });
    const outputs = parameters
      .filter(({ direction }) => direction === "out")
      .map(({ name, type }) => {
        const first = scope.full(() => {
          scope.read(keysOf(name));
          return code`${name} = ${storable(scope, type, 1)};\n`;
        });
        scope.write(scope.declare(name, type, { keys: keysOf(name) }).keys);
        return first;
      });
    const kept = dice.chance(0.15) && !owner ? [staticLocal(scope)] : [];
    const leave = () => (result ? code`return ${scope.full(() => storable(scope, result, 2))};` : code`return;`);
    return [
      ...outputs,
      ...kept,
      ...(meets ? together(scope, needs, 1, 1) : []),
      ...statements(scope, { depth: scope.nesting - 1, leave }, dice.between(1, 3)),
      ...(result ? [leave(), "\n"] : []),
    ];
  });
  for (const side of ["reads", "writes"])
    made[side] = new Set([...made[side]].filter((key) => key === "hash" || key === "static" || globals.includes(key)));
  scope.functions.push(made);
  return optional(
    code`${result?.name ?? "void"} ${made.name}(${joined(parameters.map(({ text }) => text))}) {\n${body}}`,
    made.name,
  );
}

function defineStruct(scope) {
  const { dice } = scope,
    name = scope.name("S");
  const base = dice.chance(0.15) ? scope.types.find(({ fields, count }) => fields && count < 12) : undefined;
  const own = dice
    .several(1, 4, () =>
      scope.version === 2021 && dice.chance(0.08) ? bitFields(scope) : member(scope, someType(scope, 9)),
    )
    .flat();
  const type = structOf(name, [...(base?.fields ?? []), ...own]);
  const methods = dice.chance(0.4) ? [defineFunction(scope, { owner: type })] : [];
  const counter = own.find((field) => field.type === INT);
  if (counter && scope.version === 2021) {
    type.operator = dice.pick([..."+-*^"]);
    methods.push(
      optional(
        code`${name} operator${type.operator}(int x) {\n${name} made = (${name})0;\nmade.${counter.name} = ${counter.name} ${type.operator} x;\nreturn made;\n}`,
      ),
    );
  }
  scope.types.push(type);
  return optional(
    code`struct ${name}${base ? ` : ${base.name}` : ""} {\n${own.map(({ text }) => `${text}\n`)}${methods}};`,
    name,
  );
}

function defineBuffers(scope) {
  const { dice } = scope;
  const element = () =>
    dice.chance(0.8)
      ? dice.pick(scope.types.filter(({ fields }) => fields))
      : vectorOf(dice.pick(["int", "uint", "float"]), dice.between(1, 4));
  // A matrix of one row or column is a vector in DXC's SPIR-V, which does not tell how Direct3D lays it out.
  const types = dice.several(1, 4, () => someType(scope));
  const constants = types.map((type) => member(scope, contains(type, isThin) ? UINT : type));
  for (const { name, type } of constants)
    scope.declare(name, type, { keys: [], isInBuffer: true, isConstant: true, isUniform: true });
  const [source, item] = [element(), element()];
  const spell = (depth) => code`sources[${dice.chance(0.7) ? "id" : index(scope, THREADS, depth)}]`;
  scope.declare("sources[id]", source, { keys: [], isInBuffer: true, isConstant: true, spell });
  const spellItem = (depth) => code`items[id * ${ITEMS_PER_THREAD}u + (${index(scope, ITEMS_PER_THREAD, depth)})]`;
  if (scope.stage === "compute") scope.declare("items", item, { isInBuffer: true, isShared: true, spell: spellItem });
  return [
    optional(
      code`cbuffer Constants : register(b0, space2) {\n${constants.map(({ name, text }) => optional(code`${text}`, name))}};`,
    ),
    optional(code`StructuredBuffer<${source.name}> sources : register(t1, space0);`, "sources"),
    optional(code`RWStructuredBuffer<${item.name}> items : register(u2, space1);`, "items"),
  ];
}

function defineStatic(scope) {
  const { dice } = scope,
    type = someType(scope, 12),
    name = scope.name("g"),
    isConstant = dice.chance(0.3);
  const items = () => leavesOf(type).map((leaf) => literal(dice, leaf.type));
  const start = dice.first([
    [!hasBitFields(type) && 3, () => code` = ${type.kind === "scalar" ? items() : code`{ ${joined(items())} }`}`],
    [!isConstant && 1, () => code``],
    [
      // DXC cannot fold the operators of matrices.
      !(isConstant && type.kind === "matrix") && 1,
      () =>
        code` = ${scope.full(() =>
          scope.without(
            ({ isConstant: isFixed, name: other }) => !isFixed || /\bid\b/.test(other),
            () => storable(scope, type, 0),
          ),
        )}`,
    ],
  ]);
  scope.declare(name, type, isConstant ? { keys: [], isConstant } : {});
  return optional(code`static ${isConstant ? "const " : ""}${declaration(type, name)}${start};`, name);
}

/** A template, and a function for each type that it may be called with. */
function defineTemplate(scope) {
  const { dice } = scope,
    name = scope.name("t"),
    [first, second] = dice.several(2, 2, () => dice.pick([..."+-*^|"]));
  for (const type of scope.types.filter((one) => isInteger(one) && one.kind !== "matrix")) {
    const parameters = [{ type, direction: "inout" }, { type }];
    scope.functions.push({
      name: `${name}<${type.name}, ${dice.between(1, 3)}>`,
      result: type,
      parameters,
      reads: new Set(),
      writes: new Set(),
      size: 8,
      isTemplate: true,
    });
  }
  return optional(
    code`template <typename T, int N> T ${name}(inout T a, T b) {\nT old = a;\nfor (int i = 0; i < N; i++) a ${first}= b + (T)i;\nreturn old ${second} b;\n}`,
    name,
  );
}

/** A groupshared array. Either a thread keeps to its own element, or all only read once they have written theirs. */
function defineShared(scope) {
  const { dice } = scope,
    type = someType(scope, 12),
    name = scope.name("shared"),
    isExchanged = dice.chance(0.4);
  const fill = () =>
    optional(
      code`${name}[id] = ${scope.full(() => storable(scope, type, 1))};${isExchanged ? "\nGroupMemoryBarrierWithGroupSync();" : ""}`,
      name,
    );
  const filling = fill();
  if (isExchanged) scope.declare(`${name}[id ^ ${dice.between(1, THREADS - 1)}]`, type, { keys: [], isConstant: true });
  else scope.declare(`${name}[id]`, type, { isShared: true });
  return { text: optional(code`groupshared ${declaration(arrayOf(type, THREADS), name)};`, name), filling };
}

const meetsOthers = ({ features }) => MEETINGS.some((feature) => features.has(feature));

function defineMain(scope, fillings) {
  const { dice } = scope,
    { head, ending } = STAGES[scope.stage](scope);
  scope.function = { reads: new Set(), writes: new Set(), size: 0, budget: 260 };
  const inputs = [UINT, INT, FLOAT].map((type, at) => {
    const name = scope.name("v"),
      word = `words.Load(id * ${BYTES_PER_THREAD}u + ${4 * at}u)`;
    scope.declare(name, type);
    return optional(code`${type.name} ${name} = ${type === FLOAT ? `(int(${word}) % 200) * 0.25f` : word};`, name);
  });
  const locals = dice.several(2, 3, () => local(scope));
  // No thread may leave while others still need it.
  const body = meetsOthers(scope)
    ? together(scope, GROUP, 2, dice.between(1, 3))
    : statements(scope, { depth: scope.nesting, leave: () => code`{\n${ending}}` }, dice.between(2, 5));
  const calls = scope.functions
    .toReversed()
    .flatMap((callee) => (callee.isCalled || callee.isTemplate ? [] : callOf(scope, callee)));
  const notes = scope.variables
    .filter(({ isConstant, isInBuffer }) => !isConstant && !isInBuffer)
    .flatMap((variable) => observe(scope, variable, 4));
  return code`${head}${[...fillings, ...inputs, ...locals, ...body, ...calls, ...notes]}${ending}}\n`;
}

/** Those of the declarations that `rest`, or a later one of them, mentions. */
function neededBy(rest, declarations) {
  return declarations.reduceRight(
    (needed, one) => (mentions(rest + print({ parts: needed }), one.declares) ? [clone(one), ...needed] : needed),
    [],
  );
}

/** The program with this seed, as { seed, tree, version, stage, features }. */
export function generate(seed) {
  const dice = new Dice(`program ${seed}`),
    stage = dice.chance(0.25) ? "fragment" : "compute";
  const features = new Set(Object.keys(FEATURES[stage]).filter((feature) => dice.chance(FEATURES[stage][feature])));
  const scope = new Scope(dice, dice.chance(0.35) ? 2018 : 2021, stage, features);
  scope.typedefs = [];
  scope.types.push(INT, UINT, FLOAT, ...dice.several(3, 4, () => numericType(dice)));
  scope.byteBuffers = [
    { name: "words", keys: [] },
    { name: "bytes", keys: ["bytes"] },
  ];
  scope.declare("id", UINT, { keys: [], isConstant: true });
  if (stage === "compute" && features.has("textures")) declareCounter(scope);
  const parts = dice.several(1, 2, () => defineStruct(scope));
  scope.types.push(
    ...dice.several(1, 2, () => arrayOf(dice.pick(scope.types.filter(({ count }) => count <= 8)), dice.between(2, 4))),
  );
  // Arrays this long are copied by loops, and not followed element by element.
  if (dice.chance(0.06)) scope.types.push(arrayOf(dice.pick([INT, UINT, FLOAT]), dice.pick([66, 258])));
  parts.push(...defineBuffers(scope));
  const shared = dice.several(0, stage === "compute" ? 1 : 0, () => defineShared(scope));
  parts.push(...shared.map(({ text }) => text), ...dice.several(0, 2, () => defineStatic(scope)));
  if (scope.version === 2021 && dice.chance(0.3)) parts.push(defineTemplate(scope));
  parts.push(...dice.several(1, meetsOthers(scope) ? 1 : 2, () => defineFunction(scope)));
  if (meetsOthers(scope) && dice.chance(0.4)) {
    const needs = features.has("barriers") ? GROUP : features.has("waves") ? dice.pick([SOME, WAVE]) : WAVE;
    parts.push(defineFunction(scope, { needs }));
  }
  const fillings = shared.map(({ filling }) => filling);
  parts.push(defineMain(scope, fillings));
  const shelf = [
    optional(code`ByteAddressBuffer words : register(t0, space0);`, "words"),
    optional(code`RWStructuredBuffer<uint> results : register(u0, space1);`, "results"),
    optional(code`RWByteAddressBuffer bytes : register(u1, space1);`, "bytes"),
    optional(
      code`struct Record { uint first; ${dice.pick(["", "row_major ", "column_major "])}uint2x3 grid; };`,
      "Record",
    ),
    optional(code`static float2 pixel;`, "pixel"),
    ...TEXTURES,
    ...scope.typedefs,
    FOLD,
    ...barrierHelpers(scope),
  ];
  const start = [
    `// options: hlslVersion=${scope.version}${features.has("16-bit") ? " enable16BitTypes extended" : ""}\n`,
    "static uint id, hash;\n",
    ...neededBy(print({ parts }), shelf),
    ...HELPERS.map(clone),
  ];
  return { seed, version: scope.version, stage, features, tree: { parts: [...start, ...parts] } };
}
