// Compiled, never run. The released types keep their members for programs that ask for nothing new.
import {
  type AnyCompiledShader,
  type AnyShader,
  type CompiledShader,
  type CompileOptions,
  type Shader,
  type Stage,
  checkPipeline,
  compile,
  compileAll,
} from "shadercross-wasm";
import { fromDxcArguments } from "shadercross-wasm/dxc";

declare const [shader, anyShader, options]: [Shader, AnyShader, CompileOptions];
const source = "";
const SUFFIXES: Record<Stage, string> = { vertex: "vert", fragment: "frag", compute: "comp" };

export async function releasedStages(): Promise<CompiledShader> {
  const compiled = await compile(shader, options);
  SUFFIXES[shader.stage ?? compiled.stage] satisfies string;
  SUFFIXES[compiled.metadata.stage] satisfies string;
  compiled.metadata.counts.samplers satisfies number;
  return compiled;
}

export async function nativeStages(): Promise<AnyCompiledShader[]> {
  const vertex = await compile({ source, stage: "vertex" }, { convention: "native" });
  vertex.msl.code satisfies string;

  const geometry = await compile({ source, stage: "geometry", convention: "native" });
  geometry.dxil.code satisfies Uint8Array;
  // @ts-expect-error: not among this stage's default targets
  geometry.msl.code satisfies string;

  const unknown = await compile({ source }, { convention: "native" });
  // @ts-expect-error: the source may say any stage
  unknown.stage satisfies Stage;
  if (unknown.stage === "fragment") checkPipeline(vertex, unknown);

  const engine = await compile(fromDxcArguments([]) satisfies Shader);
  // @ts-expect-error: so may the command line
  engine.stage satisfies Stage;
  return compileAll([anyShader]);
}
