// Shaders of every stage as containers: ours, DXC's and FXC's.
import fs from "node:fs";
import { basename, join } from "node:path";
import { compile } from "shadercross-wasm";
import { findCases, root } from "../../support/cases.mjs";
import { nativeStages } from "../../support/native-stages.mjs";
import { dxhost, PROFILE } from "../../tools/reference.mjs";

/** Most of the others have something that FXC lacks. */
const FOR_FXC = /^(for-fxc\.|tessellation|geometry)/;

const isRayStage = (stage) => PROFILE[stage] === "lib" && stage !== "library";

function sources() {
  const files = ["shaders", "test/conformance/direct3d/reflected"].flatMap((it) => findCases(join(root, it)).cases);
  const read = ({ file, stage, options }) => ({ name: basename(file), path: file, stage, ...options });
  return [...files.map(read), ...nativeStages];
}

/** Gives { name, target, metadata, ours, theirs } for each: our compile's metadata, and the two files. */
export async function buildContainers(folder) {
  const [built, jobs] = [[], []];
  for (const { name, stage, source, enable16BitTypes, path = join(folder, `${name}.hlsl`) } of sources()) {
    if (source)
      fs.writeFileSync(
        path,
        isRayStage(stage) ? source.replace("void main", `[shader("${stage.toLowerCase()}")] $&`) : source,
      );
    for (const target of FOR_FXC.test(name) ? ["dxil", "dxbc"] : ["dxil"]) {
      const [ours, theirs] = ["ours", "theirs"].map((whose) => join(folder, `${name}.${whose}.${target}`));
      const options = { convention: "native", targets: [target], enable16BitTypes };
      const shader = await compile({ path, stage }, options);
      fs.writeFileSync(ours, shader[target].code);
      built.push({ name, target, metadata: shader.metadata, ours, theirs });
      const dxcFlags = ["-T", `${PROFILE[stage]}_6_6`, ...(enable16BitTypes ? ["-enable-16bit-types"] : [])];
      jobs.push(
        target === "dxil" ? ["dxc", path, theirs, ...dxcFlags] : ["fxc", path, theirs, `${PROFILE[stage]}_5_1`, "main"],
      );
    }
  }
  (await dxhost(jobs)).forEach(({ ok, message }, at) => {
    if (!ok) throw new Error(`${jobs[at].join(" ")}: ${message}`);
  });
  return built;
}
