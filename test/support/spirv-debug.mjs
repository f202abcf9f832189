// NonSemantic.Shader.DebugInfo.100, in the form that debugger.mjs describes.
import { instructionsOf, Op } from "./spirv.mjs";

export const Info = {
  ...{ TypeBasic: 2, TypeArray: 5, TypeVector: 6, TypeComposite: 10, TypeMember: 11, GlobalVariable: 18 },
  ...{ Function: 20, LexicalBlock: 21, Scope: 23, InlinedAt: 25, LocalVariable: 26, Declare: 28, Value: 29 },
  ...{ Source: 35, SourceContinued: 102, Line: 103, TypeMatrix: 108 },
};

export const textOf = (words) => Buffer.from(Uint32Array.from(words).buffer).toString().replace(/\0.*/s, "");
const floatOf = (bits) => new Float32Array(Uint32Array.of(bits).buffer)[0];
const sum = (numbers) => numbers.reduce((total, it) => total + it, 0);

/** Whether an instruction is one of the extended set's. */
export function infoTest(instructions) {
  const set = instructions.find(([op, , ...name]) => op === Op.ExtInstImport && /DebugInfo/.test(textOf(name)))?.[1];
  return ([op, , , imported]) => op === Op.ExtInst && imported === set;
}

/** Gives the blocks, with the module's `sources` and `globals` as properties. */
export function spirvBlocks(code) {
  const instructions = instructionsOf(code);
  const [isInfo, ids, types] = [infoTest(instructions), new Map(), new Map()];
  const blocks = Object.assign([], { sources: [], globals: {} });
  const get = (id) => ids.get(id);
  const number = (id) => get(id)[0];
  const scalarsOf = (id) => get(id) ?? [`%${id}`];
  const targets = new Map();
  let site = {};

  function describe(info, [a, b, c, d, e, f, ...rest]) {
    const repeated = (name) => ({ name, size: get(a).size * number(b), element: get(a) });
    if (info === Info.Source) return blocks.sources[blocks.sources.push({ name: get(a), text: get(b) }) - 1];
    if (info === Info.SourceContinued) blocks.sources.at(-1).text += get(a);
    if (info === Info.TypeBasic) return { name: get(a), size: 1 };
    if (info === Info.TypeVector) return repeated(get(a).name + number(b));
    if (info === Info.TypeMatrix) return repeated(get(a).name.replace(/\d$/, `${number(b)}x$&`));
    if (info === Info.TypeArray) return repeated(`${get(a).name}[${number(b)}]`);
    if (info === Info.TypeMember) return { name: `${get(b).name} ${get(a)}`, type: get(b) };
    if (info === Info.TypeComposite) {
      const members = rest.slice(3).map(get);
      const name = `${get(a)} { ${members.map((it) => it.name).join(", ")} }`;
      return { name, size: sum(members.map((it) => it.type.size)), members: members.map((it) => it.type) };
    }
    if (info === Info.GlobalVariable) blocks.globals[get(a)] = get(b).name;
    if (info === Info.Function) return { name: get(a), line: number(d) };
    if (info === Info.LexicalBlock) return { line: number(b), parent: get(d) };
    if (info === Info.InlinedAt) return [...(get(c) ?? []), { line: number(a), scope: get(b) }];
    if (info === Info.LocalVariable) {
      const { name: type, size } = get(b);
      const parameter = rest[1] && number(rest[1]);
      return { name: get(a), type, size, shape: get(b), line: number(d), scope: get(f), parameter };
    }
    if (info === Info.Scope) site = { ...site, scope: get(a), callers: get(b) ?? [] };
    if (info === Info.Line) site = { ...site, file: get(a).name, line: number(b) };
    if (info === Info.Value || info === Info.Declare) {
      let [type, first] = [get(a).shape, 0];
      for (const index of [d, e, f, ...rest].filter(Boolean).map(number)) {
        first += type.element ? index * type.element.size : sum(type.members.slice(0, index).map((it) => it.size));
        type = type.element ?? type.members[index];
      }
      const scalars = info === Info.Value ? scalarsOf(b) : Array(type.size).fill("memory");
      blocks.at(-1).events.push({ variable: get(a), first, scalars, site });
    }
  }

  function compute(op, type, id, operands) {
    const { size, isFloat, isSigned } = types.get(type);
    const [bits, ...indices] = operands;
    if (op === Op.Constant) return [isFloat ? floatOf(bits) : isSigned ? bits | 0 : bits];
    if (op === Op.ConstantTrue || op === Op.ConstantFalse) return [+(op === Op.ConstantTrue)];
    if (op === Op.Undef) return Array(size).fill(null);
    if (op === Op.ConstantComposite || op === Op.CompositeConstruct) return operands.flatMap(scalarsOf);
    if (op === Op.VectorShuffle) return indices.slice(1).map((at) => operands.slice(0, 2).flatMap(scalarsOf)[at]);
    if (op === Op.CompositeInsert)
      return get(operands[1]).toSpliced(operands[2] * get(bits).length, get(bits).length, ...get(bits));
    if (op === Op.CompositeExtract && indices.length === 1)
      return get(bits)
        .slice(indices[0] * size)
        .slice(0, size);
    return Array.from({ length: size }, (_, index) => `%${id}.${index}${op === Op.CompositeExtract ? "?" : ""}`);
  }

  for (const instruction of instructions) {
    const [op, first, second, ...rest] = instruction;
    if (op === Op.String) ids.set(first, textOf([second, ...rest]));
    else if (op === Op.TypeBool) types.set(first, { size: 1 });
    else if (op === Op.TypeInt) types.set(first, { size: 1, isSigned: rest[0] });
    else if (op === Op.TypeFloat) types.set(first, { size: 1, isFloat: true });
    else if (op === Op.TypeVector || op === Op.TypeMatrix) types.set(first, { size: types.get(second).size * rest[0] });
    else if (isInfo(instruction)) ids.set(second, describe(rest[1], rest.slice(2)));
    else if (op === Op.Label) (blocks.push({ id: first, events: [] }), (site = {}));
    else if (op === Op.Branch) targets.set(blocks.at(-1), [first]);
    else if (op === Op.BranchConditional) targets.set(blocks.at(-1), [second, rest[0]]);
    else if (op === Op.Switch) targets.set(blocks.at(-1), [second, ...rest.filter((_, at) => at % 2)]);
    else if (op === Op.Store && site.scope) blocks.at(-1).events.push({ stored: scalarsOf(second), site });
    else if (types.has(first)) ids.set(second, compute(op, first, second, rest));
  }
  for (const block of blocks) block.successors = blocks.filter(({ id }) => targets.get(block)?.includes(id));
  return blocks;
}

