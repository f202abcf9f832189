// Runs the `shadercross` command, and reads what it wrote.
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { readPack } from "shadercross-wasm/pack";
import { onTestFinished } from "vitest";
import { root } from "./cases.mjs";

export const command = join(root, JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8")).bin.shadercross);

const { FORCE_COLOR, NO_COLOR, ...plainEnvironment } = process.env;

/** `line` is split at spaces, unless it is an array. */
export function shadercross(cwd, line, env = {}, more = {}) {
  const args = typeof line === "string" ? line.split(" ") : line;
  return spawnSync(process.execPath, [command, ...args], {
    cwd,
    env: { ...plainEnvironment, ...env },
    encoding: "utf8",
    timeout: 100_000,
    ...more,
  });
}

/** The same, where a failure is the test's. */
export function succeed(cwd, line) {
  const result = shadercross(cwd, line);
  if (result.status !== 0) throw new Error(`shadercross ${line} failed:\n${result.stderr}`);
  return result;
}

/** Starts the command, which is stopped after the test. `output` grows as it prints. */
export function start(cwd, line) {
  const child = spawn(process.execPath, [command, ...line.split(" ")], { cwd, env: plainEnvironment });
  const running = { output: "", exited: new Promise((resolve) => child.on("close", resolve)) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (running.output += data));
  onTestFinished(() => (child.kill(), running.exited));
  return running;
}

export const bytesAt = (folder, name) => new Uint8Array(fs.readFileSync(join(folder, name)));
export const textAt = (folder, name) => fs.readFileSync(join(folder, name), "utf8");
export const packAt = (folder, name = "out.pack") => readPack(bytesAt(folder, name));
export const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();

export function put(folder, name, contents) {
  fs.mkdirSync(join(folder, name, ".."), { recursive: true });
  fs.writeFileSync(join(folder, name), contents);
}

/** Makes `name` a symbolic link, in one step even if it is one already. */
export function link(folder, name, target) {
  fs.mkdirSync(join(folder, name, ".."), { recursive: true });
  fs.symlinkSync(target, join(folder, ".new-link"));
  fs.renameSync(join(folder, ".new-link"), join(folder, name));
}
