// Spreads the jobs of one call over the calling thread and the pool.
import { platform } from "#platform";
import { onAbort } from "../abort.js";
import { failure, type Outcome, readSource, runJob, STACK_OVERFLOW } from "../compiler.js";
import { CallFiles } from "../files.js";
import type { Job, Table } from "../job.js";
import { shared } from "../shared.js";
import { wgslWriter } from "../wgsl.js";
import { runInSlices } from "./calling-thread.js";
import { hire, type Loss, MESSAGES_IN_FLIGHT, poolSize, type PoolWorker } from "./pool.js";
import { Queue, type Task } from "./queue.js";

/** A worker takes some 40 ms of a core to boot, which is the time of about this many ordinary shaders. */
const SHADERS_WORTH_A_WORKER = 128;
/** A process that has spent this long on batches has heavy shaders or more batches to come: workers will pay off. */
const BUSY_MS_WORTH_WORKERS = 250;
/** Fewer shaders are done before a message could come back. */
const SHADERS_WORTH_A_MESSAGE = 4;
/** With more lanes than this, the calling thread has enough to do in feeding the workers. */
const MAX_LANES_WITH_CALLER = 4;
/** Shaders that are larger or slower than these would hold the caller's event loop for too long. */
const MAX_CALLER_BYTES = 256 << 10;
const MAX_CALLER_MS = 40;
/** The first shaders of a process are slow whatever their size: the engine compiles each wasm function on first use. */
const WARM_UP_SHADERS = 8;
const MAX_DEATHS = 3;

let lastCallId = 0;
let callerBusyMs = 0;
let callerShaders = 0;

export interface Work {
  compiler: WebAssembly.Module;
  jobs: readonly Job[];
  tables: Table[];
  concurrency: number | undefined;
  signal: AbortSignal | undefined;
  /** An exception ends the call. */
  onOutcome(index: number, job: Job, outcome: Outcome): void;
}

/** Resolves when every job has had its outcome. All entry points have the same function, and so the same pool. */
export const runJobs = shared("runJobs", () => async (work: Work): Promise<void> => {
  const wgsl = work.jobs.some((job) => job.needsWgsl) ? await wgslWriter.load() : undefined;
  await new Promise<void>((resolve, reject) => new Call(work, wgsl, resolve, reject).start());
});

/** Sending a view would copy the whole of its buffer. */
function compact<Contents extends string | Uint8Array | undefined>(contents: Contents): Contents | Uint8Array {
  return typeof contents === "object" && contents.byteLength < contents.buffer.byteLength
    ? new Uint8Array(contents)
    : contents;
}

class Call {
  readonly #id = ++lastCallId;
  readonly #queue: Queue;
  readonly #files: CallFiles;
  readonly #crew = new Set<PoolWorker>();
  #sorted: Promise<void> | undefined;
  #unfinished: number;
  #readyWorkers = 0;
  /** Whether the calling thread is to leave the compiling to workers. */
  #workersOnly: boolean;
  /** Why no worker can be started. The calling thread then does everything. */
  #noWorkers: string | undefined;
  #callerIsWorking = false;
  #ended = false;
  #stopListening: (() => void) | undefined;

  constructor(
    private readonly work: Work,
    private readonly wgslWriter: WebAssembly.Module | undefined,
    private readonly resolve: () => void,
    private readonly reject: (reason: unknown) => void,
  ) {
    const { jobs, tables } = work;
    this.#queue = new Queue(jobs);
    this.#files = new CallFiles(tables);
    this.#unfinished = jobs.length;
    this.#workersOnly =
      (!platform.sharesCallingThread && jobs.length > 1) || jobs.some((job) => job.timeout !== undefined);
  }

  start(): void {
    this.work.signal?.throwIfAborted();
    if (this.#unfinished === 0) return this.resolve();
    this.#stopListening = onAbort(this.work.signal, () => this.#fail(this.work.signal?.reason));
    this.#hire();
    this.#workOnCallingThread();
  }

  readonly #fail = (reason: unknown) => {
    this.#end();
    this.reject(reason);
  };

  #end(): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#stopListening?.();
    for (const worker of this.#crew) worker.release(this.#id);
  }

  #finish(task: Task, outcome: Outcome): void {
    if (this.#ended) return;
    this.work.onOutcome(task.index, task.job, outcome);
    if (--this.#unfinished > 0) return;
    this.#end();
    this.resolve();
  }

  get #lanes(): number {
    return Math.min(this.work.concurrency ?? Infinity, platform.cores());
  }

