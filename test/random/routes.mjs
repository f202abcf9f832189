// Takes programs along each route from HLSL to results, and compares those with the results of DXC's SPIR-V.
import fs from "node:fs";
import { join } from "node:path";
import { compileSync } from "shadercross-wasm";
import { loadProgram } from "../tools/execute/load.mjs";
import { runProgram } from "../tools/execute/run.mjs";
import { checkMsl } from "../tools/metal/index.mjs";
import { tool } from "../tools/reference.mjs";
import { asResources, asWords, firstDifference, inputsFor } from "./buffers.mjs";
import { interpret } from "./interpreter/index.mjs";
import { runMsl } from "./metal.mjs";

/** "reader" compiles DXC's SPIR-V as written, and "optimized" DXC's optimised SPIR-V. */
export const ROUTES = ["spirv", "dxil", "dxbc", "msl", "hlsl", "reader", "optimized"];
const READER_TARGETS = ["spirv", "dxil", "dxbc"];
/** DXC's DXIL folds the `frac` of a negative constant wrongly. */
const EXACT_FRAC = "#define frac(x) ((x) - floor(x))\n";

/** vkd3d sets a loop's phis one by one, before a branch that may also leave the loop. That spoils one that is read after it, or by another. */
function readsPhiAfterBackEdge(assembly) {
  const blocks = assembly.slice(assembly.indexOf("\ndefine ")).split("\n\n");
  const labelOf = (block) => /^(?:; <label>:)?([\w.]+)/.exec(block)?.[1];
  return blocks.some((header, first) => {
    const namesOf = (text) => text.match(/%[\w.]+/g) ?? [];
    const last = blocks.findLastIndex((block) =>
      namesOf(/^ {2}br .*/m.exec(block)?.[0] ?? "").includes(`%${labelOf(header)}`),
    );
    if (last < first) return false;
    const phis = [...header.matchAll(/^ {2}(\S+) = phi (.*)/gm)];
    const later = namesOf([...phis.map(([, , operands]) => operands), ...blocks.slice(last + 1)].join());
    return phis.some(([, name]) => later.includes(name));
  });
}

/** A route's failure. Those of one `kind` count as the same while a program shrinks. */
export class Fault extends Error {
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
}
const faultOf = (error) => (error instanceof Fault ? error : new Fault("failed", error.message));

/** One program on its way. `tools` are { dxc, host, folder }. A `thorough` one also meets lavapipe and the model of Apple's compiler. */
class Trial {
  /** For each route that was taken, its Fault or undefined. */
  faults = new Map();
  /** Files of SPIR-V for spirv-val, and their routes. */
  written = new Map();

  constructor(program, name, tools) {
    Object.assign(this, program, tools, { name });
  }

  write(extension, data, folder = this.folder) {
    const path = join(folder, `${this.name}.${extension}`);
    fs.writeFileSync(path, data);
    return path;
  }

  async ask(kind, ...job) {
    const { ok, message } = await this.dxc.run(job);
    if (!ok) throw new Fault(kind, message.replace(/^Z:\S+\.hlsl:/, ""));
  }

  async throughDxc(kind, file, version, level, ...flags) {
    const output = `${file}${level}.spv`;
    await this.ask(
      kind,
      "dxc",
      file,
      output,
      "-spirv",
      "-T",
      "cs_6_0",
      "-HV",
      version,
      level,
      "-fspv-preserve-bindings",
      "-no-warnings",
      ...flags,
    );
    return output;
  }

  async run(file, format) {
    const program = await loadProgram(this.host, file, format);
    this.inputs ??= inputsFor(program, this.seed);
    const buffers = new Map(this.inputs.map(({ key, words }) => [key, words.slice()]));
    interpret(program, buffers);
    this.expected ??= buffers;
    this.compare(buffers, "different");
    if (!this.thorough) return;
    const [{ outputs }] = await runProgram(this.host, program, [
      { resources: asResources(this.inputs), groups: [1, 1, 1] },
    ]);
    this.compare(asWords(outputs), "different on lavapipe");
  }

  compare(buffers, kind) {
    const difference = firstDifference(this.inputs, this.expected, buffers);
    if (difference) throw new Fault(kind, difference);
  }

  compile(source, targets) {
    try {
      return compileSync(
        { name: "random.hlsl", source, stage: "compute" },
        { targets, hlslVersion: this.version, bindings: "unchecked" },
      );
    } catch (error) {
      throw new Fault(
        "refused",
        error.diagnostics?.find(({ severity }) => severity === "error")?.rendered ?? error.message,
      );
    }
  }

  async runBinary(route, target, code) {
    const file =
      target === "spirv"
        ? this.write(`${route}.spv`, code, join(this.folder, "ours"))
        : this.write(`${route}.${target}`, code);
    if (this.isValidated && target === "spirv") this.written.set(file, route);
    else if (this.isValidated)
      await this.ask("invalid", ...(target === "dxil" ? ["validate", file] : ["dxbc-dis", file, "-"]));
    await this.run(file, target);
  }

