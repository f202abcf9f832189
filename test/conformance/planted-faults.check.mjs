// The runner must catch faults that are planted in DXC's SPIR-V for the cases of each native stage, and of ray queries.
// Quickly: two faults in one case of each. With MUTANTS=N: up to N faults in every case.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { findCases, root } from "../support/cases.mjs";
import { compareBehaviour } from "../tools/execute/index.mjs";
import { mutantsOf } from "../tools/execute/mutate.mjs";
import { describe } from "../tools/shaders.mjs";
import { buildPeers, isForVulkan } from "../tools/vulkan.mjs";

const isThorough = Boolean(process.env.MUTANTS);
const [count, share] = isThorough ? [Number(process.env.MUTANTS), 0.8] : [2, 1];

const scratch = fs.mkdtempSync(join(tmpdir(), "planted-"));
after(() => fs.rmSync(scratch, { recursive: true }));

const groupOf = ({ id, stage }) => (/\/query/.test(id) ? "ray queries" : stage);
const { cases, headers } = findCases(join(root, "test/conformance/cases"));
const shaders = cases
  .filter(({ options }) => isForVulkan(options))
  .map(({ options, ...shader }) => describe({ ...shader, ...options }, headers))
  // A library is only its stages together.
  .filter(
    (shader, index, all) =>
      isThorough ||
      (shader.stage !== "library" && all.findIndex((other) => groupOf(other) === groupOf(shader)) === index),
  );
const rows = shaders.map((shader, index) => ({ shader, peer: join(scratch, `${index}.spv`) }));
for (const { ok, message } of await buildPeers(rows)) assert.ok(ok, message);

const mutants = rows.flatMap(({ shader, peer }) =>
  mutantsOf(fs.readFileSync(peer), shader.id)
    .slice(0, count)
    .map(({ kind, index, make }, number) => {
      const candidate = `${peer}.${number}`;
      fs.writeFileSync(candidate, make());
      return {
        number,
        group: groupOf(shader),
        title: `${shader.id}: ${kind} ${index}`,
        reference: peer,
        candidate,
        format: "spirv",
      };
    }),
);
// Neighbours run at once, and would each work out the same reference's results.
mutants.sort((one, other) => one.number - other.number);
const verdicts = await compareBehaviour(mutants);

for (const group of new Set(shaders.map(groupOf)))
  test(`faults in ${group} are caught`, (context) => {
    const own = mutants
      .map((mutant, index) => ({ ...mutant, ...verdicts[index] }))
      .filter((mutant) => mutant.group === group);
    const [differ, fail] = ["different", "failed"].map(
      (wanted) => own.filter(({ verdict }) => verdict === wanted).length,
    );
    const missed = own.filter(({ verdict }) => verdict === "same" || verdict === "unjudged");
    context.diagnostic(`of ${own.length}, ${differ} differ and ${fail} cannot run`);
    for (const { title, message } of missed) context.diagnostic(`missed: ${title} ${message}`);
    assert.ok(differ > 0 && differ + fail >= share * own.length);
  });
