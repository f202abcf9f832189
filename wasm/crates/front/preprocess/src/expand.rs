//! Macro expansion.
//!
//! A macro's replacement is pushed on the stack of pending tokens, above a marker. The macro is not expanded again
//! until the marker has been read, so chains of macros need no recursion; only calls within arguments do.

use std::ops::Range;
use std::rc::Rc;

use source::{Diagnostic, Location, Problem, SourceMap, Symbol};

use crate::builtin::Builtin;
use crate::file::{LexedFile, Signature};
use crate::lexer::{make_token, scan_first};
use crate::run::{Outcome, Preprocessor};
use crate::token::{FROZEN, Kind, Token};
use crate::{Expansion, limits};

pub(crate) struct Macro {
    pub meaning: Meaning,
    pub is_expanding: bool,
}

#[derive(Clone)]
pub(crate) enum Meaning {
    Text(Definition),
    Number(Symbol),
    Builtin(Builtin),
}

/// A `#define`: its operands are the tokens from `start` to `end` in its file.
#[derive(Clone)]
pub(crate) struct Definition {
    pub file: Rc<LexedFile>,
    pub base: Location,
    pub start: u32,
    pub end: u32,
    pub signature: Signature,
}

impl Definition {
    pub fn name(&self) -> Token {
        self.file.tokens[self.start as usize].placed(self.base)
    }

    pub fn body(&self) -> &[Token] {
        &self.file.tokens[(self.start + self.signature.head) as usize..self.end as usize]
    }

    /// Records a use of the macro, and gives what puts the tokens of its body in their places.
    #[inline]
    pub fn use_at(&self, used_at: Location, sources: &mut SourceMap) -> impl Fn(Token) -> Token + use<> {
        let [first, last] = [self.start, self.end - 1].map(|index| self.file.tokens[index as usize].location.0);
        let mirror = sources.expand(self.base.advanced(first), last - first + 1, used_at);
        move |token| Token { location: mirror.map_or(used_at, |it| it.advanced(token.location.0 - first)), ..token }
    }

    pub fn is_like(&self, other: &Definition) -> bool {
        let key = |token: &Token| (token.kind, token.symbol, token.parameter);
        self.signature == other.signature && self.body().iter().map(key).eq(other.body().iter().map(key))
    }
}

/// Ranges of the scratch stack.
pub(crate) struct Argument {
    written: Range<usize>,
    expanded: Option<Range<usize>>,
}

/// A use of a macro whose arguments have been read.
struct Call<'a> {
    name: Token,
    definition: &'a Definition,
    first_argument: usize,
    /// The call had no comma before its variadic argument.
    omits_variadic: bool,
}

