// The debug part of a DXIL container, in the form that debugger.mjs describes. It knows 32-bit scalars alone.
import { partsOf } from "../tools/container.mjs";

const Block = { Constants: 11, Function: 12, Symbols: 14, Metadata: 15, Attachments: 16, Types: 17 };
const Meta = {
  ...{ String: 1, Value: 2, Node: 3, Name: 4, Kind: 6, Location: 7, Named: 10, Subrange: 13, Basic: 15, File: 16 },
  ...{ Derived: 17, Composite: 18, Subprogram: 21, Block: 22, BlockFile: 23, Variable: 28 },
};
const Code = { Blocks: 1, Return: 10, Branch: 11, Switch: 12, Unreachable: 15, Call: 34, Line: 35, Store: 44 };
const times = (length, make) => Array.from({ length }, make);
const textOf = (bytes) => Buffer.from(bytes).toString();

/** LLVM's bitstream, as nested lists. A record is [code, ...operands], and a block has an `id`. */
function readBitstream(bytes) {
  let at = 32;
  const fixed = (width) =>
    times(width, () => (bytes[at >> 3] >> (at++ & 7)) & 1).reduceRight((all, bit) => 2 * all + bit, 0);
  const varying = (width, top = 2 ** (width - 1), part = fixed(width)) =>
    part < top ? part : part - top + top * varying(width);
  const align = () => (at = (at + 31) & ~31);
  function abbreviation() {
    const readers = times(varying(5), () => {
      const literal = fixed(1) ? varying(8) : undefined;
      if (literal !== undefined) return () => literal;
      const kind = fixed(3);
      const width = kind < 3 && varying(5);
      return kind === 3 ? "array" : () => (kind === 1 ? fixed(width) : varying(width));
    });
    const array = readers.indexOf("array");
    const head = () => readers.slice(0, array < 0 ? undefined : array).map((read) => read());
    return () => head().concat(array < 0 ? [] : times(varying(6), readers.at(-1)));
  }
  function block() {
    const [items, width, abbreviations] = [Object.assign([], { id: varying(8) }), varying(4), []];
    at = align() + 32;
    for (let kind; (kind = fixed(width)) !== 0;) {
      if (kind === 1) items.push(block());
      else if (kind === 2) abbreviations.push(abbreviation());
      else
        items.push(kind === 3 ? [varying(6)].concat(times(varying(6), () => varying(6))) : abbreviations[kind - 4]());
    }
    align();
    return items;
  }
  fixed(2);
  return block();
}

function readMetadata(records) {
  const all = [null];
  for (const [code, ...fields] of records) {
    if ([Meta.Name, Meta.Named, Meta.Kind].includes(code)) continue;
    const get = (index) => all[fields[index]];
    const made = {
      [Meta.String]: () => textOf(fields),
      [Meta.Node]: () => fields.map((it) => all[it]),
      [Meta.Value]: () => fields[1],
      [Meta.Location]: () => [...(get(4) ?? []), { line: fields[1], scope: all[fields[3] + 1].scope }],
      [Meta.Subrange]: () => fields[1],
      [Meta.Basic]: () => ({ name: get(2), size: 1 }),
      [Meta.File]: () => get(1),
      [Meta.Derived]: () => ({ name: fields[7] ? `${get(6).name} ${get(2)}` : get(2), size: get(6).size }),
      [Meta.Composite]: () => ({
        name: get(6)
          ? `${get(6).name}[${get(11)}]`
          : `${get(2)} { ${get(11)
              .map((it) => it.name)
              .join(", ")} }`,
        size: fields[7] / 32,
      }),
      [Meta.Subprogram]: () => ({ file: get(4), scope: { name: get(2), line: fields[5] } }),
      [Meta.Block]: () => ({ file: get(2), scope: { line: fields[3], parent: get(1).scope } }),
      [Meta.BlockFile]: () => ({ file: get(2), scope: get(1).scope }),
      [Meta.Variable]: () => {
        const { name: type, size } = get(6);
        return { name: get(3), type, size, line: fields[5], scope: get(2).scope, parameter: fields[7] || undefined };
      },
    }[code];
    all.push(made ? made() : fields);
  }
  return all;
}

const moduleIn = (code, part) => readBitstream(partsOf(Buffer.from(code))[part].subarray(24));

/** The constants and instructions that a driver reads. */
export const dxilCode = (code) =>
  moduleIn(code, "DXIL").filter(({ id }) => id === Block.Function || id === Block.Constants);

export function dxilBlocks(code) {
  const module = moduleIn(code, "ILDB");
  const within = (block, id) => block.filter((it) => it.id === id).flat();
  const types = within(module, Block.Types).filter(([code]) => code !== 1 && code !== 19);
  const values = module.filter((it) => !it.id && (it[0] === 7 || it[0] === 8)).map(() => "memory");
  const names = new Map(within(module, Block.Symbols).map(([, id, ...name]) => [id, textOf(name)]));
  const constantsOf = (block) =>
    within(block, Block.Constants).flatMap(([code, bits]) => {
      if (code === 1) return [];
      if (code === 4) return bits % 2 ? -(bits - 1) / 2 : bits / 2;
      return code === 6 ? new Float32Array(Uint32Array.of(bits).buffer)[0] : code === 2 ? 0 : null;
    });
  values.push(...constantsOf(module));
  const metadata = readMetadata(within(module, Block.Metadata));
  return module
    .filter((it) => it.id === Block.Function)
    .flatMap((body) => {
      const own = [...values, ...constantsOf(body)];
      const wrapped = within(body, Block.Metadata).map((record) => record[2]);
      const blocks = times(body[0][1], () => ({ events: [], successors: [] }));
      let [at, event] = [0];
      for (const [code, ...fields] of body.filter((it) => !it.id && it[0] !== Code.Blocks)) {
        const absolute = (index) => (own.length - fields[index]) | 0;
        if (code === Code.Line) {
          const { file, scope } = metadata[fields[2]];
          if (event) event.site = { file, scope, line: fields[0], callers: metadata[fields[3]] ?? [] };
          continue;
        }
        const callee = code === Code.Call ? names.get(absolute(3)) : "";
        event = undefined;
        if (callee.startsWith("llvm.dbg")) {
          const [variable, [, , offset = 0, bits]] = [2, 1].map((back) => metadata[absolute(fields.length - back) + 1]);
          const held = callee.endsWith("value") ? own[wrapped[absolute(4) + 1 - metadata.length]] : "memory";
          event = { variable, first: offset / 32, scalars: Array(bits ? bits / 32 : variable.size).fill(held) };
        } else if (/bufferStore|storeOutput/i.test(callee)) {
          event = { stored: [own[absolute(8)]] };
        }
        if (event) blocks[at].events.push(event);
        const targets = {
          [Code.Branch]: fields.slice(0, 2),
          [Code.Switch]: fields.filter((_, index) => index >= 2 && index % 2 === 0),
          [Code.Return]: [],
          [Code.Unreachable]: [],
        }[code];
        const isVoid = code === Code.Store || (code === Code.Call && types[types[fields[2]][2]][0] === 2);
        if (targets) blocks[at++].successors = targets.map((index) => blocks[index]);
        else if (!isVoid) own.push(`%${own.length}`);
      }
      return blocks;
    });
}
