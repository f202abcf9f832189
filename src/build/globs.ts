// Finds the files that a build's globs stand for.
import fs from "node:fs";
import path from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import type { BuildOptions } from "./types.js";

export interface Match {
  pattern: string;
  /** The folder in which the pattern's wildcards start. */
  base: string;
  /** Whether it can match in folders below `base`. */
  isDeep: boolean;
  /** It has no wildcard, and is no folder. */
  isOneFile: boolean;
  /** It matches nothing, even before files are left out. */
  isEmpty: boolean;
  /** Absolute, and sorted. */
  files: string[];
}

const SEARCH = { absolute: true, expandDirectories: false, ignore: ["**/node_modules"] };

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

export const slashed = (file: string): string => file.replaceAll(path.sep, "/");

export const foldersBelow = (base: string): string[] => globSync("**", { ...SEARCH, cwd: base, onlyDirectories: true });

const existing = (file: string) => (fs.existsSync(file) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined);

function match(pattern: string, cwd: string): Match {
  const search = (base: string, glob: string, caseSensitiveMatch: boolean): Match => {
    const files = globSync(glob, { ...SEARCH, cwd: base, caseSensitiveMatch }).map((file) => path.resolve(file));
    return {
      pattern,
      base,
      isDeep: /\/|\*\*/.test(glob),
      isOneFile: false,
      isEmpty: files.length === 0,
      files: files.sort(),
    };
  };
  // A name that exists is taken as it is, whatever characters it has.
  const whole = path.resolve(cwd, pattern);
  const found = existing(whole);
  if (found?.isDirectory()) return search(whole, "**/*.hlsl", false);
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
    isDeep: false,
    isOneFile: true,
    isEmpty: !found,
    files: found ? [whole] : [],
  };
}

/** For each item of `shaders`, what each of its globs matches, less what "!" leaves out and what the build itself writes. */
export function matchShaders({ shaders, cwd = ".", outDir }: BuildOptions): Match[][] {
  const isNegative = (pattern: string) => pattern.startsWith("!");
  const leftOut = (patterns: readonly string[]) =>
    patterns.filter(isNegative).flatMap((pattern) => match(pattern.slice(1), cwd).files);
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
        return {
          ...found,
          files: found.files.filter((file) => !leftOutOfAll.has(file) && !leftOutOfGroup.has(file) && !isOutput(file)),
        };
      });
  });
}
