// Writes generated root signatures into FOLDER/corpus, and their words into FOLDER/dictionary.txt.
import fs from "node:fs";
import { join } from "node:path";
import { generate } from "../../../test/conformance/direct3d/made-up-signatures.mjs";

const folder = process.argv[2];
const texts = Array.from({ length: 300 }, (_, seed) => generate(seed).text);
fs.mkdirSync(join(folder, "corpus"), { recursive: true });
texts.forEach((text, seed) => fs.writeFileSync(join(folder, "corpus", `seed-${seed}`), text));
const words = new Set(texts.flatMap((text) => text.match(/[\w.+-]+[=(]?/g) ?? []));
fs.writeFileSync(join(folder, "dictionary.txt"), [...words].map((word) => `"${word}"\n`).join(""));