  /** Brings the crew up to what the remaining work can pay for. */
  #hire(): void {
    const remaining = this.#queue.length;
    if (this.#ended || this.#noWorkers !== undefined) return;
    const isBusy = callerBusyMs > BUSY_MS_WORTH_WORKERS && remaining >= 2 * SHADERS_WORTH_A_MESSAGE;
    const worthStarting = this.#workersOnly || isBusy ? Infinity : Math.floor(remaining / SHADERS_WORTH_A_WORKER);
    if (worthStarting === 0 && poolSize() === 0) return;
    const lanes = this.#lanes;
    const wanted = this.#workersOnly
      ? Math.min(lanes, remaining)
      : Math.min(lanes > MAX_LANES_WITH_CALLER ? lanes : lanes - 1, Math.floor(remaining / SHADERS_WORTH_A_MESSAGE));
    while (this.#crew.size < wanted) {
      const worker = hire(this.work.compiler, this.#crew, this.#crew.size < worthStarting);
      if (!worker) return;
      this.#crew.add(worker);
      this.#sorted ??= runInSlices(() => !this.#ended && this.#queue.sortStep());
      this.#feed(worker).catch(this.#fail);
    }
  }

  /** A worker gets nothing until it has booted: a short call is over by then, and should not wait for it. */
  async #feed(worker: PoolWorker): Promise<void> {
    const [started] = await Promise.all([worker.started, this.#sorted]);
    if (Array.isArray(started)) {
      const sentTables = new Set<number>();
      const keepSending = async () => {
        while (await worker.limit(() => this.#sendBatch(worker, sentTables)));
      };
      this.#readyWorkers++;
      await Promise.all(Array.from({ length: MESSAGES_IN_FLIGHT }, keepSending));
      this.#readyWorkers--;
    } else {
      this.#noWorkers = started.cause;
    }
    if (this.#ended) return;
    this.#crew.delete(worker);
    worker.release(this.#id);
    this.#hire();
    this.#workOnCallingThread();
  }

  /** Resolves to whether the worker should be sent more. */
  async #sendBatch(worker: PoolWorker, sentTables: Set<number>): Promise<boolean> {
    const tasks = this.#ended || worker.death !== undefined ? [] : this.#queue.takeBatch(this.#lanes);
    if (tasks.length === 0) return false;
    const jobs = tasks.map(({ job }) =>
      typeof job.source === "object" ? { ...job, source: compact(job.source) } : job,
    );
    const tables: [number, Table][] = [];
    for (const index of jobs.flatMap((job) => job.tables)) {
      if (!sentTables.has(index))
        tables.push([index, (this.work.tables[index] ?? []).map(([path, contents]) => [path, compact(contents)])]);
      sentTables.add(index);
    }
    const answer = await worker.ask(
      { kind: "compile", call: this.#id, jobs, tables, wgslWriter: this.wgslWriter },
      jobs[0]?.timeout,
    );
    tasks.forEach((task, at) => {
      const outcome = Array.isArray(answer) ? answer[at] : this.#afterLoss(task, answer);
      if (outcome) this.#finish(task, outcome);
      else this.#retryOnWorker(task);
    });
    return true;
  }

  /** No outcome means that the task deserves another try. */
  #afterLoss(task: Task, { kind, cause }: Loss): Outcome | undefined {
    if (kind === "timeout")
      return failure(task.job, "timeout", `the shader was not compiled within its timeout of ${task.job.timeout} ms`);
    if (kind === "bystander" || ++task.deaths < MAX_DEATHS) return undefined;
    return failure(
      task.job,
      "worker-died",
      `${MAX_DEATHS} workers died while they compiled this shader; of the last, ${cause}`,
    );
  }

  #retryOnWorker(task: Task): void {
    this.#queue.retry(task);
    this.#workersOnly = true;
  }

  #workOnCallingThread(): void {
    if (this.#callerIsWorking) return;
    this.#callerIsWorking = true;
    runInSlices(() => (this.#callerIsWorking = this.#compileHere())).catch(this.#fail);
  }

  /** Returns whether the calling thread should go on. */
  #compileHere(): boolean {
    const isAlone = this.#noWorkers !== undefined;
    const isRelieved = this.#workersOnly || (this.#readyWorkers > 0 && this.#readyWorkers >= this.#lanes);
    if (this.#ended || (isRelieved && !isAlone)) return false;
    const task = this.#queue.takeFirst() ?? this.#queue.takeRetry();
    if (!task) return false;
    const outcome = isAlone ? this.#compileAlone(task.job) : this.#compileIfLight(task.job);
    if (outcome) this.#finish(task, outcome);
    else this.#retryOnWorker(task);
    this.#hire();
    return true;
  }

  #compileAlone(job: Job): Outcome {
    if (job.timeout === undefined) return runJob(job, this.#files);
    return failure(job, "no-worker", `a timeout needs a worker, and none could be started: ${this.#noWorkers}`);
  }

  /** No outcome means that the job is one for a worker. */
  #compileIfLight(job: Job): Outcome | undefined {
    const source = readSource(job, this.#files);
    if (ArrayBuffer.isView(source) && source.length > MAX_CALLER_BYTES) return undefined;
    const start = platform.now();
    const outcome = runJob(job, this.#files, source);
    const elapsed = platform.now() - start;
    if (this.work.jobs.length > 1) callerBusyMs += elapsed;
    const isWarm = ++callerShaders > WARM_UP_SHADERS || callerBusyMs > BUSY_MS_WORTH_WORKERS;
    if (elapsed > MAX_CALLER_MS && isWarm) this.#workersOnly = true;
    // A worker's stack is the larger, and the result must not depend on which thread took the shader.
    const hasOverflowed = outcome.metadata === undefined && outcome.diagnostics[0]?.code === STACK_OVERFLOW;
    return hasOverflowed ? undefined : outcome;
  }
}
