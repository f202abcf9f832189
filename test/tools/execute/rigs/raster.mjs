// What the rigs that draw have in common.
import { BuiltIn, Decoration, Mode, Op, Storage } from "../spirv.mjs";

export const columnsOfPort = ({ scalars }) => scalars.map(({ name, type }) => ({ name, scalar: type.scalar }));

/** Ends a pipeline with the fragment shader that counts coverage, and returns the state for it. */
export function drawCoverage(rig) {
  rig.addStage("fragment", [[Mode.OriginUpperLeft]], (b) => {
    const isFront = b.load(b.input(BuiltIn.FrontFacing, b.bool)),
      pair = b.vector(b.float, 2);
    const sides = [1, 0].map((front) => b.op(Op.Select, b.float, isFront, b.f(front), b.f(1 - front)));
    b.store(b.variable(Storage.Output, pair, [Decoration.Location, 0]), b.op(Op.CompositeConstruct, pair, ...sides));
  });
  return { kind: "graphics", raster: "coverage" };
}

/**
 * Captures the outputs of a shader whose invocations share them, where they cannot be read back. `group(builder)` gives the number of the
 * patch or workgroup, and `axesOf(port)` the axes of a port's table. Built-ins start as junk, so that what is drawn does not depend on memory.
 */
export function captureSharedOutputs({ shader: b, program, captured, junk }, group, axesOf) {
  const { outputs } = program.ports;
  const tables = new Map(outputs.map((port) => [port, captured.add(axesOf(port), columnsOfPort(port))]));
  b.mirrorStores(outputs, (port, element) => b.row(tables.get(port), group(b), element));
  b.atStart(() => {
    for (const { variable, scalars } of outputs) if (scalars[0].builtIn !== undefined) b.spoil(variable, junk);
    b.barrier();
  });
}
