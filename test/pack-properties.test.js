import fc from "fast-check";
import { mergePacks, readPack, writePack } from "shadercross-wasm/pack";
import { expect, test } from "vitest";
import { checkBytes } from "./fuzz/pack-reader.mjs";
import { damage, shaderSets } from "./support/arbitrary-packs.mjs";

const holds = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 1, numRuns });

test("every shader of a pack is found, whole", () => {
  holds(200, shaderSets, (shaders) => {
    const pack = readPack(writePack(shaders));
    expect(pack.size).toBe(shaders.length);
    for (const shader of shaders) expect(pack.get(shader.name, shader.variant)).toEqual(shader);
  });
});

test("shards, in any order and with overlaps, merge to the unsharded pack", () => {
  holds(200, shaderSets, fc.infiniteStream(fc.integer({ min: 1, max: 7 })), (shaders, masks) => {
    const shards = [[], [], []];
    for (const shader of shaders) {
      const mask = masks.next().value;
      shards.forEach((shard, at) => mask & (1 << at) && shard.unshift(shader));
    }
    expect(Buffer.compare(mergePacks(shards.map(writePack)), writePack(shaders))).toBe(0);
  });
});

test("damage behind good checksums gives a PackError, or shaders that can be packed again", () => {
  const outcomes = { refused: 0, read: 0 };
  holds(
    800,
    shaderSets,
    damage,
    (shaders, damaged) => void outcomes[checkBytes(damaged(writePack(shaders))) ? "read" : "refused"]++,
  );
  expect(Math.min(outcomes.refused, outcomes.read)).toBeGreaterThan(20);
});
