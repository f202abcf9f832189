import { isIterable, wrongArgument } from "../arguments.js";
import type { AnyCompiledShader } from "../types.js";
import { PackBuilder } from "./builder.js";
import { Container, type PackBytes } from "./container.js";
import { type Entry, type StoredShader, summaryOf } from "./format.js";
import { storedMetadata } from "./interface.js";
import { packedName, variantKey } from "./keys.js";
import { checkedShaders, outputsOf } from "./shaders.js";

const encoder = new TextEncoder();
const utf8 = (text: string) => encoder.encode(text);

/** Sorted, so that the order in which a caller wrote the fields does not show in the pack. */
function jsonOfFields(fields: object, argument: string): Uint8Array {
  const sorted = Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1));
  const refuseBytes = (key: string, value: unknown) => {
    if (ArrayBuffer.isView(value) || typeof value === "bigint")
      throw wrongArgument(`${key} in ${argument}`, "a value that JSON can hold", value);
    return value;
  };
  return utf8(JSON.stringify(Object.fromEntries(sorted), refuseBytes));
}

/** A record has one set of counts, which the C reader gives to SDL whatever format it picks. */
function checkViews({ name, metadata }: AnyCompiledShader): void {
  const other = metadata.views?.find((view) => String(summaryOf(view.metadata)) !== String(summaryOf(metadata)));
  if (other && !metadata.convention)
    throw new TypeError(
      `a pack holds one set of SDL's counts for ${name}, but those for ${other.targets.join(", ")} differ: pack these targets apart`,
    );
}

function store(shader: AnyCompiledShader, argument: string): StoredShader {
  checkViews(shader);
  const nothing = new Uint8Array();
  return {
    summary: summaryOf(shader.metadata) as number[],
    metadata: storedMetadata(shader.metadata),
    variant: shader.variant ? jsonOfFields(shader.variant, `${argument}.variant`) : nothing,
    outputs: outputsOf(shader, argument).map(([target, { code, entryPoint, ...extra }]) => ({
      target: utf8(target),
      entryPoint: utf8(entryPoint),
      code: typeof code === "string" ? utf8(code) : code,
      extra: Object.keys(extra).length > 0 ? jsonOfFields(extra, `${argument}.${target}`) : nothing,
      isText: typeof code === "string",
    })),
  };
}

/** What a `PackBuilder` takes for a shader that is known to be well-formed. */
export function entryOf(shader: AnyCompiledShader, argument = "shader"): Entry {
  return {
    name: utf8(packedName(shader.name)),
    key: utf8(variantKey(shader.variant)),
    load: () => store(shader, argument),
  };
}

/** One file's bytes for many shaders, the same in whatever order they are given. Those that share a name and variant must be one shader, for the same or other targets: else it throws a PackError. */
export function writePack(shaders: Iterable<AnyCompiledShader>): Uint8Array {
  const builder = new PackBuilder();
  for (const [shader, argument] of checkedShaders(shaders)) builder.add(entryOf(shader, argument));
  return builder.bytes();
}

/** The pack that `writePack` would give for the shaders of all of `packs`. Throws a PackError. */
export function mergePacks(packs: Iterable<PackBytes>): Uint8Array {
  if (!isIterable(packs) || ArrayBuffer.isView(packs))
    throw wrongArgument("packs", "an array or another iterable of packs' bytes", packs);
  const builder = new PackBuilder();
  let position = 0;
  for (const bytes of packs)
    for (const entry of new Container(bytes, `packs[${position++}]`).entries()) builder.add(entry);
  return builder.bytes();
}
