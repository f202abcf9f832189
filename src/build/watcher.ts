// Waits for a change on the disk. The file system's events only say when to look.
import fs from "node:fs";
import path from "node:path";
import { onAbort } from "../abort.js";

/** An editor saves a file in several steps. */
const SETTLE_MS = 40;
/** How often to look where the system refuses to watch a folder, or where events keep coming to nothing. */
const POLL_MS = 500;
/** After this many events about other files, as from a log, it is cheaper to stop listening for a while. */
const MAX_IDLE_EVENTS = 200;
const MAX_LINKS = 40;

/** Where a change would matter. Nothing here need exist. */
export interface Interests {
  files: Iterable<string>;
  /** Folders whose lists of names matter. */
  folders: Iterable<string>;
}

interface Watched {
  /** In lower case, as includes are found in any case. */
  names: Set<string>;
  isListed: boolean;
  close(): void;
}

/** Watches each step on the way to some paths, since a folder above a file can be swapped, and a link retargeted. */
class Routes {
  readonly #watched = new Map<string, Watched>();
  /** Where each path leads; undefined for nowhere. */
  readonly #real = new Map<string, string | undefined>();
  #idleEvents = 0;

  constructor(private readonly wake: () => void) {}

  /** Returns whether any is new. */
  add({ files, folders }: Interests): boolean {
    const size = () => [...this.#watched.values()].reduce((sum, it) => sum + it.names.size + Number(it.isListed), 0);
    const before = size();
    for (const file of files) this.#follow(path.resolve(file));
    for (const folder of folders) {
      const real = this.#follow(path.resolve(folder));
      if (real !== undefined) this.#watch(real).isListed = true;
    }
    return size() > before;
  }

  close(): void {
    for (const watched of this.#watched.values()) watched.close();
  }

  #follow(file: string): string | undefined {
    if (!this.#real.has(file)) {
      const parent = path.dirname(file);
      const folder = parent === file ? undefined : this.#follow(parent);
      this.#real.set(file, parent === file ? file : this.#step(folder, path.basename(file), { left: MAX_LINKS }));
    }
    return this.#real.get(file);
  }

  /** Where `name` leads from the real `folder`. */
  #step(folder: string | undefined, name: string, links: { left: number }): string | undefined {
    if (folder === undefined) return undefined;
    const file = path.join(folder, name);
    if (["", ".", ".."].includes(name)) return file;
    this.#watch(folder).names.add(name.toLowerCase());
    try {
      const stats = fs.lstatSync(file, { throwIfNoEntry: false });
      // An edit by way of another hard link is not announced in this folder.
      if (stats?.isFile() && stats.nlink > 1) this.#watch(file).names.add(name.toLowerCase());
      if (!stats?.isSymbolicLink()) return stats && file;
      if (links.left-- === 0) return undefined;
      const target = fs.readlinkSync(file);
      const { root } = path.parse(target);
      const parts = target.slice(root.length).split(path.sep);
      return parts.reduce<string | undefined>((at, part) => this.#step(at, part, links), root || folder);
    } catch {
      return undefined;
    }
  }

  #watch(folder: string): Watched {
    const known = this.#watched.get(folder);
    if (known) return known;
    const watched: Watched = { names: new Set(), isListed: false, close: () => undefined };
    const onEvent = (kind: string, name: string | null) => {
      const matters = !name || watched.names.has(name.toLowerCase()) || (watched.isListed && kind === "rename");
      if (matters || ++this.#idleEvents > MAX_IDLE_EVENTS) this.wake();
    };
    try {
      const watcher = fs.watch(folder, onEvent).on("error", this.wake);
      watched.close = () => watcher.close();
    } catch {
      const timer = setTimeout(this.wake, POLL_MS);
      watched.close = () => clearTimeout(timer);
    }
    this.#watched.set(folder, watched);
    return watched;
  }
}

/** Resolves after `ms`, or as soon as `signal` aborts. */
export function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = () => (clearTimeout(timer), stopListening(), resolve());
    const [timer, stopListening] = [setTimeout(end, signal?.aborted ? 0 : ms), onAbort(signal, end)];
  });
}

/** Resolves to true at a change, and to false at an event that may be none. */
async function nextEvent(look: () => Interests | undefined, signal: AbortSignal | undefined): Promise<boolean> {
  let wake = (): void => undefined;
  const woken = new Promise<void>((resolve) => (wake = resolve));
  const [routes, stopListening] = [new Routes(wake), onAbort(signal, wake)];
  try {
    // What happened in a folder before it was watched gives no event, so it is looked at once more afterwards.
    for (let isSettled = false; !isSettled;) {
      const interests = look();
      if (!interests) return true;
      isSettled = !routes.add(interests);
    }
    await woken;
    return false;
  } finally {
    stopListening();
    routes.close();
  }
}

/** Resolves when `look` gives undefined, which means that there has been a change, or when `signal` aborts. */
export async function untilChanged(look: () => Interests | undefined, signal: AbortSignal | undefined): Promise<void> {
  for (let pause = 0; !signal?.aborted;) {
    const startedAt = Date.now();
    if (await nextEvent(look, signal)) return;
    pause = Date.now() - startedAt > 2 * POLL_MS ? SETTLE_MS : Math.min(Math.max(2 * pause, SETTLE_MS), POLL_MS);
    await sleep(pause, signal);
  }
}
