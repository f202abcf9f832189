// Turns an MSL program into C++ for run/library, with a function that calls its entry point for the host.
import { STAGE_OF_KEYWORD, has, readProgram, structOf } from "../lib/declarations.mjs";
import { expand } from "../lib/source.mjs";
import { is, parse, print, spell, walk } from "../lib/syntax.mjs";

/** Where outputs go in the host's record of a vertex or pixel. Location N is slot N. */
export const SLOT = { position: 64, point_size: 65, depth: 66, sample_mask: 67, clip: 68, cull: 80 };
export const SLOT_COUNT = 96;
const BUFFER_SIZES = "buffer_sizes";

const prepend = (node, text) => {
  node.before = text + (node.before ?? "");
};
const argumentOf = ({ attributes }, name) => attributes.find((attribute) => attribute.name === name)?.argument;
const hasAttribute = ({ attributes }, pattern) => attributes.some(({ name }) => pattern.test(name));

/** The location and first component of a member of an interface struct, if it has them. */
function locationOf(member) {
  const [, user, component = 0] = argumentOf(member, "user")?.match(/^locn(\d+)(?:_(\d))?$/) ?? [];
  const location = user ?? argumentOf(member, "attribute") ?? argumentOf(member, "color");
  // The reference draws the second source of dual-source blending to the next target.
  return location && [Number(location) + Number(argumentOf(member, "index") ?? 0), Number(component)];
}

/** Has each statement, and each round of a loop, report its line. A round counts as the loop's last line. */
function markLines(body) {
  walk([body], (node, at, nodes) => {
    if (!is(node, "{")) return;
    node.items.forEach((item, index) => {
      const starts = index ? is(node.items[index - 1], ";", "{") : has(node.items, ";", "{");
      const continues =
        is(item, "else", "case", "default", ";", ",") || (is(item, "while") && is(node.items[index - 2], "do"));
      if (starts && !continues) prepend(item, `host::reach(${item.line}); `);
    });
    if (is(nodes[at - 2], "for", "while")) prepend(node.items[0] ?? node.close, `host::reach(${node.close.line}); `);
  });
}

function translate(program, entry, inStep) {
  walk(program.tree, (node, at, nodes, parent) => {
    if (/^\.?\d[\d.]*(e[-+]?\d+)?h$/.test(node.text)) node.replacement = node.text.replace(/h$/, "f16");
    if (is(node, "threadgroup") && is(parent, "{")) node.replacement = "static";
    if (Object.hasOwn(STAGE_OF_KEYWORD, node.text)) node.replacement = "";
    if (is(node, ";") && nodes[at - 1]?.attributes?.some(({ name }) => name === "function_constant"))
      prepend(node, "= {}");
  });
  if (inStep) markLines(entry.body);
  return print(program.tree);
}

function loadInputs(struct, stage) {
  return struct.members.filter(locationOf).map((member) => {
    const mode =
      stage === "vertex" || hasAttribute(member, /^flat$/)
        ? "FLAT"
        : hasAttribute(member, /no_perspective$/)
          ? "LINEAR"
          : "PERSPECTIVE";
    return `__load(in.${member.name.text}, ${locationOf(member).join(", ")}, host::${mode});`;
  });
}

function argument(parameter) {
  const type = spell(parameter.type),
    [{ name, argument: index }] = parameter.attributes;
  if (name === "stage_in") return "in";
  if (name === "texture" || name === "sampler") return `__resource<${type}>(${index})`;
  if (name !== "buffer") return `__built_in<${type}>(host::self->${name})`;
  if (parameter.name.text === BUFFER_SIZES) return "host::buffer_sizes()";
  return is(parameter.type.at(-1), "&")
    ? `*(${spell(parameter.type.slice(0, -1))}*)host::buffer(${index})`
    : `(${type})host::buffer(${index})`;
}

function storeOutput(member) {
  const value = `out.${member.name.text}`,
    builtIn = member.attributes[0].name,
    cull = argumentOf(member, "user")?.match(/^cull(\d+)$/);
  if (locationOf(member)) return `__store(${value}, ${locationOf(member).join(", ")});`;
  if (builtIn === "clip_distance") return `__store_each(${value}, ${SLOT.clip});`;
  if (cull) return `__store(${value}, ${SLOT.cull + Number(cull[1])});`;
  return builtIn in SLOT ? `__store(${value}, ${SLOT[builtIn]});` : "";
}

/**
 * Puts the program in a namespace, with a function `__invoke`. Resolves to { source, writes }, where `writes` names the attributes of
 * the entry point's results. Lanes must run `inStep` only if they exchange values.
 */
export async function invoker(msl, namespace, { inStep = true } = {}) {
  const program = readProgram(parse(await expand(msl, 320)));
  const [entry] = program.entries;
  const input = entry.parameters.find((parameter) => hasAttribute(parameter, /^stage_in$/));
  const results = structOf(program, entry.returns)?.members ?? [];
  const lines = [
    `namespace ${namespace} { ${translate(program, entry, inStep)}`,
    "void __invoke() {",
    ...(input ? [`${spell(input.type)} in = {};`, ...loadInputs(structOf(program, input.type), entry.stage)] : []),
    `${results.length ? "auto out = " : ""}${namespace}::${entry.name.text}(${entry.parameters.map(argument).join(", ")});`,
    ...results.map(storeOutput),
    "} }",
  ];
  return {
    source: lines.join("\n"),
    writes: new Set(results.flatMap(({ attributes }) => attributes.map(({ name }) => name))),
  };
}

/** The same, as the one program that the host runs. */
export async function harness(msl) {
  const { source, writes } = await invoker(msl, "shader");
  return { source: `${source}\nvoid host::invoke() { shader::__invoke(); }`, writes };
}
