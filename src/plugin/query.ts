// `./lit.frag.hlsl?FOG=1&LIGHTS=4`: an import's query is a variant.
import type { Defines } from "../types.js";

const HLSL = /^([^\0?]*\.hlsl)(?:\?(.*))?$/is;
/** Vite adds the first four by itself. The last gives an import its types. */
const IGNORED = ["import", "t", "v", "used", "hlsl"];
/** These ask Vite for the file itself. */
const FOREIGN = ["raw", "url", "inline"];

export interface ShaderImport {
  file: string;
  variant?: Defines;
}

function valueOf(text: string | undefined): Defines[string] {
  if (text === undefined || text === "true" || text === "false") return text !== "false";
  // "1.0" is another macro than "1".
  return String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** A "%" that starts no escape is HLSL's operator. */
const decoded = (text: string) =>
  text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());

/** Undefined for what is another plugin's: a word in lower case with no value, such as `?raw`, is no macro. */
export function importOf(id: string): ShaderImport | undefined {
  const [, file, query = ""] = HLSL.exec(id) ?? [];
  if (file === undefined) return undefined;
  const pairs = query.split("&").flatMap((pair) => {
    const [, name = "", text] = /^([^=]*)(?:=(.*))?$/s.exec(pair) ?? [];
    return name === "" || IGNORED.includes(name) ? [] : { name, text: text && decoded(text) };
  });
  const isMacro = ({ name, text }: (typeof pairs)[number]) =>
    !FOREIGN.includes(name) && (text ? /^[A-Za-z_]\w*$/ : /^[A-Z_]\w*$/).test(name);
  if (!pairs.every(isMacro)) return undefined;
  if (pairs.length === 0) return { file };
  return { file, variant: Object.fromEntries(pairs.map(({ name, text }) => [name, valueOf(text)])) };
}
