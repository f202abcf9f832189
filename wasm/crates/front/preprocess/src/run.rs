//! The state of one run of the preprocessor, and its main loop.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use source::{Diagnostic, Interner, Location, Problem, SourceMap, Symbol};

use crate::builtin::Builtin;
use crate::decode::decode;
use crate::expand::{Argument, Macro, Meaning};
use crate::file::LexedFile;
use crate::include::Files;
use crate::session::Headers;
use crate::token::{Kind, Token, Tokens};
use crate::{Includes, Input, Output, limits};

/// Marks the macro number of a watched name until the source gives it a meaning of its own.
const WATCHED: u32 = 1 << 31;

/// An error after which nothing more is read. It has been reported.
pub(crate) struct Stop;

pub(crate) type Outcome<T = ()> = Result<T, Stop>;

/// A file that is being read.
pub(crate) struct Frame {
    pub file: Rc<LexedFile>,
    pub id: source::FileId,
    pub base: Location,
    /// The index of the next token.
    pub position: usize,
}

pub(crate) struct Preprocessor<'a> {
    pub names: &'a mut Interner,
    pub headers: &'a mut Headers,
    pub includes: &'a mut dyn Includes,
    pub sources: &'a mut SourceMap,
    diagnostics: &'a mut Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    work: usize,

    pub files: Files,
    /// Innermost last.
    pub frames: Vec<Frame>,
    pub tokens: Vec<Token>,
    pub output: Output,

    /// Every macro that was ever defined, so that indices stay valid after an `#undef`.
    pub macros: Vec<Macro>,
    /// For each symbol, its macro's index plus one.
    macro_numbers: Vec<u32>,
    consulted: RefCell<Vec<Symbol>>,
    pub pushed_macros: FxHashMap<Symbol, Vec<Option<usize>>>,
    /// Tokens to read before the file's, last first.
    pub pending: Vec<Token>,
    /// The arguments of the macro calls in progress, and their tokens: both are stacks.
    pub arguments: Vec<Argument>,
    pub scratch: Vec<Token>,
    pub depth: u32,
    pub counter: u32,
}

