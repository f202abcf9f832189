import table from "./stage-suffixes.json" with { type: "json" };
import type { AnyStage, NativeStage, Stage } from "./types.js";

/** The parts of a file's name that say its stage. They are in JSON because the C library reads them too. */
const SDL_SUFFIXES: Record<Stage, readonly string[]> = table.sdl;
const NATIVE_SUFFIXES: Record<NativeStage, readonly string[]> = table.native;

export const STAGE_SUFFIXES: Record<AnyStage, readonly string[]> = { ...SDL_SUFFIXES, ...NATIVE_SUFFIXES };
export const STAGES = Object.keys(STAGE_SUFFIXES) as readonly AnyStage[];

export const isSdlStage = (stage: string | undefined): stage is Stage => Object.hasOwn(SDL_SUFFIXES, stage ?? "");

/** "tessellationControl" as "tessellation control". */
export const stageInWords = (stage: string): string => stage.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** Makes a function that gives the stage of the last of these suffixes in a name. */
function finderOf(suffixes: Partial<typeof STAGE_SUFFIXES>): (name: string) => AnyStage | undefined {
  const stages = new Map(STAGES.flatMap((stage) => (suffixes[stage] ?? []).map((suffix) => [suffix, stage] as const)));
  const last = new RegExp(String.raw`^.*\.(${[...stages.keys()].join("|")})(\.[^/\\]*)?$`, "i");
  return (name) => stages.get(last.exec(name)?.[1]?.toLowerCase() ?? "");
}

const [sdlStageOf, nativeStageOf] = [finderOf(SDL_SUFFIXES), finderOf(NATIVE_SUFFIXES)];

/** SDL's stages come first, because "mesh" and "task" are ordinary words too: `skin.vert.mesh.hlsl` is a vertex shader. */
export function stageFromName(name: string, path = ""): AnyStage | undefined {
  return sdlStageOf(name) ?? sdlStageOf(path) ?? nativeStageOf(name) ?? nativeStageOf(path);
}
