import type { Diagnostic } from "./types.js";

const BRAND = Symbol.for("shadercross-wasm.CompileError");

/** One or more shaders did not compile. Its message is the rendered diagnostics, with source lines. */
export class CompileError extends Error {
  override name = "CompileError";
  /** The errors, and the warnings of the shaders that failed. */
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    super(diagnostics.map(({ rendered }) => rendered.trimEnd()).join("\n"));
    this.diagnostics = diagnostics;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** The build tools are bundled apart from the main entry point, and CommonJS apart from ESM, each with its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === CompileError
      ? typeof value === "object" && value !== null && BRAND in value
      : super[Symbol.hasInstance](value);
  }
}

/** Names come from other people's files, and must not drive the terminal. */
export function printable(text: string): string {
  // V8 ends the process if it compiles a regular expression at the end of the stack, where an overflow is reported.
  const isControl = (character: string) =>
    (character < " " && character !== "\t") || (character >= "\x7f" && character <= "\x9f");
  return Array.from(text, (character) => (isControl(character) ? "\uFFFD" : character)).join("");
}

/** An error about a shader as a whole. */
export function unplacedError(code: string, message: string, file: string): Diagnostic {
  return {
    severity: "error",
    code,
    message,
    file,
    line: 0,
    column: 0,
    rendered: printable(`${file}: error: ${message} [${code}]`),
  };
}

export function unplacedWarning(code: string, message: string, file: string): Diagnostic {
  return {
    ...unplacedError(code, message, file),
    severity: "warning",
    rendered: printable(`${file}: warning: ${message} [${code}]`),
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
