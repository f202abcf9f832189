// Generates what rays hit: triangles and boxes all round the origin, at several scales, so that most rays meet a few of each.
import { randomStream } from "./values.mjs";

const SCENES = 3,
  TRIANGLES = 12,
  BOXES = 6;
const NO_CULLING = 1,
  FLIPPED = 2,
  OPAQUE = 4,
  NOT_OPAQUE = 8;
/** Each model has two geometries. So records 0, 1, 4 and 5 are for triangles, and 2, 3, 6 and 7 for boxes. */
const INSTANCES = [
  { isBoxes: false, scale: 0.6, mask: 0xff, record: 0, flags: 0 },
  { isBoxes: true, scale: 0.7, mask: 0xf7, record: 2, flags: 0 },
  { isBoxes: false, scale: 1, mask: 0x55, record: 4, flags: FLIPPED },
  { isBoxes: true, scale: 1.5, mask: 0x2a, record: 6, flags: NOT_OPAQUE },
  { isBoxes: false, scale: 2, mask: 0xa6, record: 0, flags: NO_CULLING | NOT_OPAQUE },
  { isBoxes: false, scale: 15, mask: 0xfb, record: 4, flags: OPAQUE },
];
export const RECORDS = 8;
export const isForBoxes = (record) => record % 4 >= 2;

const floats = (list) => Buffer.from(Float32Array.from(list).buffer);
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

function makeScene(number) {
  const random = randomStream(`scene ${number}`),
    within = (limit) => (2 * random() - 1) * limit;
  const box = () => {
    const corner = times(3, () => within(2.5) - 1);
    return [...corner, ...corner.map((side) => side + 2 + within(1))];
  };
  // A VkAccelerationStructureInstanceKHR. Its transform shears, so that no row or column of it is like another.
  const instance = ({ isBoxes, scale, mask, record, flags }, index) => {
    const transform = times(12, (at) => (at % 4 === 3 ? within(1) : scale * (+(at % 5 === 0) + within(0.4))));
    const customIndex = (3 * index + number + 1) % 7;
    const words = Uint32Array.of(customIndex | (mask << 24), record | (flags << 24), +isBoxes, 0);
    return Buffer.concat([floats(transform), Buffer.from(words.buffer)]);
  };
  return {
    number,
    triangles: floats(times(9 * TRIANGLES, () => within(4))),
    boxes: floats(times(BOXES, box).flat()),
    instances: Buffer.concat(INSTANCES.map(instance)),
  };
}

const scenes = times(SCENES, makeScene);

/** The host builds each scene once, so there are few. Two keys get different ones on most seeds. */
export const generateScene = (key, seed) => scenes[Math.floor(randomStream(`${key} ${seed}`)() * SCENES)];
