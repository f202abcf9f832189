// Asks the disk again what compiles once asked it.
import { CallFiles, type Question, type Trace } from "../files.js";
import type { Job } from "../job.js";

/**
 * The trace that a traced job would leave now, if it asked the same questions. Where that equals an earlier trace it
 * would indeed ask them, and give the same result. A file that shadows an include changes an answer.
 */
export function retrace(job: Job, questions: Question[], files: CallFiles): Trace {
  return { source: files.digest(job.path ?? ""), questions, answers: questions.map((it) => files.fingerprint(it)) };
}

export interface Look {
  /** Whether all that was read is still so. */
  isCurrent: boolean;
  /** The files that were read, by the paths that were asked for and by their real ones. */
  found: Set<string>;
  /** The paths at which a new file would be read. */
  missed: Set<string>;
  /** The other paths that matter, in any letter case: folders on the way, and links. Each with what is there now. */
  passed: Map<string, string | undefined>;
}

/** A question and its answer, as JSON can hold them. A file that changed during a build has two. */
export type Fact = [question: Question | [kind: "source", path: string], answer: string | null];

/** What the jobs of one call have learnt of the disk, each thing once. */
export class Traces {
  readonly #facts = new Map<string, Fact>();
  /** The variants that come from the cache share a trace. */
  readonly #added = new WeakSet<Trace>();

  get facts(): Fact[] {
    return [...this.#facts.values()];
  }

  addFacts(facts: readonly Fact[]): void {
    for (const fact of facts) this.#facts.set(`${fact[0].join("\0")}\0${fact[1]}`, fact);
  }

  add(job: Job, trace: Trace): void {
    if (this.#added.has(trace)) return;
    this.#added.add(trace);
    if (job.path !== undefined) this.addFacts([[["source", job.path], trace.source ?? null]]);
    const facts = trace.questions.map((question, at): Fact => [question, trace.answers[at] ?? null]);
    this.addFacts(facts.filter(([[kind]]) => kind !== "keys" && kind !== "entry"));
  }

  look(): Look {
    const look: Look = { isCurrent: true, found: new Set(), missed: new Set(), passed: new Map() };
    const files = new CallFiles([]);
    const addFile = (file: string) => {
      try {
        const real = files.realPath(file);
        // A link is edited at its other end.
        if (real !== undefined) return void look.found.add(file).add(real);
      } catch {
        // It may become readable.
      }
      look.missed.add(file);
    };
    for (const [question, answer] of this.#facts.values()) {
      const now = question[0] === "source" ? files.digest(question[1]) : files.fingerprint(question);
      look.isCurrent &&= (now ?? null) === answer;
      const [kind, path, name] = question;
      if (kind === "source" || kind === "read") addFile(path);
      if (kind !== "linkTarget" && kind !== "spellings") continue;
      const passed = kind === "spellings" ? `${path}/${name}` : path;
      look.passed.set(passed, look.passed.get(passed) ?? now);
    }
    return look;
  }
}
