// Where outputs would land, whatever links lead there, and whether that would lose anything.
import fs from "node:fs";
import path from "node:path";
import { FileError } from "./faults.js";

export interface Place {
  /** As the user named it. */
  file: string;
  /** Absolute, and without links. */
  real: string;
  old: fs.BigIntStats | undefined;
  /** A device or a pipe, which is to be written to and not replaced. */
  isStream: boolean;
}

const statsOf = (file: string) => fs.statSync(file, { throwIfNoEntry: false, bigint: true });

/** The same for each name of one file. Some network drives number no files. */
const identityOf = (file: string, { dev, ino }: fs.BigIntStats) =>
  ino === 0n ? fs.realpathSync.native(file) : `${dev}:${ino}`;

/** Like `realpath`, for a file that need not exist. A dangling link leads to where its target would be. */
function realPlace(file: string, folders: Map<string, string>): string {
  const folder = path.dirname(file);
  if (folder === file || fs.existsSync(file)) return fs.realpathSync.native(file);
  let real = folders.get(folder);
  if (real === undefined) folders.set(folder, (real = realPlace(folder, folders)));
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return path.join(real, path.basename(file));
  const target = fs.readlinkSync(file);
  return realPlace(path.isAbsolute(target) ? target : real + path.sep + target, folders);
}

function placeOf(file: string, folders: Map<string, string>): Place {
  try {
    const old = statsOf(file);
    if (old?.isDirectory()) throw Object.assign(new Error("it is a folder"), { code: "EISDIR" });
    // /dev/stdout may be a link to an ordinary file.
    const isStream = !!old && (!old.isFile() || /^\/dev\/(std|fd\/)/.test(file));
    return { file, real: isStream ? file : realPlace(file, folders), old, isStream };
  } catch (cause) {
    throw new FileError("write", file, cause);
  }
}

function checkDistinct(places: readonly Place[]): void {
  // Windows and macOS take names that differ in letter case for one, and macOS two spellings of an accent.
  const folded = (file: string) => file.normalize("NFC").toLowerCase();
  const taken = new Map<string, Place>();
  for (const place of places) {
    const other = taken.get(folded(place.real));
    if (other?.real === place.real)
      throw new Error(
        `two outputs are both ${place.file}${other.file === place.file ? "" : `, which is ${other.file} too`}`,
      );
    if (other) throw new Error(`the outputs ${other.file} and ${place.file} differ only in letter case`);
    taken.set(folded(place.real), place);
  }
  for (let folder of new Set(places.map(({ real }) => path.dirname(real)))) {
    for (; path.dirname(folder) !== folder; folder = path.dirname(folder)) {
      const other = taken.get(folded(folder));
      if (other && !fs.existsSync(folder)) throw new Error(`two outputs are both ${other.file}: a file, and a folder`);
    }
  }
}

function checkSources(places: readonly Place[], sources: Iterable<string>, owner: string): void {
  const existing = new Map<string, string>();
  for (const { file, old } of places) if (old?.isFile()) existing.set(identityOf(file, old), file);
  if (existing.size === 0) return;
  for (const source of sources) {
    // An include from memory may have any name.
    const stats = fs.existsSync(source) ? statsOf(source) : undefined;
    const file = stats?.isFile() ? existing.get(identityOf(source, stats)) : undefined;
    if (file === undefined) continue;
    const alias = path.resolve(file) === path.resolve(source) ? "" : `: it is the same file as ${source}`;
    throw new Error(`${file} is a source of ${owner}, and will not be overwritten${alias}`);
  }
}

/** The files that no output may replace, and what errors say they are sources of. */
export interface Sources {
  files: Iterable<string>;
  owner: string;
}

/** Throws if two outputs are one file, or if one is a source. */
export function placesOf(files: readonly string[], sources?: Sources): Place[] {
  const folders = new Map<string, string>();
  const places = files.map((file) => placeOf(file, folders));
  checkDistinct(places.filter(({ isStream }) => !isStream));
  if (sources) checkSources(places, sources.files, sources.owner);
  return places;
}
