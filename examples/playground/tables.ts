// The metadata as tables: resources, each buffer's layout, inputs and outputs.
import type { DataType, Member, Metadata, Resource, ScalarType, Varying } from "shadercross-wasm";
import { element } from "./dom.js";

type Row = { cells: (string | number)[]; faint?: boolean };

const KINDS: Partial<Record<Resource["kind"], string>> = {
  uniformBuffer: "uniform",
  storageBuffer: "storage",
  storageTexture: "RW texture",
};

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
function typeName(type: DataType): string {
  if (type.kind === "scalar" || type.kind === "vector")
    return vectorName(type.scalar, type.kind === "vector" ? type.vectorSize : 1);
  if (type.kind === "matrix")
    return `${type.rowMajor ? "" : "row_major "}${scalarName(type.scalar)}${type.columns}x${type.rows}`;
  if (type.kind === "array") return typeName(type.element).replace(/\[|$/, `[${type.length || ""}]$&`);
  return type.kind === "struct" ? type.name : "pointer";
}

/** With the gaps, and the members of nested structs. An array shows its first element. */
function layoutRows(members: readonly Member[], size: number, base = 0, prefix = ""): Row[] {
  const rows: Row[] = [];
  let end = 0;
  const padTo = (offset: number) =>
    offset > end && rows.push({ cells: ["padding", "", base + end, offset - end], faint: true });
  for (const { name, type, offset, size } of members.toSorted((a, b) => a.offset - b.offset)) {
    padTo(offset);
    rows.push({
      cells: [
        prefix + name,
        typeName(type),
        base + offset,
        type.kind === "array" ? `${type.length || "n"} × ${type.stride}` : size,
      ],
    });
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
  const listed = members ?? (item ? [{ name: "element", offset: 0, size: item.stride, type: item.type }] : []);
  return table(
    name,
    item ? `stride ${item.stride}` : `${size} bytes`,
    ["Member", "Type", "Offset", "Size"],
    layoutRows(listed, item?.stride ?? size),
  );
}

function resourceRow(resource: Resource, index: number, { wgsl }: Metadata): Row {
  const { name, kind, set, binding, count, used, mslIndex } = resource;
  const places = wgsl?.bindings
    .filter((binding) => binding.resource === index)
    .map(({ group, binding }) => `${group}:${binding}`);
  return {
    cells: [
      count === 1 ? name : `${name}[${count || ""}]`,
      KINDS[kind] ?? kind,
      `${set}:${binding}`,
      mslIndex ?? "",
      places?.join(" ") ?? "",
    ],
    faint: !used,
  };
}

function varyingTable(title: string, varyings: readonly Varying[]): HTMLElement[] {
  const rows = varyings.map(({ name, semantic, scalar, vectorSize, location }) => ({
    cells: [name, vectorName(scalar, vectorSize), semantic ?? "", location],
  }));
  return table(title, "", ["Name", "Type", "Semantic", "Location"], rows);
}

export function tablesOf(metadata: Metadata): HTMLElement[] {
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
      metadata.stage === "compute" ? [{ cells: metadata.threadCount }] : [],
    ),
  ];
}