impl<'a> Preprocessor<'a> {
    pub fn new(
        names: &'a mut Interner,
        headers: &'a mut Headers,
        includes: &'a mut dyn Includes,
        sources: &'a mut SourceMap,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Self {
            names,
            headers,
            includes,
            sources,
            diagnostics,
            errors: 0,
            warnings: 0,
            work: 0,
            files: Files::default(),
            frames: Vec::new(),
            tokens: Vec::new(),
            output: Output::default(),
            macros: Vec::with_capacity(64),
            macro_numbers: Vec::new(),
            consulted: RefCell::default(),
            pushed_macros: FxHashMap::default(),
            pending: Vec::new(),
            arguments: Vec::new(),
            scratch: Vec::new(),
            depth: 0,
            counter: 0,
        }
    }

    pub fn run(mut self, input: &Input) -> Option<Output> {
        self.start(input).and_then(|()| self.read_all()).ok()?;
        if let Some(name) = input.expanded {
            self.output.expansion = self.expand_alone(name).ok()?;
        }
        self.output.consulted = self.consulted.take();
        self.output.tokens = Arc::new(Tokens(self.tokens));
        self.sources.set_tokens(self.output.tokens.clone());
        (self.errors == 0).then_some(self.output)
    }

    fn start(&mut self, input: &Input) -> Outcome {
        self.admit(input.name, input.source.len(), Location::UNKNOWN)?;
        let main = LexedFile::new(decode(input.source), self.names);
        self.tokens.reserve(main.tokens.len());
        let main = self.add_file(input.name.into(), Rc::new(main));
        self.enter(main, Location::UNKNOWN)?;
        self.define_builtins(input);
        self.run_defines(input)?;
        for name in input.undefines {
            let name = self.names.intern(name);
            self.bind_macro(name, None);
        }
        for name in input.watched {
            let name = self.names.intern(name);
            *self.macro_number(name) |= WATCHED;
        }
        self.output.defaults_to_row_major = input.packs_row_major;
        Ok(())
    }

    fn run_defines(&mut self, input: &Input) -> Outcome {
        if input.defines.is_empty() {
            return Ok(());
        }
        let mut text = String::new();
        for (name, value) in input.defines {
            if name.contains(['\n', '\r']) || value.contains(['\n', '\r']) {
                let message = format!("the define {name:?} holds a line break");
                return Err(self.stop(Problem::InvalidDefine, Location::UNKNOWN, message));
            }
            // A comment that is left open would run on into the next definitions.
            if value.contains("/*") && LexedFile::new(format!("_ {value}"), self.names).fault.is_some() {
                let message = format!("the define '{name}' has an unterminated /* comment");
                return Err(self.stop(Problem::UnterminatedComment, Location::UNKNOWN, message));
            }
            // The empty line keeps a final backslash from joining the next definition.
            text.extend(["#define ", name, " ", value, if value.contains('\\') { "\n\n" } else { "\n" }]);
        }
        self.admit("<defines>", text.len(), Location::UNKNOWN)?;
        let defines = LexedFile::new(text, self.names);
        let defines = self.add_file("<defines>".into(), Rc::new(defines));
        self.enter(defines, Location::UNKNOWN)?;
        while self.next_unexpanded()?.kind != Kind::End {}
        self.leave();
        Ok(())
    }

    fn read_all(&mut self) -> Outcome {
        loop {
            if self.pending.is_empty() {
                self.copy_plain_tokens();
            }
            let token = self.next_expanded()?;
            if self.tokens.len() > limits::TOKENS {
                let message = format!("the preprocessed source has more than {} tokens", limits::TOKENS);
                return Err(self.stop(Problem::LimitSourceSize, token.location, message));
            }
            if token.kind == Kind::End && self.frames.len() > 1 {
                self.leave();
            } else if matches!(self.meaning(token), Some(Meaning::Builtin(Builtin::Pragma))) {
                self.pragma_operator(token)?;
            } else {
                self.tokens.push(token);
                if token.kind == Kind::End {
                    return self.check_output_size();
                }
            }
        }
    }

    /// Macros can repeat one long literal many times, and the parser reads each copy.
    fn check_output_size(&mut self) -> Outcome {
        if self.names.longest().saturating_mul(self.tokens.len()) <= limits::SOURCE_BYTES {
            return Ok(());
        }
        let mut bytes = 0;
        let excess = self.tokens.iter().find(|token| {
            bytes += token.text(self.names).len();
            bytes > limits::SOURCE_BYTES
        });
        let Some(&Token { location, .. }) = excess else { return Ok(()) };
        let message = format!("the preprocessed source is larger than {} MiB", limits::SOURCE_BYTES >> 20);
        Err(self.stop(Problem::LimitSourceSize, location, message))
    }

    /// The fast path: copies the file's tokens up to the next directive, or macro that is more than plain tokens.
    fn copy_plain_tokens(&mut self) {
        let Some(Frame { file, base, position, .. }) = self.frames.last_mut() else { return };
        let (numbers, base) = (&self.macro_numbers[..], *base);
        // A sign's symbol is 0, so most tokens pass on one test that is easy to predict.
        let number_of = |token: &Token| numbers.get(token.symbol.0 as usize).copied().unwrap_or(0);
        let stops = |token: &Token| token.kind <= Kind::Directive || number_of(token) != 0 && token.kind.is_word();
        loop {
            let rest = &file.tokens[*position..];
            let length = rest.iter().position(stops).unwrap_or(0);
            self.tokens.extend(rest[..length].iter().map(|token| token.placed(base)));
            *position += length;
            let name = rest[length].placed(base);
            // A watched name's number is beyond all macros.
            let found = self.macros.get((number_of(&name) as usize).wrapping_sub(1)).filter(|_| name.kind.is_word());
            let Some(Macro { meaning: Meaning::Text(definition), .. }) = found else { return };
            let (body, signature) = (definition.body(), definition.signature);
            let work = self.work + body.len() + 1;
            if signature.is_function || signature.pastes || work > limits::EXPANSION_WORK || body.iter().any(stops) {
                return;
            }
            (self.work, *position) = (work, *position + 1);
            if !body.is_empty() {
                let (place, start) = (definition.use_at(name.location, self.sources), self.tokens.len());
                self.tokens.extend(body.iter().map(|&token| place(token)));
                self.tokens[start].space_like(name);
            }
        }
    }

    /// The next token before expansion, after running any directives. [`Kind::End`] is never consumed.
    #[inline]
    pub fn next_unexpanded(&mut self) -> Outcome<Token> {
        while let Some(&token) = self.pending.last() {
            match token.kind {
                Kind::End => return Ok(token),
                Kind::EndOfMacro => self.end_macro(token),
                _ => {
                    self.pending.pop();
                    return Ok(token);
                }
            }
        }
        while let Some(frame) = self.frames.last_mut() {
            let token = frame.file.tokens[frame.position].placed(frame.base);
            if token.kind != Kind::Directive {
                frame.position += usize::from(token.kind != Kind::End);
                return Ok(token);
            }
            self.run_directive(token.symbol.0)?;
        }
        Ok(Token::end(Location::UNKNOWN))
    }

    /// Whether the next token is `(`. It does not look past a directive or the end of a file.
    pub fn next_is_open_paren(&self) -> bool {
        let pending = self.pending.iter().rev().find(|token| token.kind != Kind::EndOfMacro);
        let next = pending.or_else(|| self.frames.last().map(|frame| &frame.file.tokens[frame.position]));
        next.is_some_and(|token| token.kind == Kind::OpenParen)
    }

    #[inline]
    pub fn macro_index(&self, name: Symbol) -> Option<usize> {
        let number = *self.macro_numbers.get(name.0 as usize)?;
        if number & WATCHED != 0 {
            self.note_consulted(name);
        }
        ((number & !WATCHED) as usize).checked_sub(1)
    }

    #[cold]
    fn note_consulted(&self, name: Symbol) {
        let mut consulted = self.consulted.borrow_mut();
        if !consulted.contains(&name) {
            consulted.push(name);
        }
    }

    #[inline]
    pub fn meaning(&self, token: Token) -> Option<&Meaning> {
        token.kind.is_word().then(|| self.macro_index(token.symbol))?.map(|index| &self.macros[index].meaning)
    }

    fn macro_number(&mut self, name: Symbol) -> &mut u32 {
        if self.macro_numbers.len() <= name.0 as usize {
            self.names.extend_table(&mut self.macro_numbers);
        }
        &mut self.macro_numbers[name.0 as usize]
    }

    pub fn bind_macro(&mut self, name: Symbol, index: Option<usize>) {
        *self.macro_number(name) = index.map_or(0, |index| index as u32 + 1);
    }

    pub fn define(&mut self, name: Symbol, meaning: Meaning) {
        self.bind_macro(name, Some(self.macros.len()));
        self.macros.push(Macro { meaning, is_expanding: false });
    }

    /// Counts `amount` against the limit on expansion.
    #[inline]
    pub fn spend(&mut self, amount: usize, location: Location) -> Outcome {
        self.work += amount;
        if self.work > limits::EXPANSION_WORK { Err(self.expanded_too_much(location)) } else { Ok(()) }
    }

    #[cold]
    fn expanded_too_much(&mut self, location: Location) -> Stop {
        let message = format!("macros and directives expand to more than {} tokens", limits::EXPANSION_WORK);
        self.stop(Problem::LimitMacroExpansion, location, message)
    }

    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) -> Outcome {
        let is_error = diagnostic.is_error();
        *(if is_error { &mut self.errors } else { &mut self.warnings }) += 1;
        if is_error || self.warnings <= limits::WARNINGS {
            self.diagnostics.push(diagnostic.clipped());
        }
        if self.errors < limits::ERRORS { Ok(()) } else { Err(Stop) }
    }

    pub fn error(&mut self, code: Problem, location: Location, message: impl Into<String>) -> Outcome {
        self.report(Diagnostic::error(code, location, message))
    }

    pub fn stop(&mut self, code: Problem, location: Location, message: impl Into<String>) -> Stop {
        let _ = self.error(code, location, message);
        Stop
    }
}
