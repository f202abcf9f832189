// Runs one group of a SPIR-V compute shader. lavapipe spends far longer on compiling a program than this does on running it, and does
// not tell when a result is undefined.
import { BuiltIn, Decoration, Op, Storage } from "../../tools/execute/spirv.mjs";
import { ATOMICS, EXTENDED, OPERATIONS } from "./arithmetic.mjs";
import { access, filled, layoutOf, load, store } from "./memory.mjs";

const Code = {
  Line: 8,
  ConstantFalse: 42,
  FunctionParameter: 55,
  VectorShuffle: 79,
  CompositeInsert: 82,
  ImageFetch: 95,
  ImageRead: 98,
  ControlBarrier: 224,
  MemoryBarrier: 225,
  Phi: 245,
  SelectionMerge: 247,
  Branch: 249,
  BranchConditional: 250,
  ReturnValue: 254,
  Unreachable: 255,
  NoLine: 317,
};
const IGNORED = new Set([
  Code.Line,
  Code.NoLine,
  Op.LoopMerge,
  Code.SelectionMerge,
  Code.MemoryBarrier,
  Op.FunctionEnd,
]);
const WORD = { scalar: "u32", size: 1 };
const MAX_BLOCKS = 200_000;

/** The functions by id, as { parameters, entry }, and their blocks by label, as { label, phis, body }. */
function readFunctions({ code, bound }) {
  const functions = Array(bound),
    blocks = Array(bound);
  let current, block;
  for (const instruction of code) {
    const { op, args } = instruction;
    if (op === Op.Function) current = functions[args[1]] = { parameters: [] };
    else if (op === Code.FunctionParameter) current.parameters.push(args[1]);
    else if (op === Op.Label) {
      block = blocks[args[0]] = { label: args[0], phis: [], body: [] };
      current.entry ??= block;
    } else if (op === Code.Phi) block.phis.push(args);
    else if (!IGNORED.has(op)) block.body.push(instruction);
  }
  return { functions, blocks };
}

function readConstants(module) {
  const values = Array(module.bound).fill();
  for (const {
    op,
    args: [type, id, ...operands],
  } of module.globals) {
    if (op === Op.Constant) values[id] = operands[0] | 0;
    else if (op === Op.ConstantTrue || op === Code.ConstantFalse) values[id] = +(op === Op.ConstantTrue);
    else if (op === Op.ConstantComposite) values[id] = operands.map((part) => values[part]);
    else if (op === Op.ConstantNull || op === Op.Undef)
      values[id] = filled(module, type, op === Op.Undef ? undefined : 0);
  }
  return values;
}

const inserted = (whole, part, [index, ...rest]) =>
  whole.with(index, rest.length ? inserted(whole[index], part, rest) : part);

function defined(value) {
  if (value === undefined) throw new Error("it branches on an undefined value");
  return value;
}

class Thread {
  #blocksLeft = MAX_BLOCKS;

  constructor(shader, values) {
    this.shader = shader;
    this.values = values;
  }

  /** Yields at each barrier. No function is recursive, so one array holds the values of all. */
  *call(id, given) {
    const {
      values,
      shader: { functions, blocks },
    } = this;
    functions[id].parameters.forEach((parameter, at) => {
      values[parameter] = given[at];
    });
    for (let block = functions[id].entry; this.#blocksLeft--;) {
      let next;
      for (const { op, args } of block.body) {
        if (op === Code.Branch) next = args[0];
        else if (op === Code.BranchConditional) next = args[defined(values[args[0]]) ? 1 : 2];
        else if (op === Op.Switch)
          next = args.find((_, at) => at > 2 && at % 2 && (args[at - 1] | 0) === defined(values[args[0]])) ?? args[1];
        else if (op === Op.Return || op === Code.ReturnValue) return values[args[0] ?? 0];
        else if (op === Op.FunctionCall)
          values[args[1]] = yield* this.call(
            args[2],
            args.slice(3).map((argument) => values[argument]),
          );
        else if (op === Code.ControlBarrier) yield;
        else this.execute(op, args);
      }
      const { label } = block;
      block = blocks[next];
      const incoming = block.phis.map((args) => values[args[args.indexOf(label, 3) - 1]]);
      block.phis.forEach((args, at) => {
        values[args[1]] = incoming[at];
      });
    }
    throw new Error("it does not end");
  }

