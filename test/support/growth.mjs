// Shapes whose cost could grow faster than their size. Each gives a fragment shader of a size.
const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const main = (body, before = "") => `cbuffer U : register(b0, space3) { float4 p[64]; uint4 k; };
${before}
float4 main(float4 uv : TEXCOORD0) : SV_Target {\n${body}\n}`;
const locals = (count) => repeat(count, (i) => `float v${i} = uv.x + ${i};`);
const total = (count, name) => `float4 s = 0; ${repeat(count, (i) => `s += ${name}${i};`)} return s;`;

/** Many declarations of one name. */
export const CANDIDATES = {
  overloads: (n) =>
    main(
      `float4 c = uv; ${repeat(n, (i) => `{ N${i} x; x.v = c; c = eval(x); }`)} return c;`,
      repeat(n, (i) => `struct N${i} { float4 v; }; float4 eval(N${i} x) { return x.v * ${i}.5 + 1; }`),
    ),
  specializations: (n) =>
    main(
      `float4 c = uv; ${repeat(n, (i) => `c = B<${i}>::get(c);`)} return c;`,
      `template <int I> struct B {};
      ${repeat(n, (i) => `template <> struct B<${i}> { static float4 get(float4 v) { return v * ${i}.5 + 1; } };`)}`,
    ),
};

/** Many variables, and as many ways out of the construct that assigns them. */
export const EXITS = {
  cases: (n) =>
    main(`${locals(n)}
      switch (k.x) { ${repeat(n, (i) => `case ${i}: v${i} *= p[${i % 64}].x; break;`)} }
      ${total(n, "v")}`),
  breaks: (n) =>
    main(`${locals(n)}
      for (uint i = 0; i < k.x; i++) {
        ${repeat(n, (i) => `v${i} += sin(v${(i + 1) % n}); if (v${i} > p[${i % 64}].x) break;`)}
      }
      ${total(n, "v")}`),
  returns: (n) =>
    main(
      `M m = (M)0; fill(m, uv); ${total(n, "m.f")}`,
      `struct M { ${repeat(n, (i) => `float4 f${i};`)} };
      void fill(inout M m, float4 u) {
        ${repeat(n, (i) => `m.f${i} = sin(u * ${i + 1}); if (m.f${i}.x > p[${i % 64}].x) return;`)}
      }`,
    ),
};
