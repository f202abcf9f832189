// The WGSL that surrounds a vertex or a fragment shader, so that it can run alone and all its outputs can be read.
import { locationName } from "../execute/varyings.mjs";

/** Bindings of group 0 that no test shader uses. */
export const INPUTS = 900,
  OUTPUTS = 901;

const FIELD = /((?:@\w+(?:\([^)]*\))? )+)(\w+): (array<[^>]+>|[\w<>]+)/g;
const withoutAttributes = (text) => text.replace(FIELD, "$2: $3");

function fieldsOf(text) {
  return [...text.matchAll(FIELD)].map(([, attributes, name, type]) => {
    const argument = (attribute) => new RegExp(`@${attribute}\\((\\w+)\\)`).exec(attributes)?.[1];
    const size = Number(/^vec(\d)|, (\d+)>/.exec(type)?.slice(1).join("") ?? 1);
    const location = argument("location") && Number(argument("location")) + Number(argument("blend_src") ?? 0);
    return {
      attributes,
      name,
      type,
      size,
      location,
      builtIn: argument("builtin"),
      scalar: /[fiu](16|32)/.exec(type)?.[0],
    };
  });
}

/** The shader with its entry point as a plain function, and what that takes and gives. */
function open(code) {
  const head = /@(?:vertex|fragment)\n(fn .*)/.exec(code),
    outputs = /struct Outputs\w* \{[^}]*\}/.exec(code)?.[0] ?? "";
  const plain = code
    .replace(head[0], () => withoutAttributes(head[1]))
    .replace(outputs, () => withoutAttributes(outputs));
  return { plain, inputs: fieldsOf(head[1]), outputs: fieldsOf(outputs) };
}

const componentsOf = ({ size }) => Array.from({ length: size }, (_, component) => component);
const componentOf = (value, { size, builtIn }, component) =>
  size > 1 || builtIn === "clip_distances" ? `${value}[${component}]` : value;

/** Reads a field from the inputs' buffer, which holds the scalars that `keys` lists for each vertex. */
function readInput(field, keys) {
  const components = componentsOf(field).map((component) => {
    const at =
      keys.push(field.location === undefined ? `position ${component}` : locationName(field.location, component)) - 1;
    return `bitcast<${field.scalar}>(test_inputs[test_vertex * TEST_STRIDE + ${at}u])`;
  });
  return `${field.type}(${components.join(", ")})`;
}

const inputBuffer = (keys) =>
  `const TEST_STRIDE = ${keys.length}u;\n@group(0) @binding(${INPUTS}) var<storage> test_inputs: array<u32>;`;

/** A compute shader with a workgroup for each vertex and instance. It writes the scalars that `outputKeys` lists for each. */
export function aroundVertex({ code, entryPoint }) {
  const { plain, inputs, outputs } = open(code),
    [inputKeys, outputKeys] = [[], []];
  const arguments_ = inputs.map(
    (field) =>
      ({ vertex_index: "test_vertex", instance_index: "test_id.y" })[field.builtIn] ?? readInput(field, inputKeys),
  );
  const stores = outputs.flatMap((field) =>
    componentsOf(field).map((component) => {
      const name = { position: "Position", clip_distances: "ClipDistance" }[field.builtIn];
      const at = outputKeys.push(name ? `${name}[${component}]` : locationName(field.location, component)) - 1;
      const value = componentOf(`test_result.${field.name}`, field, component);
      return `test_outputs[(${at}u * test_count.y + test_id.y) * test_count.x + test_vertex] = bitcast<u32>(${field.scalar[0]}32(${value}));`;
    }),
  );
  return {
    inputKeys,
    outputKeys,
    code: `${plain}
${inputBuffer(inputKeys)}
@group(0) @binding(${OUTPUTS}) var<storage, read_write> test_outputs: array<u32>;
@compute @workgroup_size(1) fn test_compute(@builtin(workgroup_id) test_id: vec3u, @builtin(num_workgroups) test_count: vec3u) {
  let test_vertex = test_id.x;
  let test_result = ${entryPoint}(${arguments_.join(", ")});
  ${stores.join("\n  ")}
}`,
  };
}

/** A vertex shader that passes the inputs on, and a fragment shader that calls ours. */
export function aroundFragment({ code, entryPoint }) {
  // Where the shader leaves the choice to the driver, lavapipe takes fine derivatives.
  const { plain, inputs, outputs } = open(code.replace(/\b(dpd[xy])\(/g, "$1Fine(")),
    inputKeys = [];
  const declare = (fields) => fields.map(({ attributes, name, type }) => `${attributes}${name}: ${type}`).join(", ");
  const position = {
    attributes: "@builtin(position) ",
    name: "test_position",
    type: "vec4<f32>",
    size: 4,
    scalar: "f32",
  };
  const varyings = [position, ...inputs.filter(({ builtIn }) => !builtIn)];
  // The second source of dual-source blending becomes the second target.
  const targets = outputs.map((field) =>
    field.builtIn ? field : { ...field, attributes: `@location(${field.location}) ` },
  );
  const results = outputs.map(({ name }) => `test_result.${name}`);
  const call = `${entryPoint}(${inputs.map(({ name }) => name).join(", ")})`;
  const values = varyings.map((field) => readInput(field, inputKeys));
  return {
    inputKeys,
    code: `${plain}
${inputBuffer(inputKeys)}
struct TestVaryings { ${declare(varyings)} }
@vertex fn test_vertex_stage(@builtin(vertex_index) test_vertex: u32) -> TestVaryings {
  // The reference's y points down.
  return TestVaryings(vec4f(1, -1, 1, 1) * ${values.join(", ")});
}
${
  outputs.length === 0
    ? `@fragment fn test_fragment_stage(${declare(inputs)}) { ${call}; }`
    : `struct TestTargets { ${declare(targets)} }
@fragment fn test_fragment_stage(${declare(inputs)}) -> TestTargets { let test_result = ${call}; return TestTargets(${results.join(", ")}); }`
}`,
  };
}
