// Holds our verdict and bytes for each root signature in FOLDER against DXC's.
import fs from "node:fs";
import { join } from "node:path";
import { compareWithDxc } from "../../../test/conformance/direct3d/compare-signatures.mjs";

const folder = process.argv[2];
const texts = fs.readdirSync(folder).map((name) => fs.readFileSync(join(folder, name), "latin1"));
// The rest cannot stand in a string literal as they are.
const printable = texts.filter((text) => /^[ !#-[\]-~]*$/.test(text));
const cases = printable.map((text) => ({ version: "1.1", source: `#define SIGNATURE "${text}"\n` }));
const { accepted, differences } = await compareWithDxc(cases);
for (const difference of differences) console.log(difference);
console.log(`${cases.length} compared with DXC, which accepts ${accepted}; ${differences.length} differ`);
process.exitCode = differences.length > 0 ? 1 : 0;
