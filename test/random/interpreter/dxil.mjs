// Runs DXIL from Microsoft's disassembly of it, so that no translator's faults stand between DXC and the result.
import { THREADS } from "../generator/sizes.mjs";
import { ATOMICS, OPERATIONS, bitsOf, compareExchange } from "./arithmetic.mjs";
import { intrinsicOf } from "./dxil-operations.mjs";
import { Walk, applied, defined, orderBlocks } from "./flow.mjs";
import { runGroup } from "./lanes.mjs";
import { WORD, store, update } from "./memory.mjs";
import { TARGET, targetIndexOf } from "./pixels.mjs";
import { operationOf } from "./widths.mjs";

/** Reads "name=number" pairs. */
const table = (text) => new Map(text.split(/\s+/).map((pair) => [pair.split("=")[0], Number(pair.split("=")[1])]));
/** SPIR-V's opcodes for LLVM's instructions, for the predicates of its comparisons, and for its atomics. */
const OPCODES = table(`add=128 fadd=129 sub=130 fsub=131 mul=132 fmul=133 udiv=134 sdiv=135 fdiv=136 urem=137 srem=138
  frem=140 lshr=194 ashr=195 shl=196 or=197 xor=198 and=199 fptoui=109 fptosi=110 sitofp=111 uitofp=112 zext=113 trunc=113
  sext=114 addrspacecast=83 select=169 extractelement=77 insertelement=78`);
const PREDICATES = {
  icmp: table("eq=170 ne=171 ugt=172 sgt=173 uge=174 sge=175 ult=176 slt=177 ule=178 sle=179"),
  fcmp: table("oeq=180 ueq=181 one=182 une=183 olt=184 ult=185 ogt=186 ugt=187 ole=188 ule=189 oge=190 uge=191"),
};
const ATOMIC_OPCODES = table("xchg=229 add=234 min=236 umin=237 max=238 umax=239 and=240 or=241 xor=242");
const NOISE = / (?:nsw|nuw|exact|fast|inbounds|seq_cst|addrspace\(\d\))(?![\w.])|, (?:align \d|!).*| #\d+$| +;.*/g;

const widthOf = (text) => Number(/^i(\d+)\b/.exec(text)?.[1] ?? 32);
/** How many scalars the type at the start of `text` has. */
const sizeOf = (text) => (/^([[<]\d+ x )*/.exec(text)[0].match(/\d+/g) ?? []).reduce((all, count) => all * count, 1);

/** Splits at the commas that are in no brackets. */
function split(text) {
  const parts = [];
  let depth = 0,
    start = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "(" || character === "[" || character === "<") depth++;
    else if (character === ")" || character === "]" || character === ">") depth--;
    else if (character === "," && !depth) start = parts.push(text.slice(start, at).trim()) && at + 1;
  }
  return [...parts, text.slice(start).trim()];
}

function scalarOf(type, word) {
  if (word === "undef") return undefined;
  if (type === "float")
    return bitsOf(word.startsWith("0x") ? Buffer.from(word.slice(2).padStart(16, "0"), "hex").readDoubleBE() : +word);
  if (type === "i1") return +(word === "true");
  if (!/^i\d+$/.test(type)) throw new Error(`the interpreter lacks the type ${type}`);
  return type === "i16" || type === "i64" ? BigInt(word) : Number(word);
}

/** The scalars of a constant, given with its type. */
function wordsOf(text) {
  const scalars = [...text.matchAll(/\b(float|i\d+) ([-\w.+]+)/g)].map(([, type, word]) => scalarOf(type, word));
  return scalars.length ? scalars : Array(sizeOf(text)).fill(text.endsWith("zeroinitializer") ? 0 : undefined);
}

