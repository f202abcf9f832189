// A program's inputs as the runners of ../tools take them, and their answers as words.
import { locationName } from "../tools/execute/varyings.mjs";
import { TARGET, TRIANGLE, varyingAtCorners } from "./interpreter/pixels.mjs";

const LOCATIONS = [0, 1];

export const wordsOfBytes = (bytes) => new Int32Array(Uint8Array.from(bytes).buffer);

export function launchOf(stage, inputs) {
  const all = inputs.map((input) => ({ ...input, data: Buffer.from(Int32Array.from(input.words).buffer) }));
  const resources = all.filter(({ key }) => key !== TARGET);
  if (stage === "compute") return { resources, groups: [1, 1, 1] };
  const attributes = LOCATIONS.flatMap((location) =>
    [0, 1, 2, 3].map((component) => ({
      key: locationName(location, component),
      data: Buffer.from(Float32Array.from(varyingAtCorners(location, component)).buffer),
    })),
  );
  const target = all.find(({ key }) => key === TARGET);
  const depth = { ...target, key: "depth", scalar: "f32", channels: 1 };
  depth.data = Buffer.from(new Float32Array(target.words.length / 4).fill(1).buffer);
  const counts = { vertexCount: TRIANGLE.length, instanceCount: 1 };
  return { resources, ...counts, positions: TRIANGLE, attributes, targets: [target], depth };
}
