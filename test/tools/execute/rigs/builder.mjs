// Writes SPIR-V: code that is added to the shader under test, and the stages that are made up around it.
import { addWordBuffer } from "../patch.mjs";
import { Decoration, Op, Storage } from "../spirv.mjs";
import { junkConstants, scalarCount } from "../undefined.mjs";

const DEVICE = 1,
  WORKGROUP = 2,
  MAX_UNROLLED = 4;
const CONVERT = { f: Op.FConvert, i: Op.SConvert, u: Op.UConvert };
const TERMINATORS = [Op.EmitMeshTasks];

/** The scalars of a type, in order, as { path, type }. */
export function leavesOf(type, path = []) {
  if (type.kind === "scalar") return [{ path, type }];
  const parts = type.members ?? Array(type.count).fill(type.element);
  return parts.flatMap((part, index) => leavesOf(part, [...path, index]));
}

/** A table's columns for the scalars of a type. */
export const columnsOf = (name, type) =>
  leavesOf(type).map(({ type: { scalar } }, index) => ({ name: `${name}[${index}]`, scalar }));

/** Values are ids. A place in memory is { id, storage, type }, as a global variable is. */
export class Builder {
  /** Where instructions go. */
  code = [];
  /** The variables through which this module reaches the rig's resources, by their names. */
  ports = {};
  #buffers = {};
  #constants = new Map();
  #functions = [];

  constructor(module) {
    this.module = module;
    this.uint = module.uint;
    this.bool = module.needType(Op.TypeBool);
    this.float = module.needType(Op.TypeFloat, 32);
    this.nothing = module.needType(Op.TypeVoid);
  }

  op(op, type, ...operands) {
    return this.module.emit(this.code, op, type, ...operands);
  }
  do(op, ...args) {
    this.code.push({ op, args });
  }

  #constant(type, bits) {
    const key = `${type} ${bits}`;
    if (!this.#constants.has(key))
      this.#constants.set(key, this.module.emit(this.module.globals, Op.Constant, type, bits));
    return this.#constants.get(key);
  }
  u(value) {
    return this.#constant(this.uint, value);
  }
  f(value) {
    return this.#constant(this.float, new Uint32Array(Float32Array.of(value).buffer)[0]);
  }
  vector(type, count) {
    return this.module.needType(Op.TypeVector, type, count);
  }
  array(type, count) {
    return this.module.declare(this.module.globals, Op.TypeArray, type, this.u(count));
  }

  add(...values) {
    return values.reduce((sum, value) => this.op(Op.IAdd, this.uint, sum, value));
  }
  times(value, factor) {
    return this.op(Op.IMul, this.uint, value, this.u(factor));
  }
  modulo(value, divisor) {
    return this.op(Op.UMod, this.uint, value, this.u(divisor));
  }
  below(value, limit) {
    return this.op(Op.ULessThan, this.bool, value, this.u(limit));
  }
  select(condition, yes, no) {
    return this.op(Op.Select, this.uint, condition, yes, no);
  }

  /** Adds a global variable. Each decoration is its kind and its operands. */
  variable(storage, type, ...decorations) {
    const id = this.module.addVariable(storage, type);
    for (const decoration of decorations) this.module.decorate(id, ...decoration);
    return { id, storage, type: this.module.type(type) };
  }

  /** Declares a type of the module `from` in this one, and returns its id. */
  copyType(from, type) {
    const { module } = this,
      { op, args } = from.definition(type.id);
    if (type.kind === "scalar") return module.needType(op, ...args.slice(1));
    if (type.kind === "array") return this.array(this.copyType(from, type.element), type.count);
    if (type.element) return module.needType(op, this.copyType(from, type.element), type.count);
    const id = module.declare(module.globals, op, ...type.members.map((member) => this.copyType(from, member)));
    for (const {
      op: kind,
      args: [target, ...rest],
    } of from.head)
      if (target === type.id && (kind === Op.Decorate || kind === Op.MemberDecorate))
        module.head.push({ op: kind, args: [id, ...rest] });
    return id;
  }

  element({ id, storage, type }, index, inner = type.element) {
    return {
      id: this.op(Op.AccessChain, this.module.needType(Op.TypePointer, storage, inner.id), id, index),
      storage,
      type: inner,
    };
  }
  load({ id, type }) {
    return this.op(Op.Load, type.id, id);
  }
  store({ id }, value) {
    this.do(Op.Store, id, value);
  }

