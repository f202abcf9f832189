// The outputs that are source code. Each needs all of a build's shaders, with their whole metadata.
import type { OutputOptions } from "./types.js";

const LANGUAGES = ["cHeader", "typescript", "rust", "zig", "cSharp"] as const;

export const generatesCode = (options: OutputOptions): boolean => LANGUAGES.some((key) => options[key] !== undefined);

/** Laid over a config for a shard, it leaves these to the merge. */
export const LEFT_TO_MERGE: OutputOptions = Object.fromEntries([...LANGUAGES, "strip"].map((key) => [key, undefined]));
