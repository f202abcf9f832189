// shadercross-wasm/dxc
import { wrongArgument } from "../arguments.js";
import type { Shader } from "../types.js";
import { parseCommand, shaderOf } from "./parse.js";

/**
 * One dxc command line, without the program's name, as a shader for `compile` or `compileAll`: its `path`, the native
 * convention, and `targets` of ["dxil"] or, with -spirv, ["spirv"]. Writing the files of -Fo and its kin is left to the
 * caller. Its `stage` may be any `AnyStage`, and what it compiles to is typed so. It throws a TypeError that names a flag that cannot be honoured.
 */
export function fromDxcArguments(args: readonly string[]): Shader & { convention: "native" } {
  if (!Array.isArray(args) || args.some((word) => typeof word !== "string"))
    throw wrongArgument("args", "an array of strings", args);
  const command = parseCommand(args);
  if (command.preprocesses) throw new TypeError("-P gives text and no shader: use `shadercross dxc`");
  if (command.profile && "rootSignatureVersion" in command.profile)
    throw new TypeError(`-T ${command.profile.spelling} gives no shader: use compileRootSignature`);
  return shaderOf(command);
}
