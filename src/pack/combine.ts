// Joins the parts of one shader that were built for different targets, into what one build would have given.
import { isRecord } from "../arguments.js";
import type { AnyMetadata } from "../metadata.js";
import type { Target } from "../types.js";
import { PackError } from "./error.js";
import { compareBytes, MAX_OUTPUTS, type StoredOutput, type StoredShader, summaryOf } from "./format.js";
import { hashOfView, storedMetadata, viewsOf, withoutHash } from "./interface.js";

/** The order in which the compiler lists views. */
const VIEW_ORDER = ["spirv", "msl", "hlsl", "wgsl", "dxil", "dxbc"];

interface View {
  targets: string[];
  metadata: AnyMetadata;
}

const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const differ = (a: Uint8Array, b: Uint8Array) => compareBytes(a, b) !== 0;
const rankOf = (target: string) => VIEW_ORDER.indexOf(target) >>> 0;

function metadataOf(part: StoredShader, label: string): AnyMetadata {
  try {
    const value: unknown = JSON.parse(text(part.metadata));
    if (isRecord(value)) return withoutHash(value);
  } catch {
    // Reported below.
  }
  throw new PackError("corrupt", `the metadata of ${label} is not a JSON object`);
}

/** Without the fields in which the targets of one view may differ. */
const common = (metadata: AnyMetadata) =>
  Object.fromEntries(
    Object.entries(metadata).filter(([key]) => !["signatures", "statistics", "wgsl", "views"].includes(key)),
  );

function combineMetadata(byTarget: ReadonlyMap<string, AnyMetadata>): AnyMetadata {
  const views = new Map<string, View>();
  for (const [target, own] of [...byTarget].sort(([a], [b]) => rankOf(a) - rankOf(b) || (a < b ? -1 : 1))) {
    const key = JSON.stringify(common(own));
    const { targets, metadata } = views.get(key) ?? { targets: [], metadata: own };
    const signatures = (metadata.signatures ?? own.signatures) && { ...metadata.signatures, ...own.signatures };
    const wgsl = "wgsl" in own ? own.wgsl : "wgsl" in metadata ? metadata.wgsl : undefined;
    const statistics = metadata.statistics ?? own.statistics;
    const merged = { ...common(own), signatures, statistics, wgsl } as AnyMetadata;
    views.set(key, { targets: [...targets, target], metadata: merged });
  }
  const [first, ...others] = [...views.values()] as [View, ...View[]];
  return { ...first.metadata, views: others.length > 0 ? (others as AnyMetadata["views"]) : undefined };
}

/** Why the parts cannot be one shader, if they cannot. One of them may come from an older source, which must not pass unseen. */
function mismatch(parts: readonly AnyMetadata[]): string | undefined {
  if (parts.some(({ stripped }) => stripped)) return "merge packs before they are stripped";
  const viewsIn = (part: AnyMetadata) => [part, ...viewsOf(part).map(({ metadata }) => metadata)];
  const fit = (a: AnyMetadata, b: AnyMetadata) => {
    const pairs = viewsIn(a).flatMap((x) => viewsIn(b).flatMap((y) => (x.convention === y.convention ? { x, y } : [])));
    // Direct3D's and Vulkan's interfaces cannot be compared.
    if (pairs.length === 0) return a.stage === b.stage && a.convention !== undefined && b.convention !== undefined;
    return pairs.some(({ x, y }) => hashOfView(x) === hashOfView(y));
  };
  const allFit = parts.every((part, at) => parts.slice(0, at).every((earlier) => fit(earlier, part)));
  return allFit ? undefined : "their interfaces differ, so build them from one source with the same options";
}

/** Throws a PackError unless they are parts of one shader. The result does not depend on their order. */
export function combine(parts: readonly [StoredShader, ...StoredShader[]], label: string): StoredShader {
  const duplicate = (advice = "give each its own name or variant") =>
    new PackError("duplicate", `two different shaders are both ${label}: ${advice}`);
  const [first] = parts;
  const outputs = new Map<string, StoredOutput>();
  const byTarget = new Map<string, AnyMetadata>();
  const wholes: AnyMetadata[] = [];
  for (const part of parts) {
    if (differ(part.variant, first.variant) || part.outputs.length === 0) throw duplicate();
    const whole = metadataOf(part, label);
    wholes.push(whole);
    for (const output of part.outputs) {
      const target = text(output.target);
      const view = viewsOf(whole).find(({ targets }) => Array.isArray(targets) && targets.includes(target as Target));
      const [known, metadata] = [outputs.get(target), view?.metadata ?? whole];
      const isOther =
        known &&
        ((["code", "entryPoint", "extra"] as const).some((field) => differ(known[field], output[field])) ||
          known.isText !== output.isText ||
          JSON.stringify(common(byTarget.get(target) as AnyMetadata)) !== JSON.stringify(common(metadata)));
      if (isOther) throw duplicate();
      outputs.set(target, output);
      byTarget.set(target, metadata);
    }
  }
  const advice = mismatch(wholes);
  if (advice !== undefined || outputs.size > MAX_OUTPUTS) throw duplicate(advice);
  const metadata = combineMetadata(byTarget);
  const summary = summaryOf(metadata);
  if (!summary) throw new PackError("corrupt", `the metadata of ${label} has no stage or counts`);
  return {
    summary,
    metadata: storedMetadata(metadata),
    variant: first.variant,
    outputs: [...outputs.values()].sort((a, b) => compareBytes(a.target, b.target)),
  };
}
