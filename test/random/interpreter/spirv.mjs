// Runs one group of a SPIR-V compute shader, or four quads of a fragment shader. lavapipe spends far longer on compiling a program than
// this does on running it, and does not tell when a result is undefined.
import { Decoration, Op, Storage } from "../../tools/execute/spirv.mjs";
import { THREADS } from "../generator/sizes.mjs";
import { ATOMICS, compareExchange } from "./arithmetic.mjs";
import { Walk, applied, defined, orderBlocks } from "./flow.mjs";
import { WAVE_SIZE, runGroup } from "./lanes.mjs";
import { WORD, access, filled, layoutOf, load, store } from "./memory.mjs";
import { TARGET, positionOf, targetIndexOf, varyingOf } from "./pixels.mjs";
import { IMAGE_OPERATIONS, MEETINGS, countBallot } from "./spirv-operations.mjs";
import { texelAt, write } from "./textures.mjs";
import { extendedOf, operationOf } from "./widths.mjs";

const Code = {
  Line: 8,
  ConstantFalse: 42,
  FunctionParameter: 55,
  VectorShuffle: 79,
  CompositeInsert: 82,
  ControlBarrier: 224,
  MemoryBarrier: 225,
  AtomicCompareExchange: 230,
  Phi: 245,
  SelectionMerge: 247,
  Branch: 249,
  BranchConditional: 250,
  ReturnValue: 254,
  Unreachable: 255,
  NoLine: 317,
  BallotBitCount: 342,
};
const IGNORED = new Set([Code.Line, Code.NoLine, Code.SelectionMerge, Code.MemoryBarrier, Op.FunctionEnd]);
const FLAT = 14;
const BUILT_INS = {
  15: positionOf,
  23: () => 0, // HelperInvocation
  27: (thread) => [thread, 0, 0], // LocalInvocationId
  28: (thread) => [thread, 0, 0], // GlobalInvocationId
  36: () => WAVE_SIZE,
  41: (thread) => thread % WAVE_SIZE,
};

function targetsOf({ op, args }) {
  if (op === Op.Switch) return args.filter((_, at) => at % 2);
  return op === Code.Branch ? args : op === Code.BranchConditional ? args.slice(1, 3) : [];
}

/** Gives the width of the scalars of a type or a value, by its id. */
function widthIn(module, id) {
  const { op, args } = module.definition(id) ?? {};
  if (op === Op.TypeBool || op === Op.TypeInt) return args[1] ?? 1;
  if (op === Op.TypeVector) return widthIn(module, args[1]);
  return op === undefined || (op >= Op.TypeVoid && op <= Op.TypeFunction) ? 32 : widthIn(module, args[0]);
}

/** The functions by id, as { parameters, entry }, and their blocks by label. An instruction that only computes gets its `operation`. */
function readFunctions(module) {
  const functions = [],
    blocks = Array(module.bound),
    widthOf = (id) => widthIn(module, id);
  const blockOf = (label) => (blocks[label] ??= { phis: [], body: [] });
  let current, block;
  for (const { op, args } of module.code) {
    if (op === Op.Function) current = functions[args[1]] = { parameters: [] };
    else if (op === Code.FunctionParameter) current.parameters.push(args[1]);
    else if (op === Op.Label) {
      block = blockOf(args[0]);
      current.entry ??= block;
    } else if (op === Op.LoopMerge) block.merge = blockOf(args[0]);
    else if (op === Code.Phi) {
      const sources = args.flatMap((label, at) => (at > 2 && at % 2 ? [[blockOf(label), args[at - 1]]] : []));
      block.phis.push({ result: args[1], sources: new Map(sources) });
    } else if (!IGNORED.has(op)) {
      const isExtended = op === Op.ExtInst,
        operands = args.slice(isExtended ? 4 : 2);
      const operation = (isExtended ? extendedOf : operationOf)(
        isExtended ? args[3] : op,
        widthOf(operands[0]),
        widthOf(args[0]),
      );
      block.body.push({ op, args, operands, operation, meeting: MEETINGS[op] });
      block.successors = targetsOf({ op, args }).map(blockOf);
    }
  }
  functions.forEach(({ entry }) => orderBlocks(entry));
  return { functions, blocks };
}

