/// <reference types="vite/client" />
// The page's own example, then the project's example game.
import type { Stage } from "shadercross-wasm";
import aurora from "./aurora.frag.hlsl?raw";

const game = import.meta.glob<string>("../../shaders/**/*.{hlsl,hlsli}", {
  query: "?raw",
  import: "default",
  eager: true,
});
const files = Object.entries(game).map(([path, text]) => [path.replace("../../shaders/", ""), text] as const);

export const FIRST_EXAMPLE = "aurora.frag.hlsl";
export const examples = new Map([[FIRST_EXAMPLE, aurora], ...files.filter(([name]) => name.endsWith(".hlsl"))]);
export const includes = Object.fromEntries(files.filter(([name]) => name.endsWith(".hlsli")));

export const stageOf = (name: string): Stage =>
  name.includes(".vert.") ? "vertex" : name.includes(".comp.") ? "compute" : "fragment";
