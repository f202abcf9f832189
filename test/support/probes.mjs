// Random compute shaders whose every store to `o` is of a variable, so that a debugger must show just that value there.
// The stores are to even indices, as DXIL would join neighbours.
const SCALARS = ["a", "b", "c", "v.x", "v.z", "s.n", "s.w[1]", "total"];
/** The variable that each is part of, and its place among that one's scalars. */
export const PARTS = { "v.x": ["v", 0], "v.z": ["v", 2], "s.n": ["s", 0], "s.w[1]": ["s", 2] };

export function probingShader(seed) {
  const below = (count) => (((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count) | 0;
  const pick = (choices) => choices[below(choices.length)];
  const value = () => pick([`${below(3)}`, pick(SCALARS), `${pick(SCALARS)} * 3 + ${pick(SCALARS)}`, `o[${below(9)}]`]);
  const test = () => `${pick(SCALARS)} > ${below(5)}`;
  const block = (context) => Array.from({ length: 1 + below(3) }, () => statement(context)).join("\n");

  function statement({ depth, exits, callee }) {
    const inner = (...more) => `{\n${block({ depth: depth - 1, exits: [...exits, ...more], callee })}\n}`;
    const simple = [
      () => `${pick(SCALARS)} = ${value()};`,
      () => `${pick(SCALARS)} = ${value()};`,
      () => `o[${2 * below(9)}] = ${pick(SCALARS)};`,
      () => `o[${2 * below(9)}] = ${pick(SCALARS)};`,
      () => `if (${test()}) ${pick(exits)};`,
      () => (callee ? `${callee}(a, ${value()}, ${pick(["c", "v.z", "s.w[1]"])}, s);` : "v = v.zyx;"),
    ];
    const compound = [
      () => `if (${test()}) ${inner()}`,
      () => `if (${test()}) ${inner()} else ${inner()}`,
      () => `if (${test()}) ${inner()} else {\n${pick(exits)};\n}`,
      () => `for (int i${depth} = 0; i${depth} < o[0]; i${depth}++) ${inner("break", "continue")}`,
      () => `[unroll] for (int i${depth} = 0; i${depth} < 2; i${depth}++) ${inner("break", "continue")}`,
      () => `do ${inner("break")} while (${test()} && o[1]);`,
      () => `switch (${pick(SCALARS)}) { case 0: ${inner("break")} case 1: ${inner()} break; default: ${inner()} }`,
    ];
    return pick(depth > 0 && below(2) ? compound : simple)();
  }

  const body = (depth, callee) => [1, 2].map(() => block({ depth, exits: ["return"], callee })).join("\n");
  const helper = (name, callee) =>
    `void ${name}(inout int a, int b, inout int c, S s) {\nint3 v = int3(a, b, o[3]);\n${body(2, callee)}\n}`;
  return `RWStructuredBuffer<int> o : register(u0, space1);
struct S { int n; int w[2]; };
static int total;
${helper("inner")}
${helper("outer", "inner")}
[numthreads(1, 1, 1)] void main() {
int a = o[0], b = 1, c = o[2];
int3 v = int3(o[3], o[4], 2);
S s = { 1, o[5], o[6] };
${body(3, "outer")}
}
`;
}
