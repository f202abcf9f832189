// Packs for tests and fuzzers: made-up shaders, and damage that checksums do not give away.
import { writePack } from "shadercross-wasm/pack";

const TABLE = Uint32Array.from({ length: 256 }, (_, byte) =>
  Array(8)
    .fill()
    .reduce((crc) => (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0), byte),
);

function crc32(bytes) {
  let crc = -1;
  for (const byte of bytes) crc = (crc >>> 8) ^ TABLE[(crc ^ byte) & 255];
  return ~crc >>> 0;
}

/** A fragment shader as the compiler would give it. */
export function madeUp(name, more) {
  const counts = { samplers: 1, storageTextures: 2, storageBuffers: 3, uniformBuffers: 4 };
  const spirv = { code: new TextEncoder().encode(`code of ${name}`), entryPoint: "main" };
  return {
    name,
    stage: "fragment",
    spirv,
    metadata: { stage: "fragment", counts },
    warnings: [],
    dependencies: [],
    ...more,
  };
}

/** A copy in which every checksum that a reader can reach is right. It follows docs/packs.md, and shares no code with the library. */
export function resealed(original) {
  const bytes = Uint8Array.from(original);
  if (bytes.length < 32) return bytes;
  const view = new DataView(bytes.buffer);
  const word = (at) => view.getUint32(at, true);
  const seal = (at, offset, size) =>
    offset + size <= bytes.length && view.setUint32(at, crc32(bytes.subarray(offset, offset + size)), true);
  const sealReference = (at) => at + 12 <= bytes.length && seal(at + 8, word(at), word(at + 4));
  for (
    let entry = word(20), left = Math.min(word(16), 256);
    left > 0 && entry + 40 <= bytes.length;
    entry += 40, left--
  ) {
    const [record, size] = [word(entry + 24), Math.min(word(entry + 28), 68 + 65 * 52)];
    if (size >= 68) for (const field of [40, 52]) sealReference(record + field);
    for (let output = 68; output + 52 <= size; output += 52)
      for (const field of [0, 12, 24, 36]) sealReference(record + output + field);
    for (const field of [0, 12, 24]) sealReference(entry + field);
    seal(entry + 36, entry, 36);
  }
  seal(28, 0, 28);
  return bytes;
}

/** A pack whose shader "a" has this DEFLATE stream for its SPIR-V, and says that it gives `size` bytes. */
export function packOfStream(stream, size) {
  const code = Buffer.concat([Buffer.from(Uint32Array.of(size).buffer), stream]);
  const pack = Buffer.from(writePack([madeUp("a", { spirv: { code, entryPoint: "main" } })]));
  pack.writeUInt32LE(2, 8);
  pack.writeUInt32LE(size + 1, 24);
  pack.writeUInt32LE(2, pack.readUInt32LE(pack.readUInt32LE(20) + 24) + 68 + 48);
  return resealed(pack);
}

/** A shader of a stage that SDL GPU lacks. */
export function madeUpNative(name, stage) {
  const lists = { resources: [], pushConstants: [], specConstants: [], inputs: [], outputs: [] };
  const metadata = { stage, convention: "vulkan", ...lists, ...(stage === "mesh" && { threadCount: [4, 2, 1] }) };
  const shader = madeUp(name, { stage, metadata });
  return stage === "library" ? { ...shader, spirv: { ...shader.spirv, entryPoint: "" } } : shader;
}

/** In the order of their codes. */
export const STAGES = `vertex fragment compute tessellationControl tessellationEvaluation geometry task mesh
  rayGeneration intersection anyHit closestHit miss callable library`.split(/\s+/);
