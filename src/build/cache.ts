// Outcomes by all that they depend on. Which includes a shader reads is known only once it has been compiled, so there are
// two steps: a source and its options lead to the routes that were taken through its includes before, and a route, with today's
// answers to its questions and the job's macros, leads to the outcome.
import path from "node:path";
import { compiler, type Outcome } from "../compiler.js";
import { messageOf, unplacedWarning } from "../errors.js";
import type { CallFiles, Trace } from "../files.js";
import type { Job } from "../job.js";
import type { Settings } from "../settings.js";
import type { Diagnostic } from "../types.js";
import { wgslWriter } from "../wgsl.js";
import { digestOfOwn, keyOf } from "./digests.js";
import { decodeOutcome, encodeOutcome } from "./entry.js";
import { relocated } from "./relocate.js";
import { type Route, Site } from "./site.js";
import { Store } from "./store.js";
import { retrace } from "./traces.js";
import type { CacheOptions } from "./types.js";

/** Changes with how entries are laid out. */
const FORMAT = 3;
const DEFAULTS = { dir: ".shadercross-cache", maxBytes: 2 ** 30 };
/** The variants of a source share its first routes. Past those, each variant keeps as many of its own. */
const MAX_ROUTES = 8;
const MAX_KEPT_SOURCES = 256;

/** A route as the files are now. */
interface Walked {
  trace: Trace;
  key: string;
  names: string[];
}

/** What the variants of one source share. */
interface Source {
  site: Site;
  key: string;
  /** As text. */
  routes: string[];
  walked: Map<string, Walked>;
}

/** For one call: it takes the files to stay as they were first read. */
export class Cache {
  readonly store: Store;
  /** The compiler's own bytes, and the package's manifest, whose version stands for the code around them. */
  readonly version = keyOf(FORMAT, ...[compiler.url, new URL("../package.json", import.meta.url)].map(digestOfOwn));
  readonly #sources = new Map<string, Source>();

  constructor({ dir = DEFAULTS.dir, maxBytes = DEFAULTS.maxBytes }: CacheOptions, cwd: string) {
    this.store = new Store(path.resolve(cwd, dir), maxBytes);
  }

  /** The job's outcome, or else the job that is to be compiled in its place. */
  get(job: Job, files: CallFiles): Outcome | Job {
    const { source, defines } = this.#sourceOf(job, files.digest(job.path ?? ""));
    const { site, routes, walked } = source;
    const tryRoute = (text: string) => {
      let walk = walked.get(text);
      if (!walk) {
        const route = JSON.parse(text) as Route;
        const trace = retrace(job, site.questionsOf(route), files);
        walk = { trace, key: keyOf(source.key, site.answersOf(route, trace)), names: site.namesIn(trace) };
        if (routes.includes(text)) walked.set(text, walk);
      }
      const entry = this.store.get(keyOf(walk.key, defines));
      if (!entry) return undefined;
      const { outcome, names } = decodeOutcome(entry);
      return { ...relocated(outcome, names, walk.names), trace: walk.trace };
    };
    const own = routes.length < MAX_ROUTES ? [] : this.#routesAt(keyOf(source.key, "own", defines));
    for (const route of [...own, ...routes]) {
      const outcome = tryRoute(route);
      if (outcome) return outcome;
    }
    return { ...job, settings: JSON.stringify({ ...site.marked, defines }) };
  }

  /** The key is made from what the compiler read, so a file that is saved during a build cannot leave a wrong entry. */
  set(job: Job, outcome: Outcome, trace: Trace): void {
    const { source, defines } = this.#sourceOf(job, trace.source);
    const { site, key } = source;
    if (outcome.diagnostics.some(({ severity }) => severity === "error"))
      return void (outcome.diagnostics = site.withoutMarks(outcome.diagnostics));
    const route = site.routeOf(outcome, trace);
    this.store.set(
      keyOf(keyOf(key, site.answersOf(route, trace)), defines),
      encodeOutcome(outcome, site.namesIn(trace)),
    );

    const text = JSON.stringify(route);
    // Another build may have added some meanwhile.
    if (source.routes.includes(text) || (source.routes = this.#routesAt(key)).includes(text)) return;
    const list = source.routes.length < MAX_ROUTES ? key : keyOf(key, "own", defines);
    const routes = [...new Set([text, ...this.#routesAt(list)])].slice(0, MAX_ROUTES);
    this.store.set(list, Buffer.from(routes.join("\n")));
  }

  /** Brings it within its bound. Returns a warning if it could not be written to. */
  finish(): Diagnostic[] {
    this.store.prune();
    const { fault, folder } = this.store;
    return fault === undefined
      ? []
      : [unplacedWarning("cache-unwritable", `the cache cannot be written to: ${messageOf(fault)}`, folder)];
  }

  #sourceOf(job: Job, digest: string | undefined): { source: Source; defines: Settings["defines"] } {
    const { defines, ...settings } = JSON.parse(job.settings) as Settings;
    const id = `${digest}${JSON.stringify(settings)}`;
    let source = this.#sources.get(id);
    if (!source) {
      if (this.#sources.size === MAX_KEPT_SOURCES) this.#sources.clear();
      const site = new Site(settings);
      const key = keyOf(this.version, job.needsWgsl && digestOfOwn(wgslWriter.url), digest, site.portable);
      this.#sources.set(id, (source = { site, key, routes: this.#routesAt(key), walked: new Map() }));
    }
    return { source, defines };
  }

  #routesAt(key: string): string[] {
    return this.store.get(key)?.toString().split("\n") ?? [];
  }
}
