// Has the drivers of four real GPUs compile our SPIR-V to machine code. Nothing runs.
import fs from "node:fs";
import { GPUS, compileOn } from "./drivers.mjs";
import { fit } from "./pipeline.mjs";

/** The host does not ask a driver for what its GPU lacks. */
const LACKS_FEATURE = /^the GPU has no /;

function requestFor(stage, spirv, file) {
  const { code, request } = fit(stage, fs.readFileSync(spirv));
  fs.writeFileSync(file, code);
  return `${request} ${file}`;
}

/** A check, as checks.mjs describes them. A failure counts unless the driver fails on another compiler's SPIR-V too. */
export function compileOnGpus(cases) {
  const results = cases.map(() => ({ ran: false }));
  const requests = cases.map(({ shader, file }) => requestFor(shader.stage, file, `${file}.fitted`));
  for (const gpu of Object.keys(GPUS))
    compileOn(gpu, requests).forEach((failure, index) => {
      if (!failure || LACKS_FEATURE.test(failure)) return;
      const { shader, file } = cases[index];
      const isExcused =
        !shader.isOwnReference && compileOn(gpu, [requestFor(shader.stage, shader.reference, `${file}.theirs`)])[0];
      if (!isExcused) results[index] = { invalid: `${gpu}: ${failure}` };
    });
  return results;
}
