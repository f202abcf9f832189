// Compiles every entry point of each unit, or takes it from the cache.
import { type Outcome, resultOf } from "../compiler.js";
import { CompileError, identityOf, unplacedWarning, withNote } from "../errors.js";
import { CallFiles } from "../files.js";
import { type Job, JobMaker } from "../job.js";
import { labelOf, variantKey } from "../pack/keys.js";
import { isSdlStage, stageFromName } from "../stages.js";
import type { AnyCompiledShader, AnyShader, BatchOptions, Diagnostic } from "../types.js";
import type { Cache } from "./cache.js";
import { isError, runThroughCache } from "./cached-jobs.js";
import { entryName, type Unit } from "./plan.js";
import { retrace, type Traces } from "./traces.js";

export interface Listener {
  /** In no fixed order. */
  onShader: (shader: AnyCompiledShader, unit: Unit, isCached: boolean) => void;
  /** Is given each included file, also of a source that proves to have no entry point. */
  onRead?: (file: string) => void;
  /** Is given what each job has read, whether it compiled or not. */
  traces?: Traces;
}

const NO_ENTRY_POINT = 'there is no function main, and none marked with [shader("...")]';

interface Task {
  unit: Unit;
  /** The unit's place in the build. */
  order: number;
  shader: AnyShader;
  name: string;
  /** The search for entry points found none. */
  lacksEntry?: boolean;
}

interface Report {
  task: Task;
  /** Among the task's diagnostics. */
  order: number;
  diagnostic: Diagnostic;
}

const inBuildOrder = (a: Report, b: Report) =>
  a.task.order - b.task.order || (a.task === b.task ? a.order - b.order : a.task.name < b.task.name ? -1 : 1);

/** Resolves to the warnings. Finishes every shader, then rejects with one CompileError if any failed. */
export function compileUnits(
  units: readonly Unit[],
  options: BatchOptions,
  listener: Listener,
  cache?: Cache,
): Promise<Diagnostic[]> {
  return new Run(options, listener, cache).compile(units);
}

/** Every entry point of one file, by name. */
export async function compileFile(
  shader: AnyShader,
  name: string,
  options: BatchOptions,
  traces?: Traces,
): Promise<{ shaders: AnyCompiledShader[]; warnings: Diagnostic[] }> {
  const shaders: AnyCompiledShader[] = [];
  const unit = { shader, name, argument: "shader", isFromWildcard: false };
  const warnings = await compileUnits([unit], options, { onShader: (compiled) => shaders.push(compiled), traces });
  return { shaders: shaders.sort((a, b) => (a.name < b.name ? -1 : 1)), warnings };
}

class Run {
  readonly #maker: JobMaker;
  readonly #files: CallFiles;
  /** A fault that many shaders share is kept once, with the first that has it. */
  readonly #reports = new Map<string, Report>();
  /** The entry points that have been found, for the next round. */
  readonly #found: Task[] = [];
  #done = 0;
  #total = 0;

  constructor(
    private readonly options: BatchOptions,
    private readonly listener: Listener,
    private readonly cache: Cache | undefined,
  ) {
    this.#maker = new JobMaker(options);
    this.#files = new CallFiles(this.#maker.tables);
  }

  async compile(units: readonly Unit[]): Promise<Diagnostic[]> {
    this.#total = units.length;
    await this.#round(units.map((unit, order) => ({ unit, order, shader: unit.shader, name: unit.name })));
    await this.#round(this.#found.splice(0));
    const diagnostics = [...this.#reports.values()].sort(inBuildOrder).map(withVariant);
    if (diagnostics.some(isError)) throw new CompileError(diagnostics);
    return diagnostics;
  }

  #round(tasks: readonly Task[]): Promise<void> {
    return runThroughCache(this.#jobsOf(tasks), {
      ...this.options,
      tables: this.#maker.tables,
      files: this.#files,
      cache: this.cache,
      onOutcome: (index, job, outcome, isCached) => this.#finish(tasks[index] as Task, job, outcome, isCached),
    });
  }

  *#jobsOf(tasks: readonly Task[]): Generator<Job> {
    for (const { shader, unit } of tasks) {
      const job = this.#maker.make(shader, unit.argument, { findEntryPoints: shader.entryPoint === undefined });
      job.traced = true;
      yield job;
    }
  }

  #finish(task: Task, job: Job, outcome: Outcome, isCached: boolean): void {
    this.listener.traces?.add(job, outcome.trace ?? retrace(job, [], this.#files));
    const { entryPoints = [], diagnostics } = outcome;
    for (const file of outcome.dependencies) this.listener.onRead?.(file);
    for (const entry of entryPoints) {
      const isShared = entryPoints.some((other) => other !== entry && other.entryPoint === entry.entryPoint);
      const name = entryName(task.name, entry.entryPoint) + (isShared ? `.${entry.stage}` : "");
      this.#found.push({
        ...task,
        name,
        shader: { ...task.shader, entryPoint: entry.entryPoint, stage: entry.stage ?? task.shader.stage },
      });
    }
    if (entryPoints.length > 0) return void (this.#total += entryPoints.length - 1);
    const result = resultOf(job, outcome);
    const isEmpty = result instanceof Error && diagnostics.length === 0;
    if (isEmpty && !mayBeHeader(task.unit, job.name)) {
      // The compiler's own error lists the functions that could be the entry point.
      return void this.#found.push({ ...task, shader: { ...task.shader, entryPoint: "main" }, lacksEntry: true });
    }
    if (!(result instanceof Error)) this.listener.onShader({ ...result, name: task.name }, task.unit, isCached);
    const noted = diagnostics.map((it) =>
      task.lacksEntry && it.code === "missing-entry-point" ? withNote(it, NO_ENTRY_POINT) : it,
    );
    const skipped = () => unplacedWarning("missing-entry-point", `skipped: ${NO_ENTRY_POINT}`, job.name);
    for (const [order, diagnostic] of (isEmpty ? [skipped()] : noted).entries()) {
      const [key, report] = [identityOf(diagnostic), { task, order, diagnostic }];
      const known = this.#reports.get(key);
      if (!known || inBuildOrder(report, known) < 0) this.#reports.set(key, report);
    }
    this.options.onProgress?.(++this.#done, this.#total);
  }
}

function withVariant({ task: { name, shader }, diagnostic }: Report): Diagnostic {
  if (!shader.variant) return { ...diagnostic, rendered: `${diagnostic.rendered.trimEnd()}\n` };
  return withNote(diagnostic, `in ${labelOf(name, variantKey(shader.variant) || "no macro of its axes defined")}`);
}

function mayBeHeader({ isFromWildcard, shader }: Unit, file: string): boolean {
  return isFromWildcard && !shader.stage && !isSdlStage(stageFromName(file));
}
