// What the preview gives a fragment shader in place of a game's vertices, buffers and textures.
import type { Metadata, Varying, WgslBinding } from "shadercross-wasm";
import { PATTERN_SIZE, texelsOf } from "./patterns.js";

const STORAGE_BYTES = 4096;
/** By an input's name or semantic. Any other is (u, v, 1, 1), with v pointing down. */
const INPUTS: [RegExp, string][] = [
  [/colou?r/i, "vec4f(1)"],
  [/normal/i, "vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0.6, 0)"],
  [/tangent/i, "vec4f(1, 0, 0, 1)"],
];

function interpolation({ interpolation, sampling, scalar }: Varying): string {
  if (interpolation === "flat" || !scalar.startsWith("float")) return "flat";
  return `${interpolation ? "linear" : "perspective"}, ${sampling ?? "center"}`;
}

/** One triangle over the whole target. */
export function vertexShader({ inputs }: Metadata): string {
  const slots = inputs.flatMap((input) =>
    Array.from({ length: input.locationCount ?? 1 }, (_, slot) => ({ input, location: input.location + slot })),
  );
  const typeOf = ({ scalar, vectorSize }: Varying) => {
    const component = `${scalar[0]}${scalar.slice(-2)}`;
    return vectorSize > 1 ? `vec${vectorSize}<${component}>` : component;
  };
  const valueOf = (input: Varying) =>
    `${typeOf(input)}(${INPUTS.find(([word]) => word.test(`${input.name} ${input.semantic}`))?.[1] ?? "uv"}.${"xyzw".slice(0, input.vectorSize)})`;
  return `${inputs.some(({ scalar }) => scalar === "float16") ? "enable f16;" : ""}
    struct Varyings {
      @builtin(position) position: vec4f,
      ${slots.map(({ input, location }) => `@location(${location}) @interpolate(${interpolation(input)}) v${location}: ${typeOf(input)},`).join("")}
    }
    @vertex fn main(@builtin(vertex_index) index: u32) -> Varyings {
      let uv = vec4f(f32(index & 1) * 2, f32(index & 2), 1, 1);
      return Varyings(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), ${slots.map(({ input }) => valueOf(input)).join(", ")});
    }`;
}

export function fillTexture({ queue }: GPUDevice, texture: GPUTexture, pattern: number): void {
  const [texels, layout] = [texelsOf(pattern), { bytesPerRow: 4 * PATTERN_SIZE }];
  for (let layer = 0; layer < texture.depthOrArrayLayers; layer++)
    queue.writeTexture({ texture, origin: [0, 0, layer] }, texels, layout, [PATTERN_SIZE, PATTERN_SIZE]);
}

function createTexture(device: GPUDevice, { texture, storageTexture }: WgslBinding): GPUTexture {
  const dimension = (texture ?? storageTexture)?.viewDimension ?? "2d";
  const formats = {
    float: "rgba8unorm",
    "unfilterable-float": "rgba8unorm",
    sint: "rgba8sint",
    uint: "rgba8uint",
    depth: "depth16unorm",
  } as const;
  const layers = dimension.startsWith("cube") ? 6 : 1;
  const isFilled = texture !== undefined && !texture.multisampled && texture.sampleType !== "depth";
  return device.createTexture({
    size: [PATTERN_SIZE, PATTERN_SIZE, layers],
    dimension: dimension === "3d" ? "3d" : "2d",
    format: storageTexture?.format ?? formats[texture?.sampleType ?? "float"],
    sampleCount: texture?.multisampled ? 4 : 1,
    usage: storageTexture
      ? GPUTextureUsage.STORAGE_BINDING
      : GPUTextureUsage.TEXTURE_BINDING | (isFilled ? GPUTextureUsage.COPY_DST : GPUTextureUsage.RENDER_ATTACHMENT),
  });
}

export function createResource(device: GPUDevice, binding: WgslBinding): GPUBuffer | GPUSampler | GPUTexture {
  const { buffer, sampler } = binding;
  if (buffer) {
    const [least, usage] =
      buffer.type === "uniform" ? [0, GPUBufferUsage.UNIFORM] : [STORAGE_BYTES, GPUBufferUsage.STORAGE];
    return device.createBuffer({
      size: Math.ceil(Math.max(buffer.minBindingSize, least) / 16) * 16,
      usage: usage | GPUBufferUsage.COPY_DST,
    });
  }
  if (!sampler) return createTexture(device, binding);
  const filter = sampler.type === "non-filtering" ? "nearest" : "linear";
  const compare = sampler.type === "comparison" ? "always" : undefined;
  return device.createSampler({
    minFilter: filter,
    magFilter: filter,
    addressModeU: "repeat",
    addressModeV: "repeat",
    compare,
  });
}
