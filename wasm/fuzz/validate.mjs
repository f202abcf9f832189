// Has the reference tools judge what the fuzzer's inputs compiled to. Usage: validate.mjs FOLDER [SAMPLE]
// Every SPIR-V, DXIL, DXBC and HLSL file is judged, and SAMPLE of the MSL files, which take far longer.
import fs from "node:fs";
import { join } from "node:path";
import { checkMsl } from "../../test/tools/metal/index.mjs";
import { dxhost, mapCores, PROFILE, tool } from "../../test/tools/reference.mjs";

const [folder, sample = 500] = process.argv.slice(2);
const names = fs.readdirSync(folder).sort();
const beside = (file, extension) => fs.readFileSync(file.replace(/\.[^/]*$/, extension), "latin1");
const metadataOf = (file) => JSON.parse(beside(file, ".json"));
/** Such an input's buffer layouts are kept, and may be any that some Vulkan device takes. */
const isFromSpirv = (file) => ["\x03\x02\x23\x07", "\x07\x23\x02\x03"].includes(beside(file, ".input").slice(0, 4));

/** By the minor version of SPIR-V. Before 1.4 it is Vulkan 1.1, which allows the relaxed block layout. */
const ENVIRONMENTS = { 4: "vulkan1.1spv1.4", 5: "vulkan1.2", 6: "vulkan1.3" };

function spirvFlags(file) {
  const isScalar = isFromSpirv(file) || /^.*"bufferLayout":"(direct3d|scalar)"/.test(beside(file, ".input"));
  const environment = ENVIRONMENTS[fs.readFileSync(file)[5]] ?? "vulkan1.1";
  return ["--target-env", environment, ...(isScalar ? ["--scalar-block-layout"] : [])];
}

function dxcJob(file) {
  const code = fs.readFileSync(file, "utf8");
  const entryPoint = [...code.matchAll(/^\w+ (\w+)\(.*\) {$/gm)].at(-1)?.[1] ?? "main";
  return [
    "dxc",
    file,
    "-",
    "-E",
    entryPoint,
    "-T",
    `${PROFILE[metadataOf(file).stage]}_6_8`,
    ...(/\b(float|u?int)16_t/.test(code) ? ["-enable-16bit-types"] : []),
  ];
}

/** What a judge refuses in our output as it would in the input. */
const IS_INHERITED = {
  // Direct3D's packing puts a member into the padding that ends a matrix.
  spirv: (message, file) => isFromSpirv(file) && message.includes("overlaps previous member"),
  // DXC's optimiser finds endless loops, and constants out of range.
  hlsl: (message) => /Loop must have break|No indefinite|out of bound|Assignment of undefined values/.test(message),
};

const JUDGES = {
  spirv: (files) => mapCores(files, (file) => tool("spirv-val", ...spirvFlags(file), file)),
  dxil: (files) => dxhost(files.map((file) => ["validate", file])),
  dxbc: (files) => dxhost(files.map((file) => ["dxbc-dis", file, "-"])),
  hlsl: (files) => dxhost(files.map(dxcJob)),
  msl: (files) =>
    checkMsl(
      files.map((file) => ({ file, stage: metadataOf(file).stage, mslVersion: /(\d\.\d)\.msl$/.exec(file)[1] })),
    ),
};

for (const [target, judge] of Object.entries(JUDGES)) {
  // The fuzzer reaches one output from many inputs.
  const byContents = new Map(
    names
      .filter((name) => name.endsWith(`.${target}`))
      .map((name) => [fs.readFileSync(join(folder, name), "latin1"), join(folder, name)]),
  );
  const files = [...byContents.values()].slice(0, target === "msl" ? Number(sample) : undefined);
  const kinds = new Map();
  let [invalid, mistaken] = [0, 0];
  (await judge(files)).forEach(({ ok, message }, index) => {
    if (ok) return;
    if (IS_INHERITED[target]?.(message, files[index])) return mistaken++;
    invalid++;
    kinds.set(
      message.replace(/'.*?'|%\w+|\S*\/\S*|\d+/g, "").slice(0, 120),
      `  ${files[index]}: ${message.slice(0, 400)}`,
    );
  });
  const aside = mistaken > 0 ? `; ${mistaken} more are refused for a mistake of their source` : "";
  console.log(
    [`${target}: ${invalid} of ${files.length} different outputs are invalid${aside}`, ...kinds.values()].join("\n"),
  );
  if (invalid > 0) process.exitCode = 1;
}
