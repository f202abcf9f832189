// npm run bench -- [FOLDER] [--only dxc,cores,...] [--include FOLDER]...
// npm run bench -- --commands FILE [--dxc PROGRAM]
// FOLDER (default: shaders) is searched for .hlsl files with the entry point main. Run it on an idle machine.
// `dxc` needs Debian 12: on first use it installs the conformance run's tools, as root. Exits 1 where a goal is missed.
import fs from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { compileAllSettled } from "shadercross-wasm";
import { root } from "../test/support/cases.mjs";
import { c } from "./c-library.mjs";
import { commandLines } from "./commands.mjs";
import { memory, size, stalls } from "./footprint.mjs";
import { growth } from "./growth.mjs";
import { huge, rebuild } from "./rebuild.mjs";
import { cores, dxc, startup } from "./speed.mjs";

const USUAL = { dxc, cores, startup, stalls, memory, growth, rebuild, size };
const BENCHMARKS = { ...USUAL, huge, c };

const {
  values: options,
  positionals: [given],
} = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: Object.keys(USUAL).join() },
    commands: { type: "string" },
    dxc: { type: "string" },
    include: { type: "string", multiple: true, default: [] },
  },
});
const chosen = options.only.split(",");
for (const name of chosen)
  if (!BENCHMARKS[name]) throw new Error(`--only takes ${Object.keys(BENCHMARKS).join(", ")}, not ${name}`);

/** npm runs scripts in the package's folder, and says here where the user was. */
const fromUser = (path) => resolve(process.env.INIT_CWD ?? ".", path);

/** The shaders that compile as HLSL 2021 or, failing that, as 2018. */
async function load(folder) {
  const files = fs
    .readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => join(folder, name))
    .filter((file) => fs.statSync(file).isFile());
  const paths = files.filter((file) => /\.hlsl$/i.test(file));
  const found = { inputs: [], stages: [], headers: files.filter((file) => /\.(hlsli|fxh|h|inc)$/i.test(file)) };
  let waiting = paths;
  for (const hlslVersion of [2021, 2018]) {
    const inputs = waiting.map((path) => ({
      path,
      hlslVersion,
      includeDirs: options.include.map(fromUser),
      bindings: "unchecked",
    }));
    const results = await compileAllSettled(inputs);
    found.inputs.push(...inputs.filter((_, index) => results[index].value));
    found.stages.push(...results.flatMap(({ value }) => value?.stage ?? []));
    waiting = waiting.filter((_, index) => !results[index].value);
  }
  if (found.inputs.length === 0)
    throw new Error(`no shader in ${folder} compiles; each needs a main, and a stage in its name or an attribute`);
  console.log(
    `${found.inputs.length} of ${paths.length} .hlsl files; Node ${process.versions.node}; ${availableParallelism()} cores of ${cpus()[0]?.model}`,
  );
  return found;
}

if (options.commands) {
  process.chdir(fromUser("."));
  await commandLines(options.commands, options.dxc);
} else {
  if (options.dxc) throw new Error("--dxc goes with --commands");
  const shaders = await load(given ? fromUser(given) : join(root, "shaders"));
  for (const name of chosen) await BENCHMARKS[name](shaders);
}
