import { platform } from "#platform";
import type { Job } from "../job.js";

/** A message costs about a tenth of a small shader, so it carries many; these keep it to some milliseconds of work. */
const MAX_BATCH_TASKS = 32;
const MAX_BATCH_BYTES = 256 << 10;
/** A source of this size could keep the other threads waiting if it were started last. */
const LARGE_BYTES = 64 << 10;

export interface Task {
  index: number;
  job: Job;
  /** The source's size, once it is measured. */
  bytes: number;
  /** How many workers have died on it. */
  deaths: number;
}

const byDialect = (a: Task, b: Task) => a.job.dialect - b.job.dialect;
const bySize = (a: Task, b: Task) => (Math.max(a.bytes, b.bytes) < LARGE_BYTES && byDialect(a, b)) || a.bytes - b.bytes;

/**
 * The shaders of a call that no thread has taken. Workers take from the end, where the largest are, and the calling
 * thread from the start. Those of one dialect stay together, so that a thread has fewer checked headers to make and keep.
 */
export class Queue {
  /** Those before `#first` are taken. */
  #tasks: Task[];
  #first = 0;
  /** Those that have to be compiled again, by a worker, each in a message of its own. */
  readonly #retries: Task[] = [];
  readonly #fileSizes = new Map<string, number>();
  #measured = 0;

  constructor(jobs: readonly Job[]) {
    this.#tasks = jobs.map((job, index) => ({ index, job, bytes: 0, deaths: 0 })).sort(byDialect);
  }

  get length(): number {
    return this.#tasks.length - this.#first + this.#retries.length;
  }

  /** Measures one more task, and sorts them all after the last. Returns whether there is more to do. */
  sortStep(): boolean {
    this.#measured = Math.max(this.#measured, this.#first);
    const task = this.#tasks[this.#measured++];
    if (task) {
      task.bytes = task.job.source?.length ?? this.#fileSize(task.job.path ?? "");
      return true;
    }
    this.#tasks = this.#tasks.slice(this.#first).sort(bySize);
    this.#first = 0;
    return false;
  }

  takeFirst(): Task | undefined {
    return this.#first < this.#tasks.length ? this.#tasks[this.#first++] : undefined;
  }

  takeRetry(): Task | undefined {
    return this.#retries.pop();
  }

  /** Batches shrink as the queue does, so that all `lanes` finish together. A task with a timeout travels alone. */
  takeBatch(lanes: number): Task[] {
    const retry = this.takeRetry();
    if (retry) return [retry];
    const count = Math.min(MAX_BATCH_TASKS, Math.ceil(this.length / (4 * lanes)));
    const batch: Task[] = [];
    for (let bytes = 0; batch.length < count && bytes < MAX_BATCH_BYTES;) {
      const task = this.#tasks.at(-1);
      const isTimed = task?.job.timeout !== undefined;
      if (!task || (isTimed && batch.length > 0)) break;
      this.#tasks.pop();
      batch.push(task);
      bytes += isTimed ? Infinity : task.bytes;
    }
    return batch;
  }

  retry(task: Task): void {
    this.#retries.push(task);
  }

  #fileSize(path: string): number {
    let size = this.#fileSizes.get(path);
    if (size === undefined) this.#fileSizes.set(path, (size = platform.disk?.size(path) ?? 0));
    return size;
  }
}
