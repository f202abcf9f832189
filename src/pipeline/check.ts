// Finds what would keep a vertex shader from linking with a fragment shader.
import { unplacedError } from "../errors.js";
import type { Varying } from "../metadata.js";
import { labelOf, variantKey } from "../pack/keys.js";
import { checkCompiledShader } from "../pack/shaders.js";
import type { CompiledShader, Diagnostic, Stage } from "../types.js";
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
    return readSignature(shader[target]?.code as Uint8Array, target, side);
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
        ? fragment.metadata.inputs.find((varying) => covers(varying, input.index))
        : undefined;
    const places = `${varying ? describe(varying) : input.semantic} is read from ${placeOf(input)}, but ${vertexLabel} writes it to ${placeOf(output)}`;
    return {
      code: "link-register",
      message: `in ${target.toUpperCase()}, ${places}: declare all of its outputs as inputs, with the same interpolation`,
    };
  }
  return undefined;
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
  const { outputs, builtInOutputs } = vertex.metadata;
  const faults = fragment.metadata.inputs.flatMap((input) => faultOfInput(input, outputs, label) ?? []);
  for (const builtIn of ["Position", "ClipDistance", "CullDistance"]) {
    const isNeeded = builtIn === "Position" || fragment.metadata.builtInInputs.includes(builtIn);
    if (isNeeded && !builtInOutputs.includes(builtIn))
      faults.push({ code: "link-missing-output", message: `SV_${builtIn} is not an output of ${label}` });
  }
  if (vertex.wgsl && fragment.wgsl) faults.push(...faultsOfInterpolation(fragment.metadata.inputs, outputs, label));
  // After another error the registers differ as a matter of course.
  if (faults.every(({ isWarning }) => isWarning)) {
    const fault =
      faultOfRegisters(vertex, fragment, "dxil", label) ?? faultOfRegisters(vertex, fragment, "dxbc", label);
    if (fault) faults.push(fault);
  }
  return faults.map(({ code, message, isWarning }) => {
    const error = unplacedError(code, message, fragment.name);
    return isWarning
      ? { ...error, severity: "warning", rendered: `${fragment.name}: warning: ${message} [${code}]` }
      : error;
  });
}
