// Runs shaders on lavapipe and compares what they write. See README.md.
export { compareBehaviour } from "./behaviour.mjs";
export { buildControls, judgeControls } from "./controls.mjs";
export { dumpReference } from "./dump.mjs";
