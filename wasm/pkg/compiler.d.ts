/* tslint:disable */
/* eslint-disable */

/**
 * Compiles `source` as the JSON `settings` say, asking `host` for includes and handing it the results.
 */
export function compile(host: object, settings: string, source: Uint8Array, verify: boolean): void;

/**
 * Why the call that has just trapped did so.
 */
export function lastPanic(): string | undefined;

export function start(): void;

export function __wbg_set_wasm(exports: WebAssembly.Exports): void;
