// Installs the package as users do, from a tarball and from git (the last commit), with no Rust, and uses it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { MODULES } from "../../wasm/scripts/sources.mjs";
import { root } from "../support/cases.mjs";

const scratch = fs.mkdtempSync(join(tmpdir(), "shadercross-package-"));
after(() => fs.rmSync(scratch, { recursive: true }));

const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !fs.existsSync(join(folder, "cargo")))
  .join(delimiter);
const tool = (name) => join(root, "node_modules/.bin", name);

function run(cwd, program, ...args) {
  try {
    return execFileSync(program, args, { cwd, env: { ...process.env, PATH }, encoding: "utf8", stdio: "pipe" }).trim();
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

function install(name, from) {
  const folder = join(scratch, name);
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--prefer-offline", from);
  return folder;
}

function assertCompiles(folder) {
  const use = `compile({ name: "a.frag", source: "float4 main() : SV_Target { return 1; }" }, { timeout: 60000 })
    .then(({ spirv, dxil, msl }) => console.log([spirv, dxil, msl].map(({ entryPoint }) => entryPoint).join()));`;
  fs.writeFileSync(join(folder, "use.mjs"), `import { compile } from "shadercross-wasm";\n${use}`);
  fs.writeFileSync(join(folder, "use.cjs"), `const { compile } = require("shadercross-wasm");\n${use}`);
  for (const script of ["use.mjs", "use.cjs"]) assert.equal(run(folder, process.execPath, script), "main,main,main0");
  fs.writeFileSync(
    join(folder, "shadercross.config.ts"),
    `export default { shaders: [${JSON.stringify(join(root, "shaders"))}], pack: "a.pack" as string };`,
  );
  assert.match(run(folder, join(folder, "node_modules/.bin/shadercross"), "build"), /wrote a\.pack$/);
}

const tarball = join(scratch, run(root, "npm", "pack", "--silent", "--pack-destination", scratch).split("\n").at(-1));

test("publint and are-the-types-wrong pass", () => {
  run(root, tool("publint"), "--strict", tarball);
  const modules = MODULES.map(({ name }) => `${name}.wasm`);
  run(root, tool("attw"), tarball, "--exclude-entrypoints", "client", ...modules);
});

test("the tarball installs, compiles, and has types that follow the targets", () => {
  const folder = install("tarball", tarball);
  assertCompiles(folder);
  for (const name of ["types.mts", "types.cts"])
    fs.copyFileSync(new URL("types.ts", import.meta.url), join(folder, name));
  fs.copyFileSync(new URL("stage-types.ts", import.meta.url), join(folder, "stage-types.mts"));
  run(
    folder,
    tool("tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "node16",
    "--target",
    "es2022",
    "types.mts",
    "types.cts",
    "stage-types.mts",
  );
  fs.copyFileSync(new URL("exact-types.ts", import.meta.url), join(folder, "exact.mts"));
  const webgpu = join(root, "node_modules/@webgpu/types/dist/index.d.ts");
  const exact = ["--strict", "--exactOptionalPropertyTypes", "--skipLibCheck", "--target", "es2022"];
  run(folder, tool("tsc"), "--noEmit", "--module", "node16", ...exact, "exact.mts", webgpu);
  // unplugin's types import those of every bundler, hence skipLibCheck.
  fs.copyFileSync(new URL("build-types.ts", import.meta.url), join(folder, "build.mts"));
  run(
    folder,
    tool("tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "node16",
    "--skipLibCheck",
    "--types",
    "shadercross-wasm/client",
    "build.mts",
  );
});

test("the tarball holds the manual, and its links lead to files and headings in it", () => {
  run(scratch, "tar", "xf", tarball);
  const home = join(scratch, "package");
  const pages = fs
    .readdirSync(home, { recursive: true })
    .filter((name) => name.endsWith(".md") && !name.startsWith("THIRD"));
  assert.ok(pages.includes("docs/api.md"));
  assert.ok(fs.existsSync(join(home, "cmake/ShadercrossConfig.cmake")));
  const anchorsOf = (file) =>
    fs
      .readFileSync(file, "utf8")
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .replace(/^#+ |[^\w -]/g, "")
          .toLowerCase()
          .replaceAll(" ", "-"),
      );
  for (const page of pages.map((name) => join(home, name))) {
    const prose = fs.readFileSync(page, "utf8").replace(/```[^]*?```|`.*?`/g, "");
    for (const [link, path, anchor] of prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const file = path ? join(dirname(page), path) : page;
      assert.ok(fs.existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)), `${page}: ${link} is dead`);
    }
  }
});

test("a git URL installs and compiles", () => assertCompiles(install("git", `git+${pathToFileURL(root).href}`)));
