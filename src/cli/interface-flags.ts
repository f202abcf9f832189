// The flags for what the program around a shader sees of it.
import { CHOICES } from "../arguments.js";
import type { InterfaceOptions, RegisterBinding, RegisterShift, VulkanBinding } from "../types.js";
import type { Given } from "./flags.js";

const PLACE = "binding:set";

export const INTERFACE_FLAGS = {
  convention: { value: "name", choices: CHOICES.convention, help: "SDL_shadercross's interface (default), or DXC's." },
  "buffer-layout": { value: "rules", choices: CHOICES.bufferLayout, help: "How buffers are packed." },
  "matrix-packing": { value: "order", choices: CHOICES.matrixPacking, help: "For matrices that do not say." },
  "shader-model": { value: "version", choices: CHOICES.shaderModel, help: "Default: the lowest that will do." },
  "vulkan-version": { value: "version", choices: CHOICES.vulkanVersion, help: "Default: the lowest that will do." },
  "spirv-extension": { value: "name", help: "Allow only the extensions given. May be repeated." },
  "spirv-entry-point": { value: "name", help: "The entry point's name in SPIR-V." },
  "spirv-reflection": { help: "Give SPIR-V the decorations that reflection tools read." },
  "default-space": { value: "number", help: "The space of the resources that name none." },
  "register-shift": { value: "class:shift[:space]", help: "Such as t:100. Default: all spaces. May be repeated." },
  "auto-shift-bindings": { help: "Shift the resources without a register too." },
  "register-binding": { value: `register:space:${PLACE}`, help: "Such as t3:0:5:1. May be repeated." },
  "globals-binding": { value: PLACE, help: "Where $Globals is bound." },
  "resource-heap-binding": { value: PLACE, help: "Where ResourceDescriptorHeap is bound." },
  "sampler-heap-binding": { value: PLACE, help: "Where SamplerDescriptorHeap is bound." },
  "counter-heap-binding": { value: PLACE, help: "Where the heap's counters are bound." },
  "flatten-resource-arrays": { help: "Give each element of an array a binding." },
  "keep-unused-inputs": { help: "Keep the inputs that nothing reads in native SPIR-V." },
  "direct3d-position-w": { help: "Make SV_Position.w Direct3D's on every target." },
  "direct3d-vertex-ids": { help: "Leave the base vertex out of SV_VertexID." },
  "direct3d-instance-ids": { help: "Leave the first instance out of SV_InstanceID." },
  "invert-y": { help: "Negate the y of SV_Position in SPIR-V." },
  "root-signature-define": { value: "macro", help: "The macro that holds the root signature." },
  "root-signature-version": { value: "version", choices: CHOICES.rootSignatureVersion, help: "Default: 1.1." },
  "strip-root-signature": { help: "Leave the root signature out of the container." },
  "strip-reflection": { help: "Leave out of DXIL what only reflection reads." },
  export: { value: "name", help: "Put only the shaders given in a library. May be repeated." },
} as const;

type Flags = Given<typeof INTERFACE_FLAGS>;

function partsOf(flag: keyof Flags, pattern: RegExp, value: string): (string | undefined)[] {
  const parts = pattern.exec(value);
  if (!parts) throw new Error(`--${flag} takes ${(INTERFACE_FLAGS[flag] as { value: string }).value}, not '${value}'`);
  return parts.slice(1);
}

function shiftOf(value: string): RegisterShift {
  const [letter, shift, space = "all"] = partsOf("register-shift", /^([btsu]):(\d+)(?::(\d+|all))?$/, value);
  return { class: letter as RegisterShift["class"], shift: Number(shift), space: space === "all" ? space : +space };
}

function registerBindingOf(value: string): RegisterBinding {
  const [register = "", space, binding, set] = partsOf("register-binding", /^([btsu]\d+):(\d+):(\d+):(\d+)$/, value);
  return { register, space: Number(space), binding: Number(binding), set: Number(set) };
}

export function interfaceOptionsOf(flags: Flags): InterfaceOptions {
  const place = (
    flag: `${"globals" | `${"resource" | "sampler" | "counter"}-heap`}-binding`,
  ): VulkanBinding | undefined => {
    const value = flags[flag]?.at(-1);
    if (value === undefined) return undefined;
    const [binding, set] = partsOf(flag, /^(\d+):(\d+)$/, value);
    return { binding: Number(binding), set: Number(set) };
  };
  const space = flags["default-space"]?.at(-1);
  return {
    convention: flags.convention?.at(-1),
    bufferLayout: flags["buffer-layout"]?.at(-1),
    matrixPacking: flags["matrix-packing"]?.at(-1),
    shaderModel: flags["shader-model"]?.at(-1),
    vulkanVersion: flags["vulkan-version"]?.at(-1),
    spirvExtensions: flags["spirv-extension"],
    spirvEntryPoint: flags["spirv-entry-point"]?.at(-1),
    spirvReflection: flags["spirv-reflection"],
    defaultSpace: space === undefined ? undefined : Number(partsOf("default-space", /^(\d+)$/, space)[0]),
    registerShifts: flags["register-shift"]?.map(shiftOf),
    autoShiftBindings: flags["auto-shift-bindings"],
    registerBindings: flags["register-binding"]?.map(registerBindingOf),
    globalsBinding: place("globals-binding"),
    resourceHeapBinding: place("resource-heap-binding"),
    samplerHeapBinding: place("sampler-heap-binding"),
    counterHeapBinding: place("counter-heap-binding"),
    flattenResourceArrays: flags["flatten-resource-arrays"],
    keepUnusedInputs: flags["keep-unused-inputs"],
    direct3dPositionW: flags["direct3d-position-w"],
    direct3dVertexIds: flags["direct3d-vertex-ids"],
    direct3dInstanceIds: flags["direct3d-instance-ids"],
    invertY: flags["invert-y"],
    rootSignatureDefine: flags["root-signature-define"]?.at(-1),
    rootSignatureVersion: flags["root-signature-version"]?.at(-1),
    stripRootSignature: flags["strip-root-signature"],
    stripReflection: flags["strip-reflection"],
    exports: flags.export,
  };
}