impl Preprocessor<'_> {
    pub(crate) fn is_defined(&self, name: Token) -> bool {
        self.meaning(name).is_some()
    }

    pub(crate) fn end_macro(&mut self, marker: Token) {
        self.macros[marker.symbol.0 as usize].is_expanding = false;
        self.pending.pop();
    }

    pub(crate) fn next_expanded(&mut self) -> Outcome<Token> {
        loop {
            let mut token = self.next_unexpanded()?;
            if !token.kind.is_word() || token.flags & FROZEN != 0 {
                return Ok(token);
            }
            let Some(index) = self.macro_index(token.symbol) else { return Ok(token) };
            if self.macros[index].is_expanding {
                token.flags |= FROZEN;
                return Ok(token);
            }
            match self.macros[index].meaning.clone() {
                Meaning::Number(symbol) => return Ok(Token { kind: Kind::Number, symbol, ..token }),
                Meaning::Builtin(builtin) => return self.expand_builtin(token, builtin),
                Meaning::Text(definition) if definition.signature.is_function && !self.next_is_open_paren() => {
                    return Ok(token);
                }
                Meaning::Text(definition) => self.expand(token, index, &definition)?,
            }
        }
    }

    /// Expands a macro as if its name followed the source.
    pub(crate) fn expand_alone(&mut self, name: &str) -> Outcome<Option<Expansion>> {
        let index = self.names.find(name).and_then(|name| self.macro_index(name));
        let name = match index.map(|index| &self.macros[index].meaning) {
            Some(Meaning::Text(definition)) if !definition.signature.is_function => definition.name(),
            _ => return Ok(None),
        };
        self.pending.extend([Token::end(name.location), name]);
        let (mut tokens, mut bytes) = (Vec::new(), 0);
        loop {
            let token = self.next_expanded()?;
            if token.kind == Kind::End {
                return Ok(Some(Expansion { definition: name.location, tokens }));
            }
            bytes += token.text(self.names).len();
            if bytes > limits::SOURCE_BYTES {
                let message = format!("this macro expands to more than {} MiB", limits::SOURCE_BYTES >> 20);
                return Err(self.stop(Problem::LimitSourceSize, name.location, message));
            }
            tokens.push(token);
        }
    }

    fn expand(&mut self, name: Token, index: usize, definition: &Definition) -> Outcome {
        let scratch_length = self.scratch.len();
        let mut call = Call { name, definition, first_argument: self.arguments.len(), omits_variadic: false };
        if !definition.signature.is_function || self.read_arguments(&mut call)? {
            if definition.signature.parameters > 0 {
                self.expand_arguments(&call)?;
            }
            self.macros[index].is_expanding = true;
            self.pending.push(Token::new(Kind::EndOfMacro, Symbol(index as u32), name.location));
            let start = self.pending.len();
            self.substitute(&call)?;
            if let Some(first) = self.pending.get_mut(start) {
                first.space_like(name);
            }
            self.pending[start..].reverse();
        }
        self.arguments.truncate(call.first_argument);
        self.scratch.truncate(scratch_length);
        Ok(())
    }

    /// Gives `false` after an error.
    fn read_arguments(&mut self, call: &mut Call) -> Outcome<bool> {
        let Signature { parameters, is_variadic, .. } = call.definition.signature;
        let parameters = usize::from(parameters);
        self.next_unexpanded()?;
        let (mut start, mut depth, mut count) = (self.scratch.len(), 0u32, 0);
        loop {
            let token = self.next_unexpanded()?;
            self.spend(1, call.name.location)?;
            let is_last = is_variadic && count + 1 == parameters;
            match token.kind {
                Kind::End => return self.refuse_call(call, "has no closing parenthesis"),
                Kind::OpenParen => depth += 1,
                Kind::CloseParen if depth > 0 => depth -= 1,
                Kind::CloseParen | Kind::Comma if depth == 0 && !(is_last && token.kind == Kind::Comma) => {
                    let written = start..self.scratch.len();
                    start = written.end;
                    // `F()` gives no argument to a macro that takes none.
                    if token.kind == Kind::Comma || parameters > 0 || count > 0 || !written.is_empty() {
                        self.arguments.push(Argument { written, expanded: None });
                        count += 1;
                    }
                    if token.kind == Kind::CloseParen {
                        break;
                    }
                    continue;
                }
                _ => {}
            }
            self.scratch.push(token);
        }
        if is_variadic && count + 1 == parameters {
            self.arguments.push(Argument { written: start..start, expanded: None });
            call.omits_variadic = true;
        } else if count != parameters {
            let (least, wanted) = (if is_variadic { "at least " } else { "" }, parameters - usize::from(is_variadic));
            let plural = if count == 1 { "" } else { "s" };
            return self.refuse_call(call, &format!("has {count} argument{plural}, but it takes {least}{wanted}"));
        }
        Ok(true)
    }

    #[cold]
    fn refuse_call(&mut self, call: &Call, fault: &str) -> Outcome<bool> {
        let message = format!("the call of macro '{}' {fault}", call.name.text(self.names));
        let error = Diagnostic::error(Problem::MacroArguments, call.name.location, message);
        self.report(error.with_note(call.definition.name().location, "the macro is defined here"))?;
        Ok(false)
    }

    /// Expands each argument that the body uses other than as an operand of `#` or `##`.
    fn expand_arguments(&mut self, call: &Call) -> Outcome {
        let body = call.definition.body();
        for (position, token) in body.iter().enumerate() {
            if token.kind != Kind::Parameter || is_operand(body, position) {
                continue;
            }
            let index = call.first_argument + usize::from(token.parameter);
            if self.arguments[index].expanded.is_none() {
                let written = self.arguments[index].written.clone();
                let has_macros = self.scratch[written.clone()].iter().any(|&token| self.is_defined(token));
                let expanded = if has_macros { self.expand_range(written, call.name.location)? } else { written };
                self.arguments[index].expanded = Some(expanded);
            }
        }
        Ok(())
    }

    fn expand_range(&mut self, range: Range<usize>, location: Location) -> Outcome<Range<usize>> {
        if self.depth >= limits::NESTING {
            let message = format!("macro calls are nested more than {} deep", limits::NESTING);
            return Err(self.stop(Problem::LimitMacroDepth, location, message));
        }
        self.depth += 1;
        self.pending.push(Token::end(location));
        self.pending.extend(self.scratch[range].iter().rev());
        let start = self.scratch.len();
        loop {
            let token = self.next_expanded()?;
            if token.kind == Kind::End {
                break;
            }
            self.scratch.push(token);
        }
        self.pending.pop();
        self.depth -= 1;
        Ok(start..self.scratch.len())
    }

    /// Pushes the replacement on the pending tokens, first token first.
    fn substitute(&mut self, call: &Call) -> Outcome {
        let Call { name, definition, .. } = *call;
        let (body, signature) = (definition.body(), definition.signature);
        self.spend(body.len() + 1, name.location)?;
        if body.is_empty() {
            return Ok(());
        }
        let place = definition.use_at(name.location, self.sources);
        if signature.parameters == 0 && !signature.pastes {
            self.pending.extend(body.iter().map(|&token| place(token)));
            return Ok(());
        }
        // Where the tokens of the left operand of a `##` start, and the `##` that waits for its right operand.
        let (mut left, mut paste) = (self.pending.len(), None);
        let mut position = 0;
        while let Some(&token) = body.get(position) {
            let token = place(token);
            let start = self.pending.len();
            position += 1;
            match token.kind {
                Kind::HashHash => {
                    paste = Some(token.location);
                    continue;
                }
                Kind::Hash if signature.is_function => {
                    let string = self.stringify(call.first_argument + usize::from(body[position].parameter), token)?;
                    self.pending.push(string);
                    position += 1;
                }
                Kind::Parameter => {
                    let is_variadic = signature.is_variadic && token.parameter + 1 == signature.parameters;
                    self.push_argument(call, token, is_operand(body, position - 1))?;
                    // `, ## __VA_ARGS__` pastes nothing, and drops the comma if there are no such arguments.
                    if is_variadic && paste.is_some() && body[position - 3].kind == Kind::Comma {
                        paste = None;
                        if call.omits_variadic || signature.parameters == 1 && self.pending.len() == start {
                            self.pending.pop();
                        }
                    }
                }
                _ => self.pending.push(token),
            }
            match paste.take() {
                Some(location) if left < start && start < self.pending.len() => self.paste(start, location)?,
                Some(_) => {}
                None => left = start.min(self.pending.len()),
            }
        }
        Ok(())
    }

    fn push_argument(&mut self, call: &Call, parameter: Token, as_written: bool) -> Outcome {
        let argument = &self.arguments[call.first_argument + usize::from(parameter.parameter)];
        let range = argument.expanded.as_ref().filter(|_| !as_written).unwrap_or(&argument.written).clone();
        self.spend(range.len(), call.name.location)?;
        let start = self.pending.len();
        self.pending.extend_from_slice(&self.scratch[range]);
        if let Some(first) = self.pending.get_mut(start) {
            first.space_like(parameter);
        }
        Ok(())
    }

    fn stringify(&mut self, argument: usize, hash: Token) -> Outcome<Token> {
        let mut text = String::from('"');
        let range = self.arguments[argument].written.clone();
        for index in range.clone() {
            let token = self.scratch[index];
            self.spend(token.text(self.names).len(), hash.location)?;
            if index > range.start && token.is_spaced() {
                text.push(' ');
            }
            let is_quoted = matches!(token.kind, Kind::String | Kind::Character);
            for character in token.text(self.names).chars() {
                if character == '"' || is_quoted && character == '\\' {
                    text.push('\\');
                }
                text.push(character);
            }
        }
        text.push('"');
        Ok(Token { kind: Kind::String, symbol: self.names.intern(&text), ..hash })
    }

    /// Joins the pending token at `right` to the one before it.
    fn paste(&mut self, right: usize, location: Location) -> Outcome {
        let left = self.pending[right - 1];
        let text = [left.text(self.names), self.pending[right].text(self.names)].concat();
        self.spend(text.len(), location)?;
        let (kind, length) = scan_first(&text);
        if length < text.len() {
            return self.error(
                Problem::InvalidPaste,
                location,
                format!("pasting forms '{text}', which is not one token"),
            );
        }
        let mut token = Token { location, ..make_token(kind, &text, 0..length, self.names) };
        token.space_like(left);
        self.pending[right - 1] = token;
        self.pending.remove(right);
        Ok(())
    }
}

/// Whether the parameter at `position` is an operand of `#` or `##`.
fn is_operand(body: &[Token], position: usize) -> bool {
    matches!(body[..position].last(), Some(Token { kind: Kind::Hash | Kind::HashHash, .. }))
        || matches!(body.get(position + 1), Some(Token { kind: Kind::HashHash, .. }))
}
