// Compiled, never run, under exactOptionalPropertyTypes and with WebGPU's own types.
import { type CompiledShader, type ComputeCounts, type GraphicsCounts, compile, compileAll } from "shadercross-wasm";
import { bindGroupLayoutEntries, vertexBufferLayout } from "shadercross-wasm/webgpu";

const source = "";

export async function fitsWebGpu(device: GPUDevice): Promise<void> {
  const shader = await compile({ source }, { targets: ["wgsl"] });
  for (const entries of bindGroupLayoutEntries(shader)) device.createBindGroupLayout({ entries });
  vertexBufferLayout(shader) satisfies GPUVertexBufferLayout;
  shader.metadata.wgsl.features satisfies GPUFeatureName[];
  // @ts-expect-error: only with that target
  (await compile({ source })).metadata.wgsl.features satisfies string[];
}

export async function countsFollowTheStage(): Promise<CompiledShader[]> {
  const fragment = await compile({ source, stage: "fragment" });
  fragment.metadata.counts satisfies GraphicsCounts;
  // @ts-expect-error: a compute shader's
  fragment.metadata.counts.readwriteStorageBuffers satisfies number;
  // A program that tests the stage all the same still compiles.
  if (fragment.metadata.stage === "compute") fragment.metadata.threadCount[0] satisfies number;

  const compute = await compile({ source, stage: "compute" });
  compute.metadata.counts satisfies ComputeCounts;
  compute.metadata.threadCount[0] satisfies number;

  const pair = await compileAll([
    { source, stage: "vertex" },
    { source, stage: "fragment" },
  ]);
  for (const { metadata } of pair) metadata.counts.storageBuffers satisfies number;
  for (const { metadata } of await compileAll([{ source, stage: "vertex" }, { source }])) {
    // @ts-expect-error: one of them may be a compute shader
    metadata.counts.storageBuffers satisfies number;
  }
  return [fragment, compute, ...pair];
}
