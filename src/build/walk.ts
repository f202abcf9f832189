// Runs a glob, and says where it could not look. tinyglobby alone passes over such places in silence.
import fs from "node:fs";
import path from "node:path";
import { type FileSystemAdapter, globSync } from "tinyglobby";
import { codeOf, reasonOf } from "./faults.js";

/** A folder that cannot be listed, or a link that cannot be followed. */
export interface Gap {
  path: string;
  reason: string;
  /** It is a link with a name like a file's, and one that the glob does not match. */
  isHarmless: boolean;
}

export interface Walk {
  /** Absolute, and sorted. */
  files: string[];
  gaps: Gap[];
  /** The gaps in which the glob would match any shader. */
  covered: string[];
  /** The folders that were listed. */
  folders: string[];
}

/** What a gap is said to hold, to learn whether the glob covers it. No file can have this name. */
const ANY_SHADER = "\0.hlsl";

type Entry = Pick<fs.Dirent, "name" | "isFile" | "isDirectory" | "isSymbolicLink">;

const entry = (name: string, kind: "file" | "folder"): Entry => ({
  name,
  isFile: () => kind === "file",
  isDirectory: () => kind === "folder",
  isSymbolicLink: () => false,
});

export function walk(base: string, glob: string, caseSensitiveMatch: boolean): Walk {
  const [gaps, folders] = [new Map<string, Gap>(), [] as string[]];
  /** By link: its real path, or why it has none. */
  const [targets, broken] = [new Map<string, string>(), new Map<string, string>()];

  const isWithinLinkTo = (folder: string, target: string): boolean =>
    targets.get(folder) === target || (path.dirname(folder) !== folder && isWithinLinkTo(path.dirname(folder), target));

  function follow(folder: string, name: string): Entry[] {
    const link = path.join(folder, name);
    try {
      const stats = fs.statSync(link);
      if (!stats.isDirectory()) return stats.isFile() ? [entry(name, "file")] : [];
      const target = fs.realpathSync.native(link);
      targets.set(link, target);
      return isWithinLinkTo(folder, target) ? [] : [entry(name, "folder")];
    } catch (error) {
      broken.set(link, codeOf(error) === "ENOENT" ? "it is a link to nothing" : reasonOf(error));
      // It may have been either.
      return [entry(name, "file"), entry(name, "folder")];
    }
  }

  function list(given: string): Entry[] {
    const folder = path.resolve(given);
    folders.push(folder);
    try {
      return fs
        .readdirSync(folder, { withFileTypes: true })
        .flatMap((it) => (it.isSymbolicLink() ? follow(folder, it.name) : it));
    } catch (error) {
      const reason = broken.get(folder);
      if (!reason && ["ENOENT", "ENOTDIR"].includes(codeOf(error))) return [];
      const isHarmless = !!reason && /\.[a-z]+$/i.test(folder);
      gaps.set(folder, { path: folder, reason: reason ?? reasonOf(error), isHarmless });
      return [entry(ANY_SHADER, "file")];
    }
  }

  const found = globSync(glob, {
    cwd: base,
    absolute: true,
    expandDirectories: false,
    ignore: ["**/node_modules"],
    caseSensitiveMatch,
    fs: { readdirSync: list } as unknown as FileSystemAdapter,
  }).map((file) => path.resolve(file));

  const [files, covered]: [string[], string[]] = [[], []];
  for (const file of found.sort()) {
    const reason = broken.get(file);
    if (reason) gaps.set(file, { path: file, reason, isHarmless: false });
    if (reason || path.basename(file) === ANY_SHADER) covered.push(reason ? file : path.dirname(file));
    else files.push(file);
  }
  return { files, gaps: [...gaps.values()], covered, folders };
}
