// Reads debug information as a debugger does. Both formats become blocks of events:
//   { variable, first, scalars, site }   scalars of a variable from `first` on get these values
//   { stored, site }                     the shader writes these scalars to a buffer or an output
// A scalar is a number, "memory", null if it is unavailable, or else the name of a result.
// A site is { file, line, scope, callers }, and a scope { name, line, parent }.
import { dxilBlocks } from "./dxil-debug.mjs";
import { spirvBlocks } from "./spirv-debug.mjs";

export const blocksOf = (target, code) => (target === "spirv" ? spirvBlocks(code) : dxilBlocks(code));

const chainOf = (scope) => (scope ? [...chainOf(scope.parent), scope] : []);
const frameOf = ({ scope, line }) => `${chainOf(scope)[0].name}:${line}`;

function apply(state, { variable, first, scalars }) {
  if (!variable) return;
  const all = [...(state.get(variable) ?? Array(variable.size).fill(null))];
  scalars.forEach((scalar, index) => (all[first + index] = scalar));
  state.set(variable, all);
}

/** What is shown at an event. An inner variable hides an outer one. */
function stepOf(state, { site, stored, variable }) {
  const visible = chainOf(site.scope).flatMap((scope) => [...state].filter(([it]) => it.scope === scope));
  return {
    file: site.file,
    line: site.line,
    stack: [...site.callers, site].map(frameOf).join(" "),
    variables: Object.fromEntries(visible.map(([it, all]) => [it.name, all.length === 1 ? all[0] : all])),
    stored,
    changed: variable,
  };
}

/** The steps as RenderDoc sees them: each after all that stands before it. */
export function stepsInOrder(blocks) {
  const state = new Map();
  return blocks.flatMap((block) => block.events).map((event) => (apply(state, event), stepOf(state, event)));
}

/** The steps as PIX sees them: each after what ran before it. A scalar that depends on the path is "ambiguous". */
export function stepsOnAllPaths(blocks) {
  const [entries, pending] = [new Map([[blocks[0], new Map()]]), [blocks[0]]];
  while (pending.length > 0) {
    const block = pending.shift();
    const state = new Map(entries.get(block));
    for (const event of block.events) apply(state, event);
    for (const next of block.successors) {
      const known = entries.get(next);
      const joined = new Map(known);
      for (const variable of new Set([...state.keys(), ...joined.keys()])) {
        const [one, other] = [state.get(variable), known ? known.get(variable) : state.get(variable)];
        joined.set(
          variable,
          (one ?? other).map((it, at) => (one && other && other[at] === it ? it : "ambiguous")),
        );
      }
      const isSame = known && [...joined].every(([it, all]) => `${known.get(it)}` === `${all}`);
      if (!isSame) pending.push(next);
      entries.set(next, joined);
    }
  }
  return blocks.flatMap((block) => {
    const state = new Map(entries.get(block));
    return block.events.map((event) => (apply(state, event), stepOf(state, event)));
  });
}
