// What the wasm modules are built from.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const workspace = fileURLToPath(new URL("..", import.meta.url));
export const pkg = join(workspace, "pkg");
export const hashFile = join(pkg, "sources.sha256");

/** Each is built from the crate NAME-wasm. `optLevel` is rustc's, and `wasmOpt` Binaryen's. */
export const MODULES = [
  { name: "compiler", optLevel: "s", wasmOpt: "-Os", smallFunctions: true, shortCopies: true },
  { name: "reflector", optLevel: "s", wasmOpt: "-Os" },
  { name: "d3d-reflector", optLevel: "s", wasmOpt: "-Os" },
  { name: "wgsl", optLevel: "s", wasmOpt: "-Os" },
];

const NOT_LINKED = /^crates\/[^/]+\/[^/]+\/(tests|examples|benches|fuzz)\/|\/snapshots\/|\.md$/;

export function sourceHash() {
  const crates = fs
    .readdirSync(join(workspace, "crates"), { recursive: true })
    .map((name) => `crates/${name.replaceAll("\\", "/")}`);
  const scripts = ["build", "short-copies", "sources"].map((name) => `scripts/${name}.mjs`);
  const names = ["Cargo.toml", "Cargo.lock", ...scripts, ...crates.sort()];
  const hash = createHash("sha256");
  for (const name of names.filter((name) => !NOT_LINKED.test(name) && fs.statSync(join(workspace, name)).isFile())) {
    // A checkout on Windows may have other line endings.
    hash.update(`${name}\0${fs.readFileSync(join(workspace, name), "latin1").replaceAll("\r\n", "\n")}\0`, "latin1");
  }
  return hash.digest("hex");
}
