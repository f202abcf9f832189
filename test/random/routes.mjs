// Takes programs along each route from HLSL to results, and compares those with the results of DXC's DXIL.
import fs from "node:fs";
import { join } from "node:path";
import { compileSync } from "shadercross-wasm";
import { loadProgram } from "../tools/execute/load.mjs";
import { runProgram } from "../tools/execute/run.mjs";
import { Module } from "../tools/execute/spirv.mjs";
import { checkMsl } from "../tools/metal/index.mjs";
import { PROFILE, tool } from "../tools/reference.mjs";
import { Dice } from "./generator/dice.mjs";
import { print } from "./generator/tree.mjs";
import { firstDifference, inputsFor, resultOf } from "./inputs.mjs";
import { interpretDxil } from "./interpreter/dxil.mjs";
import { interpretSpirv } from "./interpreter/spirv.mjs";
import { launchOf, wordsOfBytes } from "./launch.mjs";
import { runMsl } from "./metal.mjs";

const TARGETS = ["spirv", "dxil", "dxbc", "msl", "hlsl"];
/** "native" gives DXIL in the native convention. "reader" compiles DXC's SPIR-V as written, and "optimized" DXC's optimised SPIR-V. */
export const ROUTES = [...TARGETS, "native", "reader", "optimized"];
const READER_LEVELS = { reader: "-O0", optimized: "-O3" };
const READER_TARGETS = ["spirv", "dxil", "dxbc"];
const BEYOND_DXBC = ["waves", "quads", "64-bit", "16-bit"];
/** DXC's DXIL folds the `frac` of a negative constant wrongly, so it is given none. */
const EXACT_FRAC = `#ifndef __spirv__
cbuffer Nought : register(b9, space2) { float nought; };
#define frac(x) frac((x) + nought)
#endif
#line 1
`;
const NOUGHT = { key: "b9,space2", words: [0] };
/** An entry point that reaches no code, for which DXC's SPIR-V has only the resources. */
const EMPTY_ENTRY = "[numthreads(1, 1, 1)] void layout() {}\n";

export function canTake({ features }, route) {
  if (route === "dxbc") return !BEYOND_DXBC.some((one) => features.has(one));
  return !(route in READER_LEVELS) || !features.has("rarities");
}

/** A route's failure. Those of one `kind` count as the same while a program shrinks. A difference keeps its `result`. */
class Fault extends Error {
  constructor(kind, message, result) {
    super(message);
    Object.assign(this, { kind, result });
  }
}
const faultOf = (error) => (error instanceof Fault ? error : new Fault("failed", error.message));
/** The kind of a fault that was traced to a reference tool. */
export const TOOLS = "a tool's";
const blame = (words) => (error) => {
  throw new Fault(TOOLS, `${words}: ${error.message}`);
};

function compare(expected, result, kind = "different") {
  const difference = firstDifference(expected, result);
  if (difference) throw new Fault(kind, difference, result);
}

function whollyDefined(result) {
  const hole = result.find(({ word }) => word === undefined);
  if (hole) throw new Fault("undefined", hole.path);
  return result;
}

/** DXC's DXIL can lose a matrix's packing when it copies a struct. Inputs are given by name, so only that of a `Record` has a meaning. */
const allPacked = (source, packing) =>
  `#pragma pack_matrix(${packing})\n${source}`
    .replace(/(row|column)_major(?! uint2x3 grid)/g, packing)
    .replace("; uint2x3 grid", "; column_major uint2x3 grid");

/** Runs `interpret` on a copy of the inputs. */
function resultOfRunning(interpret, program, inputs) {
  const resources = new Map(inputs.map((input) => [input.key, { ...input, words: input.words.slice() }]));
  interpret(program, resources);
  return resultOf(inputs, (key) => resources.get(key).words);
}

/** One program on its way. `tools` are { dxc, host, folder, executable }. A `thorough` one also meets lavapipe and the model of Apple's compiler. */
class Trial {
  /** For each route that was taken, its Fault or undefined. */
  faults = new Map();
  /** Files of SPIR-V for spirv-val, and their routes. */
  written = new Map();

