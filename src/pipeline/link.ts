import type { AnyCompiledShader } from "../types.js";

export interface Fault {
  code: string;
  message: string;
  isWarning?: true;
}

export interface Member {
  shader: AnyCompiledShader;
  /** What an error about the argument calls it. */
  argument: string;
}

/** Two neighbours in a pipeline. Faults are reported on `to`, and call `from` by `label`. */
export interface Link {
  from: Member;
  to: Member;
  label: string;
}

export const missingOutput = (subject: string, label: string): Fault => ({
  code: "link-missing-output",
  message: `${subject} is not an output of ${label}`,
});
