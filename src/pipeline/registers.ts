// Linking by semantic and register, as Direct3D does.
import { metadataFor } from "../views.js";
import { type Fault, type Link, type Member, missingOutput } from "./link.js";
import { covers, describe } from "./locations.js";
import { readSignature, type Side, type SignatureRow } from "./signature.js";

type Container = "dxil" | "dxbc";

/** `D3D_NAME`'s numbers. */
const [OWN_SEMANTIC, POSITION, CLIP_DISTANCE, CULL_DISTANCE, PRIMITIVE_ID] = [0, 1, 2, 3, 7];

function signatureOf({ shader, argument }: Member, target: Container, side: Side): SignatureRow[] {
  try {
    return readSignature(shader[target]?.code as Uint8Array, side);
  } catch (cause) {
    throw new TypeError(`${argument}.${target}.code must be a whole ${target.toUpperCase()} container`, { cause });
  }
}

const placeOf = ({ register, mask }: SignatureRow) =>
  `register ${register}.${[..."xyzw"].filter((_, at) => mask & (1 << at)).join("")}`;
const namesakeOf = (input: SignatureRow, outputs: readonly SignatureRow[]) =>
  outputs.find(({ semantic, index, stream }) => semantic === input.semantic && index === input.index && stream === 0);
const isInPlace = (input: SignatureRow, output: SignatureRow) =>
  output.register === input.register && (input.mask & ~output.mask) === 0;

/** In SDL's convention: which register a value gets depends on all that are declared with it. */
export function faultOfRegisters({ from, to, label }: Link, target: Container): Fault | undefined {
  if (!from.shader[target] || !to.shader[target]) return undefined;
  const outputs = signatureOf(from, target, "output");
  for (const input of signatureOf(to, target, "input")) {
    const output = namesakeOf(input, outputs);
    if (!output || isInPlace(input, output)) continue;
    const varying =
      input.semantic === "TEXCOORD"
        ? metadataFor(to.shader, target).inputs.find((varying) => covers(varying, input.index))
        : undefined;
    const places = `${varying ? describe(varying) : input.semantic} is read from ${placeOf(input)}, but ${label} writes it to ${placeOf(output)}`;
    return {
      code: "link-register",
      message: `in ${target.toUpperCase()}, ${places}: declare all of its outputs as inputs, with the same interpolation`,
    };
  }
  return undefined;
}

/** What a stage can only have from the one before it. */
function isPassedOn({ systemValue }: SignatureRow, { from, to }: Link): boolean {
  if (systemValue === POSITION) return to.shader.stage !== "fragment";
  if (systemValue === PRIMITIVE_ID) return from.shader.stage === "geometry" || from.shader.stage === "mesh";
  return [OWN_SEMANTIC, CLIP_DISTANCE, CULL_DISTANCE].includes(systemValue);
}

function faultsOfRows(inputs: readonly SignatureRow[], outputs: readonly SignatureRow[], link: Link): Fault[] {
  const { label } = link;
  const faults = inputs.flatMap((input): Fault[] => {
    const output = namesakeOf(input, outputs);
    const subject = `in Direct3D, input ${input.semantic}${input.index}`;
    if (!output) return isPassedOn(input, link) ? [missingOutput(subject, label)] : [];
    if (output.componentType !== input.componentType)
      return [{ code: "link-type", message: `${subject} has another type than ${label} writes` }];
    // A mesh shader's outputs are found by semantic alone.
    if (link.from.shader.stage === "mesh" || isInPlace(input, output)) return [];
    const message = `${subject} is read from ${placeOf(input)}, but ${label} writes it to ${placeOf(output)}: declare the outputs before it as inputs too, in the same order`;
    return [{ code: "link-register", message }];
  });
  // One register that is out of place moves all that follow, and so does any other fault.
  const others = faults.filter(({ code }) => code !== "link-register");
  return others.length > 0 ? others : faults.slice(0, 1);
}

/** In the native convention Direct3D finds each input by its semantic, and then wants it in the same register. */
export function faultsOfSemantics(link: Link, target: Container): Fault[] {
  const { from, to } = link;
  const outputs = signatureOf(from, target, "output");
  if (from.shader.stage === "mesh") outputs.push(...signatureOf(from, target, "group"));
  const faults = faultsOfRows(signatureOf(to, target, "input"), outputs, link);
  if (from.shader.stage === "tessellationControl")
    faults.push(...faultsOfRows(signatureOf(to, target, "group"), signatureOf(from, target, "group"), link));
  return faults;
}
