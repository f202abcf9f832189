// A fragment shader's pipeline and resources on one device. Frames are read back, for a 2D canvas: at this size that
// costs little, and it works where WebGPU cannot present to a canvas, as in a headless browser.
import type { Metadata, WgslMetadata } from "shadercross-wasm";
import { bindGroupLayoutEntries } from "shadercross-wasm/webgpu";
import { GUARD_BINDING, MAX_TURNS, withGuardedLoops } from "./loop-guard.js";
import { bufferProperties, type Property, SHOW_ALPHA, textureProperty, writeValue } from "./properties.js";
import { createResource, fillTexture, vertexShader } from "./stand-ins.js";

export interface Drawable {
  code: string;
  metadata: Metadata & { wgsl: WgslMetadata };
}

export type ValueOf = (property: Property) => readonly number[];

/** Says in plain words why there is no picture. Its `cause` is the driver's own text. */
export class PreviewError extends Error {}

const FORMAT = "rgba8unorm";
/** Rows of a copy are a multiple of 256 bytes apart. */
const ROW_PIXELS = 64;

/** Rejects with the first complaint, since the later ones only follow from it. */
async function validated<Result>(device: GPUDevice, work: () => Result): Promise<Result> {
  device.pushErrorScope("validation");
  const outcome = new Promise<Result>((resolve) => resolve(work()));
  const [error, result] = await Promise.all([device.popErrorScope(), outcome.catch(() => undefined)]);
  if (!error) return result ?? outcome;
  const reason = /exceed|limit|maximum/i.test(error.message)
    ? "needs more than this GPU allows"
    : "was refused by WebGPU";
  throw new PreviewError(`The preview cannot run: the shader ${reason}.`, { cause: error.message });
}

export class Scene {
  /** All that a frame depends on, besides its size. */
  readonly properties = [SHOW_ALPHA];
  readonly #owned: (GPUBuffer | GPUTexture)[] = [];
  readonly #uploads: ((valueOf: ValueOf) => void)[] = [];
  readonly #groups: GPUBindGroup[];
  readonly #pipeline: Promise<GPURenderPipeline>;
  readonly #guard: GPUBuffer;

  static async create(device: GPUDevice, drawable: Drawable): Promise<Scene> {
    const missing = drawable.metadata.wgsl.features.filter((feature) => !device.features.has(feature));
    if (missing.length > 0) throw new PreviewError(`The preview cannot run: this GPU lacks ${missing.join(" and ")}.`);
    return validated(device, () => new Scene(device, drawable));
  }

  private constructor(
    private readonly device: GPUDevice,
    { code, metadata }: Drawable,
  ) {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    this.#owned.push((this.#guard = device.createBuffer({ size: 4, usage })));
    const [first = [], ...others] = bindGroupLayoutEntries({ metadata });
    const guard = { binding: GUARD_BINDING, visibility: GPUShaderStage.FRAGMENT, buffer: { type: "storage" } } as const;
    const layouts = [[...first, guard], ...others].map((entries) => device.createBindGroupLayout({ entries }));
    this.#pipeline = device.createRenderPipelineAsync({
      layout: device.createPipelineLayout({ bindGroupLayouts: layouts }),
      vertex: { module: device.createShaderModule({ code: vertexShader(metadata) }) },
      primitive: { frontFace: "cw" },
      fragment: { module: device.createShaderModule({ code: withGuardedLoops(code) }), targets: [{ format: FORMAT }] },
    });
    // `render` meets the failure, unless `create` has reported its cause.
    this.#pipeline.catch(() => undefined);
    const entries = layouts.map((): GPUBindGroupEntry[] => []);
    entries[0]?.push({ binding: GUARD_BINDING, resource: { buffer: this.#guard } });
    for (const binding of metadata.wgsl.bindings) {
      const [made, declared] = [createResource(device, binding), metadata.resources[binding.resource ?? -1]];
      if (!(made instanceof GPUSampler)) this.#owned.push(made);
      const block = declared ?? metadata.pushConstants[0];
      if (made instanceof GPUBuffer && binding.buffer?.type === "uniform" && block)
        this.#addUniforms(made, bufferProperties(block));
      if (made instanceof GPUTexture && made.usage & GPUTextureUsage.COPY_DST && declared)
        this.#addTexture(made, textureProperty(declared));
      const dimension = (binding.texture ?? binding.storageTexture)?.viewDimension;
      const resource =
        made instanceof GPUBuffer
          ? { buffer: made }
          : made instanceof GPUTexture
            ? made.createView({ dimension })
            : made;
      entries[binding.group]?.push({ binding: binding.binding, resource });
    }
    this.#groups = layouts.map((layout, group) => device.createBindGroup({ layout, entries: entries[group] ?? [] }));
  }

  #addUniforms(buffer: GPUBuffer, properties: Property[]): void {
    const used = properties.filter(({ used }) => used !== false);
    this.properties.push(...used);
    this.#uploads.push((valueOf) => {
      const bytes = new DataView(new ArrayBuffer(buffer.size));
      for (const property of used) writeValue(bytes, property, valueOf(property));
      this.device.queue.writeBuffer(buffer, 0, bytes);
    });
  }

  #addTexture(texture: GPUTexture, property: Property): void {
    let held: number | undefined;
    this.properties.push(property);
    this.#uploads.push((valueOf) => {
      const [pattern = 0] = valueOf(property);
      if (pattern !== held) fillTexture(this.device, texture, (held = pattern));
    });
  }

  async render(width: number, height: number, valueOf: ValueOf): Promise<ImageData> {
    const [{ device }, pipeline] = [this, await this.#pipeline];
    const stride = Math.ceil(width / ROW_PIXELS) * ROW_PIXELS;
    const frameBytes = 4 * stride * height;
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
    const texture = device.createTexture({ size: [width, height], format: FORMAT, usage });
    const buffer = device.createBuffer({
      size: frameBytes + 4,
      usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
    });
    try {
      await validated(device, () => {
        this.#uploads.forEach((upload) => upload(valueOf));
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(this.#guard);
        const pass = encoder.beginRenderPass({
          colorAttachments: [{ view: texture.createView(), loadOp: "clear", storeOp: "store" }],
        });
        pass.setPipeline(pipeline);
        this.#groups.forEach((group, index) => pass.setBindGroup(index, group));
        pass.draw(3);
        pass.end();
        encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * stride }, [width, height]);
        encoder.copyBufferToBuffer(this.#guard, 0, buffer, frameBytes, 4);
        device.queue.submit([encoder.finish()]);
      });
      await buffer.mapAsync(GPUMapMode.READ);
      const bytes = new Uint8ClampedArray(buffer.getMappedRange());
      if (bytes[frameBytes] !== 0)
        throw new PreviewError(
          `The preview stopped a loop that may be endless: one pixel took ${MAX_TURNS.toLocaleString("en")} turns.`,
        );
      const pixels = bytes.slice(0, frameBytes);
      // As on an opaque swap chain.
      if (!valueOf(SHOW_ALPHA)[0]) for (let alpha = 3; alpha < pixels.length; alpha += 4) pixels[alpha] = 255;
      return new ImageData(pixels, stride, height);
    } finally {
      texture.destroy();
      buffer.destroy();
    }
  }

  destroy(): void {
    this.#owned.forEach((resource) => resource.destroy());
  }
}
