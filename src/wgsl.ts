// The module that writes WGSL. The compiler calls it through its host.
import * as bindings from "../wasm/pkg/wgsl.js";
import { WasmModule } from "./wasm.js";

export const wgslWriter = new WasmModule("wgsl", bindings, () => new URL("../wasm/pkg/wgsl.wasm", import.meta.url));
