// Tells where a thread is, so that those that run one instruction in the same round of each loop can meet there.

const MAX_BLOCKS = 200_000;

function reachable(starts, next, stop) {
  const found = new Set(starts);
  for (const block of found) if (block !== stop) for (const other of next(block)) found.add(other);
  return found;
}

/**
 * Gives each block its `order`, and the headers of its `loops`, outermost first. A block has `successors`. A loop is all that leads
 * back to its header or, where the header names a `merge` block, all that lies before that.
 */
export function orderBlocks(entry) {
  const blocks = [];
  (function visit(block) {
    Object.assign(block, { loops: [], predecessors: [] });
    for (const next of block.successors) {
      if (!next.loops) visit(next);
      next.predecessors.push(block);
    }
    blocks.push(block);
  })(entry);
  blocks.reverse().forEach((block, order) => (block.order = order));
  for (const header of blocks) {
    const latches = header.predecessors.filter(({ order }) => order >= header.order);
    if (!latches.length) continue;
    const members = header.merge
      ? reachable([header], ({ successors }) => successors, header.merge)
      : reachable(latches, ({ predecessors }) => predecessors, header);
    for (const member of members) if (member !== header.merge) member.loops.push(header);
  }
}

/** A thread's way through one call of a function. A phi is { result, sources }, where `sources` maps a block to a value's index. */
export class Walk {
  #rounds = [];
  #left = MAX_BLOCKS;

  constructor(entry, values, callPosition = []) {
    Object.assign(this, { block: entry, values, callPosition });
  }

  enter(next) {
    if (!this.#left--) throw new Error("it does not end");
    const { block, values } = this;
    if (next.loops.at(-1) === next)
      this.#rounds[next.order] = block.order < next.order ? 0 : this.#rounds[next.order] + 1;
    if (next.phis.length) {
      const incoming = next.phis.map(({ sources }) => values[sources.get(block)]);
      next.phis.forEach(({ result }, at) => (values[result] = incoming[at]));
    }
    this.block = next;
  }

  /** Numbers that are compared in turn: the thread with the lower ones is behind. */
  positionOf(instruction) {
    const { loops, order, body } = this.block;
    const rounds = loops.flatMap((header) => [header.order, this.#rounds[header.order]]);
    return [...this.callPosition, ...rounds, order, body.indexOf(instruction)];
  }
}

/** Calls `operation` on the values at some indices. Most have one or two, and so need no array. */
export function applied(operation, operands, values) {
  if (operands.length === 2) return operation(values[operands[0]], values[operands[1]]);
  return operands.length === 1 ? operation(values[operands[0]]) : operation(...operands.map((index) => values[index]));
}

export function defined(value) {
  if (value === undefined) throw new Error("it branches on an undefined value");
  return value;
}
