// As much of SDL GPU as the scripts beside this file need, through koffi. All their work goes into one command buffer.
import assert from "node:assert/strict";
import koffi from "koffi";

export const library = koffi.load("libSDL3.so.0");
export const Usage = { sampler: 1, colorTarget: 2, graphicsRead: 8, computeRead: 16, computeWrite: 32 };
const RGBA8 = 4;

/** A C struct of `size` bytes. Its fields are given by offset: pointers, or else u32s. The others are zero. */
function struct(size, fields = {}) {
  const bytes = Buffer.alloc(size);
  for (const [offset, value] of Object.entries(fields)) {
    if (typeof value === "number") bytes.writeUInt32LE(value, Number(offset));
    else bytes.writeBigUInt64LE(koffi.address(value), Number(offset));
  }
  return bytes;
}

const typeOf = (value) => ({ number: "uint32_t", boolean: "bool" })[typeof value] ?? "void *";
const invoke = (result, name, args) => library.func(`SDL_${name}`, result, args.map(typeOf))(...args);
const call = (name, ...args) => invoke("void", name, args);
const checked =
  (result) =>
  (name, ...args) =>
    invoke(result, name, args) || assert.fail(`${name}: ${invoke("const char *", "GetError", [])}`);
const [make, succeed] = [checked("void *"), checked("bool")];
const copy = library.func("void *SDL_memcpy(void *to, const void *from, size_t size)");

succeed("Init", 0x20);
export const device = make("CreateGPUDevice", 2, true, null);
const commands = make("AcquireGPUCommandBuffer", device);
const sampler = make("CreateGPUSampler", device, struct(52));

export const createTexture = (width, height, usage) =>
  make("CreateGPUTexture", device, struct(36, { 4: RGBA8, 8: usage, 12: width, 16: height, 20: 1, 24: 1 }));

export function createBuffer(bytes, usage) {
  const buffer = make("CreateGPUBuffer", device, struct(12, { 0: usage, 4: bytes.byteLength }));
  const upload = make("CreateGPUTransferBuffer", device, struct(12, { 4: bytes.byteLength }));
  copy(make("MapGPUTransferBuffer", device, upload, false), bytes, bytes.byteLength);
  call("UnmapGPUTransferBuffer", device, upload);
  const pass = make("BeginGPUCopyPass", commands);
  call("UploadToGPUBuffer", pass, struct(16, { 0: upload }), struct(16, { 0: buffer, 12: bytes.byteLength }), false);
  call("EndGPUCopyPass", pass);
  return buffer;
}

/** Each list is by slot. */
function bind(pass, stage, { samplers = [], storageTextures = [], storageBuffers = [], uniformBuffers = [] }) {
  samplers.forEach((texture, slot) =>
    call(`BindGPU${stage}Samplers`, pass, slot, struct(16, { 0: texture, 8: sampler }), 1),
  );
  storageTextures.forEach((texture, slot) =>
    call(`BindGPU${stage}StorageTextures`, pass, slot, struct(8, { 0: texture }), 1),
  );
  storageBuffers.forEach((buffer, slot) =>
    call(`BindGPU${stage}StorageBuffers`, pass, slot, struct(8, { 0: buffer }), 1),
  );
  uniformBuffers.forEach((bytes, slot) => call(`PushGPU${stage}UniformData`, commands, slot, bytes, bytes.byteLength));
}

export function dispatch(pipeline, groups, { readwriteStorageTextures = [], readwriteStorageBuffers = [], ...rest }) {
  const list = (items, size) => [Buffer.concat(items.map((item) => struct(size, { 0: item }))), items.length];
  const pass = make(
    "BeginGPUComputePass",
    commands,
    ...list(readwriteStorageTextures, 24),
    ...list(readwriteStorageBuffers, 16),
  );
  call("BindGPUComputePipeline", pass, pipeline);
  bind(pass, "Compute", {
    ...rest,
    storageTextures: rest.readonlyStorageTextures,
    storageBuffers: rest.readonlyStorageBuffers,
  });
  call("DispatchGPUCompute", pass, groups, 1, 1);
  call("EndGPUComputePass", pass);
}

/** Clears the canvas to black, and draws triangles. */
export function draw(canvas, vertexCount, vertex, fragment) {
  const description = make("calloc", 1, 36);
  copy(description, struct(36, { 0: RGBA8 }), 36);
  const pipeline = make(
    "CreateGPUGraphicsPipeline",
    device,
    struct(168, { 0: vertex.shader, 8: fragment.shader, 136: description, 144: 1 }),
  );
  call("free", description);
  const target = struct(64, { 0: canvas, 32: 1 });
  target.writeFloatLE(1, 28);
  const pass = make("BeginGPURenderPass", commands, target, 1, null);
  call("BindGPUGraphicsPipeline", pass, pipeline);
  bind(pass, "Vertex", vertex);
  bind(pass, "Fragment", fragment);
  call("DrawGPUPrimitives", pass, vertexCount, 1, 0, 0);
  call("EndGPURenderPass", pass);
}

/** Runs all that was recorded, and gives the pixels of the textures, which are of one size. */
export function finish(width, height, ...textures) {
  const size = width * height * 4;
  const download = make("CreateGPUTransferBuffer", device, struct(12, { 0: 1, 4: size * textures.length }));
  const pass = make("BeginGPUCopyPass", commands);
  textures.forEach((texture, at) => {
    call(
      "DownloadFromGPUTexture",
      pass,
      struct(40, { 0: texture, 28: width, 32: height, 36: 1 }),
      struct(24, { 0: download, 8: at * size }),
    );
  });
  call("EndGPUCopyPass", pass);
  succeed("SubmitGPUCommandBuffer", commands);
  succeed("WaitForGPUIdle", device);
  const pixels = new Uint8Array(size * textures.length);
  copy(pixels, make("MapGPUTransferBuffer", device, download, false), pixels.length);
  return textures.map((_, at) => pixels.subarray(at * size, (at + 1) * size));
}
