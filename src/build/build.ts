// One build, from matched files to outputs.
import { labelOf, variantKey } from "../pack/keys.js";
import type { AnyCompiledShader } from "../types.js";
import { Cache } from "./cache.js";
import { checkGaps, type Match, matchShaders } from "./globs.js";
import { Outputs } from "./outputs.js";
import { planUnits, type Unit } from "./plan.js";
import type { BuildOptions, BuildResult } from "./types.js";
import { compileUnits, type Listener } from "./units.js";

export interface BuildContext extends Pick<Listener, "traces"> {
  /** What errors call the options. */
  owner: string;
  /** The file that the options come from. */
  config?: string;
  matches?: Match[][];
}

/** The options are checked already. */
export async function runBuild(
  options: BuildOptions,
  { owner, config, matches = matchShaders(options), traces }: BuildContext,
): Promise<BuildResult> {
  const { cwd = "." } = options;
  const warnings = checkGaps(matches);
  const units = planUnits(options, matches, owner);
  const cache = options.cache === false ? undefined : new Cache(options.cache ?? {}, cwd);
  const outputs = new Outputs(options, cwd);
  const sources = new Set(matches.flat().flatMap(({ files }) => files));
  if (config !== undefined) sources.add(config);
  const onRead = (file: string) => void sources.add(file);
  const byLabel = new Map<string, Unit>();
  const result: BuildResult = { compiled: 0, cached: 0, written: [], warnings };

  const onShader = (shader: AnyCompiledShader, unit: Unit, isCached: boolean) => {
    const label = labelOf(shader.name, variantKey(shader.variant));
    const other = byLabel.get(label);
    if (other) {
      const both = [other, unit].map((it) => `${it.shader.name} (${it.argument})`).sort();
      throw new Error(`two shaders are both named ${label}: ${both.join(" and ")}`);
    }
    byLabel.set(label, unit);
    outputs.add(shader);
    result[isCached ? "cached" : "compiled"]++;
  };
  try {
    result.warnings = warnings.concat(await compileUnits(units, options, { onShader, onRead, traces }, cache));
    // A shard may be empty, but an empty build is a mistake that would replace a good pack.
    if (byLabel.size === 0 && !options.shard)
      throw new Error(
        `no file of ${owner}.shaders has an entry point: a function main, or one marked with [shader("...")]`,
      );
    result.written = await outputs.write(sources);
  } finally {
    outputs.close();
    result.warnings.push(...(cache?.finish() ?? []));
  }
  return result;
}
