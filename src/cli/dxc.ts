// `shadercross dxc`: dxc's command line, or a file of them.
import { Cache } from "../build/cache.js";
import type { Command } from "../dxc/command.js";
import { parseCommand, shaderOf } from "../dxc/parse.js";
import { type Report, runCommands } from "../dxc/run.js";
import { argumentsOf, linesOf, readText } from "../dxc/words.js";
import { identityOf, messageOf, unplacedWarning } from "../errors.js";
import { concurrencyOf, SPEED_FLAGS } from "./speed-flags.js";
import { HELP_FLAG, helpText, parseFlags } from "./flags.js";
import { counted, print, printDiagnostics, ProgressBar } from "./terminal.js";
import { version } from "./version.js";

const USAGE = `Usage: shadercross dxc <dxc's arguments>         Such as: lit.hlsl -T ps_6_6 -E main -Fo lit.dxil
       shadercross dxc --batch <file> [options]  Many command lines, in parallel and through the cache.

The program shadercross-dxc takes the same. docs/dxc.md lists the flags that are honoured.`;

const FLAGS = {
  batch: { value: "file", help: "Read one dxc command line from each line of this file. May be repeated." },
  ...SPEED_FLAGS,
  version: { help: "Show the version." },
  ...HELP_FLAG,
} as const;

function commandsIn(file: string): Command[] {
  return linesOf(readText(file)).flatMap((line, index) => {
    try {
      const words = argumentsOf(line);
      if (words.length === 0) return [];
      const command = parseCommand(words);
      shaderOf(command);
      return [command];
    } catch (cause) {
      throw new Error(`${file}:${index + 1}: ${messageOf(cause)}`, { cause });
    }
  });
}

/** A diagnostic that several commands share is printed once. */
function printReports(reports: readonly Report[]): void {
  const diagnostics = reports.flatMap((report) => report.diagnostics);
  printDiagnostics([...new Map(diagnostics.map((it) => [identityOf(it), it])).values()]);
  for (const { printed } of reports) if (printed !== undefined) print(printed.trimEnd());
  if (reports.some((report) => report.failed)) process.exitCode = 1;
}

async function runOne(args: string[]): Promise<void> {
  const command = parseCommand(args);
  const reports = await runCommands([command]);
  printReports(reports);
  const { files, preprocesses, dependencies, inputs } = command;
  if (!reports[0]?.failed && !(files.object ?? files.header ?? files.dependencies ?? preprocesses ?? dependencies)) {
    const message = "the shader compiles, but no listing can be printed: give -Fo or -Fh";
    printDiagnostics([unplacedWarning("no-output", message, inputs[0] as string)]);
  }
}

export async function run(args: string[]): Promise<void> {
  if (args.length === 0 || args.some((word) => /^[-/](help|\?)$/.test(word))) args = ["--help"];
  if (!args.some((word) => /^--(batch|help|version)(=|$)/.test(word))) return runOne(args);
  const { flags, positionals } = parseFlags(args, FLAGS);
  if (flags.help) return print(helpText(USAGE, FLAGS));
  if (flags.version) return print(`shadercross-wasm ${version()}`);
  if (positionals.length > 0) throw new Error(`${positionals[0]} cannot go with --batch: put it in the file's lines`);

  const [lists = [], concurrency] = [flags.batch, concurrencyOf(flags)];
  const commands = lists.flatMap(commandsIn);
  const cache = flags["no-cache"] ? undefined : new Cache({ dir: flags["cache-dir"]?.at(-1) }, ".");
  const bar = new ProgressBar();
  const reports = await runCommands(commands, { cache, concurrency, sources: lists, onProgress: bar.update }).finally(
    () => {
      bar.clear();
      printDiagnostics(cache?.finish() ?? []);
    },
  );
  printReports(reports);
  const failed = commands.filter((_, index) => reports[index]?.failed);
  for (const { inputs, files } of failed) print(`failed: ${files.object ?? files.header ?? inputs[0]}`);
  const cached = reports.filter((report) => report.isCached).length;
  print(
    `${counted(commands.length, "command")}: ${commands.length - cached - failed.length} compiled, ${cached} from the cache, ${failed.length} failed`,
  );
}
