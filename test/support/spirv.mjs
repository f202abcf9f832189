// Assembles small SPIR-V modules, for stages and shapes that the compiler does not write.
export const Op = {
  Name: 5,
  EntryPoint: 15,
  ExecutionMode: 16,
  TypeVoid: 19,
  TypeInt: 21,
  TypeFloat: 22,
  TypeVector: 23,
  TypeImage: 25,
  TypeSampledImage: 27,
  TypeArray: 28,
  TypeStruct: 30,
  TypePointer: 32,
  TypeFunction: 33,
  Constant: 43,
  SpecConstant: 50,
  Function: 54,
  FunctionEnd: 56,
  FunctionCall: 57,
  Variable: 59,
  Load: 61,
  Decorate: 71,
  MemberDecorate: 72,
  Label: 248,
  Return: 253,
  TypeAccelerationStructure: 5341,
  SourceContinued: 2,
  Source: 3,
  String: 7,
  Line: 8,
  ExtInst: 12,
  ImageSampleImplicitLod: 87,
  Undef: 1,
  Extension: 10,
  ExtInstImport: 11,
  Capability: 17,
  TypeBool: 20,
  TypeMatrix: 24,
  ConstantTrue: 41,
  ConstantFalse: 42,
  ConstantComposite: 44,
  Store: 62,
  VectorShuffle: 79,
  CompositeConstruct: 80,
  CompositeExtract: 81,
  CompositeInsert: 82,
  Phi: 245,
  Branch: 249,
  BranchConditional: 250,
  Switch: 251,
  ModuleProcessed: 330,
};
export const Model = { Vertex: 0, Geometry: 3, Fragment: 4, Compute: 5, RayGeneration: 5313 };
export const Storage = { UniformConstant: 0, Input: 1, Uniform: 2, Output: 3 };
export const Decoration = {
  SpecId: 1,
  Block: 2,
  NonReadable: 25,
  Location: 30,
  Binding: 33,
  DescriptorSet: 34,
  Offset: 35,
};

/** Instructions are [opcode, ...operands]. An operand is a word, an id such as "%name", or a string. */
export function assemble(instructions) {
  const ids = new Map();
  const encode = (operand) => {
    if (typeof operand === "number") return [operand];
    if (operand.startsWith("%")) return [ids.get(operand) ?? ids.set(operand, ids.size + 1).size];
    const bytes = new Uint8Array((Buffer.byteLength(operand) + 4) & ~3);
    bytes.set(Buffer.from(operand));
    return [...new Uint32Array(bytes.buffer)];
  };
  const words = instructions.flatMap(([opcode, ...operands]) => {
    const rest = operands.flatMap(encode);
    return [(rest.length + 1) * 65536 + opcode, ...rest];
  });
  return new Uint8Array(Uint32Array.from([0x07230203, 0x10000, 0, ids.size + 1, 0, ...words]).buffer);
}

/** The reverse of `assemble`, with every operand as words. */
export function instructionsOf(bytes) {
  const [words, instructions] = [new Uint32Array(bytes.slice().buffer), []];
  for (let at = 5; at < words.length; at += words[at] >>> 16)
    instructions.push([words[at] & 0xffff, ...words.subarray(at + 1, at + (words[at] >>> 16))]);
  return instructions;
}

export const basicTypes = [
  [Op.TypeVoid, "%void"],
  [Op.TypeFunction, "%signature", "%void"],
  [Op.TypeFloat, "%float", 32],
  [Op.TypeInt, "%uint", 32, 0],
];

export const procedure = (id, ...body) => [
  [Op.Function, "%void", id, 0, "%signature"],
  [Op.Label, `${id}.start`],
  ...body,
  [Op.Return],
  [Op.FunctionEnd],
];

export const variable = (id, type, storage) => [
  [Op.TypePointer, `${id}.pointer`, storage, type],
  [Op.Variable, `${id}.pointer`, id, storage],
];

export const bound = (id, set, binding) => [
  [Op.Name, id, id.slice(1)],
  [Op.Decorate, id, Decoration.DescriptorSet, set],
  [Op.Decorate, id, Decoration.Binding, binding],
];
