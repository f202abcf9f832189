// The fuzz target of the TypeScript pack reader. See run-pack-fuzzer.
import assert from "node:assert/strict";
import { mergePacks, PackError, readPack, writePack } from "shadercross-wasm/pack";
import { resealed } from "../support/packs.mjs";

/** What `action` gives, or undefined where it throws a PackError, the only error that bytes may cause. */
function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof PackError)) throw error;
    return undefined;
  }
}

/** Returns whether the bytes are a whole pack. If so, its shaders must be found by name, and survive being packed and merged. */
export function checkBytes(bytes) {
  const pack = unlessRefused(() => readPack(bytes));
  if (!pack) return false;
  unlessRefused(() => pack.get("lit", { A: 1 }));
  const merged = unlessRefused(() => mergePacks([bytes]));
  const shaders = unlessRefused(() => [...pack]);
  if (!shaders) return false;
  assert.equal(shaders.length, pack.size);
  assert.deepEqual([...readPack(merged)], shaders);
  for (const shader of shaders) assert.deepEqual(pack.get(shader.name, shader.variant), shader);
  assert.equal(
    JSON.stringify([...readPack(writePack(shaders))].map(({ metadata }) => metadata)),
    JSON.stringify(shaders.map(({ metadata }) => metadata)),
  );
  return true;
}

/** Once as they are, and once with the checksums repaired, so that these hide nothing. */
export function fuzz(bytes) {
  checkBytes(bytes);
  checkBytes(resealed(bytes));
}
