// Finds what would keep a vertex shader from linking with a fragment shader.
import { unplacedError, unplacedWarning } from "../errors.js";
import type { Metadata, Varying } from "../metadata.js";
import { labelOf, variantKey } from "../pack/keys.js";
import { checkCompiledShader } from "../pack/shaders.js";
import type { CompiledShader, Diagnostic, Stage, Target } from "../types.js";
import { metadataFor, targetsOf } from "../views.js";
import { readSignature, type SignatureRow } from "./signature.js";

interface Fault {
  code: string;
  message: string;
  isWarning?: true;
}

const covers = (varying: Varying, location: number) =>
  location >= varying.location && location < varying.location + (varying.locationCount ?? 1);
const typeOf = ({ scalar, vectorSize }: Varying) => (vectorSize > 1 ? `${scalar}x${vectorSize}` : scalar);
const describe = ({ name, semantic }: Varying) =>
  semantic && semantic !== name ? `'${name}' (${semantic})` : `'${name}'`;
/** COLOR and color0 are one semantic. */
const semanticOf = ({ semantic }: Varying) => semantic?.toUpperCase().replace(/(?<!\d)0$/, "");

function faultOfInput(input: Varying, outputs: readonly Varying[], vertex: string): Fault | undefined {
  const namesake = outputs.find((output) => input.semantic && semanticOf(output) === semanticOf(input));
  const moved = namesake && namesake.location !== input.location ? namesake : undefined;
  const hint = moved
    ? `; its ${moved.semantic} is at location ${moved.location}, as locations follow the order of declaration`
    : "";
  for (let location = input.location; covers(input, location); location++) {
    const output = outputs.find((output) => covers(output, location) && output.component === input.component);
    const subject = `input ${describe(input)} at location ${location}`;
    if (!output) return { code: "link-missing-output", message: `${subject} is not an output of ${vertex}${hint}` };
    if (typeOf(output) !== typeOf(input)) {
      return {
        code: "link-type",
        message: `${subject} is ${typeOf(input)}, but ${vertex} writes ${describe(output)} there as ${typeOf(output)}${hint}`,
      };
    }
    if (moved)
      return {
        code: "link-semantic",
        message: `${subject} receives ${describe(output)} from ${vertex}${hint}`,
        isWarning: true,
      };
  }
  return undefined;
}

const interpolationOf = ({ scalar, interpolation, sampling }: Varying) =>
  interpolation === "flat" || !scalar.startsWith("float")
    ? "nointerpolation"
    : [interpolation ?? "linear", sampling].join(" ").trim();

/** Other APIs take the fragment shader's word for how a value is interpolated, but WebGPU wants both to agree. */
function faultsOfInterpolation(inputs: readonly Varying[], outputs: readonly Varying[], vertex: string): Fault[] {
  return inputs.flatMap((input) => {
    const output = outputs.find((output) => covers(output, input.location));
    if (!output || interpolationOf(output) === interpolationOf(input)) return [];
    const message = `input ${describe(input)} is ${interpolationOf(input)}, but ${vertex} declares it ${interpolationOf(output)}; in WGSL they must agree`;
    return { code: "link-interpolation", message };
  });
}

function signatureOf(
  shader: CompiledShader,
  argument: string,
  target: "dxil" | "dxbc",
  side: "input" | "output",
): SignatureRow[] {
  try {
    return readSignature(shader[target]?.code as Uint8Array, side);
  } catch (cause) {
    throw new TypeError(`${argument}.${target}.code must be a whole ${target.toUpperCase()} container`, { cause });
  }
}

const placeOf = ({ register, mask }: SignatureRow) =>
  `register ${register}.${[..."xyzw"].filter((_, at) => mask & (1 << at)).join("")}`;

/** Direct3D 12 links by register, and which register a value gets depends on all that are declared with it. */
function faultOfRegisters(
  vertex: CompiledShader,
  fragment: CompiledShader,
  target: "dxil" | "dxbc",
  vertexLabel: string,
): Fault | undefined {
  if (!vertex[target] || !fragment[target]) return undefined;
  const outputs = signatureOf(vertex, "vertex", target, "output");
  for (const input of signatureOf(fragment, "fragment", target, "input")) {
    const output = outputs.find(({ semantic, index }) => semantic === input.semantic && index === input.index);
    if (!output || (output.register === input.register && (input.mask & ~output.mask) === 0)) continue;
    const varying =
      input.semantic === "TEXCOORD"
        ? metadataFor(fragment, target).inputs.find((varying) => covers(varying, input.index))
        : undefined;
    const places = `${varying ? describe(varying) : input.semantic} is read from ${placeOf(input)}, but ${vertexLabel} writes it to ${placeOf(output)}`;
    return {
      code: "link-register",
      message: `in ${target.toUpperCase()}, ${places}: declare all of its outputs as inputs, with the same interpolation`,
    };
  }
  return undefined;
}