  constructor(program, name, tools) {
    Object.assign(this, program, tools, { name, is16Bit: program.features.has("16-bit") });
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

  async throughDxc(kind, file, flags, { version = this.version, stage = this.stage } = {}) {
    const output = `${file}${flags[0]}.${flags.includes("-spirv") ? "spv" : "dxil"}`;
    const model = [`${PROFILE[stage]}_6_${this.is16Bit ? 2 : 0}`, ...(this.is16Bit ? ["-enable-16bit-types"] : [])];
    await this.ask(kind, "dxc", file, output, "-T", ...model, "-HV", version, "-no-warnings", ...flags);
    return output;
  }

  spirvOfDxc(kind, level) {
    return this.throughDxc(kind, this.file, [level, "-spirv", "-fspv-target-env=vulkan1.1"]);
  }

  async runSpirv(file, format = "spirv") {
    return resultOfRunning(interpretSpirv, await loadProgram(this.host, file, format), this.inputs.sdl);
  }

  async runDxil(file, inputs = this.inputs.sdl) {
    await this.ask("invalid", "dxil-dis", file, `${file}.ll`);
    const assembly = fs.readFileSync(`${file}.ll`, "latin1");
    fs.rmSync(`${file}.ll`);
    return resultOfRunning(interpretDxil, assembly, [...inputs, NOUGHT]);
  }

  /** What DXC's DXIL makes of the source. */
  async meaningAt(level) {
    const file = await this.throughDxc("refused", this.file, [level, "-Vd", "-DPLAIN"]);
    return whollyDefined(await this.runDxil(file, this.inputs.native));
  }

  async runOnLavapipe(file, format, expected) {
    // libvkd3d-shader has no 16-bit types, and its faults show as a translation that the interpreter finds to differ from the DXIL.
    if (format === "dxil" && this.is16Bit) return;
    if (format === "dxil")
      await this.runSpirv(file, format)
        .then((translated) => compare(expected, translated))
        .catch(blame("libvkd3d-shader's translation of the DXIL"));
    const program = await loadProgram(this.host, file, format);
    const [{ outputs }] = await runProgram(this.host, program, [launchOf(this.stage, this.inputs.sdl)]);
    const result = resultOf(this.inputs.sdl, (key) => wordsOfBytes(outputs.get(key)));
    compare(expected, result, "different on lavapipe");
  }

  compile(source, targets, convention = "sdl") {
    try {
      return compileSync(
        { name: "random.hlsl", source, stage: this.stage },
        { targets, convention, hlslVersion: this.version, enable16BitTypes: this.is16Bit, bindings: "unchecked" },
      );
    } catch (error) {
      throw new Fault(
        "refused",
        error.diagnostics?.find(({ severity }) => severity === "error")?.rendered ?? error.message,
      );
    }
  }

  async checkBinary(route, target, code, expected) {
    const file =
      target === "spirv"
        ? this.write(`${route}.spv`, code, join(this.folder, "ours"))
        : this.write(`${route}.${target}`, code);
    if (this.isValidated && target === "spirv") this.written.set(file, route);
    else if (this.isValidated)
      await this.ask("invalid", ...(target === "dxil" ? ["validate", file] : ["dxbc-dis", file, "-"]));
    compare(expected, await (target === "dxil" ? this.runDxil(file) : this.runSpirv(file, target)));
    if (this.thorough) await this.runOnLavapipe(file, target, expected);
  }

  /** The reader must keep the meaning of the SPIR-V that it is given, even where DXC gave that another one than its DXIL. */
  async checkReader(route, level) {
    const file = await this.spirvOfDxc(TOOLS, level);
    const expected = await this.runSpirv(file).then(whollyDefined).catch(blame("DXC's SPIR-V"));
    const targets = READER_TARGETS.filter((one) => canTake(this, one)),
      target = new Dice(`reader ${this.seed}`).pick(targets);
    await this.checkBinary(route, target, this.compile(fs.readFileSync(file), [target])[target].code, expected);
  }

  async checkNative() {
    const file = this.write("native.dxil", this.compile(this.source, ["dxil"], "native").dxil.code);
    if (this.isValidated) await this.ask("invalid", "validate", file);
    compare(this.expected, await this.runDxil(file, this.inputs.native));
  }

  async checkHlsl(code) {
    const file = this.write("ours.hlsl", EXACT_FRAC + code);
    const check = async (level) =>
      compare(this.expected, await this.runDxil(await this.throughDxc("invalid", file, [level], { version: 2021 })));
    await check("-Od").catch(async (error) => {
      await check("-O3").catch(() => Promise.reject(error));
      blame("DXC's -Od against its -O3")(error);
    });
  }

  async checkMsl({ code, version }, metadata) {
    this.msl = { code, metadata, stage: this.stage, inputs: this.inputs.sdl };
    if (!this.thorough) return;
    const mslVersion = version.split(".").slice(0, 2).join(".");
    const [{ ok, message }] = await checkMsl([
      { file: this.write("msl", code), stage: this.stage, mslVersion, reference: this.layout },
    ]);
    if (!ok) throw new Fault("invalid", message);
  }

  async take(route) {
    if (route in READER_LEVELS) return this.checkReader(route, READER_LEVELS[route]);
    if (route === "native") return this.checkNative();
    let compiled;
    try {
      compiled = this.compiled ??= this.compile(
        this.source,
        TARGETS.filter((one) => this.routes.includes(one)),
      );
    } catch {
      // One target's refusal is no fault of the others.
      compiled = this.compile(this.source, [route]);
    }
    if (route === "hlsl") return this.checkHlsl(compiled.hlsl.code);
    if (route === "msl") return this.checkMsl(compiled.msl, compiled.metadata);
    return this.checkBinary(route, route, compiled[route].code, this.expected);
  }

  async findReference() {
    this.file = this.write("hlsl", EXACT_FRAC + this.source + EMPTY_ENTRY);
    const flags = ["-fcgl", "-spirv", "-E", "layout"];
    this.layout = await this.throughDxc("refused", this.file, flags, { stage: "compute" });
    this.inputs = inputsFor(new Module(fs.readFileSync(this.layout)), this.stage, this.seed);
    this.expected = await this.meaningAt("-Od").catch(() => this.meaningAt("-O3"));
  }

  /** A difference is DXC's only where its DXIL contradicts itself, and gives our result the other time. Its SPIR-V excuses nothing, and is named as a hint. */
  async askAgain() {
    const differing = [...TARGETS, "native"]
      .map((route) => this.faults.get(route))
      .filter((fault) => fault?.kind === "different");
    if (!differing.length) return;
    const witnesses = [["at -O3", await this.meaningAt("-O3").catch(() => {})]];
    const twins = [
      ...["row_major", "column_major"].map((packing) => [`where all is ${packing}`, allPacked(this.source, packing)]),
      ["where a matrix is read after its compound assignment", print(this.tree, { withAsides: true })],
    ];
    for (const [at, [words, source]] of twins.entries()) {
      if (source === this.source) continue;
      const twin = new Trial({ ...this, source, expected: undefined }, `twin${at}`, {});
      await twin.findReference().catch(() => {});
      witnesses.push([words, twin.expected]);
    }
    const spirv = await this.spirvOfDxc(TOOLS, "-O0")
      .then((file) => this.runSpirv(file))
      .catch(() => {});
    for (const fault of differing) {
      const agrees = (other) => other && !firstDifference(other, fault.result);
      const [witness] = witnesses.find(([, result]) => agrees(result)) ?? [];
      if (witness)
        Object.assign(fault, { first: { ...fault }, kind: TOOLS, message: `DXC agrees ${witness}: ${fault.message}` });
      else if (agrees(spirv)) fault.message += " (as in DXC's SPIR-V)";
    }
  }

  async takeAll() {
    const attempt = (route, work) =>
      work().then(
        () => this.faults.set(route, undefined),
        (error) => this.faults.set(route, faultOf(error)),
      );
    await attempt("reference", () => this.findReference());
    if (!this.faults.get("reference")) for (const route of this.routes) await attempt(route, () => this.take(route));
  }
}

async function validateSpirv(trials, folder) {
  const validate = (path) => tool("spirv-val", "--target-env", "vulkan1.1", path);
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
  const cases = waiting.map(({ msl }) => msl);
  (await runMsl(cases, executable)).forEach((result, at) => {
    try {
      if (result instanceof Error) throw result;
      compare(waiting[at].expected, result);
    } catch (error) {
      waiting[at].faults.set("msl", faultOf(error));
    }
  });
}

/**
 * Programs are { seed, version, stage, features, tree, source, routes, isValidated, thorough, isShrinking }.
 * Resolves, for each, to a map from the routes that it took to their Fault or undefined. Where the route "reference" has a Fault, no
 * other is taken.
 */
export async function judge(programs, tools) {
  const ours = join(tools.folder, "ours");
  fs.rmSync(tools.folder, { recursive: true, force: true });
  fs.mkdirSync(ours, { recursive: true });
  const trials = programs.map((program, at) => new Trial(program, String(at), tools));
  for (const trial of trials) await trial.takeAll();
  await validateSpirv(trials, ours);
  await finishMsl(trials, tools.executable);
  for (const trial of trials) if (!trial.isShrinking) await trial.askAgain();
  return trials.map(({ faults }) => faults);
}
