// Holds SPIR-V in the native convention to what `dxc -spirv` makes of the same source.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { isolate } from "./execute/entries.mjs";
import { compareBehaviour } from "./execute/index.mjs";
import { describe } from "./execute/program.mjs";
import { Decoration, Mode, Module, Op, nameIn } from "./execute/spirv.mjs";
import { VULKAN, peerJob } from "./native.mjs";
import { dxhost, mapCores, tool } from "./reference.mjs";

const ENVIRONMENT = ["--target-env", `vulkan${VULKAN}`];

export const isForVulkan = ({ native, targets }) => Boolean(native && targets?.includes("spirv"));

/** What the pipeline around each entry point depends on, as lines of text. */
export function spirvInterfaceOf(bytes) {
  return new Module(bytes).entryPoints.flatMap(({ name, stage }) => {
    const { module, ports, bindings } = describe(isolate(bytes, name));
    const varyings = (side, list) =>
      list.flatMap(({ variable, rows = 1, scalars }) => {
        const stream = module.decoration(variable.id, Decoration.Stream) ?? 0;
        return scalars.flatMap(({ name, type }) =>
          name ? `${side} ${name}: ${rows} of ${type.scalar.replace(/i32|bool/, "u32")} in stream ${stream}` : [],
        );
      });
    const modes = module.head.filter(({ op, args }) => op === Op.ExecutionMode && nameIn(Mode, args[1]));
    return [
      `stage ${stage}`,
      ...modes.map(({ args: [, mode, ...operands] }) => `mode ${nameIn(Mode, mode)} ${operands}`),
      ...varyings("output", ports.outputs),
      ...varyings("input", ports.inputs),
      ...bindings.map(
        ({ shape, space, register, count }) => `resource: ${count} ${shape} at ${register} in set ${space}`,
      ),
    ].map((line) => `${name}: ${line}`);
  });
}

function interfaceFault({ file, peer }) {
  const [ours, theirs] = [file, peer].map((path) => spirvInterfaceOf(fs.readFileSync(path)));
  const [extra, lost] = [ours.find((line) => !theirs.includes(line)), theirs.find((line) => !ours.includes(line))];
  return (extra || lost) && `it has ${extra ?? "nothing"}, and the reference has ${lost ?? "nothing"}`;
}

/** Builds each row's `peer`: DXC's SPIR-V, or glslang's for the case's twin. Resolves to { ok, message } for each. */
export async function buildPeers(rows) {
  const results = await dxhost(rows.map(({ shader, peer }) => peerJob(shader, "spirv", peer)));
  return mapCores(rows, ({ shader: { file, spirvTwin }, peer }, _, index) =>
    spirvTwin
      ? tool("glslang", ...ENVIRONMENT, "-S", file.split(".").at(-2), join(dirname(file), spirvTwin), "-o", peer)
      : results[index],
  );
}

/** A check, as those of checks.mjs. Every entry point of a case must run. */
export async function checkVulkan(cases) {
  const rows = cases.map((item) => ({ ...item, peer: `${item.file}.peer` })),
    built = await buildPeers(rows);
  await mapCores(rows, async (row, _, index) => {
    const { ok, message } = await tool("spirv-val", ...ENVIRONMENT, row.file);
    row.invalid = !ok
      ? message
      : built[index].ok
        ? interfaceFault(row)
        : `it has no reference: ${built[index].message}`;
  });
  const valid = rows.filter(({ invalid }) => !invalid);
  const verdicts = await compareBehaviour(
    valid.map(({ shader: { together }, file, peer }) => ({
      reference: peer,
      candidate: file,
      format: "spirv",
      together,
    })),
  );
  return rows.map(({ invalid }) => {
    if (invalid) return { invalid };
    const { message } = verdicts.shift();
    return message ? { different: message } : { ran: true };
  });
}
