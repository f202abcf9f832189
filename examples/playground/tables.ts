// The metadata as tables: resources, each buffer's layout, inputs and outputs.
import type { AnyMetadata, DataType, Member, Resource, ScalarType, Varying } from "shadercross-wasm";
import { element } from "./dom.js";
import { bytesOf } from "./properties.js";

type Row = { cells: (string | number)[]; faint?: boolean };

const ACCESS = { read: "read-only", write: "write-only", readwrite: "read-write" };

function kindOf({ kind, access }: Resource): string {
  if (kind === "storageBuffer" || kind === "texelBuffer") return `${ACCESS[access]} buffer`;
  if (kind === "storageTexture") return `${ACCESS[access]} texture`;
  return kind === "uniformBuffer" ? "uniform" : kind.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

function table(title: string, note: string, headings: string[], rows: Row[]): HTMLElement[] {
  if (rows.length === 0) return [];
  const body = rows.map(({ cells, faint }) =>
    element("tr", faint ? { class: "faint" } : {}, ...cells.map((cell) => element("td", {}, String(cell)))),
  );
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  return [
    element(
      "table",
      {},
      element("caption", {}, `${title} `, element("small", {}, note)),
      element("thead", {}, head),
      element("tbody", {}, ...body),
    ),
  ];
}

const scalarName = (scalar: ScalarType) =>
  ({ float16: "half", float64: "double" })[scalar as string] ?? scalar.replace("32", "").replace(/\d+$/, "$&_t");
const vectorName = (scalar: ScalarType, size: number) => `${scalarName(scalar)}${size > 1 ? size : ""}`;

/** As HLSL spells it. */
function typeName(type: DataType, written?: string): string {
  if (type.kind === "scalar" || type.kind === "vector")
    return written ?? vectorName(type.scalar, type.kind === "vector" ? type.vectorSize : 1);
  if (type.kind === "matrix")
    return `${type.rowMajor ? "" : "row_major "}${scalarName(type.scalar)}${type.columns}x${type.rows}`;
  if (type.kind === "array") return typeName(type.element, written).replace(/\[|$/, `[${type.length || ""}]$&`);
  return type.kind === "struct" ? type.name : "pointer";
}

/** Without the padding that follows it in an array. */
function sizeOf(type: DataType): number {
  if (type.kind === "struct") return Math.max(0, ...type.members.map(({ offset, size }) => offset + size));
  if (type.kind === "array") return type.length * type.stride;
  if (type.kind === "matrix") return type.stride * (type.rowMajor ? type.rows : type.columns);
  return type.kind === "pointer" ? 8 : bytesOf(type.scalar) * (type.kind === "vector" ? type.vectorSize : 1);
}

function sizeCell({ type, size }: Member): string | number {
  if (type.kind !== "array") return size;
  const each = sizeOf(type.element);
  return `${type.length || "n"} × ${each}${each === type.stride ? "" : `, stride ${type.stride}`}`;
}

/** With the gaps, and the members of nested structs. An array shows its first element. */
function layoutRows(members: readonly Member[], size: number, base = 0, prefix = ""): Row[] {
  const rows: Row[] = [];
  let end = 0;
  const padTo = (offset: number) =>
    offset > end && rows.push({ cells: ["padding", "", base + end, offset - end], faint: true });
  for (const member of members.toSorted((a, b) => a.offset - b.offset)) {
    const { name, type, offset, size, sourceType } = member;
    padTo(offset);
    rows.push({ cells: [prefix + name, typeName(type, sourceType), base + offset, sizeCell(member)] });
    let [inner, path] = [type, prefix + name];
    while (inner.kind === "array") [inner, path] = [inner.element, `${path}[0]`];
    if (inner.kind === "struct") rows.push(...layoutRows(inner.members, 0, base + offset, `${path}.`));
    end = Math.max(end, offset + size);
  }
  padTo(size);
  return rows;
}

function layoutTable({
  name,
  members,
  element: item,
  size = 0,
}: Pick<Resource, "name" | "members" | "element" | "size">): HTMLElement[] {
  const listed = members ?? (item ? [{ name: "element", offset: 0, size: sizeOf(item.type), type: item.type }] : []);
  return table(
    name,
    item ? `stride ${item.stride}` : `${size} bytes`,
    ["Member", "Type", "Offset", "Size"],
    layoutRows(listed, item?.stride ?? size),
  );
}

function resourceRow(resource: Resource, index: number, metadata: AnyMetadata): Row {
  const wgsl = "wgsl" in metadata ? metadata.wgsl : undefined;
  const { name, set, binding, count, used, mslIndex } = resource;
  const places = wgsl?.bindings
    .filter((binding) => binding.resource === index)
    .map(({ group, binding }) => `${group}:${binding}`);
  return {
    cells: [
      count === 1 ? name : `${name}[${count || ""}]`,
      kindOf(resource),
      `${set}:${binding}`,
      mslIndex ?? "",
      places?.join(" ") ?? "",
    ],
    faint: !used,
  };
}

function varyingTable(title: string, varyings: readonly Varying[]): HTMLElement[] {
  // A matrix or an array takes a location for each row or element.
  const rows = varyings.map(({ name, semantic = "", scalar, vectorSize, location, locationCount: count }) => ({
    cells: count
      ? [name, `${count} × ${vectorName(scalar, vectorSize)}`, semantic, `${location} to ${location + count - 1}`]
      : [name, vectorName(scalar, vectorSize), semantic, location],
  }));
  return table(title, "", ["Name", "Type", "Semantic", "Location"], rows);
}

export function tablesOf(metadata: AnyMetadata): HTMLElement[] {
  const { resources, pushConstants, inputs, outputs } = metadata;
  return [
    ...table(
      "Resources",
      "set:binding",
      ["Name", "Kind", "Vulkan", "Metal", "WebGPU"],
      resources.map((resource, index) => resourceRow(resource, index, metadata)),
    ),
    ...[...resources, ...pushConstants].flatMap(layoutTable),
    ...varyingTable("Inputs", inputs),
    ...varyingTable("Outputs", outputs),
    ...table(
      "Threads",
      "in a workgroup",
      ["x", "y", "z"],
      "threadCount" in metadata && metadata.threadCount ? [{ cells: metadata.threadCount }] : [],
    ),
  ];
}
