// The script that each worker runs.
import { platform } from "#platform";
import { compiler, type Outcome, runJob } from "../compiler.js";
import { CallFiles } from "../files.js";
import { wgslWriter } from "../wgsl.js";
import type { Reply, Request } from "./messages.js";

const port = platform.parentPort();
const calls = new Map<number, CallFiles>();

function blobsOf({ outputs }: Outcome): ArrayBuffer[] {
  return Object.values(outputs).flatMap(({ code }) => (typeof code === "string" ? [] : (code.buffer as ArrayBuffer)));
}

function reply(outcomes: Reply): void {
  port.post(outcomes, outcomes.flatMap(blobsOf));
}

port.onMessage((message) => {
  const request = message as Request;
  if (request.kind === "start") {
    compiler.adopt(request.compiler);
    reply([]);
  } else if (request.kind === "compile") {
    const files = calls.get(request.call) ?? new CallFiles([]);
    calls.set(request.call, files);
    if (request.wgslWriter) wgslWriter.adopt(request.wgslWriter);
    for (const [index, table] of request.tables) files.tables[index] = table;
    reply(request.jobs.map((job) => runJob(job, files)));
  } else {
    calls.delete(request.call);
  }
});
