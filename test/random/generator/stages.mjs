// How each stage's entry point starts, which gives a thread its `id`, and how it hands on the hash.
import { THREADS } from "./sizes.mjs";
import { code, optional } from "./tree.mjs";
import { vectorOf } from "./types.mjs";

const compute = () => ({
  head: code`[numthreads(${THREADS}, 1, 1)]\nvoid main(uint3 thread : SV_DispatchThreadID) {\nid = thread.x;\n`,
  ending: "results[id] = hash;\nreturn;\n",
});

/** Four quads do the work. A varying is a whole number at each of their pixels, but for the rasteriser's rounding. */
function fragment(scope) {
  const { dice } = scope,
    modifier = () => dice.pick(["", "", "nointerpolation ", "noperspective "]);
  const types = dice.several(2, 2, () => vectorOf("float", dice.between(1, 4)));
  const outer = modifier();
  const fields = types.map(({ name }, at) => `${outer ? "" : modifier()}${name} field${at} : TEXCOORD${at};\n`);
  const varyings = types.map((type, at) => {
    const { name } = scope.declare(scope.name("v"), type);
    return optional(code`${type.name} ${name} = round(varyings.field${at});`, name);
  });
  return {
    head: code`struct Varyings {\n${fields}};
uint4 main(${outer}Varyings varyings, float4 position : SV_Position) : SV_Target {
if (position.x > 4 || position.y > 4) return 0;
pixel = floor(position.xy);
id = uint(pixel.x + 4 * pixel.y);\n${varyings}`,
    ending: "return uint4(hash, id, 2, 3);\n",
  };
}

export const STAGES = { compute, fragment };