  async read(route, file) {
    const target = READER_TARGETS[this.seed % READER_TARGETS.length];
    await this.runBinary(route, target, this.compile(fs.readFileSync(file), [target])[target].code);
  }

  /** DXIL has the last word. SPIR-V is three times as quick to get, but DXC only imitates D3D's layouts there. */
  async runHlsl(file) {
    const asSpirv = async () =>
      this.run(await this.throughDxc("DXC's", file, 2021, "-O0", "-fvk-use-dx-layout"), "spirv");
    if (
      !this.thorough &&
      (await asSpirv().then(
        () => true,
        () => false,
      ))
    )
      return;
    await this.ask("invalid", "dxc", file, `${file}.dxil`, "-T", "cs_6_0", "-no-warnings");
    await this.run(`${file}.dxil`, "dxil").catch(async (error) => {
      // vkd3d cannot read all that DXC writes.
      if (!(error instanceof Fault)) return asSpirv();
      await this.ask("invalid", "dxil-dis", `${file}.dxil`, `${file}.ll`);
      if (!readsPhiAfterBackEdge(fs.readFileSync(`${file}.ll`, "latin1"))) throw error;
      throw new Fault("DXC's", `vkd3d sets a phi of DXC's DXIL too early: ${error.message}`);
    });
  }

  async take(route) {
    if (route === "reader") return this.read(route, this.reference);
    if (route === "optimized") {
      const file = await this.throughDxc("DXC's", this.file, this.version, "-O3");
      await this.run(file, "spirv").catch((error) => {
        throw new Fault("DXC's", `-O3 against -O0: ${error.message}`);
      });
      return this.read(route, file);
    }
    const {
      [route]: { code, version },
      metadata,
    } = (this.compiled ??= this.compile(
      this.source,
      this.routes.filter((one) => ROUTES.indexOf(one) < ROUTES.indexOf("reader")),
    ));
    if (route === "hlsl") return this.runHlsl(this.write("ours.hlsl", EXACT_FRAC + code));
    if (route !== "msl") return this.runBinary(route, route, code);
    this.msl = { code, metadata, inputs: this.inputs };
    if (!this.thorough) return;
    const [{ ok, message }] = await checkMsl([
      {
        file: this.write("msl", code),
        stage: "compute",
        mslVersion: version.split(".").slice(0, 2).join("."),
        reference: this.reference,
      },
    ]);
    if (!ok) throw new Fault("invalid", message);
  }

  /** Even at -O0, DXC runs passes that can fold a swizzle wrongly. Its front end's own output then has another result. */
  async doubtReference() {
    try {
      await this.run(await this.throughDxc("refused", this.file, this.version, "-fcgl", "-Vd"), "spirv");
    } catch (error) {
      if (error.kind !== "different") return;
      this.faults = new Map([["reference", new Fault("DXC's", `-fcgl against -O0: ${error.message}`)]]);
      this.msl = undefined;
    }
  }

  async takeAll() {
    const attempt = (route, work) =>
      work().then(
        () => this.faults.set(route, undefined),
        (error) => this.faults.set(route, faultOf(error)),
      );
    await attempt("reference", async () => {
      this.file = this.write("hlsl", this.source);
      this.reference = await this.throughDxc("refused", this.file, this.version, "-O0");
      await this.run(this.reference, "spirv");
    });
    if (!this.faults.get("reference")) for (const route of this.routes) await attempt(route, () => this.take(route));
    if ([...this.faults.values()].some((fault) => fault?.kind === "different")) await this.doubtReference();
  }
}

async function validateSpirv(trials, folder) {
  const validate = (path) => tool("spirv-val", "--target-env", "vulkan1.0", "--relax-block-layout", path);
  if (!trials.some(({ written }) => written.size) || (await validate(folder)).ok) return;
  for (const { written, faults } of trials) {
    for (const [file, route] of written) {
      const { ok, message } = await validate(file);
      if (!ok) faults.set(route, new Fault("invalid", message));
    }
  }
}

async function finishMsl(trials, executable) {
  const waiting = trials.filter(({ msl, faults }) => msl && !faults.get("msl"));
  (
    await runMsl(
      waiting.map(({ msl }) => msl),
      executable,
    )
  ).forEach((result, at) => {
    const trial = waiting[at];
    const difference = !(result instanceof Error) && firstDifference(trial.inputs, trial.expected, result);
    if (difference || result instanceof Error)
      trial.faults.set("msl", difference ? new Fault("different", difference) : faultOf(result));
  });
}

/**
 * Programs are { seed, version, source, routes, isValidated, thorough }. Resolves, for each, to a map from the routes that it took to their Fault or
 * undefined. Where the route "reference" has a Fault, no other is taken.
 */
export async function judge(programs, tools) {
  const ours = join(tools.folder, "ours");
  fs.rmSync(tools.folder, { recursive: true, force: true });
  fs.mkdirSync(ours, { recursive: true });
  const trials = programs.map((program, at) => new Trial(program, String(at), tools));
  for (const trial of trials) await trial.takeAll();
  await validateSpirv(trials, ours);
  await finishMsl(trials, join(tools.folder, "msl"));
  return trials.map(({ faults }) => faults);
}
