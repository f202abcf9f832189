// Compiled, never run, against the installed package.
import { build, defineConfig } from "shadercross-wasm/build";
import { shadercross } from "shadercross-wasm/plugin";
import shader, { entryPoints } from "./lit.frag.hlsl";
import variant from "./lit.frag.hlsl?FOG=1&hlsl";

variant satisfies typeof shader;
// @ts-expect-error: nor is a variant
variant satisfies string;
shader.metadata.counts.samplers satisfies number;
entryPoints.main.spirv?.code satisfies Uint8Array | undefined;
// @ts-expect-error: a shader is not `any`
shader.metadata satisfies string;

shadercross.vite({ targets: ["msl"] });
// @ts-expect-error: no such target
shadercross.esbuild({ targets: ["glsl"] });

void build(defineConfig({ shaders: ["shaders", { files: "lit.hlsl", axes: { FOG: [false, true] } }], pack: "a.pack" }));
// @ts-expect-error: no such option
defineConfig({ shaders: [], output: "a.pack" });
