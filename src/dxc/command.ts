import type { AnyStage, CompileOptions } from "../types.js";

/** What a dxc command line says. Each flag fills in its part. */
export interface Command {
  inputs: string[];
  /** The response files that it names. */
  responseFiles: string[];
  profile?: { spelling: string } & ({ stage: AnyStage } | { rootSignatureVersion: "1.0" | "1.1" });
  entryPoint?: string;
  isSpirv?: boolean;
  /** For either format. */
  options: CompileOptions;
  /** Each format ignores the other's flags. */
  dxil: CompileOptions;
  spirv: CompileOptions;
  stripsDebug?: boolean;
  preprocesses?: boolean;
  /** The file after `-P`, in the older form. */
  afterPreprocessFlag?: string;
  /** Where the includes are listed: on standard output, or in a file. */
  dependencies?: "print" | "write";
  variableName?: string;
  files: { object?: string; header?: string; preprocessed?: string; dependencies?: string; messages?: string };
}
