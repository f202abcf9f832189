// Builds again whenever something that the last build read has changed. The file system's events only say when to look.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runBuild } from "./build.js";
import { foldersBelow, type Match, matchShaders } from "./globs.js";
import { Traces } from "./traces.js";
import type { BuildOptions, BuildResult } from "./types.js";

/** An editor saves a file in several steps. */
const SETTLE_MS = 40;
/** How often to look where the system refuses to watch a folder. */
const POLL_MS = 500;

export interface Watch {
  /** Gives the checked options, before each build. */
  load: () => Promise<BuildOptions> | BuildOptions;
  owner: string;
  /** The file that `load` reads. */
  config?: string;
  signal?: AbortSignal;
  onBuild: (outcome: BuildResult | Error) => void;
}

/** Calls `onEvent` at changes in some folders. */
class Folders {
  readonly #watchers = new Map<string, { close(): void }>();

  constructor(private readonly onEvent: () => void) {}

  /** A folder that does not exist yet is stood in for by the nearest that does. Returns whether it is a new one. */
  add(folder: string): boolean {
    while (!this.#watchers.has(folder) && !fs.existsSync(folder) && path.dirname(folder) !== folder)
      folder = path.dirname(folder);
    if (this.#watchers.has(folder)) return false;
    try {
      this.#watchers.set(folder, fs.watch(folder, this.onEvent).on("error", this.onEvent));
    } catch {
      const timer = setTimeout(this.onEvent, POLL_MS);
      this.#watchers.set(folder, { close: () => clearTimeout(timer) });
    }
    return true;
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher.close();
  }
}

/** What one build has read. */
class Inputs {
  options: BuildOptions | undefined;
  matches: Match[][] = [];
  readonly traces = new Traces();
  readonly #configText: string | undefined;

  constructor(private readonly config: string | undefined) {
    this.#configText = this.#readConfig();
  }

  /** The folders in which a change would matter, or undefined if there has been one. */
  look(): string[] | undefined {
    if (this.#readConfig() !== this.#configText) return undefined;
    const folders = this.config === undefined ? [] : [path.dirname(this.config)];
    if (!this.options) return folders;
    if (JSON.stringify(matchShaders(this.options)) !== JSON.stringify(this.matches)) return undefined;
    const { isCurrent, found, missed } = this.traces.look();
    if (!isCurrent) return undefined;
    const searched = this.matches
      .flat()
      .flatMap(({ base, isDeep }) => (isDeep ? [base, ...foldersBelow(base)] : [base]));
    return [...folders, ...searched, ...[...found, ...missed].map((file) => path.dirname(file))];
  }

  #readConfig(): string | undefined {
    try {
      return this.config && fs.readFileSync(this.config, "latin1");
    } catch {
      return undefined;
    }
  }
}

/** Resolves to true at a change, and to false at an event that may be none. */
async function nextEvent(inputs: Inputs, signal: AbortSignal | undefined): Promise<boolean> {
  let wake = (): void => undefined;
  const woken = new Promise<void>((resolve) => (wake = resolve));
  const folders = new Folders(wake);
  signal?.addEventListener("abort", wake);
  try {
    // What happened in a folder before it was watched gives no event, so it is looked at once more afterwards.
    for (let isSettled = false; !isSettled;) {
      const wanted = inputs.look();
      if (!wanted) return true;
      isSettled = [...new Set(wanted)].filter((folder) => folders.add(path.resolve(folder))).length === 0;
    }
    await woken;
    return false;
  } finally {
    signal?.removeEventListener("abort", wake);
    folders.close();
  }
}

/** Resolves when `signal` aborts. */
export async function watchBuilds({ load, owner, config, signal, onBuild }: Watch): Promise<void> {
  while (!signal?.aborted) {
    const inputs = new Inputs(config);
    const build = async () => {
      const options = await load();
      inputs.matches = matchShaders(options);
      inputs.options = options;
      return runBuild(options, { owner, matches: inputs.matches, traces: inputs.traces });
    };
    const outcome = await build().catch((error: unknown) =>
      error instanceof Error ? error : new Error(String(error)),
    );
    if (!signal?.aborted) onBuild(outcome);
    while (!signal?.aborted && !(await nextEvent(inputs, signal))) await sleep(SETTLE_MS);
  }
}
