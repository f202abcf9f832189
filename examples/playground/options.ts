// The compiler's options that the page offers, and their controls.
import type { CompileOptions } from "shadercross-wasm";
import { element } from "./dom.js";

/** Each with its label and its values, of which the first is the default. */
const CHOICES = {
  convention: ["Convention", "sdl", "native"],
  bindings: ["Bindings", "sdl", "auto", "unchecked"],
  hlslVersion: ["HLSL version", 2021, 2018],
  matrixPacking: ["Matrix packing", "column-major", "row-major"],
  enable16BitTypes: ["16-bit types", false, true],
  debug: ["Debug information", false, true],
} as const satisfies { [Key in keyof CompileOptions]: readonly [string, ...CompileOptions[Key][]] };

/** Those that are not at their default. `defines` is as typed. */
export type Options = Readonly<Record<string, unknown>>;

/** Takes only what the controls can say, since an address may hold anything. */
export function compileOptionsOf(options: Options): CompileOptions {
  const chosen = Object.entries(CHOICES).flatMap(([key, [, ...values]]) =>
    values.filter((value) => value === options[key]).map((value) => [key, value]),
  );
  const defines = [...definesOf(options).matchAll(/([^\s=]+)(?:=(\S*))?/g)].map(([, name, value]) => [
    name,
    value ?? 1,
  ]);
  return { ...(Object.fromEntries(chosen) as CompileOptions), defines: Object.fromEntries(defines) };
}

const definesOf = ({ defines }: Options) => (typeof defines === "string" ? defines : "");

export function optionControls(options: Options, onChange: (key: string, value: unknown) => void): HTMLElement[] {
  const choices = Object.entries(CHOICES).map(([key, [label, ...values]]) => {
    const choose = (index: number) => onChange(key, index > 0 ? values[index] : undefined);
    if (values[0] === false) {
      const box = element("input", { type: "checkbox" });
      box.checked = options[key] === true;
      box.onchange = () => choose(Number(box.checked));
      return element("label", {}, label, box);
    }
    const list = element("select", {}, ...values.map((value) => new Option(String(value))));
    list.selectedIndex = Math.max((values as unknown[]).indexOf(options[key]), 0);
    list.onchange = () => choose(list.selectedIndex);
    return element("label", {}, label, list);
  });
  const defines = element("input", { value: definesOf(options), placeholder: "FOG LIGHTS=4", spellcheck: "false" });
  defines.oninput = () => onChange("defines", defines.value || undefined);
  return [...choices, element("label", {}, "Defines", defines)];
}
