// One build, from matched files to outputs.
import { CompileError } from "../errors.js";
import { labelOf, variantKey } from "../pack/keys.js";
import type { AnyCompiledShader, Diagnostic } from "../types.js";
import { writeFiles } from "./atomic.js";
import { Cache } from "./cache.js";
import { isError } from "./cached-jobs.js";
import { checkGaps, type Match, matchShaders, skippedFiles } from "./globs.js";
import { Links } from "./links.js";
import { Outputs } from "./outputs.js";
import { planUnits, type Unit } from "./plan.js";
import { Receipt, type Summary } from "./receipt.js";
import { Traces } from "./traces.js";
import type { BuildOptions, BuildResult } from "./types.js";
import { compileUnits } from "./units.js";
import { forCompiler, withLevels } from "./warnings.js";

export interface BuildContext {
  /** What errors call the options. */
  owner: string;
  /** The file that the options come from. */
  config?: string;
  matches?: Match[][];
  /** Is given what the build reads. */
  traces?: Traces;
}

/** Throws if there is an error among them. */
function judged(diagnostics: readonly Diagnostic[], options: BuildOptions): Diagnostic[] {
  const all = withLevels(diagnostics, options);
  if (all.some(isError)) throw new CompileError(all);
  return all;
}

/** The options are checked already. */
export async function runBuild(options: BuildOptions, context: BuildContext): Promise<BuildResult> {
  const { owner, config, matches = matchShaders(options), traces = new Traces() } = context;
  const warnings = judged([...checkGaps(matches), ...skippedFiles(matches)], options);
  const units = planUnits(options, matches, owner);
  const cache = options.cache === false ? undefined : new Cache(options.cache ?? {}, options.cwd ?? ".");
  const receipt = cache && new Receipt(cache, options, units);
  const sources = new Set([...matches.flat().flatMap(({ files }) => files), ...(config === undefined ? [] : [config])]);
  let result: BuildResult;
  let ofCache: Diagnostic[];
  try {
    const last = receipt?.current();
    result = last
      ? repeat(last, options, traces)
      : await compileAndWrite(options, { owner, units, sources, traces, cache, receipt });
  } finally {
    ofCache = cache?.finish() ?? [];
  }
  return { ...result, warnings: [...warnings, ...result.warnings, ...judged(ofCache, options)] };
}

function repeat({ shaders, steps, warnings, facts }: Summary, options: BuildOptions, traces: Traces): BuildResult {
  traces.addFacts(facts);
  for (let done = 1; done <= steps && !options.signal?.aborted; done++) options.onProgress?.(done, steps);
  options.signal?.throwIfAborted();
  return { compiled: 0, cached: shaders, written: [], warnings };
}

interface Work {
  owner: string;
  units: readonly Unit[];
  /** The files that no output may replace. The includes are added. */
  sources: Set<string>;
  traces: Traces;
  cache: Cache | undefined;
  receipt: Receipt | undefined;
}

async function compileAndWrite(options: BuildOptions, work: Work): Promise<BuildResult> {
  const { owner, units, sources, traces, cache, receipt } = work;
  const [outputs, links] = [new Outputs(options, options.cwd ?? "."), new Links(options, owner)];
  const byLabel = new Map<string, Unit>();
  const counts = { compiled: 0, cached: 0 };
  let steps = 0;

  const onShader = (shader: AnyCompiledShader, unit: Unit, isCached: boolean) => {
    const label = labelOf(shader.name, variantKey(shader.variant));
    const other = byLabel.get(label);
    if (other) {
      const both = [other, unit].map((it) => `${it.shader.name} (${it.argument})`).sort();
      throw new Error(`two shaders are both named ${label}: ${both.join(" and ")}`);
    }
    byLabel.set(label, unit);
    outputs.add(shader);
    links.add(shader, unit);
    counts[isCached ? "cached" : "compiled"]++;
  };
  const onRead = (file: string) => void sources.add(file);
  const onProgress = (done: number, total: number) => {
    steps = done;
    options.onProgress?.(done, total);
  };
  try {
    const ofShaders = await compileUnits(
      units,
      { ...forCompiler(options), onProgress },
      { onShader, onRead, traces },
      cache,
    );
    // A shard may be empty, but an empty build is a mistake that would replace a good pack.
    if (byLabel.size === 0 && !options.shard)
      throw new Error(
        `no file of ${owner}.shaders has an entry point: a function main, or one marked with [shader("...")]`,
      );
    const warnings = judged([...ofShaders, ...links.check()], options);
    const files = outputs.files();
    const written = await writeFiles(files, { sources: { files: sources, owner: "this build" }, keepsUnchanged: true });
    receipt?.keep({ shaders: byLabel.size, steps, warnings, facts: traces.facts }, files);
    return { ...counts, written, warnings };
  } finally {
    outputs.close();
  }
}