  execute(op, args) {
    const { values } = this,
      first = values[args[0]];
    if (op === Op.Store) store(first.words, first.at, first.layout, values[args[1]]);
    else if (op === Op.CopyMemory)
      store(
        first.words,
        first.at,
        first.layout,
        load(values[args[1]].words, values[args[1]].at, values[args[1]].layout),
      );
    else if (op === Op.ImageWrite) store(first, values[args[1]], WORD, [values[args[2]]].flat()[0]);
    else values[args[1]] = this.compute(op, args);
  }

  /** No id is 0, so that stands for an operand that is not there. */
  compute(op, args) {
    const { values, shader } = this,
      a = values[args[2] ?? 0],
      b = values[args[3] ?? 0];
    if (OPERATIONS[op])
      return args.length > 4 ? OPERATIONS[op](a, b, values[args[4]], values[args.at(-1)]) : OPERATIONS[op](a, b);
    switch (op) {
      case Op.Load:
        return a.texels ?? load(a.words, a.at, a.layout);
      case Op.AccessChain:
      case Op.InBoundsAccessChain:
        return args.slice(3).reduce((pointer, index) => access(pointer, values[index]), a);
      case Op.Variable:
        return shader.allocate(args[0], b);
      case Op.Undef:
        return filled(shader.module, args[0], undefined);
      case Op.CompositeExtract:
        return args.slice(3).reduce((whole, index) => whole[index], a);
      case Code.CompositeInsert:
        return inserted(b, a, args.slice(4));
      case Code.VectorShuffle:
        return args.slice(4).map((index) => (index < a.length ? a[index] : b[index - a.length]));
      case Op.CompositeConstruct: {
        const parts = args.slice(2).map((part) => values[part]);
        return shader.module.definition(args[0]).op === Op.TypeVector ? parts.flat() : parts;
      }
      case Code.ImageFetch:
      case Code.ImageRead:
        return [a[b], 0, 0, 1];
      case Op.ImageTexelPointer:
        return { words: a.texels, at: b, layout: WORD };
      case Op.ExtInst:
        if (!EXTENDED[args[3]]) throw new Error(`the interpreter lacks GLSL.std.450's instruction ${args[3]}`);
        return EXTENDED[args[3]](values[args[4]], values[args[5] ?? 0], values[args[6] ?? 0]);
      case Code.Unreachable:
        throw new Error("it reaches OpUnreachable");
    }
    if (!ATOMICS[op]) throw new Error(`the interpreter lacks opcode ${op}`);
    const old = a.words?.[a.at];
    store(a.words, a.at, WORD, ATOMICS[op](old, values[args[5]]));
    return old;
  }
}

/** `program` is what execute/program.mjs describes. `buffers` maps a key such as "u0,space1" to its words, which are written in place. */
export function interpret({ module, bindings, localSize: [threadCount] }, buffers) {
  const layouts = [],
    shared = readConstants(module);
  function allocate(pointerType, initial) {
    const layout = (layouts[pointerType] ??= layoutOf(module, module.type(module.type(pointerType).pointee)));
    const words = Array(layout.size).fill();
    if (initial !== undefined) store(words, 0, layout, initial);
    return { words, at: 0, layout };
  }
  const shader = { module, allocate, ...readFunctions(module) };
  for (const { variable, type, class: letter, register, space } of bindings) {
    const words = buffers.get(`${letter}${register},space${space}`) ?? [];
    shared[variable] =
      type.kind === "image" ? { texels: words } : { words, at: 0, layout: layoutOf(module, type, true) };
  }
  const variablesIn = (...spaces) =>
    module.variables.filter(({ args }) => spaces.includes(args[2])).map(({ args }) => args);
  for (const [type, id] of variablesIn(Storage.Workgroup)) shared[id] = allocate(type);

  let running = Array.from({ length: threadCount }, (_, index) => {
    const values = shared.slice();
    for (const [type, id, , initial] of variablesIn(Storage.Private, Storage.Input)) {
      values[id] = allocate(
        type,
        module.decoration(id, Decoration.BuiltIn) === BuiltIn.GlobalInvocationId ? [index, 0, 0] : values[initial],
      );
    }
    return new Thread(shader, values).call(module.entryPoint.args[1], []);
  });
  while (running.length) running = running.filter((thread) => !thread.next().done);
}
