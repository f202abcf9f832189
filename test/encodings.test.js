// Files as people save them must give the same bytes as clean ones.
import { compile } from "shadercross-wasm";
import { expect, test } from "vitest";
import { folderWith } from "./support/shaders.mjs";

const header = "// Größe, café\n#define SCALE(x) \\\n  ((x) * 2)\n";
const main =
  '/* © */\n#include "scale.h"\nfloat4 main(float4 color : TEXCOORD0) : SV_Target0\n{\n  return SCALE(color) + __LINE__; // é\n}\n';

const WAYS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16, little-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16, big-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  "a string with a BOM": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no final newline": (text) => text.trimEnd(),
  "a trailing NUL": (text) => `${text}\0`,
};

const outputsOf = ({ spirv, dxil, msl, metadata, warnings }) => ({ spirv, dxil, msl, metadata, warnings });

test.for(Object.keys(WAYS))("%s", async (way) => {
  const save = WAYS[way];
  const clean = outputsOf(await compile({ name: "main.frag", source: main, includes: { "scale.h": header } }));
  expect(
    outputsOf(await compile({ name: "main.frag", source: save(main), includes: { "scale.h": save(header) } })),
  ).toEqual(clean);
  const folder = folderWith({ "mon jeu é/main.frag": save(main), "mon jeu é/scale.h": save(header) });
  expect(outputsOf(await compile({ path: `${folder}/mon jeu é/main.frag` }))).toEqual(clean);
});
