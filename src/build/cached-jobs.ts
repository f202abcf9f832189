// Takes each job's outcome from the cache, or compiles it and keeps it there.
import { compiler, type Outcome } from "../compiler.js";
import type { CallFiles } from "../files.js";
import type { Job, Table } from "../job.js";
import { runJobs } from "../pool/call.js";
import { runInSlices } from "../pool/calling-thread.js";
import type { BatchOptions, Diagnostic } from "../types.js";
import type { Cache } from "./cache.js";

export const isError = ({ severity }: Diagnostic): boolean => severity === "error";

interface Work extends Pick<BatchOptions, "concurrency" | "signal"> {
  tables: Table[];
  files: CallFiles;
  cache?: Cache;
  /** In no fixed order. */
  onOutcome: (index: number, job: Job, outcome: Outcome, isCached: boolean) => void;
}

/** Only the outcome of a traced job is kept. The jobs are read in slices, so that the event loop runs. */
export async function runThroughCache(all: Iterable<Job>, work: Work): Promise<void> {
  const { tables, files, cache, concurrency, signal } = work;
  const iterator = all[Symbol.iterator]();
  const jobs: Job[] = [];
  /** For each of `jobs`: its place in `all`, and the job as it was there. It is let go once the job is done. */
  const given: ([number, Job] | undefined)[] = [];
  let count = 0;
  await runInSlices(() => {
    const next = signal?.aborted ? undefined : iterator.next();
    if (!next || next.done) return false;
    const [index, job] = [count++, next.value];
    const found = cache && job.traced ? cache.get(job, files) : job;
    if ("outputs" in found) work.onOutcome(index, job, found, true);
    else given[jobs.push(found) - 1] = [index, job];
    return true;
  });
  signal?.throwIfAborted();
  if (jobs.length === 0) return;
  const onOutcome = (at: number, _compiled: Job, outcome: Outcome) => {
    const [index, job] = given[at] as [number, Job];
    given[at] = undefined;
    if (outcome.trace) cache?.set(job, outcome, outcome.trace);
    work.onOutcome(index, job, outcome, false);
  };
  await runJobs({ compiler: await compiler.load(jobs.length), jobs, tables, concurrency, signal, onOutcome });
}
