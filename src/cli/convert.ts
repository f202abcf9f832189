// `shadercross <input> -o <output>`: SDL_shadercross's command line.
import fs from "node:fs";
import path from "node:path";
import { platform } from "#platform";
import { type Contents, writeFiles } from "../build/atomic.js";
import { EXTENSIONS } from "../build/extensions.js";
import { compile } from "../compile.js";
import { CompileError } from "../errors.js";
import { preprocess } from "../preprocess.js";
import { TARGETS } from "../targets.js";
import type { AnyCompiledShader, AnyShader, Stage, Target } from "../types.js";
import { COMPILE_FLAGS, compileOptionsOf, ENTRY_FLAGS } from "./compile-flags.js";
import { depfile, DEPFILE_STYLE_FLAG } from "./depfile.js";
import { type Given, HELP_FLAG, helpText, parseFlags } from "./flags.js";
import { isSpirv, notSpirv, readInput } from "./input.js";
import { sdlJson } from "./sdl-json.js";
import { print, printDiagnostics, useDiagnosticsFormat, writeOutput } from "./terminal.js";
import { version } from "./version.js";

const USAGE = `Usage: shadercross <input> -o <output> [options]   Compile one shader.
       shadercross build [globs] [options]         Compile many, to a pack or a folder.
       shadercross merge <packs> --pack <output>   Join packs.
       shadercross dxc <dxc's arguments>           Stand in for dxc.
       shadercross inspect <file>                  Show bindings and layouts.`;

const FLAGS = {
  output: { short: "o", value: "file", help: "The file to write, or - for standard output. The input may be - too." },
  source: { short: "s", value: "format", choices: ["hlsl", "spirv"], help: "Default: from the input." },
  dest: { short: "d", value: "format", choices: [...TARGETS, "json"], help: "Default: from the output's name." },
  preprocess: { short: "P", help: "Write the preprocessed text, by default to standard output." },
  ...ENTRY_FLAGS,
  ...COMPILE_FLAGS,
  depfile: { value: "file", help: "Also write the includes as a rule for Make, Ninja or CMake." },
  ...DEPFILE_STYLE_FLAG,
  version: { help: "Show the version." },
  ...HELP_FLAG,
} as const;

const STAGE_MARKS: Record<Stage, string> = { vertex: ".vert", fragment: ".frag", compute: ".comp" };

/** SDL_shadercross takes the first of the marks that stands anywhere in the path. Here the ending, and then the file's own name, come first. */
function inferred<Kind extends string>(file: string, marks: Readonly<Record<Kind, string>>): Kind | undefined {
  const kinds = Object.keys(marks) as Kind[];
  const parts = [path.extname(file), path.basename(file), file].map((part) => part.toLowerCase());
  return parts.flatMap((part) => kinds.filter((kind) => part.includes(marks[kind])))[0];
}

/** The library knows `a.vert.hlsl`, and SDL_shadercross `a.vertex.hlsl` too. */
async function compileWithAnyStageMark(shader: AnyShader, file: string): Promise<AnyCompiledShader> {
  try {
    return await compile(shader);
  } catch (error) {
    const stage = inferred(file, STAGE_MARKS);
    if (!(error instanceof CompileError) || !error.diagnostics.some(({ code }) => code === "unknown-stage"))
      throw error;
    if (stage) return compile({ ...shader, stage });
    throw new Error(
      `the stage of ${file} is unknown: give -t, a [shader] attribute, or a name with .vert, .frag or .comp`,
      { cause: error },
    );
  }
}

/** The name of standard input and output. */
const STANDARD = "-";
type Format = Target | "json";

async function readStandardInput(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks);
}

/** Preprocessed text has the macros of a target, by default SPIR-V's. */
function formatOf(flags: Given<typeof FLAGS>, output: string): Format {
  const format = flags.dest?.at(-1) ?? (flags.preprocess ? "spirv" : inferred<Format>(output, EXTENSIONS));
  if (!format && output === STANDARD) throw new Error("standard output has no name to show its format: give -d");
  if (!format)
    throw new Error(
      `the format of ${output} is unknown: give -d, or end its name with ${Object.values(EXTENSIONS).join(", ")}`,
    );
  if (format === "json" && flags.convention?.at(-1) === "native")
    throw new Error("JSON output holds SDL's counts, which a native shader lacks: use `shadercross inspect --json`");
  return format;
}

async function convert(flags: Given<typeof FLAGS>, input: string, format: Format) {
  const [name, bytes] = input === STANDARD ? ["<stdin>", await readStandardInput()] : [input, readInput(input)];
  const language = flags.source?.at(-1) ?? (isSpirv(bytes) || /\.spv$/i.test(input) ? "spirv" : "hlsl");
  if (language === "spirv" && !isSpirv(bytes)) throw notSpirv(name);
  if (language === "hlsl" && isSpirv(bytes)) throw new Error(`${name} is SPIR-V, but -s says HLSL`);

  const shader: AnyShader = {
    ...compileOptionsOf({ ...flags, "msl-version": format === "msl" ? flags["msl-version"] : undefined }),
    // A pipe can be read only once.
    ...(input !== STANDARD && fs.statSync(input).isFile() ? { path: input } : { name, source: bytes }),
    // SDL_shadercross gives DXC no file name, so there includes are found from the working folder.
    includeDirs: [...(flags.include ?? []), "."],
    targets: format === "json" ? [] : [format],
    stage: flags.stage?.at(-1),
    entryPoint: flags.entrypoint?.at(-1),
  };
  if (flags.preprocess) return preprocess(shader).then((result) => ({ ...result, product: result.text }));
  const result = await compileWithAnyStageMark(shader, name);
  const product =
    format === "json"
      ? sdlJson(result.metadata, language === "hlsl")
      : (result as AnyCompiledShader<Target>)[format].code;
  // Spreading the result would parse its metadata.
  return { product, warnings: result.warnings, dependencies: result.dependencies };
}

export async function run(args: string[]): Promise<void> {
  const { flags, positionals } = parseFlags(args, FLAGS);
  if (flags.help) return print(helpText(USAGE, FLAGS));
  if (flags.version) return print(version());
  useDiagnosticsFormat(flags.diagnostics?.at(-1));
  const [[input, extra], rule] = [positionals, flags.depfile?.at(-1)];
  const output = flags.output?.at(-1) ?? (flags.preprocess && STANDARD);
  if (input === undefined) throw new Error(`there is no input file\n${USAGE}`);
  if (extra !== undefined) throw new Error(`there is a second input, ${extra}; \`shadercross build\` compiles many`);
  if (output === undefined) throw new Error("there is no output file: give -o");
  if (rule !== undefined && [input, output].includes(STANDARD))
    throw new Error("--depfile needs an input and an output that are files");

  const { product, warnings, dependencies } = await convert(flags, input, formatOf(flags, output));
  printDiagnostics(warnings);
  if (output === STANDARD) return writeOutput(product);
  const files: [string, Contents][] = [[output, product]];
  if (rule !== undefined)
    files.unshift([
      rule,
      depfile(output, platform.disk?.absolute(input) ?? input, dependencies, flags["depfile-style"]?.at(-1)),
    ]);
  await writeFiles(files, { sources: { files: [input, ...dependencies], owner: "this shader" } });
}
