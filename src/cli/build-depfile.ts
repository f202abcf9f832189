// Tells Make, Ninja and CMake when a build has to run again.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { writeFiles } from "../build/atomic.js";
import { FileError } from "../build/faults.js";
import { generatedFiles } from "../build/generated.js";
import { isInside, type Match } from "../build/globs.js";
import { placesOf } from "../build/places.js";
import type { Traces } from "../build/traces.js";
import type { BuildOptions } from "../build/types.js";
import { compiler } from "../compiler.js";
import { depfile, DEPFILE_STYLE_FLAG } from "./depfile.js";
import type { Given } from "./flags.js";
import { pathOf } from "./output-flags.js";

export const DEPFILE_FLAGS = {
  depfile: { value: "file", help: "Also write all that the build read as a rule for Make, Ninja or CMake." },
  ...DEPFILE_STYLE_FLAG,
  stamp: { value: "file", help: "Touch this file after each good build, and make it the depfile's target." },
} as const;

interface Finished {
  config: string | undefined;
  matches: readonly Match[][];
  traces: Traces;
  startedAt: number;
}

const nearestFolder = (file: string): string =>
  fs.existsSync(path.dirname(file)) || path.dirname(file) === file
    ? path.dirname(file)
    : nearestFolder(path.dirname(file));

/** In place, since a new name in a folder would change the time of that folder. */
function touch(file: string, time: Date): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.appendFileSync(file, "");
    fs.utimesSync(file, time, time);
  } catch (cause) {
    throw new FileError("write", file, cause);
  }
}

/** Checks the flags now. What it returns writes their files, after a good build. */
export function depfileWriter(
  flags: Given<typeof DEPFILE_FLAGS>,
  options: BuildOptions,
): (build: Finished) => Promise<void> {
  const [rule, stamp] = [pathOf(flags.depfile), pathOf(flags.stamp)];
  const outputs = [options.pack ?? [], generatedFiles(options)]
    .flat()
    .map((it) => path.resolve(options.cwd ?? ".", it));
  // Make and Ninja compare the target's name as text, so it is spelled as they gave it.
  const spelled = Object.values(flags)
    .flat()
    .find((word) => path.resolve(String(word)) === outputs[0]);
  const target = flags.stamp?.at(-1) ?? spelled ?? (outputs[0] && path.relative(".", outputs[0]));
  if (rule !== undefined && !target) throw new Error("--depfile needs a target: give --stamp, or --pack");
  const own = [rule ?? [], stamp ?? []].flat();
  placesOf([...outputs, ...own]);

  return async ({ config, matches, traces, startedAt }) => {
    const [{ found, missed }, globs] = [traces.look(), matches.flat()];
    const files = [...globs.flatMap((it) => it.files), ...found, config ?? []].flat().map((it) => path.resolve(it));
    placesOf(own, { files, owner: "this build" });
    if (rule !== undefined && target) {
      // A new shader, or a header that shadows another, shows in the time of its folder. The build's own folder is always changing.
      const home = path.dirname(rule);
      const isChanging = (folder: string) => isInside(home, folder) && !globs.some(({ base }) => isInside(home, base));
      const folders = [
        ...globs.flatMap((it) => it.folders),
        ...[...missed].map((it) => nearestFolder(path.resolve(it))),
      ];
      const watched = folders.filter((folder) => fs.existsSync(folder) && !isChanging(folder));
      const inputs = [...new Set([...files, ...watched])].sort();
      const text = depfile(target, fileURLToPath(compiler.url), inputs, flags["depfile-style"]?.at(-1));
      await writeFiles([[rule, text]], { keepsUnchanged: true });
    }
    // A file that was saved during the build is then newer than the stamp.
    if (stamp !== undefined) touch(stamp, new Date(startedAt));
  };
}
