// Carries out dxc command lines, in parallel.
import { type Contents, writeFiles } from "../build/atomic.js";
import type { Cache } from "../build/cache.js";
import { runThroughCache } from "../build/cached-jobs.js";
import { Spill } from "../build/spill.js";
import type { Outcome } from "../compiler.js";
import { CallFiles } from "../files.js";
import { type Job, JobMaker } from "../job.js";
import type { BatchOptions, Diagnostic } from "../types.js";
import type { Command } from "./command.js";
import { dependencyRule, productFiles } from "./outputs.js";
import { shaderOf } from "./parse.js";

export interface Report {
  failed: boolean;
  isCached: boolean;
  /** Those that `-Fe` has not taken. */
  diagnostics: Diagnostic[];
  /** For standard output. */
  printed?: string;
}

export interface RunOptions extends Pick<BatchOptions, "concurrency" | "onProgress"> {
  cache?: Cache;
  /** Other files that no output may replace. */
  sources?: readonly string[];
}

/** The cache holds shaders alone. */
function jobOf(command: Command, maker: JobMaker, hasCache: boolean): Job {
  const rootSignatureAlone = command.profile && "rootSignatureVersion" in command.profile;
  const task = command.preprocesses ? { preprocessOnly: true } : { rootSignatureAlone };
  const traced = hasCache && !command.preprocesses && !rootSignatureAlone;
  return { ...maker.make(shaderOf(command), "shader", task), traced };
}

const productOf = ({ outputs, rootSignature, preprocessed }: Outcome) =>
  preprocessed ?? rootSignature ?? (outputs.spirv ?? outputs.dxil)?.code;

/** A command that fails leaves its old outputs as they were, and does not stop the others. */
export async function runCommands(commands: readonly Command[], options: RunOptions = {}): Promise<Report[]> {
  const maker = new JobMaker({});
  const jobs = commands.map((command) => jobOf(command, maker, options.cache !== undefined));
  const sources = new Set([
    ...(options.sources ?? []),
    ...commands.flatMap((it) => [...it.inputs, ...it.responseFiles]),
  ]);
  const reports: Report[] = [];
  const files: [string, Contents][] = [];
  const messages = new Map<string, string[]>();
  const spill = new Spill();
  let done = 0;

  const onOutcome = (index: number, _job: Job, outcome: Outcome, isCached: boolean) => {
    const [command, product] = [commands[index] as Command, productOf(outcome)];
    const report: Report = (reports[index] = {
      failed: product === undefined,
      isCached,
      diagnostics: outcome.diagnostics,
    });
    for (const file of outcome.dependencies) sources.add(file);
    if (command.files.messages !== undefined) {
      const texts = messages.get(command.files.messages) ?? [];
      texts[index] = report.diagnostics
        .splice(0)
        .map(({ rendered }) => rendered)
        .join("");
      messages.set(command.files.messages, texts);
    }
    if (product !== undefined) {
      const products = productFiles(command, product);
      const rule = dependencyRule(command, products[0]?.[0], outcome.dependencies);
      if (rule?.file !== undefined) files.push([rule.file, rule.text]);
      else report.printed = rule?.text;
      for (const [file, contents] of products)
        files.push([file, [spill.keep(typeof contents === "string" ? Buffer.from(contents) : contents)]]);
    }
    options.onProgress?.(++done, commands.length);
  };
  try {
    await runThroughCache(jobs, { ...options, tables: maker.tables, files: new CallFiles(maker.tables), onOutcome });
    for (const [file, texts] of messages) files.push([file, texts.join("")]);
    await writeFiles(files, {
      sources: { files: sources, owner: commands.length === 1 ? "this shader" : "this build" },
    });
  } finally {
    spill.close();
  }
  return reports;
}
