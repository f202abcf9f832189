// The control that suits a property, by its type in the source and its annotations.
import { element } from "./dom.js";
import type { Property } from "./properties.js";

/** Several inputs may show one value, as a slider and its number do. */
export interface Input {
  node: HTMLInputElement | HTMLSelectElement;
  show(value: readonly number[]): void;
  /** The value with this input's part changed. */
  read(value: readonly number[]): readonly number[];
}

function componentName({ name, offsets, columns }: Property, index: number): string {
  if (offsets.length > columns) return `${name}[${Math.floor(index / columns)}][${index % columns}]`;
  return columns > 1 ? `${name}.${"xyzw"[index]}` : name;
}

function checkBox(label: string, index: number): Input {
  const node = element("input", { type: "checkbox", "aria-label": label });
  return {
    node,
    show: (value) => (node.checked = value[index] !== 0),
    read: (value) => value.with(index, Number(node.checked)),
  };
}

function list(label: string, enumerators: Record<string, number>): Input {
  const node = element("select", { "aria-label": label });
  return {
    node,
    show([value]) {
      const options = Object.entries(enumerators).map(([name, number]) => new Option(name, String(number)));
      if (!Object.values(enumerators).some((number) => number === value)) options.push(new Option(String(value)));
      node.replaceChildren(...options);
      node.value = String(value);
    },
    read: () => [Number(node.value)],
  };
}

function number({ scalar }: Property, index: number, attributes: Record<string, string>): Input {
  const node = element("input", attributes);
  const fitted = (typed: number) =>
    scalar.startsWith("float") ? typed : Math.max(Math.trunc(typed), scalar.startsWith("uint") ? 0 : -Infinity);
  return {
    node,
    show: (value) => (node.value = String(value[index])),
    read: (value) => (Number.isFinite(node.valueAsNumber) ? value.with(index, fitted(node.valueAsNumber)) : value),
  };
}

function colorWell(label: string): Input {
  const node = element("input", { type: "color", "aria-label": label });
  const toHex = (channel: number) =>
    Math.round(255 * Math.min(Math.max(channel, 0), 1))
      .toString(16)
      .padStart(2, "0");
  const channelAt = (index: number) => parseInt(node.value.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
  return {
    node,
    show: (value) => (node.value = `#${value.slice(0, 3).map(toHex).join("")}`),
    read: (value) => value.map((old, index) => (index < 3 ? Number(channelAt(index).toFixed(3)) : old)),
  };
}

/** Row by row. */
export function inputsOf(property: Property): Input[][] {
  const { name, scalar, offsets, columns, enumerators, sourceType = "", annotations = {} } = property;
  if (enumerators && offsets.length === 1) return [[list(name, enumerators)]];
  const isFloat = scalar.startsWith("float");
  const stated = (key: string, index: number) => {
    const given = annotations[key];
    return Array.isArray(given) ? given[index] : typeof given === "number" ? given : undefined;
  };
  const components = offsets.map((_, index) => {
    const label = componentName(property, index);
    if (/^((vector|matrix)<)?bool(\d|\b)/.test(sourceType)) return [checkBox(label, index)];
    const [min, max] = [stated("UIMin", index), stated("UIMax", index)];
    const step = stated("UIStep", index) ?? (isFloat ? undefined : 1);
    const field = number(property, index, { type: "number", step: String(step ?? "any"), "aria-label": label });
    if (min === undefined || max === undefined) return [field];
    const limits = { min: String(min), max: String(max), step: String(step ?? ((max - min) / 200).toPrecision(6)) };
    return [number(property, index, { type: "range", ...limits, "aria-label": `${label} slider` }), field];
  });
  if (isFloat && offsets.length === columns && columns >= 3 && /^colou?r/i.test(String(annotations.UIWidget)))
    return [[colorWell(`${name} colour`), ...components.flatMap((inputs) => inputs.slice(-1))]];
  if (components.some((inputs) => inputs.length > 1)) return components;
  return Array.from({ length: offsets.length / columns }, (_, row) =>
    components.slice(row * columns, (row + 1) * columns).flat(),
  );
}
