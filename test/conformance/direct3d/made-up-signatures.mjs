// Makes up root signatures, about half of them faulty, and shaders that may or may not fit them.
import { Dice } from "../../random/generator/dice.mjs";

const words = (text) => text.trim().split(/\s+/);
const STAGES = words("VERTEX HULL DOMAIN GEOMETRY PIXEL AMPLIFICATION MESH");
const ROOT_FLAGS = [
  ...STAGES.map((stage) => `DENY_${stage}_SHADER_ROOT_ACCESS`),
  ...words(`ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT ALLOW_STREAM_OUTPUT LOCAL_ROOT_SIGNATURE
    CBV_SRV_UAV_HEAP_DIRECTLY_INDEXED SAMPLER_HEAP_DIRECTLY_INDEXED`),
];
const RANGE_FLAGS = words(`DATA_VOLATILE DATA_STATIC DATA_STATIC_WHILE_SET_AT_EXECUTE DESCRIPTORS_VOLATILE
  DESCRIPTORS_STATIC_KEEPING_BUFFER_BOUNDS_CHECKS`);
const FILTERS =
  words(`MIN_MAG_MIP_POINT MIN_MAG_POINT_MIP_LINEAR MIN_POINT_MAG_LINEAR_MIP_POINT MIN_POINT_MAG_MIP_LINEAR
  MIN_LINEAR_MAG_MIP_POINT MIN_LINEAR_MAG_POINT_MIP_LINEAR MIN_MAG_LINEAR_MIP_POINT MIN_MAG_MIP_LINEAR ANISOTROPIC`);
const COMPARISONS = words("NEVER LESS EQUAL LESS_EQUAL GREATER NOT_EQUAL GREATER_EQUAL ALWAYS");
const COLORS = words("TRANSPARENT_BLACK OPAQUE_BLACK OPAQUE_WHITE OPAQUE_BLACK_UINT OPAQUE_WHITE_UINT");
const FLOATS = words("0 -0 -0.0 +3 1.f 2F .5 -.25e1 1e-3f 15.99 -16 0.1 7. 1E+1");
const ODD_NUMBERS =
  words(`+2 007 -1 -0 0x10 1.0 2f 1u 17 15.991 -16.01 1e 1e-400 1e-320 . - inf nan 16777217 -2147483648
  -2147483649 3.402823466e+38f 3.4028235e38 4294967279 4294967280 4294967294 4294967295 4294967296`);
const LETTER = { CBV: "b", SRV: "t", UAV: "u", Sampler: "s" };

/** `bound` lists the registers that the text binds. */
function signature(dice, version) {
  const bound = [];
  const number = (usual) => (dice.chance(0.03) ? dice.pick(ODD_NUMBERS) : usual);
  const maybe = (share, key, value) => (dice.chance(share) ? [`${key}=${value}`] : []);
  const flags = (names) =>
    dice.chance(0.1) ? "0" : dice.several(1, 1 + dice.chance(0.3), () => dice.pick(names)).join("|");
  const dataFlags = (names) => maybe(version === "1.0" ? 0.02 : 0.3, "flags", flags(names));
  const visibility = () =>
    maybe(0.4, "visibility", `SHADER_VISIBILITY_${dice.pick(["ALL", "VERTEX", "PIXEL", dice.pick(STAGES)])}`);
  const clause = (name, letter, ...rest) => {
    const [register, space] = [dice.below(12), dice.chance(0.4) ? dice.below(4) : undefined];
    bound.push({ letter, register, space: space ?? 0 });
    const place = [letter + number(register), ...(space === undefined ? [] : [`space=${number(space)}`])];
    return `${name}(${dice.shuffled([...place, ...rest.flat()]).join(", ")})`;
  };
  const range = (name) =>
    clause(
      name,
      LETTER[name],
      maybe(0.5, "numDescriptors", number(dice.pick([1, 2, 2, 3, 4, 5, "unbounded"]))),
      maybe(0.3, "offset", number(dice.pick([0, 5, "DESCRIPTOR_RANGE_OFFSET_APPEND"]))),
      dataFlags(RANGE_FLAGS.slice(name === "Sampler" ? 2 : 0)),
    );
  const table = (names) =>
    `DescriptorTable(${dice.shuffled([...dice.several(1, 3, () => range(dice.pick(names))), ...visibility()]).join(", ")})`;
  const descriptor = (name) => clause(name, LETTER[name], visibility(), dataFlags(RANGE_FLAGS.slice(0, 3)));
  const sampler = () =>
    clause(
      "StaticSampler",
      "s",
      visibility(),
      maybe(0.7, "filter", `FILTER_${dice.pick(["", "COMPARISON_", "MINIMUM_", "MAXIMUM_"])}${dice.pick(FILTERS)}`),
      ...[..."UVW"].map((axis) =>
        maybe(0.3, `address${axis}`, `TEXTURE_ADDRESS_${dice.pick(words("WRAP MIRROR CLAMP BORDER MIRROR_ONCE"))}`),
      ),
      ...words("mipLODBias minLOD maxLOD").map((key) =>
        maybe(0.3, key, dice.pick(dice.chance(0.2) ? ODD_NUMBERS : FLOATS)),
      ),
      maybe(0.3, "maxAnisotropy", number(dice.below(17))),
      maybe(0.3, "comparisonFunc", `COMPARISON_${dice.pick(COMPARISONS)}`),
      maybe(0.3, "borderColor", `STATIC_BORDER_COLOR_${dice.pick(COLORS)}`),
    );
  const makers = [
    () => table(["CBV", "SRV", "UAV"]),
    () => table(dice.chance(0.9) ? ["Sampler"] : ["Sampler", "SRV"]),
    () => descriptor(dice.pick(["CBV", "SRV", "UAV"])),
    () => clause("RootConstants", "b", visibility(), maybe(0.97, "num32BitConstants", number(dice.below(70)))),
    sampler,
  ];
  const clauses = dice.several(0, 4, () => dice.pick(makers)());
  if (dice.chance(0.4)) clauses.push(`RootFlags(${flags(ROOT_FLAGS)})`);
  return { text: disturb(dice, dice.shuffled(clauses).join(", ")), bound };
}

