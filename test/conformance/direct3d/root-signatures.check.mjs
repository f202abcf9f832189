// Made-up root signatures beside DXC's. SIGNATURES=5000 compares more of them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compareWithDxc } from "./compare-signatures.mjs";
import { generate } from "./made-up-signatures.mjs";

test("root signatures get DXC's verdicts and bytes, alone and in shaders", async (context) => {
  const cases = Array.from({ length: Number(process.env.SIGNATURES ?? 400) }, (_, seed) => generate(seed));
  const { accepted, differences } = await compareWithDxc(cases);
  context.diagnostic(`DXC accepts ${accepted} of ${cases.length}; ${differences.length} differ`);
  assert.equal(differences.slice(0, 5).join("\n"), "");
  assert.ok(accepted > cases.length / 4 && accepted < (cases.length * 3) / 4, "both verdicts must be common");
});
