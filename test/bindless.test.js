// Descriptor heaps and device addresses. test/conformance/cases/bindless validates and runs them.
import { compile, metadataFor } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { rejection } from "./support/shaders.mjs";
import { instructionsOf, Op } from "./support/spirv.mjs";
import { partsOf } from "./tools/container.mjs";

const compute = (globals, body) => ({
  name: "test.comp.hlsl",
  source: `${globals}\n[numthreads(1, 1, 1)] void main(uint id : SV_GroupIndex) { ${body} }`,
});
const native = (shader, options) => compile(shader, { convention: "native", targets: ["spirv", "dxil"], ...options });
const placesOf = ({ resources }) =>
  resources.map(({ name, heap, kind, set, binding }) => `${heap ? `${heap} heap ${kind}` : name} ${set}:${binding}`);

describe("descriptor heaps", () => {
  const HEAPS = compute(
    "Texture2D bound : register(t1); Texture2D unused;",
    `SamplerState smooth = SamplerDescriptorHeap[id];
     Texture2D image = ResourceDescriptorHeap[id], again = ResourceDescriptorHeap[1];
     Texture3D idle = ResourceDescriptorHeap[2];
     AppendStructuredBuffer<float4> list = ResourceDescriptorHeap[3];
     list.Append(image.SampleLevel(smooth, 0, 0) + again.Load(0) + bound.Load(0));`,
  );

  test("take the bindings that are left in set 0, with an entry for each type that is used", async () => {
    expect(placesOf(metadataFor(await native(HEAPS), "spirv"))).toEqual([
      "bound 0:1",
      "sampler heap sampler 0:3",
      "resource heap texture 0:2",
      "resource heap storageBuffer 0:2",
      "counter heap storageBuffer 0:4",
    ]);
  });

  test("go where the options say", async () => {
    const shader = await native(HEAPS, {
      resourceHeapBinding: { set: 1, binding: 5 },
      counterHeapBinding: { set: 2, binding: 6 },
    });
    expect(placesOf(metadataFor(shader, "spirv")).slice(1)).toEqual([
      "sampler heap sampler 0:2",
      "resource heap texture 1:5",
      "resource heap storageBuffer 1:5",
      "counter heap storageBuffer 2:6",
    ]);
  });

  test.each(["native", "sdl"])("are features of DXIL, and not registers, in the %s convention", async (convention) => {
    const { dxil } = await native(HEAPS, { convention });
    const [RESOURCE_HEAP, SAMPLER_HEAP] = [1 << 25, 1 << 26];
    const { SFI0, PSV0 } = partsOf(Buffer.from(dxil.code));
    expect(SFI0.readUInt32LE(0)).toBe(RESOURCE_HEAP | SAMPLER_HEAP);
    expect(PSV0.readUInt32LE(4 + PSV0.readUInt32LE(0))).toBe(1);
  });

  test.each(["dxbc", "msl", "hlsl", "wgsl"])("are refused by name in %s", async (target) => {
    const { diagnostics } = await rejection(native(HEAPS, { targets: [target] }));
    expect(diagnostics).toMatchObject([
      { code: "unsupported-by-target", line: 2, message: expect.stringContaining("SamplerDescriptorHeap") },
    ]);
  });

  test("are coherent if a variable that the handle reaches says so", async () => {
    const COHERENT = 23;
    const isCoherent = async (modifier) => {
      const { spirv } = await native(
        compute(
          "RWByteAddressBuffer at(uint index) { return ResourceDescriptorHeap[index]; }",
          `${modifier} RWByteAddressBuffer words = at(id); words.Store(0, 1);`,
        ),
      );
      return instructionsOf(spirv.code).some(([op, , kind]) => op === Op.Decorate && kind === COHERENT);
    };
    expect([await isCoherent("globallycoherent"), await isCoherent("")]).toEqual([true, false]);
  });

  test("give way to a variable of the same name", async () => {
    const shader = compute("RWByteAddressBuffer ResourceDescriptorHeap[2];", "ResourceDescriptorHeap[1].Store(0, 1);");
    expect(placesOf(metadataFor(await native(shader), "spirv"))).toEqual(["ResourceDescriptorHeap 0:0"]);
  });
});

describe("device addresses", () => {
  const [STORE, CONVERT_TO_POINTER] = [62, 120];

  /** The address and alignment of each store, for a value at address 256. */
  async function storesOf(bufferLayout) {
    const shader = compute(
      "struct Item { float first; float2 pair; float2x2 turn; };",
      "vk::RawBufferStore(256, (Item)1, 16);",
    );
    const all = instructionsOf((await native(shader, { targets: ["spirv"], bufferLayout })).spirv.code);
    const operandOf = (wanted, id) => all.find(([op, , result]) => op === wanted && result === id)[3];
    return all
      .filter(([op]) => op === STORE)
      .map(([, pointer, , , alignment]) => [operandOf(Op.Constant, operandOf(CONVERT_TO_POINTER, pointer)), alignment]);
  }

  test("lay a value out as a structured buffer would", async () => {
    expect((await storesOf("scalar")).join(" ")).toBe("256,16 260,4 268,4 276,4");
    expect((await storesOf("opengl")).join(" ")).toBe("256,16 264,8 272,16 280,8");
  });
});

test("a computed index into an array of one resource is 0 in DXIL, since the validator refuses any other", async () => {
  const dxilOf = async (index) => {
    const source = `Buffer<float4> only[1]; float4 main(uint at : AT) : SV_Target { return only[${index}][at]; }`;
    return (await compile({ source, stage: "fragment" }, { convention: "native", targets: ["dxil"] })).dxil.code;
  };
  expect(await dxilOf("at")).toEqual(await dxilOf("0"));
});
