// A program's text as a tree. Whatever keeps a program well defined, such as the mask on an index, is plain text within a node,
// so that the shrinker, which only drops and replaces nodes, cannot take it away.

/** Text with nodes in it. An array stands for its items one after another. */
export const code = (texts, ...values) => ({
  parts: texts.flatMap((text, at) => (at < values.length ? [text, ...[values[at]].flat()] : [text])),
});
export const joined = (items, separator = ", ") => items.flatMap((item, at) => (at ? [separator, item] : [item]));

/** An expression that any other of its type may replace. A float's `range` says how large and how fine it can be. */
export const value = (type, { parts }, range) => ({ parts, type, range });

/** A statement or declaration that may be dropped, once nothing mentions the name that it `declares`. */
export const optional = ({ parts }, declares) => ({ parts: [...parts, "\n"], isOptional: true, declares });

/** Statements in braces, which may replace the statement that they are part of. */
export const block = (statements) => ({ ...code`{\n${statements}}`, isBlock: true });

/** Text that changes no meaning, and is printed only to ask DXC again. */
export const aside = (node) => ({ parts: [], aside: node });

export const mentions = (text, name) => text.match(new RegExp(`\\b${name}\\b`, "g"))?.length ?? 0;
export const hasExpression = (node) => Boolean(node.type || node.parts?.some(hasExpression));
export const clone = (node) => (node.parts ? { ...node, parts: node.parts.map(clone) } : node);

export function print(tree, { withAsides } = {}) {
  const flatten = (node) => (node.parts ? ((withAsides && node.aside) || node).parts.map(flatten).join("") : node);
  let depth = 0;
  return flatten(tree)
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      if (line.startsWith("}")) depth--;
      const indented = "    ".repeat(depth) + line;
      if (line.endsWith("{")) depth++;
      return `${indented}\n`;
    })
    .join("");
}
