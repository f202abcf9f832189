import type { Target } from "../types.js";

/** The ending of each target's files, and of the metadata's. */
export const EXTENSIONS: Readonly<Record<Target | "json", string>> = {
  dxbc: ".dxbc",
  dxil: ".dxil",
  msl: ".msl",
  spirv: ".spv",
  hlsl: ".hlsl",
  json: ".json",
  wgsl: ".wgsl",
};
