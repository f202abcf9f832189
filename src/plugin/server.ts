// Tells Vite's server of the changes that its own watcher cannot see: it follows only files that a module has read.
import type { Look, Traces } from "../build/traces.js";
import { type Interests, sleep, untilChanged } from "../build/watcher.js";

/** A page asks for its shaders one after another, and the watching should start once. */
const GATHER_MS = 50;

interface Loaded {
  traces: Traces;
  routes: string;
  hasFailed: boolean;
}

/** Changes with which files are read, but not with what is in them. */
const routesOf = ({ found, missed, passed }: Look) => JSON.stringify([[...found], [...missed], [...passed]]);

export class ServerWatch {
  readonly #shaders = new Map<string, Loaded>();
  #running: AbortController | undefined;
  #isClosed = false;

  constructor(private readonly onStale: (ids: string[]) => void) {}

  /** A shader that has failed is no module, so all of its files are watched here. */
  add(id: string, traces: Traces, look: Look, hasFailed: boolean): void {
    if (this.#isClosed) return;
    this.#shaders.set(id, { traces, routes: routesOf(look), hasFailed });
    this.#running?.abort();
    void this.#run((this.#running = new AbortController()).signal);
  }

  close(): void {
    this.#isClosed = true;
    this.#running?.abort();
  }

  async #run(signal: AbortSignal): Promise<void> {
    await sleep(GATHER_MS, signal);
    while (!signal.aborted) await untilChanged(this.#look, signal);
  }

  readonly #look = (): Interests | undefined => {
    const looks = [...this.#shaders].map(([id, loaded]) => ({ id, ...loaded, look: loaded.traces.look() }));
    const stale = looks.filter(
      ({ look, routes, hasFailed }) => routesOf(look) !== routes || (hasFailed && !look.isCurrent),
    );
    if (stale.length === 0) {
      return {
        files: looks.flatMap(({ look }) => [...look.found, ...look.missed, ...look.passed.keys()]),
        folders: [],
      };
    }
    for (const { id } of stale) this.#shaders.delete(id);
    this.onStale(stale.map(({ id }) => id));
    return undefined;
  };
}
