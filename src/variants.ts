// Turns a shader's axes of defines into one shader for each variant.
import { checkShader, checkVariant, isRecord, wrongArgument } from "./arguments.js";
import { macroText } from "./pack/keys.js";
import type { AnyShader, Defines } from "./types.js";

type Value = Defines[string];

/** Counted before exclusions, so that a refusal takes no time. */
const MAX_COMBINATIONS = 100_000;

/** Matches the variants that have all of these values; a list stands for any of its values. Or a test of a variant. */
export type Exclusion = Readonly<Record<string, Value | readonly Value[]>> | ((variant: Defines) => boolean);

export interface Permutations {
  /** The values that each macro takes, such as `{ FOG: [false, true], LIGHTS: [1, 4] }`. */
  axes?: Readonly<Record<string, readonly Value[]>>;
  /** The combinations that are left out. */
  exclude?: readonly Exclusion[];
}

type Axes = NonNullable<Permutations["axes"]>;
type VariantOf<S> = S extends unknown ? Omit<S, keyof Permutations | "variant"> & { variant?: Defines } : never;

function checkAxes(axes: unknown, owner: string): asserts axes is Axes {
  if (!isRecord(axes)) throw wrongArgument(`${owner}.axes`, "a plain object such as { FOG: [false, true] }", axes);
  for (const [macro, values] of Object.entries(axes)) {
    if (!Array.isArray(values)) throw wrongArgument(`${owner}.axes.${macro}`, "an array of values", values);
    if (values.length === 0) throw new TypeError(`${owner}.axes.${macro} must have at least one value`);
  }
  const lengths = Object.values(axes as Axes).map((values) => values.length);
  const combinations = lengths.reduce((product, length) => product * length, 1);
  if (combinations > MAX_COMBINATIONS) {
    throw new RangeError(
      `${owner}.axes has ${combinations} combinations before exclusions, and the limit for one shader is ${MAX_COMBINATIONS}`,
    );
  }
  for (const [macro, values] of Object.entries(axes as Axes)) {
    const seen = new Set<string | undefined>();
    for (const value of values) {
      checkVariant({ [macro]: value }, owner, "axes");
      if (seen.has(macroText(value)))
        throw new TypeError(
          `${owner}.axes.${macro} must have distinct values, but ${String(value)} repeats an earlier one`,
        );
      seen.add(macroText(value));
    }
  }
}

/** A misspelt exclusion would match nothing and go unnoticed, so it is refused. */
function testOf(exclusion: Exclusion, axes: Axes, argument: string): (variant: Defines) => boolean {
  if (typeof exclusion === "function") return exclusion;
  if (!isRecord(exclusion)) throw wrongArgument(argument, "a function, or a plain object of values by axis", exclusion);
  const conditions = Object.entries(exclusion).map(([macro, wanted]) => {
    const values = Object.hasOwn(axes, macro) ? axes[macro] : undefined;
    if (!values)
      throw wrongArgument(
        `each name in ${argument}`,
        `an axis (${Object.keys(axes).join(", ") || "there is none"})`,
        macro,
      );
    const matches = [wanted].flat().map((value) => {
      const position =
        typeof value === "object" ? -1 : values.findIndex((known) => macroText(known) === macroText(value));
      if (position < 0)
        throw wrongArgument(`${argument}.${macro}`, `among the values of its axis (${values.join(", ")})`, value);
      return values[position];
    });
    return { macro, matches: new Set(matches) };
  });
  return (variant) => conditions.every(({ macro, matches }) => matches.has(variant[macro]));
}

/** `variantsOf`, for a shader that errors call `argument`. */
export function expandVariants(declaration: AnyShader & Permutations, argument: string): AnyShader[] {
  if (!isRecord(declaration)) throw wrongArgument(argument, "an object with a source or a path, and axes", declaration);
  const { axes = {}, exclude = [], ...shader } = declaration;
  checkShader(shader, argument);
  checkAxes(axes, argument);
  if (!Array.isArray(exclude)) throw wrongArgument(`${argument}.exclude`, "an array of exclusions", exclude);
  const exclusions = Array.from(exclude as Exclusion[], (exclusion, position) =>
    testOf(exclusion, axes, `${argument}.exclude[${position}]`),
  );
  if (Object.keys(axes).length === 0) return [shader];

  let variants: Defines[] = [{ ...shader.variant }];
  for (const [macro, values] of Object.entries(axes))
    variants = variants.flatMap((variant) => values.map((value) => ({ ...variant, [macro]: value })));
  variants = variants.filter((variant) => !exclusions.some((matches) => matches(variant)));
  if (variants.length === 0) throw new TypeError(`${argument}.exclude must leave at least one variant`);
  return variants.map((variant) => ({ ...shader, variant }));
}

/** One shader for each combination of the `axes` that is not excluded, ready for `compileAll`. The last axis changes fastest. */
export function variantsOf<const S extends AnyShader & Permutations>(shader: S): VariantOf<S>[];
export function variantsOf(shader: AnyShader & Permutations): AnyShader[] {
  return expandVariants(shader, "shader");
}
