// The rigs of the ray stages: one for each stage alone, and one for a whole library.
import { RECORDS, isForBoxes } from "../scene.mjs";
import { BuiltIn, Op, Storage } from "../spirv.mjs";
import { columnsOf, leavesOf } from "./builder.mjs";

const RAYS = 32,
  MAX_EVENTS = 8,
  REPLIES = 16;
const NOT_OPAQUE = 2,
  CULL_BACK = 16;
const OUTGOING = [Storage.RayPayload, Storage.CallableData];

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const launch = (seed) => ({ groups: seed === 2 ? [4, 4, 2] : [8, 4, 1] });
const variableIn = ({ module }, ...storages) =>
  module.globalVariables().find(({ storage }) => storages.includes(storage));
const scalars = (scalar, names, range) => names.map((name) => ({ name, scalar, range }));
const xyz = (name) => [..."xyz"].map((axis) => `${name}.${axis}`);

function rayNumber(b) {
  const [x, y, z] = b.builtIn3(BuiltIn.LaunchId),
    [width, height] = b.builtIn3(BuiltIn.LaunchSize);
  const rows = (count, length, rest) => b.add(b.op(Op.IMul, b.uint, count, length), rest);
  return rows(rows(z, height, y), width, x);
}

/** Tells the types of a shader's payloads apart, as their names cannot: "ffu" is two floats and an integer. */
const shapeOf = (type) =>
  leavesOf(type)
    .map(({ type: { scalar } }) => (scalar[0] === "f" ? "f" : "u"))
    .join("");

/** A pipeline's groups, and its tables of records. */
class Records {
  groups = [];
  tables = { rayGeneration: [], miss: [], hit: [], callable: [] };

  #group(stages) {
    return this.groups.push(stages) - 1;
  }

  /** Adds a record for a stage that stands alone, and returns its index. */
  add(table, stage) {
    return this.tables[table].push(stage === undefined ? undefined : this.#group({ general: stage })) - 1;
  }

  /** Adds the records that the scene's instances reach, and returns the first one's index. They take turns among the hit groups that fit. */
  addHits(hitGroups) {
    const numbered = hitGroups.map((stages) => ({
      number: this.#group(stages),
      isBoxes: stages.intersection !== undefined,
    }));
    const records = times(RECORDS, (record) => {
      const fitting = numbered.filter(({ isBoxes }) => isBoxes === isForBoxes(record));
      return fitting[(2 * (record >> 2) + (record & 1)) % fitting.length]?.number;
    });
    return this.tables.hit.push(...records) - RECORDS;
  }

  get state() {
    return { kind: "rays", groups: this.groups, records: Object.values(this.tables), launch };
  }
}

/** Calls `make` once for each key. */
function once(make) {
  const made = new Map();
  return (key, ...rest) => made.get(key) ?? made.set(key, make(key, ...rest)).get(key);
}

/**
 * Captures each trace, call and reported hit of the shader, in order and with its data. A trace or a call then goes to a
 * made-up shader with that type of data, which overwrites it.
 */
