// Finds and loads a build's config file.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isRecord } from "../arguments.js";
import { messageOf } from "../errors.js";
import { readInput } from "./input.js";

const NAMES = ["ts", "mts", "cts", "js", "mjs", "cjs", "json"].map((extension) => `shadercross.config.${extension}`);

export function findConfig(): string | undefined {
  const found = NAMES.filter((name) => fs.existsSync(name));
  if (found.length > 1) throw new Error(`${found.join(" and ")} are both here: choose one with --config`);
  return found[0];
}

/** Takes what the compiler takes. Without a mark, UTF-16 shows by the zero byte of its first character. */
function decode(bytes: Buffer): string {
  const start = bytes.toString("hex", 0, 2);
  const encoding = /^(fffe|..00)$/.test(start) ? "utf-16le" : /^(feff|00..)$/.test(start) ? "utf-16be" : "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  // eslint-disable-next-line no-control-regex -- C strings leave a NUL, and DOS editors a Ctrl-Z.
  return text.replace(/[\0\x1a]+$/, "").replace(/\r\n?/g, "\n");
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const position = /at position (\d+)$/.exec(messageOf(cause))?.[1];
    const lines = text.slice(0, Number(position)).split("\n");
    throw position
      ? new Error(`${messageOf(cause)} (line ${lines.length} column ${(lines.at(-1)?.length ?? 0) + 1})`, { cause })
      : cause;
  }
}

async function evaluate(text: string, file: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  // A project that uses a global installation of the command has no package to import from.
  const alias = { "shadercross-wasm/build": fileURLToPath(new URL("build.cjs", import.meta.url)) };
  const jiti = createJiti(file, { alias, moduleCache: false, interopDefault: false });
  const exported: unknown = await jiti.evalModule(text, { filename: file, async: true, forceTranspile: true });
  return typeof exported === "object" && exported !== null && "default" in exported ? exported.default : exported;
}

/** A legacy code page is harmless in a comment. In a path or a macro it cannot be known which one it is. */
function refuseUndecoded(key: string, value: unknown): unknown {
  const wrong = [key, value].find((text) => typeof text === "string" && text.includes("\uFFFD"));
  if (wrong !== undefined)
    throw new Error(`${JSON.stringify(wrong)} has characters that are not UTF-8: save the file as UTF-8`);
  return value;
}

/** The config's fields, unchecked, with `cwd` made absolute. */
export async function loadConfig(file: string): Promise<Record<string, unknown>> {
  const text = decode(readInput(file));
  try {
    const config = /\.json$/i.test(file) ? parseJson(text) : await evaluate(text, path.resolve(file));
    if (!isRecord(config) || Object.keys(config).length === 0)
      throw new Error('it must be, or have as its default export, an object such as { "shaders": ["shaders"] }');
    if (text.includes("\uFFFD")) JSON.stringify(config, refuseUndecoded);
    const { cwd = "." } = config;
    return { ...config, cwd: typeof cwd === "string" ? path.resolve(path.dirname(file), cwd) : cwd };
  } catch (cause) {
    throw new Error(`cannot load ${file}: ${messageOf(cause)}`, { cause });
  }
}
