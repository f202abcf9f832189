// A page cannot stop a GPU that is in an endless loop, so the preview's copy of the WGSL counts the turns of its loops.

export const MAX_TURNS = 100_000;
/** In group 0: a word that is set once a pixel has run out of turns. The other pixels then give up early. */
export const GUARD_BINDING = 998;

const GUARD = `
@group(0) @binding(${GUARD_BINDING}) var<storage, read_write> guard__tripped: atomic<u32>;
var<private> guard__turns: u32;
fn guard__spent() -> bool {
  guard__turns++;
  if (guard__turns % 256 == 0 && atomicLoad(&guard__tripped) != 0) { guard__turns = ${MAX_TURNS}; }
  if (guard__turns < ${MAX_TURNS}) { return false; }
  atomicStore(&guard__tripped, 1);
  return true;
}`;

/** It relies on how our WGSL is written: every loop is a `loop`, and only a function's last brace starts a line. */
export function withGuardedLoops(wgsl: string): string {
  const guarded = wgsl.replace(/^(fn .*)\{$([^]*?)^\}/gm, (whole, head: string, body: string) => {
    const counted = body.replace(/^\s*loop \{$/gm, "$& if (guard__spent()) { break; }");
    // A loop that only a return could leave now has an end.
    const result = /-> (?:@\w+(?:\([^)]*\))? )*(.*\S)/.exec(head)?.[1];
    return counted === body ? whole : `${head}{${counted}${result ? `return ${result}();` : ""}}`;
  });
  const allowed = ["derivative_uniformity", ...(wgsl.includes("enable subgroups") ? ["subgroup_uniformity"] : [])];
  return `${allowed.map((rule) => `diagnostic(off, ${rule});`).join(" ")} ${guarded}${GUARD}`;
}
