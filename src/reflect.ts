// The entry point `shadercross-wasm/reflect`. It loads a small reflector module, and never the compiler.
import * as d3dBindings from "../wasm/pkg/d3d-reflector.js";
import * as bindings from "../wasm/pkg/reflector.js";
import { checkInitializeOptions, wrongArgument } from "./arguments.js";
import { CompileError, unplacedError } from "./errors.js";
import type { Metadata, OtherStageMetadata } from "./metadata.js";
import type { InitializeOptions } from "./types.js";
import { setWasmDirectory, wasmModule } from "./wasm.js";

export { CompileError } from "./errors.js";
export type * from "./metadata.js";

export interface ReflectOptions {
  /** Default: the module's only entry point, or else "main". DXBC holds no name, and takes any. */
  entryPoint?: string;
  /** Chooses among entry points of one name. It is an error if the module has none of this stage. */
  stage?: Metadata["stage"] | OtherStageMetadata["stage"];
}

type Response<Value> = { value: Value } | { error: { code: string; message: string } };

const reflector = wasmModule("reflector", bindings, () => new URL("../wasm/pkg/reflector.wasm", import.meta.url));

const d3dReflector = wasmModule(
  "d3d-reflector",
  d3dBindings,
  () => new URL("../wasm/pkg/d3d-reflector.wasm", import.meta.url),
);

/** Loads the reflector of SPIR-V. It is needed only to say where the wasm files are, or to load them ahead of time. */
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

async function run<Value>(code: Uint8Array, work: (wasm: typeof bindings) => string): Promise<Value> {
  if (Object.prototype.toString.call(code) !== "[object Uint8Array]")
    throw wrongArgument("spirv", "a Uint8Array", code);
  const isContainer = String.fromCharCode(...code.subarray(0, 4)) === "DXBC";
  const module = isContainer ? d3dReflector : reflector;
  await module.load();
  const response = JSON.parse(module.call(work)) as Response<Value>;
  if ("value" in response) return response.value;
  const file = isContainer ? "<container>" : "<spirv>";
  throw new CompileError([unplacedError(response.error.code, response.error.message, file)]);
}

/** Describes one entry point of SPIR-V, DXIL or DXBC, of any stage. Corrupt code rejects with a CompileError that names the place. */
export function reflect(code: Uint8Array, options: ReflectOptions & { stage: Metadata["stage"] }): Promise<Metadata>;
export function reflect(code: Uint8Array, options?: ReflectOptions): Promise<Metadata | OtherStageMetadata>;
export async function reflect(code: Uint8Array, options: ReflectOptions = {}): Promise<Metadata | OtherStageMetadata> {
  checkOptions(options);
  return run(code, (wasm) => wasm.reflect(code, options.entryPoint, options.stage));
}

/** Describes every entry point of SPIR-V, DXIL or DXBC, in the order that it has them. */
export function reflectAll(code: Uint8Array): Promise<(Metadata | OtherStageMetadata)[]> {
  return run(code, (wasm) => wasm.reflectAll(code));
}
