// The rigs of geometry, hull and domain shaders.
import { BuiltIn, Decoration, Mode, Op, Storage } from "../spirv.mjs";
import { captureSharedOutputs, columnsOfPort, drawCoverage } from "./raster.mjs";

const PRIMITIVES = 4,
  MAX_PATCH_SIZE = 32;
/** With odd spacing these give three segments of uneven length to an edge, and so at most 16 points to a patch. */
const FACTORS = [1.2, 2.9],
  MAX_POINTS = 16;
const INPUTS = [
  [Mode.InputPoints, "points", 1],
  [Mode.InputLines, "lines", 2],
  [Mode.Triangles, "triangles", 3],
  [Mode.InputLinesAdjacency, "linesAdjacency", 4],
  [Mode.InputTrianglesAdjacency, "trianglesAdjacency", 6],
];
/** The tessellator takes one mode of each list. The first is for a hull shader that names none. */
const TESSELLATOR = [
  [Mode.Triangles, Mode.Quads, Mode.Isolines],
  [Mode.SpacingEqual, Mode.SpacingFractionalEven, Mode.SpacingFractionalOdd],
  [Mode.VertexOrderCcw, Mode.VertexOrderCw],
];
const LINKING = [Decoration.Location, Decoration.Component, Decoration.BuiltIn];

const launchOf = (size) => (seed) => ({ vertexCount: size * (seed ? PRIMITIVES : 1), instanceCount: 1 });
const patchSizeOf = ({ ports }) => ports.inputs.find(({ rows }) => rows)?.rows ?? 1;
const primitiveId = (b) => b.builtIn(BuiltIn.PrimitiveId);

/** Declares the output that meets an input of the shader. */
function outputFor(b, { module }, { variable, isPatch }, type) {
  const decorations = LINKING.map((kind) => [kind, module.decoration(variable.id, kind)]);
  const present = decorations.filter(([, value]) => value !== undefined);
  return b.variable(Storage.Output, b.copyType(module, type), ...present, ...(isPatch ? [[Decoration.Patch]] : []));
}

function addVertexStage(rig, ports) {
  rig.addStage("vertex", [], (b) => {
    for (const port of ports) {
      const table = rig.fed.add({ vertex: PRIMITIVES * MAX_PATCH_SIZE }, columnsOfPort(port));
      b.feed(outputFor(b, rig.program, port, port.type), b.row(table, b.builtIn(BuiltIn.VertexIndex)));
    }
  });
}

const perVertexInputs = ({ ports }) => ports.inputs.filter(({ rows }) => rows);

/** Captures each vertex as it is emitted, with its stream and whether it starts a strip. After that the outputs are undefined. */
function captureVertices({ shader: b, program: { module, ports }, captured, junk }) {
  const invocations = { primitive: PRIMITIVES, invocation: module.mode(Mode.Invocations)?.[0] ?? 1 };
  const axes = { ...invocations, vertex: module.mode(Mode.OutputVertices)[0] };
  const counts = captured.add(invocations, [{ name: "vertices emitted", scalar: "u32", count: true }]);
  const marks = captured.add(axes, [
    { name: "stream", scalar: "u32" },
    { name: module.mode(Mode.OutputPoints) ? undefined : "continues a strip", scalar: "u32" },
  ]);
  const tables = ports.outputs.map((port) => captured.add(axes, columnsOfPort(port)));
  // Only points can go to several streams, so one flag does for all.
  const isInStrip = b.variable(Storage.Private, b.uint),
    stream = b.variable(Storage.Private, b.uint);
  const before = b.define(() => {
    const invocation = [primitiveId(b), b.builtIn(BuiltIn.InvocationId)];
    const indices = [...invocation, b.count(b.row(counts, ...invocation))];
    b.captureValues(b.row(marks, ...indices), [b.load(stream), b.uint], [b.load(isInStrip), b.uint]);
    b.store(isInStrip, b.u(1));
    ports.outputs.forEach(({ variable }, index) => {
      const own = b.u(module.decoration(variable.id, Decoration.Stream) ?? 0);
      b.when(b.op(Op.IEqual, b.bool, b.load(stream), own), () => b.capture(variable, b.row(tables[index], ...indices)));
    });
  });
  const after = b.define(() => ports.outputs.forEach(({ variable }) => b.spoil(variable, junk)));
  b.rewrite(({ op, args }, keep) => {
    if (op === Op.EndPrimitive || op === Op.EndStreamPrimitive) b.store(isInStrip, b.u(0));
    if (op !== Op.EmitVertex && op !== Op.EmitStreamVertex) return;
    b.store(stream, b.u(args.length ? (module.definition(args[0]).args[2] ?? 0) : 0));
    b.op(Op.FunctionCall, b.nothing, before);
    keep();
    b.op(Op.FunctionCall, b.nothing, after);
  });
  b.atStart(() => b.store(isInStrip, b.u(0)));
}

