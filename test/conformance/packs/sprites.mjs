// What examples/sprites/sprites.c does, in Node. Its argument is the folder of shaders.pack and of shaders.mjs, the generated module.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readPack } from "shadercross-wasm/pack";
import { createComputePipeline, createGraphicsShader } from "shadercross-wasm/sdl";
import { createBuffer, createTexture, device, dispatch, draw, finish, Usage } from "./gpu.mjs";

const pack = readPack(readFileSync(join(process.argv[2], "shaders.pack")));
const { FillComp_Fill, SpriteVert_Camera, SpriteVert_Sprite } = await import(
  pathToFileURL(join(process.argv[2], "shaders.mjs"))
);
const [width, height] = [16, 4];

const atlas = createTexture(16, 8, Usage.computeWrite | Usage.sampler);
const fill = createComputePipeline(device, pack.get("fill.comp"));
dispatch(fill, 2, {
  readwriteStorageTextures: [atlas],
  uniformBuffers: [FillComp_Fill.encode({ color: [1, 1, 0, 1] })],
});
dispatch(fill, 1, {
  readwriteStorageTextures: [atlas],
  uniformBuffers: [FillComp_Fill.encode({ color: [1, 1, 1, 1] })],
});

const sprites = [
  { position: [1, 1, 0], rotation: 0, size: [3, 2], pivot: [0, 0], uvRectangle: [0, 0, 0.5, 1], color: [1, 0, 0, 1] },
  { position: [6, 1, 0], rotation: 0, size: [3, 1], pivot: [0, 0], uvRectangle: [0.5, 0, 0.5, 1], color: [0, 1, 1, 1] },
  {
    position: [13, 2, 0],
    rotation: Math.PI,
    size: [4, 2],
    pivot: [0.5, 0.5],
    uvRectangle: [0, 0, 1, 1],
    color: [1, 1, 1, 1],
  },
];
const bytes = new Uint8Array(sprites.length * SpriteVert_Sprite.size);
sprites.forEach((sprite, at) => SpriteVert_Sprite.write(bytes, at * SpriteVert_Sprite.size, sprite));
const camera = SpriteVert_Camera.encode({
  viewProjection: [2 / width, 0, 0, 0, 0, -2 / height, 0, 0, 0, 0, 1, 0, -1, 1, 0, 1],
});

const canvas = createTexture(width, height, Usage.colorTarget);
draw(
  canvas,
  6 * sprites.length,
  {
    shader: createGraphicsShader(device, pack.get("sprite.vert")),
    storageBuffers: [createBuffer(bytes, Usage.graphicsRead)],
    uniformBuffers: [camera],
  },
  { shader: createGraphicsShader(device, pack.get("sprite.frag")), samplers: [atlas] },
);

const picture = ["................", ".RRR..GGG..YYWW.", ".RRR.......YYWW.", "................"];
const colors = { ".": [0, 0, 0], R: [255, 0, 0], G: [0, 255, 0], Y: [255, 255, 0], W: [255, 255, 255] };
assert.deepEqual(
  [...finish(width, height, canvas)[0]],
  [...picture.join("")].flatMap((letter) => [...colors[letter], 255]),
);
console.log("the pixels are right");
