// What each target's output must pass. A check takes cases { shader, output, file } and resolves, for each, to
// { invalid } or { different } with a message, or to { ran }: whether its behaviour could be compared with DXC's.
import fs from "node:fs";
import { partsOf, signatureRows } from "./container.mjs";
import { buildControls, compareBehaviour, judgeControls } from "./execute/index.mjs";
import { compileOnGpus } from "./gpu/index.mjs";
import { checkMsl, compareMsl } from "./metal/index.mjs";
import { checkNative, peerJob } from "./native.mjs";
import { dxcToDxil, dxhost, dxilFlags, mapCores, tool } from "./reference.mjs";
import { checkVulkan } from "./vulkan.mjs";

const shadersOf = (cases) => cases.map(({ shader }) => shader);

/** Runs the valid cases. Without a stated answer, a difference is excused where a control by Microsoft's compilers shows one too. */
async function behave(cases, validity, format) {
  const results = validity.map(({ ok, message }) => (ok ? { ran: false } : { invalid: message }));
  const valid = cases
    .map(({ shader, file }, index) => ({
      shader,
      stage: shader.stage,
      reference: shader.reference,
      candidate: file,
      format,
      index,
    }))
    .filter(({ index }) => validity[index].ok);
  const suspects = [];
  (await compareBehaviour(valid)).forEach(({ verdict, message }, at) => {
    const { shader, index } = valid[at];
    // vkd3d cannot translate shader model 6.6 handles or 16-bit types.
    const untranslatable =
      verdict === "failed" && format === "dxil" && (shader.tier === "extended" || shader.enable16BitTypes);
    if (verdict === "same") results[index].ran = true;
    else if (verdict === "unjudged" || untranslatable) return;
    else if (shader.answer) results[index] = { different: message };
    else suspects.push({ shader, index, message });
  });
  (await judgeControls(shadersOf(suspects), format)).forEach(({ verdict }, at) => {
    if (verdict === "same" || verdict === "unbuilt") results[suspects[at].index] = { different: suspects[at].message };
  });
  return results;
}

/** The TEXCOORD rows of a container's signature, as text. */
function varyings(container, prefix) {
  return signatureRows(partsOf(container), prefix)
    .filter(({ semantic }) => /^TEXCOORD\d+$/.test(semantic))
    .map(({ semantic, register, mask }) => `${semantic} in register ${register} mask ${mask}`)
    .sort()
    .join(", ");
}

async function validDxil(cases) {
  const validity = await dxhost(cases.map(({ file }) => ["validate", file]));
  const built = await buildControls(shadersOf(cases), "dxil");
  return cases.map(({ shader, file }, index) => {
    const part = { vertex: "OSG", fragment: "ISG" }[shader.stage];
    if (!validity[index].ok || !part || !built[index].candidate) return validity[index];
    const [ours, theirs] = [file, built[index].candidate].map((path) => varyings(fs.readFileSync(path), part));
    return { ok: ours === theirs, message: `would not link with SDL_shadercross's stages: ${ours}, not ${theirs}` };
  });
}

function validSpirv({ shader, file }) {
  return tool(
    "spirv-val",
    "--target-env",
    shader.tier === "core" ? "vulkan1.0" : "vulkan1.2",
    "--relax-block-layout",
    file,
  );
}

function metadataFault(metadata, theirs) {
  for (const side of ["inputs", "outputs"]) {
    const ours = new Set(metadata[side].map(({ location }) => location));
    const lost = theirs[side]?.find(({ location }) => location !== undefined && !ours.has(location));
    if (lost) return `${side}: nothing at location ${lost.location} (${lost.name})`;
  }
  // Where a specialization constant gives a size, SPIRV-Cross reports its id instead.
  const { workgroup_size: size, workgroup_size_is_spec_constant_id: isId } = theirs.entryPoints[0];
  if (size && !isId?.includes(true) && String(size) !== String(metadata.threadCount))
    return `threadCount is ${metadata.threadCount}, not ${size}`;
  for (const kind of ["ubos", "ssbos", "textures", "separate_images", "separate_samplers", "images"])
    for (const { name, set, binding, type } of theirs[kind] ?? []) {
      const there = metadata.resources.filter(
        (ours) => ours.set === set && binding >= ours.binding && binding < ours.binding + (ours.count || 1),
      );
      if (!there.length && !name.startsWith("counter.var"))
        return `no resource at set ${set}, binding ${binding} (${name})`;
      if (kind !== "ubos") continue;
      const members = there.flatMap((ours) => ours.members ?? []);
      const moved = theirs.types[type].members.find(
        (member) => !members.some(({ offset }) => offset === member.offset),
      );
      if (moved) return `${name}: no member at offset ${moved.offset} (${moved.name})`;
    }
}