/** Changes spaces and letter case, and now and then drops, doubles or moves a token. */
function disturb(dice, text) {
  const tokens = text.split(/ ?([,=|()]) ?/).filter(Boolean);
  if (tokens.length > 0 && dice.chance(0.2))
    tokens.splice(dice.below(tokens.length + 1), dice.below(3), ...dice.several(0, 1, () => dice.pick(tokens)));
  const recase = (token) =>
    dice.chance(token.length > 3 ? 0.1 : 0.005) ? token[dice.pick(["toUpperCase", "toLowerCase"])]() : token;
  return tokens.map((token) => recase(token) + dice.pick(["", "", " ", "  "])).join("");
}

/** For each letter, types and a way to read a float from `$`. */
const RESOURCES = {
  b: [["ConstantBuffer<Block>", "$.value"]],
  s: [["SamplerState", "image.SampleLevel($, 0, 0)"]],
  t: [
    ["Texture1D<float>", "$[0]"],
    ["Buffer<float>", "$[0]"],
    ["StructuredBuffer<float>", "$[0]"],
    ["ByteAddressBuffer", "$.Load(0)"],
  ],
  u: [
    ["RWBuffer<float>", "$[0]"],
    ["RWByteAddressBuffer", "$.Load(0)"],
    ["RWStructuredBuffer<float>", "$[0]"],
    ["RWStructuredBuffer<float>", "$.IncrementCounter()"],
  ],
};
const ENTRY_POINTS = {
  vertex: (sum) => `float4 main() : SV_Position { return ${sum}; }`,
  fragment: (sum) => `float4 main() : SV_Target { return ${sum}; }`,
  compute: (sum) => `[numthreads(1, 1, 1)] void main() { result[0] = ${sum}; }`,
};
const FIXTURES = `struct Block { float value; };
Texture1D<float> image : register(t0, space9);
RWBuffer<float> result : register(u0, space9);`;

/** A source that defines the macro `SIGNATURE`. With `stage`, it is also a shader that has it as its attribute. */
export function generate(seed) {
  const dice = new Dice(`root signature ${seed}`);
  const version = dice.pick(["1.0", "1.1", "1.1"]);
  const { text, bound } = signature(dice, version);
  if (dice.chance(0.5)) return { version, text, source: `#define SIGNATURE "${text}"\n` };

  const stage = dice.pick(Object.keys(ENTRY_POINTS));
  const lines = [`#define SIGNATURE "DescriptorTable(SRV(t0, space=9), UAV(u0, space=9)), " "${text}"`, FIXTURES];
  const reads = [..."btus"].flatMap((letter) => {
    const place = dice.pick(bound.filter((it) => it.letter === letter));
    if (!place || dice.chance(0.3)) return [];
    const [type, read] = dice.pick(RESOURCES[letter]);
    const array = dice.pick(["", "", "", "", "[2]", "[]"]);
    lines.push(
      `${type} ${letter}${array} : register(${letter}${place.register + dice.chance(0.1)}, space${place.space});`,
    );
    return dice.chance(0.9) ? [read.replace("$", array ? `${letter}[1]` : letter)] : [];
  });
  lines.push(`[RootSignature(SIGNATURE)] ${ENTRY_POINTS[stage](["1", ...reads].join(" + "))}`);
  return { version, text, stage, source: `${lines.join("\n")}\n` };
}
