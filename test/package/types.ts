// Compiled, never run: as ESM and as CommonJS, against the installed package.
import {
  type CompiledShader,
  type Target,
  compile,
  compileAll,
  compileAllSettled,
  compileSync,
  variantsOf,
} from "shadercross-wasm";
import { generateCHeader } from "shadercross-wasm/codegen";
import { type AnyCompiledShader, type AnyVariants, type Pack, readPack, writePack } from "shadercross-wasm/pack";
import { createGraphicsShader } from "shadercross-wasm/sdl";

declare const someTargets: Target[];
const source = "";

export async function resultsFollowTargets(): Promise<CompiledShader[]> {
  const usual = await compile({ source });
  usual.spirv.code satisfies Uint8Array;
  usual.msl.version satisfies string;
  // @ts-expect-error: not among the default targets
  usual.dxbc.code satisfies Uint8Array;

  const text = compileSync({ source }, { targets: ["hlsl", "msl"], debug: true });
  text.hlsl.code satisfies string;
  // @ts-expect-error: not asked for
  text.spirv.code satisfies Uint8Array;

  const own = await compile({ source, targets: ["dxbc"] }, { targets: ["msl"] });
  own.dxbc.code satisfies Uint8Array;
  // @ts-expect-error: the shader's list replaces the call's
  own.msl.code satisfies string;

  const unknown = await compile({ source }, { targets: someTargets });
  // @ts-expect-error: the list may not hold it
  unknown.spirv.code satisfies Uint8Array;

  const [mixed] = await compileAll([{ source, targets: ["msl", "hlsl"] }, { source }]);
  mixed.msl.code satisfies string;
  // @ts-expect-error: only one of the shaders asks for it
  mixed.hlsl.code satisfies string;

  // @ts-expect-error: no such option
  await compile({ source }, { debug: true, target: ["msl"] });
  // @ts-expect-error: no such target
  await compile({ source }, { targets: ["metal"] });
  // @ts-expect-error: neither a source nor a path
  await compile({ name: "a" });

  for (const shader of await compileAll([{ path: "a" }, { source }], { onProgress: (done, total) => done / total })) {
    shader.dxil.code satisfies Uint8Array;
    if (shader.metadata.stage === "compute") shader.metadata.threadCount[0] satisfies number;
  }
  for (const result of await compileAllSettled(
    ["a"].map((path) => ({ path })),
    { targets: ["msl"] },
  )) {
    if (result.status === "fulfilled") result.value.msl.code satisfies string;
  }
  return [usual, text, own, unknown];
}

export async function variantsKeepTheirTargets(device: bigint): Promise<string> {
  const axes = { FOG: [false, true], LIGHTS: [1, 4] };
  const shaders = await compileAll(
    variantsOf({ source, targets: ["hlsl"], axes, exclude: [{ FOG: true }, ({ LIGHTS }) => LIGHTS === 4] }),
  );
  for (const shader of shaders) {
    shader.hlsl.code satisfies string;
    createGraphicsShader(device, shader);
  }
  return generateCHeader(readPack(writePack(shaders)), { embed: true });
}

interface ShaderVariants {
  "lit.frag": { FOG?: false | true; LIGHTS: 1 | 4 };
  "sky.frag": { FOG?: false | true };
  "sky.vert": undefined;
}

export function packsAreTypedByTheirVariants(bytes: Uint8Array): Pack[] {
  const pack = readPack<ShaderVariants>(bytes);
  pack.require("lit.frag", { LIGHTS: 4 }).metadata.counts.samplers satisfies number;
  pack.get("sky.frag") satisfies CompiledShader | undefined;
  pack.get("sky.vert");
  // @ts-expect-error: no such shader
  pack.get("lit.vert");
  // @ts-expect-error: no such axis
  pack.get("sky.frag", { FOGG: true });
  // @ts-expect-error: no such value
  pack.get("lit.frag", { LIGHTS: 2 });
  // @ts-expect-error: LIGHTS needs a value
  pack.require("lit.frag");
  // @ts-expect-error: it has no axes
  pack.get("sky.vert", { FOG: true });
  // @ts-expect-error: a mesh shader has no counts
  readPack<AnyVariants, AnyCompiledShader>(bytes).require("a").metadata.counts.samplers satisfies number;

  const untyped: ReturnType<typeof readPack> = readPack(bytes);
  untyped.get(String(bytes), { ANY: 1 })?.metadata.counts.samplers satisfies number | undefined;
  return [untyped, ...[bytes].map(readPack)];
}
