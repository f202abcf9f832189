// Builds a shader's harness into a program. The library and the host are compiled once, and kept by their hash.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { home } from "../lib/clang.mjs";
import { swizzleNames } from "../lib/swizzles.mjs";

const root = fileURLToPath(new URL(".", import.meta.url));
const HOST_FILES = ["main.cpp", "threads.cpp", "sampling.cpp"].map((name) => join(root, "host", name));
const COMMON = ["-std=c++20", "-w", "-ffp-contract=off"];
// What C++ leaves undefined must not pass by luck: signed overflow traps, and variables start as junk.
const SHADER = [
  ...COMMON,
  "-fdeclspec",
  "-fno-exceptions",
  "-fno-threadsafe-statics",
  "-Xclang",
  "-ffloat16-excess-precision=none",
  "-fsanitize=signed-integer-overflow",
  "-fsanitize-trap=all",
  "-ftrivial-auto-var-init=pattern",
];

/** Resolves to a program's standard output. */
export function execute(program, args, input = "") {
  return new Promise((done, fail) => {
    const child = execFile(program, args, { encoding: "buffer", maxBuffer: 1 << 30 }, (error, out, err) => {
      if (!error) done(out);
      else
        fail(
          new Error(
            error.signal === "SIGXCPU"
              ? "it runs out of time"
              : (err.toString().match(/error.*/)?.[0] ?? error.message),
          ),
        );
    });
    child.stdin.on("error", () => {}).end(input);
  });
}

function swizzlesHeader() {
  return [1, 2, 3, 4]
    .flatMap((length) => swizzleNames("xyzw", length))
    .map((name) => {
      const type = name.length > 1 ? `vec<T, ${name.length}>` : "T",
        lanes = [...name].map((letter) => `((T*)this)[${"xyzw".indexOf(letter)}]`);
      const put = lanes.map((lane, index) => `${lane} = ((T*)&value)[${index}];`).join(" ");
      const writable = new Set(name).size === name.length;
      return `${type} __get_${name}() const { return ${type}(${lanes.join(", ")}); } ${writable ? `void __put_${name}(${type} value) { ${put} }` : ""}
      __declspec(property(get = __get_${name}${writable ? `, put = __put_${name}` : ""})) ${type} ${name};\n`;
    })
    .join("");
}

function withIncludes(path) {
  const text = path.endsWith("swizzles.h") ? swizzlesHeader() : fs.readFileSync(path, "utf8");
  return text.replace(/^#include "(.+)".*/gm, (_, included) => withIncludes(join(path, "..", included)));
}

/** Makes a file unless it exists, so that another process never sees a part of it. */
async function once(path, make) {
  if (fs.existsSync(path)) return;
  await make(`${path}.${process.pid}`);
  fs.renameSync(`${path}.${process.pid}`, path);
}

async function prepare() {
  const library = withIncludes(join(root, "library", "metal_stdlib")),
    compiler = await execute("clang++-19", ["--version"]);
  const named = (...parts) =>
    join(
      home,
      `run-${createHash("sha256")
        .update([compiler, SHADER, ...parts].join())
        .digest("hex")
        .slice(0, 16)}`,
    );
  const header = `${named(library)}.h`,
    host = `${named(...HOST_FILES.map(withIncludes))}.so`;
  await once(header, (path) => fs.writeFileSync(path, library));
  await Promise.all([
    once(`${header}.pch`, (path) =>
      execute("clang++-19", [...SHADER, "-Xclang", "-fno-pch-timestamp", "-x", "c++-header", header, "-o", path]),
    ),
    once(host, (path) => execute("clang++-19", [...COMMON, "-O2", "-fPIC", "-shared", ...HOST_FILES, "-o", path])),
  ]);
  return { header: `${header}.pch`, host };
}
let prepared;

/** Rejects if the tools themselves are broken. */
export const toolsReady = () => (prepared ??= prepare());

export async function buildProgram(source, program) {
  const { header, host } = await toolsReady();
  await execute(
    "clang++-19",
    [...SHADER, "-include-pch", header, "-x", "c++", "-", "-x", "none", host, "-nostdlib++", "-lm", "-o", program],
    source,
  );
}
