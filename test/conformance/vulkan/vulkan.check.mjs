// Holds native SPIR-V to `dxc -spirv` with the flags that each option stands for: the same interface and the same results.
// A buffer layout is also run on the other targets, in SDL's convention.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { compile } from "shadercross-wasm";
import { CHECKS } from "../../tools/checks.mjs";
import { compareBehaviour } from "../../tools/execute/index.mjs";
import { dxhost, tool } from "../../tools/reference.mjs";

const SHIFTS = {
  flags: "-fvk-b-shift 10 all -fvk-t-shift 20 0 -fvk-t-shift 25 1 -fvk-s-shift 30 all -fvk-u-shift 40 all",
  registerShifts: [
    { class: "b", shift: 10, space: "all" },
    { class: "t", shift: 20, space: 0 },
    { class: "t", shift: 25, space: 1 },
    { class: "s", shift: 30, space: "all" },
    { class: "u", shift: 40, space: "all" },
  ],
};
const LAYOUTS = { dx: "direct3d", scalar: "scalar", gl: "opengl" };

const CASES = [
  ...Object.entries(LAYOUTS).flatMap(([flag, bufferLayout]) =>
    ["layouts.comp", "thin-matrices.comp"].map((name) => ({ name, flags: `-fvk-use-${flag}-layout`, bufferLayout })),
  ),
  ...["1.1", "1.1spirv1.4", "1.2", "1.3"].map((vulkanVersion) => ({ name: "bindings.frag", vulkanVersion })),
  { name: "bindings.frag" },
  ...["1.2", "1.3"].map((vulkanVersion) => ({ name: "byte-dots.comp", vulkanVersion })),
  { name: "discard.frag", vulkanVersion: "1.3" },
  { name: "system-values.vert", flags: "-fspv-preserve-interface", keepUnusedInputs: true },
  { name: "bindings.frag", flags: "-fspv-reflect", spirvReflection: true },
  { name: "bindings.frag", ...SHIFTS },
  { name: "bindings.frag", ...SHIFTS, flags: `${SHIFTS.flags} -fvk-auto-shift-bindings`, autoShiftBindings: true },
  { name: "bindings.frag", flags: "-fvk-bind-globals 7 4", globalsBinding: { binding: 7, set: 4 } },
  { name: "bindings.frag", flags: "-fspv-flatten-resource-arrays", flattenResourceArrays: true },
  { name: "bindings.frag", flags: "-fvk-use-dx-position-w", direct3dPositionW: true },
  { name: "system-values.vert", flags: "-fvk-invert-y -Zpr", invertY: true, matrixPacking: "row-major" },
  {
    name: "system-values.vert",
    flags: "-fvk-support-nonzero-base-vertex -fvk-support-nonzero-base-instance",
    direct3dVertexIds: true,
    direct3dInstanceIds: true,
  },
  {
    name: "system-values.vert",
    flags: "-fvk-bind-register b1 0 5 2 -fspv-entrypoint-name=start",
    registerBindings: [{ register: "b1", space: 0, binding: 5, set: 2 }],
    spirvEntryPoint: "start",
  },
];

const STAGES = { vert: ["vertex", "vs"], frag: ["fragment", "ps"], comp: ["compute", "cs"] };
const scratch = fs.mkdtempSync(join(tmpdir(), "vulkan-"));
after(() => fs.rmSync(scratch, { recursive: true }));

const cases = CASES.map(({ name, flags = "", vulkanVersion = "1.0", ...options }, index) => {
  const [stage, profile] = STAGES[name.split(".")[1]];
  const path = fileURLToPath(new URL(`${name}.hlsl`, import.meta.url));
  const words = ["-spirv", `-fspv-target-env=vulkan${vulkanVersion}`, ...flags.split(" ").filter(Boolean)];
  const reference = join(scratch, `${index}.dxc.spv`);
  return {
    title: `${name} ${words.slice(1).join(" ")}`,
    job: ["dxc", path, reference, "-T", `${profile}_6_4`, ...words],
    input: { path, stage, vulkanVersion, ...options },
    reference,
  };
});
const built = await dxhost(cases.map(({ job }) => job));

