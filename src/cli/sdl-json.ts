// AnyMetadata as SDL_shadercross's `-d JSON` writes it, to the byte.
import type { AnyMetadata, ScalarType, Varying } from "../metadata.js";

const TYPE_NAMES: Partial<Record<ScalarType, string>> = {
  ...{ int8: "byte", int16: "short", int32: "int", int64: "long" },
  ...{ uint8: "ubyte", uint16: "ushort", uint32: "uint", uint64: "ulong" },
  ...{ float16: "half", float32: "float", float64: "double" },
};

const object = (fields: readonly (readonly [key: string, json: string | number])[]) =>
  `{ ${fields.map(([key, json]) => `"${key}": ${json}`).join(", ")} }`;
const snakeCase = (name: string) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function typeName({ scalar, vectorSize }: Varying): string {
  const name = TYPE_NAMES[scalar];
  return name === undefined ? "unknown" : `${name}${vectorSize > 1 ? vectorSize : ""}`;
}

/** SDL_shadercross gives SPIR-V's names. For HLSL those are DXC's, which it makes from the semantics. */
export function sdlJson(metadata: AnyMetadata, isFromHlsl: boolean): string {
  const list = (varyings: readonly Varying[], prefix: string) => {
    const nameOf = ({ name, semantic }: Varying) =>
      isFromHlsl && semantic !== undefined ? `${prefix}.var.${semantic}` : name;
    return `[${varyings
      .map((it) =>
        object([
          ["name", JSON.stringify(nameOf(it))],
          ["type", `"${typeName(it)}"`],
          ["location", it.location],
        ]),
      )
      .join(", ")}]`;
  };
  const counts = Object.entries<number>({ ...metadata.counts }).map(
    ([name, count]) => [snakeCase(name), count] as const,
  );
  const rest =
    metadata.stage === "compute"
      ? metadata.threadCount.map((count, axis) => [`threadcount_${"xyz"[axis]}`, count] as const)
      : ([
          ["inputs", list(metadata.inputs, "in")],
          ["outputs", list(metadata.outputs, "out")],
        ] as const);
  return `${object([...counts, ...rest])}\n`;
}
