// Checks that the stages of a build's pipelines fit together, in each combination of their variants.
import { messageOf, unplacedError, unplacedWarning } from "../errors.js";
import { labelOf, macroText, variantKey } from "../pack/keys.js";
import { checkPipeline } from "../pipeline/check.js";
import { STAGE_SUFFIXES } from "../stages.js";
import type { AnyCompiledShader, Defines, Diagnostic } from "../types.js";
import type { Unit } from "./plan.js";
import type { BuildOptions } from "./types.js";

/** The parts of the metadata that no other stage sees. Variants that differ only in these are checked once. */
const PRIVATE = new Set(["resources", "pushConstants", "specConstants", "counts", "wgsl", "statistics"]);
const BETWEEN = ["tessellationControl", "tessellationEvaluation", "geometry"];

interface Variant {
  values: Defines | undefined;
  /** The first shader that had the same interface. */
  like: AnyCompiledShader;
}

/** The shaders of one name. */
interface Named {
  name: string;
  /** Of its file, without the stage. */
  stem: string;
  stage: AnyCompiledShader["stage"];
  variants: Variant[];
  interfaces: Map<string, AnyCompiledShader>;
}

function interfaceOf(metadata: AnyCompiledShader["metadata"]): unknown {
  const shared = Object.entries(metadata).filter(([key]) => !PRIVATE.has(key) && key !== "views");
  return [shared, metadata.views?.map((view) => [view.targets, interfaceOf(view.metadata)])];
}

function stemOf(name: string, { stage }: AnyCompiledShader): string {
  const dot = name.lastIndexOf(".");
  return [...STAGE_SUFFIXES[stage], stage].includes(name.slice(dot + 1).toLowerCase()) ? name.slice(0, dot) : name;
}

function grouped<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

const firstOfEach = <Item>(items: Item[], keyOf: (item: Item) => string) =>
  [...grouped(items, keyOf).values()].map(([first]) => first as Item);

/** One for each way in which the stages' interfaces meet. Variants meet where they agree on the axes that both have. */
function chainsOf(stages: readonly Named[]): AnyCompiledShader[][] {
  const axes = stages.map(({ variants }) => new Set(variants.flatMap(({ values }) => Object.keys(values ?? {}))));
  const ids = new Map(stages.flatMap((it) => [...it.interfaces.values()]).map((like, id) => [like, id]));
  const keyOf = (chain: Variant[], macros: string[]) =>
    JSON.stringify(
      macros.map((macro) => macroText(chain.map(({ values }) => values?.[macro]).find((it) => it !== undefined))),
    );
  const idsOf = (chain: Variant[]) => chain.map(({ like }) => ids.get(like)).join();
  const shared = (one: Set<string>[], other: Set<string>[]) =>
    one.flatMap((it) => [...it]).filter((macro) => other.some((it) => it.has(macro)));

  let chains: Variant[][] = [[]];
  for (const [at, { variants }] of stages.entries()) {
    const [before, own, after] = [axes.slice(0, at), axes.slice(at, at + 1), axes.slice(at + 1)];
    const [behind, outside, ahead] = [
      shared(own, before),
      shared(own, [...before, ...after]),
      shared([...before, ...own], after),
    ];
    const sorted = [...grouped(variants, ({ values }) => variantKey(values))].sort(([a], [b]) => (a < b ? -1 : 1));
    const distinct = firstOfEach(
      sorted.flatMap(([, same]) => same),
      (it) => idsOf([it]) + keyOf([it], outside),
    );
    const partners = grouped(distinct, (it) => keyOf([it], behind));
    const longer = chains.flatMap((chain) => partners.get(keyOf(chain, behind))?.map((it) => [...chain, it]) ?? []);
    chains = firstOfEach(longer, (chain) => idsOf(chain) + keyOf(chain, ahead));
  }
  return chains.map((chain) => chain.map(({ like, values }) => ({ ...like, variant: values })));
}

/** A fault that many variants share is given once, with the first that has it. */
function faultsOf(stages: readonly Named[], report: (fault: Diagnostic, shaders: string) => Diagnostic): Diagnostic[] {
  const found = chainsOf(stages).flatMap((chain) => {
    const labels = chain.map(({ name, variant }) => labelOf(name, variantKey(variant)));
    return checkPipeline(...chain).map((fault) => ({
      key: labels.reduce((text, label) => text.replaceAll(label, ""), fault.file + fault.message),
      diagnostic: report(fault, labels.join(", ")),
    }));
  });
  return firstOfEach(found, ({ key }) => key).map(({ diagnostic }) => diagnostic);
}

export class Links {
  readonly #byName = new Map<string, Named>();

  constructor(
    private readonly options: Pick<BuildOptions, "pipelines" | "shard">,
    private readonly owner: string,
  ) {}

  add(shader: AnyCompiledShader, unit: Unit): void {
    if (this.options.pipelines === false) return;
    const { name, stage } = shader;
    let named = this.#byName.get(name);
    if (!named) {
      named = { name, stem: stemOf(unit.name, shader), stage, variants: [], interfaces: new Map() };
      this.#byName.set(name, named);
    }
    const key = JSON.stringify(interfaceOf(shader.metadata));
    if (!named.interfaces.has(key)) named.interfaces.set(key, shader);
    named.variants.push({ values: shader.variant, like: named.interfaces.get(key) ?? shader });
  }

  check(): Diagnostic[] {
    const pipelines = Object.entries(this.options.pipelines || {});
    const listed = new Set(pipelines.flatMap(([, names]) => names.map((name) => name.normalize("NFC"))));
    return [
      ...pipelines.flatMap(([pipeline, names]) => this.#checkNamed(pipeline, names)),
      ...this.#checkPairs(listed),
    ];
  }

  #checkNamed(pipeline: string, names: readonly string[]): Diagnostic[] {
    const argument = `${this.owner}.pipelines.${pipeline}`;
    const stages = names.flatMap((name) => {
      const named = this.#byName.get(name.normalize("NFC"));
      if (named || this.options.shard) return named ?? [];
      const known = [...this.#byName.keys()].sort();
      throw new TypeError(
        `${argument} names ${name}, which is no shader of this build; it has ${known.slice(0, 20).join(", ")}${known.length > 20 ? " and more" : ""}`,
      );
    });
    if (stages.length < names.length) return [];
    try {
      return faultsOf(stages, ({ severity, code, message, file }, shaders) =>
        (severity === "error" ? unplacedError : unplacedWarning)(
          code,
          `in the pipeline ${pipeline} (${shaders}): ${message}`,
          file,
        ),
      );
    } catch (cause) {
      throw new TypeError(`${argument}: ${messageOf(cause)}`, { cause });
    }
  }

  /** A name is only a hint that two shaders are used together, so these are warnings. */
  #checkPairs(listed: ReadonlySet<string>): Diagnostic[] {
    const families = grouped(
      [...this.#byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1)),
      ({ stem }) => stem,
    );
    return [...families.values()].flatMap((family) => {
      const pair = ["vertex", "fragment"].flatMap((stage) => {
        const all = family.filter((it) => it.stage === stage);
        return all.length === 1 && !listed.has(all[0]?.name ?? "") ? all : [];
      });
      const isMixed = pair.some(({ stage, interfaces }) => [...interfaces.values()].some((it) => it.stage !== stage));
      if (pair.length < 2 || isMixed || family.some(({ stage }) => BETWEEN.includes(stage))) return [];
      return faultsOf(pair, ({ message, file }, shaders) =>
        unplacedWarning("stage-mismatch", `if these are used together (${shaders}): ${message}`, file),
      );
    });
  }
}
