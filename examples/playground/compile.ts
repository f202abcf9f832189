// Compiles to every target, on a worker, so that no shader can hold up the typing.
import {
  compile,
  compileAllSettled,
  type CompiledShader,
  CompileError,
  type Diagnostic,
  type Shader,
  supportedTargets,
  type Target,
} from "shadercross-wasm";

export const TARGETS = supportedTargets().hlsl;
const TIMEOUT_MS = 10_000;

export interface Attempt {
  /** With the targets that compiled. Missing if the source itself is at fault. */
  shader: CompiledShader | undefined;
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
export async function warmUp(shader: Shader): Promise<void> {
  await compileAllSettled([shader], { targets: TARGETS, timeout: TIMEOUT_MS }).catch(() => undefined);
}

export async function attempt(source: Shader, signal: AbortSignal): Promise<Attempt> {
  const [options, start] = [{ signal, timeout: TIMEOUT_MS }, performance.now()];
  const result: Attempt = { shader: undefined, refusals: new Map(), diagnostics: [], milliseconds: 0 };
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
