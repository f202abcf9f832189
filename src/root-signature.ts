// Root signatures that stand alone, as dxc's `rootsig_1_0` and `rootsig_1_1` profiles give them.
import { check, COMPILE_OPTIONS, type Rule, SHADER } from "./arguments.js";
import { compiler, runJob } from "./compiler.js";
import { CompileError } from "./errors.js";
import { CallFiles } from "./files.js";
import { JobMaker } from "./job.js";
import type { CompiledShader, CompileOptions } from "./types.js";

export type RootSignatureSource = { name?: string } & (
  { source: string | Uint8Array; path?: undefined } | { path: string; source?: undefined }
);

const SHARED_OPTIONS = [
  "defines",
  "undefines",
  "includes",
  "includeDirs",
  "hlslVersion",
  "warnings",
  "warningsAsErrors",
] as const;

export interface RootSignatureOptions extends Pick<CompileOptions, (typeof SHARED_OPTIONS)[number]> {
  /** The macro that holds the root signature. */
  macro: string;
  /** Default "1.1". */
  version?: CompileOptions["rootSignatureVersion"];
}

export interface CompiledRootSignature extends Pick<CompiledShader, "name" | "warnings" | "dependencies"> {
  /** A container for `ID3D12Device::CreateRootSignature`. */
  code: Uint8Array;
}

const SOURCE: Record<string, Rule> = { name: SHADER.name, source: SHADER.source, path: SHADER.path };
const OPTIONS: Record<string, Rule> = {
  macro: COMPILE_OPTIONS.rootSignatureDefine,
  version: COMPILE_OPTIONS.rootSignatureVersion,
  ...Object.fromEntries(SHARED_OPTIONS.map((key) => [key, COMPILE_OPTIONS[key]])),
};

/** Compiles the root signature that a macro holds. The source is only preprocessed. Rejects with a CompileError. */
export async function compileRootSignature(
  source: RootSignatureSource,
  options: RootSignatureOptions,
): Promise<CompiledRootSignature> {
  check(source, "source", SOURCE, "an object with a source or a path");
  check(options, "options", OPTIONS, "an object with a macro");
  const { macro, version, ...shared } = options;
  COMPILE_OPTIONS.rootSignatureDefine(macro, "options", "macro");
  const maker = new JobMaker({
    ...shared,
    convention: "native",
    rootSignatureDefine: macro,
    rootSignatureVersion: version,
  });
  const job = maker.make(source, "source", { rootSignatureAlone: true });
  await compiler.load();
  const { rootSignature, diagnostics, dependencies } = runJob(job, new CallFiles(maker.tables));
  if (!rootSignature) throw new CompileError(diagnostics);
  return { name: job.name, code: rootSignature, warnings: diagnostics, dependencies };
}
