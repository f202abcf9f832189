// What the command prints.
import { CompileError, messageOf, partsOf, printable, textOf, unplacedError, unplacedParts } from "../errors.js";
import type { Diagnostic, DiagnosticPart } from "../types.js";

const STYLES: Record<DiagnosticPart["role"], string> = {
  plain: "",
  place: "1",
  error: "1;31",
  warning: "1;35",
  note: "1;36",
  message: "1",
  range: "4;32",
  caret: "1;32",
};
const REDRAW_MS = 80;
const BAR_WIDTH = 30;

function hasColour(stream: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return !NO_COLOR && stream.isTTY && TERM !== "dumb";
}

const paint = ({ role, text }: DiagnosticPart) => (STYLES[role] ? `\x1b[${STYLES[role]}m${text}\x1b[0m` : text);

function printParts(parts: readonly DiagnosticPart[]): void {
  const text = hasColour(process.stderr) ? parts.map(paint).join("") : textOf(parts);
  process.stderr.write(`${text.trimEnd()}\n`);
}

let printsJson = false;

/** From now on, for all that goes to standard error. */
export function useDiagnosticsFormat(format: "text" | "json" | undefined): void {
  printsJson = format === "json";
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    if (printsJson) process.stderr.write(`${JSON.stringify({ ...diagnostic, parts: undefined })}\n`);
    else printParts(partsOf(diagnostic));
  }
}

export function printError(error: unknown): void {
  if (error instanceof CompileError) return printDiagnostics(error.diagnostics);
  // The lines after the first are the usage.
  const [message = "", ...rest] = messageOf(error).split("\n");
  if (printsJson) return printDiagnostics([unplacedError("command", message, "shadercross")]);
  printParts([
    ...unplacedParts("shadercross", "error", message),
    { role: "plain", text: `\n${rest.map(printable).join("\n")}` },
  ]);
}

export function fail(error: unknown): void {
  printError(error);
  process.exitCode = 1;
}

export const print = (text: string): void => writeOutput(`${text}\n`);

export function writeOutput(contents: string | Uint8Array): void {
  if (process.stdout.listenerCount("error") === 0) {
    // The reader has seen enough, as `head` has.
    process.stdout.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE") printError(error);
      process.exit(error.code === "EPIPE" ? undefined : 1);
    });
  }
  process.stdout.write(contents);
}

export const heading = (text: string): string => (hasColour(process.stdout) ? paint({ role: "message", text }) : text);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Draws on a terminal, and nowhere else. */
export class ProgressBar {
  #drawnAt: number | undefined;

  readonly update = (done: number, total: number): void => {
    const { isTTY, columns } = process.stderr;
    if (!isTTY || printsJson || process.env.TERM === "dumb" || Date.now() - (this.#drawnAt ?? 0) < REDRAW_MS) return;
    this.#drawnAt = Date.now();
    const bar = "#".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, "-");
    // A line that wraps cannot be drawn over.
    process.stderr.write(`\r${`[${bar}] ${done}/${total}`.slice(0, (columns || 80) - 1)}`);
  };

  clear(): void {
    if (this.#drawnAt !== undefined) process.stderr.write("\r\x1b[K");
    this.#drawnAt = undefined;
  }
}
