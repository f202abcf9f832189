// Splits the text of a response file, or of a file of command lines, into words.
import { FileError } from "../build/faults.js";
import { fs } from "../platform/builtins.js";

/** Response files may name others, and a cycle ends here. */
const MAX_DEPTH = 16;

/** MSBuild and PowerShell write UTF-16. */
export function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch (cause) {
    throw new FileError("read", file, cause);
  }
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}

export const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);

/**
 * Double quotes group, and so do single ones that open a word. A backslash is itself, as in a Windows path, unless a run
 * of them stands before a double quote: then two give one, and an odd one makes the quote a character.
 * A `#` that opens a word starts a comment.
 */
export function wordsOf(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (const [piece, slashes] of line.matchAll(/(\\*)"|[^]/g)) {
    if (slashes !== undefined && quote !== "'") {
      const isEscaped = slashes.length % 2 === 1;
      word = (word ?? "") + "\\".repeat(slashes.length >> 1) + (isEscaped ? '"' : "");
      if (!isEscaped) quote = quote ? undefined : '"';
    } else if (piece === "'" && (quote === "'" || word === undefined)) {
      [word, quote] = [word ?? "", quote ? undefined : "'"];
    } else if (piece === "#" && word === undefined) {
      break;
    } else if (quote || /\S/.test(piece)) {
      word = (word ?? "") + piece;
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  if (quote) throw new TypeError(`a quote is never closed in: ${line.trim()}`);
  return word === undefined ? words : [...words, word];
}

const PROGRAM = /(^|[\\/])(shadercross-)?dxc(\.exe|\.cmd)?$/i;

/** A line may start with the program's name, as it does in a build's log. */
export function argumentsOf(line: string): string[] {
  const words = wordsOf(line);
  return words.length > 1 && PROGRAM.test(words[0] as string) ? words.slice(1) : words;
}

const namesResponseFile = (word: string) => word.startsWith("@");

/** Puts the words of each `@file` in its place, and adds the file to `read`. */
export function expandResponseFiles(words: readonly string[], read: string[], depth = 0): readonly string[] {
  if (!words.some(namesResponseFile)) return words;
  return words.flatMap((word) => {
    if (!namesResponseFile(word)) return word;
    if (depth === MAX_DEPTH) throw new TypeError(`${word}: response files name one another without end`);
    read.push(word.slice(1));
    return expandResponseFiles(linesOf(readText(word.slice(1))).flatMap(wordsOf), read, depth + 1);
  });
}
