// The warnings that a build gives itself, beside the compiler's.
import { unplacedError } from "../errors.js";
import type { CompileOptions, Diagnostic } from "../types.js";

/** Each code, and whether `warningsAsErrors: "all"` promotes it. A cache that cannot be written is no fault of the shaders. */
const CODES = new Map([
  ["broken-link", true],
  ["cache-unwritable", false],
  ["missing-entry-point", true],
  ["skipped-files", true],
  ["stage-mismatch", true],
]);

/** The compiler would warn that it does not know these codes. */
export function forCompiler<Options extends CompileOptions>(options: Options): Options {
  const others = Object.entries(options.warnings ?? {}).filter(([code]) => !CODES.has(code));
  return { ...options, warnings: others.length > 0 ? Object.fromEntries(others) : undefined };
}

/** Turns the build's own warnings off, or into errors, as the options say. */
export function withLevels(diagnostics: readonly Diagnostic[], options: CompileOptions): Diagnostic[] {
  return diagnostics.flatMap((diagnostic) => {
    const { severity, code, message, file } = diagnostic;
    if (severity === "error" || !CODES.has(code)) return diagnostic;
    const general = options.warningsAsErrors === "all" && CODES.get(code) ? "error" : "warn";
    const level = options.warnings?.[code] ?? (options.dxcWarnings?.includes("-w") ? "off" : general);
    return level === "off" ? [] : level === "error" ? unplacedError(code, message, file) : diagnostic;
  });
}
