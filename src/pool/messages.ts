import type { Outcome } from "../compiler.js";
import type { Job, Table } from "../job.js";

export type Request =
  | { kind: "start"; compiler: WebAssembly.Module }
  /** `tables` are those of the jobs' tables that this worker has not been sent in this call. */
  | {
      kind: "compile";
      call: number;
      jobs: Job[];
      tables: [index: number, table: Table][];
      wgslWriter: WebAssembly.Module | undefined;
    }
  | { kind: "forget"; call: number };

/** A worker answers "start" and each "compile", in order. */
export type Reply = Outcome[];
