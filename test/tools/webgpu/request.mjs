// Turns the reference's inputs into a job for page.js, and what comes back into outputs by key.
import { bindGroupLayoutEntries } from "shadercross-wasm/webgpu";
import { outputsOf } from "../execute/inputs.mjs";
import { PUSH_CONSTANTS, keysOf } from "../execute/resources.mjs";
import { INPUTS, OUTPUTS, aroundFragment, aroundVertex } from "./stages.mjs";

const VERTEX = 1,
  COMPUTE = 4,
  CAPTURED = "captured outputs";

/** Thrown for what this runner cannot give a shader. */
export class OutOfReach extends Error {}

const formatOf = ({ scalar, channels }) =>
  `${"rgba".slice(0, channels)}32${{ f: "float", i: "sint", u: "uint" }[scalar[0]]}`;

function plain({ key, writable, filter, address, size, layers, levels, scalar, channels, data }) {
  return {
    key,
    writable,
    filter,
    address,
    size,
    layers,
    levels,
    data: data && new Uint8Array(data),
    ...(size && { format: formatOf({ scalar, channels }), texelBytes: 4 * channels }),
  };
}

function findResource(binding, metadata, resources) {
  if (binding.texture?.sampleType === "depth" || binding.texture?.multisampled)
    throw new OutOfReach("depth and multisampled textures cannot be filled");
  const declared = metadata.resources[binding.resource];
  const classes = binding.sampler
    ? "s"
    : binding.buffer?.type === "uniform"
      ? "b"
      : declared.access === "read"
        ? "tu"
        : "ut";
  const keys = declared
    ? [...classes].flatMap((letter) =>
        keysOf({ class: letter, space: declared.set, register: declared.binding }, binding.element ?? 0),
      )
    : [PUSH_CONSTANTS];
  const fits = ({ shape }) => (shape === "buffer") === Boolean(binding.buffer);
  const found = keys.map((key) => resources.find((resource) => resource.key === key && fits(resource))).find(Boolean);
  if (!found) throw new OutOfReach(`the reference does not use ${binding.name}`);
  return found;
}

/** The scalars that `keys` lists, vertex by vertex. */
function inputData(keys, { vertexCount, attributes, positions }) {
  const data = Buffer.alloc(4 * Math.max(keys.length * vertexCount, 1));
  keys.forEach((key, index) => {
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      const at = 4 * (vertex * keys.length + index);
      if (key.startsWith("position ")) data.writeFloatLE(positions[vertex][key.at(-1)], at);
      else attributes.find((attribute) => attribute.key === key)?.data.copy(data, at, 4 * vertex, 4 * vertex + 4);
    }
  });
  return data;
}

/** The reference's storage textures have 32 bits a channel, whatever format it declares. */
function withReferenceFormats(code, groups, metadata, resources) {
  for (const binding of metadata.wgsl.bindings.filter(({ storageTexture }) => storageTexture)) {
    const format = formatOf(findResource(binding, metadata, resources));
    groups[binding.group].find((entry) => entry.binding === binding.binding).storageTexture.format = format;
    code = code.replace(
      new RegExp(`(@group\\(${binding.group}\\) @binding\\(${binding.binding}\\)\\s+var \\w+: \\w+<)\\w+`),
      `$1${format}`,
    );
  }
  return code;
}

/** Gives the job, and a function from the answer for one run to its outputs. */
export function makeJob(output, metadata, inputSets) {
  const { stage } = metadata,
    groups = bindGroupLayoutEntries({ metadata });
  const { code, inputKeys, outputKeys } =
    stage === "compute" ? output : (stage === "vertex" ? aroundVertex : aroundFragment)(output);
  if (inputKeys)
    (groups[0] ??= []).push({ binding: INPUTS, visibility: VERTEX, buffer: { type: "read-only-storage" } });
  if (outputKeys) {
    groups[0].push({ binding: OUTPUTS, buffer: { type: "storage" } });
    for (const entry of groups.flat()) entry.visibility = COMPUTE;
  }
  const runs = inputSets.map((inputs) => {
    const { vertexCount, instanceCount, depth } = inputs,
      resources = [],
      targets = [];
    const added = {
      [INPUTS]: inputKeys && { data: inputData(inputKeys, inputs) },
      [OUTPUTS]: outputKeys && {
        key: CAPTURED,
        writable: true,
        data: Buffer.alloc(4 * outputKeys.length * vertexCount * instanceCount),
      },
    };
    const bound = groups.map((entries, group) =>
      entries.map((entry) => {
        const binding = metadata.wgsl.bindings.find(
          (binding) => binding.group === group && binding.binding === entry.binding,
        );
        const resource = binding ? findResource(binding, metadata, inputs.resources) : added[entry.binding];
        if (binding?.sampler?.type === "non-filtering" && resource.filter !== "nearest")
          throw new OutOfReach("the reference filters what WebGPU cannot");
        return resources.includes(resource) ? resources.indexOf(resource) : resources.push(resource) - 1;
      }),
    );
    const common = { bound, resources: resources.map(plain), vertexCount };
    if (!depth) return { ...common, groups: inputs.groups ?? [vertexCount, instanceCount] };
    for (const target of inputs.targets) targets[target.location] = plain({ ...target, writable: true });
    const depthTarget = {
      ...plain({ ...depth, writable: true, data: undefined }),
      format: "depth32float",
      clear: depth.data.readFloatLE(0),
    };
    return { ...common, targets: Array.from(targets, (target) => target ?? null), depth: depthTarget };
  });

  function outputsFrom(answer, { inputs, outputs: expected }) {
    const outputs = new Map(outputsOf(inputs).map(({ key, data }) => [key, data]));
    for (const [key, data] of answer) outputs.set(key, Buffer.from(data).subarray(0, outputs.get(key)?.length));
    const size = 4 * inputs.vertexCount * inputs.instanceCount;
    outputKeys?.forEach((key, index) =>
      outputs.set(key, outputs.get(CAPTURED).subarray(index * size, (index + 1) * size)),
    );
    // WebGPU's points are of one pixel.
    return outputs.set("PointSize", expected.get("PointSize"));
  }
  const job = {
    code: withReferenceFormats(code, groups, metadata, inputSets[0].resources),
    entryPoint: outputKeys ? undefined : output.entryPoint,
    groups,
    runs,
  };
  return { job, outputsFrom };
}
