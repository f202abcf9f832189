// Builds the wasm modules into wasm/pkg.
//
//   build.mjs [MODULE...]   release: LTO and wasm-opt
//     --names               release, with function names kept for `node --cpu-prof`
//     --dev                 quick to build, slow to run, and with the IR verifier on
//     --check               builds nothing; fails unless wasm/pkg is a release build of today's sources
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { writeNotices } from "./notices.mjs";
import { withShortCopies } from "./short-copies.mjs";
import { MODULES, hashFile, pkg, sourceHash, workspace } from "./sources.mjs";

const STACK_BYTES = 8 << 20;
/** What Node 20 and current browsers all have: rustc's name, and Binaryen's. */
const FEATURES = {
  simd128: "simd",
  "bulk-memory": "bulk-memory",
  "nontrapping-fptoint": "nontrapping-float-to-int",
  "sign-ext": "sign-ext",
  "reference-types": "reference-types",
  multivalue: "multivalue",
};

/**
 * LLVM inlines a function with one caller almost whatever its size. The huge functions that result are slow to start:
 * V8 compiles their cold paths on first use, optimises them after a few calls, and Node waits for that before it exits.
 * That bonus has no option, so all other costs and thresholds are scaled by 40 instead.
 */
const INLINING = {
  "inline-instr-cost": 5,
  "inline-call-penalty": 25,
  "inline-threshold": 100,
  "inlinehint-threshold": 225,
  "inlinecold-threshold": 15,
  "inline-cold-callsite-threshold": 15,
};

const flag = { type: "boolean" };
const { values: mode, positionals } = parseArgs({
  allowPositionals: true,
  options: { dev: flag, names: flag, check: flag },
});

function stop(message) {
  console.error(message);
  process.exit(1);
}

/** Panic messages hold source paths, which must not depend on the machine. Later prefixes win. */
function remappedPaths() {
  const sysroot = execFileSync("rustc", ["--print", "sysroot"], { encoding: "utf8" }).trim();
  const registries = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry", "src");
  const crates = fs.existsSync(registries)
    ? fs.readdirSync(registries).map((name) => [join(registries, name), "crates"])
    : [];
  return [[homedir(), "home"], [sysroot, "rust"], ...crates, [workspace, "wasm"]].map(
    ([from, to]) => `--remap-path-prefix=${from}=${to}`,
  );
}

function environment({ optLevel, smallFunctions }) {
  const features = Object.keys(FEATURES).map((feature) => `+${feature}`);
  const flags = [`-Ctarget-feature=${features}`, `-Clink-arg=-zstack-size=${STACK_BYTES}`];
  if (!mode.dev) flags.push(...remappedPaths());
  if (smallFunctions)
    flags.push(...Object.entries(INLINING).map(([name, value]) => `-Cllvm-args=-${name}=${40 * value}`));
  return {
    ...process.env,
    CARGO_ENCODED_RUSTFLAGS: flags.join("\x1f"),
    CARGO_PROFILE_RELEASE_OPT_LEVEL: optLevel,
    CARGO_PROFILE_DEV_DEBUG: "false",
  };
}

function build(module) {
  const { name } = module;
  const out = join(workspace, "target", "wasm-pack", name);
  const run = (program, args) =>
    execFileSync(program, args, { cwd: workspace, stdio: "inherit", env: environment(module) });
  run("wasm-pack", [
    ...[
      "--log-level",
      "warn",
      "build",
      `crates/boundaries/${name}-wasm`,
      mode.dev ? "--dev" : "--release",
      "--mode",
      "no-install",
    ],
    ...["--target", "bundler", "--no-pack", "--no-opt", "--out-dir", out, "--out-name", name],
  ]);
  const [built, wasm] = [join(out, `${name}_bg.wasm`), join(pkg, `${name}.wasm`)];
  const features = Object.values(FEATURES).map((feature) => `--enable-${feature}`);
  const inlining = module.smallFunctions ? ["--one-caller-inline-max-function-size=40"] : [];
  const rewritten = () => {
    const text = join(out, `${name}.wat`);
    run("wasm-opt", [built, ...features, "--debuginfo", "--quiet", "--emit-text", "-o", text]);
    fs.writeFileSync(text, withShortCopies(fs.readFileSync(text, "utf8")));
    return text;
  };
  if (mode.dev) fs.copyFileSync(built, wasm);
  else
    run("wasm-opt", [
      module.shortCopies ? rewritten() : built,
      module.wasmOpt,
      // No level of optimisation has these two, which take off 2%.
      "--merge-similar-functions",
      "--reorder-functions",
      ...inlining,
      ...features,
      "--strip-producers",
      mode.names ? "--debuginfo" : "--strip-debug",
      "-o",
      wasm,
    ]);

  // src/wasm.ts instantiates the module itself, so only the bindings are kept of wasm-pack's JavaScript.
  fs.copyFileSync(join(out, `${name}_bg.js`), join(pkg, `${name}.js`));
  const types = fs.readFileSync(join(out, `${name}.d.ts`), "utf8");
  fs.writeFileSync(
    join(pkg, `${name}.d.ts`),
    `${types}\nexport function __wbg_set_wasm(exports: WebAssembly.Exports): void;\n`,
  );
  console.log(`${name}.wasm: ${Math.round(fs.statSync(wasm).size / 1000)} kB`);
}

if (mode.check) {
  const recorded = fs.existsSync(hashFile) && fs.readFileSync(hashFile, "utf8").trim();
  if (recorded !== sourceHash())
    stop("wasm/pkg is not a release build of these sources: run `npm run build:wasm` and commit it");
} else {
  const names = MODULES.map(({ name }) => name);
  for (const name of positionals)
    if (!names.includes(name)) stop(`there is no module ${name}; the modules are ${names.join(", ")}`);
  // This brings Cargo.lock up to date before it is hashed, and the crates' folders into being before they are remapped.
  execFileSync("cargo", ["fetch", "--quiet", "--target", "wasm32-unknown-unknown"], {
    cwd: workspace,
    stdio: "inherit",
  });
  const hash = sourceHash();
  fs.mkdirSync(pkg, { recursive: true });
  fs.rmSync(hashFile, { force: true });
  for (const module of MODULES) if (positionals.length === 0 || positionals.includes(module.name)) build(module);
  if (!mode.dev && !mode.names && positionals.length === 0) {
    writeNotices();
    fs.writeFileSync(hashFile, `${hash}\n`);
  }
}
