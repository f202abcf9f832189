// Runs threads in waves. A thread is a generator that yields a meeting, { position, given, compute }, wherever it needs other lanes.
// It gets back `compute(lanes, own)`, where `lanes` maps each lane that came to what it gave. A barrier has no `compute`.
import { OPERATIONS } from "./arithmetic.mjs";

/** lavapipe's, and the MSL runner's. */
export const WAVE_SIZE = 8;
const subtract = OPERATIONS[131];

function compare({ position: one }, { position: other }) {
  const at = one.findIndex((number, index) => number !== other[index]);
  return at < 0 ? 0 : one[at] - other[at];
}

/** Serves the lanes that are furthest behind, until each has ended or waits at a barrier. Gives those barriers. */
function runWave(threads) {
  const waiting = threads.map((thread) => thread.next().value);
  for (;;) {
    const [first] = waiting.filter((meeting) => meeting?.compute).sort(compare);
    if (!first) return waiting;
    const lanes = new Map(
      waiting.flatMap((meeting, lane) => (meeting && !compare(meeting, first) ? [[lane, meeting.given]] : [])),
    );
    for (const lane of lanes.keys()) waiting[lane] = threads[lane].next(waiting[lane].compute(lanes, lane)).value;
  }
}

/** One wave runs up to a barrier before the next starts, so a barrier that is missing shows. */
export function runGroup(threads) {
  for (;;) {
    const barriers = [];
    for (let first = 0; first < threads.length; first += WAVE_SIZE)
      barriers.push(...runWave(threads.slice(first, first + WAVE_SIZE)));
    if (!barriers.some(Boolean)) return;
    if (!barriers.every((barrier) => barrier && !compare(barrier, barriers[0])))
      throw new Error("only some of its threads reach a barrier");
  }
}

/** Has the shape of the lane's own value. */
const nothingLike = (value) => (Array.isArray(value) ? value.map(nothingLike) : undefined);
const from = (lanes, own, lane) => (lanes.has(lane) ? lanes.get(lane) : nothingLike(lanes.get(own)));
const filledLike = (value, word) => (Array.isArray(value) ? value.map(() => word) : word);

export const readLane = (lane) => (lanes, own) => from(lanes, own, lane);
export const readQuadLane = (lane) => (lanes, own) => from(lanes, own, (own & ~3) + lane);
/** Across x, across y, or across the diagonal. */
export const readAcross = (direction) => (lanes, own) => from(lanes, own, own ^ (direction + 1));
export const readFirst = (lanes) => lanes.values().next().value;
export const isFirst = (lanes, own) => +(lanes.keys().next().value === own);
export const reduce = (combine) => (lanes) => [...lanes.values()].reduce((all, one) => combine(all, one));
export const prefix = (combine, identity) => (lanes, own) =>
  [...lanes].reduce((all, [lane, one]) => (lane < own ? combine(all, one) : all), filledLike(lanes.get(own), identity));
export const allEqual = (lanes) => +(new Set([...lanes.values()].map(String)).size === 1);
export const ballot = (lanes) => [[...lanes].reduce((bits, [lane, vote]) => bits | (vote << lane), 0), 0, 0, 0];

/** `axis` is 1 for x and 2 for y. A coarse derivative is that of the quad's first pixel. */
export const derivative = (axis, isFine) => (lanes, own) => {
  const lane = isFine ? own : own & ~3;
  return subtract(from(lanes, own, lane | axis), from(lanes, own, lane & ~axis));
};
export const gradients = (lanes, own) => [1, 2].map((axis) => derivative(axis, false)(lanes, own));
