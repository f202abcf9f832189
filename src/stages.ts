import type { Stage } from "./types.js";

/** The parts of a file's name that say its stage. */
export const STAGE_SUFFIXES = {
  vertex: ["vert", "v", "vs"],
  fragment: ["frag", "f", "ps"],
  compute: ["comp", "c", "cs"],
} as const satisfies Record<Stage, readonly string[]>;

export const STAGES = Object.keys(STAGE_SUFFIXES) as readonly Stage[];
