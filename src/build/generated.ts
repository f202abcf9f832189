// The outputs that are source code. Each needs all of a build's shaders, with their whole metadata.
import type { OutputOptions } from "./types.js";

const LANGUAGES = ["cHeader", "typescript", "rust", "zig", "cSharp"] as const;

export const generatesCode = (options: OutputOptions): boolean => generatedFiles(options).length > 0;

export const generatedFiles = (options: OutputOptions): string[] =>
  LANGUAGES.map((key) => options[key]).flatMap((file) => (typeof file === "object" ? file.path : (file ?? [])));

/** Laid over a config for a shard, it leaves these to the merge. */
export const LEFT_TO_MERGE: OutputOptions = Object.fromEntries([...LANGUAGES, "strip"].map((key) => [key, undefined]));