/** A pointer is { words, at }. */
function elementPointer(type) {
  const lengths = /^([[<]\d+ x )*/.exec(type)[0].match(/\d+/g) ?? [];
  const strides = [...lengths, 1].map((_, at) => lengths.slice(at).reduce((all, count) => all * count, 1));
  return ({ words, at }, ...indices) => ({
    words,
    at: indices.reduce((sum, index, level) => sum + (index === undefined ? NaN : Number(index)) * strides[level], at),
  });
}

/** The one function of a module. Each value, constants too, has a slot in a thread's array. */
class Program {
  #slots = new Map();
  #blocks = new Map();
  /** What the slots hold at the start. */
  values = [];
  /** What each thread does first: it allocates the private globals, and finds the constant pointers. */
  prologue = [];

  constructor(assembly) {
    const [head, body] = assembly
      .slice(assembly.indexOf("\ntarget "), assembly.indexOf("\n}\n"))
      .replace(/"[^"]*"/g, (name) => name.replace(/\W/g, "_"))
      .split(/^define .*\n/m);
    for (const [, name, traits, constant] of head.matchAll(/^(@\S+) = (.*?)(?:global|constant) (.*)/gm)) {
      const words = wordsOf(constant.replace(NOISE, "")),
        result = this.#slotOf(name);
      if (traits.includes("addrspace(3)")) this.values[result] = { words, at: 0 };
      else this.prologue.push({ result, operands: [], operation: () => ({ words: words.slice(), at: 0 }) });
    }
    let block = (this.entry = this.#blockOf("0"));
    for (const line of body.replace(/\[\n[^\]]*\]/g, (cases) => cases.replaceAll("\n", "")).split("\n")) {
      const label = /^(?:; <label>:(\d+)|([\w.-]+):)/.exec(line);
      if (label) block = this.#blockOf(label[1] ?? label[2]);
      if (label && !this.entry.body.length) this.entry = block;
      // Without optimisation, DXC marks each statement with a load that nothing uses.
      if (line.startsWith(" ") && !line.includes("@dx.nothing")) this.#read(block, line.replace(NOISE, ""));
    }
    orderBlocks(this.entry);
  }

  #blockOf(label) {
    return this.#blocks.get(label) ?? this.#blocks.set(label, { phis: [], body: [], successors: [] }).get(label);
  }

  #slotOf(name) {
    return this.#slots.get(name) ?? this.#slots.set(name, this.values.push(undefined) - 1).get(name);
  }

  /** The slot of a value, given with its type. */
  #operand = (text) => {
    const last = text.slice(text.lastIndexOf(" ") + 1),
      isConstant = !/^[%@][^)]*$/.test(last);
    if (!isConstant || this.#slots.has(text)) return this.#slotOf(isConstant ? text : last);
    const result = this.#slotOf(text),
      [, name, inner] = /(getelementptr|bitcast|addrspacecast) \((.*)\)$/.exec(text) ?? [];
    if (name) this.prologue.push({ result, ...this.#decode(name, inner) });
    else this.values[result] = text.startsWith("<") ? wordsOf(text) : wordsOf(text)[0];
    return result;
  };

  #read(block, line) {
    const [, assigned, name, rest] = /^ +(?:(\S+) = )?(?:tail )?(\w+) ?(.*)/.exec(line);
    const result = this.#slotOf(assigned);
    if (name === "phi") {
      const [type] = rest.split(" [ ");
      const sources = [...rest.matchAll(/\[ (.+?), %(\S+) \]/g)].map(([, value, label]) => [
        this.#blockOf(label),
        this.#operand(`${type} ${value}`),
      ]);
      block.phis.push({ result, sources: new Map(sources) });
    } else if (name === "br" || name === "switch") {
      block.successors = [...rest.matchAll(/label %([\w.-]+)/g)].map(([, label]) => this.#blockOf(label));
      if (!rest.startsWith("label")) block.selector = this.#operand(split(rest)[0]);
      // The value that leads to each successor. Any other leads to the `fallback`.
      block.cases = name === "br" ? [1] : [NaN, ...[...rest.matchAll(/ (-?\d+), label/g)].map(([, value]) => +value)];
      block.fallback = block.successors.at(name === "br" ? -1 : 0);
    } else if (name !== "ret") {
      // One shape for all instructions keeps the loop that runs them fast.
      const { operands, operation, effect, meeting } = this.#decode(name, rest);
      block.body.push({ result, operands, operation, effect, meeting });
    }
  }

  /** Gives { operands }, with a pure `operation`, or an `effect` that also takes the thread, or a `meeting`. */
  #decode(name, rest) {
    const using = (texts, operation) => ({ operands: texts.map(this.#operand), operation });
    if (name === "call") {
      const [, type, list] = /@[\w.]*?(\w+)\((.*)\)$/.exec(rest),
        [opcode, ...texts] = split(list);
      return { ...using(texts), ...intrinsicOf(Number(opcode.split(" ")[1]), type) };
    }
    const [source, target] = rest.split(" to "),
      parts = split(source);
    const [first] = parts[0].split(" ", 1);
    switch (name) {
      case "alloca":
        return using([], () => ({ words: Array(sizeOf(rest)).fill(), at: 0 }));
      case "getelementptr":
        return using(parts.slice(1), elementPointer(parts[0]));
      case "load":
        return using([parts[1]], ({ words, at }) => words[at]);
      case "store":
        return using(parts, (value, { words, at }) => store(words, at, WORD, value));
      case "bitcast":
        return using(parts, (value) => (target.startsWith("<") ? [value] : Array.isArray(value) ? value[0] : value));
      case "extractvalue":
        return using([parts.at(-2)], (whole) => whole[parts.at(-1)]);
      case "atomicrmw":
        return using(parts, (pointer, value) =>
          update(pointer, (old) => ATOMICS[ATOMIC_OPCODES.get(first)](old, value)),
        );
      case "cmpxchg":
        return using(parts, (pointer, ...values) => [update(pointer, (old) => compareExchange(old, ...values))]);
      case "unreachable":
        return using([], () => {
          throw new Error("it reaches an unreachable instruction");
        });
    }
    const opcode = PREDICATES[name]?.get(first) ?? OPCODES.get(name);
    if (!opcode) throw new Error(`the interpreter lacks LLVM's ${name} ${first}`);
    if (PREDICATES[name]) parts[0] = parts[0].slice(first.length + 1);
    const type = parts[0].slice(0, parts[0].lastIndexOf(" ")),
      from = widthOf(type);
    const operation = operationOf(opcode, from, PREDICATES[name] ? 1 : widthOf(target ?? type));
    return using(
      parts.map((part) => (part.includes(" ") ? part : `${type} ${part}`)),
      name === "or" && from === 1 ? OPERATIONS[166] : operation,
    );
  }
}

/** The inputs in the order of their ids, as { semantic, index, isFlat }. */
function readSignature(assembly) {
  const rows = /InterpMode DynIdx\n.*\n((?:; \w.*\n)*)/.exec(assembly)?.[1] ?? "";
  return [...rows.matchAll(/^; (\w+) +(\d+) +(\w+)/gm)].map(([, semantic, index, mode]) => ({
    semantic,
    index: Number(index),
    isFlat: mode === "nointerpolation",
  }));
}

function* run(program, thread) {
  const values = program.values.slice(),
    valueOf = (slot) => values[slot];
  for (const { result, operands, operation } of program.prologue) values[result] = applied(operation, operands, values);
  for (const walk = new Walk(program.entry, values); ;) {
    const { body, selector, cases, successors, fallback } = walk.block;
    for (let at = 0; at < body.length; at++) {
      const { result, operands, operation, effect, meeting } = body[at];
      if (operation) values[result] = applied(operation, operands, values);
      else if (effect) values[result] = effect(thread, ...operands.map(valueOf));
      else values[result] = yield { position: walk.positionOf(body[at]), ...applied(meeting, operands, values) };
    }
    if (!fallback) break;
    walk.enter((selector !== undefined && successors[cases.indexOf(Number(defined(values[selector])))]) || fallback);
  }
  if (thread.isDiscarded) return;
  thread.colour.forEach((word, at) => (thread.resources.get(TARGET).words[targetIndexOf(thread.index) + at] = word));
}

/** `resources` are as for `interpretSpirv`. A buffer that has a `stride` is a structured one. */
export function interpretDxil(assembly, resources) {
  const program = new Program(assembly),
    signature = readSignature(assembly);
  runGroup(Array.from({ length: THREADS }, (_, index) => run(program, { index, resources, signature, colour: [] })));
}
