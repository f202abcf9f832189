import type { Diagnostic, DiagnosticPart } from "./types.js";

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

/** The text of a message that has no place in a source. */
export function unplacedParts(subject: string, severity: Diagnostic["severity"], message: string): DiagnosticPart[] {
  return [
    { role: "place", text: `${printable(subject)}: ` },
    { role: severity, text: `${severity}:` },
    { role: "plain", text: " " },
    { role: "message", text: message.split("\n").map(printable).join("\n") },
  ];
}

export const textOf = (parts: readonly DiagnosticPart[]): string => parts.reduce((all, { text }) => all + text, "");

export function partsOf({ parts, file, severity, message, code }: Omit<Diagnostic, "rendered">): DiagnosticPart[] {
  return parts ?? unplacedParts(file, severity, `${message} [${code}]`);
}

function unplaced(severity: Diagnostic["severity"], code: string, message: string, file: string): Diagnostic {
  const fields = { severity, code, message, file, line: 0, column: 0 };
  return { ...fields, rendered: textOf(partsOf(fields)) };
}

/** An error about a shader as a whole. */
export const unplacedError = (code: string, message: string, file: string): Diagnostic =>
  unplaced("error", code, message, file);

export const unplacedWarning = (code: string, message: string, file: string): Diagnostic =>
  unplaced("warning", code, message, file);

/** The same for one fault in a header, whichever shader includes it and by whatever way. */
export const identityOf = ({ severity, code, message, file, line, column, notes }: Diagnostic): string =>
  JSON.stringify([severity, code, message, file, line, column, notes?.filter((note) => note.line)]);

/** With a last note, which has no place. */
export function withNote(diagnostic: Diagnostic, message: string): Diagnostic {
  const parts: DiagnosticPart[] = [
    ...partsOf(diagnostic),
    ...(diagnostic.parts ? [] : [{ role: "plain", text: "\n" } as const]),
    { role: "note", text: "note:" },
    { role: "plain", text: ` ${printable(message)}\n` },
  ];
  return { ...diagnostic, notes: [...(diagnostic.notes ?? []), { message }], parts, rendered: textOf(parts) };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
