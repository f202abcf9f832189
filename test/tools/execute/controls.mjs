// Controls: known-good candidates for shaders, built with Microsoft's compilers and kept beside their references.
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { PROFILE, dxcToSpirv, dxhost, mapCores, tool } from "../reference.mjs";
import { plainTwin } from "../shaders.mjs";
import { judge } from "./behaviour.mjs";
import { cached } from "./cache.mjs";
import { DEADLOCKED, mapHosts } from "./host.mjs";
import { FORMATS, checkFormat } from "./load.mjs";

const CROSS_FLAGS = [
  "--hlsl",
  "--hlsl-nonwritable-uav-texture-as-srv",
  "--hlsl-flatten-matrix-vertex-input-semantics",
  "--hlsl-enable-compat",
];

const pathOf = (shader, format) =>
  join(dirname(shader.reference), "..", "controls", `${basename(shader.reference, ".spv")}.${FORMATS[format]}`);

/** The dxhost job that makes a control, or { message } if SPIRV-Cross refuses the shader. */
async function jobFor(shader, format, output) {
  if (format === "spirv") return { job: [...dxcToSpirv(plainTwin(shader), output), "-O0"] };
  const hlsl = `${output}.hlsl`,
    profile = PROFILE[shader.stage];
  const crossed = await tool(
    "spirv-cross",
    shader.reference,
    ...CROSS_FLAGS,
    "--shader-model",
    format === "dxbc" ? "51" : "60",
    "--output",
    hlsl,
  );
  if (!crossed.ok) return { message: `spirv-cross: ${crossed.message}` };
  return {
    job:
      format === "dxbc"
        ? ["fxc", hlsl, output, `${profile}_5_1`, "main"]
        : ["dxc", hlsl, output, "-E", "main", "-T", `${profile}_6_0`],
  };
}

/** Resolves to { candidate } for each shader, or to { message } where no control can be built. */
export async function buildControls(shaders, format) {
  checkFormat(format);
  const all = shaders.map((shader) => ({
    shader,
    path: pathOf(shader, format),
    refusal: `${pathOf(shader, format)}.refused`,
  }));
  const missing = all.filter(({ path, refusal }) => !fs.existsSync(path) && !fs.existsSync(refusal));
  await mapCores(missing, async (control) => {
    fs.mkdirSync(dirname(control.path), { recursive: true });
    Object.assign(control, await jobFor(control.shader, format, control.path));
  });
  const ready = missing.filter(({ job }) => job);
  (await dxhost(ready.map(({ job }) => job))).forEach(({ ok, message }, index) => {
    if (!ok) ready[index].message = message || "refused";
  });
  for (const { refusal, message } of missing) if (message) fs.writeFileSync(refusal, message);
  return all.map(({ path, refusal }) =>
    fs.existsSync(path) ? { candidate: path } : { message: fs.readFileSync(refusal, "utf8") },
  );
}

/** Resolves to { verdict, message } for each shader's control. The verdict is "unbuilt" where there is none. */
export async function judgeControls(shaders, format) {
  const built = await buildControls(shaders, format);
  return mapHosts(
    shaders.map((shader, index) => ({ ...shader, format, ...built[index] })),
    (control, host) => {
      if (!control.candidate) return { verdict: "unbuilt", message: control.message };
      return cached(
        ["behaviour", fs.readFileSync(control.reference), fs.readFileSync(control.candidate)],
        () => judge(control, host),
        ({ message }) => !message.endsWith(DEADLOCKED),
      );
    },
  );
}