function readConstants(module) {
  const values = Array(module.bound).fill();
  for (const { op, args } of module.globals) {
    const [type, id, ...operands] = args;
    if (op === Op.Constant)
      values[id] = operands.length > 1 ? (BigInt(operands[1]) << 32n) | BigInt(operands[0]) : operands[0] | 0;
    else if (op === Op.ConstantTrue || op === Code.ConstantFalse) values[id] = +(op === Op.ConstantTrue);
    else if (op === Op.ConstantComposite) values[id] = operands.map((part) => values[part]);
    else if (op === Op.ConstantNull || op === Op.Undef)
      values[id] = filled(module, type, op === Op.Undef ? undefined : 0);
  }
  return values;
}

const inserted = (whole, part, [index, ...rest]) =>
  whole.with(index, rest.length ? inserted(whole[index], part, rest) : part);

class Thread {
  /** A discarded pixel writes nothing. One that was killed also leaves its quad. */
  isDiscarded = false;
  #isKilled = false;

  constructor(shader, values, index) {
    Object.assign(this, { shader, values, index });
  }

  /** No function is recursive, so one array holds the values of all. */
  *call(id, given, position) {
    const { values } = this,
      { functions, blocks } = this.shader;
    functions[id].parameters.forEach((parameter, at) => (values[parameter] = given[at]));
    const walk = new Walk(functions[id].entry, values, position),
      valueOf = (operand) => values[operand];
    for (;;) {
      const { body } = walk.block;
      for (let at = 0; at < body.length; at++) {
        const instruction = body[at];
        const { op, args, operands, operation, meeting } = instruction;
        if (operation) values[args[1]] = applied(operation, operands, values);
        else if (meeting)
          values[args[1]] = yield { position: walk.positionOf(instruction), ...meeting(operands, valueOf) };
        else if (op === Code.Branch) walk.enter(blocks[args[0]]);
        else if (op === Code.BranchConditional) walk.enter(blocks[args[defined(values[args[0]]) ? 1 : 2]]);
        else if (op === Op.Switch) {
          const selector = defined(values[args[0]]);
          walk.enter(
            blocks[args.find((_, next) => next > 2 && next % 2 && (args[next - 1] | 0) === selector) ?? args[1]],
          );
        } else if (op === Op.Return || op === Code.ReturnValue) return values[args[0] ?? 0];
        else if (op === Code.ControlBarrier) yield { position: walk.positionOf(instruction) };
        else if (op === Op.FunctionCall) {
          values[args[1]] = yield* this.call(args[2], args.slice(3).map(valueOf), walk.positionOf(instruction));
          if (this.#isKilled) return;
        } else if (op === Op.Kill || op === Op.TerminateInvocation) {
          this.#isKilled = this.isDiscarded = true;
          return;
        } else this.execute(op, args, operands);
      }
    }
  }

  store({ words, at, layout }, value) {
    if (!(this.isDiscarded && this.shader.external.has(words))) store(words, at, layout, value);
  }

  execute(op, args, operands) {
    const { values } = this,
      first = values[args[0]],
      second = values[args[1]];
    if (op === Op.Store) this.store(first, second);
    else if (op === Op.CopyMemory) this.store(first, load(second.words, second.at, second.layout));
    else if (op === Op.DemoteToHelperInvocation) this.isDiscarded = true;
    else if (op !== Op.ImageWrite) values[args[1]] = this.compute(op, args, operands);
    else if (first.size) write(first, second, [values[args[2]]].flat());
    else this.store({ words: first.words, at: second, layout: WORD }, [values[args[2]]].flat()[0]);
  }

  /** No id is 0, so that stands for an operand that is not there. */
  compute(op, args, operands) {
    const { values, shader } = this,
      a = values[args[2] ?? 0],
      b = values[args[3] ?? 0];
    switch (op) {
      case Op.Load:
        return a.resource ?? load(a.words, a.at, a.layout);
      case Op.AccessChain:
      case Op.InBoundsAccessChain:
        return operands.reduce((pointer, index, at) => (at ? access(pointer, values[index]) : pointer), a);
      case Op.Variable:
        return shader.allocate(args[0], b);
      case Op.Undef:
        return filled(shader.module, args[0], undefined);
      case Op.CompositeExtract:
        return operands.reduce((whole, index, at) => (at ? whole[index] : whole), a);
      case Code.CompositeInsert:
        return inserted(b, a, args.slice(4));
      case Code.VectorShuffle:
        return args.slice(4).map((index) => (index < a.length ? a[index] : b[index - a.length]));
      case Op.CompositeConstruct: {
        const parts = operands.map((part) => values[part]);
        return shader.module.definition(args[0]).op === Op.TypeVector ? [].concat(...parts) : parts;
      }
      case Op.ImageTexelPointer:
        return { words: a.resource.words, at: a.resource.size ? texelAt(a.resource, b) : b, layout: WORD };
      case Code.BallotBitCount:
        return countBallot(values[args[4]], args[3], this.index % WAVE_SIZE);
      case Op.ExtInst:
        throw new Error(`the interpreter lacks GLSL.std.450's instruction ${args[3]}`);
      case Code.Unreachable:
        throw new Error("it reaches OpUnreachable");
    }
    if (IMAGE_OPERATIONS[op]) return IMAGE_OPERATIONS[op](operands, (id) => values[id]);
    const isExchange = op === Code.AtomicCompareExchange;
    if (!ATOMICS[op] && !isExchange) throw new Error(`the interpreter lacks opcode ${op}`);
    const old = a.words?.[a.at];
    this.store(
      a,
      isExchange ? compareExchange(old, values[args[7]], values[args[6]]) : ATOMICS[op](old, values[args[5]]),
    );
    return old;
  }
}

/** The word of a scalar that execute/program.mjs describes. */
const pointerTo = (values, { variable, path }) => path.reduce(access, values[variable.id]);

/** `program` is what execute/program.mjs describes. `resources` maps a key such as "u0,space1" to what has `words`, which are written in place. */
export function interpretSpirv({ module, bindings, inputs, outputs }, resources) {
  const layouts = [],
    shared = readConstants(module);
  function allocate(pointerType, initial) {
    const layout = (layouts[pointerType] ??= layoutOf(module, module.type(module.type(pointerType).pointee)));
    const words = Array(layout.size).fill();
    if (initial !== undefined) store(words, 0, layout, initial);
    return { words, at: 0, layout };
  }
  const external = new Set([...resources.values()].map(({ words }) => words));
  const shader = { module, allocate, external, ...readFunctions(module) };
  for (const { variable, type, class: letter, register, space } of bindings) {
    const resource = resources.get(`${letter}${register},space${space}`) ?? { words: [] };
    shared[variable] =
      type.kind === "struct" ? { words: resource.words, at: 0, layout: layoutOf(module, type, true) } : { resource };
  }
  const variablesIn = (...spaces) =>
    module.variables.filter(({ args }) => spaces.includes(args[2])).map(({ args }) => args);
  for (const [type, id] of variablesIn(Storage.Workgroup)) shared[id] = allocate(type);

  const ownVariables = variablesIn(Storage.Private, Storage.Input, Storage.Output).map(([type, id, , initial]) => ({
    type,
    id,
    initial,
    builtIn: BUILT_INS[module.decoration(id, Decoration.BuiltIn)],
  }));

  function* run(index) {
    const values = shared.slice();
    for (const { type, id, initial, builtIn } of ownVariables)
      values[id] = allocate(type, builtIn?.(index) ?? values[initial]);
    for (const input of inputs.filter(({ name }) => name)) {
      const [, location, component] = input.name.match(/(\d+)\.(\w)/),
        { words, at } = pointerTo(values, input);
      const isFlat = module.decoration(input.variable.id, FLAT);
      words[at] = varyingOf(index, Number(location), "xyzw".indexOf(component), isFlat);
    }
    const thread = new Thread(shader, values, index);
    yield* thread.call(module.entryPoint.args[1], []);
    if (thread.isDiscarded) return;
    for (const output of outputs) {
      const { words, at } = pointerTo(values, output);
      resources.get(TARGET).words[targetIndexOf(index) + output.component] = words[at];
    }
  }
  runGroup(Array.from({ length: THREADS }, (_, index) => run(index)));
}
