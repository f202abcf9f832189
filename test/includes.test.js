import fs from "node:fs";
import { compile, compileAll } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { link } from "./support/command.mjs";
import { folderWith, fragment, rejection, returning } from "./support/shaders.mjs";

const including = (...names) =>
  names.map((name) => `#include ${/^</.test(name) ? name : `"${name}"`}\n`).join("") + returning("VALUE");
const value = (number) => `#define VALUE ${number}\n`;

/** Each gives the dependencies of a shader at "game/main.frag" among `files`, relative to their root. */
const HOMES = {
  async memory(source, files, includeDirs) {
    return (await compile({ name: "game/main.frag", source }, { includes: files, includeDirs })).dependencies;
  },
  async disk(source, files, includeDirs = []) {
    const folder = folderWith({ ...files, "game/main.frag": source });
    const { dependencies } = await compile(
      { path: `${folder}/game/main.frag` },
      { includeDirs: includeDirs.map((name) => `${folder}/${name}`) },
    );
    return dependencies.map((path) => path.replace(`${folder}/`, ""));
  },
};

describe.for(Object.keys(HOMES))("in %s", (home) => {
  const dependencies = HOMES[home];

  test("the including file's folder comes first, then its includers', then includeDirs", async () => {
    const files = { "lib/a.h": '#include "b.h"\n', "lib/b.h": value(1), "game/b.h": value(2), "shared/b.h": value(3) };
    for (const nearest of ["lib/b.h", "game/b.h", "shared/b.h"]) {
      expect(await dependencies(including("../lib/a.h"), files, ["shared"])).toEqual(["lib/a.h", nearest]);
      delete files[nearest];
    }
  });

  test("angle brackets put includeDirs first", async () => {
    expect(
      await dependencies(including("<b.h>"), { "game/b.h": value(1), "shared/b.h": value(2) }, ["shared"]),
    ).toEqual(["shared/b.h"]);
  });

  test("backslashes and another letter case name the same file, once", async () => {
    const files = { "game/Lib/Once.h": "#pragma once\nstatic const float VALUE = 1;\n" };
    expect(await dependencies(including("Lib/Once.h", "lib\\ONCE.H", ".\\LIB\\..\\Lib//once.h"), files)).toEqual([
      "game/Lib/Once.h",
    ]);
  });

  test.skipIf(home === "disk" && process.platform !== "linux")(
    "an exact name wins, and otherwise two cases are ambiguous",
    async () => {
      const files = { "game/a.h": value(1), "game/A.h": value(2) };
      expect(await dependencies(including("A.h"), files)).toEqual(["game/A.h"]);
      await expect(dependencies(including("A.H"), files)).rejects.toThrow(/ambiguous.*A\.h' and '.*a\.h'/);
    },
  );

  test("a missing file is reported at its #include", async () => {
    const error = await rejection(dependencies(`\n${including("gone.h")}`, {}));
    expect(error.diagnostics[0]).toMatchObject({ line: 2, message: expect.stringContaining("gone.h") });
  });

  test("a fault in a header is reported in that header", async () => {
    const error = await rejection(dependencies(including("a.h"), { "game/a.h": `${value(1)}float broken = ;\n` }));
    expect(error.diagnostics[0]).toMatchObject({ file: expect.stringMatching(/game\/a\.h$/), line: 2 });
  });
});

test("memory comes before the disk, and a shader's includes before the call's", async () => {
  const folder = folderWith({ "main.frag": including("a.h"), "a.h": value(1) });
  const [fromCall, fromShader, two, three] = await compileAll(
    [
      { path: `${folder}/main.frag` },
      { path: `${folder}/main.frag`, includes: { "a.h": value(3) } },
      fragment(returning(2)),
      fragment(returning(3)),
    ],
    { includes: { "a.h": new TextEncoder().encode(value(2)) } },
  );
  expect(fromCall.spirv).toEqual(two.spirv);
  expect(fromShader.spirv).toEqual(three.spirv);
});

test("a changed header is read again by the next call", async () => {
  const folder = folderWith({ "main.frag": including("a.h"), "a.h": value(1) });
  for (const number of [1, 2]) {
    fs.writeFileSync(`${folder}/a.h`, value(number));
    expect((await compile({ path: `${folder}/main.frag` })).spirv).toEqual(
      (await compile(fragment(returning(number)))).spirv,
    );
  }
});

test.skipIf(process.platform === "win32")("`..` from a linked folder leads above its target", async () => {
  const folder = folderWith({
    "sdk/lib/main.frag": including("../v.h"),
    "sdk/lib/a.h": '#include "../v.h"\n',
    "sdk/v.h": value(1),
    "game/v.h": value(2),
    "game/through.frag": including("lib/../v.h"),
    "game/listed.frag": including("<a.h>"),
  });
  link(folder, "game/lib", "../sdk/lib");
  const includeDirs = [`${folder}/game/lib`];
  for (const name of ["lib/main.frag", "through.frag", "listed.frag", "lib/../lib/main.frag"]) {
    const { dependencies } = await compile({ path: `${folder}/game/${name}` }, { includeDirs });
    expect(dependencies.at(-1)).toBe(`${folder}/sdk/v.h`);
  }
  const fromMemory = compile(fragment(including("lib/../v.h")), { includeDirs: [`${folder}/game`] });
  await expect(fromMemory).rejects.toThrow("is not inside includeDirs");
});

test("a define cannot open a comment that swallows the next", async () => {
  const defines = { A: "/*", V: 4, B: "*/" };
  const error = await rejection(compile(fragment(returning("V")), { defines }));
  expect(error.diagnostics).toMatchObject([{ code: "unterminated-comment", message: expect.stringContaining("'A'") }]);
  const closed = await compile(fragment(returning("V")), { defines: { V: "/* four */ 4 // /*" } });
  expect(closed.spirv).toEqual((await compile(fragment(returning(4)))).spirv);
});

describe("a shader given in memory", () => {
  const files = { "private.h": value(1), "public/a.h": '#include "../private.h"\n', "public-not/b.h": value(2) };

  test("cannot read the disk, whatever its name", async () => {
    const folder = folderWith(files);
    for (const name of ["private.h", `${folder}/private.h`]) {
      await expect(compile({ name: `${folder}/main.frag`, source: including(name) })).rejects.toThrow("private.h");
    }
  });

  test("reads includeDirs and nothing outside them, unless a header there does", async () => {
    const folder = folderWith(files);
    const options = { includeDirs: [`${folder}/public`] };
    for (const name of ["../private.h", `${folder}/private.h`, "../public-not/b.h"]) {
      await expect(compile(fragment(including(name)), options)).rejects.toThrow("is not inside includeDirs");
    }
    expect((await compile(fragment(including("a.h")), options)).dependencies).toEqual([
      `${folder}/public/a.h`,
      `${folder}/private.h`,
    ]);
  });
});
