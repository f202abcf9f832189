// The package in Chromium gives the bytes that it gives in Node, however the page gets it.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { after, test } from "node:test";
import { compileAll, supportedTargets } from "shadercross-wasm";
import { build, createServer } from "vite";
import { findCases, root } from "../support/cases.mjs";
import { launch, serve } from "./harness.mjs";

const { cases, headers } = findCases(join(root, "shaders"));
const nameOf = (file) => relative(root, file).replaceAll("\\", "/");
const shaders = cases.map(({ file }) => ({ name: nameOf(file), source: fs.readFileSync(file, "utf8") }));
const includes = Object.fromEntries(headers.map((file) => [nameOf(file), fs.readFileSync(file, "utf8")]));
const targets = supportedTargets().hlsl;
const expected = await compileAll(shaders, { includes, targets });

const browser = await launch();
after(() => browser.close());

/** A project that has the package installed, and a page that imports it as `specifier`. */
function project(context, specifier) {
  const folder = fs.mkdtempSync(join(tmpdir(), "shadercross-browser-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  for (const name of ["package.json", "dist", "wasm/pkg"]) {
    fs.cpSync(join(root, name), join(folder, "node_modules/shadercross-wasm", name), { recursive: true });
  }
  fs.writeFileSync(join(folder, "package.json"), "{}");
  fs.writeFileSync(
    join(folder, "index.html"),
    `<script type="module">import * as library from "${specifier}"; globalThis.library = library;</script>`,
  );
  return folder;
}

async function assertSameAsNode(url, wasmDirectory) {
  const page = await browser.newPage();
  await page.goto(url);
  await page.waitForFunction("globalThis.library");
  const [batch, single, timed, fromDisk] = await page.evaluate(
    async ({ shaders, includes, targets, wasmDirectory }) => {
      const { initialize, compile, compileAll, compileSync } = globalThis.library;
      await initialize({ wasmDirectory, targets });
      return [
        await compileAll(shaders, { includes, targets }),
        compileSync(shaders[0], { includes, targets }),
        // Only a worker can honour a timeout, so this fails if the batch fell back to the page's thread.
        await compile(shaders[0], { includes, targets, timeout: 60_000 }),
        await compile({ path: "a.frag" }).catch(String),
      ];
    },
    { shaders, includes, targets, wasmDirectory },
  );
  assert.deepEqual(batch, expected);
  assert.deepEqual([single, timed], [expected[0], expected[0]]);
  assert.match(fromDisk, /shader\.path needs a disk/);
  await page.close();
}

async function served(context, ...args) {
  const { url, close } = await serve(...args);
  context.after(close);
  return url;
}

const FILE = "./node_modules/shadercross-wasm/dist/index.browser.js";

test("from a plain module script", async (context) => assertSameAsNode(await served(context, project(context, FILE))));

test("with the wasm files elsewhere, on a server that does not know their type", async (context) => {
  const folder = project(context, FILE);
  fs.renameSync(join(folder, "node_modules/shadercross-wasm/wasm/pkg"), join(folder, "modules"));
  await assertSameAsNode(await served(context, folder, { ".html": "text/html", ".js": "text/javascript" }), "modules");
});

test("through a Vite build", async (context) => {
  const folder = project(context, "shadercross-wasm");
  await build({ root: folder, logLevel: "error" });
  await assertSameAsNode(await served(context, join(folder, "dist")));
});

test("through Vite's development server", async (context) => {
  const server = await createServer({
    root: project(context, "shadercross-wasm"),
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0 },
  });
  try {
    await server.listen();
    await assertSameAsNode(server.resolvedUrls.local[0]);
  } finally {
    await server.close();
  }
});
