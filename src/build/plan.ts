// Turns the matched files into named shaders, one for each variant.
import path from "node:path";
import { wrongArgument } from "../arguments.js";
import type { AnyShader } from "../types.js";
import { expandVariants } from "../variants.js";
import { isInside, type Match, slashed } from "./globs.js";
import type { BuildOptions, ShaderGroup } from "./types.js";

/** One variant of one file. */
export interface Unit {
  /** Its own `name` is the file's as diagnostics show it. */
  shader: AnyShader;
  /** What the outputs call it, before an entry point's name is added. */
  name: string;
  /** What errors call it. */
  argument: string;
  /** A wildcard found it, so it may well be a header. */
  isFromWildcard: boolean;
}

export const entryName = (name: string, entryPoint = "main"): string =>
  entryPoint === "main" ? name : `${name}.${entryPoint}`;

/** From the working folder, unless it lies outside. */
export const shownPath = (file: string): string =>
  (isInside(process.cwd(), file) && path.relative(process.cwd(), file)) || file;

function commonFolder(folders: readonly string[]): string {
  return folders.reduce((common, folder) => {
    while (!isInside(common, folder) && path.dirname(common) !== common) common = path.dirname(common);
    return common;
  });
}

/** Refuses what leaves the folder on any platform, since a config is shared between them. */
function checkName(name: string, argument: string): void {
  if (/^[A-Za-z]:/.test(name) || name.split(/[/\\]/).some((part) => /^[. ]*$/.test(part))) {
    throw wrongArgument(
      argument,
      'a relative path that stays inside the output folder, with no "." or ".." in it',
      name,
    );
  }
}

export function planUnits(options: BuildOptions, matches: readonly Match[][], owner: string): Unit[] {
  const { shaders, cwd = ".", shard } = options;
  const bases = matches.flat().map(({ base }) => base);
  if (bases.length === 0) throw new TypeError(`${owner}.shaders must have a glob that does not start with "!"`);
  const root = options.root === undefined ? commonFolder(bases) : path.resolve(cwd, options.root);
  // A group says more about its files than a glob that happens to match them too.
  const taken = new Set(
    matches
      .filter((_, index) => typeof shaders[index] !== "string")
      .flat()
      .flatMap(({ files }) => files),
  );

  const units = shaders.flatMap((item, index) => {
    const argument = `${owner}.shaders[${index}]`;
    const { name: givenName, ...group }: Partial<ShaderGroup> = typeof item === "string" ? {} : item;
    delete group.files;
    if (givenName !== undefined) checkName(givenName, `${argument}.name`);
    const seen = typeof item === "string" ? taken : new Set<string>();
    const includeDirs = (group.includeDirs ?? options.includeDirs)?.map((folder) => path.resolve(cwd, folder));

    return (matches[index] ?? []).flatMap(({ pattern, files, skipped, isEmpty, isOneFile }) => {
      const hint = skipped[0] && `: a folder stands for its .hlsl files, so name ${shownPath(skipped[0])} with a glob`;
      if (isEmpty) throw new Error(`no file matches ${pattern} (${argument})${hint ?? ""}`);
      return files
        .filter((file) => !seen.has(file) && seen.add(file))
        .flatMap((file) => {
          if (givenName === undefined && !isInside(root, file)) {
            throw new TypeError(
              `${owner}.root must hold every shader, but ${file} is outside ${root}: its name would leave the output folder`,
            );
          }
          const relative = slashed(path.relative(root, file));
          const ownName = entryName(relative.replace(/(?<=[^/])\.(hlsl|spv)$/i, ""), group.entryPoint);
          if (givenName === undefined) checkName(ownName, `the name of each file in ${argument}`);
          // macOS may list "é" as two characters, where the game that asks for the shader has one.
          const name = (givenName ?? ownName).normalize("NFC");
          // Debug information keeps a relative name whole, which would make it depend on where the build is started.
          const shown = (group.debug ?? options.debug) ? file : shownPath(file);
          const variants = expandVariants({ ...group, path: file, name: shown, includeDirs }, argument);
          return variants.map((shader): Unit => ({ shader, name, argument, isFromWildcard: !isOneFile }));
        });
    });
  });
  return shard ? units.filter((_, index) => index % shard.count === shard.index - 1) : units;
}