/** `D3D_NAME`'s numbers for what only the vertex shader can give: the source's own semantics, and the two distances. */
const PASSED_ON = [0, 2, 3];

/** In the native convention Direct3D finds each input by its semantic, and then wants it in the same register. */
function faultsOfSemantics(
  vertex: CompiledShader,
  fragment: CompiledShader,
  target: "dxil" | "dxbc",
  label: string,
): Fault[] {
  const outputs = signatureOf(vertex, "vertex", target, "output");
  const faults = signatureOf(fragment, "fragment", target, "input").flatMap((input): Fault[] => {
    const output = outputs.find(({ semantic, index }) => semantic === input.semantic && index === input.index);
    const subject = `in Direct3D, input ${input.semantic}${input.index}`;
    if (!output)
      return PASSED_ON.includes(input.systemValue)
        ? [{ code: "link-missing-output", message: `${subject} is not an output of ${label}` }]
        : [];
    if (output.componentType !== input.componentType)
      return [{ code: "link-type", message: `${subject} has another type than ${label} writes` }];
    if (output.register === input.register && (input.mask & ~output.mask) === 0) return [];
    const message = `${subject} is read from ${placeOf(input)}, but ${label} writes it to ${placeOf(output)}: declare the outputs before it as inputs too, in the same order`;
    return [{ code: "link-register", message }];
  });
  // One register that is out of place moves all that follow, and so does any other fault.
  const others = faults.filter(({ code }) => code !== "link-register");
  return others.length > 0 ? others : faults.slice(0, 1);
}

const faultsOfBuiltIn = (vertex: Metadata, builtIn: string, label: string): Fault[] =>
  vertex.builtInOutputs.includes(builtIn)
    ? []
    : [{ code: "link-missing-output", message: `SV_${builtIn} is not an output of ${label}` }];

function faultsOfLocations(vertex: Metadata, fragment: Metadata, label: string): Fault[] {
  const distances = ["ClipDistance", "CullDistance"].filter((builtIn) => fragment.builtInInputs.includes(builtIn));
  return [
    ...fragment.inputs.flatMap((input) => faultOfInput(input, vertex.outputs, label) ?? []),
    ...["Position", ...distances].flatMap((builtIn) => faultsOfBuiltIn(vertex, builtIn, label)),
  ];
}

/** Without a target, it goes by the two shaders' metadata alone. */
function faultsOn(
  target: Target | undefined,
  vertex: CompiledShader,
  fragment: CompiledShader,
  label: string,
): Fault[] {
  const viewOf = (shader: CompiledShader) => (target ? metadataFor(shader, target) : shader.metadata);
  const [from, to] = [viewOf(vertex), viewOf(fragment)];
  const isContainer = target === "dxil" || target === "dxbc";
  if (from.convention !== to.convention && [from, to].some(({ convention }) => convention === "direct3d"))
    return [{ code: "link-convention", message: `only one of this and ${label} has Direct3D's native interface` }];
  if (isContainer && to.convention)
    return [...faultsOfSemantics(vertex, fragment, target, label), ...faultsOfBuiltIn(from, "Position", label)];
  const faults = faultsOfLocations(from, to, label);
  if (target === "wgsl") faults.push(...faultsOfInterpolation(to.inputs, from.outputs, label));
  return faults;
}

function checkStage(shader: CompiledShader, stage: Stage): void {
  checkCompiledShader(shader, stage);
  if (shader.metadata.stage !== stage)
    throw new TypeError(`${stage} must be a ${stage} shader, but ${shader.name} is a ${shader.metadata.stage} shader`);
}

/** What would keep the two from linking, or link them wrongly. An empty list means that they fit. */
export function checkPipeline(vertex: CompiledShader, fragment: CompiledShader): Diagnostic[] {
  checkStage(vertex, "vertex");
  checkStage(fragment, "fragment");
  const label = labelOf(vertex.name, variantKey(vertex.variant));
  const shared = targetsOf(vertex).filter((target) => fragment[target]);
  const found = (shared.length > 0 ? shared : [undefined]).flatMap((it) => faultsOn(it, vertex, fragment, label));
  const faults = [...new Map(found.map((fault) => [fault.message, fault])).values()];
  // After another error the registers differ as a matter of course.
  if (!fragment.metadata.convention && faults.every(({ isWarning }) => isWarning)) {
    const fault =
      faultOfRegisters(vertex, fragment, "dxil", label) ?? faultOfRegisters(vertex, fragment, "dxbc", label);
    if (fault) faults.push(fault);
  }
  return faults.map(({ code, message, isWarning }) =>
    (isWarning ? unplacedWarning : unplacedError)(code, message, fragment.name),
  );
}
