import { compile } from "shadercross-wasm";
import { generateCHeader } from "shadercross-wasm/codegen";
import { expect, test } from "vitest";

const MAIN = "float4 main() : SV_Target { return 0; }";
const reflected = (source, options) => compile({ name: "a.frag", source }, { reflectSource: true, ...options });
const byName = (list, key) => Object.fromEntries(list.map((it) => [it.name, it[key]]));
const ofMembers = async (declarations, key, before = "") => {
  const { metadata } = await reflected(`${before}\ncbuffer B : register(b0, space3) {\n${declarations}\n};\n${MAIN}`);
  return byName(metadata.resources[0].members, key);
};

const MATERIAL = `
enum class Blend : uint { Solid, Glass = 4, Smoke };
// What the artist sets
cbuffer Surface : register(b0, space3) {
  /// Paint
  float3 colour < string Widget = "Colour"; bool Hdr = true; float2 Range = float2(0, 4); > = { 1, 0.25, 0 };
  float gloss < int Order = -1; >= 0.3; // How shiny
  bool wet = true;
  Blend blend = Blend::Glass;
};
Texture2D mask : register(t0, space2) < string File = "a\\"b.png"; >;
SamplerState nearest : register(s0, space2);
float4 main(float2 uv : UV) : SV_Target { return mask.Sample(nearest, uv) * float4(colour, blend == Blend::Smoke); }`;

test.each(["sdl", "native"])("a material's facts, in the %s convention, with no warning", async (convention) => {
  const { metadata, warnings } = await reflected(MATERIAL, { convention, targets: ["dxil"] });
  expect(warnings).toEqual([]);
  const [surface, mask] = metadata.resources;
  expect(surface).toMatchObject({ sourceType: "cbuffer", comment: "What the artist sets" });
  expect(mask).toMatchObject({ sourceType: "Texture2D", annotations: { File: 'a"b.png' } });
  expect(surface.members).toMatchObject([
    {
      sourceType: "float3",
      used: true,
      comment: "Paint",
      default: [1, 0.25, 0],
      annotations: { Widget: "Colour", Hdr: true, Range: [0, 4] },
    },
    { sourceType: "float", used: false, comment: "How shiny", default: 0.3, annotations: { Order: -1 } },
    { sourceType: "bool", used: false, default: true, type: { scalar: "uint32" } },
    { sourceType: "Blend", used: true, default: 4, enumerators: { Solid: 0, Glass: 4, Smoke: 5 } },
  ]);
});

test("the code is the same without the option, which then warns and adds nothing", async () => {
  const [plain, full] = [await reflected(MATERIAL, { reflectSource: false }), await reflected(MATERIAL)];
  for (const target of ["spirv", "dxil", "msl"]) expect(full[target]).toEqual(plain[target]);
  expect(new Set(plain.warnings.map(({ code }) => code))).toEqual(new Set(["effect-syntax", "ignored-initializer"]));
  expect(Object.keys(plain.metadata.resources[0].members[0]).sort()).toEqual(["name", "offset", "size", "type"]);
  expect(generateCHeader([full])).toContain("How shiny");
});

test("defaults are converted to the member's type, and flattened as an initialiser is", async () => {
  const members = `float2x2 m = { 1, 2, 3, 4 }; float3 all = 2; int cut = 2.9; uint top = -1; float sum = HALF * 3;
    P pairs[2] = { 1, 1, 0, 2 }; float none;`;
  expect(await ofMembers(members, "default", "static const float HALF = 0.5; struct P { bool on; int n; };")).toEqual({
    m: [1, 2, 3, 4],
    all: [2, 2, 2],
    cut: 2,
    top: 4294967295,
    sum: 1.5,
    pairs: [true, 1, false, 2],
  });
});

test("what cannot be given is reported where it stands", async () => {
  const { warnings, metadata } = await reflected(`float a = 1;\nfloat b = a * 2;\nfloat c = 1.#INF;\n${MAIN}`, {
    bindings: "unchecked",
  });
  expect(warnings.map(({ code, line }) => `${code} ${line}`)).toEqual([
    "ignored-initializer 2",
    "ignored-initializer 3",
  ]);
  expect(byName(metadata.resources[0].members, "default")).toEqual({ a: 1 });
  await expect(reflected(`float a;\nfloat b < float Max = a; >;\n${MAIN}`)).rejects.toThrow(/2:23.*not-constant/);
  await expect(reflected(`float b < float Max; >;\n${MAIN}`)).rejects.toThrow(/1:20.*expected '='/);
});

test("types are spelled as they were written", async () => {
  const before =
    "typedef float3 Colour; namespace n { struct S { half h; }; } template <typename T> struct Box { T it; };";
  const members = "Colour a; row_major matrix b; vector<int,2> c; dword d[3]; n::S e; unsigned int f; Box<bool> g;";
  expect(await ofMembers(members, "sourceType", before)).toEqual({
    a: "Colour",
    b: "matrix",
    c: "vector<int, 2>",
    d: "dword",
    e: "n::S",
    f: "uint",
    g: "Box<bool>",
  });
  expect((await ofMembers(members, "type", before)).g.members[0].sourceType).toBe("bool");
});

test.each(["\n", "\r\n"])("each comment goes to its own declaration, with %j at the ends of lines", async (end) => {
  const members = `
    // One,
    // and two
    float a; // loses to the one above
    float b;
    // Parted by a blank line

    float c < string Url = "x://y"; >; ///< Behind
    /**
     * A block
     */
    [[vk::offset(16)]]
    float d;
    float e; float f; /* Of f */
    // Of g
    float g; float h;
    float i, j; // Of both
    float k; /* Spills
                over */
    float l;`;
  expect(await ofMembers(members.replaceAll("\n", end), "comment")).toEqual({
    a: "One,\nand two",
    c: "Behind",
    d: "A block",
    f: "Of f",
    g: "Of g",
    i: "Of both",
    j: "Of both",
    k: "Spills\nover",
  });
});

test("use is known for each member of each buffer, however deep, and not for dead code", async () => {
  const { metadata } = await reflected(`
    struct Light { float3 colour; float range; };
    cbuffer B : register(b0, space3) { Light sun, lamps[4]; int at; float dead; };
    StructuredBuffer<Light> all : register(t0, space2);
    float range(Light light) { return light.range; }
    float4 main() : SV_Target { return float4(sun.colour + all[at].colour, range(lamps[at]) + (false ? dead : 0)); }`);
  const [buffer, all] = metadata.resources;
  expect(byName(buffer.members, "used")).toEqual({ sun: true, lamps: true, at: true, dead: false });
  expect(byName(buffer.members[0].type.members, "used")).toEqual({ colour: true, range: false });
  expect(byName(buffer.members[1].type.element.members, "used")).toEqual({ colour: false, range: true });
  expect(byName(all.members, "used")).toEqual({ colour: true, range: false });
  expect(all.element.type.members).toEqual(all.members);
});

test("an edit of a comment alone shows, although the tokens are those of an earlier shader", async () => {
  const padding = Array.from({ length: 400 }, (_, at) => `float f${at}(float x) { return x + ${at}; }`).join("\n");
  for (const word of ["first", "second", "third"])
    expect(await ofMembers(`float a; // ${word}`, "comment", padding)).toEqual({ a: word });
});
