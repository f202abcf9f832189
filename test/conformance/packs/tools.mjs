// Builds and runs C programs against the SDL3 that ../../tools/setup unpacks.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bin } from "../../tools/reference.mjs";

// For clang and g++.
execFileSync(fileURLToPath(new URL("../../tools/metal/setup", import.meta.url)));

const sid = join(bin, "../sid/usr");
const scratch = fs.mkdtempSync(join(tmpdir(), "conformance-packs-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));
// SDL's folder alone: the other headers there are for another C library.
fs.symlinkSync(join(sid, "include/SDL3"), join(scratch, "SDL3"));

export const WARNINGS = [
  "-Wall",
  "-Wextra",
  "-Wpedantic",
  "-Wshadow",
  "-Wconversion",
  "-Wcast-qual",
  "-Wundef",
  "-Werror",
];
export const SDL_HEADERS = ["-isystem", scratch];
export const SDL_LIBRARY = [join(sid, "lib/x86_64-linux-gnu/libSDL3.so.0"), "-Wl,--allow-shlib-undefined"];

export const SDL_ENV = { ...process.env, SDL_VIDEO_DRIVER: "offscreen" };
export const IN_SID = join(bin, "in-sid");

/** CMake, Ninja, mcs and Zig. It gives the folder that has the last. */
export const installLanguages = () =>
  execFileSync(fileURLToPath(new URL("../../tools/languages/setup", import.meta.url)), { encoding: "utf8" }).trim();

export function folderWith(files = {}) {
  const folder = fs.mkdtempSync(join(scratch, "case-"));
  for (const [name, contents] of Object.entries(files)) fs.writeFileSync(join(folder, name), contents);
  return folder;
}

export function run(cwd, program, ...args) {
  return execFileSync(program, args, {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
    timeout: 120_000,
    maxBuffer: 1 << 28,
    env: SDL_ENV,
  });
}

export const runWithSdl = (cwd, ...command) => run(cwd, IN_SID, ...command);
