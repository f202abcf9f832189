// Node 20 optimises a wasm function seven times sooner than later versions, and waits for that before it exits, which costs
// a short build a sixth of its time. A module keeps the budget it was compiled with, so the flag is raised only for that long.
import type * as V8 from "node:v8";

const FLAG = "--wasm-tiering-budget";
const NODE_20_BUDGET = 1_800_000;
const NODE_22_BUDGET = 13_000_000;
/** A batch of up to so many shaders ends before most optimised code has paid for the core that made it. */
const SHORT_BATCH = { shaders: 256, budget: 50_000_000 };

/** V8 cannot be asked for a flag's value, so it is changed only where the value to put back is known. */
function hasNode20Budget(): boolean {
  const { v8, bun, deno } = process.versions;
  const isNode20 = /^11\.3\..*-node\./.test(v8) && bun === undefined && deno === undefined;
  return isNode20 && !process.execArgv.some((option) => option.replaceAll("_", "-").startsWith(FLAG));
}

export async function withLateTierUp(
  loadV8: () => typeof V8,
  shaders: number,
  compile: () => Promise<WebAssembly.Module>,
): Promise<WebAssembly.Module> {
  if (!hasNode20Budget()) return compile();
  const v8 = loadV8();
  v8.setFlagsFromString(`${FLAG}=${shaders <= SHORT_BATCH.shaders ? SHORT_BATCH.budget : NODE_22_BUDGET}`);
  try {
    return await compile();
  } finally {
    v8.setFlagsFromString(`${FLAG}=${NODE_20_BUDGET}`);
  }
}
