// Compiles one job on this thread.
import { platform } from "#platform";
import * as bindings from "../wasm/pkg/compiler.js";
import { CompileError, messageOf, unplacedError } from "./errors.js";
import type { CallFiles, Trace } from "./files.js";
import { bytesOf, Host } from "./host.js";
import type { Job } from "./job.js";
import { defineLazily } from "./lazy.js";
import type { AnyMetadata } from "./metadata.js";
import type { AnyCompiledShader, AnyStage, Diagnostic, Outputs } from "./types.js";
import { wasmModule } from "./wasm.js";

export const compiler = wasmModule("compiler", bindings, () => new URL("../wasm/pkg/compiler.wasm", import.meta.url));

/** A result in the form that is cheapest to send between threads. */
export interface Outcome {
  /** JSON. Missing where the shader did not compile. */
  metadata: string | undefined;
  outputs: Partial<Outputs>;
  diagnostics: Diagnostic[];
  dependencies: string[];
  /** What a job that looks for entry points has found, in place of compiling. */
  entryPoints?: { entryPoint: string; stage: AnyStage | undefined }[];
  /** What a job that compiles a root signature alone has made. */
  rootSignature?: Uint8Array;
  /** What a job that only preprocesses has made. */
  preprocessed?: string;
  /** What a traced job has read. */
  trace?: Trace;
}

const METADATA_START = '{"stage":"';

export const STACK_OVERFLOW = "stack-overflow";

export function failure(job: Job, code: string, message: string): Outcome {
  return { metadata: undefined, outputs: {}, diagnostics: [unplacedError(code, message, job.name)], dependencies: [] };
}

/** The shader's bytes, or why there are none. */
export function readSource(job: Job, files: CallFiles): Uint8Array | Outcome {
  if (job.path === undefined) return bytesOf(job.source ?? "");
  try {
    return files.read(job.path)?.contents ?? failure(job, "file-not-found", `there is no file at ${job.path}`);
  } catch (error) {
    return failure(job, "file-unreadable", messageOf(error));
  }
}

/** Never throws: whatever goes wrong is this shader's error. */
export function runJob(job: Job, files: CallFiles, source = readSource(job, files)): Outcome {
  if (!ArrayBuffer.isView(source)) return source;
  const trace = job.traced ? { source: files.digest(job.path ?? ""), questions: [], answers: [] } : undefined;
  const outcome = runCompiler(job, source, new Host(files, trace));
  if (trace) outcome.trace = trace;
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
    // The stack may have no room to compile a closure or a regular expression.
    if (messageOf(error).includes("call stack") || messageOf(error).includes("recursion"))
      return failure(job, STACK_OVERFLOW, "the shader is nested too deeply for this thread's stack");
    return failure(
      job,
      "internal",
      `the compiler stopped, by a fault of its own or for lack of memory: ${panic ?? messageOf(error)}`,
    );
  }
}

export function resultOf(job: Job, outcome: Outcome): AnyCompiledShader | CompileError {
  const { metadata, outputs, dependencies } = outcome;
  if (metadata === undefined) return new CompileError(outcome.diagnostics);
  const stage = metadata.slice(METADATA_START.length, metadata.indexOf('"', METADATA_START.length));
  const result = { name: job.name, stage, ...(job.variant && { variant: job.variant }), ...outputs };
  // An engine's shader has tens of kilobytes of metadata, and few builds read them.
  defineLazily(result, { metadata: () => JSON.parse(metadata) as AnyMetadata, warnings: () => outcome.diagnostics });
  return Object.assign(result, { dependencies }) as AnyCompiledShader;
}
