// Draws a fragment shader's WGSL over a canvas, frame after frame.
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

const [canvas, notice] = [find<HTMLCanvasElement>("#preview canvas"), find("#preview p")];
let opened: Promise<GPUDevice> | undefined;
let scene: Scene | undefined;
let latest: CompiledShader | undefined;
/** From the top left, as a share of the canvas. */
let mouse = [0, 0];

canvas.onpointermove = ({ offsetX, offsetY }) => (mouse = [offsetX / canvas.clientWidth, offsetY / canvas.clientHeight]);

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
  canvas.getContext("webgpu")?.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
  void device.lost.then(({ message }) => {
    opened = undefined;
    show(undefined, `The GPU was lost, perhaps to an endless loop. ${message}`);
  });
  return device;
}

async function buildScene(device: GPUDevice, { wgsl, metadata }: CompiledShader): Promise<Scene> {
  if (metadata.stage !== "fragment") throw new Error("The preview is for fragment shaders.");
  if (!wgsl || !metadata.wgsl) throw new Error("WebGPU cannot run this shader: see the WGSL tab.");
  if (!metadata.outputs.some(({ location, vectorSize, scalar }) => location === 0 && vectorSize === 4 && scalar.startsWith("float"))) {
    throw new Error("The preview needs a float4 in SV_Target0.");
  }
  const layouts = bindGroupLayoutEntries({ metadata }).map((entries) => device.createBindGroupLayout({ entries }));
  const pipeline = await device.createRenderPipelineAsync({
    layout: device.createPipelineLayout({ bindGroupLayouts: layouts }),
    vertex: { module: device.createShaderModule({ code: vertexShader(metadata) }) },
    fragment: { module: device.createShaderModule({ code: wgsl.code }), targets: [{ format: navigator.gpu.getPreferredCanvasFormat() }] },
  });
  const built: Scene = { device, pipeline, groups: [], uniforms: [], owned: [] };
  const entries = layouts.map((): GPUBindGroupEntry[] => []);
  for (const binding of metadata.wgsl.bindings) {
    const made = createResource(device, binding);
    if (!(made instanceof GPUSampler)) built.owned.push(made);
    if (made instanceof GPUBuffer && binding.buffer?.type === "uniform") {
      const declared = [...metadata.resources, ...metadata.pushConstants].find(({ name }) => name === binding.name);
      built.uniforms.push({ buffer: made, members: declared?.members ?? [] });
    }
    const dimension = (binding.texture ?? binding.storageTexture)?.viewDimension;
    const resource = made instanceof GPUBuffer ? { buffer: made } : made instanceof GPUTexture ? made.createView({ dimension }) : made;
    entries[binding.group]?.push({ binding: binding.binding, resource });
  }
  built.groups = layouts.map((layout, group) => device.createBindGroup({ layout, entries: entries[group] ?? [] }));
  return built;
}

function draw({ device, pipeline, groups, uniforms }: Scene): void {
  const [width = 1, height = 1] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(Math.round(side * devicePixelRatio), 1));
  if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
  const known = { time: [performance.now() / 1000], resolution: [width, height], mouse: mouse.map((share, axis) => share * (axis ? height : width)) };
  for (const { buffer, members } of uniforms) {
    const floats = new Float32Array(buffer.size / 4);
    fillUniforms(floats, members, known);
    device.queue.writeBuffer(buffer, 0, floats);
  }
  const [encoder, view] = [device.createCommandEncoder(), canvas.getContext("webgpu")?.getCurrentTexture().createView()];
  const pass = encoder.beginRenderPass({ colorAttachments: [view && { view, loadOp: "clear", storeOp: "store" }] });
  pass.setPipeline(pipeline);
  groups.forEach((group, index) => pass.setBindGroup(index, group));
  pass.draw(3);
  pass.end();
  device.queue.submit([encoder.finish()]);
}

/** Waits for each frame, so that a slow shader piles up no work. */
async function animate(own: Scene): Promise<void> {
  while (scene === own) {
    draw(own);
    await own.device.queue.onSubmittedWorkDone().catch(() => undefined);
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
