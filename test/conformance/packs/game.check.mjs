// examples/bricks, built with CMake and played in real SDL3 while its shaders are edited.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { root } from "../../support/cases.mjs";
import { folderWith, IN_SID, installLanguages, run, SDL_ENV, SDL_HEADERS, SDL_LIBRARY, WARNINGS } from "./tools.mjs";

installLanguages();

// Debian's own package for CMake would bring in the headers of another C library.
const folder = folderWith({
  "SDL3Config.cmake": `add_library(SDL3::SDL3 INTERFACE IMPORTED)
    set_target_properties(SDL3::SDL3 PROPERTIES
      INTERFACE_INCLUDE_DIRECTORIES "${SDL_HEADERS[1]}" INTERFACE_LINK_LIBRARIES "${SDL_LIBRARY.join(";")}")`,
});
const [source, build] = [join(folder, "bricks"), join(folder, "build")];
fs.cpSync(join(root, "examples/bricks"), source, { recursive: true });

const settings = { SDL3_DIR: folder, Shadercross_DIR: join(root, "cmake"), CMAKE_C_FLAGS: WARNINGS.join(" ") };
const configure = (more) =>
  run(
    folder,
    "cmake",
    "-GNinja",
    "-S",
    source,
    "-B",
    build,
    ...Object.entries(more).map(([key, value]) => `-D${key}=${value}`),
  );
const make = (target = "all") => run(folder, "cmake", "--build", build, "--target", target);

function edit(shader, from, to) {
  const file = join(source, "shaders", shader);
  const text = fs.readFileSync(file, "utf8");
  assert.ok(text.includes(from), from);
  fs.writeFileSync(file, text.replace(from, to));
  make("shaders_build");
}

/** `frame()` gives what the game printed for its next frame, and that frame's colours by x and y. */
function start(context) {
  const game = spawn(IN_SID, ["./bricks", "--step"], { cwd: build, env: SDL_ENV, stdio: ["pipe", "pipe", "inherit"] });
  context.after(() => game.kill("SIGKILL"));
  const [lines, exit] = [createInterface(game.stdout)[Symbol.asyncIterator](), once(game, "exit")];
  return {
    async frame() {
      game.stdin.write("frame.bmp\n");
      const printed = [];
      for (let line; (line = await lines.next()).value !== "Saved frame.bmp"; printed.push(line.value))
        assert.ok(!line.done, `the game ended after: ${printed}`);
      const bmp = fs.readFileSync(join(build, "frame.bmp"));
      const [pixels, width, height] = [10, 18, 22].map((at) => bmp.readUInt32LE(at));
      const at = (x, y) =>
        bmp
          .readUIntLE(pixels + 4 * ((height - 1 - y) * width + x), 3)
          .toString(16)
          .padStart(6, "0");
      return { printed: printed.join("\n"), at };
    },
    async stop() {
      game.stdin.end();
      assert.deepEqual(await exit, [0, null]);
    },
  };
}

/** A brick's three stripes, the brick below, a gap, and the paddle. */
const wall = ({ at }) => [at(5, 10), at(5, 12), at(5, 15), at(5, 18), at(20, 10), at(70, 110)].join(" ");
const AS_WRITTEN = "ff0000 990000 ff0000 ffff00 000000 00ffff";
const SWAPPED = "0000ff 000099 0000ff 00ffff 000000 ffff00";
const LOADED = "Loaded shaders.pack";
const refused = (shader) =>
  `Did not load shaders.pack: Cannot create ${shader}: its interface is not the one that this program was built with: build the program again`;

test(
  "the game draws, takes an edited shader, and refuses one with another interface",
  { timeout: 300_000 },
  async (context) => {
    configure({ ...settings, SHADERCROSS_NODE: process.execPath });
    make();
    const game = start(context);
    const expectFrame = async (printed, colours) => {
      const frame = await game.frame();
      assert.deepEqual([frame.printed, wall(frame)], [printed, colours]);
      return frame;
    };
    const { at } = await expectFrame(LOADED, AS_WRITTEN);
    assert.deepEqual(
      [at(80, 84), at(76, 80), at(84, 83)],
      ["ffffff", "000000", "000000"],
      "the ball is round and plain",
    );
    assert.equal((await expectFrame("", AS_WRITTEN)).at(84, 83), "ffffff", "the ball moves");

    edit("shape.frag.hlsl", "fragment.color *", "fragment.color.bgr *");
    await expectFrame(LOADED, SWAPPED);
    edit("shape.hlsli", "float3 color : COLOR;", "float3 color : TINT;");
    await expectFrame(LOADED, SWAPPED);

    edit("shape.frag.hlsl", "float stripeShade;", "float added; float stripeShade;");
    await expectFrame(refused("shape.frag [STRIPES=3]"), SWAPPED);
    edit(
      "shape.vert.hlsl",
      "float2 position : POSITION, float2 corner : CORNER",
      "float2 corner : CORNER, float2 position : POSITION",
    );
    await expectFrame(refused("shape.vert []"), SWAPPED);
    await expectFrame("", SWAPPED);

    const pack = join(build, "shaders.pack");
    const whole = fs.readFileSync(pack);
    fs.writeFileSync(pack, whole.subarray(0, 100));
    await expectFrame("Did not load shaders.pack: the shader pack is truncated", SWAPPED);
    fs.writeFileSync(pack, whole);
    await game.stop();
  },
);

test("built again for release, it draws from a stripped and compressed pack", { timeout: 300_000 }, async (context) => {
  configure({ CMAKE_BUILD_TYPE: "Release" });
  make();
  const pack = fs.readFileSync(join(build, "shaders.pack"));
  assert.deepEqual([pack.readUInt32LE(8), pack.includes("stripeShade")], [2, false]);
  const game = start(context);
  const frame = await game.frame();
  assert.deepEqual([frame.printed, wall(frame)], [LOADED, SWAPPED]);
  await game.stop();
});
