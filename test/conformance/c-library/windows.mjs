// Cross-builds the C library for Windows, and tests it under Wine. It takes minutes, so the conformance run leaves it out.
// Usage: node windows.mjs [--dev] [SDL3.dll]. Without the DLL, the functions that need SDL are not tested.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { findCases, root } from "../../support/cases.mjs";
import { bin } from "../../tools/reference.mjs";
import { folderWith, run, SDL_HEADERS } from "../packs/tools.mjs";
import { compileInC, compileInWasm, TARGETS } from "./batch.mjs";
import { buildLibrary, here, rustHome } from "./library.mjs";

const TARGET = "x86_64-pc-windows-gnu";
const { values, positionals } = parseArgs({ allowPositionals: true, options: { dev: { type: "boolean" } } });
const [dll] = positionals;
const library = join(root, "out/native-windows");

/** Debian has no standard library for Windows in its compiler's version, so one is built from its source. */
function buildSysroot() {
  const home = join(root, "wasm/target/windows-sysroot");
  if (fs.existsSync(home)) return home;
  const script = `
    apt-get -qq -oDir::Etc::sourcelist=/dev/null -oDir::Etc::sourceparts=$APT/sources -oDir::State::lists=$APT/lists \\
      -oDir::State::status=$APT/status -oDir::Cache=$PWD -oAPT::Sandbox::User=root download rust-src
    dpkg-deb --fsys-tarfile *.deb | tar x --wildcards './usr/src/rustc-*/library'
    cd usr/src/*/library
    export RUSTC_BOOTSTRAP=1 RUSTFLAGS='-Zforce-unstable-if-unmarked -Cdebug-assertions=no -Cdebuginfo=0 -Awarnings'
    CARGO_INCREMENTAL=0 cargo build -q --offline -p std --features panic-unwind --target ${TARGET} --target-dir target
    lib=sysroot-built/lib/rustlib/${TARGET}/lib
    mkdir -p $lib && cp target/${TARGET}/debug/deps/*.rlib $lib
    for part in rsbegin rsend; do rustc -Awarnings --emit obj --target ${TARGET} rtstartup/$part.rs -o $lib/$part.o; done
    mv sysroot-built "$0"`;
  const env = { ...process.env, APT: join(rustHome, "apt") };
  execFileSync("sh", ["-ec", script, home], { cwd: folderWith(), env, stdio: "inherit" });
  return home;
}

process.env.CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS = `--sysroot=${buildSysroot()}`;
buildLibrary(library, "--target", TARGET, ...(values.dev ? ["--dev"] : []));

// Rust's standard library needs this function of Windows 10, which Debian 12's Wine lacks.
const folder = folderWith({
  "random.c": `int SystemFunction036(void *, unsigned);
    int ProcessPrng(void *bytes, unsigned long long size) { return SystemFunction036(bytes, size); }`,
});
run(folder, "x86_64-w64-mingw32-gcc", "-shared", "random.c", "-o", "bcryptprimitives.dll");
fs.copyFileSync(join(library, "SDL3_shadercross.dll"), join(folder, "SDL3_shadercross.dll"));
const WINE = ["env", `WINEPREFIX=${join(bin, "../wine")}`, "WINEDEBUG=-all", "wine"];
const LINKS = {
  shared: [join(library, "libSDL3_shadercross.dll.a")],
  static: [join(library, "libSDL3_shadercross.a"), "-lntdll", "-luserenv", "-lws2_32", "-ldbghelp"],
};

function build(source, ...flags) {
  const compiler = ["x86_64-w64-mingw32-gcc", "-static", `-I${library}/include`, ...SDL_HEADERS];
  run(folder, ...compiler, here(source), ...flags, "-pthread", "-o", "program.exe");
  return [...WINE, join(folder, "program.exe")];
}

const { cases, headers } = findCases(join(root, "shaders"));
const shaders = cases.map(({ file }) => ({ name: file, source: fs.readFileSync(file) }));
const options = { targets: TARGETS, includes: Object.fromEntries(headers.map((it) => [it, fs.readFileSync(it)])) };
const expected = await compileInWasm(shaders, options);
assert.ok(expected.every(({ outputs }) => outputs));
for (const [kind, link] of Object.entries(LINKS)) {
  assert.deepEqual(compileInC(build("batch.c", ...link), shaders, options), expected);
  console.log(`${kind}: every target of ${shaders.length} shaders is the wasm build's`);
}
if (dll) fs.copyFileSync(dll, join(folder, "SDL3.dll"));
for (const [kind, link] of dll ? Object.entries(LINKS) : []) {
  const command = build("functions.c", ...link, "-Wl,-Bdynamic", "SDL3.dll", "-Wl,-Bstatic");
  console.log(`${kind}, with SDL: ${run(folder, ...command)}`.trim());
}
