// Make, Ninja and CMake read one format, but disagree on some punctuation in names.
import path from "node:path";

const STYLES = ["make", "ninja"] as const;
type Style = (typeof STYLES)[number];

export const DEPFILE_STYLE_FLAG = {
  "depfile-style": {
    value: "tool",
    choices: STYLES,
    help: "Spell odd names for this tool alone; ninja suits CMake too.",
  },
} as const;

/** Doubles the backslashes before each of `characters`, and adds one. */
const quoted = (name: string, characters: string) =>
  name.replace(new RegExp(`(\\\\*)([${characters}])`, "g"), "$1$1\\$2");

/** What all three readers agree on. */
function common(file: string): string {
  if (/[\r\n]/.test(file)) throw new Error(`a depfile cannot name ${JSON.stringify(file)}, which has a line break`);
  const slashed = file.replaceAll(path.sep, "/");
  // Only a drive has a colon on Windows, and there the readers expect it.
  return quoted(slashed, path.sep === "/" ? " \t:" : " \t")
    .replaceAll("#", "\\#")
    .replaceAll("$", "$$$$");
}

/** Make looks for ";" and "=" before it expands a line, so an expansion hides them. */
const hidden = (name: string) => name.replaceAll(";", "$(strip \\;)").replaceAll("=", "$(strip =)");

/**
 * A rule, and an empty one for each include, so that Make goes on once that is deleted.
 * Without a style, each name is spelled as all three read it, or else for Make: Ninja then only rebuilds too often.
 */
export function depfile(output: string, source: string, includes: readonly string[], style?: Style): string {
  const rule = (target: string, prerequisites: string[]) => `${target}: ${prerequisites.join(" \\\n  ")}\n`;
  if (style === "ninja") return rule(common(output), [source, ...includes].map(common));

  const name = (file: string) => (style ? quoted(common(file), "*?[") : common(file));
  const target = (file: string) => hidden(quoted(name(file), "%"));
  const prerequisites = [source, ...includes].map((file) => quoted(name(file), "|").replaceAll(";", "$(strip \\;)"));
  // Make takes "=" in the first word for an assignment, and in a later one as it is.
  if (source.includes("=")) {
    if (style) prerequisites.unshift("$(strip )");
    else prerequisites.unshift(hidden(common(process.execPath)));
  }
  // Ninja refuses a target that it has not seen as a prerequisite.
  const removable = includes.filter((file) => style || !/[=%;|]/.test(file));
  return rule(target(output), prerequisites) + removable.map((file) => `\n${target(file)}:\n`).join("");
}
