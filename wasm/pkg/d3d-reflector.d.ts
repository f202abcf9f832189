/* tslint:disable */
/* eslint-disable */

export function reflect(code: Uint8Array, entry_point?: string | null, stage?: string | null): string;

export function reflectAll(code: Uint8Array): string;

export function __wbg_set_wasm(exports: WebAssembly.Exports): void;
