import fs from "node:fs";
import { join, resolve } from "node:path";
import { compile } from "shadercross-wasm";
import { expect, test } from "vitest";
import { findCases, root } from "./support/cases.mjs";

/** Each `// error: CODE` and `// warning: CODE` in a file, as "FILE:LINE: SEVERITY: CODE". */
function marksOf(file) {
  return fs
    .readFileSync(file, "utf8")
    .split("\n")
    .flatMap((line, index) =>
      [...line.matchAll(/\/\/ ((?:error|warning): [\w-]+)/g)].map(([, mark]) => `${file}:${index + 1}: ${mark}`),
    );
}

const { cases, headers } = findCases(join(root, "test/diagnostics"));

test.for(cases.map((shader) => [shader.id, shader]))("%s", async ([, { file, stage, options }]) => {
  delete options.extended;
  const source = fs.readFileSync(file, "utf8");
  const included = headers.filter((header) => source.includes(header.split(/[/\\]/).at(-1)));
  const expected = [file, ...included].flatMap(marksOf);
  expect(expected, "the file must mark what is to be reported").not.toEqual([]);

  const diagnostics = await compile({ path: file, stage, ...options }).then(
    ({ warnings }) => warnings,
    (error) => error.diagnostics ?? Promise.reject(error),
  );
  // Warnings that the file does not mark are checked only in files that are about warnings alone.
  const isAboutErrors = expected.some((mark) => mark.includes(": error: "));
  const reported = diagnostics
    .map(({ file, line, severity, code }) => `${resolve(file)}:${line}: ${severity}: ${code}`)
    .filter((mark) => !isAboutErrors || mark.includes(": error: ") || expected.includes(mark));
  const rendered = diagnostics.map((diagnostic) => diagnostic.rendered).join("\n");
  expect([...new Set(reported)].sort(), rendered).toEqual([...new Set(expected)].sort());
  for (const { column } of diagnostics) expect(column).toBeGreaterThan(0);
});
