// Linking by location, as every API but native Direct3D does.
import type { AnyMetadata, Varying } from "../metadata.js";
import { type Fault, missingOutput } from "./link.js";

export const covers = (varying: Varying, location: number) =>
  location >= varying.location && location < varying.location + (varying.locationCount ?? 1);
const typeOf = ({ scalar, vectorSize }: Varying) => (vectorSize > 1 ? `${scalar}x${vectorSize}` : scalar);
export const describe = ({ name, semantic }: Varying) =>
  semantic && semantic !== name ? `'${name}' (${semantic})` : `'${name}'`;
/** COLOR and color0 are one semantic. */
const semanticOf = ({ semantic }: Varying) => semantic?.toUpperCase().replace(/(?<!\d)0$/, "");

function faultOfInput(input: Varying, outputs: readonly Varying[], label: string): Fault | undefined {
  const namesake = outputs.find((output) => input.semantic && semanticOf(output) === semanticOf(input));
  const moved = namesake && namesake.location !== input.location ? namesake : undefined;
  const hint = moved
    ? `; its ${moved.semantic} is at location ${moved.location}, as locations follow the order of declaration`
    : "";
  for (let location = input.location; covers(input, location); location++) {
    const output = outputs.find((output) => covers(output, location) && output.component === input.component);
    const subject = `input ${describe(input)} at location ${location}`;
    if (!output) return { code: "link-missing-output", message: `${subject} is not an output of ${label}${hint}` };
    if (typeOf(output) !== typeOf(input)) {
      return {
        code: "link-type",
        message: `${subject} is ${typeOf(input)}, but ${label} writes ${describe(output)} there as ${typeOf(output)}${hint}`,
      };
    }
    if (moved)
      return {
        code: "link-semantic",
        message: `${subject} receives ${describe(output)} from ${label}${hint}`,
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
export function faultsOfInterpolation(inputs: readonly Varying[], outputs: readonly Varying[], label: string): Fault[] {
  return inputs.flatMap((input) => {
    const output = outputs.find((output) => covers(output, input.location));
    if (!output || interpolationOf(output) === interpolationOf(input)) return [];
    const message = `input ${describe(input)} is ${interpolationOf(input)}, but ${label} declares it ${interpolationOf(output)}; in WGSL they must agree`;
    return { code: "link-interpolation", message };
  });
}

/** The system values that a stage can only have from the one before it. */
function builtInsPassedOn(from: AnyMetadata, to: AnyMetadata): string[] {
  const passed = ["Position", "ClipDistance", "CullDistance"];
  if (from.stage === "geometry" || from.stage === "mesh") passed.push("PrimitiveId");
  return passed.filter((builtIn) => to.builtInInputs.includes(builtIn));
}

export const faultsOfBuiltIn = (from: AnyMetadata, builtIn: string, label: string): Fault[] =>
  from.builtInOutputs.includes(builtIn) ? [] : [missingOutput(`SV_${builtIn.replace(/Id$/, "ID")}`, label)];

export function faultsOfLocations(from: AnyMetadata, to: AnyMetadata, label: string): Fault[] {
  const outputsFor = ({ patch }: Varying) => from.outputs.filter((output) => output.patch === patch && !output.stream);
  const builtIns = [...(to.stage === "fragment" ? ["Position"] : []), ...builtInsPassedOn(from, to)];
  return [
    ...to.inputs.flatMap((input) => faultOfInput(input, outputsFor(input), label) ?? []),
    ...builtIns.flatMap((builtIn) => faultsOfBuiltIn(from, builtIn, label)),
  ];
}
