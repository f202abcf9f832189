// What the command prints.
import { CompileError, messageOf, printable } from "../errors.js";
import type { Diagnostic } from "../types.js";

const STYLES = { bold: "1", error: "1;31", warning: "1;35", note: "1;36", caret: "1;32" };
const CARET_LINE = /^\s*\^$/;
const MESSAGE_LINE = /^(.*?: )??(error|warning|note): (.*)$/;
const REDRAW_MS = 80;
const BAR_WIDTH = 30;

function hasColour(stream: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return !NO_COLOR && stream.isTTY && TERM !== "dumb";
}

const paint = (style: keyof typeof STYLES, text: string) => (text ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : "");

function paintLine(line: string, index: number, lines: readonly string[]): string {
  if (CARET_LINE.test(line)) return paint("caret", line);
  const isSource = CARET_LINE.test(lines[index + 1] ?? "");
  const [, place = "", severity, message = ""] = (!isSource && MESSAGE_LINE.exec(line)) || [];
  if (severity !== "error" && severity !== "warning" && severity !== "note") return line;
  return `${paint("bold", place)}${paint(severity, `${severity}:`)} ${severity === "note" ? message : paint("bold", message)}`;
}

function printMessage(text: string): void {
  const lines = text.trimEnd().split("\n").map(printable);
  process.stderr.write(`${(hasColour(process.stderr) ? lines.map(paintLine) : lines).join("\n")}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const { rendered } of diagnostics) printMessage(rendered);
}

export function printError(error: unknown): void {
  if (error instanceof CompileError) printDiagnostics(error.diagnostics);
  else printMessage(`shadercross: error: ${messageOf(error)}`);
}

export function print(text: string): void {
  if (process.stdout.listenerCount("error") === 0) {
    // The reader has seen enough, as `head` has.
    process.stdout.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE") printError(error);
      process.exit(error.code === "EPIPE" ? undefined : 1);
    });
  }
  process.stdout.write(`${text}\n`);
}

export const heading = (text: string): string => (hasColour(process.stdout) ? paint("bold", text) : text);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Draws on a terminal, and nowhere else. */
export class ProgressBar {
  #drawnAt: number | undefined;

  readonly update = (done: number, total: number): void => {
    const { isTTY, columns } = process.stderr;
    if (!isTTY || process.env.TERM === "dumb" || Date.now() - (this.#drawnAt ?? 0) < REDRAW_MS) return;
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
