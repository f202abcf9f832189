// Names from shaders may hold anything: SPIR-V's are any text. Here they become identifiers and comments.
import { crc32 } from "../pack/crc32.js";

/** Makes a name that no other header has. */
export const checksumOf = (text: string): string => crc32(new TextEncoder().encode(text)).toString(16).toUpperCase();

/** ASCII letters, digits and underscores. It may be empty, or start with a digit. */
export function wordOf(name: string): string {
  const spelled = name.replace(/[^\0-\x7f]/gu, (character) => `u${character.codePointAt(0)?.toString(16)}`);
  return spelled.replace(/\W+/g, "_");
}

/** "post/bloom.frag.hlsl" is PostBloomFrag. */
export function scopeOf(shaderName: string): string {
  const words = wordOf(shaderName.replace(/\.(hlsl|spv)$/i, "")).split("_");
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(joined) ? joined : `Shader${joined}`;
}

/** Safe within a block comment, in C and in TypeScript. */
export function commentOf(text: string): string {
  return text.replace(
    /[^ -~]|[*\\?@]/gu,
    (character) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}>`,
  );
}

/** A comment from a shader, as one line that is safe within any language's comment. */
export function proseOf(comment: unknown): string | undefined {
  if (typeof comment !== "string") return undefined;
  const line = comment.replace(/[\s\p{C}]+/gu, " ").trim();
  // These would end a comment, nest one, make a trigraph, or join the next line to it.
  return line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ").replace(/\\$/, "\\.") || undefined;
}

/** A string literal in ASCII. `escape` spells any other character. */
export const stringOf = (text: string, escape: (character: string) => string): string =>
  `"${text.replace(/["\\]/g, "\\$&").replace(/[^ -~]/gu, escape)}"`;

/** As in Rust and Zig, which take no lone surrogate. */
export const bracedEscape = (character: string): string =>
  `\\u{${character
    .replace(/\p{Cs}/u, "\ufffd")
    .codePointAt(0)
    ?.toString(16)}}`;

/** As in C# and JavaScript. */
export const unitEscape = (characters: string): string =>
  characters.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Makes names into identifiers of a language that has these keywords. */
export function escaperOf(keywords: string): (name: string) => string {
  const reserved = new Set(keywords.split(/\s+/));
  return (name) => {
    const word = wordOf(name).replace(/^(?=$|\d|_$)/, "m");
    return reserved.has(word) ? `${word}_` : word;
  };
}

/** Gives out each name once, and numbers the later askers. */
export class Namespace {
  readonly #counts = new Map<string, number>();

  claim(wanted: string): string {
    let name = wanted;
    while (this.#counts.has(name)) {
      const count = (this.#counts.get(wanted) ?? 1) + 1;
      this.#counts.set(wanted, count);
      name = `${wanted.replace(/_$/, "")}_${count}`;
    }
    this.#counts.set(name, 1);
    return name;
  }
}

const C_WORDS = new Set(
  `alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return co_yield compl concept const
  const_cast consteval constexpr constinit continue contract_assert decltype default delete do double dynamic_cast else enum explicit export
  extern false float for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private
  protected public register reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct switch
  template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using virtual void volatile while
  xor xor_eq
  complex errno i386 imaginary linux noreturn offsetof stderr stdin stdout unix far interface near pascal cdecl small
  BUFSIZ EOF I INFINITY NAN NULL TRUE FALSE IN OUT OPTIONAL ERROR DEBUG NDEBUG
  BOOL_MAX BOOL_WIDTH CHAR_BIT CLOCKS_PER_SEC DECIMAL_DIG EDOM EILSEQ ERANGE EXIT_FAILURE EXIT_SUCCESS FILENAME_MAX FOPEN_MAX FP_ILOGB0
  FP_ILOGBNAN FP_INFINITE FP_NAN FP_NORMAL FP_SUBNORMAL FP_ZERO HUGE_VAL HUGE_VALF HUGE_VALL L_tmpnam MATH_ERREXCEPT MATH_ERRNO MB_CUR_MAX
  MB_LEN_MAX SDLCALL SEEK_CUR SEEK_END SEEK_SET SIG_DFL SIG_ERR SIG_IGN SIGABRT SIGFPE SIGILL SIGINT SIGSEGV SIGTERM TIME_UTC TMP_MAX WEOF
  math_errhandling`.split(/\s+/),
);
/** Types and macros of the C library, of SDL and of the pack reader. */
const C_PATTERNS =
  /_t$|^(U?INT\w*|SIZE|PTRDIFF|SIG_ATOMIC|WCHAR|WINT|[SU]?CHAR|U?SHRT|U?L?LONG|FLT|DBL|RAND)_(MIN|MAX|WIDTH|EPSILON)$|^(SDL_|SHADERPACK_|ShaderPack_|M_(E$|PI|[12]_|LN|LOG|SQRT))/;

/** In capitals, as most macros are, or like the few in lower case of SDL, the C library and POSIX. */
export const looksLikeMacro = (name: string): boolean =>
  /^([A-Z][A-Z\d]*(_[A-Z\d_]+)?$|(SDLK|[LMP]|d|h|s6?|sa|sched|si|sigev|st)_|PRI|SCN|alloca$)/.test(name) &&
  name.length > 1;

/** An identifier that is not a keyword of C or C++, not reserved, and not a macro that is likely to be defined. */
export function cName(name: string): string {
  const word = wordOf(name).replace(/__+/g, "_");
  if (/^($|\d|_[A-Z]|_$)/.test(word)) return `m${word}`;
  if (C_WORDS.has(word) || word.endsWith("_t")) return `${word}_`;
  return C_PATTERNS.test(word) ? `m_${word}` : word;
}
