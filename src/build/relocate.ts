// Gives an outcome from another checkout, or another working folder, the file names of this one.
import type { Outcome } from "../compiler.js";
import { printable, textOf } from "../errors.js";
import type { Diagnostic, DiagnosticPart } from "../types.js";

const PLACE = /^.*?(?=(?::\d+:\d+|: word \d+)?: $)/s;
const INCLUDER = /(?<=^In file included from ).*(?=:\d+:$)/gm;

/** `from` and `to` name the same files, in the same order. */
export function relocated(outcome: Outcome, from: readonly string[], to: readonly string[]): Outcome {
  if (from.every((name, at) => name === to[at])) return outcome;
  const renamer = (spell: (name: string) => string) => {
    const names = new Map(from.map((name, at) => [spell(name), spell(to[at] ?? name)]));
    return (name: string) => names.get(name) ?? name;
  };
  const dependencies = outcome.dependencies.map(renamer(String));
  if (outcome.diagnostics.length === 0) return { ...outcome, dependencies };

  const [rename, renameShown] = [renamer(String), renamer(printable)];
  const renamePart = ({ role, text }: DiagnosticPart, at: number) => ({
    role,
    text: role === "place" ? text.replace(PLACE, renameShown) : at === 0 ? text.replace(INCLUDER, renameShown) : text,
  });
  const diagnostics = JSON.parse(JSON.stringify(outcome.diagnostics), (key, value: string) =>
    key === "file" ? rename(value) : value,
  ) as Diagnostic[];
  for (const diagnostic of diagnostics) {
    diagnostic.parts = diagnostic.parts?.map(renamePart);
    if (diagnostic.parts) diagnostic.rendered = textOf(diagnostic.parts);
  }
  return { ...outcome, dependencies, diagnostics };
}
