// Generates random programs, runs them along every route beside DXC's DXIL, and shrinks those that differ. See README.md.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { initialize } from "shadercross-wasm";
import { Host } from "../tools/execute/host.mjs";
import { Dxhost } from "../tools/reference.mjs";
import { generate } from "./generator/program.mjs";
import { print } from "./generator/tree.mjs";
import { ROUTES, TOOLS, canTake, judge } from "./routes.mjs";
import { shrink } from "./shrink.mjs";
import { Tally, outcomeOf } from "./tally.mjs";

const BATCH = 100;
/** DXC hangs on a few programs in a thousand. */
const DXC_SECONDS = 8;
/** These need clang, or a second compile, so only one seed in so many takes them. A thorough seed takes every route. */
const EVERY = { native: 2, msl: 3, hlsl: 7, reader: 5, optimized: 20 };

const text = (fallback) => ({ type: "string", default: fallback });
const { values: options } = parseArgs({
  options: {
    first: text("0"),
    count: text("200"),
    routes: text(ROUTES.join()),
    "thorough-every": text("100"),
    "every-route": { type: "boolean" },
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
  const thorough = seed % thoroughEvery === 0;
  const isDue = (route) => thorough || options["every-route"] || seed % (EVERY[route] ?? 1) === 0;
  const taken = routes.filter((route) => isDue(route) && canTake(program, route));
  return { ...program, source: print(program.tree), routes: taken, isValidated: true, thorough };
}

/** What must stay the same while a program shrinks: the kind of fault, and for an error its words. */
const signatureOf = (fault) =>
  fault &&
  (fault.kind.startsWith("different")
    ? fault.kind
    : fault.message.replace(/ is \w+, not.*|[\n^][^]*|'.*?'|[\w.]*(\d|\[)\S*/g, "").slice(0, 40));

/** Keeps the smallest program so far in `file`, so that a long search can be cut short. */
function smallest(program, route, fault, file, tools) {
  const isValidated = fault.kind === "invalid",
    thorough = program.thorough && (isValidated || fault.kind === "different on lavapipe");
  return shrink(program.tree, async (source) => {
    const [faults] = await judge(
      [{ ...program, source, isValidated, thorough, isShrinking: true, routes: route === "reference" ? [] : [route] }],
      tools,
    );
    const stillFails = signatureOf(faults.get(route)) === signatureOf(fault.first ?? fault);
    if (stillFails) fs.writeFileSync(file, source);
    return stillFails;
  });
}

await initialize();
process.env.GALLIVM_PERF = "nopt";
process.env.SHADERCROSS_VERIFY = "1";
// The many small files are quicker in memory, where programs may not be allowed to run.
const folder = fs.mkdtempSync(join(fs.existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "random-"));
const executable = join(tmpdir(), `${basename(folder)}.msl`);
const tools = { dxc: new Dxhost(DXC_SECONDS), host: new Host(), folder, executable };
const tally = new Tally(routes);
let shrinksLeft = Number(options.shrink);

async function report(program, faults) {
  // clang is the slowest to ask, so MSL is shrunk only where nothing else fails.
  const failures = [...faults]
    // DXC's SPIR-V is often refused or ill defined, which only leaves the reader without work.
    .filter(([route, fault]) => fault && !(fault.kind === TOOLS && /^(reader|optimized)$/.test(route)))
    .sort(([one], [other]) => (one === "msl") - (other === "msl"));
  if (!failures.length) return;
  const [[route, fault]] = failures,
    file = join(options.out, `${program.seed}.${program.stage.slice(0, 4)}.hlsl`);
  console.log(
    `seed ${program.seed}: ${failures.map(([name]) => name).join(", ")}: ${fault.kind}: ${fault.message.replace(/\s+/g, " ").slice(0, 200)}`,
  );
  fs.mkdirSync(options.out, { recursive: true });
  fs.writeFileSync(file, program.source);
  if ((count > 1 && outcomeOf(route, fault) !== "failed") || shrinksLeft-- <= 0) return;
  const source = await smallest(program, route, fault, file, tools);
  const [left] = await judge([{ ...program, source }], tools);
  console.log(`  shrunk: ${file}: ${left.get(route)?.kind}: ${left.get(route)?.message.slice(0, 200)}`);
}

try {
  for (let start = first; start < first + count; start += BATCH) {
    const programs = Array.from({ length: Math.min(BATCH, first + count - start) }, (_, at) => programOf(start + at));
    for (const [at, faults] of (await judge(programs, tools)).entries()) {
      tally.add(programs[at], faults);
      await report(programs[at], faults);
    }
    const seconds = Math.round(performance.now() / 1000);
    console.log(`${start + programs.length - first} of ${count} programs in ${seconds} s, ${tally.failures} failures`);
  }
} finally {
  tools.dxc.close();
  tools.host.close();
  for (const path of [folder, executable]) fs.rmSync(path, { recursive: true, force: true });
}
console.log(String(tally));
process.exitCode = tally.failures || tally.routes.get("reference").same < count * 0.9 ? 1 : 0;
