// Checks compiled shaders that come back to us as arguments, and finds their outputs.
import { checkVariant, isContents, isIterable, isName, isRecord, wrongArgument } from "../arguments.js";
import type { AnyCompiledShader, Output } from "../types.js";
import { isTargetName, MAX_OUTPUTS, summaryOf } from "./format.js";

/** A library has many entry points, and its outputs name none. */
export const isEntryPoint = (name: unknown, { stage }: { stage: string }): boolean =>
  isName(name) || (name === "" && stage === "library");

export function checkCompiledShader(shader: unknown, argument: string): asserts shader is AnyCompiledShader {
  if (!isRecord(shader) || shader.metadata === undefined)
    throw wrongArgument(argument, "a compiled shader, as compile resolves to or a pack holds", shader);
  if (!isName(shader.name))
    throw wrongArgument(`${argument}.name`, "a string of one line that is not empty", shader.name);
  if (!summaryOf(shader.metadata))
    throw wrongArgument(
      `${argument}.metadata`,
      "the metadata of a vertex, fragment or compute shader, or of a native stage",
      shader.metadata,
    );
  if (shader.variant !== undefined) checkVariant(shader.variant, argument);
}

export function* checkedShaders(
  shaders: Iterable<AnyCompiledShader>,
): Generator<[shader: AnyCompiledShader, argument: string]> {
  if (!isIterable(shaders) || ArrayBuffer.isView(shaders))
    throw wrongArgument("shaders", "an array, a pack or another iterable of compiled shaders", shaders);
  let position = 0;
  for (const shader of shaders) {
    const argument = `shaders[${position++}]`;
    checkCompiledShader(shader, argument);
    yield [shader, argument];
  }
}

/** Sorted by target. Any field that has `code` is an output, so that later targets are kept. */
export function outputsOf(
  shader: AnyCompiledShader,
  argument: string,
): [target: string, output: Output<string | Uint8Array>][] {
  const fields = Object.entries<unknown>(shader as unknown as Record<string, unknown>);
  const outputs = fields.flatMap(([target, output]): ReturnType<typeof outputsOf> => {
    if (!isTargetName(target) || !isRecord(output) || !("code" in output)) return [];
    if (!isContents(output.code))
      throw wrongArgument(`${argument}.${target}.code`, "a string or a Uint8Array", output.code);
    if (!isEntryPoint(output.entryPoint, shader.metadata))
      throw wrongArgument(
        `${argument}.${target}.entryPoint`,
        "a string of one line that is not empty",
        output.entryPoint,
      );
    return [[target, output as unknown as Output<string | Uint8Array>]];
  });
  if (outputs.length > MAX_OUTPUTS)
    throw new TypeError(`${argument} must have at most ${MAX_OUTPUTS} outputs, not ${outputs.length}`);
  return outputs.sort(([a], [b]) => (a < b ? -1 : 1));
}
