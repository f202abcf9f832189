// A rig runs one shader of a stage that cannot run alone. It makes up the neighbouring stages, and captures all that the shader hands on.
import { DESCRIPTOR } from "../request.mjs";
import { SCALARS, repeated } from "../scalars.mjs";
import { generateScene } from "../scene.mjs";
import { Model, Module, Op, wordsOfText } from "../spirv.mjs";
import { Builder } from "./builder.mjs";
import { mesh, task } from "./meshes.mjs";
import { geometry, tessellationControl, tessellationEvaluation } from "./primitives.mjs";
import { RAY_RIGS } from "./rays.mjs";
import { Tables } from "./tables.mjs";

/** Each takes a Rig, and returns the pipeline's state with `launch(seed)`: the groups, or the vertices, of a run. */
const RIGS = { geometry, tessellationControl, tessellationEvaluation, task, mesh, ...RAY_RIGS };
const TARGET = { size: [16, 8, 1], layers: 4, channels: 2 };

class Rig {
  fed = new Tables();
  captured = new Tables();
  /** One for each module. */
  builders = [];

  /** `like` is the reference. Where a neighbour depends on what a shader declares but need not use, it follows the reference. */
  constructor(program, module, { junk = 0, like = program }) {
    Object.assign(this, { program, like, junk, shader: new Builder(module) });
  }

  /** Puts the shader under test next in the pipeline, and returns its first stage's number. */
  addShader() {
    return this.#add(this.shader);
  }

  /** Likewise for a made-up stage. Each mode is its number and its operands. */
  addStage(stage, modes, body) {
    const module = new Module(),
      { head, version } = this.shader.module;
    module.version = version;
    module.head = head.filter(({ op }) => [Op.Capability, Op.Extension, Op.MemoryModel].includes(op));
    const entry = [Model[stage], 0, ...wordsOfText("main")];
    module.head.push({ op: Op.EntryPoint, args: entry });
    const builder = new Builder(module);
    entry[1] = builder.define(() => body(builder));
    module.head.splice(
      module.head.findIndex(({ args }) => args === entry) + 1,
      0,
      ...modes.map((mode) => ({ op: Op.ExecutionMode, args: [entry[1], ...mode] })),
    );
    return this.#add(builder);
  }

  #add(builder) {
    const number = this.builders.reduce((sum, { module }) => sum + module.entryPoints.length, 0);
    this.builders.push(builder);
    return number;
  }
}

export const hasRig = (stage) => Object.hasOwn(RIGS, stage);

/** Each pixel counts the primitives that cover it and face the front, and those that face away. */
function coverageTarget() {
  const { size, layers, channels } = TARGET,
    types = repeated([SCALARS.f32], size[0] * size[1] * layers * channels);
  return {
    key: "coverage",
    location: 0,
    shape: "2d array",
    ...TARGET,
    levels: 1,
    samples: 1,
    scalar: "f32",
    types,
    data: Buffer.alloc(types.length),
  };
}

/** For a stage with a rig, a function that gives a seed's inputs other than the resources. */
export function rigInputs(program) {
  if (!hasRig(program.stage)) return undefined;
  const rig = new Rig(program, new Module(program.bytes), {}),
    { kind } = RIGS[program.stage](rig);
  const shared = { captures: rig.captured.blanks(), targets: kind === "graphics" ? [coverageTarget()] : [] };
  return (seed) => ({ ...shared, attributes: rig.fed.generate(seed) });
}

/** The stage's surroundings, as run.mjs takes them. */
export function buildRig(program, module, options) {
  const rig = new Rig(program, module, options),
    { launch, ...state } = RIGS[program.stage](rig);
  const { builders, fed, captured } = rig,
    blank = captured.pack(captured.blanks(options.poison ? options.junk : 0));
  const resources = {
    capture: () => ({ shape: "buffer", data: blank, writable: true }),
    feed: ({ attributes }) => ({ shape: "buffer", data: fed.pack(attributes) }),
    scene: ({ seed }) => ({ shape: "scene", ...generateScene("the rig's", seed) }),
  };
  const ports = Object.keys(resources).filter(
    (port) => port === "capture" || builders.some(({ ports }) => ports[port]),
  );
  return {
    ...state,
    modules: builders.map((builder) => builder.finish()),
    added: ports.map((port) => ({
      type: port === "scene" ? DESCRIPTOR.scene : DESCRIPTOR.storageBuffer,
      variables: builders.map((builder) => builder.ports[port]),
    })),
    plan: (inputs) => ({ ...launch(inputs.seed), added: ports.map((port) => resources[port](inputs)) }),
    read: ([capture]) => captured.unpack(capture),
  };
}
