// Generates random programs, runs them along every route beside DXC's SPIR-V, and shrinks those that differ. See README.md.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { initialize } from "shadercross-wasm";
import { Host } from "../tools/execute/host.mjs";
import { Dxhost } from "../tools/reference.mjs";
import { generate } from "./generator/program.mjs";
import { print } from "./generator/tree.mjs";
import { ROUTES, judge } from "./routes.mjs";
import { shrink } from "./shrink.mjs";

const BATCH = 100;
/** These need DXC a second time, so only one seed in so many takes them. */
const EVERY = { hlsl: 5, optimized: 10 };

const text = (fallback) => ({ type: "string", default: fallback });
const { values: options } = parseArgs({
  options: {
    first: text("0"),
    count: text("100"),
    routes: text(ROUTES.join()),
    "thorough-every": text("50"),
    shrink: text("3"),
    out: text("out/random"),
  },
});
const [first, count, thoroughEvery] = [options.first, options.count, options["thorough-every"]].map(Number);
const routes = options.routes.split(",");
for (const route of routes)
  if (!ROUTES.includes(route)) throw new Error(`--routes takes ${ROUTES.join(", ")}, not ${route}`);

function programOf(seed) {
  const program = generate(seed);
  const taken = routes.filter((route) => seed % (EVERY[route] ?? 1) === 0);
  return {
    ...program,
    source: print(program.tree),
    routes: taken,
    isValidated: true,
    thorough: seed % thoroughEvery === 0,
  };
}

/** What must stay the same while a program shrinks: the kind of fault, and for an error its words. */
const signatureOf = (fault) =>
  fault &&
  (fault.kind.startsWith("different")
    ? fault.kind
    : fault.message.replace(/ is \w+, not.*|[\n^][^]*|'.*?'|[\w.]*(\d|\[)\S*/g, "").slice(0, 40));

function smallest(program, route, fault, tools) {
  const isValidated = fault.kind === "invalid",
    thorough = program.thorough && (isValidated || route === "hlsl" || fault.kind === "different on lavapipe");
  return shrink(program.tree, async (source) => {
    const [faults] = await judge(
      [{ ...program, source, isValidated, thorough, routes: route === "reference" ? [] : [route] }],
      tools,
    );
    return signatureOf(faults.get(route)) === signatureOf(fault);
  });
}

await initialize();
process.env.GALLIVM_PERF = "nopt";
const tools = { dxc: new Dxhost(), host: new Host(), folder: fs.mkdtempSync(join(tmpdir(), "random-")) };
const tally = new Map(
  ["reference", ...routes].map((route) => [route, { same: 0, thorough: 0, failed: 0, excused: 0 }]),
);
let shrinksLeft = Number(options.shrink);

async function report(program, faults) {
  // clang is the slowest to ask, so MSL is shrunk only where nothing else fails.
  const failures = [...faults]
    .filter(([, fault]) => fault)
    .sort(([one], [other]) => (one === "msl") - (other === "msl"));
  if (!failures.length) return;
  const [[route, fault]] = failures,
    file = join(options.out, `${program.seed}.comp.hlsl`);
  console.log(
    `seed ${program.seed}: ${failures.map(([name]) => name).join(", ")}: ${fault.kind}: ${fault.message.replace(/\s+/g, " ").slice(0, 200)}`,
  );
  fs.mkdirSync(options.out, { recursive: true });
  fs.writeFileSync(file, program.source);
  if (shrinksLeft-- <= 0) return;
  fs.writeFileSync(file, await smallest(program, route, fault, tools));
  console.log(`  shrunk: ${file}`);
}

try {
  for (let start = first; start < first + count; start += BATCH) {
    const programs = Array.from({ length: Math.min(BATCH, first + count - start) }, (_, at) => programOf(start + at));
    for (const [at, faults] of (await judge(programs, tools)).entries()) {
      for (const [route, fault] of faults) {
        tally.get(route)[!fault ? "same" : route === "reference" || fault.kind === "DXC's" ? "excused" : "failed"]++;
        if (!fault && programs[at].thorough) tally.get(route).thorough++;
      }
      await report(programs[at], faults);
    }
  }
} finally {
  tools.dxc.close();
  tools.host.close();
  fs.rmSync(tools.folder, { recursive: true, force: true });
}
for (const [route, { same, thorough, failed, excused }] of tally)
  console.log(`${route}: ${same} same (${thorough} thorough), ${failed} failed, ${excused} without a reference`);
process.exitCode =
  [...tally.values()].some(({ failed }) => failed) || tally.get("reference").same < count * 0.9 ? 1 : 0;
