// Makes a program as small as it can be while it still fails. Every step keeps it well defined (see generator/tree.mjs).
import { within } from "./generator/floats.mjs";
import { code, mentions, print, value } from "./generator/tree.mjs";

const childrenOf = (node) => node.parts.filter((part) => part.parts);
const descendantsOf = (node) => childrenOf(node).flatMap((child) => [child, ...descendantsOf(child)]);
const blocksIn = (node) => childrenOf(node).flatMap((child) => (child.isBlock ? [child] : blocksIn(child)));

/** The parts that may take the place of a node's, boldest first. */
function replacementsFor(node, tree) {
  if (node.isOptional) {
    const isNeeded = node.declares && mentions(print(tree), node.declares) > mentions(print(node), node.declares);
    return isNeeded ? [] : [[], ...blocksIn(node).map(({ parts }) => [...parts, "\n"])];
  }
  const { type, range } = node;
  if (!type) return [];
  const constants = (type.scalar ? [0, 1] : [0]).map((number) => value(type, code`((${type.name})${number})`));
  const isExact = (inner) => type.scalar !== "float" || (inner.range && range && within(inner.range, range));
  const fits = (inner) => inner.type === type && isExact(inner);
  return [...constants, ...descendantsOf(node).filter(fits).slice(0, 3)].map(({ parts }) => parts);
}

/** Changes `tree` in place. `stillFails` takes a program's text. */
export async function shrink(tree, stillFails) {
  let text = print(tree);
  const tried = new Set();
  async function visit(node, matches) {
    const { parts } = node;
    for (const replacement of matches(node) ? replacementsFor(node, tree) : []) {
      node.parts = replacement;
      const candidate = print(tree);
      if (
        candidate.length < text.length &&
        !tried.has(candidate) &&
        tried.add(candidate) &&
        (await stillFails(candidate))
      ) {
        text = candidate;
        break;
      }
      node.parts = parts;
    }
    // From the end, so that uses go before their declarations.
    for (const child of childrenOf(node).reverse()) await visit(child, matches);
  }
  for (let before; before !== text;) {
    before = text;
    await visit(tree, ({ isOptional }) => isOptional);
    await visit(tree, ({ type }) => type);
  }
  return text;
}
