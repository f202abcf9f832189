// Runs in Chromium: checks one shader, and replays the reference's inputs through it.
/* global GPUBufferUsage, GPUMapMode, GPUTextureUsage */
const ADDRESS = { repeat: "repeat", mirror: "mirror-repeat", clamp: "clamp-to-edge" };
const ROW_ALIGNMENT = 256;

let opened;

async function openDevice() {
  const adapter = await navigator.gpu.requestAdapter(),
    requiredLimits = {};
  for (const name in adapter.limits) requiredLimits[name] = adapter.limits[name];
  const device = await adapter.requestDevice({ requiredFeatures: [...adapter.features], requiredLimits });
  device.lost.then(() => (opened = undefined));
  return device;
}

/** Resolves to { result } or { error }. */
async function attempt(work) {
  const device = await (opened ??= openDevice());
  device.pushErrorScope("validation");
  const outcome = await work(device).then(
    (result) => ({ result }),
    (error) => ({ error: error.message }),
  );
  const error = await device.popErrorScope();
  return error ? { error: error.message } : outcome;
}

const layoutOf = (device, groups) => {
  const bindGroupLayouts = groups.map((entries) => device.createBindGroupLayout({ entries }));
  return [bindGroupLayouts, device.createPipelineLayout({ bindGroupLayouts })];
};

export const features = async () => [...(await (opened ??= openDevice())).features];

export const validate = (code) => attempt(async (device) => void device.createShaderModule({ code }));

function createTexture(device, { size, layers, levels, format, texelBytes, data }, dimension, usage) {
  const descriptor = { size: [size[0], size[1], size[2] * layers], mipLevelCount: levels, format, dimension };
  const texture = device.createTexture({
    ...descriptor,
    usage: usage | GPUTextureUsage.COPY_SRC | GPUTextureUsage.COPY_DST,
  });
  for (let mipLevel = 0, offset = 0; data && mipLevel < levels; mipLevel++) {
    const [width, height, depth] = size.map((side) => Math.max(side >> mipLevel, 1));
    device.queue.writeTexture(
      { texture, mipLevel },
      data,
      { offset, bytesPerRow: width * texelBytes, rowsPerImage: height },
      [width, height, depth * layers],
    );
    offset += width * height * depth * layers * texelBytes;
  }
  return texture;
}

function create(device, resource, entry) {
  if (entry.sampler) {
    const filter = entry.sampler.type === "non-filtering" ? "nearest" : resource.filter,
      address = ADDRESS[resource.address];
    return device.createSampler({
      minFilter: filter,
      magFilter: filter,
      mipmapFilter: filter,
      addressModeU: address,
      addressModeV: address,
      addressModeW: address,
    });
  }
  if (entry.buffer) {
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    const buffer = device.createBuffer({
      size: Math.max(resource.data.length, Math.ceil((entry.buffer.minBindingSize ?? 4) / 4) * 4),
      usage,
    });
    device.queue.writeBuffer(buffer, 0, resource.data);
    return buffer;
  }
  const dimension = (entry.texture ?? entry.storageTexture).viewDimension === "3d" ? "3d" : "2d";
  return createTexture(
    device,
    resource,
    dimension,
    entry.texture ? GPUTextureUsage.TEXTURE_BINDING : GPUTextureUsage.STORAGE_BINDING,
  );
}

async function readBack(device, object, { texelBytes }) {
  const rowBytes = object.size ?? object.width * texelBytes,
    rows = object.size ? 1 : object.height * object.depthOrArrayLayers;
  const bytesPerRow = Math.ceil(rowBytes / ROW_ALIGNMENT) * ROW_ALIGNMENT,
    encoder = device.createCommandEncoder();
  const buffer = device.createBuffer({
    size: bytesPerRow * rows,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });
  if (object.size) encoder.copyBufferToBuffer(object, 0, buffer, 0, rowBytes);
  else
    encoder.copyTextureToBuffer({ texture: object }, { buffer, bytesPerRow, rowsPerImage: object.height }, [
      object.width,
      object.height,
      object.depthOrArrayLayers,
    ]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const [mapped, data] = [new Uint8Array(buffer.getMappedRange()), new Uint8Array(rowBytes * rows)];
  for (let row = 0; row < rows; row++)
    data.set(mapped.subarray(row * bytesPerRow, row * bytesPerRow + rowBytes), row * rowBytes);
  buffer.destroy();
  return data;
}

function beginDraw(device, encoder, { targets, depth }, objects) {
  const attach = (target) => {
    objects.set(target, createTexture(device, target, "2d", GPUTextureUsage.RENDER_ATTACHMENT));
    return objects.get(target).createView();
  };
  return encoder.beginRenderPass({
    colorAttachments: targets.map((target) => target && { view: attach(target), loadOp: "load", storeOp: "store" }),
    depthStencilAttachment: {
      view: attach(depth),
      depthLoadOp: "clear",
      depthClearValue: depth.clear,
      depthStoreOp: "store",
    },
  });
}

function createPipeline(device, { code, entryPoint, runs: [{ targets }] }, layout) {
  const module = device.createShaderModule({ code });
  if (!targets) return device.createComputePipeline({ layout, compute: { module, entryPoint } });
  return device.createRenderPipeline({
    layout,
    vertex: { module },
    fragment: { module, targets: targets.map((target) => target && { format: target.format }) },
    primitive: { frontFace: "cw" },
    depthStencil: { format: "depth32float", depthWriteEnabled: true, depthCompare: "always" },
  });
}

/** A run's `bound` holds, for each entry of `groups`, an index of its `resources`. Resolves to [key, data] for each output of each run. */
export const replay = (job) =>
  attempt(async (device) => {
    const [groupLayouts, layout] = layoutOf(device, job.groups),
      pipeline = createPipeline(device, job, layout);
    return Promise.all(
      job.runs.map(async (run) => {
        const objects = new Map(),
          encoder = device.createCommandEncoder();
        const pass = run.targets ? beginDraw(device, encoder, run, objects) : encoder.beginComputePass();
        pass.setPipeline(pipeline);
        job.groups.forEach((group, index) => {
          const entries = group.map((entry, at) => {
            const resource = run.resources[run.bound[index][at]];
            if (!objects.has(resource)) objects.set(resource, create(device, resource, entry));
            const object = objects.get(resource),
              dimension = (entry.texture ?? entry.storageTexture)?.viewDimension;
            return {
              binding: entry.binding,
              resource: entry.buffer ? { buffer: object } : dimension ? object.createView({ dimension }) : object,
            };
          });
          pass.setBindGroup(index, device.createBindGroup({ layout: groupLayouts[index], entries }));
        });
        if (run.targets) pass.draw(run.vertexCount);
        else pass.dispatchWorkgroups(...run.groups);
        pass.end();
        device.queue.submit([encoder.finish()]);
        const written = [...objects].filter(([resource]) => resource.writable);
        const outputs = await Promise.all(
          written.map(async ([resource, object]) => [resource.key, await readBack(device, object, resource)]),
        );
        for (const object of objects.values()) object.destroy?.();
        return outputs;
      }),
    );
  });
