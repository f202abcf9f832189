// Metadata as tables for a terminal.
import { printable } from "../errors.js";
import type {
  AnyMetadata,
  DataType,
  Member,
  OtherStageMetadata,
  Resource,
  ScalarType,
  SourceFacts,
  Varying,
} from "../metadata.js";
import { stageInWords as words } from "../stages.js";
import { heading } from "./terminal.js";

type Cell = string | number | undefined;

const HLSL_SCALARS: Partial<Record<ScalarType, string>> = {
  int32: "int",
  uint32: "uint",
  float16: "half",
  float32: "float",
  float64: "double",
};

/** Columns of numbers are set to the right, and empty ones left out. Nothing at all where there are no rows. */
export function table(titles: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  const columns = titles.flatMap((title, index) => {
    const cells = rows.map((row) => row[index]);
    if (cells.every((cell) => cell === undefined || cell === "")) return [];
    const texts = [title, ...cells.map((cell) => printable(String(cell ?? "")))];
    const width = texts.reduce((widest, text) => Math.max(widest, text.length), 0);
    const isNumeric = cells.every((cell) => typeof cell !== "string");
    return [texts.map((text) => (isNumeric ? text.padStart(width) : text.padEnd(width)))];
  });
  const lines = (columns[0] ?? []).map((_, row) => `  ${columns.map((column) => column[row]).join("  ")}`.trimEnd());
  return lines.length === 0 ? [] : [lines.map((line, row) => (row === 0 ? heading(line) : line)).join("\n")];
}

const listed = (...items: (string | false | undefined)[]) => items.filter(Boolean).join(", ");
const vectorName = (scalar: ScalarType, size = 1) =>
  (HLSL_SCALARS[scalar] ?? (scalar === "bool" ? scalar : `${scalar}_t`)) + (size > 1 ? size : "");

function typeName(type: DataType, dimensions = ""): string {
  if (type.kind === "array") return typeName(type.element, `${dimensions}[${type.length || ""}]`);
  if (type.kind === "struct") return (type.name || "struct") + dimensions;
  if (type.kind === "pointer") return `${type.pointee}*${dimensions}`;
  // HLSL's terms mirror SPIR-V's.
  if (type.kind === "matrix")
    return `${type.rowMajor ? "" : "row_major "}${vectorName(type.scalar)}${type.columns}x${type.rows}${dimensions}`;
  return vectorName(type.scalar, type.kind === "vector" ? type.vectorSize : 1) + dimensions;
}

const factCells = (facts: SourceFacts): Cell[] => [
  facts.default?.toString(),
  listed(facts.used === false && "unused", facts.comment?.split("\n")[0]),
];

/** Offsets count from the buffer's start, and within an array they are its first element's. */
function memberRows(members: readonly Member[], base = 0, indent = ""): Cell[][] {
  return members.flatMap((member) => {
    const { name, offset, size, type } = member;
    let inner = type;
    while (inner.kind === "array") inner = inner.element;
    const row = [base + offset, size, "stride" in type ? type.stride : undefined, indent + name, typeName(type)];
    return [
      [...row, ...factCells(member)],
      ...(inner.kind === "struct" ? memberRows(inner.members, base + offset, `${indent}  `) : []),
    ];
  });
}

function layout(title: string, members: readonly Member[] = []): string[] {
  return table(["Offset", "Size", "Stride", "Member", "Type", "Default", "Notes"], memberRows(members)).map(
    (rows) => `  ${printable(title)}\n${rows}`,
  );
}

function resourceRow(resource: Resource): Cell[] {
  const { name, kind, count, set, binding, slot, mslIndex, image, element, access, used, comparison } = resource;
  const shape =
    image &&
    `${image.dimension}${image.arrayed ? " array" : ""}${image.multisampled ? " multisampled" : ""} ${image.format ?? vectorName(image.scalar)}`;
  const metalTable = kind === "sampler" ? "sampler" : image ? "texture" : "buffer";
  return [
    (name || "(unnamed)") + (count === 1 ? "" : `[${count || ""}]`),
    words(kind),
    shape ?? (element && typeName(element.type)),
    set,
    resource.register ?? binding,
    slot && `${words(slot.group).replace(/s$/, "")} ${slot.index}`,
    mslIndex === undefined ? undefined : `${metalTable} ${mslIndex}`,
    listed(
      access !== "read" && access,
      comparison && "comparison",
      resource.hiddenCounter && "counter",
      !used && "unused",
    ),
  ];
}

