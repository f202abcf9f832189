// Counts a run's outcomes for each route, and for each kind of program.
import { TOOLS } from "./routes.mjs";

/** A program is of each kind whose pattern it holds. */
const KINDS = {
  "compute shaders": /numthreads/,
  "fragment shaders": /SV_Target/,
  "meetings in a do-while's condition": /\} while \(\(hash = /,
  "wave operations": /\bWave/,
  "quad operations": /\bQuad/,
  derivatives: /\bdd[xy]|fwidth|\.Sample(Bias|Cmp)?\(/,
  "derivatives under [flatten]": /PLAIN/,
  discard: /discard|clip\(/,
  barriers: /Barrier/,
  atomics: /Interlocked/,
  textures: /Texture/,
  "unsuffixed literals of 2^31 and more": /0x[89a-f][\da-f]{7}\b/,
  "64-bit integers": /int64_t/,
  "16-bit integers": /int16_t/,
  "bit-fields": / : \d+;/,
  "two inout parameters": /inout .*, inout /,
};

export const outcomeOf = (route, fault) =>
  !fault ? "same" : route === "reference" || fault.kind === TOOLS ? "excused" : "failed";

export class Tally {
  kinds = new Map(Object.keys(KINDS).map((kind) => [kind, { same: 0, failed: 0 }]));

  constructor(routes) {
    this.routes = new Map(
      ["reference", ...routes].map((route) => [route, { same: 0, thorough: 0, failed: 0, excused: 0 }]),
    );
  }

  add({ source, thorough }, faults) {
    for (const [route, fault] of faults) {
      this.routes.get(route)[outcomeOf(route, fault)]++;
      if (!fault && thorough) this.routes.get(route).thorough++;
    }
    if (faults.get("reference")) return;
    const hasFailed = [...faults].some(([route, fault]) => outcomeOf(route, fault) === "failed");
    for (const [kind, counts] of this.kinds) if (KINDS[kind].test(source)) counts[hasFailed ? "failed" : "same"]++;
  }

  get failures() {
    return [...this.routes.values()].reduce((sum, { failed }) => sum + failed, 0);
  }

  toString() {
    return [
      ...[...this.kinds].map(([kind, { same, failed }]) => `with ${kind}: ${same} same, ${failed} failed`),
      ...[...this.routes].map(
        ([route, { same, thorough, failed, excused }]) =>
          `${route}: ${same} same (${thorough} thorough), ${failed} failed, ${excused} without a reference`,
      ),
    ].join("\n");
  }
}
