// Loads, samples, gathers and stores. Samplers take the nearest texel, and coordinates stay clear of the edges between texels.
import { expression } from "./expressions.mjs";
import { STORED, UNIT, fit, floatText } from "./floats.mjs";
import { swizzle } from "./places.mjs";
import { STORAGE_SIDE, TEXTURE } from "./sizes.mjs";
import { code, joined, optional, value } from "./tree.mjs";
import { FLOAT, INT, UINT, vectorOf } from "./types.mjs";

/** `axes` take offsets, and `count` coordinates. */
const SAMPLED = [
  { name: "picture", type: "Texture2D<float4>", axes: 2, count: 2 },
  { name: "layers", type: "Texture2DArray<float4>", axes: 2, count: 3 },
  { name: "volume", type: "Texture3D<float4>", axes: 3, count: 3 },
];
const NUMBERS = { name: "numbers", type: "Texture2D<int4>", axes: 2, count: 2 };
const DEPTHS = { name: "depths", type: "Texture2D<float>", axes: 2, count: 2 };
const OWN_TEXEL = `uint2(id % ${STORAGE_SIDE}u, id / ${STORAGE_SIDE}u)`;
const CHANNELS = ["", "Red", "Green", "Blue", "Alpha"];

const declared = (type, name, register) => optional(code`${type} ${name} : register(${register});`, name);

/** inputs.mjs knows a sampler by its name. */
export const TEXTURES = [
  ...[...SAMPLED, NUMBERS, DEPTHS].map(({ name, type }, at) => declared(type, name, `t${2 + at}, space0`)),
  declared("SamplerState", "repeating", "s2, space0"),
  declared("SamplerState", "clamping", "s3, space0"),
  declared("SamplerComparisonState", "comparing", "s6, space0"),
  declared("RWTexture2D<uint>", "counters", "u3, space1"),
  declared("RWTexture2D<float4>", "canvas", "u4, space1"),
];

/** A texel of one word can stand wherever a variable can. */
export const declareCounter = (scope) =>
  scope.declare(`counters[${OWN_TEXEL}]`, UINT, { isInBuffer: true, isShared: true });

const vector = (scalar, parts) => code`${scalar}${parts.length}(${joined(parts)})`;
const small = (scope, depth, mask) =>
  scope.dice.chance(0.3) ? scope.dice.below(mask + 1) : code`(${expression(scope, INT, depth - 1)} & ${mask})`;
const offsetOf = ({ dice }, { axes }, low = -8, high = 7) =>
  vector(
    "int",
    dice.several(axes, axes, () => dice.between(low, high)),
  );
const maybe = ({ dice }, argument) => (dice.chance(0.5) ? [argument] : []);
const samplerOf = ({ dice }) => dice.pick(["repeating", "clamping"]);
const method = ({ name }, called, ...args) => code`${name}.${called}(${joined(args)})`;

/** `texels` gives a whole number for each axis. */
function coordinates(scope, { axes, count }, depth, texels = () => code`${small(scope, depth, 15)} - 4`) {
  const sides = [TEXTURE.side, TEXTURE.side, TEXTURE.depth].slice(0, axes);
  const scaled = sides.map((side, axis) => code`(${texels(axis)} + 0.25f) / ${floatText(side)}`);
  return vector("float", count > axes ? [...scaled, small(scope, depth, TEXTURE.depth - 1)] : scaled);
}

function load(scope, texture, depth) {
  const at = (mask) =>
    vector(
      "int",
      [mask, mask, 1].slice(0, texture.count).map((one) => small(scope, depth, one)),
    );
  const level = () => small(scope, depth, 1);
  const whole = (mask) => code`int${texture.count + 1}(${at(mask)}, ${level()})`;
  // DXC's DXIL fails on an index into a swizzle of a subscript, which the sum hides.
  return scope.dice.first([
    [1, () => code`(${texture.name}[${at(7)}] + 0)`],
    [0.5, () => code`(${texture.name}.mips[${level()}][${at(3)}] + 0)`],
    [1, () => method(texture, "Load", whole(3))],
    [texture.axes === 2 && 1, () => method(texture, "Load", whole(1), offsetOf(scope, texture, 0, 2))],
  ]);
}

