// Asks the disk again what a compile once asked it.
import { platform } from "#platform";
import type { Trace } from "../compiler.js";
import { CallFiles, IncludeSearch, type Lookup } from "../files/includes.js";
import type { Job, Table } from "../job.js";

export type Questions = Lookup["question"][];

export const questionsOf = ({ lookups }: Trace): Questions => lookups.map(({ question }) => question);

/**
 * The trace that a traced job would leave now, if it made the same searches for includes. Where that equals an earlier
 * trace it would indeed make them, and give the same result. A file that shadows an include changes an answer.
 */
export function retrace(job: Job, questions: Questions, files: CallFiles): Trace {
  const search = new IncludeSearch(job, files);
  for (const question of questions) orUndefined(() => search.find(...question));
  const source = orUndefined(() => files.disk?.read(job.path ?? ""));
  return { source: source && files.disk?.digest(source), lookups: [...search.lookups.values()] };
}

/** A file that cannot be read is for the compiler to report. */
function orUndefined<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** What the jobs of one call have read. */
export class Traces {
  readonly #traces: [Job, Trace][] = [];
  #tables: Table[] = [];

  add(job: Job, trace: Trace, tables: Table[]): void {
    this.#traces.push([job, trace]);
    this.#tables = tables;
  }

  /** Whether all of it is still so; the files that were read; the paths at which a new file would be; and the folders listed. */
  look(): { isCurrent: boolean; found: Set<string>; missed: Set<string>; folders: Set<string> } {
    const [found, missed, folders] = [new Set<string>(), new Set<string>(), new Set<string>()];
    const { disk } = platform;
    const read = (file: string) => {
      missed.add(file);
      const contents = disk?.read(file);
      // A link is edited at its other end.
      if (disk && contents && missed.delete(file)) found.add(file).add(disk.real(file));
      return contents;
    };
    const list = (folder: string) => (folders.add(folder), disk?.list(folder) ?? []);
    const linked = (folder: string) => (folders.add(folder), disk?.linked(folder));
    const files = new CallFiles(this.#tables, disk && { ...disk, read, list, linked });
    const changed = this.#traces.filter(
      ([job, trace]) => JSON.stringify(retrace(job, questionsOf(trace), files)) !== JSON.stringify(trace),
    );
    return { isCurrent: changed.length === 0, found, missed, folders };
  }
}
