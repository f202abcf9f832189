// Shares the calling thread between compiling and the caller's event loop.
import pLimit from "p-limit";
import { platform } from "#platform";
import { shared } from "../shared.js";

const SLICE_MS = 4;

/** One slice at a time, so that concurrent calls together hold the event loop no longer than one does. */
const limit = pLimit(1);
/** Time spent in slices since the event loop last had a turn from here. */
let heldMs = 0;

/** Calls `step` until it returns false or the slice is over. Resolves to whether there is more to do. */
function runSlice(step: () => boolean): Promise<boolean> {
  return limit(async () => {
    if (heldMs >= SLICE_MS) {
      await platform.nextTurn();
      heldMs = 0;
    }
    const start = platform.now() - heldMs;
    let more: boolean;
    do {
      more = step();
      heldMs = platform.now() - start;
    } while (more && heldMs < SLICE_MS);
    return more;
  });
}

/** Calls `step` until it returns false. */
export const runInSlices = shared("runInSlices", () => async (step: () => boolean): Promise<void> => {
  while (await runSlice(step));
});
