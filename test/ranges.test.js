// Diagnostics as data.
import { compile } from "shadercross-wasm";
import { build } from "shadercross-wasm/build";
import { expect, test } from "vitest";
import { shadercross } from "./support/command.mjs";
import { folderWith, fragment, rejection } from "./support/shaders.mjs";

const PRELUDE = `#define TWICE(x) (x) + (x)
#define BAD nothing
struct S { float4 v; float4 get(int i) { return v; } };
static S s;
`;
const inMain = (body) => `${PRELUDE}float2 main(float4 v : V) : SV_Target0 { ${body} }`;

const diagnosticsOf = (source, options) =>
  compile(fragment(source), { targets: [], ...options }).then(
    ({ warnings }) => warnings,
    (error) => error.diagnostics,
  );

function textIn(source, { start, end }) {
  const lines = source.split("\n").map((line) => [...line, "\n"]);
  const offset = ({ line, column }) => lines.slice(0, line - 1).flat().length + column - 1;
  return lines.flat().slice(offset(start), offset(end)).join("");
}

test.for([
  ["/* é😀 */ return «colour» + 1;"],
  ["return «missing»(v, 1);"],
  ["return s.«w»;"],
  ["return «(v + 1) * (v - 2)»;"],
  ["return «v *\n  v»;"],
  ["return «s.get(1)»;"],
  ["return «s.v»;"],
  ["return «-v»;"],
  ["return «(float4)v.x + v»;"],
  ["return «float4(1, 2, 3, 4)»;"],
  ["return «v.x > 0 ? v : v»;"],
  ["return 1 + «sin(s, 2)»;"],
  ["return «TWICE(v /* ) */ )»;"],
  ["return «v * TWICE(v)»;"],
  ["return «BAD» + 1;"],
  ["return TWICE(«colour»);"],
  ["return «1.5x»;"],
  ["return 1 + «<<=» 2;"],
  ["\n#include «<a/b.h>» // >\n"],
  ['\n#include «"a b.h"»\n'],
])("the range in %s", async ([marked]) => {
  const source = inMain(marked.replace(/[«»]/g, ""));
  const [{ range, parts, rendered }] = await diagnosticsOf(source);
  const expected = /«(.*)»/s.exec(marked)[1];
  expect(textIn(source, range), rendered).toBe(expected);
  expect(parts.map(({ text }) => text).join("")).toBe(rendered);
  expect(parts.find(({ role }) => role === "range").text).toBe(expected.split("\n")[0]);
});

test("a writer's error has the range of its expression", async () => {
  const source = "RWBuffer<uint> o; [numthreads(1, 1, 1)] void main() { o[0] = WaveActiveSum(o[1]) + 1; }";
  const shader = { name: "a.comp", source, bindings: "unchecked" };
  const [{ range }] = (await rejection(compile(shader, { targets: ["dxbc"] }))).diagnostics;
  expect(textIn(source, range)).toBe("WaveActiveSum(o[1])");
});

test("includes, macros and notes are data", async () => {
  const includes = {
    "a.h": '\n#include "b.h"',
    "b.h": "#define IN twice\n#define OUT static int IN;\nstatic int twice;\nOUT",
  };
  const [diagnostic] = await diagnosticsOf('#include "a.h"', { includes });
  const place = (file, line, column, end) => ({
    ...{ file, line, column },
    range: { start: { line, column }, end: { line, column: end } },
  });
  expect(diagnostic).toMatchObject({
    code: "redefinition",
    ...place("b.h", 4, 1, 4),
    includedFrom: [place("test.frag.hlsl", 1, 10, 15), place("a.h", 2, 10, 15)],
    expansions: [
      { macro: "OUT", ...place("b.h", 2, 24, 26) },
      { macro: "IN", ...place("b.h", 1, 12, 17) },
    ],
    notes: [{ message: expect.any(String), ...place("b.h", 3, 12, 17) }],
  });
});

test("a build's note on the variant is data too, also from the cache", async () => {
  const cwd = folderWith({ "a.frag.hlsl": inMain("return v;") });
  const options = { cwd, shaders: [{ files: "*.hlsl", axes: { N: [1] } }] };
  const [warning] = (await build(options)).warnings;
  expect(warning.notes).toEqual([{ message: "in a.frag [N=1]" }]);
  expect(await build(options)).toMatchObject({ cached: 1, warnings: [warning] });
});

test("the terminal's colours do not depend on what names and sources say", () => {
  const cwd = folderWith({ "note: a.frag": "#error x: warning: y" });
  const { stderr } = shadercross(cwd, ["note: a.frag", "-o", "a.spv"], { FORCE_COLOR: "1" });
  expect(stderr.replaceAll("\x1b", "").split("\n")).toEqual([
    "[1mnote: a.frag:1:2: [0m[1;31merror:[0m [1mx: warning: y [error-directive][0m",
    "#[4;32merror[0m x: warning: y",
    " [1;32m^[0m",
    "",
  ]);
});
