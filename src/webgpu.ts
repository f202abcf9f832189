// From the metadata of WGSL shaders to WebGPU's descriptors. It needs no wasm, so it also serves shaders from a pack.
import { isRecord, wrongArgument } from "./arguments.js";
import type { Metadata, Varying, WgslBinding, WgslBindingLayout } from "./metadata.js";
import type { Stage } from "./types.js";
import { metadataFor } from "./views.js";

/** A compiled shader, or anything else with its metadata. */
export interface Described {
  metadata: Metadata;
}

/** A `GPUBindGroupLayoutEntry`. */
export type BindGroupLayoutEntry = { binding: number; visibility: number } & WgslBindingLayout;

/** A `GPUVertexAttribute`. */
export interface VertexAttribute {
  shaderLocation: number;
  offset: number;
  format: `${"float32" | "sint32" | "uint32"}${"" | "x2" | "x3" | "x4"}`;
}

/** A `GPUVertexBufferLayout`. */
export interface VertexBufferLayout {
  arrayStride: number;
  attributes: VertexAttribute[];
}

/** `GPUShaderStage`, which Node lacks. */
const VISIBILITY = { vertex: 1, fragment: 2, compute: 4 } satisfies Record<Stage, number>;

function metadataOf(shader: Described, argument: string): Metadata {
  if (!isRecord(shader) || !isRecord(shader.metadata)) throw wrongArgument(argument, "a compiled shader", shader);
  return metadataFor(shader, "wgsl");
}

function layoutOf({ buffer, sampler, texture, storageTexture }: WgslBinding): WgslBindingLayout {
  if (buffer) return { buffer: { ...buffer } };
  if (sampler) return { sampler: { ...sampler } };
  return texture ? { texture: { ...texture } } : { storageTexture: { ...storageTexture } };
}

/** The layout that suits two stages' uses of one binding, if there is one. */
function merge(first: WgslBindingLayout, second: WgslBindingLayout): WgslBindingLayout | undefined {
  if (first.buffer && first.buffer.type === second.buffer?.type) {
    return first.buffer.minBindingSize >= second.buffer.minBindingSize ? first : second;
  }
  const isSame = (a: WgslBindingLayout, b: WgslBindingLayout) => JSON.stringify(a) === JSON.stringify(b);
  // One stage only loads from a texture that the other filters.
  const filtered = (layout: WgslBindingLayout): WgslBindingLayout =>
    layout.texture?.sampleType === "unfilterable-float"
      ? { texture: { ...layout.texture, sampleType: "float" } }
      : layout;
  if (isSame(first, second)) return first;
  return isSame(filtered(first), filtered(second)) ? filtered(first) : undefined;
}

/**
 * The entries of each bind group of a pipeline, by the group's index, from the shaders of its stages.
 * A group that no stage uses is empty.
 */
export function bindGroupLayoutEntries(...shaders: Described[]): BindGroupLayoutEntry[][] {
  const groups: Map<number, { name: string; visibility: number; layout: WgslBindingLayout }>[] = [];
  shaders.forEach((shader, index) => {
    const { stage, wgsl } = metadataOf(shader, `shaders[${index}]`);
    if (!wgsl) throw new TypeError(`shaders[${index}] must be compiled with the target "wgsl"`);
    for (const binding of wgsl.bindings) {
      const group = (groups[binding.group] ??= new Map() as (typeof groups)[number]);
      const earlier = group.get(binding.binding);
      const layout = earlier ? merge(earlier.layout, layoutOf(binding)) : layoutOf(binding);
      if (!layout) {
        const place = `group ${binding.group}, binding ${binding.binding}`;
        throw new Error(
          `'${earlier?.name}' and '${binding.name}' are both at ${place}, and differ in type: give them other registers, or compile with bindings: "auto"`,
        );
      }
      group.set(binding.binding, {
        name: binding.name,
        visibility: (earlier?.visibility ?? 0) | VISIBILITY[stage],
        layout,
      });
    }
  });
  return Array.from(groups, (group) =>
    [...(group ?? [])]
      .sort(([a], [b]) => a - b)
      .map(([binding, { visibility, layout }]) => ({ binding, visibility, ...layout })),
  );
}

function formatOf({ scalar, vectorSize }: Varying): VertexAttribute["format"] {
  const kind = scalar.startsWith("float") ? "float" : scalar.startsWith("int") ? "sint" : "uint";
  return `${kind}32${vectorSize > 1 ? `x${vectorSize}` : ""}` as VertexAttribute["format"];
}

/**
 * The layout of one buffer that holds a vertex shader's inputs side by side, with 32 bits for each component.
 * @param inputs the names or semantics of those in this buffer, in its order. Default: all, by location.
 */
export function vertexBufferLayout(shader: Described, inputs?: readonly string[]): VertexBufferLayout {
  const metadata = metadataOf(shader, "shader");
  if (metadata.stage !== "vertex")
    throw new TypeError(`shader must be a vertex shader, not a ${metadata.stage} shader`);
  if (inputs !== undefined && !Array.isArray(inputs))
    throw wrongArgument("inputs", "an array of names or semantics", inputs);
  const find = (wanted: string, index: number) => {
    const input =
      metadata.inputs.find(({ name }) => name === wanted) ??
      metadata.inputs.find(({ semantic }) => semantic === wanted);
    if (input) return input;
    const known = metadata.inputs.map(({ name, semantic }) => (semantic ? `${name} (${semantic})` : name));
    throw wrongArgument(`inputs[${index}]`, `one of the shader's inputs: ${known.join(", ") || "it has none"}`, wanted);
  };
  const layout: VertexBufferLayout = { arrayStride: 0, attributes: [] };
  for (const input of (inputs as readonly string[] | undefined)?.map(find) ??
    [...metadata.inputs].sort((a, b) => a.location - b.location)) {
    for (let slot = 0; slot < (input.locationCount ?? 1); slot++) {
      layout.attributes.push({
        shaderLocation: input.location + slot,
        offset: layout.arrayStride,
        format: formatOf(input),
      });
      layout.arrayStride += 4 * input.vectorSize;
    }
  }
  return layout;
}