/** What a check compiles to, where that is not its own name. */
export const TARGET_OF_CHECK = { gpu: "spirv", "native-spirv": "spirv", "native-dxil": "dxil", "native-dxbc": "dxbc" };

export const isNative = (check) => check.startsWith("native-");

export const CHECKS = {
  async spirv(cases) {
    const validity = await mapCores(cases, async (item) => {
      const result = await validSpirv(item);
      return result.ok || item.shader.isOwnReference || (await validSpirv({ ...item, file: item.shader.reference })).ok
        ? result
        : { ok: true };
    });
    return behave(cases, validity, "spirv");
  },
  dxil: async (cases) => behave(cases, await validDxil(cases), "dxil"),
  dxbc: async (cases) => behave(cases, await dxhost(cases.map(({ file }) => ["dxbc-dis", file, "-"])), "dxbc"),
  "native-spirv": checkVulkan,
  "native-dxil": (cases) => checkNative(cases, "dxil"),
  "native-dxbc": (cases) => checkNative(cases, "dxbc"),
  async hlsl(cases) {
    const built = await dxhost(
      cases.map(({ shader, output, file }) => [
        "dxc",
        file,
        `${file}.dxil`,
        "-E",
        output.entryPoint,
        ...dxilFlags(shader),
      ]),
    );
    return behave(
      cases.map((item) => ({ ...item, file: `${item.file}.dxil` })),
      built,
      "dxil",
    );
  },
  async msl(cases) {
    const results = await checkMsl(
      cases.map(({ shader, output, file }) => ({
        file,
        stage: shader.stage,
        mslVersion: output.version.split(".").slice(0, 2).join("."),
        reference: shader.reference,
      })),
    );
    const valid = cases.filter((_, index) => results[index].ok);
    const verdicts = await compareMsl(
      valid.map(({ shader, file, metadata }) => ({ file, reference: shader.reference, metadata })),
    );
    return results.map(({ ok, message }) => {
      if (!ok) return { invalid: message };
      const { verdict, message: difference } = verdicts.shift();
      return verdict === "same" || verdict === "unjudged" ? { ran: verdict === "same" } : { different: difference };
    });
  },
  gpu: async (cases) => compileOnGpus(cases),
  // Loaded here, so that the other targets need no browser.
  wgsl: async (cases) => (await import("./webgpu/index.mjs")).checkWgsl(cases),
  metadata: (cases) =>
    mapCores(cases, async ({ shader, output }) => {
      const theirs = await tool("spirv-cross", shader.reference, "--reflect", "--remove-unused-variables");
      const fault = theirs.ok && metadataFault(output, JSON.parse(theirs.out));
      return fault ? { invalid: fault } : { ran: false };
    }),
};

/** For each shader, whether the established tools reach a check's target. Where they do not, a refusal is not counted. */
export async function reachable(shaders, check, scratch) {
  const target = TARGET_OF_CHECK[check] ?? check;
  if (isNative(check))
    return (await dxhost(shaders.map((shader) => peerJob(shader, target, "-")))).map(
      ({ ok }, at) => ok || Boolean(shaders[at].native),
    );
  if (target === "spirv" || target === "metadata") return shaders.map(() => true);
  // No established tool goes from HLSL to WGSL. The examples and the cases written for it must get there.
  if (target === "wgsl") return shaders.map(({ id }) => /^shaders\/|\/wgsl\//.test(id));
  if (target === "msl") {
    const files = shaders.map((_, index) => `${scratch}/peer-${index}.msl`);
    await mapCores(shaders, async (shader, _, index) => {
      const { ok, out } = await tool("spirv-cross", shader.reference, "--msl", "--msl-version", "30100");
      fs.writeFileSync(files[index], ok ? out : "");
    });
    return (await checkMsl(shaders.map(({ stage }, index) => ({ file: files[index], stage, mslVersion: "3.1" })))).map(
      ({ ok }) => ok,
    );
  }
  const chained = await buildControls(shaders, target === "dxbc" ? "dxbc" : "dxil");
  if (target !== "dxil") return chained.map(({ candidate }) => Boolean(candidate));
  const direct = await dxhost(shaders.map((shader) => dxcToDxil(shader, "-")));
  return shaders.map(
    (shader, index) => Boolean(chained[index].candidate) || (shader.tier === "extended" && direct[index].ok),
  );
}
