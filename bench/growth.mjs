// A shader ten times as large must not take much more than ten times as long, or give much more than ten times the bytes.
import { compileSync, initialize } from "shadercross-wasm";
import { CANDIDATES, EXITS } from "../test/support/growth.mjs";
import { bestOf, report, unshared } from "./measure.mjs";

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const main = (body) => `float4 main(float4 v : TEXCOORD0) : SV_Target0 {\n${body}\nreturn v;\n}\n`;
const step = (index) => `v = v.yzwx * ${index + 2}.5 + sin(v);`;

const TARGETS = ["spirv", "dxil", "msl", "dxbc", "hlsl", "wgsl"];

/** The smaller size, and the shader of a size. */
const SHAPES = {
  statements: [300, (size) => main(repeat(size, step))],
  branches: [200, (size) => main(repeat(size, (index) => `if (v.x > ${index}) { ${step(index)} }`))],
  functions: [
    200,
    (size) =>
      repeat(size, (index) => `float4 f${index}(float4 v) { ${step(index)} return v; }`) +
      main(repeat(size, (index) => `v = f${index}(v);`)),
  ],
  macros: [
    300,
    (size) =>
      `${repeat(size, (index) => `#define M${index}(x) ((x).yzwx * ${index + 2}.5 + 1)`)}\n${main(repeat(size, (index) => `v = M${index}(v);`))}`,
  ],
  nesting: [10, (size) => main(repeat(size, (index) => `if (v.x > ${index}) { ${step(index)}`) + "}".repeat(size))],
  "unrolled iterations": [100, (size) => main(`[unroll] for (int i = 0; i < ${size}; i++) v = v.yzwx * i + sin(v);`)],
};

export async function growth() {
  await initialize({ targets: TARGETS });
  for (const [name, [size, shape]] of Object.entries(SHAPES)) {
    const shaders = [size, 10 * size].map((count) => ({ name: "growth.frag", source: shape(count) }));
    const [small, large] = await bestOf(20, ...shaders.map((shader) => () => compileSync(unshared(shader))));
    const figure = `${(large / small).toFixed(1)}x (${size}: ${small.toFixed(2)} ms; ${10 * size}: ${large.toFixed(2)} ms)`;
    report(`ten times the ${name}`, figure, "at most 12x", large / small <= 12);
  }
  for (const [name, shape] of Object.entries({ ...CANDIDATES, ...EXITS })) {
    for (const size of [100, 400]) await onEachTarget(name, shape, size);
  }
}

/** Reports the target whose time grows most, and the one whose bytes do. */
async function onEachTarget(name, shape, size) {
  const shaders = [size, 10 * size].map((count) => ({ name: "growth.frag", source: shape(count) }));
  const ratios = { time: [], bytes: [] };
  for (const target of TARGETS) {
    const works = shaders.map(
      (shader) => () => compileSync(unshared(shader), { targets: [target] })[target].code.length,
    );
    const measured = { bytes: works.map((work) => work()), time: await bestOf(5, ...works) };
    for (const [what, [small, large]] of Object.entries(measured)) ratios[what].push([large / small, target]);
  }
  for (const [what, all] of Object.entries(ratios)) {
    const [ratio, target] = all.sort(([a], [b]) => b - a)[0];
    report(`${size} to ${10 * size} ${name}, ${what}`, `${ratio.toFixed(1)}x (${target})`, "at most 12x", ratio <= 12);
  }
}
