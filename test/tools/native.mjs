// Holds DXIL and DXBC in the native convention to what DXC and FXC make of the same source.
import fs from "node:fs";
import { interfaceOf } from "./container.mjs";
import { compareBehaviour } from "./execute/index.mjs";
import { PROFILE, dxcToDxil, dxhost } from "./reference.mjs";
import { plainTwin } from "./shaders.mjs";

export const VULKAN = "1.2";
/** DXIL does not say which words of a buffer are floats, so inputs and results come from SPIR-V with Direct3D's rules. */
const AS_DIRECT3D = [
  "-spirv",
  "-fvk-use-dx-layout",
  "-fvk-use-dx-position-w",
  `-fspv-target-env=vulkan${VULKAN}`,
  "-Vd",
];

/** Without a model of its own, an `extended` case takes the last whose handles libvkd3d-shader translates. */
function modelOf({ shaderModel, tier, enable16BitTypes }) {
  return shaderModel ?? (tier === "extended" ? "6.5" : enable16BitTypes ? "6.2" : "6.0");
}

export const nativeOptions = (shader) => ({
  convention: "native",
  shaderModel: modelOf(shader),
  vulkanVersion: VULKAN,
});

function dxcJob(shader, output) {
  return dxcToDxil(
    { ...plainTwin(shader), tier: "extended", extendedModel: modelOf(shader).replace(".", "_") },
    output,
  );
}

/** The job by which Microsoft's compiler for the format compiles a shader. */
export function peerJob(shader, format, output) {
  if (format === "spirv") return [...dxcJob(shader, output), "-spirv", `-fspv-target-env=vulkan${VULKAN}`];
  return format === "dxil"
    ? dxcJob(shader, output)
    : ["fxc", shader.file, output, `${PROFILE[shader.stage]}_5_1`, shader.entryPoint];
}

/** A case that is not written for this may lack a read-only resource, which a program can bind to no harm. */
function interfaceFault({ shader, file, peer }) {
  const [ours, theirs] = [file, peer].map((path) => interfaceOf(fs.readFileSync(path)));
  const isNeeded = (line) => shader.native || !line.startsWith("resource") || line.includes("UAV");
  const extra = ours.find((line) => !theirs.includes(line));
  const lost = theirs.find((line) => !ours.includes(line) && isNeeded(line));
  return (extra || lost) && `it has ${extra ?? "nothing"}, and Microsoft's has ${lost ?? "nothing"}`;
}

/** A difference counts where Microsoft's output shows none. A case that is written for this must be run, unless it says otherwise. */
async function behave(rows, format) {
  const compare = (some, side) =>
    compareBehaviour(
      some.map((row) => ({
        stage: row.shader.stage,
        reference: row.typed,
        candidate: row[side],
        format,
        native: true,
      })),
    );
  const typed = await dxhost(rows.map((row) => [...dxcJob(row.shader, row.typed), ...AS_DIRECT3D]));
  rows.forEach((row, index) => (row.doubt = typed[index].ok ? undefined : typed[index].message));
  const runnable = rows.filter(({ doubt }) => !doubt);
  (await compare(runnable, "file")).forEach(({ verdict, message }, index) =>
    Object.assign(runnable[index], { verdict, doubt: verdict === "same" ? undefined : message }),
  );
  const suspects = runnable.filter(({ verdict }) => !["same", "unjudged"].includes(verdict));
  (await compare(suspects, "peer")).forEach(({ verdict }, index) => (suspects[index].isWrong = verdict === "same"));
  for (const row of rows)
    row.result = row.doubt && (row.isWrong || row.shader.native) ? { different: row.doubt } : { ran: !row.doubt };
}

/** A check, as those of checks.mjs. */
export async function checkNative(cases, format) {
  const rows = cases.map((item) => ({ ...item, peer: `${item.file}.peer`, typed: `${item.file}.spv` }));
  const validity = await dxhost(
    rows.map(({ file }) => (format === "dxil" ? ["validate", file] : ["dxbc-dis", file, "-"])),
  );
  const built = await dxhost(rows.map(({ shader, peer }) => peerJob(shader, format, peer)));
  rows.forEach((row, index) => {
    const lacksPeer = row.shader.native && `Microsoft's compiler refuses it: ${built[index].message}`;
    const invalid = !validity[index].ok ? validity[index].message : built[index].ok ? interfaceFault(row) : lacksPeer;
    row.result = invalid ? { invalid } : { ran: false };
  });
  await behave(
    rows.filter(
      ({ shader, result }, index) =>
        built[index].ok && !result.invalid && shader.native !== "static" && shader.notRun !== format,
    ),
    format,
  );
  return rows.map(({ result }) => result);
}
