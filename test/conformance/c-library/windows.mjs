// Cross-builds the C library for Windows, and tests it under Wine. It takes minutes, so the conformance run leaves it out.
// Usage: node windows.mjs [SDL3.dll]. Without the DLL, the functions that need SDL are not tested.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { findCases, root } from "../../support/cases.mjs";
import { bin } from "../../tools/reference.mjs";
import { folderWith, run, SDL_HEADERS } from "../packs/tools.mjs";
import { compileInC, compileInWasm, TARGETS } from "./batch.mjs";
import { buildLibrary, here, rustHome } from "./library.mjs";

const TARGET = "x86_64-pc-windows-gnu";
const library = join(root, "out/native-windows");

/** Debian's standard library for Windows, in the version of the compiler. */
function unpackSysroot() {
  const home = join(root, "wasm/target/windows-sysroot");
  if (!fs.existsSync(home)) {
    const [apt, folder] = [join(rustHome, "apt"), folderWith()];
    const places = [`Etc::sourceparts=${apt}/sources`, `State::lists=${apt}/lists`, `State::status=${apt}/status`];
    const options = [...places, "Etc::sourcelist=/dev/null", `Cache=${folder}`].map((it) => `-oDir::${it}`);
    run(folder, "apt-get", ...options, "-oAPT::Sandbox::User=root", "download", "libstd-rust-dev-windows");
    run(folder, "sh", "-c", 'mkdir -p "$0" && dpkg-deb -x *.deb "$0"', home);
  }
  return join(home, "usr");
}

process.env.CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS = `--sysroot=${unpackSysroot()}`;
buildLibrary(library, "--target", TARGET);

const folder = folderWith();
const [dll] = process.argv.slice(2);
fs.copyFileSync(join(library, "SDL3_shadercross.dll"), join(folder, "SDL3_shadercross.dll"));
Object.assign(process.env, { WINEPREFIX: join(bin, "../wine"), WINEDEBUG: "-all" });
const LINKS = {
  shared: [join(library, "libSDL3_shadercross.dll.a")],
  static: [join(library, "libSDL3_shadercross.a"), "-lntdll", "-luserenv", "-lws2_32", "-ldbghelp"],
};

function build(source, ...flags) {
  const compiler = ["x86_64-w64-mingw32-gcc", "-static", `-I${library}/include`, ...SDL_HEADERS];
  run(folder, ...compiler, here(source), ...flags, "-pthread", "-o", "program.exe");
  return ["wine", join(folder, "program.exe")];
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
  const [wine, program] = build("functions.c", ...link, "-Wl,-Bdynamic", "SDL3.dll", "-Wl,-Bstatic");
  console.log(`${kind}, with SDL: ${execFileSync(wine, [program], { cwd: folder })}`.trim());
}
