// Tells what a compile depends on apart from where its files are, so that its outcome can serve another checkout.
//
// A path that the compiler asks for starts from an anchor (the source's folder, or a folder to search), or else an
// `#include` has spelled it in full. Only the first kind moves with a checkout. To tell them apart, the compiler is
// given the Nth anchor with "./" N times after its root: the system passes over that, and no include can spell it.
import path, { posix } from "node:path";
import type { Outcome } from "../compiler.js";
import type { Question, Trace } from "../files.js";
import type { Settings } from "../settings.js";
import type { Diagnostic } from "../types.js";

function split(file: string): { root: string; anchor: number; rest: string } {
  const { root } = path.parse(file);
  const marks = /^(\.\/)*/.exec(file.slice(root.length))?.[0] ?? "";
  return { root, anchor: marks.length / 2 - 1, rest: `/${file.slice(root.length + marks.length)}` };
}

function marked(file: string, anchor: number, onward = "."): string {
  const { root, rest } = split(file);
  return root + "./".repeat(anchor + 1) + posix.join(rest, onward).slice(1);
}

/** Questions in the form that is stored: a path from an anchor is "N:path". */
export interface Route {
  /** The outcome holds for this place alone. */
  isPinned: boolean;
  questions: Question[];
}

/** One source with one set of options, less its macros. */
export class Site {
  /** What the compiler is to be given. */
  readonly marked: Settings;
  /** Of the settings, what matters in any checkout. */
  readonly portable: unknown;
  readonly #anchors: string[];

  constructor(private readonly settings: Settings) {
    const { name = "", path: source = "", searchDirs, ...options } = settings;
    const [home, folders] = [posix.dirname(source), searchDirs?.map(({ absolute = "" }) => absolute) ?? []];
    // The names in debug information show whether two folders are the same, so with it all move as one.
    const anchorOf = (index: number) => (options.debug ? 0 : index + 1);
    this.#anchors = [home, ...folders];
    this.marked = {
      ...settings,
      path: marked(source, 0),
      searchDirs: searchDirs?.map((it, at) => ({ ...it, absolute: marked(folders[at] ?? "", anchorOf(at)) })),
    };
    // Files in memory are searched by these paths as they are given.
    this.portable = options.tables?.length
      ? settings
      : [
          options,
          this.#keepsName ? name : path.basename(name),
          folders.map((it) => options.debug && posix.relative(home, it)),
        ];
  }

  /** Debug information keeps a relative name whole. */
  get #keepsName(): boolean {
    return !!this.settings.debug && !path.isAbsolute(this.settings.name ?? "");
  }

  /** What diagnostics call the source, and then each file that was read. */
  namesIn({ questions, answers }: Trace): string[] {
    const reals = answers.flatMap((answer, at) => (questions[at]?.[0] === "read" && answer?.split("\0", 1)) || []);
    return [this.settings.name ?? "", ...reals];
  }

  routeOf(outcome: Outcome, trace: Trace): Route {
    const leavesRoot = trace.questions.some(([kind, file]) => kind === "linkTarget" && file.endsWith("/."));
    const isPinned = leavesRoot || !!this.settings.tables?.length || this.#showsPaths(outcome, trace);
    const fromAnchor = (file: string) => {
      const { root, anchor, rest } = split(file);
      const start = split(this.#anchors[anchor] ?? "");
      return anchor < 0 || root !== start.root ? file : `${anchor}:${posix.relative(start.rest, rest)}`;
    };
    return { isPinned, questions: isPinned ? trace.questions : trace.questions.map((it) => moved(it, fromAnchor)) };
  }

  questionsOf({ isPinned, questions }: Route): Question[] {
    const toPlace = (stored: string) => {
      const [, anchor, onward] = /^(\d+):(.*)$/s.exec(stored) ?? [];
      return anchor === undefined ? stored : marked(this.#anchors[Number(anchor)] ?? "", Number(anchor), onward);
    };
    return isPinned ? questions : questions.map((it) => moved(it, toPlace));
  }

  /** Equal wherever the route gives the same outcome. */
  answersOf(route: Route, trace: Trace): unknown {
    if (route.isPinned) return [this.settings, trace];
    const names = this.namesIn(trace);
    const answers = trace.questions.map(([kind, file], at) => {
      const answer = trace.answers[at];
      // After leaving a folder by "..", an include may come back into it by its name.
      if (kind === "linkTarget") return [answer, posix.basename(file)];
      // Of a file's real path, it only matters which others have the same.
      const [real = "", digest] = answer?.split("\0") ?? [];
      return kind === "read" && digest ? [names.indexOf(real), digest] : answer;
    });
    return [route.questions, answers];
  }

  /** An error can quote a path that was tried. */
  withoutMarks(diagnostics: Diagnostic[]): Diagnostic[] {
    if (!diagnostics.some(({ message }) => message.includes("/./"))) return diagnostics;
    const starts = this.#anchors.map((folder) => [split(folder).root, split(folder).rest.split("/")[1]]);
    const clean = (text: string) =>
      starts.reduce(
        (all, [root, top], at) => all.replaceAll(`'${root}${"./".repeat(at + 1)}${top}`, `'${root}${top}`),
        text,
      );
    return JSON.parse(JSON.stringify(diagnostics), (_, it: unknown) =>
      typeof it === "string" ? clean(it) : it,
    ) as Diagnostic[];
  }

  /** As `__FILE__` does, in a `printf` or a message. */
  #showsPaths({ outputs, metadata, diagnostics }: Outcome, trace: Trace): boolean {
    const [name = "", ...reals] = this.namesIn(trace);
    const tops = reals.map((real) => /^.[^/]*\/[^/]*/.exec(real)?.[0] ?? real);
    const signs = [...new Set([...(this.#keepsName ? [] : [name, name.replaceAll("\\", "\\\\")]), ...tops])];
    const messages = diagnostics.flatMap((it) => [it, ...(it.notes ?? [])]).map(({ message }) => message);
    return [...Object.values(outputs).map(({ code }) => code), metadata ?? "", ...messages].some((made) => {
      const text = typeof made === "string" ? made : Buffer.from(made.buffer, made.byteOffset, made.length);
      return signs.some((sign) => text.includes(sign));
    });
  }
}

function moved(question: Question, move: (file: string) => string): Question {
  if (question[0] === "read" || question[0] === "linkTarget") return [question[0], move(question[1])];
  if (question[0] !== "spellings") return question;
  // The name may be an anchor's own, which another checkout spells in its own way.
  const [, folder, name] = question;
  const file = move(name === "" ? folder : `${folder.replace(/\/$/, "")}/${name}`);
  return /^\d+:/.test(file) ? ["spellings", file, ""] : ["spellings", posix.dirname(file), posix.basename(file)];
}
