// Compiles one job on this thread.
import { platform } from "#platform";
import * as bindings from "../wasm/pkg/compiler.js";
import { CompileError, messageOf, unplacedError } from "./errors.js";
import type { IncludedFile } from "./files/file.js";
import { type CallFiles, IncludeSearch, type Lookup } from "./files/includes.js";
import type { Job } from "./job.js";
import type { Metadata } from "./metadata.js";
import type { CompiledShader, Diagnostic, Outputs, Stage } from "./types.js";
import { wasmModule } from "./wasm.js";
import { wgslWriter } from "./wgsl.js";

export const compiler = wasmModule("compiler", bindings, () => new URL("../wasm/pkg/compiler.wasm", import.meta.url));

/** A result in the form that is cheapest to send between threads. */
export interface Outcome {
  /** JSON. Missing where the shader did not compile. */
  metadata: string | undefined;
  outputs: Partial<Outputs>;
  diagnostics: Diagnostic[];
  dependencies: string[];
  /** What a job that looks for entry points has found, in place of compiling. */
  entryPoints?: { entryPoint: string; stage: Stage | undefined }[];
  /** What a traced job has read. */
  trace?: Trace;
}

/** The files as the compiler saw them, which may not be as they are by now. */
export interface Trace {
  /** The source's digest. */
  source: string | undefined;
  lookups: Lookup[];
}

export const STACK_OVERFLOW = "stack-overflow";

const encoder = new TextEncoder();
const bytesOf = (contents: string | Uint8Array) => (typeof contents === "string" ? encoder.encode(contents) : contents);

/** What the compiler calls while it runs: `Host` in the compiler-wasm crate. */
class Host {
  readonly outcome: Outcome = { metadata: undefined, outputs: {}, diagnostics: [], dependencies: [] };
  #found: IncludedFile | undefined;
  #failure: string | undefined;

  constructor(private readonly search: IncludeSearch) {}

  find(spelled: string, angled: boolean, includers: string): number | undefined {
    this.#found = this.#failure = undefined;
    try {
      this.#found = this.search.find(spelled, angled, includers.split("\0"));
    } catch (error) {
      this.#failure = messageOf(error);
    }
    return this.#found?.id;
  }

  failure(): string | undefined {
    return this.#failure;
  }

  foundPath(): string {
    return this.#found?.path ?? "";
  }

  debugName(path: string): string {
    return this.search.portableName(path);
  }

  foundContents(): Uint8Array {
    return bytesOf(this.#found?.contents ?? "");
  }

  report(
    isError: boolean,
    code: string,
    message: string,
    file: string,
    line: number,
    column: number,
    rendered: string,
  ): void {
    this.outcome.diagnostics.push({
      severity: isError ? "error" : "warning",
      code,
      message,
      file,
      line,
      column,
      rendered,
    });
  }

  /** `code` is a view of the wasm memory. */
  binary(target: "spirv" | "dxil" | "dxbc", code: Uint8Array, entryPoint: string): void {
    this.outcome.outputs[target] = { code: code.slice(), entryPoint };
  }

  msl(code: string, entryPoint: string, major: number, minor: number): void {
    this.outcome.outputs.msl = { code, entryPoint, version: `${major}.${minor}` };
  }

  hlsl(code: string, entryPoint: string): void {
    this.outcome.outputs.hlsl = { code, entryPoint };
  }

  writeWgsl(request: Uint8Array): Uint8Array {
    try {
      return wgslWriter.call((wasm) => wasm.write(request));
    } catch (cause) {
      // Wrapped, so that this module's trap is not taken for the compiler's.
      throw new Error(`in the WGSL writer: ${messageOf(cause).replace("unreachable", "a panic")}`, { cause });
    }
  }

  wgsl(code: string, entryPoint: string): void {
    this.outcome.outputs.wgsl = { code, entryPoint };
  }

  entryPoint(entryPoint: string, stage: Stage | undefined): void {
    (this.outcome.entryPoints ??= []).push({ entryPoint, stage });
  }

  metadata(json: string): void {
    this.outcome.metadata = json;
  }
}

export function failure(job: Job, code: string, message: string): Outcome {
  return { metadata: undefined, outputs: {}, diagnostics: [unplacedError(code, message, job.name)], dependencies: [] };
}

/** The shader's bytes, or why there are none. */
export function readSource(job: Job, files: CallFiles): Uint8Array | Outcome {
  if (job.path === undefined) return bytesOf(job.source ?? "");
  try {
    return files.disk?.read(job.path) ?? failure(job, "file-not-found", `there is no file at ${job.path}`);
  } catch (error) {
    return failure(job, "file-unreadable", messageOf(error));
  }
}

/** Never throws: whatever goes wrong is this shader's error. */
export function runJob(job: Job, files: CallFiles, source = readSource(job, files)): Outcome {
  if (!ArrayBuffer.isView(source)) return source;
  const search = new IncludeSearch(job, files);
  const outcome = runCompiler(job, source, new Host(search));
  outcome.dependencies = [...search.included.keys()];
  if (job.traced) outcome.trace = { source: files.disk?.digest(source), lookups: [...search.lookups.values()] };
  return outcome;
}

function runCompiler(job: Job, source: Uint8Array, host: Host): Outcome {
  let panic: string | undefined;
  try {
    compiler.call((wasm) => {
      try {
        wasm.compile(host, job.settings, source, platform.verifies());
      } catch (error) {
        if (String(error).includes("unreachable")) panic = wasm.lastPanic();
        throw error;
      }
    });
    return host.outcome;
  } catch (error) {
    if (["call stack", "recursion"].some((words) => messageOf(error).includes(words)))
      return failure(job, STACK_OVERFLOW, "the shader is nested too deeply for this thread's stack");
    return failure(
      job,
      "internal",
      `the compiler stopped, by a fault of its own or for lack of memory: ${panic ?? messageOf(error)}`,
    );
  }
}

export function resultOf(job: Job, outcome: Outcome): CompiledShader | CompileError {
  const { outputs, diagnostics, dependencies } = outcome;
  if (outcome.metadata === undefined) return new CompileError(diagnostics);
  const metadata = JSON.parse(outcome.metadata) as Metadata;
  return {
    name: job.name,
    stage: metadata.stage,
    ...(job.variant && { variant: job.variant }),
    ...outputs,
    metadata,
    warnings: diagnostics,
    dependencies,
  };
}
