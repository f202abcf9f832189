// Draws a fragment shader's WGSL, frame after frame. Frames are read back and put on a 2D canvas: at this size that costs
// little, and it works where WebGPU cannot present to a canvas, as in a headless browser.
import type { CompiledShader, Member } from "shadercross-wasm";
import { bindGroupLayoutEntries } from "shadercross-wasm/webgpu";
import { find } from "./dom.js";
import { createResource, fillUniforms, vertexShader } from "./stand-ins.js";

interface Scene {
  device: GPUDevice;
  pipeline: GPURenderPipeline;
  groups: GPUBindGroup[];
  uniforms: { buffer: GPUBuffer; members: readonly Member[] }[];
  owned: (GPUBuffer | GPUTexture)[];
}

const FORMAT = "rgba8unorm";
/** Rows of a copy are a multiple of 256 bytes apart. */
const ROW_PIXELS = 64;

const [canvas, notice] = [find<HTMLCanvasElement>("#preview canvas"), find("#preview p")];
let opened: Promise<GPUDevice> | undefined;
let scene: Scene | undefined;
let latest: CompiledShader | undefined;
/** From the top left, as a share of the canvas. */
let mouse = [0, 0];

canvas.onpointermove = ({ offsetX, offsetY }) =>
  (mouse = [offsetX / canvas.clientWidth, offsetY / canvas.clientHeight]);

function show(next: Scene | undefined, message = ""): void {
  scene?.owned.forEach((resource) => resource.destroy());
  scene = next;
  [notice.textContent, notice.hidden] = [message, message === ""];
  if (next) void animate(next);
}

async function openDevice(): Promise<GPUDevice> {
  const adapter = await (navigator.gpu as GPU | undefined)?.requestAdapter();
  if (!adapter) throw new Error("This browser has no WebGPU. Everything else works without it.");
  const device = await adapter.requestDevice({ requiredFeatures: [...adapter.features] as GPUFeatureName[] });
  void device.lost.then(({ message }) => {
    opened = undefined;
    show(undefined, `The GPU was lost, perhaps to an endless loop. ${message}`);
  });
  return device;
}

async function buildScene(device: GPUDevice, { wgsl, metadata }: CompiledShader): Promise<Scene> {
  if (metadata.stage !== "fragment") throw new Error("The preview is for fragment shaders.");
  if (!wgsl || !metadata.wgsl) throw new Error("WebGPU cannot run this shader: see the WGSL tab.");
  if (!metadata.outputs.some(({ location, scalar }) => location === 0 && scalar.startsWith("float"))) {
    throw new Error("The preview needs floats in SV_Target0.");
  }
  const layouts = bindGroupLayoutEntries({ metadata }).map((entries) => device.createBindGroupLayout({ entries }));
  const pipeline = await device.createRenderPipelineAsync({
    layout: device.createPipelineLayout({ bindGroupLayouts: layouts }),
    vertex: { module: device.createShaderModule({ code: vertexShader(metadata) }) },
    fragment: { module: device.createShaderModule({ code: wgsl.code }), targets: [{ format: FORMAT }] },
  });
  const built: Scene = { device, pipeline, groups: [], uniforms: [], owned: [] };
  const entries = layouts.map((): GPUBindGroupEntry[] => []);
  for (const binding of metadata.wgsl.bindings) {
    const made = createResource(device, binding);
    if (!(made instanceof GPUSampler)) built.owned.push(made);
    if (made instanceof GPUBuffer && binding.buffer?.type === "uniform") {
      const declared =
        binding.resource === undefined ? metadata.pushConstants[0] : metadata.resources[binding.resource];
      built.uniforms.push({ buffer: made, members: declared?.members ?? [] });
    }
    const dimension = (binding.texture ?? binding.storageTexture)?.viewDimension;
    const resource =
      made instanceof GPUBuffer ? { buffer: made } : made instanceof GPUTexture ? made.createView({ dimension }) : made;
    entries[binding.group]?.push({ binding: binding.binding, resource });
  }
  built.groups = layouts.map((layout, group) => device.createBindGroup({ layout, entries: entries[group] ?? [] }));
  return built;
}

function draw({ device, pipeline, groups, uniforms }: Scene, encoder: GPUCommandEncoder, target: GPUTexture): void {
  const resolution = [target.width, target.height];
  const known = {
    time: [performance.now() / 1000],
    resolution,
    mouse: resolution.map((side, axis) => side * (mouse[axis] ?? 0)),
  };
  for (const { buffer, members } of uniforms) {
    const floats = new Float32Array(buffer.size / 4);
    fillUniforms(floats, members, known);
    device.queue.writeBuffer(buffer, 0, floats);
  }
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }],
  });
  pass.setPipeline(pipeline);
  groups.forEach((group, index) => pass.setBindGroup(index, group));
  pass.draw(3);
  pass.end();
}

async function render(own: Scene, width: number, height: number): Promise<ImageData> {
  const { device } = own;
  const [stride, encoder] = [Math.ceil(width / ROW_PIXELS) * ROW_PIXELS, device.createCommandEncoder()];
  const texture = device.createTexture({
    size: [width, height],
    format: FORMAT,
    usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC,
  });
  const buffer = device.createBuffer({
    size: 4 * stride * height,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });
  try {
    draw(own, encoder, texture);
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * stride }, [width, height]);
    device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    const pixels = new Uint8ClampedArray(buffer.getMappedRange()).slice();
    // As on an opaque swap chain.
    for (let alpha = 3; alpha < pixels.length; alpha += 4) pixels[alpha] = 255;
    return new ImageData(pixels, stride, height);
  } finally {
    texture.destroy();
    buffer.destroy();
  }
}

/** Waits for each frame, so that a slow shader piles up no work. */
async function animate(own: Scene): Promise<void> {
  while (scene === own) {
    const [width = 1, height = 1] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.max(Math.round(side * devicePixelRatio), 1),
    );
    const frame = await render(own, width, height).catch(() => undefined);
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    if (frame) canvas.getContext("2d")?.putImageData(frame, 0, 0);
    await new Promise(requestAnimationFrame);
  }
}

export async function showPreview(shader: CompiledShader): Promise<void> {
  latest = shader;
  try {
    const built = await buildScene(await (opened ??= openDevice()), shader);
    if (latest === shader) show(built);
    else built.owned.forEach((resource) => resource.destroy());
  } catch (error) {
    if (latest === shader) show(undefined, error instanceof Error ? error.message : String(error));
  }
}