/** The instructions of the functions, without those that serve debuggers alone, and what declares each other id. */
function codeOf(bytes) {
  const all = instructionsOf(bytes);
  const [isInfo, start] = [infoTest(all), all.findIndex(([op]) => op === Op.Function)];
  // A loop's phi names a value that comes after it.
  const [kept, used] = [[], new Set(all.flatMap(([op, ...words]) => (op === Op.Phi ? words : [])))];
  for (const instruction of all.slice(start).reverse()) {
    const [op, , id, ...operands] = instruction;
    const rearranges = op === Op.CompositeExtract || op === Op.CompositeConstruct;
    if (op === Op.Line || op === Op.Variable || isInfo(instruction) || (rearranges && !used.has(id))) continue;
    kept.push(instruction);
    (rearranges ? operands : instruction.slice(1)).forEach((word) => used.add(word));
  }
  const constants = new Map(all.filter(([op]) => op === Op.Constant).map(([, , id, ...bits]) => [id, `${bits}`]));
  const capabilities = all.filter(([op]) => op === Op.Capability).map(([, it]) => it);
  return { kept: kept.reverse(), constants, capabilities: `${capabilities.sort()}` };
}

/** Whether two modules ask for the same capabilities, and have the same instructions but for the numbers of ids. */
export function isSameCode(...modules) {
  const [one, other] = modules.map(codeOf);
  const renamed = new Map();
  const isSameWord = (word, twin) =>
    word === twin ||
    (one.constants.get(word) === other.constants.get(twin) &&
      (renamed.get(word) ?? renamed.set(word, twin).get(word)) === twin);
  const isSame = ([op, ...words], [twinOp, ...twins]) =>
    op === twinOp && words.length === twins.length && words.every((word, at) => isSameWord(word, twins[at]));
  return (
    one.capabilities === other.capabilities &&
    one.kept.length === other.kept.length &&
    one.kept.every((instruction, at) => isSame(instruction, other.kept[at]))
  );
}
