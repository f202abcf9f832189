// Plants faults in a SPIR-V module, to measure how many of them the comparison catches.
import { BuiltIn, Decoration, Mode, Module, Op, Storage } from "./spirv.mjs";
import { randomStream } from "./values.mjs";

const LAST_ARITHMETIC = 148,
  TERMINATE_RAY = 4449,
  INITIALIZE_QUERY = 4473,
  TERMINATE_QUERY = 4474,
  CONFIRM_INTERSECTION = 4476;
/** What a query tells of its candidate or of its committed hit. */
const asksForHit = (op) => op === 4479 || (op >= 6018 && op <= 6032 && ![6026, 6029, 6030].includes(op));
const LINKED = [Storage.Input, Storage.Output];

const swapping = (...pairs) =>
  new Map(
    pairs.flatMap(([one, other]) => [
      [one, other],
      [other, one],
    ]),
  );
/** Sums and differences; tests and their opposites; the ends of an any-hit shader; and the numbers and vectors of a query. */
const OPPOSITES = swapping(
  [Op.IAdd, Op.ISub],
  [Op.FAdd, Op.FSub],
  [Op.IEqual, Op.INotEqual],
  [184, 190],
  [186, 188],
  [Op.IgnoreIntersection, TERMINATE_RAY],
  [6019, 6020],
  [6022, 6023],
  [6027, 6028],
  [6029, 6030],
  [6031, 6032],
);
/** Built-ins of one type: those of primitives, of groups, and then of rays. */
const BUILT_INS = swapping(
  [BuiltIn.Layer, BuiltIn.ViewportIndex],
  [BuiltIn.WorkgroupId, BuiltIn.GlobalInvocationId],
  [BuiltIn.LaunchId, BuiltIn.LaunchSize],
  [5321, 5322],
  [5323, 5324],
  [5325, BuiltIn.RayTmax],
  [BuiltIn.InstanceId, 5327],
  [5330, 5331],
);
const MODES = new Map([
  ...swapping([Mode.VertexOrderCw, Mode.VertexOrderCcw], [Mode.SpacingFractionalEven, Mode.SpacingFractionalOdd]),
  [Mode.SpacingEqual, Mode.SpacingFractionalOdd],
]);
const EFFECTS = [
  Op.EmitVertex,
  Op.EndPrimitive,
  Op.EmitStreamVertex,
  Op.TraceRay,
  Op.ExecuteCallable,
  TERMINATE_QUERY,
  CONFIRM_INTERSECTION,
];
/** The places of two operands of one type. */
const OPERAND_PAIRS = {
  [Op.TraceRay]: [
    [1, 2],
    [3, 4],
    [6, 8],
    [7, 9],
  ],
  [INITIALIZE_QUERY]: [
    [2, 3],
    [4, 6],
    [5, 7],
  ],
  [Op.EmitMeshTasks]: [
    [0, 1],
    [1, 2],
  ],
  [Op.SetMeshOutputs]: [[0, 1]],
};

function isPlainConstant(module, id) {
  const { op, args } = module.definition(id) ?? {};
  return op === Op.ConstantComposite
    ? isPlainConstant(module, args[2])
    : op === Op.Constant && /32/.test(module.type(args[0]).scalar);
}

/** A copy of a scalar or vector constant, with its first scalar changed. */
function changedConstant(module, id) {
  const {
    op,
    args: [type, , first, ...rest],
  } = module.definition(id);
  if (op === Op.ConstantComposite)
    return module.emit(module.globals, op, type, changedConstant(module, first), ...rest);
  const float = new Float32Array(Uint32Array.of(first).buffer);
  float[0] = float[0] * 1.1 || 0.1;
  return module.emit(
    module.globals,
    op,
    type,
    module.type(type).scalar === "f32" ? new Uint32Array(float.buffer)[0] : (first + 1) >>> 0,
  );
}

const dropping = (module) => (instruction) => () => module.code.splice(module.code.indexOf(instruction), 1);
const replacing = (list, at, table) =>
  list.filter((args) => table.has(args[at])).map((args) => () => (args[at] = table.get(args[at])));
const decorations = (module, kind) =>
  module.head.filter(({ op, args }) => op === Op.Decorate && args[1] === kind).map(({ args }) => args);

/** Each kind lists the edits that it could make. */
export const FAULTS = {
  "other operation": ({ code }) => replacing(code, "op", OPPOSITES),
  "other constant": (module) =>
    module.code
      .filter(({ op }) => op >= Op.IAdd && op <= LAST_ARITHMETIC)
      .flatMap(({ args }) =>
        [2, 3]
          .filter((at) => isPlainConstant(module, args[at]))
          .map((at) => () => (args[at] = changedConstant(module, args[at]))),
      ),
  "lost store": (module) =>
    module.code
      .filter(({ op, args }) => op === Op.Store && module.typeOf(args[0]).storage !== Storage.Function)
      .map(dropping(module)),
  "lost effect": (module) => module.code.filter(({ op }) => EFFECTS.includes(op)).map(dropping(module)),
  "swapped operands": ({ code }) =>
    code.flatMap(({ op, args }) =>
      (OPERAND_PAIRS[op] ?? [])
        .filter(([one, other]) => args[one] !== args[other])
        .map(
          ([one, other]) =>
            () =>
              ([args[one], args[other]] = [args[other], args[one]]),
        ),
    ),
  "other hit": (module) =>
    module.code
      .filter(({ op }) => asksForHit(op))
      .map(
        ({ args }) =>
          () =>
            (args[3] = module.constant(1 - module.definition(args[3]).args[2])),
      ),
  "other built-in": (module) => replacing(decorations(module, Decoration.BuiltIn), 2, BUILT_INS),
  "other location": (module) =>
    decorations(module, Decoration.Location)
      .filter(([id]) => LINKED.includes(module.typeOf(id).storage))
      .map((args) => () => (args[2] += 12)),
  "other mode": ({ head }) =>
    replacing(
      head.filter(({ op }) => op === Op.ExecutionMode).map(({ args }) => args),
      1,
      MODES,
    ),
};

/** Every mutant of a module, as { kind, make }, in an order that depends on the label and takes the kinds in turn. `make()` gives its bytes. */
export function mutantsOf(bytes, label) {
  const random = randomStream(label);
  const all = Object.entries(FAULTS).flatMap(([kind, editsOf]) => {
    const shuffled = editsOf(new Module(bytes))
      .map((_, index) => ({ index, rank: random() }))
      .sort((one, other) => one.rank - other.rank);
    return shuffled.map(({ index }, turn) => ({
      kind,
      index,
      rank: turn + random(),
      make() {
        const module = new Module(bytes);
        editsOf(module)[index]();
        return module.toBytes();
      },
    }));
  });
  return all.sort((one, other) => one.rank - other.rank);
}
