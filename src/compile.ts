import { checkBatchOptions, checkCompileOptions, checkInitializeOptions, checkShaderList } from "./arguments.js";
import { compiler, type Outcome, resultOf, runJob } from "./compiler.js";
import { CompileError } from "./errors.js";
import { CallFiles } from "./files.js";
import { type Job, JobMaker } from "./job.js";
import { runJobs } from "./pool/call.js";
import { runInSlices } from "./pool/calling-thread.js";
import type { DEFAULT_TARGETS } from "./targets.js";
import type {
  AnyCompiledShader,
  AnyShader,
  BatchOptions,
  CompileOptions,
  InitializeOptions,
  ResultOf,
  Target,
} from "./types.js";
import { setWasmDirectory } from "./wasm.js";
import { wgslWriter } from "./wgsl.js";

type Targets = readonly Target[];
type DefaultTargets = typeof DEFAULT_TARGETS;
type Convention = CompileOptions["convention"];
/** The options whose values decide the result's type. */
type Inferred<Options, T, C> = Omit<Options, "targets" | "convention"> & { targets?: T; convention?: C };

/** These are read before a call returns, so that the caller may reuse its objects. The rest must not hold the event loop. */
const SHADERS_READ_AT_ONCE = 1000;

/** Loads the compiler. Only `compileSync` needs this; the other functions load it on first use. */
export async function initialize(options: InitializeOptions = {}): Promise<void> {
  checkInitializeOptions(options);
  if (options.wasmDirectory !== undefined) setWasmDirectory(options.wasmDirectory);
  await Promise.all([compiler.load(), options.targets?.includes("wgsl") && wgslWriter.load()]);
}

/** Compiles one shader. Rejects with a CompileError. */
export function compile<
  const S extends AnyShader,
  const T extends Targets = DefaultTargets,
  C extends Convention = "sdl",
>(shader: S, options?: Inferred<BatchOptions, T, C>): Promise<ResultOf<S, T, C>>;
export async function compile(shader: AnyShader, options: BatchOptions = {}): Promise<unknown> {
  checkBatchOptions(options);
  const maker = new JobMaker(options);
  const [result] = await compileJobs([maker.make(shader, "shader")], maker, options);
  if (result instanceof Error) throw result;
  return result;
}

/** Compiles one shader on the calling thread, after `await initialize()`. Throws a CompileError. */
export function compileSync<
  const S extends AnyShader,
  const T extends Targets = DefaultTargets,
  C extends Convention = "sdl",
>(shader: S, options?: Inferred<CompileOptions, T, C>): ResultOf<S, T, C>;
export function compileSync(shader: AnyShader, options: CompileOptions = {}): unknown {
  checkCompileOptions(options);
  const maker = new JobMaker(options);
  const job = maker.make(shader, "shader");
  if (job.timeout !== undefined)
    throw new TypeError("timeout is not allowed in compileSync, which nothing can interrupt: use compile");
  if (!compiler.loaded) throw new Error("compileSync needs the compiler to be loaded: await initialize() first");
  if (job.needsWgsl && !wgslWriter.loaded)
    throw new Error('compileSync needs the WGSL writer to be loaded: await initialize({ targets: ["wgsl"] }) first');
  const result = resultOf(job, runJob(job, new CallFiles(maker.tables)));
  if (result instanceof Error) throw result;
  return result;
}

/** Compiles in parallel. Results are in the order given. Finishes every shader, then rejects with one CompileError if any failed. */
export function compileAll<
  const S extends AnyShader,
  const T extends Targets = DefaultTargets,
  C extends Convention = "sdl",
>(shaders: Iterable<S>, options?: Inferred<BatchOptions, T, C>): Promise<ResultOf<S, T, C>[]>;
export async function compileAll(shaders: Iterable<AnyShader>, options: BatchOptions = {}): Promise<unknown[]> {
  const { jobs, maker } = await makeJobs(shaders, options);
  const wrongArgument = jobs.find((job) => job instanceof Error);
  if (wrongArgument) throw wrongArgument;
  const results = await compileJobs(jobs, maker, options);
  const errors = results.filter((result) => result instanceof CompileError);
  if (errors.length > 0) throw mergeErrors(errors);
  return results;
}

/** Like `compileAll`, but a failed shader costs only its own entry. */
export function compileAllSettled<
  const S extends AnyShader,
  const T extends Targets = DefaultTargets,
  C extends Convention = "sdl",
>(shaders: Iterable<S>, options?: Inferred<BatchOptions, T, C>): Promise<PromiseSettledResult<ResultOf<S, T, C>>[]>;
export async function compileAllSettled(
  shaders: Iterable<AnyShader>,
  options: BatchOptions = {},
): Promise<PromiseSettledResult<unknown>[]> {
  const { jobs, maker } = await makeJobs(shaders, options);
  const results = await compileJobs(jobs, maker, options);
  return results.map((result) =>
    result instanceof Error ? { status: "rejected", reason: result } : { status: "fulfilled", value: result },
  );
}

/** A fault in a header is reported once, not by each shader that includes it. */
function mergeErrors(errors: readonly CompileError[]): CompileError {
  const diagnostics = errors.flatMap((error) => error.diagnostics);
  return new CompileError([...new Map(diagnostics.map((diagnostic) => [diagnostic.rendered, diagnostic])).values()]);
}

async function makeJobs(
  shaders: Iterable<AnyShader>,
  options: BatchOptions,
): Promise<{ jobs: (Job | Error)[]; maker: JobMaker }> {
  checkShaderList(shaders);
  checkBatchOptions(options);
  // Other threads validate the module while this one reads the shaders. A failure is met again where it is awaited.
  compiler.load(Array.isArray(shaders) ? shaders.length : Infinity).catch(() => {});
  const [iterator, maker] = [shaders[Symbol.iterator](), new JobMaker(options)];
  const jobs: (Job | Error)[] = [];
  const makeNext = () => {
    const next = iterator.next();
    if (next.done) return false;
    try {
      jobs.push(maker.make(next.value, `shaders[${jobs.length}]`));
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      jobs.push(error);
    }
    return true;
  };
  while (makeNext()) {
    if (jobs.length < SHADERS_READ_AT_ONCE) continue;
    await runInSlices(() => !options.signal?.aborted && makeNext());
    break;
  }
  return { jobs, maker };
}

async function compileJobs(
  entries: readonly (Job | Error)[],
  maker: JobMaker,
  options: BatchOptions,
): Promise<(AnyCompiledShader | Error)[]> {
  const { concurrency, signal } = options;
  signal?.throwIfAborted();
  const results = new Array<AnyCompiledShader | Error>(entries.length);
  let done = 0;
  const finish = (index: number, result: AnyCompiledShader | Error) => {
    results[index] = result;
    options.onProgress?.(++done, entries.length);
  };
  const jobs: Job[] = [];
  const places: number[] = [];
  entries.forEach((entry, index) => {
    if (entry instanceof Error) return finish(index, entry);
    jobs.push(entry);
    places.push(index);
  });
  const onOutcome = (index: number, job: Job, outcome: Outcome) =>
    finish(places[index] as number, resultOf(job, outcome));
  await runJobs({ compiler: await compiler.load(), jobs, tables: maker.tables, concurrency, signal, onOutcome });
  return results;
}