function sampleAtLevel(scope, texture, depth) {
  const { dice } = scope,
    start = [samplerOf(scope), coordinates(scope, texture, depth)],
    offset = maybe(scope, offsetOf(scope, texture));
  if (dice.chance(0.6)) return method(texture, "SampleLevel", ...start, small(scope, depth, 3), ...offset);
  const gradient = (along) =>
    vector(
      "float",
      [0, 1, 2].slice(0, texture.axes).map((axis) => (axis === along ? dice.pick([0.125, 0.25, -0.5]) : 0)),
    );
  return method(texture, "SampleGrad", ...start, gradient(0), gradient(1), ...offset);
}

function gather(scope, texture, depth) {
  const { dice } = scope,
    channel = dice.pick(CHANNELS);
  const offset = () =>
    channel && dice.chance(0.15) ? code`int2(${small(scope, depth, 3)}, -1)` : offsetOf(scope, texture);
  const count = dice.pick(channel ? [0, 1, 4] : [0, 1]),
    at = coordinates(scope, texture, depth);
  return method(texture, `Gather${channel}`, samplerOf(scope), at, ...dice.several(count, count, offset));
}

/** The reference lies between the values that texels have. */
function compare(scope, called, at, depth) {
  const reference = code`${fit(scope.dice, expression(scope, FLOAT, depth - 1), STORED)} + 0.125f`;
  return method(DEPTHS, called, "comparing", at, reference, ...maybe(scope, offsetOf(scope, DEPTHS)));
}

function readCanvas(scope) {
  if (scope.stage !== "compute" || !scope.canRead(["canvas"])) return undefined;
  scope.read(["canvas"]);
  return code`(canvas[${OWN_TEXEL}] + 0)`;
}

/** A scalar or vector of floats or of `int`, from a lookup that needs no other lane. */
export function lookup(scope, type, depth) {
  const { dice } = scope,
    part = (texel) => value(type, code`${texel}${swizzle(dice, vectorOf(type.scalar, 4), type.count)}`, STORED);
  if (type.scalar === "int") return part(load(scope, NUMBERS, depth));
  const compared = (called) => compare(scope, called, coordinates(scope, DEPTHS, depth), depth);
  return dice.first([
    [2, () => part(load(scope, dice.pick(SAMPLED), depth))],
    [2, () => part(sampleAtLevel(scope, dice.pick(SAMPLED), depth))],
    [3, () => part(gather(scope, dice.pick(SAMPLED.slice(0, 2)), depth))],
    [0.5, () => part(compared("GatherCmp"))],
    [type === FLOAT && 1, () => value(type, compared("SampleCmpLevelZero"), UNIT)],
    [
      1,
      () => {
        const texel = readCanvas(scope);
        return texel && part(texel);
      },
    ],
  ]);
}

/** A sample at a level that the quad finds. Its coordinates step by a power of two from pixel to pixel. */
export function sampleInQuad(scope) {
  const { dice } = scope,
    texture = dice.pick(SAMPLED),
    step = dice.pick([1, 2, 4]);
  const texels = (axis) => `${axis < 2 ? `pixel.${"xy"[axis]} * ${step} + ` : ""}${dice.between(-4, 9)}`;
  // A layer must be the same for the whole quad.
  const at = (of) => {
    const spatial = coordinates(scope, { axes: of.axes }, 0, texels);
    return of.count > of.axes ? code`float3(${spatial}, ${dice.below(TEXTURE.depth)})` : spatial;
  };
  if (dice.chance(0.15)) return value(FLOAT, compare(scope, "SampleCmp", at(DEPTHS), 1), UNIT);
  const bias = maybe(scope, floatText(dice.between(-1, 1)));
  const args = [samplerOf(scope), at(texture), ...bias, ...maybe(scope, offsetOf(scope, texture))];
  return value(vectorOf("float", 4), method(texture, bias.length ? "SampleBias" : "Sample", ...args), STORED);
}

function storeCanvas(scope) {
  scope.read(["canvas"]);
  const texel = fit(scope.dice, expression(scope, vectorOf("float", 4), 2), STORED);
  scope.write(["canvas"]);
  return code`canvas[${OWN_TEXEL}] = ${texel};`;
}

function noteDimensions(scope) {
  const texture = scope.dice.pick(SAMPLED),
    name = scope.name("v"),
    parts = [..."xyzw"].slice(0, texture.count + 1).map((part) => `${name}.${part}`);
  const query = method(texture, "GetDimensions", small(scope, 1, 1), ...parts);
  scope.write(["hash"]);
  return code`uint${parts.length} ${name};\n${query};\nnote(${name});`;
}

export const textureStatement = (scope) =>
  scope.stage === "compute" && scope.dice.chance(0.75) ? storeCanvas(scope) : noteDimensions(scope);
