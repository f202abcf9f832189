// The rigs of task and mesh shaders.
import { BuiltIn, Mode, Op, Storage } from "../spirv.mjs";
import { columnsOf } from "./builder.mjs";
import { captureSharedOutputs, drawCoverage } from "./raster.mjs";

const GROUPS = 3;
const ONE_THREAD = [Mode.LocalSize, 1, 1, 1];
const INDICES = [BuiltIn.PrimitivePointIndices, BuiltIn.PrimitiveLineIndices, BuiltIn.PrimitiveTriangleIndices];

/** The groups lie along one axis, which changes with the seed. */
const launch = (seed) => ({ groups: [0, 1, 2].map((axis) => (seed && (seed > 2 ? 0 : seed) === axis ? GROUPS : 1)) });
const groupNumber = (b) => b.add(...b.builtIn3(BuiltIn.WorkgroupId));
const payloadOf = ({ module }) => module.globalVariables().find(({ storage }) => storage === Storage.TaskPayload);
const counts = (...names) => names.map((name) => ({ name, scalar: "u32", count: true }));

/** Captures the launch that the shader asks for. What it gets is one made-up mesh shader, which captures the payload. */
export function task(rig) {
  const { shader: b, program, like, captured, junk } = rig;
  const asked = captured.add({ group: GROUPS }, counts("mesh groups in x", "mesh groups in y", "mesh groups in z"));
  b.rewrite(({ op, args }) => {
    if (op !== Op.EmitMeshTasks) return;
    const group = groupNumber(b);
    b.captureValues(b.row(asked, group), ...args.slice(0, 3).map((count) => [count, b.uint]));
    // The size of the launch is all that tells the mesh shader which group launched it.
    args.splice(0, 3, b.add(group, b.u(1)), b.u(1), b.u(1));
  });
  const [own, payload] = [program, like].map(payloadOf);
  if (own)
    b.atStart(() => {
      b.spoil(own, junk);
      b.barrier();
    });
  rig.addShader();
  const modes = [ONE_THREAD, [Mode.OutputVertices, 1], [Mode.OutputPrimitives, 1], [Mode.OutputPoints]];
  rig.addStage("mesh", modes, (m) => {
    m.do(Op.SetMeshOutputs, m.u(0), m.u(0));
    if (!own || !payload) return;
    const group = m.op(Op.ISub, m.uint, m.builtIn3(BuiltIn.NumWorkgroups)[0], m.u(1));
    const table = captured.add({ group: GROUPS }, columnsOf("payload", payload.type));
    m.capture(m.variable(Storage.TaskPayload, m.copyType(like.module, payload.type)), m.row(table, group));
  });
  return { ...drawCoverage(rig), launch };
}

/** Its first group launches as many mesh groups as there are task groups. */
function addTaskStage(rig, { module }, { type }) {
  rig.addStage("task", [ONE_THREAD], (b) => {
    const payload = b.variable(Storage.TaskPayload, b.copyType(module, type));
    b.feed(payload, b.row(rig.fed.add({}, columnsOf("payload", type))));
    const isFirst = b.below(groupNumber(b), 1);
    const sizes = b.builtIn3(BuiltIn.NumWorkgroups).map((size) => b.select(isFirst, size, b.u(0)));
    b.do(Op.EmitMeshTasks, ...sizes, payload.id);
  });
}

/** Made-up data gives any counts and indices. They are captured as they are, and then brought within what the shader declares. */
function keepMeshWithinBounds({ shader: b, program: { module, ports }, captured }) {
  const [[vertices], [primitives]] = [Mode.OutputVertices, Mode.OutputPrimitives].map((mode) => module.mode(mode));
  const asked = captured.add({ group: GROUPS }, counts("vertex count", "primitive count"));
  const indices = ports.outputs.find(({ scalars }) => INDICES.includes(scalars[0].builtIn));
  const pointers = new Set([indices?.variable.id]);
  const wrapped = (value, type) =>
    type.kind === "scalar"
      ? b.op(Op.Bitcast, type.id, b.modulo(b.op(Op.Bitcast, b.uint, value), vertices))
      : b.op(
          Op.CompositeConstruct,
          type.id,
          ...Array.from({ length: type.count }, (_, at) =>
            wrapped(b.op(Op.CompositeExtract, type.element.id, value, at), type.element),
          ),
        );
  b.rewrite(({ op, args }) => {
    if (op === Op.AccessChain && pointers.has(args[2])) pointers.add(args[1]);
    if (op === Op.Store && pointers.has(args[0]))
      args[1] = wrapped(args[1], b.module.type(b.module.typeOf(args[0]).pointee));
    if (op !== Op.SetMeshOutputs) return;
    b.captureValues(b.row(asked, groupNumber(b)), [args[0], b.uint], [args[1], b.uint]);
    args.splice(0, 2, b.u(vertices), b.select(b.below(args[1], primitives), args[1], b.u(primitives)));
  });
}

/** lavapipe cannot compile a store to a Boolean output, and takes an integer in its place. */
function widenCullFlags({ shader: b, program: { ports } }) {
  const { module } = b,
    { variable } = ports.outputs.find(({ type }) => type.scalar === "bool") ?? {};
  if (!variable) return;
  const pointerTo = (type) => module.needType(Op.TypePointer, Storage.Output, type),
    flags = new Set();
  module.definition(variable.id).args[0] = pointerTo(b.array(b.uint, variable.type.count));
  b.rewrite(({ op, args }) => {
    if (op === Op.Store && flags.has(args[0])) args[1] = b.select(args[1], b.u(1), b.u(0));
    if (op !== Op.AccessChain || args[2] !== variable.id) return;
    args[0] = pointerTo(b.uint);
    flags.add(args[1]);
  });
}

export function mesh(rig) {
  const source = [rig.like, rig.program].find(payloadOf);
  if (source) addTaskStage(rig, source, payloadOf(source));
  captureSharedOutputs(rig, groupNumber, ({ rows, isPerPrimitive }) => ({
    group: GROUPS,
    [isPerPrimitive ? "primitive" : "vertex"]: rows,
  }));
  // What follows applies to the code that has been added too.
  rig.shader.finish();
  keepMeshWithinBounds(rig);
  widenCullFlags(rig);
  rig.addShader();
  return { ...drawCoverage(rig), launch };
}
