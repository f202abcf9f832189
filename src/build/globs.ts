// Finds the files that a build's globs stand for.
import fs from "node:fs";
import path from "node:path";
import { isDynamicPattern } from "tinyglobby";
import { printable, unplacedWarning } from "../errors.js";
import { STAGE_SUFFIXES } from "../stages.js";
import type { Diagnostic } from "../types.js";
import type { BuildOptions } from "./types.js";
import { walk, type Walk } from "./walk.js";

export interface Match extends Walk {
  pattern: string;
  /** The folder in which the pattern's wildcards start. */
  base: string;
  /** The file that it names, or else `base`. */
  path: string;
  /** It has no wildcard, and is no folder. */
  isOneFile: boolean;
  /** It matches nothing, even before files are left out. */
  isEmpty: boolean;
  /** Of a folder: its files that end in a stage. Those are often GLSL, so it does not stand for them. */
  skipped: string[];
}

const STAGE_ENDINGS = Object.entries(STAGE_SUFFIXES).flatMap(([stage, [ending = ""]]) =>
  stage === "library" ? [] : ending,
);

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

export const slashed = (file: string): string => file.replaceAll(path.sep, "/");

const existing = (file: string) => (fs.existsSync(file) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined);

function match(pattern: string, cwd: string): Match {
  const search = (base: string, glob: string, caseSensitiveMatch: boolean): Match => {
    const found = walk(base, glob, caseSensitiveMatch);
    return { ...found, pattern, base, path: base, isOneFile: false, isEmpty: found.files.length === 0, skipped: [] };
  };
  // A name that exists is taken as it is, whatever characters it has.
  const whole = path.resolve(cwd, pattern);
  const found = existing(whole);
  if (found?.isDirectory())
    return {
      ...search(whole, "**/*.hlsl", false),
      skipped: walk(whole, `**/*.{${STAGE_ENDINGS.join()}}`, false).files,
    };
  const parts = slashed(pattern).split("/");
  const folderOf = (length: number) =>
    path.resolve(
      cwd,
      parts
        .slice(0, length)
        .map((part) => `${part}/`)
        .join(""),
    );
  const wild = found
    ? -1
    : parts.findIndex(
        (part, at) => part !== "" && (part.includes("{") || isDynamicPattern(part)) && !existing(folderOf(at + 1)),
      );
  if (wild >= 0) return search(folderOf(wild), parts.slice(wild).join("/"), true);
  return {
    pattern,
    base: path.dirname(whole),
    path: whole,
    isOneFile: true,
    isEmpty: !found,
    files: found ? [whole] : [],
    skipped: [],
    gaps: [],
    covered: [whole],
    folders: [],
  };
}

/** For each item of `shaders`, what each of its globs matches, less what "!" leaves out and what the build itself writes. */
export function matchShaders({ shaders, cwd = ".", outDir }: BuildOptions): Match[][] {
  const isNegative = (pattern: string) => pattern.startsWith("!");
  const leftOut = (patterns: readonly string[]) =>
    patterns.filter(isNegative).flatMap((pattern) => {
      const { files, skipped, covered, path: named } = match(pattern.slice(1), cwd);
      // A link to nothing is left out by `!link/**` too.
      return [...files, ...skipped, ...covered, ...(pattern.endsWith("/**") ? [named] : [])];
    });
  const leftOutOfAll = new Set(leftOut(shaders.filter((item) => typeof item === "string")));
  const out = outDir === undefined ? undefined : path.resolve(cwd, outDir);
  return shaders.map((item) => {
    const patterns = typeof item === "string" ? [item] : [item.files].flat();
    const leftOutOfGroup = new Set(typeof item === "string" ? [] : leftOut(patterns));
    return patterns
      .filter((pattern) => !isNegative(pattern))
      .map((pattern) => {
        const found = match(pattern, cwd);
        const isOutput = (file: string) => out !== undefined && isInside(out, file) && !isInside(out, found.base);
        const isKept = (file: string) => !leftOutOfAll.has(file) && !leftOutOfGroup.has(file) && !isOutput(file);
        return {
          ...found,
          files: found.files.filter(isKept),
          skipped: found.skipped.filter(isKept),
          gaps: found.gaps.filter((gap) => isKept(gap.path)),
        };
      });
  });
}

/** Throws if a glob could not look where shaders may be. Returns warnings of the places where that is unlikely. */
export function checkGaps(matches: readonly Match[][]): Diagnostic[] {
  const gaps = matches.flat().flatMap((it) => it.gaps);
  const gap = gaps.find(({ isHarmless }) => !isHarmless);
  if (gap)
    throw new Error(`cannot read ${printable(gap.path)}: ${gap.reason}. To build without it, leave it out with "!"`);
  const reasons = new Map(gaps.map((it) => [it.path, it.reason]));
  return [...reasons].map(([file, reason]) => unplacedWarning("broken-link", `skipped: ${reason}`, file));
}

/** A warning for each folder with files that look like shaders, and that nothing in the build takes. */
export function skippedFiles(matches: readonly Match[][]): Diagnostic[] {
  const known = new Set(matches.flat().flatMap(({ files }) => files));
  return matches.flat().flatMap(({ pattern, base, skipped }) => {
    const files = skipped.filter((file) => !known.has(file) && known.add(file));
    if (files[0] === undefined) return [];
    const endings = [...new Set(files.map((file) => path.extname(file).slice(1)))].sort();
    const glob = `${slashed(pattern).replace(/\/$/, "")}/**/*.${endings.length > 1 ? `{${endings.join()}}` : endings[0]}`;
    const which = slashed(path.relative(base, files[0])) + (files.length > 1 ? ` and ${files.length - 1} more` : "");
    const message = `skipped ${which}: a folder stands for its .hlsl files. Add "${glob}" to build these as HLSL, or "!${glob}" to leave them out`;
    return unplacedWarning("skipped-files", message, pattern);
  });
}
