// HLSL's types. Equal types are one object.

export const SCALARS = ["int", "uint", "float", "bool"];
const known = new Map();
const intern = (type) => known.get(type.name) ?? known.set(type.name, type).get(type.name);

export const scalarOf = (scalar) => intern({ kind: "scalar", name: scalar, scalar, count: 1 });
export const vectorOf = (scalar, count) =>
  count === 1 ? scalarOf(scalar) : intern({ kind: "vector", name: scalar + count, scalar, count });
export const matrixOf = (scalar, rows, columns) =>
  intern({ kind: "matrix", name: `${scalar}${rows}x${columns}`, scalar, rows, columns, count: rows * columns });
export const [INT, UINT, FLOAT, BOOL] = SCALARS.map(scalarOf);

export function arrayOf(element, length) {
  element.arrays ??= [];
  const name = element.name.replace(/(?=\[)|$/, `[${length}]`);
  return (element.arrays[length] ??= { kind: "array", name, element, length, count: element.count * length });
}

/** `fields` are { name, type, bits }, those of a base first. */
export const structOf = (name, fields) => ({
  kind: "struct",
  name,
  fields,
  count: fields.reduce((sum, { type }) => sum + type.count, 0),
});

export const withScalar = (type, scalar) =>
  type.kind === "matrix" ? matrixOf(scalar, type.rows, type.columns) : vectorOf(scalar, type.count);
export const isInteger = ({ scalar }) => scalar === "int" || scalar === "uint";
export const isThin = ({ rows, columns }) => rows === 1 || columns === 1;
export const declaration = (type, name) => type.name.replace(/(?=\[)|$/, ` ${name}`);

/** Whether `test` holds for the type or any type or field in it. */
export function contains(type, test) {
  return (
    test(type) ||
    (type.element
      ? contains(type.element, test)
      : !!type.fields?.some((field) => test(field) || contains(field.type, test)))
  );
}

/** DXC's DXIL fills such a type wrongly from braces, or from a scalar other than zero. */
export const hasBitFields = (type) => contains(type, ({ bits }) => bits);

/** The scalars, vectors and matrices in a type, as { path, type }. */
export function leavesOf(type, path = "") {
  if (type.fields) return type.fields.flatMap((field) => leavesOf(field.type, `${path}.${field.name}`));
  if (type.element)
    return Array.from({ length: type.length }, (_, index) => leavesOf(type.element, `${path}[${index}]`)).flat();
  return [{ path, type }];
}
