// `shadercross merge`
import { writeFiles } from "../build/atomic.js";
import { generatesCode } from "../build/generated.js";
import { packFiles } from "../build/outputs.js";
import { placesOf } from "../build/places.js";
import { PackBuilder } from "../pack/builder.js";
import { Container } from "../pack/container.js";
import { HELP_FLAG, helpText, parseFlags } from "./flags.js";
import { readInput } from "./input.js";
import { describeWritten, OUTPUT_FLAGS, outputOptionsOf } from "./output-flags.js";
import { counted, print } from "./terminal.js";

const USAGE = `Usage: shadercross merge <packs> --pack <output> [options]

Joins packs, such as the shards of a build or builds for different targets, into the pack that one build would give.
With one pack, it strips or compresses that, or generates code from it.`;

const FLAGS = { ...OUTPUT_FLAGS, ...HELP_FLAG } as const;

export async function run(args: string[]): Promise<void> {
  const { flags, positionals: packs } = parseFlags(args, FLAGS);
  if (flags.help) return print(helpText(USAGE, FLAGS));
  const options = outputOptionsOf(flags);
  if (packs.length === 0) throw new Error(`there are no packs to merge\n${USAGE}`);
  if (options.pack === undefined && !generatesCode(options))
    throw new Error("there is no output: give --pack, or a file of code such as --c-header");
  const builder = new PackBuilder();
  for (const file of packs) for (const entry of new Container(readInput(file), file).entries()) builder.add(entry);
  const files = [...packFiles(builder, options)];
  // The pack may replace one of its parts, as it holds all that they do, unless it is stripped.
  placesOf(
    files.map(([file]) => file).filter((file) => file !== options.pack || options.strip),
    { files: packs, owner: "this merge" },
  );
  print(
    `Merged ${counted(packs.length, "pack")}; ${describeWritten(await writeFiles(files, { keepsUnchanged: true }))}`,
  );
}
