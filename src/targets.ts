import type { SourceLanguage, Target } from "./types.js";

export const TARGETS: readonly Target[] = ["spirv", "dxil", "msl", "dxbc", "hlsl", "wgsl"];
export const DEFAULT_TARGETS = ["spirv", "dxil", "msl"] as const;

/** What each source language can be compiled to. */
export function supportedTargets(): Record<SourceLanguage, Target[]> {
  return { hlsl: [...TARGETS], spirv: [...TARGETS] };
}
