// Finds what would keep the stages of a pipeline from linking.
import { unplacedError, unplacedWarning } from "../errors.js";
import { labelOf, variantKey } from "../pack/keys.js";
import { checkCompiledShader } from "../pack/shaders.js";
import { isSdlStage, stageInWords } from "../stages.js";
import type { AnyCompiledShader, AnyStage, Diagnostic, Target } from "../types.js";
import { metadataFor, targetsOf } from "../views.js";
import type { Fault, Link, Member } from "./link.js";
import { faultsOfBuiltIn, faultsOfInterpolation, faultsOfLocations } from "./locations.js";
import { faultsOfPayload, faultsOfShape } from "./primitives.js";
import { faultOfRegisters, faultsOfSemantics } from "./registers.js";

/** What may come after each stage, and after the start. A pipeline that only writes depth has no fragment shader. */
const NEXT: Partial<Record<AnyStage | "start", readonly (AnyStage | "end")[]>> = {
  start: ["vertex", "task", "mesh"],
  vertex: ["tessellationControl", "geometry", "fragment"],
  tessellationControl: ["tessellationEvaluation"],
  tessellationEvaluation: ["geometry", "fragment", "end"],
  geometry: ["fragment", "end"],
  task: ["mesh"],
  mesh: ["fragment", "end"],
  fragment: ["end"],
};

function checkedPair(shaders: readonly unknown[]): Member[] {
  return (["vertex", "fragment"] as const).map((argument, index) => {
    const shader = shaders[index];
    checkCompiledShader(shader, argument);
    const { stage } = shader.metadata;
    if (stage !== argument)
      throw new TypeError(`${argument} must be a ${argument} shader, but ${shader.name} is a ${stage} shader`);
    return { shader, argument };
  });
}

function checkedChain(shaders: readonly unknown[]): Member[] {
  const members = shaders.map((shader, index) => {
    checkCompiledShader(shader, `shaders[${index}]`);
    return { shader, argument: `shaders[${index}]` };
  });
  for (let index = 0; index <= members.length; index++) {
    const [before, shader] = [members[index - 1]?.shader, members[index]?.shader];
    const allowed = NEXT[before?.stage ?? "start"] ?? [];
    if (allowed.includes(shader?.stage ?? "end")) continue;
    const stages = allowed.filter((stage) => stage !== "end").map(stageInWords);
    const wanted = stages.length > 0 ? `a ${stages.join(" or ")} shader` : "nothing";
    const found = shader ? `${shader.name} is a ${stageInWords(shader.stage)} shader` : "there is none";
    throw new TypeError(`${wanted} must come ${before ? `after ${before.name}` : "first"}, but ${found}`);
  }
  return members;
}

/** Without a target, it goes by the shaders' metadata alone. */
function faultsOn(target: Target | undefined, link: Link, earlier: Member | undefined): Fault[] {
  const { label } = link;
  const viewOf = ({ shader }: Member) => (target ? metadataFor(shader, target) : shader.metadata);
  const [from, to] = [viewOf(link.from), viewOf(link.to)];
  if (from.convention !== to.convention && [from, to].some(({ convention }) => convention === "direct3d"))
    return [{ code: "link-convention", message: `only one of this and ${label} has Direct3D's native interface` }];
  const faults = faultsOfShape([from, to, earlier && viewOf(earlier)], label);
  if ((target === "dxil" || target === "dxbc") && to.convention) {
    faults.push(...faultsOfSemantics(link, target));
    if (to.stage === "fragment") faults.push(...faultsOfBuiltIn(from, "Position", label));
  } else faults.push(...faultsOfLocations(from, to, label));
  if (target === "wgsl") faults.push(...faultsOfInterpolation(to.inputs, from.outputs, label));
  return faults;
}

function faultsOfLink(from: Member, to: Member, earlier: Member | undefined): Fault[] {
  const link = { from, to, label: labelOf(from.shader.name, variantKey(from.shader.variant)) };
  const shared = targetsOf(from.shader).filter((target) => to.shader[target]);
  const found = (shared.length > 0 ? shared : [undefined]).flatMap((target) => faultsOn(target, link, earlier));
  const faults = [...new Map(found.map((fault) => [fault.message, fault])).values()];
  // After another error the registers differ as a matter of course.
  if (!to.shader.metadata.convention && faults.every(({ isWarning }) => isWarning)) {
    const fault = faultOfRegisters(link, "dxil") ?? faultOfRegisters(link, "dxbc");
    if (fault) faults.push(fault);
  }
  return faults;
}

const isOfNativeStage = (shader: AnyCompiledShader | undefined) =>
  typeof shader?.stage === "string" && !isSdlStage(shader.stage);

/**
 * What would keep the stages from linking, or link them wrongly. An empty list means that they fit. They are given in
 * the pipeline's order: a vertex and a fragment shader, or a longer chain.
 */
export function checkPipeline(...shaders: AnyCompiledShader[]): Diagnostic[] {
  const members = shaders.length > 2 || shaders.some(isOfNativeStage) ? checkedChain(shaders) : checkedPair(shaders);
  const stripped = members.find(({ shader }) => shader.metadata.stripped);
  if (stripped) throw new TypeError(`${stripped.shader.name} comes from a stripped pack, which lacks its interface`);
  return members.flatMap((member, index) => {
    const [{ name, metadata }, before] = [member.shader, members[index - 1]];
    const alone = metadata.stage === "mesh" ? faultsOfPayload(metadata) : [];
    return (before ? faultsOfLink(before, member, members[index - 2]) : alone).map(({ code, message, isWarning }) =>
      (isWarning ? unplacedWarning : unplacedError)(code, message, name),
    );
  });
}
