// Reads command lines, and describes them.
import { parseArgs } from "node:util";

export interface Flag {
  short?: string;
  /** What the help calls its value. A flag without one is a switch. */
  value?: string;
  /** The values that it takes, in any letter case. */
  choices?: readonly string[];
  help: string;
}

type Flags = Readonly<Record<string, Flag>>;
type ValueOf<F> = F extends { choices: readonly (infer Choice)[] } ? Choice : string;
/** Of each flag that was given: its values in order, or true for a switch. */
export type Given<Table> = {
  [Name in keyof Table]?: Table[Name] extends { value: string } ? ValueOf<Table[Name]>[] : true;
};

export const HELP_FLAG = { help: { short: "h", help: "Show this help." } } as const;

export function choose<Choice extends string>(flag: string, choices: readonly Choice[], value: string): Choice {
  const choice = choices.find((known) => known.toLowerCase() === value.toLowerCase());
  if (choice === undefined) throw new Error(`${flag} takes ${choices.join(", ")}, not '${value}'`);
  return choice;
}

export function parseFlags<const Table extends Flags>(
  args: string[],
  table: Table,
): { flags: Given<Table>; positionals: string[] } {
  const options = Object.entries(table).map(
    ([name, { short, value }]) => [name, { type: value ? "string" : "boolean", ...(short && { short }) }] as const,
  );
  // Strict parsing refuses a value that starts with a dash, which SDL_shadercross takes.
  const { tokens, positionals } = parseArgs({
    args,
    options: Object.fromEntries(options),
    strict: false,
    tokens: true,
  });
  const flags: Record<string, string[] | true> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value } = token;
    const flag = Object.hasOwn(table, name) ? table[name] : undefined;
    if (!flag) throw new Error(`there is no option ${args[token.index]}; --help lists the options`);
    if (!flag.value && value !== undefined) throw new Error(`${rawName} takes no value`);
    if (flag.value && !value) throw new Error(`${rawName} needs a value: ${flag.choices?.join(", ") ?? flag.value}`);
    const earlier = flags[name];
    flags[name] = value === undefined || [
      ...(Array.isArray(earlier) ? earlier : []),
      flag.choices ? choose(rawName, flag.choices, value) : value,
    ];
  }
  return { flags: flags as Given<Table>, positionals };
}

export function helpText(introduction: string, table: Flags): string {
  const rows = Object.entries(table).map(([name, { short, value, choices, help }]) => ({
    spelling: `${short ? `-${short},` : "   "} --${name}${value ? ` <${value}>` : ""}`,
    help: choices ? `${help} [${choices.join(", ")}]` : help,
  }));
  const width = Math.max(...rows.map(({ spelling }) => spelling.length));
  return `${introduction}\n\nOptions:\n${rows.map(({ spelling, help }) => `  ${spelling.padEnd(width)}  ${help}`).join("\n")}`;
}

/** Without the fields that are undefined, so that it can be spread over defaults. */
export function defined<Fields extends object>(fields: Fields): Partial<Fields> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<Fields>;
}
