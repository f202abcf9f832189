// `shadercross inspect`
import path from "node:path";
import { compileFile } from "../build/units.js";
import { CompileError, printable, unplacedError } from "../errors.js";
import type { AnyMetadata, OtherStageMetadata } from "../metadata.js";
import { Container } from "../pack/container.js";
import { MAGIC } from "../pack/format.js";
import { labelOf, variantKey } from "../pack/keys.js";
import { readPack } from "../pack/read.js";
import { reflectAll } from "../reflect.js";
import { TARGETS } from "../targets.js";
import type { CompiledShader, Defines } from "../types.js";
import { compileOptionsOf, ENTRY_FLAGS, SOURCE_FLAGS } from "./compile-flags.js";
import { type Given, HELP_FLAG, helpText, parseFlags } from "./flags.js";
import { isSpirv, notSpirv, readInput } from "./input.js";
import { describeShader, table } from "./tables.js";
import { print, printDiagnostics } from "./terminal.js";

const USAGE = `Usage: shadercross inspect <pack, SPIR-V, DXIL, DXBC or HLSL file> [shader names] [options]

Shows the bindings, layouts, inputs and outputs of each shader in the file. Of a pack it shows the named shaders
alone, if there are any, and with -D the variants that have those values.`;

const FLAGS = { json: { help: "Print the metadata as JSON." }, ...ENTRY_FLAGS, ...SOURCE_FLAGS, ...HELP_FLAG } as const;

type Flags = Given<typeof FLAGS>;

interface Inspected extends Pick<CompiledShader, "name" | "variant" | (typeof TARGETS)[number]> {
  metadata: AnyMetadata | OtherStageMetadata;
}

function fromPack(file: string, bytes: Uint8Array, defines: Defines = {}): Inspected[] {
  // This names the file in an error about its header.
  new Container(bytes, file);
  const has = (variant: Defines = {}, macro: string) =>
    variantKey({ [macro]: variant[macro] ?? false }) === variantKey({ [macro]: defines[macro] ?? false });
  return [...readPack(bytes)].filter(({ variant }) => Object.keys(defines).every((macro) => has(variant, macro)));
}

async function fromCode(file: string, bytes: Buffer): Promise<Inspected[]> {
  try {
    return (await reflectAll(bytes)).map((metadata) => ({ name: file, metadata }));
  } catch (error) {
    throw error instanceof CompileError
      ? new CompileError(error.diagnostics.map(({ code, message }) => unplacedError(code, message, file)))
      : error;
  }
}

async function read(file: string, flags: Flags): Promise<Inspected[]> {
  const [bytes, options] = [readInput(file), compileOptionsOf(flags)];
  if (bytes.subarray(0, MAGIC.length).equals(Buffer.from(MAGIC)) || /\.pack$/i.test(file))
    return fromPack(file, bytes, options.defines);
  if (isSpirv(bytes) || bytes.toString("latin1", 0, 4) === "DXBC") return fromCode(file, bytes);
  if (/\.spv$/i.test(file)) throw notSpirv(file);
  if (/\.(dxil|dxbc|cso)$/i.test(file)) throw new Error(`${file} is not DXIL or DXBC: it does not start with "DXBC"`);
  const shader = { path: file, stage: flags.stage?.at(-1), entryPoint: flags.entrypoint?.at(-1) };
  const { shaders, warnings } = await compileFile(shader, path.basename(file).replace(/\.hlsl$/i, ""), {
    ...options,
    targets: [],
  });
  printDiagnostics(warnings);
  return shaders;
}

function contents(shaders: readonly Inspected[]): string[] {
  const sizes = (shader: Inspected) =>
    TARGETS.map((target) => shader[target] && Buffer.byteLength(shader[target].code));
  const rows = shaders.map((shader) => [
    shader.name,
    variantKey(shader.variant),
    shader.metadata.stage,
    ...sizes(shader),
  ]);
  return table(["Shader", "Variant", "Stage", ...TARGETS.map((target) => `${target} bytes`)], rows);
}

export async function run(args: string[]): Promise<void> {
  const { flags, positionals } = parseFlags(args, FLAGS);
  if (flags.help) return print(helpText(USAGE, FLAGS));
  const [file, ...names] = positionals;
  if (file === undefined) throw new Error(`there is no file to inspect\n${USAGE}`);
  const all = await read(file, flags);
  const unknown = names.find((name) => !all.some((shader) => shader.name === name));
  if (unknown !== undefined)
    throw new Error(`${file} has no shader named ${unknown}${flags.define ? " with these macros" : ""}`);
  const matches = (wanted: readonly string[] | undefined, value: string) => !wanted?.length || wanted.includes(value);
  const shaders = all.filter(
    ({ name, metadata }) =>
      matches(names, name) && matches(flags.stage, metadata.stage) && matches(flags.entrypoint, metadata.entryPoint),
  );

  if (flags.json)
    return print(
      JSON.stringify(
        shaders.map(({ name, variant, metadata }) => ({ name, variant, metadata })),
        null,
        2,
      ),
    );
  if (shaders.length === 0)
    return print(
      printable(all.length === 0 && !flags.define ? `${file} has no shaders` : `No shader of ${file} matches`),
    );
  if (shaders.length > 1 || TARGETS.some((target) => shaders[0]?.[target])) print(`${contents(shaders).join("")}\n`);
  for (const { name, variant, metadata } of shaders)
    print(`${describeShader(labelOf(name, variantKey(variant)), metadata)}\n`);
}
