import path from "node:path";

function escaped(file: string): string {
  const slashed = path.sep === "/" ? file : file.replaceAll(path.sep, "/");
  return slashed
    .replace(/(\\*)([ \t])/g, "$1$1\\$2")
    .replaceAll("#", "\\#")
    .replaceAll("$", "$$$$");
}

/** A rule as Make, Ninja and CMake read it. Each include has an empty rule too, so that Make goes on once it is deleted. */
export function depfile(output: string, source: string, includes: readonly string[]): string {
  const rule = `${escaped(output)}: ${[source, ...includes].map(escaped).join(" \\\n  ")}\n`;
  return rule + includes.map((file) => `\n${escaped(file)}:\n`).join("");
}
