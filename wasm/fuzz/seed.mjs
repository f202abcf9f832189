// Writes the project's test shaders into FOLDER as HLSL inputs: with their options on the first line, and their includes in place.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { findCases, root } from "../../test/support/cases.mjs";
import { nativeStages } from "../../test/support/native-stages.mjs";

const folder = process.argv[2];
const KEYS = fs.readFileSync(new URL("settings.txt", import.meta.url), "utf8").match(/^\w+/gm);

const withIncludes = (file) =>
  fs.readFileSync(file, "utf8").replace(/^#include "(.*)"/gm, (line, name) => {
    const header = join(dirname(file), name);
    return fs.existsSync(header) ? fs.readFileSync(header, "utf8") : line;
  });

function firstLine({ stage, native, ...options }) {
  const settings = {
    ...(stage === "library" ? { library: true } : { fallbackStage: stage }),
    ...(native && { convention: "native" }),
    ...options,
    // A case names only the targets that it is run on.
    targets: undefined,
  };
  const known = Object.entries(settings).filter(([key, value]) => KEYS.includes(key) && value !== undefined);
  return `//{${known.map(([key, value]) => `"${key}":${JSON.stringify(value)}`).join(", ")}}\n`;
}

const cases = ["test/conformance/cases", "test/diagnostics", "examples/playground"]
  .flatMap((name) => findCases(join(root, name)).cases)
  .filter(({ file }) => file.endsWith(".hlsl"))
  .map(({ file, stage, options }) => ({ ...options, stage, source: withIncludes(file) }));

fs.mkdirSync(folder, { recursive: true });
[...cases, ...nativeStages].forEach((shader, index) => {
  const forTools = { ...shader, convention: "native", debug: true, reflectSource: true };
  fs.writeFileSync(join(folder, `${index}`), firstLine(shader) + shader.source);
  fs.writeFileSync(join(folder, `${index}-debug`), firstLine(forTools) + shader.source);
});
