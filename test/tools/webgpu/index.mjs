// Has Chromium check WGSL, and run it on SwiftShader with the inputs that DXC's SPIR-V got on lavapipe.
import { fileURLToPath } from "node:url";
import { launch, serve } from "../../browser/harness.mjs";
import { loadBaseline } from "../execute/baseline.mjs";
import { firstDifference } from "../execute/compare.mjs";
import { mapHosts } from "../execute/host.mjs";
import { outputsOf } from "../execute/inputs.mjs";
import { SCALARS, eachScalar } from "../execute/scalars.mjs";
import { OutOfReach, makeJob } from "./request.mjs";

const CHOOSES_LEVEL = /\btextureSample(Bias|Grad)?\(/;
/** SwiftShader filters with few bits, and its trigonometry is only as exact as Vulkan demands. */
const INEXACT = /\b(textureSample\w*|a?(sin|cos|tan)2?)\(/;
/** The comparison allows four times this, as a share of a float and as an amount. */
const SPREAD = 0.0025;

/** The reference's outputs, with each float as far off as such a shader's may be. */
function disturbed({ inputs, outputs }) {
  return new Map(
    outputsOf(inputs).map(({ key, types }) => {
      const data = Buffer.from(outputs.get(key));
      eachScalar(types, (scalar, at) => {
        if (scalar === SCALARS.f32)
          data.writeFloatLE(data.readFloatLE(at) + SPREAD * (1 + Math.abs(data.readFloatLE(at))), at);
      });
      return [key, data];
    }),
  );
}

async function judge(call, { shader, output, metadata }, host) {
  const baseline = await loadBaseline(host, shader.reference, {
    withoutMipmaps: CHOOSES_LEVEL.test(output.code),
  }).catch(() => undefined);
  if (!baseline) return { ran: false };
  const { job, outputsFrom } = makeJob(
    output,
    metadata,
    baseline.runs.map(({ inputs }) => inputs),
  );
  const { result, error } = await call("replay", job);
  // The runner's surroundings count against the adapter's limits too.
  if (error) return /exceeds?|limit/i.test(error) ? { ran: false, why: error } : { invalid: error };
  const compare = (doubts) =>
    baseline.runs
      .map((run, index) => {
        const { junked = [], shaken = [] } = doubts?.[index] ?? {},
          loose = INEXACT.test(output.code) ? [disturbed(run)] : [];
        const found = firstDifference(run.inputs, run.outputs, outputsFrom(result[index], run), {
          junked,
          shaken: [...shaken, ...loose],
        });
        return found && `${found} (seed ${run.inputs.seed})`;
      })
      .find(Boolean);
  // Doubts can only excuse a difference, so they are not computed until there is one.
  const different = compare() && compare(await baseline.doubts());
  return different ? { different } : { ran: true };
}

/** A check, as checks.mjs describes them. Without `run`, shaders are only given to createShaderModule. */
export async function checkWgsl(cases, { run = true } = {}) {
  const [browser, server] = await Promise.all([launch(), serve(fileURLToPath(new URL(".", import.meta.url)))]);
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.waitForFunction("globalThis.runner");
    // Error scopes are a stack, so the page gets one request at a time.
    let last = Promise.resolve();
    const call = (name, argument) =>
      (last = last.then(() =>
        page.evaluate(([name, argument]) => globalThis.runner[name](argument), [name, argument]),
      ));
    const features = await call("features");
    return await mapHosts(cases, async (item, host) => {
      const missing = item.metadata.wgsl.features.find((feature) => !features.includes(feature));
      const { error } = await call("validate", item.output.code);
      if (missing && error) return { ran: false, why: `the adapter lacks ${missing}` };
      if (error || missing || !run) return error ? { invalid: error } : { ran: false };
      return judge(call, item, host).catch((error) =>
        error instanceof OutOfReach ? { ran: false, why: error.message } : Promise.reject(error),
      );
    });
  } finally {
    server.close();
    await browser.close();
  }
}
