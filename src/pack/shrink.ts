// Makes a pack smaller, to ship it.
import { deflateSync } from "fflate/browser";
import { check, flag } from "../arguments.js";
import type { AnyMetadata } from "../metadata.js";
import { PackBuilder } from "./builder.js";
import type { PackBytes } from "./container.js";
import { compareBytes, MAX_OUTPUTS, type StoredOutput, type StoredShader, WHOLE_METADATA } from "./format.js";
import { interfaceHashOf, storedMetadata, viewsOf } from "./interface.js";
import { readPack } from "./read.js";
import { entryOf } from "./write.js";

export interface ShrinkOptions {
  /** Leaves out the metadata that is not needed to create the shaders. */
  strip?: boolean;
  /** Compresses each output, and each shader's metadata, by itself. It needs format version 2. */
  compress?: boolean;
}

const KEPT = ["stage", "entryPoint", "convention", "counts", "threadCount", "tessellation", "entryPoints"];

/** The lists stay, empty, so that it still has its type. */
function stripped(metadata: AnyMetadata, kept: readonly string[]): AnyMetadata {
  // Of the views, only one that tells WebGPU its bindings is still of use.
  const views = viewsOf(metadata).filter((view) => kept.includes("wgsl") && "wgsl" in view.metadata);
  return {
    ...Object.fromEntries(Object.entries(metadata).filter(([key]) => kept.includes(key))),
    ...{ resources: [], pushConstants: [], specConstants: [], inputs: [], outputs: [] },
    ...{ builtInInputs: [], builtInOutputs: [], stripped: { interfaceHash: interfaceHashOf(metadata) } },
    ...(views.length > 0 && { views: views.map((view) => ({ ...view, metadata: stripped(view.metadata, kept) })) }),
  } as unknown as AnyMetadata;
}

/** It stays as it is unless it gets smaller. */
function compressed(output: StoredOutput): StoredOutput {
  const stream = deflateSync(output.code, { level: 9 });
  if (4 + stream.length >= output.code.length) return output;
  const code = new Uint8Array(4 + stream.length);
  new DataView(code.buffer).setUint32(0, output.code.length, true);
  code.set(stream, 4);
  return { ...output, code, isCompressed: true };
}

/** The record keeps the stripped metadata, which the C reader needs without a buffer, and the whole becomes one more output. */
function compressShader(stored: StoredShader, metadata: AnyMetadata): StoredShader {
  const outputs = stored.outputs.map(compressed);
  if (metadata.stripped || outputs.length === MAX_OUTPUTS) return { ...stored, outputs };
  const [target, nothing] = [new TextEncoder().encode(WHOLE_METADATA), new Uint8Array()];
  const whole = compressed({ target, entryPoint: nothing, code: stored.metadata, extra: nothing, isText: true });
  const brief = storedMetadata(stripped(metadata, KEPT));
  if (whole.code.length + brief.length >= stored.metadata.length) return { ...stored, outputs };
  return { ...stored, metadata: brief, outputs: [...outputs, whole].sort((a, b) => compareBytes(a.target, b.target)) };
}

/** The same shaders in fewer bytes. With neither option it undoes compression. Throws a PackError. */
export function shrinkPack(bytes: PackBytes, options: ShrinkOptions): Uint8Array {
  check(options, "options", { strip: flag, compress: flag });
  const builder = new PackBuilder();
  for (const shader of readPack(bytes)) {
    const metadata = options.strip ? stripped(shader.metadata, [...KEPT, "wgsl"]) : shader.metadata;
    const entry = entryOf({ ...shader, metadata } as typeof shader);
    builder.add(options.compress ? { ...entry, load: () => compressShader(entry.load(), metadata) } : entry);
  }
  return builder.bytes();
}
