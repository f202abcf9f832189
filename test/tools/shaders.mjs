// Describes shader files for the reference tools, and builds the SPIR-V that each is compared with.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { compile } from "shadercross-wasm";
import { dxcToSpirv, dxhost, mapCores, referenceHome, tool } from "./reference.mjs";

const GLSLANG_STAGE = { vertex: "vert", fragment: "frag", compute: "comp" };

export const isHlsl = (shader) => shader.file.endsWith(".hlsl");

/** The shader as the reference compilers take it: its plain twin, if it has one. */
export const plainTwin = (shader) => ({ ...shader, defines: { ...shader.defines, PLAIN: 1 } });

function referencePath(...contents) {
  const hash = createHash("sha256");
  for (const content of contents) hash.update(content);
  return join(referenceHome, "spirv", `${hash.digest("hex").slice(0, 24)}.spv`);
}

/**
 * Adds the defaults, the stated `answer`, and `reference`: where the shader's reference SPIR-V is kept.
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
  const [source, ...others] = [shader.file, ...headers].map((file) => fs.readFileSync(file));
  const answer = /^(?:\/\/|;) o = ([-\d ]+)\./m.exec(source)?.[1];
  return {
    ...shader,
    answer,
    isOwnReference: isHlsl(shader) && Boolean(answer || shader.dxcSpirvIsWrong),
    reference: referencePath(JSON.stringify(dxcToSpirv({ ...shader, file: "" }, "")), source, ...others),
  };
}

/** Our own SPIR-V stands in where DXC's is wrong. meaning.mjs then holds it to the answer and to DXC's DXIL. */
async function buildOwnReference(shader) {
  try {
    const { spirv } = await compile(asInput(shader), { targets: ["spirv"] });
    shader.reference = referencePath(spirv.code);
    fs.writeFileSync(shader.reference, spirv.code);
    return { ok: true };
  } catch ({ message }) {
    return { ok: false, message };
  }
}

async function buildWithKhronosTools({ file, stage, tier, reference }) {
  if (file.endsWith(".spvasm"))
    return tool("spirv-as", "--target-env", tier === "core" ? "spv1.3" : "spv1.5", file, "-o", reference);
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
}

/** Resolves to the message of each shader whose reference cannot be built. */
export async function buildReferences(shaders) {
  fs.mkdirSync(join(referenceHome, "spirv"), { recursive: true });
  const own = shaders.filter(({ isOwnReference }) => isOwnReference);
  const missing = shaders.filter(({ isOwnReference, reference }) => !isOwnReference && !fs.existsSync(reference));
  const [hlsl, others] = [missing.filter(isHlsl), missing.filter((shader) => !isHlsl(shader))];
  const results = [
    ...(await mapCores(own, buildOwnReference)),
    ...(await mapCores(others, buildWithKhronosTools)),
    ...(await dxhost(hlsl.map((shader) => dxcToSpirv(plainTwin(shader), shader.reference)))),
  ];
  return new Map(
    [...own, ...others, ...hlsl].flatMap((shader, index) =>
      results[index].ok ? [] : [[shader, results[index].message]],
    ),
  );
}

/** The shader as our compiler takes it. */
export function asInput(shader, fromSpirv = !isHlsl(shader)) {
  const { file, reference, stage, entryPoint, defines, includeDirs, hlslVersion, enable16BitTypes, debug } = shader;
  return fromSpirv
    ? { path: reference, stage, entryPoint, bindings: "unchecked" }
    : {
        path: file,
        stage,
        entryPoint: stage === "library" ? undefined : entryPoint,
        defines,
        includeDirs,
        hlslVersion,
        enable16BitTypes,
        debug,
        bindings: "unchecked",
      };
}
