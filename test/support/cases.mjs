// Test shaders on disk: NAME.STAGE.{hlsl,glsl,spvasm}, with an optional first line such as
//   // options: hlslVersion=2018 enable16BitTypes extended targets=spirv,dxil defines=A=1,B
import fs from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const STAGES = {
  vert: "vertex",
  frag: "fragment",
  comp: "compute",
  geom: "geometry",
  tesc: "tessellationControl",
  tese: "tessellationEvaluation",
  task: "task",
  mesh: "mesh",
  rgen: "rayGeneration",
  rint: "intersection",
  rahit: "anyHit",
  rchit: "closestHit",
  rmiss: "miss",
  rcall: "callable",
  lib: "library",
};
const SHADER_NAME = new RegExp(String.raw`\.(${Object.keys(STAGES).join("|")})\.(hlsl|glsl|spvasm)$`);

function optionValue(key, text) {
  if (text === undefined) return true;
  if (key === "targets") return text.split(",").filter(Boolean);
  if (key === "defines")
    return Object.fromEntries(text.split(",").map((define) => [...define.split("="), 1].slice(0, 2)));
  return key === "hlslVersion" ? Number(text) : text;
}

function optionsOf(file) {
  const words = /^(?:\/\/|;) options:(.*)/.exec(fs.readFileSync(file, "utf8"))?.[1].match(/\S+/g) ?? [];
  return Object.fromEntries(
    words.map((word) => /^([^=]+)(?:=(.*))?$/.exec(word)).map(([, key, text]) => [key, optionValue(key, text)]),
  );
}

/** The shaders under a folder, as { id, file, stage, options }, and the other files, which they may include. */
export function findCases(folder) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }).sort() : [];
  const files = names.map((name) => join(folder, name)).filter((file) => fs.statSync(file).isFile());
  const cases = files
    .filter((file) => SHADER_NAME.test(file))
    .map((file) => {
      const id = relative(root, file).replaceAll("\\", "/");
      return { id, file, stage: STAGES[SHADER_NAME.exec(file)[1]], options: optionsOf(file) };
    });
  return { cases, headers: files.filter((file) => !SHADER_NAME.test(file)) };
}
