// What neighbouring stages must agree on besides their values: patches, primitives and payloads.
import type { AnyMetadata, OtherStageMetadata } from "../metadata.js";
import { stageInWords } from "../stages.js";
import type { Fault } from "./link.js";

function faultsOfPatch(hull: OtherStageMetadata, domain: OtherStageMetadata, label: string): Fault[] {
  const [given, taken] = [hull.tessellation ?? {}, domain.tessellation ?? {}];
  if (given.domain && taken.domain && given.domain !== taken.domain)
    return [{ code: "link-patch", message: `its domain is ${taken.domain}, but that of ${label} is ${given.domain}` }];
  const [written, read] = [given.outputControlPoints, taken.inputControlPoints];
  if (written === undefined || read === undefined) return [];
  // Vulkan lets a stage read fewer.
  if (domain.convention === "direct3d" ? read === written : read <= written) return [];
  return [{ code: "link-patch", message: `it reads ${read} control points, but ${label} writes ${written}` }];
}

function faultsOfPrimitive(hull: OtherStageMetadata, geometry: OtherStageMetadata, label: string): Fault[] {
  const { output, domain } = hull.tessellation ?? {};
  const made = output === "point" ? "point" : domain === "isoline" ? "line" : "triangle";
  const taken = geometry.inputPrimitive ?? made;
  if (taken === made) return [];
  return [{ code: "link-primitive", message: `it takes a ${stageInWords(taken)}, but ${label} gives a ${made}` }];
}

export function faultsOfPayload(mesh: OtherStageMetadata, task?: OtherStageMetadata, label?: string): Fault[] {
  if (mesh.payloadSize === undefined || mesh.payloadSize === task?.payloadSize) return [];
  const given = task ? `${label} passes ${task.payloadSize ?? 0}` : "the pipeline has no task shader";
  return [{ code: "link-payload", message: `it takes a payload of ${mesh.payloadSize} bytes, but ${given}` }];
}

/** `earlier` is the stage before `from`: the hull shader, not the domain shader, says what tessellation makes. */
export function faultsOfShape(
  [from, to, earlier]: readonly [AnyMetadata, AnyMetadata, AnyMetadata?],
  label: string,
): Fault[] {
  if (from.stage === "tessellationControl" && to.stage === "tessellationEvaluation")
    return faultsOfPatch(from, to, label);
  if (earlier?.stage === "tessellationControl" && to.stage === "geometry") return faultsOfPrimitive(earlier, to, label);
  if (from.stage === "task" && to.stage === "mesh") return faultsOfPayload(to, from, label);
  return [];
}
