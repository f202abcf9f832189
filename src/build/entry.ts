// An outcome as bytes that any runtime can read back: a line of JSON, then the metadata and each target's code as they are.
import type { Outcome } from "../compiler.js";

interface Head extends Omit<Outcome, "metadata" | "outputs" | "trace"> {
  /** What the files were called. */
  names: string[];
  metadataBytes: number | undefined;
  outputs: [target: string, fields: object, bytes: number, isText: boolean][];
}

export function encodeOutcome(outcome: Outcome, names: string[]): Buffer {
  const { metadata, outputs, diagnostics, dependencies, entryPoints } = outcome;
  const parts: Uint8Array[] = [];
  const add = (contents: string | Uint8Array) => {
    const bytes = typeof contents === "string" ? Buffer.from(contents) : contents;
    parts.push(bytes);
    return bytes.length;
  };
  const head: Head = {
    diagnostics,
    dependencies,
    entryPoints,
    names,
    metadataBytes: metadata === undefined ? undefined : add(metadata),
    outputs: Object.entries(outputs).map(([target, { code, ...fields }]) => [
      target,
      fields,
      add(code),
      typeof code === "string",
    ]),
  };
  return Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), ...parts]);
}

export function decodeOutcome(bytes: Buffer): { outcome: Outcome; names: string[] } {
  let at = bytes.indexOf("\n") + 1;
  const { metadataBytes, outputs, names, ...rest } = JSON.parse(bytes.toString("utf8", 0, at)) as Head;
  const take = (length: number) => bytes.subarray(at, (at += length));
  const metadata = metadataBytes === undefined ? undefined : take(metadataBytes).toString();
  // Each blob gets a buffer of its own, so that the file's can be freed.
  const entries = outputs.map(([target, fields, length, isText]) => [
    target,
    { code: isText ? take(length).toString() : new Uint8Array(take(length)), ...fields },
  ]);
  return { outcome: { ...rest, metadata, outputs: Object.fromEntries(entries) as Outcome["outputs"] }, names };
}