/** The offset of each scalar, vector and matrix in a type, and its strides. */
function leavesOf(types, type, base = 0) {
  return (types?.[type]?.members ?? []).flatMap(({ type: inner, offset, array_stride, matrix_stride, row_major }) => [
    ...[array_stride, matrix_stride, row_major].filter(Boolean).map((fact) => `${base + offset}: ${fact}`),
    ...(types[inner] ? leavesOf(types, inner, base + offset) : [base + offset]),
  ]);
}

async function interfaceOf(file) {
  const { entryPoints, types, ...lists } = JSON.parse((await tool("spirv-cross", file, "--reflect")).out);
  const facts = Object.entries(lists).flatMap(([kind, list]) =>
    list.map(({ location, set, binding, array, type }) =>
      JSON.stringify({ kind, location, set, binding, array, leaves: leavesOf(types, type) }),
    ),
  );
  // A type's template argument is left out, as DXC gives it as it was written.
  const { out } = await tool("spirv-dis", file);
  facts.push(...(out.match(/(UserSemantic|UserTypeGOOGLE) "\w+|CounterBuffer .*/g) ?? []));
  return { version: fs.readFileSync(file).readUInt32LE(4), entryPoint: entryPoints[0].name, facts: facts.sort() };
}

async function build(input, target, reference) {
  const { [target]: output, metadata } = await compile(input, { targets: [target] });
  const file = `${reference}.${target}`;
  fs.writeFileSync(file, output.code);
  return { file, output, metadata };
}

cases.forEach(({ title, input, reference }, index) => {
  const { stage, vulkanVersion, bufferLayout } = input;
  test(title, async () => {
    assert.ok(built[index].ok, built[index].message);
    const { file } = await build({ ...input, convention: "native" }, "spirv", reference);
    const rules = ["direct3d", "scalar"].includes(bufferLayout) ? "--scalar-block-layout" : "--relax-block-layout";
    const validity = await tool(
      "spirv-val",
      "--target-env",
      `vulkan${vulkanVersion.replace("spirv", "spv")}`,
      rules,
      file,
    );
    assert.ok(validity.ok, validity.message);
    assert.deepEqual(await interfaceOf(file), await interfaceOf(reference));
    const [{ verdict, message }] = await compareBehaviour([{ stage, reference, candidate: file, format: "spirv" }]);
    assert.equal(verdict, "same", message);
  });
  if (!bufferLayout) return;
  test(`${title}, on the other targets`, async () => {
    const outputs = [];
    for (const target of ["dxil", "dxbc", "hlsl", "msl"]) outputs.push(await build(input, target, reference));
    const [dxil, dxbc, hlsl, msl] = outputs;
    const jobs = [
      ["dxc", hlsl.file, `${hlsl.file}.dxil`, "-T", "cs_6_0"],
      ["validate", dxil.file],
    ];
    for (const { ok, message } of await dxhost(jobs, 1)) assert.ok(ok, message);
    const candidates = [
      [dxil.file, "dxil"],
      [dxbc.file, "dxbc"],
      [`${hlsl.file}.dxil`, "dxil"],
    ];
    const verdicts = await compareBehaviour(
      candidates.map(([candidate, format]) => ({ stage, reference, candidate, format })),
    );
    for (const { verdict, message } of verdicts) assert.equal(verdict, "same", message);
    assert.deepEqual(await CHECKS.msl([{ ...msl, shader: { stage, reference } }]), [{ ran: true }]);
  });
});

test("each buffer layout in WGSL", async () => {
  const items = [];
  for (const { input, reference } of cases.filter(({ input }) => input.bufferLayout))
    items.push({ ...(await build(input, "wgsl", reference)), shader: { stage: input.stage, reference } });
  assert.deepEqual(await CHECKS.wgsl(items), Array(items.length).fill({ ran: true }));
});
