import { expect, test } from "vitest";
import { JobMaker } from "../src/job.ts";
import { Queue } from "../src/pool/queue.ts";

function queueOf(shaders) {
  const maker = new JobMaker({});
  return new Queue(
    shaders.map(([name, target, bytes]) =>
      maker.make({ name, targets: [target], source: " ".repeat(bytes) }, "shader"),
    ),
  );
}

const namesIn = (queue) => Array.from({ length: queue.length }, () => queue.takeFirst().job.name);

const SHADERS = [
  ["large", "dxil", 100_000],
  ["b", "spirv", 20],
  ["c", "dxil", 30],
  ["d", "spirv", 10],
  ["e", "dxil", 5],
];

test("one thread takes the shaders of a dialect together, in the order given", () => {
  expect(namesIn(queueOf(SHADERS))).toEqual(["large", "c", "e", "b", "d"]);
});

test("for workers, dialects stay together, and a large shader is at the end that they take first", () => {
  const queue = queueOf(SHADERS);
  while (queue.sortStep());
  expect(namesIn(queue)).toEqual(["e", "c", "d", "b", "large"]);
});
