// Compiles to every target, on a worker, so that no shader can hold up the typing.
import {
  type AnyCompiledShader,
  type AnyShader,
  compile,
  compileAllSettled,
  CompileError,
  type Diagnostic,
  preprocess,
  supportedTargets,
  type Target,
} from "shadercross-wasm";
import { type Candidate, candidatesIn, choose } from "./entry-points.js";
import { includes } from "./examples.js";
import { compileOptionsOf } from "./options.js";
import type { Work } from "./work.js";

export const TARGETS = supportedTargets().hlsl;
export const STAGES = ["vertex", "fragment", "compute"] as const;
const TIMEOUT_MS = 30_000;

export interface Attempt {
  /** With the targets that compiled. Missing if the source itself is at fault. */
  shader: AnyCompiledShader | undefined;
  candidates: Candidate[];
  chosen: Candidate | undefined;
  /** Why a target could not take a valid shader. */
  refusals: Map<Target, Diagnostic[]>;
  diagnostics: Diagnostic[];
  milliseconds: number;
}

function diagnosticsOf(reason: unknown): Diagnostic[] {
  if (reason instanceof CompileError) return [...reason.diagnostics];
  const message = reason instanceof Error ? reason.message : String(reason);
  return [{ severity: "error", code: "playground", message, file: "", line: 0, column: 0, rendered: message }];
}

/** Loads the modules and boots a worker, so that the times shown are those of compiling. */
export async function warmUp(): Promise<void> {
  const shader = { name: "warm.frag", source: "float4 main(float2 uv : UV) : SV_Target { return sin(uv.x); }" };
  await compileAllSettled([shader], { targets: TARGETS, timeout: TIMEOUT_MS }).catch(() => undefined);
}

export async function attempt(work: Work, signal: AbortSignal): Promise<Attempt> {
  const file = {
    ...compileOptionsOf(work.options),
    name: work.name,
    source: work.source,
    includes: { ...includes, ...work.files },
    reflectSource: true,
    timeout: TIMEOUT_MS,
  };
  const picked = STAGES.find((stage) => stage === work.stage);
  // Compiling reports the same fault, and goes on to others.
  const text = await preprocess({ ...file, stage: picked }).then(
    ({ text }) => text,
    () => work.source,
  );
  const candidates = candidatesIn(text);
  const chosen = choose(candidates, work.entryPoint);
  const stage = chosen?.isMarked ? chosen.stage : (picked ?? chosen?.stage);
  const source: AnyShader = { ...file, stage, entryPoint: chosen?.name };
  const [options, start] = [{ signal }, performance.now()];
  const result: Attempt = {
    shader: undefined,
    candidates,
    chosen,
    refusals: new Map(),
    diagnostics: [],
    milliseconds: 0,
  };
  try {
    result.shader = await compile(source, { ...options, targets: TARGETS }).catch(async (error: unknown) => {
      if (!(error instanceof CompileError) || error.diagnostics[0]?.code === "timeout") throw error;
      // One target's refusal should not cost the others, so find out which it is.
      await compile(source, { ...options, targets: [] });
      const each = await compileAllSettled(
        TARGETS.map((target) => ({ ...source, targets: [target] })),
        options,
      );
      each.forEach((outcome, index) => {
        const errors =
          outcome.status === "rejected"
            ? diagnosticsOf(outcome.reason).filter(({ severity }) => severity === "error")
            : [];
        if (errors.length > 0) result.refusals.set(TARGETS[index] as Target, errors);
      });
      return compile(source, { ...options, targets: TARGETS.filter((target) => !result.refusals.has(target)) });
    });
    const all = [...[...result.refusals.values()].flat(), ...result.shader.warnings];
    result.diagnostics = [...new Map(all.map((diagnostic) => [diagnostic.rendered, diagnostic])).values()];
  } catch (error) {
    result.diagnostics = diagnosticsOf(error);
  }
  return { ...result, milliseconds: performance.now() - start };
}
