/* tslint:disable */
/* eslint-disable */

export function reflect(spirv: Uint8Array, entry_point?: string | null, stage?: string | null): string;

export function reflectAll(spirv: Uint8Array): string;

export function __wbg_set_wasm(exports: WebAssembly.Exports): void;
