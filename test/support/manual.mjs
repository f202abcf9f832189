// The fenced examples of the README and docs/, and how those that need only Node are run. A page's examples run in order,
// in a project that has `shaders/` and the package.
//
//   any       A first line such as `// main.js` or `# commands.txt` makes the example that file.
//   js, ts    It is run. In `value; // "text"` the comment is what the value must be, if it is a literal.
//   sh        Each `npx shadercross` line must succeed, and each npm script must exist.
//   console   The command after `$` must print the other lines, where `...` stands for any.
//   hlsl      It must compile without warnings, unless a later `console` shows what it gives.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { compile } from "shadercross-wasm";
import { root } from "./cases.mjs";
import { toJavaScript } from "./generated.mjs";

const { bin, scripts } = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));

const docs = fs.readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));
export const pages = ["README.md", ...docs.map((name) => `docs/${name}`)];
export const textOf = (page) => fs.readFileSync(join(root, page), "utf8").replaceAll("\r\n", "\n");

/** What an example needs beyond Node. The conformance run and the browser tests have those. */
function needOf(language, code) {
  if (/shadercross-wasm\/webgpu/.test(code)) return "browser";
  if (/SDL3_shadercross/.test(code)) return "c-library";
  if (["c", "cmake", "ninja"].includes(language) || /shadercross-wasm\/sdl/.test(code)) return "native-tools";
}

export const examplesOf = (page) =>
  [...textOf(page).matchAll(/^```(\w*)\n([^]*?)^```$/gm)].map(([, language, code]) => ({
    language,
    code,
    file: /^(?:\/\/|#) ([\w.-]+\.\w+)\n/.exec(code)?.[1],
    need: needOf(language, code),
  }));

/** Makes the empty `folder` a user's project. */
export function makeProject(folder) {
  fs.cpSync(join(root, "shaders"), join(folder, "shaders"), { recursive: true });
  fs.writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  fs.mkdirSync(join(folder, "node_modules"));
  fs.symlinkSync(root, join(folder, "node_modules/shadercross-wasm"), "junction");
  return folder;
}

function node(cwd, ...args) {
  const env = { ...process.env, FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

function succeed({ status, output }) {
  assert.equal(status, 0, output);
  assert.doesNotMatch(output, /warning:/);
}

const shadercross = (folder, words) => node(folder, join(root, bin.shadercross), ...words.split(/ +/));

function runScript(code, folder) {
  const checked = code.replace(/^(.*); \/\/ (["[\d].*)$/gm, "assert.deepEqual($1, $2);");
  for (const name of fs.readdirSync(folder).filter((name) => name.endsWith(".ts") && !name.includes("config")))
    fs.writeFileSync(
      join(folder, name.replace(/ts$/, "js")),
      toJavaScript(fs.readFileSync(join(folder, name), "utf8")),
    );
  fs.writeFileSync(join(folder, "example.js"), toJavaScript(`import assert from "node:assert/strict";\n${checked}`));
  succeed(node(folder, "example.js"));
}

function runShell(code, folder) {
  for (const [, words] of code.matchAll(/^npx shadercross (.*?) *(?:#.*)?$/gm)) succeed(shadercross(folder, words));
  for (const [, name] of code.matchAll(/npm run ([\w:]+)/g)) assert.ok(name in scripts, name);
  // The conformance run builds and plays these programs.
  for (const [path] of code.matchAll(/examples\/\S+/g)) assert.ok(fs.existsSync(join(root, path)), path);
}

function runConsole(code, folder) {
  const [, words, shown] = /^\$ npx shadercross (.*)\n([^]*)/.exec(code);
  const { output } = shadercross(folder, words);
  for (const piece of shown.split(/^\.\.\.\n/m))
    assert.ok(output.includes(piece.trimEnd()), `${piece}is not in\n${output}`);
}

async function compileHlsl(code) {
  const source = /\bmain\(/.test(code) ? code : `${code}float4 main() : SV_Target { return 0; }`;
  const convention = /register\(.*space/.test(code) ? "sdl" : "native";
  const options = { convention, targets: ["spirv", "dxil"], reflectSource: true };
  await compile({ source, stage: "fragment", warningsAsErrors: "all" }, options);
}

async function bundle(folder) {
  const { build } = await import("vite");
  const rollupOptions = { input: join(folder, "main.js"), output: { entryFileNames: "bundle.js" } };
  await build({ root: folder, logLevel: "silent", build: { rollupOptions } });
  succeed(node(folder, "dist/bundle.js"));
}

const RUNNERS = { js: runScript, ts: runScript, sh: runShell, console: runConsole, hlsl: compileHlsl };
const FILE_RUNNERS = { "shadercross.config.ts": (folder) => succeed(shadercross(folder, "build")), "main.js": bundle };

/** Runs the page's examples that need only Node. Text without a language, such as a diagram, is no example. */
export async function runPage(page, folder) {
  const examples = examplesOf(page).filter(({ language, need }) => language && !need);
  for (const [at, { language, code, file }] of examples.entries()) {
    if (file) fs.writeFileSync(join(folder, file), code);
    const isInput = examples.slice(at + 1).some((later) => later.language === "console" && later.code.includes(file));
    if (!file || (language === "hlsl" && !isInput)) await RUNNERS[language](code, folder);
    else await FILE_RUNNERS[file]?.(folder);
  }
}

/** Puts all but the `#include` lines into `main`. */
export function asCProgram(code) {
  const includes = /^#include.*\n/gm;
  return `${code.match(includes)?.join("") ?? ""}int main(void) {\n${code.replace(includes, "")}}\n`;
}