function varyings(title: string, list: readonly Varying[], builtIns: readonly string[]): string[] {
  const rows = list.map(
    ({
      name,
      scalar,
      vectorSize,
      location,
      locationCount,
      semantic,
      interpolation,
      sampling,
      patch,
      perPrimitive,
      stream,
    }): Cell[] => {
      return [
        name,
        vectorName(scalar, vectorSize),
        location,
        semantic,
        listed(
          interpolation,
          sampling,
          patch && "per patch",
          perPrimitive && "per primitive",
          stream !== undefined && `stream ${stream}`,
          locationCount !== undefined && `${locationCount} locations`,
        ),
      ];
    },
  );
  return table(
    [title, "Type", "Location", "Semantic", "Notes"],
    [...rows, ...builtIns.map((name) => [name, undefined, undefined, undefined, "built-in"])],
  );
}

/** What the stages that SDL lacks say of their patches, primitives and payloads. */
function stageRows(metadata: Partial<Omit<OtherStageMetadata, "stage" | "counts">>): Cell[][] {
  const { tessellation, inputPrimitive, outputPrimitive, maxVertices, maxPrimitives, instances, payloadSize } =
    metadata;
  const all = { ...tessellation, inputPrimitive, outputPrimitive, maxVertices, maxPrimitives, instances, payloadSize };
  return Object.entries(all).flatMap(([key, value]) => (value === undefined ? [] : [[words(key), words(`${value}`)]]));
}

export function describeShader(label: string, metadata: AnyMetadata | OtherStageMetadata): string {
  const { stage, entryPoint, counts, resources, pushConstants, specConstants } = metadata;
  const threads =
    "threadCount" in metadata && metadata.threadCount ? `, ${metadata.threadCount.join(" x ")} threads` : "";
  const named = entryPoint && `, entry point ${entryPoint}`;
  const kind = stage === "library" ? stage : `${words(stage)} shader${named}${threads}`;
  const title = heading(printable(`${label}: ${kind}`));
  const entryPoints = metadata.stage === "library" ? metadata.entryPoints : [];
  const sdlCounts = Object.entries<number>({ ...counts }).map(([group, count]) => `${words(group)} ${count}`);
  const statistics = Object.entries<number>({ ...metadata.statistics }).map(([key, count]) => `${words(key)} ${count}`);
  return [
    [
      title,
      ...(counts && !metadata.convention ? [`SDL GPU: ${sdlCounts.join(", ")}`] : []),
      ...(metadata.statistics ? [`Statistics: ${statistics.join(", ")}`] : []),
    ].join("\n  "),
    ...(metadata.stripped ? ["  The pack is stripped, so its resources, inputs and outputs are not known."] : []),
    ...table(["Property", "Value"], stageRows(metadata)),
    ...table(
      ["Entry point", "Stage", "Resources"],
      entryPoints.map((it) => [it.name, words(it.stage), it.resources.join(", ")]),
    ),
    ...table(["Resource", "Kind", "Type", "Set", "Binding", "SDL slot", "Metal", "Notes"], resources.map(resourceRow)),
    ...resources.flatMap(({ name, size, element, members }) =>
      layout(`${name}: ${element ? `${element.stride} bytes an element` : `${size} bytes`}`, members),
    ),
    ...pushConstants.flatMap(({ name, size, members }) => layout(`${name}: ${size} bytes of push constants`, members)),
    ...(metadata.counts ? [] : (metadata.shaderRecords ?? [])).flatMap(({ name, size, members }) =>
      layout(`${name}: ${size} bytes of a shader record`, members),
    ),
    ...table(
      ["Constant", "Type", "Id", "Default"],
      specConstants.map((it) => [it.name, vectorName(it.scalar), it.id, String(it.default)]),
    ),
    ...varyings("Input", metadata.inputs, metadata.builtInInputs),
    ...varyings("Output", metadata.outputs, metadata.builtInOutputs),
    ...(metadata.views ?? []).map((view) =>
      describeShader(`${label}, in ${view.targets.join(" and ")}`, view.metadata),
    ),
  ].join("\n\n");
}
