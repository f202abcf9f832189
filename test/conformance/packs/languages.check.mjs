// Generated structs in each language's own compiler: their offsets, the bytes of their defaults, and the vertex attributes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { compile, compileAll } from "shadercross-wasm";
import {
  generateCHeader,
  generateCSharp,
  generateRust,
  generateTypeScript,
  generateZig,
} from "shadercross-wasm/codegen";
import { findCases, root } from "../../support/cases.mjs";
import {
  importTypeScript,
  layouts,
  scene,
  VERTEX_ATTRIBUTES,
  vertices,
  withAwkwardNames,
  withFacts,
} from "../../support/generated.mjs";
import { nativeStages } from "../../support/native-stages.mjs";
import { folderWith, installLanguages, run, SDL_HEADERS, WARNINGS } from "./tools.mjs";

const zig = join(installLanguages(), "zig");
const rustc = join(execFileSync(join(root, ".ci/rust-wasm"), { encoding: "utf8" }).trim(), "rustc");

const game = findCases(join(root, "shaders")).cases.map(({ file }) => ({ path: file }));
const tested = await compileAll([layouts, { ...layouts, name: "tight", bufferLayout: "direct3d" }]);
const shaders = [
  ...tested.map(withFacts),
  { ...withFacts(tested[0]), name: "same", variant: { TEXT: 'a "b" \\ ??/ é\u{1f600}' } },
  await compile(vertices),
  ...(await compileAll(game, { targets: [] })),
  ...(await compileAll(nativeStages)),
  ...withAwkwardNames(tested[0]),
];

const module = await importTypeScript(generateTypeScript(shaders));
const TYPES = ["LayoutsComp_Scene", "Tight_Scene", "Same_Scene"];
const eachType = (write) => TYPES.map(write).join("\n");
const eachOffset = (write) =>
  tested
    .flatMap(({ metadata }, at) => metadata.resources[0].members.map((it) => write(TYPES[at], it.name, it.offset)))
    .join("\n");

/** SDL's header has the say on the formats' numbers. */
const cFolder = folderWith({
  "shaders.h": generateCHeader(shaders),
  "main.c": `#include <stdio.h>
    #include "shaders.h"
    ${eachOffset((type, member, offset) => `SHADERPACK_ASSERT(offsetof(${type}, ${member}) == ${offset});`)}
    static void show(const void *bytes, size_t size) { while (size--) { printf("%02x", *(const uint8_t *)bytes); bytes = (const uint8_t *)bytes + 1; } puts(""); }
    int main(int argc, char **argv) {
      const SDL_GPUVertexInputState input = MeshVert_Vertex_input;
      const Same_Variant variant = {(Same_TEXT)0};
      if (argc > 1 && argv[1]) return printf("${"%d ".repeat(VERTEX_ATTRIBUTES.length)}", ${VERTEX_ATTRIBUTES.map(([, , format]) => `SDL_GPU_VERTEXELEMENTFORMAT_${format}`)}) < 0;
      ${eachType((type) => `show(&${type}_defaults, sizeof(${type}));`)}
      show(input.vertex_attributes, input.num_vertex_attributes * sizeof(SDL_GPUVertexAttribute));
      printf("%u %d %u %s\\n", input.vertex_buffer_descriptions->pitch, LayoutsComp_Packed_slot, Same_Id(variant)->interface_hash, Same_Id(variant)->variant);
    }`,
});
run(cFolder, "gcc", "-std=c99", ...WARNINGS, ...SDL_HEADERS, "main.c", "-o", "c");
const formats = run(cFolder, "./c", "formats").trim().split(" ");

const hex = ({ buffer }) => Buffer.from(buffer).toString("hex");
const [[key, hash]] = Object.entries(module.interfaceHashes.same);
const expected = [
  ...TYPES.map((type) => hex(module[type].encode({ ...scene, id: 2n ** 63n }))),
  hex(Uint32Array.from(VERTEX_ATTRIBUTES.flatMap(([location, offset], at) => [location, 0, formats[at], offset]))),
  `60 1 ${hash} ${key}\n`,
].join("\n");

test("TypeScript", () => {
  const lines = expected.split("\n");
  assert.deepEqual(
    TYPES.map((type) => hex(module[type].encode(module[`${type}_defaults`]))),
    lines.slice(0, 3),
  );
  assert.deepEqual(
    module.MeshVert_Vertex_attributes.map(({ sdlFormat }) => String(sdlFormat)),
    formats,
  );
});

test("C and C++", () => {
  run(cFolder, "g++", "-xc++", "-std=c++11", ...WARNINGS, ...SDL_HEADERS, "main.c", "-o", "cpp");
  assert.deepEqual([run(cFolder, "./c"), run(cFolder, "./cpp")], [expected, expected]);
});

