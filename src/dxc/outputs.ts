// The files that a dxc command line asks for.
import path from "node:path";
import { depfile } from "../cli/depfile.js";
import type { Command } from "./command.js";

const BYTES_IN_A_ROW = 12;

/** As dxc's, without the listing that it puts in front. */
function header(name: string, code: Uint8Array): string {
  const rows =
    Buffer.from(code)
      .toString("hex")
      .match(new RegExp(`.{1,${2 * BYTES_IN_A_ROW}}`, "g")) ?? [];
  const lines = rows.map((row) => ` ${row.replace(/../g, " 0x$&,")}`);
  return `const unsigned char ${name}[] = {\n${lines.join("\n").slice(0, -1)}\n};\n`;
}

function besideInput({ inputs: [input = ""] }: Command, extension: string): string {
  return input.slice(0, input.length - path.extname(input).length) + extension;
}

/** Each file's name and contents. `product` is preprocessed text, or code. */
export function productFiles(command: Command, product: string | Uint8Array): [string, string | Uint8Array][] {
  const { files, entryPoint = "main", variableName = `g_${entryPoint}` } = command;
  if (typeof product === "string") return [[files.preprocessed ?? besideInput(command, ".i"), product]];
  const outputs: [string, string | Uint8Array][] = [];
  if (files.object !== undefined) outputs.push([files.object, product]);
  if (files.header !== undefined) outputs.push([files.header, header(variableName, product)]);
  return outputs;
}

/** The rule for Make or Ninja, with the file for it unless it is to be printed. */
export function dependencyRule(
  command: Command,
  target: string | undefined,
  includes: readonly string[],
): { file?: string; text: string } | undefined {
  const {
    dependencies,
    files,
    responseFiles,
    inputs: [input = ""],
  } = command;
  const file = files.dependencies ?? (dependencies === "write" ? besideInput(command, ".d") : undefined);
  if (file === undefined && !dependencies) return undefined;
  const others = [...includes, ...responseFiles.map((it) => path.resolve(it))];
  return { file, text: depfile(target ?? input, path.resolve(input), others) };
}
