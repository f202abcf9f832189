// Splits a stage's inputs and outputs into scalars, and names each as the reference would.
import { BuiltIn, Decoration, Storage, nameIn } from "./spirv.mjs";

const MAX_SCALARS = 4096;
/** The built-ins that one stage hands to the next. Those of the second list are not inputs, and are not observed in vertex shaders. */
const HANDED_ON = ["Position", "PointSize", "ClipDistance", "CullDistance", "TessLevelOuter", "TessLevelInner"];
const OF_PRIMITIVES = /^(Primitive|Layer|ViewportIndex|CullPrimitive)/;
/** The stages whose inputs, or outputs, have an element for each vertex or primitive. */
const ARRAYED = {
  [Storage.Input]: ["tessellationControl", "tessellationEvaluation", "geometry"],
  [Storage.Output]: ["tessellationControl", "mesh"],
};

export const locationName = (location, component) => `location ${location}.${"xyzw"[component]}`;

/** Each is { variable, path, type } with { location, component } or { builtIn }. */
function scalarsOf(module, variable, whole) {
  const scalars = [];
  const decoration = (kind) => module.decoration(variable.id, kind);
  // The second source of dual-source blending is D3D's second target.
  let location = decoration(Decoration.Location) + (decoration(Decoration.Index) ?? 0);
  const walk = (type, path, builtIn) => {
    if (scalars.length > MAX_SCALARS || type.count > MAX_SCALARS) throw new Error("the stage's interface is too large");
    if (type.kind === "struct")
      return type.members.forEach((member, index) => {
        location = module.decoration(type.id, Decoration.Location, index) ?? location;
        walk(member, [...path, index], module.decoration(type.id, Decoration.BuiltIn, index));
      });
    if (type.kind === "array" || type.kind === "matrix") {
      for (let index = 0; index < type.count; index++) walk(type.element, [...path, index], builtIn);
      return;
    }
    for (let index = 0; index < (type.count ?? 1); index++)
      scalars.push({
        variable,
        path: type.count ? [...path, index] : path,
        type: type.element ?? type,
        ...(builtIn === undefined
          ? { location, component: (decoration(Decoration.Component) ?? 0) + index }
          : { builtIn }),
      });
    location++;
  };
  walk(whole, [], decoration(Decoration.BuiltIn));
  return scalars;
}

function builtInName({ builtIn, path, variable }, stage) {
  const name = nameIn(BuiltIn, builtIn);
  if (HANDED_ON.includes(name)) return name === "PointSize" ? name : `${name}[${path.at(-1)}]`;
  if (variable.storage !== Storage.Output || stage === "vertex" || !OF_PRIMITIVES.test(name)) return undefined;
  return path.length && name.endsWith("Indices") ? `${name}[${path.at(-1)}]` : name;
}

/** A D3D signature's TEXCOORDN or SV_TargetN is location N, wherever it is packed. Between some stages a position is packed too. */
function nameBySignature({ location, component }, signature, prefix) {
  const element = signature.find(({ register, mask }) => register === location && (mask >> component) & 1);
  const within = element && component - Math.log2(element.mask & -element.mask);
  if (/^(TEXCOORD|SV_Target)$/i.test(element?.semantic)) return prefix + locationName(element.index, within);
  const builtIn = HANDED_ON.find((name) => `SV_${name}`.toUpperCase() === element?.semantic.toUpperCase());
  return builtIn && `${builtIn}[${within}]`;
}

/** libvkd3d-shader puts the patch constants after the control points' registers. */
function signatureOf(table, storage, isPatch) {
  const own = storage === Storage.Input ? table.input : table.output;
  const first = Math.max(-1, ...own.map(({ register }) => register)) + 1;
  return isPatch ? table.patch.map((row) => ({ ...row, register: first + row.register })) : own;
}

/**
 * The variables of one direction, as { variable, rows, type, isPatch, isPerPrimitive, scalars }. Where a variable has an element for each
 * vertex or primitive, `rows` counts them, and the type and the scalars are those of one. A scalar that no neighbour sees has no name.
 */
export function varyingsOf(module, stage, storage, table) {
  const variables = module.globalVariables().filter((variable) => variable.storage === storage);
  return variables.map((variable) => {
    const decoration = (kind) => module.decoration(variable.id, kind);
    const builtIn = nameIn(BuiltIn, decoration(Decoration.BuiltIn));
    const isPatch = Boolean(decoration(Decoration.Patch)) || /^TessLevel/.test(builtIn);
    const isPerPrimitive = stage === "mesh" && (decoration(Decoration.PerPrimitive) || OF_PRIMITIVES.test(builtIn));
    const isArrayed = ARRAYED[storage].includes(stage) && !isPatch && variable.type.kind === "array";
    const type = isArrayed ? variable.type.element : variable.type;
    const prefix = isPatch ? "patch " : isPerPrimitive ? "primitive " : "";
    const nameOf = (scalar) =>
      scalar.builtIn !== undefined
        ? builtInName(scalar, stage)
        : table
          ? nameBySignature(scalar, signatureOf(table, storage, isPatch), prefix)
          : prefix + locationName(scalar.location, scalar.component);
    return {
      variable,
      rows: isArrayed ? variable.type.count : undefined,
      type,
      isPatch,
      isPerPrimitive,
      scalars: scalarsOf(module, variable, type).map((scalar) => ({ ...scalar, name: nameOf(scalar) })),
    };
  });
}
