// The two CodeMirror views: the source, and an output.
import { indentWithTab } from "@codemirror/commands";
import { indentUnit, StreamLanguage } from "@codemirror/language";
import { clike } from "@codemirror/legacy-modes/mode/clike";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { oneDark } from "@codemirror/theme-one-dark";
import { EditorView, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";
import { basicSetup, minimalSetup } from "codemirror";
import type { Diagnostic, SourcePoint } from "shadercross-wasm";

const KEYWORDS = `break case cbuffer const constant continue continuing default device discard do else enum fn for fragment groupshared if in
  inout kernel let loop namespace out override packoffset register return static struct switch template thread typedef using var vertex while`;
const TYPE =
  /^(void|(packed_)?(bool|u?int|half|float|double)([1-4](x[1-4])?)?|[fiu](16|32)|vec[2-4]|mat[2-4]x[2-4]|array|atomic|\w*Buffer|(RW)?[Tt]exture(\d|Cube|_)\w*|[Ss]ampler\w*)$/;

const setOf = (words: string) => Object.fromEntries(words.split(/\s+/).map((word) => [word, true]));

/** HLSL, MSL and WGSL look enough alike to share one. */
const language = StreamLanguage.define(
  clike({
    name: "shader",
    keywords: setOf(KEYWORDS),
    atoms: setOf("true false"),
    hooks: {
      "#": (stream: { skipToEnd(): void }) => (stream.skipToEnd(), "meta"),
      token: (stream: { current(): string }, _: unknown, style: string) =>
        style !== "variable" ? style : TYPE.test(stream.current()) ? "type" : "content",
    },
  }),
);

const labelled = (label: string) => EditorView.contentAttributes.of({ "aria-label": label });

/** Whether all of the text was selected, and then typed over, pasted over or deleted. */
function isReplacement({ startState: { selection, doc }, transactions }: ViewUpdate): boolean {
  const isInput = ["input.type", "input.paste", "delete"].some((event) => transactions[0]?.isUserEvent(event));
  return isInput && selection.main.to - selection.main.from === doc.length;
}

/** Each has a history of its own, which starts at `doc`. */
export function sourceState(doc: string, onChange: (text: string, isReplaced: boolean) => void): EditorState {
  const extensions = [
    basicSetup,
    keymap.of([indentWithTab]),
    indentUnit.of("    "),
    language,
    oneDark,
    lintGutter(),
    placeholder("Type or paste this file's HLSL here."),
    EditorView.updateListener.of(
      (update) => update.docChanged && onChange(update.state.doc.toString(), isReplacement(update)),
    ),
    labelled("HLSL source"),
    EditorView.contentAttributes.of({ "aria-describedby": "keys" }),
  ];
  return EditorState.create({ doc, extensions });
}

export function outputViewer(parent: HTMLElement, findButton: HTMLElement): EditorView {
  const searching = [search({ top: true }), keymap.of(searchKeymap)];
  const view = new EditorView({
    parent,
    extensions: [
      minimalSetup,
      lineNumbers(),
      searching,
      language,
      oneDark,
      EditorState.readOnly.of(true),
      labelled("Output"),
    ],
  });
  findButton.onclick = () => openSearchPanel(view);
  return view;
}

export function setText(view: EditorView, text: string): void {
  if (view.state.doc.toString() !== text)
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
}

function offsetOf({ state }: EditorView, { line, column }: SourcePoint): number {
  const { from, text } = state.doc.line(Math.min(Math.max(line, 1), state.doc.lines));
  // Columns count characters, and CodeMirror counts UTF-16 units.
  return from + [...text].slice(0, Math.max(column - 1, 0)).join("").length;
}

export function underline(view: EditorView, diagnostics: readonly Diagnostic[]): void {
  const marks = diagnostics.map((diagnostic) => ({
    from: offsetOf(view, diagnostic.range?.start ?? diagnostic),
    to: offsetOf(view, diagnostic.range?.end ?? diagnostic),
    severity: diagnostic.severity,
    message: diagnostic.message,
  }));
  view.dispatch(setDiagnostics(view.state, marks));
}

export function goTo(view: EditorView, diagnostic: Diagnostic): void {
  view.dispatch({ selection: { anchor: offsetOf(view, diagnostic) }, scrollIntoView: true });
  view.focus();
}
