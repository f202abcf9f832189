// All that a user has typed and chosen, and its form in an address.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { examples, PRESETS } from "./examples.js";
import type { Options } from "./options.js";
import type { Values } from "./properties.js";

export interface Work {
  name: string;
  source: string;
  /** The included files that the user wrote or changed. */
  files: Readonly<Record<string, string>>;
  /** Empty, like `stage`, where the source is to decide. */
  entryPoint: string;
  stage: string;
  options: Options;
  /** An example's stand-ins for the defaults that its source lacks. */
  presets: Values;
  /** Set in the property sheet. */
  values: Values;
}

const BLANK: Work = {
  name: "",
  source: "",
  files: {},
  entryPoint: "",
  stage: "",
  options: {},
  presets: {},
  values: {},
};

export const exampleWork = (name: string): Work => ({
  ...BLANK,
  name,
  source: examples.get(name) ?? "",
  presets: PRESETS[name] ?? {},
});

export const exampleAddress = (name: string): string => `#example=${name}`;

/** The part from "#" on, which no server is sent. */
export function addressOf(work: Work): string {
  const json = JSON.stringify(work);
  if (examples.has(work.name) && json === JSON.stringify(exampleWork(work.name))) return exampleAddress(work.name);
  // Without a time stamp, so that equal work has one address.
  const base64 = btoa(strFromU8(deflateSync(strToU8(json)), true));
  return `#work=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

const isText = (value: unknown) => typeof value === "string";
const isNumbers = (value: unknown) => Array.isArray(value) && value.every(Number.isFinite);
const isTableOf = (table: unknown, fits: (value: unknown) => boolean) =>
  typeof table === "object" && table !== null && Object.values(table).every(fits);

const isWhole = ({ name, source, entryPoint, stage, files, options, presets, values }: Work) =>
  [name, source, entryPoint, stage].every(isText) &&
  isTableOf(files, isText) &&
  isTableOf(options, () => true) &&
  [presets, values].every((table) => isTableOf(table, isNumbers));

/** Nothing, if the address was cut short or is not one of ours. */
export function workAt(address: string): Work | undefined {
  const [, kind, text = ""] = /^#(example|work)=(.*)$/.exec(address) ?? [];
  if (kind !== "work") return examples.has(text) ? exampleWork(text) : undefined;
  try {
    const bytes = strToU8(atob(text.replaceAll("-", "+").replaceAll("_", "/")), true);
    const work = { ...BLANK, ...(JSON.parse(strFromU8(inflateSync(bytes))) as Partial<Work>) };
    return isWhole(work) ? work : undefined;
  } catch {
    return undefined;
  }
}
