// Outcomes by all that they depend on. Which includes a shader reads is known only once it has been compiled, so there are
// two steps: a job's options lead to the questions about files that it asked before, and with today's answers to those, to the outcome.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { compiler, type Outcome } from "../compiler.js";
import { messageOf, unplacedWarning } from "../errors.js";
import type { CallFiles, Question, Trace } from "../files.js";
import type { Job } from "../job.js";
import type { Diagnostic } from "../types.js";
import { wgslWriter } from "../wgsl.js";
import { decodeOutcome, encodeOutcome } from "./entry.js";
import { Store } from "./store.js";
import { retrace } from "./traces.js";
import type { CacheOptions } from "./types.js";

/** Changes with how entries are laid out. */
const FORMAT = 2;
const DEFAULTS = { dir: ".shadercross-cache", maxBytes: 2 ** 30 };
/** How many lists of questions a job keeps: one for each recent shape of its tree of includes. */
const MAX_QUESTION_LISTS = 8;

const keyOf = (...parts: unknown[]) => createHash("sha256").update(JSON.stringify(parts)).digest("hex");

const digests = new Map<string, string>();

/** Read once, as a wasm module is: a process goes on with the compiler that it has loaded. */
function digestOf(file: URL): string {
  let digest = digests.get(file.href);
  if (digest === undefined)
    digests.set(
      file.href,
      (digest = createHash("sha256")
        .update(fs.existsSync(file) ? fs.readFileSync(file) : "")
        .digest("hex")),
    );
  return digest;
}

export class Cache {
  readonly #store: Store;
  /** The compiler's own bytes, and the package's manifest, whose version stands for the code around them. */
  readonly #version = digestOf(compiler.url) + digestOf(new URL("../package.json", import.meta.url));

  constructor({ dir = DEFAULTS.dir, maxBytes = DEFAULTS.maxBytes }: CacheOptions, cwd: string) {
    this.#store = new Store(path.resolve(cwd, dir), maxBytes);
  }

  get(job: Job, files: CallFiles): Outcome | undefined {
    const jobKey = this.#keyOf(job);
    for (const questions of this.#questionLists(jobKey)) {
      const trace = retrace(job, questions, files);
      const entry = this.#store.get(keyOf(jobKey, trace));
      if (entry) return { ...decodeOutcome(entry), trace };
    }
    return undefined;
  }

  /** The key is made from what the compiler read, so a file that is saved during a build cannot leave a wrong entry. */
  set(job: Job, outcome: Outcome, trace: Trace): void {
    const jobKey = this.#keyOf(job);
    this.#store.set(keyOf(jobKey, trace), encodeOutcome(outcome));
    const [lists, questions] = [this.#questionLists(jobKey), trace.questions];
    if (!lists.some((list) => JSON.stringify(list) === JSON.stringify(questions)))
      this.#store.set(jobKey, Buffer.from(JSON.stringify([questions, ...lists].slice(0, MAX_QUESTION_LISTS))));
  }

  /** Brings it within its bound. Returns a warning if it could not be written to. */
  finish(): Diagnostic[] {
    this.#store.prune();
    const { fault, folder } = this.#store;
    return fault === undefined
      ? []
      : [unplacedWarning("cache-unwritable", `the cache cannot be written to: ${messageOf(fault)}`, folder)];
  }

  #keyOf({ settings, needsWgsl }: Job): string {
    return keyOf(FORMAT, this.#version, needsWgsl && digestOf(wgslWriter.url), settings);
  }

  /** A shader without includes needs no list. */
  #questionLists(jobKey: string): Question[][] {
    return JSON.parse(this.#store.get(jobKey)?.toString() ?? "[[]]") as Question[][];
  }
}
