// The validators must accept debug information, in a sample of the cases that has every stage.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { compile } from "shadercross-wasm";
import { findCases, root } from "../support/cases.mjs";
import { partsOf } from "../tools/container.mjs";
import { nativeOptions } from "../tools/native.mjs";
import { dxhost, mapCores, tool } from "../tools/reference.mjs";
import { asInput, describe, isHlsl } from "../tools/shaders.mjs";

const EVERY = Number(process.env.EVERY ?? 12);

const scratch = fs.mkdtempSync(join(tmpdir(), "debug-"));
after(() => fs.rmSync(scratch, { recursive: true }));

const { cases, headers } = findCases(join(root, "test/conformance/cases"));
const isFirstOfStage = (shader, all) => all.find(({ stage }) => stage === shader.stage) === shader;
const shaders = cases
  .filter(isHlsl)
  .filter((shader, index, all) => index % EVERY === 0 || shader.options.debug || isFirstOfStage(shader, all))
  .map(({ options, ...shader }) => describe({ ...shader, ...options }, headers));

/** Those that have the target without `debug` must have it with. */
async function build(target) {
  const rows = await mapCores(shaders, async (shader, _, index) => {
    const input = { ...asInput(shader), ...nativeOptions(shader), targets: [target] };
    if (!(await compile({ ...input, debug: false }).catch(() => undefined))) return [];
    const [file, { code }] = [join(scratch, `${index}.${target}`), (await compile({ ...input, debug: true }))[target]];
    fs.writeFileSync(file, code);
    return { id: shader.id, file };
  });
  assert.ok(rows.flat().length > shaders.length * 0.8);
  return rows.flat();
}

test("spirv-val accepts SPIR-V", async () => {
  await mapCores(await build("spirv"), async ({ id, file }) => {
    const { ok, message } = await tool("spirv-val", "--target-env", "vulkan1.3", "--scalar-block-layout", file);
    assert.ok(ok, `${id}: ${message}`);
  });
});

/** The validator runs LLVM's verifier on the DXIL part alone, so this gives the debug part that name. */
function withDebugPartAsCode(file) {
  const container = fs.readFileSync(file);
  const { DXIL, ILDB } = partsOf(container);
  container.write("PRIV", DXIL.byteOffset - container.byteOffset - 8);
  container.write("DXIL", ILDB.byteOffset - container.byteOffset - 8);
  fs.writeFileSync(`${file}.swapped`, container);
  return `${file}.swapped`;
}

test("Microsoft's tools accept DXIL, and its debug part", async () => {
  const rows = await build("dxil");
  const results = await dxhost(
    rows.flatMap(({ file }) => [
      ["validate", file],
      ["dxil-dis", file, `${file}.ll`],
      ["validate", withDebugPartAsCode(file)],
    ]),
  );
  rows.forEach(({ id, file }, index) => {
    const [valid, read, verified] = results.slice(3 * index);
    assert.ok(valid.ok && read.ok, `${id}: ${valid.message} ${read.message}`);
    // The verifier's faults would come before this one, which any module with debug information has.
    assert.match(verified.message, /^error: Named metadata 'llvm.dbg.cu' is unknown/, id);
    if (id.includes("debug-variables"))
      assert.match(fs.readFileSync(`${file}.ll`, "utf8"), /llvm\.dbg\.value.* var:"weight" .* func:"weigh"/);
  });
});
