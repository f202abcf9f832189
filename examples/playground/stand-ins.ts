// What the preview gives a fragment shader in place of a game's vertices, uniforms and textures.
import type { Member, Metadata, Varying, WgslBinding } from "shadercross-wasm";

/** By the names that uniforms are known by. */
export type Uniforms = Record<"time" | "resolution" | "mouse", number[]>;

const PATTERN_SIZE = 128;
const STORAGE_BYTES = 4096;

function interpolation({ interpolation, sampling, scalar }: Varying): string {
  if (interpolation === "flat" || !scalar.startsWith("float")) return "flat";
  return `${interpolation ? "linear" : "perspective"}, ${sampling ?? "center"}`;
}

/** One triangle over the whole target. Colours are white, and other inputs are (u, v, 1, 1) with v pointing down. */
export function vertexShader({ inputs }: Metadata): string {
  const slots = inputs.flatMap((input) =>
    Array.from({ length: input.locationCount ?? 1 }, (_, slot) => ({ input, location: input.location + slot })),
  );
  const typeOf = ({ scalar, vectorSize }: Varying) => {
    const component = `${scalar[0]}${scalar.slice(-2)}`;
    return vectorSize > 1 ? `vec${vectorSize}<${component}>` : component;
  };
  const valueOf = (input: Varying) =>
    `${typeOf(input)}(${/colou?r/i.test(`${input.name} ${input.semantic}`) ? "vec4f(1)" : "uv"}.${"xyzw".slice(0, input.vectorSize)})`;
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

/** Floats that are not known by name are 1, and matrices are the identity, so that most shaders show something. */
export function fillUniforms(floats: Float32Array, members: readonly Member[], known: Uniforms, base = 0): void {
  for (const { name, type, offset } of members) {
    const at = (base + offset) / 4;
    if (type.kind === "struct") fillUniforms(floats, type.members, known, base + offset);
    if (!("scalar" in type) || type.scalar !== "float32") continue;
    if (type.kind === "matrix") {
      for (let row = 0; row < Math.min(type.rows, type.columns); row++) floats[at + row * (type.stride / 4 + 1)] = 1;
    } else {
      const values = Object.entries(known).find(([key]) => name.toLowerCase().endsWith(key))?.[1];
      for (let index = 0; index < (type.kind === "vector" ? type.vectorSize : 1); index++)
        floats[at + index] = values?.[index] ?? 1;
    }
  }
}

function pattern(): Uint8Array<ArrayBuffer> {
  const texels = new Uint8Array(4 * PATTERN_SIZE ** 2);
  for (let index = 0; index < PATTERN_SIZE ** 2; index++) {
    const [x, y] = [index % PATTERN_SIZE, Math.floor(index / PATTERN_SIZE)];
    const light = (x ^ y) & 16 ? 1 : 0.45;
    texels.set([2 * x * light, 2 * y * light, (255 - x - y) * light, 255], 4 * index);
  }
  return texels;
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
  const made = device.createTexture({
    size: [PATTERN_SIZE, PATTERN_SIZE, layers],
    dimension: dimension === "3d" ? "3d" : "2d",
    format: storageTexture?.format ?? formats[texture?.sampleType ?? "float"],
    sampleCount: texture?.multisampled ? 4 : 1,
    usage: storageTexture
      ? GPUTextureUsage.STORAGE_BINDING
      : GPUTextureUsage.TEXTURE_BINDING | (isFilled ? GPUTextureUsage.COPY_DST : GPUTextureUsage.RENDER_ATTACHMENT),
  });
  for (let layer = 0; isFilled && layer < layers; layer++) {
    device.queue.writeTexture({ texture: made, origin: [0, 0, layer] }, pattern(), { bytesPerRow: 4 * PATTERN_SIZE }, [
      PATTERN_SIZE,
      PATTERN_SIZE,
    ]);
  }
  return made;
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
