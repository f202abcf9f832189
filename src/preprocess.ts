// A shader's text as the compiler reads it.
import { checkCompileOptions, checkShader } from "./arguments.js";
import { compiler, type Outcome, readSource } from "./compiler.js";
import { CompileError, unplacedError } from "./errors.js";
import { CallFiles } from "./files.js";
import { JobMaker } from "./job.js";
import { runJobs } from "./pool/call.js";
import { isSdlStage, stageFromName } from "./stages.js";
import type { AnyShader, CompiledShader, CompileOptions } from "./types.js";

export interface PreprocessedShader extends Pick<CompiledShader, "name" | "warnings" | "dependencies"> {
  /** With its includes in place and its macros expanded. `#line` keeps each line's origin. */
  text: string;
}

const SPIRV_MAGIC = ["3,2,35,7", "7,35,2,3"];

/** Runs the preprocessor alone, with the macros of the first target. Rejects with a CompileError. */
export async function preprocess(shader: AnyShader, options: CompileOptions = {}): Promise<PreprocessedShader> {
  checkCompileOptions(options);
  checkShader(shader, "shader");
  // No attribute is parsed, so only the name can say what __SHADER_TARGET_STAGE is.
  const named = stageFromName(shader.name ?? "", shader.path);
  const stage =
    shader.stage ?? (isSdlStage(named) || (shader.convention ?? options.convention) === "native" ? named : undefined);
  const maker = new JobMaker(options);
  const job = { ...maker.make({ ...shader, stage }, "shader", { preprocessOnly: true }), needsWgsl: false };
  const source = readSource(job, new CallFiles([]));
  if (ArrayBuffer.isView(source) && SPIRV_MAGIC.includes(source.subarray(0, 4).join()))
    throw new CompileError([
      unplacedError("unsupported", "this is SPIR-V, and only HLSL can be preprocessed", job.name),
    ]);
  const outcomes: Outcome[] = [];
  await runJobs({
    compiler: await compiler.load(),
    jobs: [job],
    tables: maker.tables,
    concurrency: 1,
    signal: undefined,
    onOutcome: (_index, _job, outcome) => outcomes.push(outcome),
  });
  const [{ preprocessed, diagnostics, dependencies }] = outcomes as [Outcome];
  if (preprocessed === undefined) throw new CompileError(diagnostics);
  return { name: job.name, text: preprocessed, warnings: diagnostics, dependencies };
}