export function geometry(rig) {
  const [, topology, size] = INPUTS.find(([mode]) => rig.program.module.mode(mode));
  addVertexStage(rig, perVertexInputs(rig.program));
  captureVertices(rig);
  rig.addShader();
  return { ...drawCoverage(rig), topology, launch: launchOf(size) };
}

/** The made-up domain shader counts its points and draws the domain, which shows the spacing and the winding. */
export function tessellationControl(rig) {
  const { module } = rig.program,
    patchSize = patchSizeOf(rig.program);
  addVertexStage(rig, perVertexInputs(rig.program));
  captureSharedOutputs(rig, primitiveId, ({ rows }) => ({ patch: PRIMITIVES, ...(rows && { "control point": rows }) }));
  rig.addShader();
  const points = rig.captured.add({ patch: PRIMITIVES }, [{ name: "points tessellated", scalar: "u32", count: true }]);
  const modes = TESSELLATOR.map((choices) => [choices.find((mode) => module.mode(mode)) ?? choices[0]]);
  rig.addStage(
    "tessellationEvaluation",
    [...modes, ...(module.mode(Mode.PointMode) ? [[Mode.PointMode]] : [])],
    (b) => {
      b.count(b.row(points, primitiveId(b)));
      const [x, y] = b.builtIn3(BuiltIn.TessCoord, b.float).map((part) => b.op(Op.FSub, b.float, part, b.f(0.487)));
      const position = b.variable(Storage.Output, b.vector(b.float, 4), [Decoration.BuiltIn, BuiltIn.Position]);
      b.store(position, b.op(Op.CompositeConstruct, position.type.id, x, y, b.f(0.25), b.f(0.55)));
    },
  );
  return { ...drawCoverage(rig), topology: "patches", patchSize, launch: launchOf(patchSize) };
}

function addHullStage(rig) {
  const { program, fed } = rig;
  const modes = [[Mode.OutputVertices, patchSizeOf(program)], [Mode.SpacingFractionalOdd], [Mode.VertexOrderCw]];
  rig.addStage("tessellationControl", modes, (b) => {
    const patch = primitiveId(b),
      point = b.builtIn(BuiltIn.InvocationId);
    for (const port of program.ports.inputs) {
      if (!port.rows && port.scalars[0].builtIn !== undefined) continue;
      const output = outputFor(b, program, port, port.variable.type);
      const table = fed.add({ patch: PRIMITIVES, ...(port.rows && { point: MAX_PATCH_SIZE }) }, columnsOfPort(port));
      b.feed(port.rows ? b.element(output, point) : output, b.row(table, patch, point));
    }
    for (const [name, length] of Object.entries({ TessLevelOuter: 4, TessLevelInner: 2 })) {
      const columns = Array.from({ length }, (_, index) => ({
        name: `${name}[${index}]`,
        scalar: "f32",
        range: FACTORS,
      }));
      const output = b.variable(
        Storage.Output,
        b.array(b.float, length),
        [Decoration.BuiltIn, BuiltIn[name]],
        [Decoration.Patch],
      );
      b.feed(output, b.row(fed.add({ patch: PRIMITIVES }, columns), patch));
    }
  });
}

/** A patch's points have no numbers, but lavapipe always takes them in one order. */
export function tessellationEvaluation(rig) {
  const { shader: b, program, captured } = rig;
  addVertexStage(rig, []);
  addHullStage(rig);
  const counts = captured.add({ patch: PRIMITIVES }, [{ name: "points tessellated", scalar: "u32", count: true }]);
  b.atEnd(() => {
    const patch = primitiveId(b),
      point = b.count(b.row(counts, patch));
    for (const port of program.ports.outputs)
      b.capture(
        port.variable,
        b.row(captured.add({ patch: PRIMITIVES, point: MAX_POINTS }, columnsOfPort(port)), patch, point),
      );
  });
  rig.addShader();
  return { ...drawCoverage(rig), topology: "patches", patchSize: 1, launch: launchOf(1) };
}
