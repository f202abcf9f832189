import type { Metadata } from "./metadata.js";
import { TARGETS } from "./targets.js";
import type { CompiledShader, Target } from "./types.js";

export const targetsOf = (shader: CompiledShader): Target[] => TARGETS.filter((target) => shader[target]);

/** What one target of a shader has. It differs from `shader.metadata` only where that has `views`. */
export function metadataFor(shader: { metadata: Metadata }, target: Target): Metadata {
  return shader.metadata.views?.find(({ targets }) => targets.includes(target))?.metadata ?? shader.metadata;
}
