// Finds the functions of preprocessed HLSL, and guesses which are entry points. The compiler has the last word.
import type { AnyStage } from "shadercross-wasm";

export interface Candidate {
  name: string;
  /** Absent for a function that does not look like an entry point. */
  stage?: AnyStage | undefined;
  /** An attribute says its stage. */
  isMarked: boolean;
}

/** By what stands before a function's name. The first that fits counts. */
const MARKS: [RegExp, AnyStage][] = [
  ...Object.entries({
    vertex: "vertex",
    pixel: "fragment",
    compute: "compute",
    hull: "tessellationControl",
    domain: "tessellationEvaluation",
    geometry: "geometry",
    amplification: "task",
    mesh: "mesh",
    raygeneration: "rayGeneration",
    intersection: "intersection",
    anyhit: "anyHit",
    closesthit: "closestHit",
    miss: "miss",
    callable: "callable",
  } as const).map(([word, stage]): [RegExp, AnyStage] => [new RegExp(`\\bshader\\s*\\(\\s*"${word}"`, "i"), stage]),
  [/\bmaxvertexcount\s*\(/i, "geometry"],
  [/\bpatchconstantfunc\s*\(/i, "tessellationControl"],
  [/\bdomain\s*\(/i, "tessellationEvaluation"],
  [/\boutputtopology\s*\(/i, "mesh"],
  [/\bnumthreads\s*\(/i, "compute"],
];
const FRAGMENT_OUTPUT = /^SV_(Target|Depth|Coverage|StencilRef)/i;

/** Each outermost pair of braces, with the text since the declaration before it. */
function* blocksOf(text: string): Generator<{ head: string; body: string }> {
  let [depth, start, open] = [0, 0, 0];
  for (const { 0: mark, index } of text.matchAll(/"(?:\\.|[^"\\\n])*"|[{};]/g)) {
    if (mark === "{" && depth++ === 0) open = index;
    if (mark === "}" && --depth === 0) yield { head: text.slice(start, open), body: text.slice(open + 1, index) };
    if (depth === 0 && (mark === "}" || mark === ";")) start = index + 1;
  }
}

export function candidatesIn(preprocessed: string): Candidate[] {
  const structs = new Map<string, string[]>();
  /** Its own, and those of the structs that it names. */
  const semanticsOf = (declaration: string) =>
    [...declaration.matchAll(/(?<!:):\s*(\w+)|\w+/g)].flatMap(([word, own]) => structs.get(own ?? word) ?? own ?? []);
  const found = new Map<string, Candidate>();
  for (const { head, body } of blocksOf(preprocessed.replace(/^\s*#.*/gm, ""))) {
    const bare = head.replace(/\[+[^\]]*\]+/g, " ").trim();
    const [, struct, base = ""] = /^struct\s+(\w+)(.*)/s.exec(bare) ?? [];
    if (struct) structs.set(struct, semanticsOf(`${base} ${body}`));
    const [, result = "", name, list = "", semantic = ""] =
      /^([^(=]*\s)(\w+)\s*\((.*)\)\s*(:\s*\w+)?$/s.exec(bare) ?? [];
    if (!name || found.get(name)?.stage) continue;
    const marked = MARKS.find(([mark]) => mark.test(head.match(/\[[^\]]*\]/g)?.join("") ?? ""))?.[1];
    const parameters = list
      .replace(/<[^>]*>/g, "")
      .split(",")
      .filter((it) => !/^\s*(void\s*)?$|\buniform\b/.test(it));
    const returned = semanticsOf(result + semantic);
    const outputs = [...returned, ...parameters.filter((it) => /\b(in)?out\b/.test(it)).flatMap(semanticsOf)];
    const hasInterface = returned.length > 0 || (/\bvoid\b/.test(result) && parameters.length > 0);
    const isEntry = name === "main" || (hasInterface && parameters.every((it) => semanticsOf(it).length > 0));
    const guessed = outputs.length === 0 || outputs.some((it) => FRAGMENT_OUTPUT.test(it)) ? "fragment" : "vertex";
    const stated = marked === "compute" && /\bDispatchMesh\b/.test(body) ? "task" : marked;
    found.set(name, { name, stage: stated ?? (isEntry ? guessed : undefined), isMarked: marked !== undefined });
  }
  return [...found.values()];
}

/** The one that the user chose while it exists, or else main, or else the first that the preview can draw. */
export function choose(candidates: Candidate[], wanted: string): Candidate | undefined {
  const named = (wanted: string) => candidates.find(({ name }) => name === wanted);
  const likely = candidates.filter(({ stage }) => stage);
  return named(wanted) ?? named("main") ?? likely.find(({ stage }) => stage === "fragment") ?? likely[0];
}