function captureEvents(rig, records) {
  const { shader: b, program, fed, captured, junk } = rig,
    { module } = program;
  const axes = { ray: RAYS, event: MAX_EVENTS };
  const counts = captured.add({ ray: RAYS }, [{ name: "traces, calls and reports", scalar: "u32", count: true }]);
  const table = once((_, columns) => captured.add(axes, columns));
  const replies = once((shape, type) => fed.add({ reply: REPLIES }, columnsOf(`reply ${shape}`, type)));
  const addCallee = (stage, storage, type, rowOf) =>
    rig.addStage(stage, [], (c) =>
      c.feed(
        c.variable(storage, c.copyType(module, type)),
        c.row(replies(shapeOf(type), type), c.modulo(rowOf(c), REPLIES)),
      ),
    );
  const hitNumber = (c) => c.add(c.builtIn(BuiltIn.PrimitiveId), c.times(c.builtIn(BuiltIn.InstanceId), 3));
  const tracees = once((_, type) => ({
    hit: records.addHits([{ closestHit: addCallee("closestHit", Storage.IncomingRayPayload, type, hitNumber) }]),
    miss: records.add("miss", addCallee("miss", Storage.IncomingRayPayload, type, rayNumber)),
  }));
  const callees = once((_, type) =>
    records.add("callable", addCallee("callable", Storage.IncomingCallableData, type, rayNumber)),
  );

  function note(kind, columns, values, data) {
    const ray = rayNumber(b),
      event = b.count(b.row(counts, ray));
    b.captureValues(b.row(table(kind, columns), ray, event), ...values);
    if (!data) return;
    const name = `${kind} data ${shapeOf(data.type)}`;
    const row = b.carry(b.row(table(name, columnsOf(name, data.type)), ray, event));
    b.apart(() => b.capture(data, row()));
  }
  const variables = module.globalVariables(),
    point = b.vector(b.float, 3);
  b.rewrite(({ op, args }) => {
    const data = (op === Op.TraceRay || op === Op.ExecuteCallable) && variables.find(({ id }) => id === args.at(-1));
    if (op === Op.TraceRay) {
      const columns = [
        ...scalars("u32", ["trace flags", "trace mask", "trace offset", "trace stride", "trace miss index"]),
        ...scalars("f32", [...xyz("trace origin"), "trace start", ...xyz("trace direction"), "trace end"]),
      ];
      const types = [...Array(5).fill(b.uint), point, b.float, point, b.float];
      note(
        "trace",
        columns,
        types.map((type, at) => [args[1 + at], type]),
        data,
      );
      const { hit, miss } = tracees(data.type.id, data.type);
      args.splice(3, 3, b.u(hit), b.u(0), b.u(miss));
    } else if (op === Op.ExecuteCallable) {
      note("call", scalars("u32", ["call index"]), [[args[0], b.uint]], data);
      args[0] = b.u(callees(data.type.id, data.type));
    } else if (op === Op.ReportIntersection) {
      const columns = [...scalars("f32", ["report distance"]), ...scalars("u32", ["report kind"])];
      note(
        "report",
        columns,
        [
          [args[2], b.float],
          [args[3], b.uint],
        ],
        variableIn(program, Storage.HitAttribute),
      );
    }
  });
  const unset = [...OUTGOING, ...(program.stage === "intersection" ? [Storage.HitAttribute] : [])];
  b.atStart(() =>
    variables.filter(({ storage }) => unset.includes(storage)).forEach((variable) => b.spoil(variable, junk)),
  );
}

/** Declares a variable with the type that the reference gives to one of the storage classes `theirs`, or else the shader itself. */
function counterpart(rig, b, storage, ...theirs) {
  const source = [rig.like, rig.program].find((program) => variableIn(program, ...theirs));
  return b.variable(storage, source ? b.copyType(source.module, variableIn(source, ...theirs).type) : b.uint);
}

/** Adds the ray generation shader, which feeds the shader's payload or callable data, lets `send` pass it on, and captures it. */
function addSender(rig, storage, send) {
  return rig.addStage("rayGeneration", [], (b) => {
    const data = counterpart(rig, b, storage, Storage.IncomingRayPayload, Storage.IncomingCallableData),
      ray = rayNumber(b);
    const columns = columnsOf("payload", data.type);
    b.feed(data, b.row(rig.fed.add({ ray: RAYS }, columns), ray));
    send(b, data, ray);
    b.capture(data, b.row(rig.captured.add({ ray: RAYS }, columns), ray));
  });
}

/** Reads a row of the feed as values of these types. */
function fedValues(b, row, ...types) {
  const place = b.variable(Storage.Private, b.module.declare(b.module.globals, Op.TypeStruct, ...types));
  b.feed(place, row);
  return place.type.members.map((type, index) => b.load(b.element(place, b.u(index), type)));
}

function addTracer(rig, { flags = 0, mask = 0xff }) {
  const rays = rig.fed.add({ ray: RAYS }, [
    ...scalars("f32", xyz("origin"), [-1, 1]),
    ...scalars("f32", ["start"], [0, 0.2]),
    ...scalars("f32", xyz("direction"), [-1, 1]),
    ...scalars("f32", ["end"], [3, 30]),
  ]);
  return addSender(rig, Storage.RayPayload, (b, payload, ray) => {
    const scene = b.variable(Storage.UniformConstant, b.module.needType(Op.TypeAccelerationStructure));
    b.ports.scene = scene.id;
    const point = b.vector(b.float, 3),
      rayFlags = b.add(b.u(flags), b.times(b.modulo(ray, 2), CULL_BACK));
    const description = fedValues(b, b.row(rays, ray), point, b.float, point, b.float);
    b.do(Op.TraceRay, b.load(scene), rayFlags, b.u(mask), b.u(0), b.u(0), b.u(0), ...description, payload.id);
  });
}

