/// <reference types="vite/client" />
// The page's own example, then the project's example game.
import aurora from "./aurora.frag.hlsl?raw";
import { patternValue } from "./patterns.js";
import { SHOW_ALPHA, type Values } from "./properties.js";

const game = import.meta.glob<string>("../../shaders/**/*.{hlsl,hlsli}", {
  query: "?raw",
  import: "default",
  eager: true,
});
const files = Object.entries(game).map(([path, text]) => [path.replace("../../shaders/", ""), text] as const);

export const FIRST_EXAMPLE = "aurora.frag.hlsl";
export const examples = new Map([[FIRST_EXAMPLE, aurora], ...files.filter(([name]) => name.endsWith(".hlsl"))]);
export const includes = Object.fromEntries(files.filter(([name]) => name.endsWith(".hlsli")));

/** What the game would set. */
export const PRESETS: Readonly<Record<string, Values>> = {
  "bloom.frag.hlsl": { "Bloom.threshold": [0.1] },
  "mesh.frag.hlsl": {
    "Scene.cascadeEnds": [10, 30, 100],
    "Scene.shadowTexelSize": [0.001],
    "Scene.eye": [0.5, 0.5, 4],
    "Scene.toSun": [-0.48, 0.6, 0.64],
    "Scene.sunColor": [3, 2.8, 2.4],
    "Material.emission": [0, 0, 0],
    "Material.alphaCutoff": [0.5],
    normalMap: patternValue("normal"),
    materialMap: patternValue("grey"),
    sky: patternValue("grey"),
  },
  "text.frag.hlsl": {
    "Style.outlineColor": [0.9, 0.3, 0.1, 1],
    "Style.outlineWidth": [0.15],
    distances: patternValue("distance"),
    [SHOW_ALPHA.key]: [1],
  },
  "tonemap.frag.hlsl": { "Grading.bloomStrength": [0.2], "Grading.vignette": [1.6], "Grading.curve": [2] },
};
