// Asks the disk again what a compile once asked it.
import { CallFiles, type Question, type Trace } from "../files.js";
import type { Job, Table } from "../job.js";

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

/** What the jobs of one call have read. */
export class Traces {
  readonly #traces: [Job, Trace][] = [];
  #tables: Table[] = [];

  add(job: Job, trace: Trace, tables: Table[]): void {
    this.#traces.push([job, trace]);
    this.#tables = tables;
  }

  look(): Look {
    const look: Look = { isCurrent: true, found: new Set(), missed: new Set(), passed: new Map() };
    const files = new CallFiles(this.#tables);
    const addFile = (file: string) => {
      if (look.found.has(file) || look.missed.has(file)) return;
      try {
        const real = files.realPath(file);
        // A link is edited at its other end.
        if (real !== undefined) return void look.found.add(file).add(real);
      } catch {
        // It may become readable.
      }
      look.missed.add(file);
    };
    for (const [job, { source, questions, answers }] of this.#traces) {
      const now = retrace(job, questions, files);
      look.isCurrent &&= now.source === source && now.answers.every((answer, at) => answer === answers[at]);
      if (job.path !== undefined) addFile(job.path);
      for (const [at, [kind, path, name]] of questions.entries()) {
        if (kind === "read") addFile(path);
        if (kind !== "linkTarget" && kind !== "spellings") continue;
        const passed = kind === "spellings" ? `${path}/${name}` : path;
        look.passed.set(passed, look.passed.get(passed) ?? now.answers[at]);
      }
    }
    return look;
  }
}