/** Only a triangle has two floats for its attributes. A hit shader with any others gets boxes, and this intersection shader. */
function addIntersection(rig) {
  const attributes = variableIn(rig.like, Storage.HitAttribute);
  if (!attributes || shapeOf(attributes.type) === "ff") return undefined;
  const hits = rig.fed.add({ hit: RAYS }, [
    ...scalars("f32", ["distance"], [0.3, 3]),
    ...scalars("u32", ["kind"], [0, 5]),
  ]);
  const table = rig.fed.add({ hit: RAYS }, columnsOf("attributes", attributes.type));
  return rig.addStage("intersection", [], (b) => {
    const hit = b.modulo(b.add(rayNumber(b), b.builtIn(BuiltIn.PrimitiveId), b.builtIn(BuiltIn.InstanceId)), RAYS);
    b.feed(counterpart(rig, b, Storage.HitAttribute, Storage.HitAttribute), b.row(table, hit));
    b.op(Op.ReportIntersection, b.bool, ...fedValues(b, b.row(hits, hit), b.float, b.uint));
  });
}

/** A closest-hit shader that captures which hit won. */
function addWitness(rig) {
  const columns = [
    ...scalars("f32", ["hit distance"]),
    ...scalars("u32", ["hit kind", "hit instance", "hit primitive"]),
  ];
  return rig.addStage("closestHit", [], (b) => {
    const numbers = [BuiltIn.HitKind, BuiltIn.InstanceId, BuiltIn.PrimitiveId].map((builtIn) => [
      b.builtIn(builtIn),
      b.uint,
    ]);
    const distance = b.load(b.input(BuiltIn.RayTmax, b.float));
    b.captureValues(b.row(rig.captured.add({ ray: RAYS }, columns), rayNumber(b)), [distance, b.float], ...numbers);
  });
}

/** An any-hit shader that turns down some hits, so that a report can fail. */
const addRefuser = (rig) =>
  rig.addStage("anyHit", [], (b) =>
    b.when(b.below(b.modulo(b.add(rayNumber(b), b.builtIn(BuiltIn.PrimitiveId)), 3), 1), () => {
      b.do(Op.IgnoreIntersection);
      return true;
    }),
  );

/** For each stage, the first of each kind of record: those that lead to the shader. */
const ROUTES = {
  rayGeneration: (_, shader) => ({ rayGeneration: shader }),
  miss: (rig, shader) => ({ rayGeneration: addTracer(rig, { mask: 0 }), miss: shader }),
  closestHit: (rig, shader) => ({
    rayGeneration: addTracer(rig, {}),
    hit: { closestHit: shader, intersection: addIntersection(rig) },
  }),
  anyHit: (rig, shader) => ({
    rayGeneration: addTracer(rig, { flags: NOT_OPAQUE }),
    hit: { closestHit: addWitness(rig), anyHit: shader, intersection: addIntersection(rig) },
  }),
  intersection: (rig, shader) => ({
    rayGeneration: addTracer(rig, {}),
    hit: { closestHit: addWitness(rig), anyHit: addRefuser(rig), intersection: shader },
  }),
  callable: (rig, shader) => ({
    rayGeneration: addSender(rig, Storage.CallableData, (b, data) => b.do(Op.ExecuteCallable, b.u(0), data.id)),
    callable: shader,
  }),
};

function alone(rig) {
  const records = new Records(),
    { hit, ...general } = ROUTES[rig.program.stage](rig, rig.addShader());
  for (const table of ["rayGeneration", "miss", "callable"]) records.add(table, general[table]);
  records.addHits(hit ? [hit] : []);
  captureEvents(rig, records);
  return records.state;
}

/** Nothing is made up. Records go by the order of names, and hit shaders whose names agree up to the first `_` form a group. */
function library(rig) {
  const records = new Records(),
    hitGroups = {};
  rig.addShader();
  const entries = rig.program.module.entryPoints.map((entry, number) => ({ ...entry, number }));
  for (const { stage, name, number } of entries.sort((one, other) => (one.name < other.name ? -1 : 1)))
    if (records.tables[stage]) records.add(stage, number);
    else (hitGroups[name.split("_")[0]] ??= {})[stage] = number;
  records.addHits(Object.values(hitGroups));
  return records.state;
}

export const RAY_RIGS = { ...Object.fromEntries(Object.keys(ROUTES).map((stage) => [stage, alone])), library };
