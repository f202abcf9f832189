// The flags that say what to make of many shaders, which `build` and `merge` share.
import path from "node:path";
import { shownPath } from "../build/plan.js";
import type { OutputOptions } from "../build/types.js";
import { printable } from "../errors.js";
import { defined, type Given } from "./flags.js";
import { counted } from "./terminal.js";

export const OUTPUT_FLAGS = {
  pack: { value: "file", help: "Write a shader pack." },
  strip: { help: "Leave out of the pack the metadata that is not needed to create the shaders." },
  compress: { help: "Compress the pack, shader by shader." },
  "c-header": { value: "file", help: "Write a C header that loads the shaders." },
  "c-prefix": { value: "name", help: "What the header's names start with." },
  embed: { help: "Put the pack in the header." },
  typescript: { value: "file", help: "Write TypeScript types and uniform writers." },
  rust: { value: "file", help: "Write Rust structs and slots." },
  zig: { value: "file", help: "Write Zig structs and slots." },
  csharp: { value: "file", help: "Write C# structs and slots, in a class with the file's name." },
} as const;

/** A flag's path starts from the working folder, wherever the config is. */
export const pathOf = (values: readonly string[] | undefined): string | undefined =>
  values && path.resolve(values.at(-1) ?? "");

export function outputOptionsOf(
  flags: Given<typeof OUTPUT_FLAGS>,
  configured?: OutputOptions["cHeader"],
): OutputOptions {
  const header = {
    ...(typeof configured === "string" ? { path: configured } : configured),
    ...defined({ path: pathOf(flags["c-header"]), prefix: flags["c-prefix"]?.at(-1), embed: flags.embed }),
  };
  if (header.path === undefined && (flags.embed ?? flags["c-prefix"]))
    throw new Error("--embed and --c-prefix need --c-header");
  return defined({
    pack: pathOf(flags.pack),
    strip: flags.strip,
    compress: flags.compress,
    typescript: pathOf(flags.typescript),
    rust: pathOf(flags.rust),
    zig: pathOf(flags.zig),
    cSharp: pathOf(flags.csharp),
    cHeader: header.path === undefined ? undefined : { ...header, path: header.path },
  });
}

export function describeWritten(written: readonly string[]): string {
  if (written.length === 0) return "no output changed";
  return `wrote ${written.length > 3 ? counted(written.length, "file") : printable(written.map(shownPath).join(", "))}`;
}
