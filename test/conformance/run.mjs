// Compiles test/conformance/cases and shaders/, has every output validated, and runs it beside DXC's. See README.md.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { compileAllSettled } from "shadercross-wasm";
import { findCases, root } from "../support/cases.mjs";
import { CHECKS, TARGET_OF_CHECK, isNative, reachable } from "../tools/checks.mjs";
import { checkMeaning } from "../tools/meaning.mjs";
import { nativeOptions } from "../tools/native.mjs";
import { asInput, buildReferences, describe, isHlsl } from "../tools/shaders.mjs";
import { isForVulkan } from "../tools/vulkan.mjs";

process.env.SHADERCROSS_VERIFY = "1";

const { values: options } = parseArgs({
  options: {
    only: { type: "string", default: "" },
    targets: { type: "string", default: Object.keys(CHECKS).join() },
    "from-spirv": { type: "boolean", default: false },
    verbose: { type: "boolean", default: false },
  },
});
const targets = options.targets.split(",");
for (const target of targets)
  if (!CHECKS[target]) throw new Error(`--targets takes ${Object.keys(CHECKS).join(", ")}, not ${target}`);

function findShaders() {
  return ["test/conformance/cases", "shaders"].flatMap((folder) => {
    const { cases, headers } = findCases(join(root, folder));
    const chosen = cases.filter(({ id }) => new RegExp(options.only).test(id));
    return chosen.map(({ options: given, ...shader }) => describe({ ...shader, ...given }, headers));
  });
}

/** One row for each shader, with `refused`, `invalid` or `different` where it fails. */
async function judge(shaders, check, folder) {
  const target = TARGET_OF_CHECK[check] ?? check;
  const inputs = shaders.map((shader) =>
    isNative(check)
      ? { ...asInput(shader), ...nativeOptions(shader) }
      : asInput(shader, options["from-spirv"] || !isHlsl(shader)),
  );
  const settled = await compileAllSettled(inputs, { targets: target === "metadata" ? [] : [target] });
  const rows = shaders.map((shader, index) => ({
    shader,
    output: settled[index].value?.[target],
    metadata: settled[index].value?.metadata,
    error: settled[index].reason,
  }));

  const built = rows.filter(({ output }) => output);
  for (const row of built) {
    row.file = join(folder, `${row.shader.id.replaceAll("/", "-")}.${check}`);
    fs.writeFileSync(row.file, row.output.code ?? JSON.stringify(row.output));
  }
  (await CHECKS[check](built)).forEach((result, index) => Object.assign(built[index], result));

  const refused = rows.filter(({ output }) => !output);
  (
    await reachable(
      refused.map(({ shader }) => shader),
      check,
      folder,
    )
  ).forEach((reached, index) => {
    const row = refused[index];
    const fault = row.error?.diagnostics?.find(({ severity }) => severity === "error");
    // A clear refusal is right where the established tools cannot reach the target either.
    if (!reached && fault && fault.code !== "internal") row.skipped = true;
    else
      row.refused = fault
        ? `${fault.line}:${fault.column}: ${fault.message} [${fault.code}]`
        : String(row.error ?? "no output");
  });
  return rows;
}

function takes(shader, check) {
  if (isNative(check) ? options["from-spirv"] || !isHlsl(shader) : shader.native) return false;
  if (check === "native-spirv") return isForVulkan(shader);
  // Few of the other cases are in the language that FXC takes.
  if (check === "native-dxbc" && !shader.native) return false;
  return check === "metadata" || !shader.targets || shader.targets.includes(TARGET_OF_CHECK[check] ?? check);
}

const found = findShaders();
// The native checks make references of their own.
const referenced = targets.every(isNative) ? [] : found.filter(({ native }) => !native);
const withoutReference = await buildReferences(referenced);
for (const [{ id }, message] of withoutReference) console.log(`no reference: ${id}: ${message}`);
const shaders = found.filter((shader) => !withoutReference.has(shader));

const scratch = fs.mkdtempSync(join(tmpdir(), "conformance-"));
const total = { passed: 0, failed: withoutReference.size, skipped: 0 };
const meant = referenced.filter((shader) => !withoutReference.has(shader));
const meanings = await checkMeaning(meant, scratch);
const confirmed = (kind) => meanings.filter((row) => row[kind]).length;
console.log(
  `references: ${confirmed("answered")} give their stated answer, and ${confirmed("asDxil")} behave as DXC's DXIL`,
);
meanings.forEach(({ fault, unjudged }, index) => {
  if (fault) total.failed++;
  if (fault) console.log(`  wrong: ${meant[index].id}: ${fault.slice(0, 300)}`);
  else if (options.verbose && unjudged)
    console.log(`  not held to DXIL: ${meant[index].id}: ${unjudged.slice(0, 200)}`);
});
for (const target of targets) {
  const wanted = shaders.filter((shader) => takes(shader, target));
  const rows = await judge(wanted, target, scratch);
  const faultOf = (row) => ["different", "invalid", "refused"].find((kind) => row[kind] !== undefined);
  const [failed, skipped, ran] = [faultOf, (row) => row.skipped, (row) => row.ran].map(
    (test) => rows.filter(test).length,
  );
  const passed = rows.length - failed - skipped;
  console.log(
    `${target}: ${passed} pass (${ran} run beside the reference), ${failed} fail, ${skipped} beyond this target`,
  );
  for (const row of rows) {
    const fault = faultOf(row);
    if (fault)
      console.log(`  ${fault}: ${row.shader.id}: ${row[fault].slice(0, 300)}${row.file ? ` [${row.file}]` : ""}`);
    else if (options.verbose && !row.ran && !["metadata", "gpu"].includes(target))
      console.log(`  ${row.skipped ? "beyond" : "not run"}: ${row.shader.id}`);
  }
  total.passed += passed;
  total.failed += failed;
  total.skipped += skipped;
}
// These checks count as one test for each file, and can be chosen by --only as shaders are.
const files = fs.readdirSync(join(root, "test/conformance"), { recursive: true }).sort();
for (const name of files.filter((name) => name.endsWith(".check.mjs"))) {
  const id = `test/conformance/${name}`;
  if (!new RegExp(options.only).test(id) || options["from-spirv"] || targets.length < Object.keys(CHECKS).length)
    continue;
  const { status } = spawnSync(process.execPath, ["--test", "--test-reporter=spec", join(root, id)], {
    stdio: "inherit",
  });
  total[status === 0 ? "passed" : "failed"]++;
}
if (total.failed === 0) fs.rmSync(scratch, { recursive: true });
console.log(`${total.passed} passed, ${total.failed} failed, ${total.skipped} skipped`);
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;