test("Rust", () => {
  const folder = folderWith({
    "shaders.rs": generateRust(shaders),
    "empty.rs": generateRust([]),
    "main.rs": `mod shaders;
      mod included { include!("empty.rs"); }
      use shaders::*;
      ${eachOffset((type, member, offset) => `const _: () = assert!(std::mem::offset_of!(${type}, ${member}) == ${offset});`)}
      fn show<T>(value: T) {
        let bytes = unsafe { std::slice::from_raw_parts(std::ptr::from_ref(&value).cast::<u8>(), size_of::<T>()) };
        println!("{}", bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>());
      }
      fn main() {
        assert_eq!(LayoutsComp_Scene::DEFAULT.grid[1][0].value, [5, 6]);
        ${eachType((type) => `show(${type}::default());`)}
        show(MeshVert_Vertex_attributes);
        let id = IDS.iter().find(|id| id.name == "same").unwrap();
        println!("{} {} {} {}", size_of::<MeshVert_Vertex>(), LayoutsComp_Packed_slot, id.interface_hash, id.variant);
      }`,
  });
  run(folder, rustc, "--edition=2021", "-Dwarnings", "main.rs");
  assert.equal(run(folder, "./main"), expected);
});

test("Zig", () => {
  const folder = folderWith({
    "shaders.zig": generateZig(shaders),
    "main.zig": `const std = @import("std");
      const it = @import("shaders.zig");
      comptime {
        ${eachOffset((type, member, offset) => `std.debug.assert(@offsetOf(it.${type}, "${member}") == ${offset});`)}
        std.debug.assert((it.LayoutsComp_Scene{}).grid[1][0].value[1] == 6);
      }
      fn print(comptime format: []const u8, values: anytype) !void {
        var buffer: [2048]u8 = undefined;
        try std.fs.File.stdout().writeAll(try std.fmt.bufPrint(&buffer, format, values));
      }
      pub fn main() !void {
        // Zig checks only what is used.
        @setEvalBranchQuota(100_000);
        inline for (@typeInfo(it).@"struct".decls) |declared| {
          const value = @field(it, declared.name);
          if (@TypeOf(value) == type and declared.name[0] != 'V' and !comptime std.mem.eql(u8, declared.name, "ShaderId")) _ = value{};
        }
        ${eachType((type) => `try print("{x}\\n", .{std.mem.asBytes(&it.${type}{})});`)}
        try print("{x}\\n", .{std.mem.asBytes(&it.MeshVert_Vertex_attributes)});
        for (it.ids) |id| if (std.mem.eql(u8, std.mem.span(id.name), "same"))
          try print("{} {} {} {s}\\n", .{ @sizeOf(it.MeshVert_Vertex), it.LayoutsComp_Packed_slot, id.interface_hash, id.variant });
      }`,
  });
  run(folder, zig, "build-exe", "-fstrip", "--cache-dir", "cache", "--global-cache-dir", "cache", "main.zig");
  assert.equal(run(folder, "./main"), expected);
});

test("C#", () => {
  const folder = folderWith({
    "Shaders.cs": generateCSharp(shaders),
    "Empty.cs": generateCSharp([], { className: "Empty" }),
    "Main.cs": `using System;
      using System.Runtime.InteropServices;
      using static Shaders;
      static unsafe class Program {
        static void Check(bool holds) { if (!holds) throw new Exception(); }
        static void Show(void *bytes, int size) { for (int at = 0; at < size; at++) Console.Write(((byte *)bytes)[at].ToString("x2")); Console.WriteLine(); }
        static void Main() {
          Console.OutputEncoding = new System.Text.UTF8Encoding(false);
          ${eachOffset((type, member, offset) => `{ var it = new ${type}(); Check((byte *)&it.${member} - (byte *)&it == ${offset} && (int)Marshal.OffsetOf<${type}>("${member}") == ${offset}); }`)}
          Same_Scene converted = LayoutsComp_Scene.Default;
          Check(converted.grid[1][0][1] == 6 && converted.lights[1].color[2] == 15);
          try { converted.k[2] = 1; Check(false); } catch (IndexOutOfRangeException) {}
          ${eachType((type) => `{ var it = ${type}.Default; Show(&it, sizeof(${type})); }`)}
          fixed (VertexAttribute *first = MeshVert_Vertex_attributes) Show(first, MeshVert_Vertex_attributes.Length * sizeof(VertexAttribute));
          var id = Array.Find(Ids, it => it.name == "same");
          Console.WriteLine($"{sizeof(MeshVert_Vertex)} {LayoutsComp_Packed_slot} {id.interface_hash} {id.variant}");
        }
      }`,
  });
  run(folder, "mcs", "-unsafe", "-warnaserror", "-codepage:utf8", "-doc:doc.xml", "Main.cs", "Shaders.cs", "Empty.cs");
  assert.equal(run(folder, "mono", "Main.exe"), expected);
});
