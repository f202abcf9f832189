import type { AnyMetadata } from "./metadata.js";
import { TARGETS } from "./targets.js";
import type { AnyCompiledShader, Target } from "./types.js";

export const targetsOf = (shader: AnyCompiledShader): Target[] => TARGETS.filter((target) => shader[target]);

/** What one target of a shader has. It differs from `shader.metadata` only where that has `views`. */
export function metadataFor<S extends { metadata: AnyMetadata }>(shader: S, target: Target): S["metadata"] {
  return shader.metadata.views?.find(({ targets }) => targets.includes(target))?.metadata ?? shader.metadata;
}
