// V8 runs `memory.copy` and `memory.fill` by calling out to C, which costs more than a short copy itself. Nearly all of the
// compiler's are short, so they go through functions that move a few words directly. That saves a tenth of a compile.

/** Each kind of word: its bytes, its load, its store, and the word that is all `$from`'s low byte. */
const WORDS = [
  [16, "v128.load", "v128.store", "(i8x16.splat (local.get $from))"],
  [8, "i64.load", "i64.store", "(i64x2.extract_lane 0 (i8x16.splat (local.get $from)))"],
  [4, "i32.load", "i32.store", "(i32x4.extract_lane 0 (i8x16.splat (local.get $from)))"],
  [2, "i32.load16_u", "i32.store16", "(i32x4.extract_lane 0 (i8x16.splat (local.get $from)))"],
  [1, "i32.load8_u", "i32.store8", "(local.get $from)"],
];
const LONGEST = 128;
const LONGEST_FIXED = 192;

/** Writes a word at each of the offsets. All are read before any is written, since a copy's ranges may overlap. */
function writes(kind, [, load, store, filler], offsets) {
  const at = (pointer, offset) => `(i32.add (local.get ${pointer}) ${offset})`;
  const value = (offset) => (kind === "copy" ? `(${load} align=1 ${at("$from", offset)})` : filler);
  const operands = offsets.map((offset) => `${at("$to", offset)} ${value(offset)}`);
  return `${operands.join(" ")} ${`${store} align=1 `.repeat(offsets.length)}`;
}

const fromStart = (bytes) => `(i32.const ${bytes})`;
const fromEnd = (bytes) => `(i32.sub (local.get $bytes) (i32.const ${bytes}))`;
const steps = (bytes, step) => Array.from({ length: Math.ceil(bytes / step) }, (_, at) => at * step);

/** A length from a power of two up to its double is covered from both ends. */
function anyLength(kind) {
  const from = (least, code) => `(if (i32.ge_u (local.get $bytes) (i32.const ${least})) (then ${code} return))`;
  const cover = (least) => {
    const word = WORDS.find(([bytes]) => bytes <= least);
    const offsets = steps(least, word[0]).flatMap((offset) => [fromStart(offset), fromEnd(offset + word[0])]);
    return from(least, writes(kind, word, offsets));
  };
  return `(func $short_${kind} (param $to i32) (param $from i32) (param $bytes i32)
    ${from(LONGEST + 1, `(memory.${kind} (local.get $to) (local.get $from) (local.get $bytes))`)}
    ${[64, 32, 16, 8, 4, 2, 1].map(cover).join("\n")})`;
}

function fixedLength(kind, bytes) {
  const offsets = steps(bytes, 16).map((offset) => fromStart(Math.min(offset, bytes - 16)));
  return `(func $short_${kind}_${bytes} (param $to i32) (param $from i32) ${writes(kind, WORDS[0], offsets)})`;
}

/** @param text a module as Binaryen prints it: an expression a line, indented by its depth. */
export function withShortCopies(text) {
  const [lines, functions] = [text.trimEnd().split("\n"), new Set()];
  lines.forEach((line, at) => {
    const [, indent, kind] = /^( *)\(memory\.(copy|fill)$/.exec(line) ?? [];
    if (!kind) return;
    const last = lines.indexOf(`${indent})`, at) - 1;
    const bytes = Number(/^ *\(i32\.const (\d+)\)$/.exec(lines[last])?.[1]);
    const isFixed = bytes >= 16 && bytes <= LONGEST_FIXED;
    lines[at] = `(call $short_${kind}${isFixed ? `_${bytes}` : ""}`;
    if (isFixed) lines[last] = "";
    functions.add(isFixed ? fixedLength(kind, bytes) : anyLength(kind));
  });
  return [...lines.slice(0, -1), ...functions, ")"].join("\n");
}
