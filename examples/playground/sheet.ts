// The property sheet: a row for each thing that a user can set.
import type { AnyMetadata } from "shadercross-wasm";
import { type Input, inputsOf } from "./controls.js";
import { element } from "./dom.js";
import { defaultOf, type Property, type Section, sectionsOf, valueIn, type Values } from "./properties.js";

export interface Store {
  presets: Values;
  values: Values;
  /** Without a value, the property is back at its default. */
  set(key: string, value: readonly number[] | undefined): void;
}

/** An array can have thousands. */
const ROWS_AT_FIRST = 40;
const FOLLOWED = { time: "seconds", resolution: "the preview's size, in pixels", mouse: "the pointer, in pixels" };

function controlOf(property: Property, store: Store): HTMLElement[] {
  if (property.follows) return [element("div", { class: "control" }, `Live: ${FOLLOWED[property.follows]}`)];
  const [rows, initial] = [inputsOf(property), defaultOf(property, store.presets)];
  const title = `Back to ${initial.join(", ")}`;
  const reset = element("button", { class: "reset", "aria-label": `Reset ${property.name}`, title }, "↺");
  let value = valueIn(store.values, property) ?? initial;
  const show = (typedIn?: Input) => {
    for (const input of rows.flat()) if (input !== typedIn) input.show(value);
    reset.disabled = String(value) === String(initial);
  };
  const change = (next: readonly number[], typedIn?: Input) => {
    value = next;
    show(typedIn);
    store.set(property.key, reset.disabled ? undefined : value);
  };
  for (const input of rows.flat()) {
    input.node.oninput = () => change(input.read(value), input);
    input.node.onblur = () => input.show(value);
  }
  reset.onclick = () => change(initial);
  show();
  const lines = rows.map((row) => element("div", {}, ...row.map(({ node }) => node)));
  const control = element("div", { class: "control" }, ...lines);
  const height = property.offsets.length / property.columns;
  const summary = element("summary", {}, `${height} × ${property.columns} matrix`);
  return [height > 1 ? element("details", {}, summary, control) : control, reset];
}

function rowOf(property: Property, store: Store): HTMLElement {
  const { name, sourceType = "", used, comment, annotations, follows, isChoice } = property;
  const isGuessed = !follows && !isChoice && !property.default && !valueIn(store.presets, property);
  const tags = [used === false && "unused", isGuessed && "no default"].filter((tag) => tag !== false);
  const notes = [...tags.map((tag) => element("mark", {}, tag)), ...(comment ? [comment] : [])];
  const words = String(annotations?.UIName ?? name).split(/(?<=[a-z])(?=[A-Z[])|(?<=[._])/);
  return element(
    "div",
    { role: "group", "aria-label": `Property ${name}`, class: used === false ? "property unused" : "property" },
    element("span", { title: `${sourceType} ${name}` }, ...words.flatMap((word) => [word, element("wbr")])),
    ...controlOf(property, store),
    ...(notes.length > 0 ? [element("p", {}, ...notes)] : []),
  );
}

function sectionOf({ title, comment = "", properties }: Section, store: Store): HTMLElement[] {
  const rowsOf = (some: Property[]) => some.map((property) => rowOf(property, store));
  const rest = properties.slice(ROWS_AT_FIRST);
  const more = element("button", { class: "button" }, `Show ${rest.length} more`);
  more.onclick = () => more.replaceWith(...rowsOf(rest));
  return [
    element("h3", {}, `${title} `, element("small", {}, comment)),
    ...rowsOf(properties.slice(0, ROWS_AT_FIRST)),
    ...(rest.length > 0 ? [more] : []),
  ];
}

export function sheetOf(metadata: AnyMetadata, store: Store): HTMLElement[] {
  const parts = sectionsOf(metadata).flatMap((section) => sectionOf(section, store));
  return parts.length > 0 ? parts : [element("p", {}, "This shader has no uniforms.")];
}
