// The entry point `shadercross-wasm/reflect`. It loads the small reflector module, and never the compiler.
import * as bindings from "../wasm/pkg/reflector.js";
import { checkInitializeOptions, wrongArgument } from "./arguments.js";
import { CompileError, unplacedError } from "./errors.js";
import type { Metadata, OtherStageMetadata } from "./metadata.js";
import type { InitializeOptions } from "./types.js";
import { setWasmDirectory, wasmModule } from "./wasm.js";

export { CompileError } from "./errors.js";
export type * from "./metadata.js";

export interface ReflectOptions {
  /** Default: the module's only entry point, or else "main". */
  entryPoint?: string;
  /** Chooses among entry points of one name. It is an error if the module has none of this stage. */
  stage?: Metadata["stage"] | OtherStageMetadata["stage"];
}

type Response<Value> = { value: Value } | { error: { code: string; message: string } };

const reflector = wasmModule("reflector", bindings, () => new URL("../wasm/pkg/reflector.wasm", import.meta.url));

/** Loads the reflector. It is needed only to say where the wasm files are, or to load them ahead of time. */
export async function initialize(options: InitializeOptions = {}): Promise<void> {
  checkInitializeOptions(options);
  if (options.wasmDirectory !== undefined) setWasmDirectory(options.wasmDirectory);
  await reflector.load();
}

function checkOptions(options: unknown): void {
  if (typeof options !== "object" || options === null) throw wrongArgument("options", "an object", options);
  for (const [key, value] of Object.entries(options)) {
    if (key !== "entryPoint" && key !== "stage")
      throw new TypeError(`options.${key} is not an option; the options are entryPoint, stage`);
    if (value !== undefined && typeof value !== "string") throw wrongArgument(`options.${key}`, "a string", value);
  }
}

async function run<Value>(spirv: Uint8Array, work: (wasm: typeof bindings) => string): Promise<Value> {
  if (Object.prototype.toString.call(spirv) !== "[object Uint8Array]")
    throw wrongArgument("spirv", "a Uint8Array", spirv);
  await reflector.load();
  const response = JSON.parse(reflector.call(work)) as Response<Value>;
  if ("error" in response)
    throw new CompileError([unplacedError(response.error.code, response.error.message, "<spirv>")]);
  return response.value;
}

/** Describes one entry point of a SPIR-V module, of any stage. Bad SPIR-V rejects with a CompileError that names the word. */
export function reflect(spirv: Uint8Array, options: ReflectOptions & { stage: Metadata["stage"] }): Promise<Metadata>;
export function reflect(spirv: Uint8Array, options?: ReflectOptions): Promise<Metadata | OtherStageMetadata>;
export async function reflect(spirv: Uint8Array, options: ReflectOptions = {}): Promise<Metadata | OtherStageMetadata> {
  checkOptions(options);
  return run(spirv, (wasm) => wasm.reflect(spirv, options.entryPoint, options.stage));
}

/** Describes every entry point of a SPIR-V module, in the module's order. */
export function reflectAll(spirv: Uint8Array): Promise<(Metadata | OtherStageMetadata)[]> {
  return run(spirv, (wasm) => wasm.reflectAll(spirv));
}