  /** The variable of a built-in input. It is added, with this type, if the module lacks it. */
  input(builtIn, type) {
    const { module } = this;
    const isIt = ({ id, storage }) =>
      storage === Storage.Input && module.decoration(id, Decoration.BuiltIn) === builtIn;
    return module.globalVariables().find(isIt) ?? this.variable(Storage.Input, type, [Decoration.BuiltIn, builtIn]);
  }
  builtIn(builtIn) {
    return this.op(Op.Bitcast, this.uint, this.load(this.input(builtIn, this.uint)));
  }
  /** The x, y and z of a built-in. */
  builtIn3(builtIn, scalar = this.uint) {
    const variable = this.input(builtIn, this.vector(scalar, 3));
    return [0, 1, 2].map((index) => this.op(Op.Bitcast, scalar, this.load(this.element(variable, this.u(index)))));
  }

  #label(id) {
    this.do(Op.Label, id);
  }
  #ids(count) {
    return Array.from({ length: count }, () => this.module.bound++);
  }

  /** `body` ends its block itself if it returns true. */
  when(condition, body) {
    const [then, end] = this.#ids(2);
    this.do(Op.SelectionMerge, end, 0);
    this.do(Op.BranchConditional, condition, then, end);
    this.#label(then);
    if (body() !== true) this.do(Op.Branch, end);
    this.#label(end);
  }

  #loop(count, body) {
    const [before, head, inside, step, end, next] = this.#ids(6);
    this.do(Op.Branch, before);
    this.#label(before);
    this.do(Op.Branch, head);
    this.#label(head);
    const index = this.op(Op.Phi, this.uint, this.u(0), before, next, step),
      goesOn = this.below(index, count);
    this.do(Op.LoopMerge, end, step, 0);
    this.do(Op.BranchConditional, goesOn, inside, end);
    this.#label(inside);
    body(index);
    this.do(Op.Branch, step);
    this.#label(step);
    this.do(Op.IAdd, this.uint, next, index, this.u(1));
    this.do(Op.Branch, head);
    this.#label(end);
  }

  barrier() {
    this.do(Op.ControlBarrier, this.u(WORKGROUP), this.u(WORKGROUP), this.u(0));
  }

  /** Adds a function without parameters, and returns its id. */
  define(body) {
    const outer = this.code;
    this.code = [];
    const id = this.op(Op.Function, this.nothing, 0, this.module.needType(Op.TypeFunction, this.nothing));
    this.#label(this.module.bound++);
    body();
    if (!TERMINATORS.includes(this.code.at(-1).op)) this.do(Op.Return);
    this.do(Op.FunctionEnd);
    this.#functions.push(this.code);
    this.code = outer;
    return id;
  }

  /** Calls `body` as a function, so that its loops do not split the caller's block. It may use no value of the caller but constants. */
  apart(body) {
    this.op(Op.FunctionCall, this.nothing, this.define(body));
  }

  /** Hands a value of the caller to code that is `apart`: returns a function that loads it there. */
  carry(value) {
    const place = this.variable(Storage.Private, this.uint);
    this.store(place, value);
    return () => this.load(place);
  }

  /** `visit(instruction, keep)` may add code around each instruction of the shader, and change it. */
  rewrite(visit) {
    const original = this.module.code;
    this.code = this.module.code = [];
    for (const instruction of original) {
      let isKept = false;
      const keep = () => void (isKept ||= this.code.push(instruction) > 0);
      visit(instruction, keep);
      keep();
    }
  }

  /** Runs `body` before the shader's own code. */
  atStart(body) {
    const { main } = this.module.entryPoints[0];
    let isInside = false;
    this.rewrite(({ op, args }) => {
      if (op === Op.Function) isInside = args[1] === main;
      else if (isInside && ![Op.Label, Op.Variable, Op.Line].includes(op)) {
        isInside = false;
        this.apart(body);
      }
    });
  }

  /** Runs `body` after the shader's own code. */
  atEnd(body) {
    const { module } = this,
      [{ main, instruction }] = module.entryPoints;
    const wrapper = this.define(() => {
      this.op(Op.FunctionCall, this.nothing, main);
      body();
    });
    for (const { op, args } of module.head) if (op === Op.ExecutionMode || op === Op.ExecutionModeId) args[0] = wrapper;
    instruction.args[1] = wrapper;
  }

  finish() {
    this.module.code = [this.module.code, ...this.#functions.splice(0)].flat();
    return this.module;
  }

  /** Calls `visit(place, offset)` for each scalar of a place. The offsets count up from `start`. */
  #eachScalar(place, start, visit) {
    const { type } = place;
    if (type.kind === "scalar") return visit(place, start);
    if (type.count > MAX_UNROLLED)
      return this.#loop(type.count, (index) =>
        this.#eachScalar(
          this.element(place, index),
          this.add(start, this.times(index, scalarCount(type.element))),
          visit,
        ),
      );
    let offset = 0;
    (type.members ?? Array(type.count).fill(type.element)).forEach((part, index) => {
      this.#eachScalar(this.element(place, this.u(index), part), this.add(start, this.u(offset)), visit);
      offset += scalarCount(part);
    });
  }

  #word(port, offset) {
    this.#buffers[port] ??= addWordBuffer(this.module);
    this.ports[port] = this.#buffers[port].variable;
    return this.#buffers[port].at(this.code, offset);
  }

  #wide(scalar) {
    return scalar[0] === "f" ? this.float : this.module.needType(Op.TypeInt, 32, +(scalar[0] === "i"));
  }

  #toWord(value, { scalar }) {
    if (scalar === "bool") return this.select(value, this.u(1), this.u(0));
    if (/[iu]64/.test(scalar)) {
      const halves = this.op(Op.Bitcast, this.vector(this.uint, 2), value);
      const [low, high] = [0, 1].map((half) => this.op(Op.CompositeExtract, this.uint, halves, half));
      return this.add(low, this.times(high, 1000003));
    }
    return this.op(
      Op.Bitcast,
      this.uint,
      /32/.test(scalar) ? value : this.op(CONVERT[scalar[0]], this.#wide(scalar), value),
    );
  }

  #fromWord(word, { id, scalar }) {
    if (scalar === "bool") return this.below(this.modulo(word, 2), 1);
    const wide = this.op(Op.Bitcast, this.#wide(scalar), word);
    return /32/.test(scalar) ? wide : this.op(CONVERT[scalar[0]], id, wide);
  }

  /** The offset of a table's row, given an index for each axis. */
  row({ axes, columns, rows, start }, ...indices) {
    let row = this.u(0);
    const lengths = Object.values(axes);
    lengths.forEach((length, axis) => (row = this.add(this.times(row, length), indices[axis])));
    lengths.forEach((length, axis) => (row = this.select(this.below(indices[axis], length), row, this.u(rows))));
    return this.add(this.u(start), this.times(row, columns.length));
  }

  /** Fills a place from the feed. */
  feed(place, row) {
    this.#eachScalar(place, row, (scalar, at) =>
      this.store(scalar, this.#fromWord(this.op(Op.Load, this.uint, this.#word("feed", at)), scalar.type)),
    );
  }

  /** Captures what a place holds. */
  capture(place, row) {
    this.#eachScalar(place, row, (scalar, at) =>
      this.do(Op.Store, this.#word("capture", at), this.#toWord(this.load(scalar), scalar.type)),
    );
  }

  /** Captures values one after the other, without a branch. */
  captureValues(row, ...values) {
    let offset = 0;
    for (const [value, whole] of values)
      for (const { path, type } of leavesOf(this.module.type(whole))) {
        const scalar = path.length ? this.op(Op.CompositeExtract, type.id, value, ...path) : value;
        this.do(Op.Store, this.#word("capture", this.add(row, this.u(offset++))), this.#toWord(scalar, type));
      }
  }

  /** Adds one to a captured count, and returns what it was. */
  count(row) {
    return this.op(Op.AtomicIAdd, this.uint, this.#word("capture", row), this.u(DEVICE), this.u(0), this.u(1));
  }

  /** Fills a place with a value that stands for "undefined". */
  spoil(place, junk) {
    const constant = junkConstants(this.module, junk);
    this.#eachScalar(place, this.u(0), (scalar) => this.store(scalar, constant(scalar.type)));
  }

  /** Captures each store to the shader's outputs as it happens. `rowOf(port, element)` gives the row for an element of `ports`. */
  mirrorStores(ports, rowOf) {
    const { module } = this,
      pointers = new Map(ports.map((port) => [port.variable.id, { port, indices: [] }]));
    const mirror = ({ port, indices }, value, type) => {
      // A whole array of vertices is stored as its elements are.
      if (port.rows && !indices.length) {
        for (let index = 0; index < port.rows; index++)
          mirror(
            { port, indices: [this.u(index)] },
            this.op(Op.CompositeExtract, port.type.id, value, index),
            port.type,
          );
        return;
      }
      let offset = rowOf(port, port.rows && indices[0]);
      for (const index of indices.slice(port.rows ? 1 : 0)) {
        const before = type.members?.slice(0, module.definition(index).args[2]);
        const step = before
          ? this.u(scalarCount({ kind: "struct", members: before }))
          : this.times(index, scalarCount(type.element));
        offset = this.add(offset, step);
        type = type.element ?? type.members[before.length];
      }
      this.captureValues(offset, [value, type.id]);
    };
    this.rewrite(({ op, args }) => {
      const base = [Op.AccessChain, Op.InBoundsAccessChain, Op.CopyObject].includes(op) && pointers.get(args[2]);
      if (base) pointers.set(args[1], { ...base, indices: [...base.indices, ...args.slice(3)] });
      const target = (op === Op.Store || op === Op.CopyMemory) && pointers.get(args[0]);
      if (!target) return;
      const value = op === Op.Store ? args[1] : this.op(Op.Load, module.typeOf(args[1]).pointee, args[1]);
      mirror(target, value, target.port.type);
    });
  }
}
