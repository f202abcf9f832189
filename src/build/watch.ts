// Builds again whenever something that the last build read has changed.
import fs from "node:fs";
import { runBuild } from "./build.js";
import { FileError } from "./faults.js";
import { type Match, matchShaders } from "./globs.js";
import { Traces } from "./traces.js";
import type { BuildOptions, BuildResult } from "./types.js";
import { type Interests, sleep, untilChanged } from "./watcher.js";

/** No event says that a game has closed its pack, or that a disk has room again. */
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 2000;

export interface Watch {
  /** Gives the checked options, before each build. */
  load: () => Promise<BuildOptions> | BuildOptions;
  owner: string;
  /** The file that `load` reads. */
  config?: string;
  signal?: AbortSignal;
  onBuild: (outcome: BuildResult | Error) => void;
}

/** A new folder without shaders is no change. */
const summaryOf = (matches: Match[][]) => JSON.stringify(matches.flat().map((it) => ({ ...it, folders: undefined })));

/** What one build has read. */
class Inputs {
  options: BuildOptions | undefined;
  matches: Match[][] = [];
  readonly traces = new Traces();
  readonly #configText: string | undefined;

  constructor(private readonly config: string | undefined) {
    this.#configText = this.#readConfig();
  }

  /** Where a change would matter, or undefined if there has been one. */
  readonly look = (): Interests | undefined => {
    if (this.#readConfig() !== this.#configText) return undefined;
    const files = this.config === undefined ? [] : [this.config];
    if (!this.options) return { files, folders: [] };
    const matches = matchShaders(this.options);
    if (summaryOf(matches) !== summaryOf(this.matches)) return undefined;
    const { isCurrent, found, missed, passed } = this.traces.look();
    if (!isCurrent) return undefined;
    const matched = matches.flat().flatMap((it) => [it.path, ...it.files, ...it.gaps.map((gap) => gap.path)]);
    return {
      files: [...files, ...matched, ...found, ...missed, ...passed.keys()],
      folders: matches.flat().flatMap((it) => it.folders),
    };
  };

  #readConfig(): string | undefined {
    try {
      return this.config && fs.readFileSync(this.config, "latin1");
    } catch {
      return undefined;
    }
  }
}

/** Resolves when `signal` aborts. */
export async function watchBuilds({ load, owner, config, signal, onBuild }: Watch): Promise<void> {
  let retry: { ms: number; message: string } | undefined;
  while (!signal?.aborted) {
    const inputs = new Inputs(config);
    const build = async () => {
      const options = await load();
      inputs.matches = matchShaders(options);
      inputs.options = options;
      return runBuild(options, { owner, config, matches: inputs.matches, traces: inputs.traces });
    };
    const outcome = await build().catch((error: unknown) =>
      error instanceof Error ? error : new Error(String(error)),
    );
    const unwritten = outcome instanceof FileError && inputs.options ? outcome.message : undefined;
    if (!signal?.aborted && (!retry || retry.message !== unwritten)) onBuild(outcome);
    const ms = retry ? Math.min(2 * retry.ms, LAST_RETRY_MS) : FIRST_RETRY_MS;
    retry = unwritten === undefined ? undefined : { ms, message: unwritten };
    await (retry ? sleep(ms, signal) : untilChanged(inputs.look, signal));
  }
}
