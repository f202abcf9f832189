// Holds each shader's reference SPIR-V, which every target is compared with, to what the HLSL means:
// to the answer that the case states, and to DXC's own DXIL.
import fs from "node:fs";
import { join } from "node:path";
import { compareBehaviour, dumpReference } from "./execute/index.mjs";
import { dxcToDxil, dxcToSpirv, dxhost } from "./reference.mjs";
import { isHlsl, plainTwin } from "./shaders.mjs";

/** The last shader model whose handles libvkd3d-shader translates. */
const RUNNABLE_MODEL = "6_5";

async function answerFault({ reference, answer }) {
  const { runs } = await dumpReference(reference);
  const data = Buffer.from(runs[0].outputs.find(({ key }) => key === "u0,space1").expected, "base64");
  const got = answer
    .split(" ")
    .map((_, index) => data.readInt32LE(4 * index))
    .join(" ");
  return got === answer ? undefined : `o = ${got}, not ${answer}`;
}

/** Whether Direct3D's layouts or system values would give the shader other inputs than Vulkan's do. */
async function haveOtherInterface(shaders, scratch) {
  const flagSets = [[], ["-fvk-use-dx-layout", "-fvk-use-dx-position-w"]];
  const files = shaders.map((_, index) => flagSets.map((_, side) => join(scratch, `interface-${index}-${side}.spv`)));
  const results = await dxhost(
    shaders.flatMap((shader, index) =>
      flagSets.map((flags, side) => [...dxcToSpirv(plainTwin(shader), files[index][side]), "-Vd", ...flags]),
    ),
  );
  return files.map(
    ([vulkan, direct3d], index) =>
      results[2 * index].ok && results[2 * index + 1].ok && !fs.readFileSync(vulkan).equals(fs.readFileSync(direct3d)),
  );
}

async function holdToDxil(rows, scratch) {
  rows.forEach((row, index) => (row.candidate = join(scratch, `dxc-${index}.dxil`)));
  const built = await dxhost(
    rows.map(({ shader, candidate }) => dxcToDxil({ ...plainTwin(shader), extendedModel: RUNNABLE_MODEL }, candidate)),
  );
  built.forEach(({ ok, message }, index) => {
    if (!ok) rows[index].unjudged = `DXC: ${message}`;
  });
  const runnable = rows.filter(({ unjudged }) => !unjudged);
  const verdicts = await compareBehaviour(
    runnable.map(({ shader: { stage, reference }, candidate }) => ({
      stage,
      reference,
      candidate,
      format: "dxil",
      native: true,
    })),
  );
  verdicts.forEach(({ verdict, message }, index) => {
    if (verdict === "same") runnable[index].asDxil = true;
    else runnable[index][verdict === "different" ? "difference" : "unjudged"] = message;
  });
  const suspects = rows.filter(({ difference }) => difference);
  (
    await haveOtherInterface(
      suspects.map(({ shader }) => shader),
      scratch,
    )
  ).forEach((isOther, index) => {
    if (isOther) suspects[index].unjudged = "Direct3D gives it another interface";
    else suspects[index].fault ??= `DXC's DXIL differs: ${suspects[index].difference}`;
  });
}

/** Resolves, for each shader, to { answered, asDxil, unjudged, fault }. The last two are messages. */
export async function checkMeaning(shaders, scratch) {
  const rows = shaders.map((shader) => ({ shader }));
  for (const row of rows.filter(({ shader }) => shader.answer)) {
    row.fault = await answerFault(row.shader).catch(({ message }) => `it cannot be run: ${message}`);
    row.answered = !row.fault;
  }
  await holdToDxil(
    rows.filter(({ shader }) => isHlsl(shader) && !shader.dxcDxilDiffers),
    scratch,
  );
  for (const row of rows)
    if (row.shader.isOwnReference && !row.answered && !row.asDxil) row.fault ??= `nothing confirms it: ${row.unjudged}`;
  return rows;
}
