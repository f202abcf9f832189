// Describes shader files for the reference tools, and builds the SPIR-V that each is compared with.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { dxcToSpirv, dxhost, mapCores, referenceHome, tool } from "./reference.mjs";

const GLSLANG_STAGE = { vertex: "vert", fragment: "frag", compute: "comp" };

export const isGlsl = (shader) => shader.file.endsWith(".glsl");

/**
 * Adds the defaults, and `reference`: where the shader's reference SPIR-V is kept.
 * `headers` are the files that it might include. `extended` means that DXC needs shader model 6.6 for it.
 */
export function describe({ extended, ...given }, headers) {
  const shader = {
    entryPoint: "main",
    hlslVersion: 2021,
    defines: {},
    includeDirs: [],
    tier: extended ? "extended" : "core",
    ...given,
  };
  const hash = createHash("sha256").update(JSON.stringify(dxcToSpirv({ ...shader, file: "" }, "")));
  for (const file of [shader.file, ...headers]) hash.update(fs.readFileSync(file));
  return { ...shader, reference: join(referenceHome, "spirv", `${hash.digest("hex").slice(0, 24)}.spv`) };
}

/** DXC compiles HLSL, and glslang GLSL. Resolves to the message of each shader that they refuse. */
export async function buildReferences(shaders) {
  fs.mkdirSync(join(referenceHome, "spirv"), { recursive: true });
  const missing = shaders.filter(({ reference }) => !fs.existsSync(reference));
  const [glsl, hlsl] = [missing.filter(isGlsl), missing.filter((shader) => !isGlsl(shader))];
  const results = [
    ...(await mapCores(glsl, async ({ file, stage, tier, reference }) => {
      const environment = tier === "core" ? "vulkan1.0" : "vulkan1.2";
      const { ok, out } = await tool(
        "glslang",
        "-V",
        "--target-env",
        environment,
        "-S",
        GLSLANG_STAGE[stage],
        file,
        "-o",
        reference,
      );
      return { ok, message: out };
    })),
    ...(await dxhost(hlsl.map((shader) => dxcToSpirv(shader, shader.reference)))),
  ];
  return new Map(
    [...glsl, ...hlsl].flatMap((shader, index) => (results[index].ok ? [] : [[shader, results[index].message]])),
  );
}

/** The shader as our compiler takes it. */
export function asInput(shader, fromSpirv = isGlsl(shader)) {
  const { file, reference, stage, entryPoint, defines, includeDirs, hlslVersion, enable16BitTypes, debug } = shader;
  return fromSpirv
    ? { path: reference, stage, entryPoint, bindings: "unchecked" }
    : {
        path: file,
        stage,
        entryPoint,
        defines,
        includeDirs,
        hlslVersion,
        enable16BitTypes,
        debug,
        bindings: "unchecked",
      };
}
