// The module that writes WGSL. The compiler calls it through its host.
import * as bindings from "../wasm/pkg/wgsl.js";
import { wasmModule } from "./wasm.js";

export const wgslWriter = wasmModule("wgsl", bindings, () => new URL("../wasm/pkg/wgsl.wasm", import.meta.url));
