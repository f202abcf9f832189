// Builds the C library without optimisation, and programs against it. C_LIBRARY names a folder with one that is built already.
import { execFileSync } from "node:child_process";
import { delimiter, dirname, join, resolve } from "node:path";
import { root } from "../../support/cases.mjs";
import { folderWith, run, SDL_ENV, WARNINGS } from "../packs/tools.mjs";

const rust = execFileSync(join(root, ".ci/rust-wasm"), { stdio: ["ignore", "pipe", "inherit"] });
export const rustHome = dirname(rust.toString().trim());
process.env.PATH = SDL_ENV.PATH = `${rustHome}/bin${delimiter}${process.env.PATH}`;

export function buildLibrary(out, ...flags) {
  const command = ["run", "--silent", "build:native", "--", "--out", out, ...flags];
  execFileSync("npm", command, { cwd: root, stdio: ["ignore", "ignore", "inherit"] });
  return out;
}

export const library = process.env.C_LIBRARY
  ? resolve(process.env.C_LIBRARY)
  : buildLibrary(join(root, "wasm/target/c-library-dev"), "--dev");

export const here = (name) => join(root, "test/conformance/c-library", name);
export const SHARED = [`-L${library}`, "-lSDL3_shadercross", `-Wl,-rpath,${library}`];
export const STATIC = [join(library, "libSDL3_shadercross.a"), "-lm"];
export const SANITIZERS = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/** Gives the program's path. */
export function buildC(source, ...flags) {
  const program = join(folderWith(), "program");
  run(root, "gcc", ...WARNINGS, `-I${library}/include`, source, ...flags, "-pthread", "-o", program);
  return program;
}
