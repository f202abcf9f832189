// Generated from the compiler crate's `Request`: run `UPDATE=1 cargo test -p compiler --test request` in wasm/.
export interface Settings {
  name?: string;
  stage?: "vertex" | "fragment" | "compute";
  fallbackStage?: "vertex" | "fragment" | "compute";
  entryPoint?: string;
  findEntryPoints?: boolean;
  targets?: ReadonlyArray<"spirv" | "dxil" | "msl" | "dxbc" | "hlsl" | "wgsl">;
  defines?: Readonly<Record<string, string | number | boolean>>;
  hlslVersion?: 2018 | 2021;
  enable16BitTypes?: boolean;
  mslVersion?: string;
  bindings?: "sdl" | "auto" | "unchecked";
  cullUnusedBindings?: boolean;
  debug?: boolean;
  debugName?: string;
  warningsAsErrors?: false | true | "all";
  pssl?: boolean;
}
