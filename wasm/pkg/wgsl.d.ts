/* tslint:disable */
/* eslint-disable */

export function write(request: Uint8Array): Uint8Array;

export function __wbg_set_wasm(exports: WebAssembly.Exports): void;
